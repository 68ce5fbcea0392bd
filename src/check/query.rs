//! A question as a value, for what can be asked after its verdict.

use std::borrow::Cow;

use super::checker::Checker;
use super::inclusion::confirm;
use super::verdict::Report;
use crate::automaton::Automaton;
use crate::automaton::word::Word;
use crate::replay;
use crate::support::error::Result;
use crate::support::meter::Meter;

/// One of the questions that a [`Checker`] answers with a [`Verdict`](crate::Verdict).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Query<'a> {
    /// See [`Checker::included`].
    Included(&'a Automaton, &'a Automaton),
    /// See [`Checker::equivalent`].
    Equivalent(&'a Automaton, &'a Automaton),
    /// See [`Checker::empty`].
    Empty(&'a Automaton),
    /// See [`Checker::universal`].
    Universal(&'a Automaton),
}

impl Checker {
    /// Answers any of the questions.
    pub fn ask(&self, query: Query) -> Result<Report> {
        match query {
            Query::Included(left, right) => self.included(left, right),
            Query::Equivalent(left, right) => self.equivalent(left, right),
            Query::Empty(automaton) => self.empty(automaton),
            Query::Universal(automaton) => self.universal(automaton),
        }
    }

    /// The side that accepts a counterexample, the one that rejects it, and whether the former is the right operand.
    pub(super) fn sides<'a>(&self, query: Query<'a>, word: &Word) -> Result<([Cow<'a, Automaton>; 2], bool)> {
        Ok(match query {
            Query::Equivalent(left, right)
                if !replay::accepts(
                    &Automaton::comparable([left, right])?[0],
                    word,
                    &mut Meter::new(&self.budget),
                )? =>
            {
                ([right, left].map(Cow::Borrowed), true)
            }
            Query::Included(left, right) | Query::Equivalent(left, right) => {
                ([left, right].map(Cow::Borrowed), false)
            }
            Query::Empty(only) => ([Cow::Borrowed(only), Cow::Owned(only.no_word())], false),
            Query::Universal(only) => ([Cow::Owned(only.universe()?), Cow::Borrowed(only)], false),
        })
    }

    /// A counterexample that is none of the `known` ones, or `None` if there is no other.
    ///
    /// For an equivalence, it is accepted by the same side as the first of them.
    ///
    /// ```
    /// use forq::{Automaton, Checker, Query};
    ///
    /// let (checker, constant) = (Checker::new(), Automaton::from_ltl("G a | G !a")?);
    /// let mut words = Vec::new();
    /// while let Some(word) = checker.another_counterexample(Query::Empty(&constant), &words)? {
    ///     words.push(word);
    /// }
    /// assert_eq!(words.len(), 2);
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn another_counterexample(&self, query: Query, known: &[Word]) -> Result<Option<Word>> {
        let checker = self.clone().budget(&self.budget.for_question()).certify(false);
        let Some(first) = known.first() else {
            return Ok(checker.ask(query)?.verdict.counterexample().cloned());
        };
        let ([left, right], _) = checker.sides(query, first)?;
        let [left, right] = &Automaton::comparable([&left, &right])?;
        let (left, right) = (&**left, &**right);
        let meter = &mut Meter::new(&checker.budget);
        let mut words =
            known.iter().map(|word| word.to_automaton_like(left, meter)).collect::<Result<Vec<_>>>()?;
        let is_automaton = |side: &Automaton| !side.is_formula() && !side.is_expression();
        // A formula stays one, so that the engines build it lazily.
        let report = if is_automaton(right) {
            words.insert(0, right.clone());
            checker.included(left, &Automaton::union(&words, meter)?)?
        } else {
            let rest = words.into_iter().fold(left.clone(), |rest, word| rest & !word);
            checker.included(&if is_automaton(left) { checker.translate(&rest)? } else { rest }, right)?
        };
        let Some(word) = report.verdict.counterexample() else { return Ok(None) };
        confirm(word, left, true, &checker.budget)?;
        confirm(word, right, false, &checker.budget)?;
        Ok(Some(word.in_order_of(first)))
    }
}

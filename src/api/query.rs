//! Represents a question as a value, so that it can be passed to follow-up requests such as an explanation or another
//! counterexample.

use super::checker::Checker;
use super::inclusion::confirm;
use super::verdict::Report;
use crate::decide::union::union;
use crate::model::realphabet::comparable;
use crate::model::word::Word;
use crate::model::{Automaton, Explicit, Operand};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::trusted::replay;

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

    /// Returns the side that accepts the counterexample `word` and the side that rejects it, and whether the accepting
    /// side is the query's right operand.
    pub(super) fn sides(&self, query: Query, word: &Word) -> Result<([Operand; 2], bool)> {
        let left_accepts =
            |sides| replay::accepts(&comparable(sides)?[0], word, &mut Meter::new(&self.budget));
        Ok(match query {
            Query::Equivalent(left, right) if !left_accepts([&left.0, &right.0])? => {
                ([right.0.clone(), left.0.clone()], true)
            }
            Query::Included(left, right) | Query::Equivalent(left, right) => {
                ([left.0.clone(), right.0.clone()], false)
            }
            Query::Empty(Automaton(only)) => {
                ([only.clone(), Explicit::no_word(only.vocabulary()).into()], false)
            }
            Query::Universal(Automaton(only)) => {
                ([Explicit::universe(only.vocabulary())?.into(), only.clone()], false)
            }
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
        let [left, right] = &comparable([&left, &right])?;
        let meter = &mut Meter::new(&checker.budget);
        let lasso = |word: &Word| Ok(Operand::from(word.to_automaton_like(left.vocabulary(), meter)?));
        let mut words = known.iter().map(lasso).collect::<Result<Vec<_>>>()?;
        // Exclude the known words. If the right side is an automaton, they are added to it. Otherwise they are removed
        // from the left side, so that a formula remains a formula and the engines can build it lazily.
        let report = if let Operand::Explicit(_) = right {
            words.insert(0, right.clone());
            checker.included(&Automaton(left.clone()), &Automaton(union(&words, meter)?))?
        } else {
            let rest = words.into_iter().fold(Automaton(left.clone()), |rest, word| rest & !Automaton(word));
            let rest = if let Operand::Explicit(_) = left { checker.translate(&rest)? } else { rest };
            checker.included(&rest, &Automaton(right.clone()))?
        };
        let Some(word) = report.verdict.counterexample() else { return Ok(None) };
        confirm(word, left, true, &checker.budget)?;
        confirm(word, right, false, &checker.budget)?;
        Ok(Some(word.in_order_of(first)))
    }
}

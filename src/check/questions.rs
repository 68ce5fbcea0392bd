//! Inclusion, equivalence, emptiness, universality, membership, and the check of a certificate.

use std::borrow::Cow;
use std::io::{BufReader, Read};

use super::inclusion::{Answer, confirm, spell};
use super::options::Checker;
use super::report::{Report, Side, Stats, Verdict};
use crate::automaton::Automaton;
use crate::automaton::accepting::AcceptingCycles;
use crate::automaton::word::Word;
use crate::certificate::verify::{Validity, verify};
use crate::certificate::{Certificate, Claim};
use crate::engine::Counterexample;
use crate::logic::guard;
use crate::logic::vocabulary::{Guards, Joint, Vocabulary};
use crate::normalize::Normal;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};

impl Checker {
    /// Does `right` accept every word that `left` does? Propositions are matched by name.
    pub fn included(&self, left: &Automaton, right: &Automaton) -> Result<Report> {
        let mut stats = Stats::default();
        let answer = self.inclusion(left, right, None, &mut stats)?;
        Ok(self.report(answer, [Claim::Included, Claim::NotIncluded], [left, right], stats))
    }

    /// Do the two accept the same words?
    pub fn equivalent(&self, left: &Automaton, right: &Automaton) -> Result<Report> {
        let mut stats = Stats::default();
        let (answer, side) = match self.inclusion(left, right, None, &mut stats)? {
            Answer::Included(there) => match self.inclusion(right, left, None, &mut stats)? {
                Answer::Included(back) => (Answer::Included(there.into_iter().chain(back).collect()), None),
                refuted => (refuted, Some(Side::Right)),
            },
            refuted => (refuted, Some(Side::Left)),
        };
        let report = self.report(answer, [Claim::Equivalent, Claim::NotEquivalent], [left, right], stats);
        Ok(Report { accepted_by: side, ..report })
    }

    fn report(
        &self,
        answer: Answer,
        [yes, no]: [Claim; 2],
        automata: [&Automaton; 2],
        stats: Stats,
    ) -> Report {
        let (certificate, word) = match answer {
            Answer::Included(tables) => {
                (self.certifies.then(|| Certificate::new(yes, automata, tables)), None)
            }
            Answer::Refuted(word) => {
                (self.certifies.then(|| Certificate::of_word(no, automata, &word)), Some(word))
            }
        };
        Report { certificate, ..Report::new(word, stats) }
    }

    /// Does the automaton accept no word? The counterexample is a word that it accepts.
    pub fn empty(&self, automaton: &Automaton) -> Result<Report> {
        let meter = &mut self.budget.meter();
        let plain = self.without_alternation(automaton)?;
        let usable =
            plain.graph.filter_map(|_, edge| plain.vocabulary.is_satisfiable(edge.label).then_some(edge));
        let lasso = AcceptingCycles::lasso(
            &usable.reachable_part(|_| true).0,
            &plain.mark_sets,
            &plain.acceptance,
            meter,
        )?;
        let letter = |label: u32| {
            plain.vocabulary.guards.as_ref().map_or(vec![label], |all| guard::first_letter(&all[label]))
        };
        let joint = Joint::new(&[&plain.vocabulary])?;
        let word = lasso.map(|lasso| spell(&joint, &Counterexample::along(&lasso, letter)));
        word.iter().try_for_each(|word| confirm(word, automaton, true, meter))?;
        Ok(Report::new(
            word,
            Stats { steps: vec!["a search for accepting cycles decided".to_owned()], ..Stats::default() },
        ))
    }

    /// Does the automaton accept every word? For a .ba file, that is every word over its own letters.
    pub fn universal(&self, automaton: &Automaton) -> Result<Report> {
        let mut vocabulary = Vocabulary { names: automaton.alphabet().to_vec(), guards: None };
        if !automaton.has_letters() {
            vocabulary.guards.insert(Guards::default()).intern(guard::constant(true))?;
        }
        let loops =
            (0..vocabulary.guard_count() as u32).map(|label| (0, Edge { target: 0, marks: 1, label }));
        let everything = Automaton::generalized_buchi(
            vocabulary,
            Graph::from_edges(1, vec![0], &loops.collect::<Vec<_>>()),
            1,
        );
        self.clone().certify(false).included(&everything, automaton)
    }

    /// Does the automaton accept the word, for some way of filling in what its steps leave open?
    pub fn accepts(&self, automaton: &Automaton, word: &Word) -> Result<bool> {
        word.check_names(automaton)?;
        let automaton = if word.settles(automaton) {
            Cow::Borrowed(automaton)
        } else {
            self.without_alternation(automaton)?
        };
        automaton.replay(word, &mut self.budget.meter())
    }

    pub(super) fn without_alternation<'a>(&self, automaton: &'a Automaton) -> Result<Cow<'a, Automaton>> {
        Ok(match automaton.is_alternating() {
            true => {
                Cow::Owned(Normal::generalized(automaton, &mut self.budget.meter())?.to_automaton(automaton))
            }
            false => Cow::Borrowed(automaton),
        })
    }

    /// Checks a certificate for two automata, without a search. A damaged one is an error.
    ///
    /// ```
    /// use forq::{Automaton, Checker, Claim, Validity};
    ///
    /// let fixed = Automaton::from_path("examples/automata/fixed.hoa")?;
    /// let spec = Automaton::from_path("examples/automata/spec.hoa")?;
    /// let mut bytes = Vec::new();
    /// Checker::new().certify(true).included(&fixed, &spec)?.certificate.unwrap().write_to(&mut bytes)?;
    /// assert_eq!(Checker::new().verify(&fixed, &spec, &bytes[..])?, Validity::Valid(Claim::Included));
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn verify(&self, left: &Automaton, right: &Automaton, certificate: impl Read) -> Result<Validity> {
        self.budget.enter("verifying");
        verify([left, right], &mut BufReader::new(certificate), &mut self.budget.meter())
    }
}

/// The questions under the default [`Checker`].
impl Automaton {
    /// See [`Checker::included`].
    pub fn included_in(&self, right: &Self) -> Result<Verdict> {
        Ok(Checker::new().included(self, right)?.verdict)
    }

    /// See [`Checker::equivalent`].
    pub fn equivalent_to(&self, other: &Self) -> Result<Verdict> {
        Ok(Checker::new().equivalent(self, other)?.verdict)
    }

    /// See [`Checker::accepts`].
    pub fn accepts(&self, word: &Word) -> Result<bool> {
        Checker::new().accepts(self, word)
    }
}

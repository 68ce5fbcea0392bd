//! The main methods of [`Checker`]: inclusion, equivalence, emptiness, universality, membership, the verification of
//! certificates, and conversions of automata.

use std::io::{BufReader, Read};
use std::sync::Arc;

use super::checker::Checker;
use super::explain::explanation::{Explanation, SidesShown};
use super::inclusion::{self, Confirmed};
use super::info::Info;
use super::prepared::Prepared;
use super::verdict::{Report, Verdict};
use crate::alphabet::Side;
use crate::alphabet::classes;
use crate::api::convert;
use crate::decide::compose;
use crate::decide::stats::Stats;
use crate::model::matching::{matched, matched_alone};
use crate::model::word::Word;
use crate::model::{Automaton, Explicit, Leaf, Operand};
use crate::product::LazyProduct;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::settings::Engine;
use crate::support::step::finish;
use crate::tableau::explicit;
use crate::trusted::certificate::verify::{Validity, provable, verify};
use crate::trusted::certificate::{Certificate, Claim};
use crate::trusted::normalize::Normal;
use crate::trusted::replay;
use crate::trusted::translation::automaton_of;

impl Checker {
    /// Does `right` accept every word that `left` does? Propositions are matched by name.
    pub fn included(&self, left: &Automaton, right: &Automaton) -> Result<Report> {
        let (budget, mut stats) = (self.budget.for_question(), Stats::default());
        let answer = inclusion::decide([&left.0, &right.0], None, self.settings, &budget, &mut stats)?;
        self.report(answer, [Claim::Included, Claim::NotIncluded], [&left.0, &right.0], stats, &budget)
    }

    /// Do the two accept the same words?
    pub fn equivalent(&self, left: &Automaton, right: &Automaton) -> Result<Report> {
        let (budget, mut stats) = (self.budget.for_question(), Stats::default());
        let mut inclusion = |sides| inclusion::decide(sides, None, self.settings, &budget, &mut stats);
        let (answer, side) = match inclusion([&left.0, &right.0])? {
            Confirmed::Included(there) => match inclusion([&right.0, &left.0])? {
                Confirmed::Included(back) => {
                    (Confirmed::Included(there.into_iter().chain(back).collect()), None)
                }
                refuted => (refuted, Some(Side::Right)),
            },
            refuted => (refuted, Some(Side::Left)),
        };
        let report = self.report(
            answer,
            [Claim::Equivalent, Claim::NotEquivalent],
            [&left.0, &right.0],
            stats,
            &budget,
        )?;
        Ok(Report { accepted_by: side, ..report })
    }

    /// Prepares the union of some automata, which all have letters or all have propositions.
    pub fn prepare(&self, parts: Vec<Automaton>) -> Result<Prepared> {
        self.metered(|meter| {
            Prepared::new(parts.into_iter().map(|part| part.0).collect(), self.settings, meter)
        })
    }

    /// Does one of the prepared automata accept each word of `left`? This makes no certificate.
    pub fn included_in_prepared(&self, left: &Automaton, right: &Prepared) -> Result<Report> {
        right.includes(&left.0, self.settings, &self.budget.for_question())
    }

    fn metered<T>(&self, work: impl FnOnce(&mut Meter) -> Result<T>) -> Result<T> {
        work(&mut Meter::new(&self.budget.for_question()))
    }

    fn report(
        &self,
        answer: Confirmed,
        [yes, no]: [Claim; 2],
        automata: [&Operand; 2],
        stats: Stats,
        budget: &Budget,
    ) -> Result<Report> {
        let (certificate, word) = match answer {
            Confirmed::Included(_)
                if self.settings.certifies
                    && let Err(why) = provable(automata) =>
            {
                budget.report(|progress| progress.lacks_only_certificate = true);
                return Err(why);
            }
            Confirmed::Included(proofs) => {
                (self.settings.certifies.then(|| Certificate::new(yes, automata, proofs)), None)
            }
            Confirmed::Refuted(word) => {
                (self.settings.certifies.then(|| Certificate::of_word(no, automata, &word)), Some(word))
            }
        };
        Ok(Report { certificate, ..Report::new(word, stats) })
    }

    /// Does the automaton accept no word? The counterexample is a word that it accepts.
    ///
    /// This is the inclusion in an automaton that accepts nothing. If the chosen engine cannot take the automaton, the
    /// default one answers, and the report has a [note](Report::notes) on that.
    pub fn empty(&self, automaton: &Automaton) -> Result<Report> {
        let (checker, nothing) = (
            self.clone().certify(false).budget(&self.budget.for_question()),
            Automaton(Explicit::no_word(automaton.0.vocabulary()).into()),
        );
        match checker.included(automaton, &nothing) {
            Err(refusal) if refusal.is_refusal() && self.settings.engine != Engine::Auto => {
                let mut report = checker.engine(Engine::Auto).included(automaton, &nothing)?;
                report
                    .notes
                    .push(format!("the default engine has answered, since the chosen one cannot: {refusal}"));
                Ok(report)
            }
            answer => answer,
        }
    }

    /// Does the automaton accept every word? For a .ba file, that is every word over its own letters.
    pub fn universal(&self, automaton: &Automaton) -> Result<Report> {
        self.clone()
            .certify(false)
            .included(&Automaton(Explicit::universe(automaton.0.vocabulary())?.into()), automaton)
    }

    /// Does the automaton accept the word, for some way of filling in what its steps leave open?
    pub fn accepts(&self, automaton: &Automaton, word: &Word) -> Result<bool> {
        let side = matched_alone(&automaton.0, word.names())?;
        word.check_names(side.alphabet())?;
        let budget = self.budget.for_question();
        let meter = &mut Meter::new(&budget);
        match side.to_leaf().filter(|leaf| !leaf.has_past()) {
            _ if word.is_concrete_for(side.vocabulary()) => replay::accepts(&side, word, meter),
            Some(leaf) if !leaf.is_alternating() => replay::accepts(&side, word, meter),
            // All branches of an alternating run must agree on the values that the word leaves open, so this searches
            // the product with an automaton for all ways to fill them in.
            Some(leaf) => {
                let fillings = word.to_automaton(meter)?;
                Ok(finish(LazyProduct::accepting_run(&leaf.with_used_marks(), &fillings, meter))?.is_some())
            }
            None => {
                let both = Automaton(side) & Automaton(word.to_automaton(meter)?.into());
                Ok(!self.clone().budget(&budget).empty(&both)?.verdict.holds())
            }
        }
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
        self.metered(|meter| verify([&left.0, &right.0], &mut BufReader::new(certificate), meter))
    }

    /// Explains a counterexample to the inclusion of `left` in `right`.
    pub fn explain(&self, left: &Automaton, right: &Automaton, word: &Word) -> Result<Explanation> {
        self.metered(|meter| {
            Explanation::new([&left.0, &right.0], word, SidesShown::Both { is_swapped: false }, meter)
        })
    }

    /// The sizes and properties of an automaton, or of a formula's or an expression's [translation](Self::translate).
    pub fn info(&self, automaton: &Automaton) -> Result<Info> {
        self.metered(|meter| Info::of(&*self.with_states(automaton, meter)?, meter))
    }

    /// A formula as a very weak alternating Büchi automaton, or an expression or a formula with past operators as a
    /// generalised Büchi automaton. Any other automaton stays as it is.
    ///
    /// This can be exponential, and the default engine does without it. It fails on an expression that negates an `exists`
    /// or an automaton that is not deterministic.
    pub fn translate(&self, automaton: &Automaton) -> Result<Automaton> {
        self.metered(|meter| Ok(Automaton(Operand::Explicit(self.with_states(automaton, meter)?))))
    }

    fn with_states(&self, automaton: &Automaton, meter: &mut Meter) -> Result<Arc<Explicit>> {
        finish(automaton_of(&self.built(&automaton.0, meter)?, meter))
    }

    /// An expression or a formula with past operators as an automaton. Any other operand stays as it is.
    fn built(&self, operand: &Operand, meter: &mut Meter) -> Result<Leaf> {
        match operand.to_leaf() {
            None => Ok(compose::built(&matched_alone(operand, &[])?, self.settings, meter)?.into()),
            Some(leaf) if leaf.has_past() => {
                let listed = finish(explicit(&leaf, self.settings, meter))?;
                Ok(finish(Normal::generalized(&listed, meter))?.to_automaton(&listed).into())
            }
            Some(leaf) => Ok(leaf),
        }
    }

    /// Like `built`, but a formula also becomes an automaton: the nondeterministic automaton of its tableau.
    fn listed(&self, automaton: &Automaton, meter: &mut Meter) -> Result<Leaf> {
        finish(explicit(&self.built(&automaton.0, meter)?, self.settings, meter))
    }

    /// Applies `built` to each automaton. Their names are matched first, so that a proposition such as `level > 3` is
    /// spelled alike in all files that are written together.
    fn all_built(&self, automata: &[Automaton], meter: &mut Meter) -> Result<Vec<Leaf>> {
        let operands = matched(&Vec::from_iter(automata.iter().map(|automaton| &automaton.0)), &[])?;
        operands.iter().map(|operand| self.built(operand, meter)).collect()
    }

    /// An equivalent Büchi automaton, with one mark on edges and without useless states.
    pub fn to_buchi(&self, automaton: &Automaton) -> Result<Automaton> {
        self.metered(|meter| {
            let listed = self.listed(automaton, meter)?;
            Ok(Automaton(finish(Normal::plain(&listed, meter))?.to_automaton(&listed).into()))
        })
    }

    /// An equivalent generalised Büchi automaton, quotiented and pruned by forward and backward simulation.
    pub fn reduce(&self, automaton: &Automaton) -> Result<Automaton> {
        self.metered(|meter| {
            let listed = self.listed(automaton, meter)?;
            let normal = finish(Normal::generalized(&listed, meter))?;
            let reduced = convert::reduced(&normal, usize::MAX, classes::steps_for(self.settings), meter)?;
            Ok(Automaton(Explicit { notes: automaton.0.notes().clone(), ..reduced }.into()))
        })
    }

    /// Each automaton in HOA. Those with letters get one code for the letters of all of them.
    pub fn to_hoa(&self, automata: &[Automaton]) -> Result<Vec<String>> {
        self.metered(|meter| convert::to_hoa(&self.all_built(automata, meter)?, meter))
    }

    /// Each automaton as a .ba file, all over one alphabet, with one initial state.
    ///
    /// Guards are spelled out as the minterm classes of all the automata, named `c0`, `c1`, and so on.
    /// That keeps every inclusion among them.
    pub fn to_ba(&self, automata: &[Automaton]) -> Result<Vec<String>> {
        self.metered(|meter| convert::to_ba(&self.all_built(automata, meter)?, self.settings, meter))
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

//! Finds a proof by cases: splits the large disjunctions, and closes each case with as few hypotheses as it can.
//!
//! A hypothesis is taken only when it rejects the counterexample in hand. Nothing here is trusted.

use super::attempt::Attempt;
use super::decider::{Decider, Phase};
use super::event::Event;
use super::job::{Conclusion, Job, Outcome};
use crate::model::Leaf;
use crate::model::ltl::Term;
use crate::model::vocabulary::{Guards, Joint, Vocabulary};
use crate::model::word::Word;
use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Technique;
use crate::trusted::certificate::cases::{CLOSE, Cases, SPLIT};
use crate::trusted::certificate::codec::Numbers;
use crate::trusted::certificate::{Method, Proof};
use crate::trusted::replay::leaf_accepts;

/// A disjunction with more temporal operators than this is split. A smaller one costs less whole than twice the cases.
const LARGEST_UNSPLIT: usize = 4;

struct Hypothesis {
    formula: Leaf,
    /// The place of the last hypothesis of its case, which all came together.
    case_end: usize,
    is_large_disjunction: bool,
    /// How many hypotheses there were when it was taken. It stays taken in the cases that inherit those.
    taken_among: Option<usize>,
}

/// What to do about a case.
enum Step {
    Split(usize),
    Close(Vec<usize>),
}

struct Prover<'a, 'd> {
    decider: &'a Decider<'d>,
    cases: Cases<'a>,
    /// Parallel to those of `cases`.
    hypotheses: Vec<Hypothesis>,
    /// All names of the formulas, so that a counterexample gives each a value.
    vocabulary: Vocabulary,
}

impl Decider<'_> {
    pub(super) fn cases(&self) -> Option<Job<'_>> {
        let (left, right) = (self.question.left, self.question.right);
        let prove = move || async move {
            let meter = &mut self.meter();
            let cases = Cases::new(left, right, meter).await?;
            let vocabulary = Vocabulary { names: cases.names().clone(), guards: Some(Guards::default()) };
            let proof =
                Prover { decider: self, cases, hypotheses: Vec::new(), vocabulary }.prove(meter).await?;
            Ok(Outcome::Concluded(Conclusion::Included(Some(proof)), Event::CasesCertified))
        };
        let applies = self.uses(Technique::Cases) && (left.is_formula() || right.is_formula());
        applies.then(|| Job::new(Attempt::Cases, prove))
    }
}

impl Prover<'_, '_> {
    async fn prove(mut self, meter: &mut Meter<'_>) -> Result<Proof> {
        let mut tables: Vec<Numbers> = Vec::new();
        let step_table = |kind: u32, places: &[usize]| {
            [[kind].into_iter().chain(places.iter().map(|&place| u32::new(place)))].into_iter().collect()
        };
        while let Some(inherited) = self.cases.next_case(meter)? {
            self.enter_case(inherited, meter).await?;
            match self.step(inherited, meter).await? {
                Step::Split(place) => {
                    tables.push(step_table(SPLIT, &[place]));
                    self.cases.split(place);
                }
                Step::Close(places) => {
                    tables.push(step_table(CLOSE, &places));
                    let [left, right] = self.cases.inclusion(&places)?;
                    let Conclusion::Included(Some(proof)) =
                        self.decider.nested(&left, &right, Phase::Certifying).await?
                    else {
                        return Err(Error::internal("a case that was closed has no proof"));
                    };
                    tables.extend(proof.with_kind());
                }
            }
        }
        Ok(Proof { method: Method::Cases, tables })
    }

    async fn enter_case(&mut self, inherited: usize, meter: &mut Meter<'_>) -> Result<()> {
        self.hypotheses.truncate(inherited);
        for hypothesis in &mut self.hypotheses {
            hypothesis.taken_among.take_if(|among| *among > inherited);
        }
        let (terms, case_end) = (&self.cases.terms, self.cases.hypotheses.len());
        for (place, &term) in self.cases.hypotheses.iter().enumerate().skip(inherited) {
            let is_part = terms.parts_of(&[term]);
            let is_temporal =
                |&id: &_| is_part[id] && matches!(terms.all()[id], Term::Next(_) | Term::Until(_));
            let is_disjunction = matches!(terms.all()[terms.eventually(term).unwrap_or(term)], Term::Any(_));
            self.hypotheses.push(Hypothesis {
                formula: self.cases.conjunction(&[place], true)?,
                case_end,
                is_large_disjunction: is_disjunction
                    && is_part.ids().filter(is_temporal).count() > LARGEST_UNSPLIT,
                taken_among: None,
            });
            meter.charge(cost::LOOK_UP * is_part.len());
            meter.pause().await?;
        }
        Ok(())
    }

    fn taken(&self) -> Vec<usize> {
        (0..self.hypotheses.len()).filter(|&place| self.hypotheses[place].taken_among.is_some()).collect()
    }

    async fn step(&mut self, inherited: usize, meter: &mut Meter<'_>) -> Result<Step> {
        loop {
            let taken = self.taken();
            let [left, right] = self.cases.inclusion(&taken)?;
            let Conclusion::Refuted(lasso) = self.decider.nested(&left, &right, Phase::Deciding).await?
            else {
                return Ok(Step::Close(taken));
            };
            let word = lasso.spell(&Joint::new(&[left.vocabulary(), right.vocabulary(), &self.vocabulary])?);
            let place = self.nearest_rejecting(&word, inherited, meter).await?;
            if self.hypotheses[place].is_large_disjunction {
                return Ok(Step::Split(place));
            }
            self.hypotheses[place].taken_among = Some(self.hypotheses.len());
        }
    }

    /// Of those that reject the word, the one that shares most names with the case's own and with those taken.
    ///
    /// Those of later cases come first, so a disjunction is never split again while one of its disjuncts can be used.
    async fn nearest_rejecting(&self, word: &Word, inherited: usize, meter: &mut Meter<'_>) -> Result<usize> {
        let is_in_focus = |&(place, own): &(usize, &Hypothesis)| {
            own.taken_among.is_some() || inherited > 0 && place >= inherited
        };
        let in_focus = self.hypotheses.iter().enumerate().filter(is_in_focus);
        let focus: Set<&String> = in_focus.flat_map(|(_, own)| own.formula.alphabet()).collect();
        let mut rejecting = Vec::new();
        for (place, hypothesis) in self.hypotheses.iter().enumerate() {
            if hypothesis.taken_among.is_none() && !leaf_accepts(&hypothesis.formula, word, meter)? {
                let names = hypothesis.formula.alphabet();
                let share =
                    100 * names.iter().filter(|name| focus.contains(name)).count() / names.len().max(1);
                rejecting.push((hypothesis.case_end, share, place));
            }
            meter.pause().await?;
        }
        let nearest = rejecting.into_iter().max().map(|(_, _, place)| place);
        nearest.ok_or_else(|| Error::internal("an inclusion that was found has a counterexample"))
    }
}

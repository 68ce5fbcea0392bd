//! Keeps track of the open cases in a proof by cases, which is for an inclusion with a formula on one side or both.
//!
//! A *hypothesis* is a formula that a counterexample would satisfy, and a *case* is a list of hypotheses. The first
//! case has the conjuncts of the left formula and of the negated right formula. Each step of the proof deals with one
//! case. It either *splits* a hypothesis into its disjuncts, one of which the counterexample must satisfy too, or
//! *closes* the case: it shows by an ordinary proof that no counterexample satisfies a chosen subset of the hypotheses.
//!
//! The prover uses this code too, and splits the same subformulas in the same order, so both number the hypotheses
//! alike.

use crate::model::guard::Proposition;
use crate::model::ltl::{Line, Ltl, TermId, Terms, Unary};
use crate::model::vocabulary::Joint;
use crate::model::{Explicit, Formula, Leaf, Notes};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The first number of a step says whether it splits a hypothesis or closes the case.
pub(crate) const SPLIT: u32 = 0;
pub(crate) const CLOSE: u32 = 1;

/// A case that is still to be proved.
struct Case {
    /// The number of hypotheses that it keeps from the case that was split. The conjuncts of `disjunct` follow them.
    inherited: usize,
    disjunct: TermId,
}

pub(crate) struct Cases<'a> {
    left: &'a Leaf,
    right: &'a Leaf,
    terms: Terms,
    names: Table<Proposition, String>,
    /// The hypotheses of the current case.
    pub(crate) hypotheses: Vec<TermId>,
    /// A stack of the cases that are still to be proved.
    pending: Vec<Case>,
}

impl<'a> Cases<'a> {
    pub(crate) async fn new(left: &'a Leaf, right: &'a Leaf, meter: &mut Meter<'_>) -> Result<Self> {
        let (terms, names) = premise(left, right, meter).await?;
        let pending = vec![Case { inherited: 0, disjunct: terms.root() }];
        Ok(Self { left, right, terms, names, hypotheses: Vec::new(), pending })
    }

    /// Turns to the next case, and says whether there is one.
    pub(crate) fn next_case(&mut self, meter: &mut Meter) -> Result<bool> {
        let Some(Case { inherited, disjunct }) = self.pending.pop() else { return Ok(false) };
        self.hypotheses.truncate(inherited);
        self.hypotheses.extend(self.terms.split(disjunct, true));
        meter.tick(cost::LOOK_UP * self.terms.all().len())?;
        let pending_numbers = size_of_val(&self.pending[..]) / size_of::<u32>();
        if self.hypotheses.len() + pending_numbers > limits::VERIFIER_NUMBERS {
            return Err(Error::too_large("hypotheses and open cases", limits::VERIFIER_NUMBERS));
        }
        Ok(true)
    }

    /// Replaces the current case with one case for each disjunct of the hypothesis at `index`.
    pub(crate) fn split(&mut self, index: usize) {
        let inherited = self.hypotheses.len();
        let disjuncts = self.terms.split(self.hypotheses[index], false);
        self.pending.extend(disjuncts.into_iter().rev().map(|disjunct| Case { inherited, disjunct }));
    }

    /// The inclusion that closes a case with the hypotheses at these indices. It holds iff no word satisfies them all
    /// while being accepted by the left side, if that is an automaton, and rejected by the right side, if that is an
    /// automaton.
    pub(crate) fn inclusion(&self, indices: &[usize]) -> Result<[Leaf; 2]> {
        Ok(match (self.left.is_formula(), self.right.is_formula()) {
            (true, true) => [self.conjunction(indices, true)?, Explicit::nothing().into()],
            (true, false) => [self.conjunction(indices, true)?, self.right.clone()],
            (false, _) => [self.left.clone(), self.conjunction(indices, false)?],
        })
    }

    /// The conjunction of the hypotheses at these indices, negated unless `holds`, over just the propositions that they
    /// read.
    fn conjunction(&self, indices: &[usize], holds: bool) -> Result<Leaf> {
        let roots: Vec<TermId> = indices.iter().map(|&index| self.hypotheses[index]).collect();
        let (mut ltl, propositions) = self.terms.to_ltl(&roots);
        let all = ltl.root();
        let root = if holds { all } else { ltl.unary(Unary::Not, all) };
        ltl.lines = vec![Line::of(root)];
        let names = propositions.iter().map(|&proposition| self.names[proposition].clone()).collect();
        Ok(Formula::new(ltl, names, Notes::default())?.into())
    }
}

/// The formula that any counterexample satisfies, and the names of its propositions. It is the conjunction of the left
/// side and the negated right side, leaving out a side that is an automaton.
pub(crate) async fn premise(
    left: &Leaf,
    right: &Leaf,
    meter: &mut Meter<'_>,
) -> Result<(Terms, Table<Proposition, String>)> {
    let sides = [(left, true), (right, false)];
    let formulas: Vec<_> =
        sides.iter().filter_map(|&(side, holds)| Some((side.as_formula()?, holds))).collect();
    let joint = Joint::new(&formulas.iter().map(|(side, ..)| &side.vocabulary).collect::<Vec<_>>())?;
    let mut whole = Ltl::default();
    for (&(formula, holds), (_, renaming)) in formulas.iter().zip(&joint.parts) {
        let imported = whole.import(formula.ltl.clone(), renaming);
        let root = if holds { imported } else { whole.unary(Unary::Not, imported) };
        whole.lines.push(Line::of(root));
    }
    Ok((Terms::new(&whole, meter).await?, joint.owned_names()))
}

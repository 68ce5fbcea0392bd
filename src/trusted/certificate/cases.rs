//! A proof by cases, for an inclusion with a formula on one side or both.
//!
//! A counterexample would satisfy the left formula and not the right one. Those are the first *hypotheses*. A step
//! either splits a hypothesis into its disjuncts, one of which that word must satisfy too, or shows by an ordinary
//! proof that no counterexample satisfies some of the hypotheses.
//!
//! The prover splits the same terms in the same order, so both number the hypotheses alike.

use crate::model::guard::Proposition;
use crate::model::ltl::{Line, Ltl, TermId, Terms, Unary};
use crate::model::vocabulary::Joint;
use crate::model::{Explicit, Formula, Leaf, Notes};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The first number of a step.
pub(crate) const SPLIT: u32 = 0;
pub(crate) const CLOSE: u32 = 1;

/// A case that is still to be proved.
struct Case {
    /// It starts from this many of the hypotheses of the case before it.
    inherited: usize,
    disjunct: TermId,
}

pub(crate) struct Cases<'a> {
    left: &'a Leaf,
    right: &'a Leaf,
    terms: Terms,
    names: Table<Proposition, String>,
    /// Those of the case in hand.
    pub(crate) hypotheses: Vec<TermId>,
    /// The last is the next.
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

    /// Replaces the case in hand with one for each disjunct of a hypothesis.
    pub(crate) fn split(&mut self, index: usize) {
        let inherited = self.hypotheses.len();
        let disjuncts = self.terms.split(self.hypotheses[index], false);
        self.pending.extend(disjuncts.into_iter().rev().map(|disjunct| Case { inherited, disjunct }));
    }

    /// An inclusion that holds iff no word with the hypotheses at these places is on the left and off the right, as
    /// far as those sides are automata.
    pub(crate) fn inclusion(&self, indices: &[usize]) -> Result<[Leaf; 2]> {
        Ok(match (self.left.is_formula(), self.right.is_formula()) {
            (true, true) => [self.conjunction(indices, true)?, Explicit::nothing().into()],
            (true, false) => [self.conjunction(indices, true)?, self.right.clone()],
            (false, _) => [self.left.clone(), self.conjunction(indices, false)?],
        })
    }

    /// The formula that all these hypotheses hold, or else its negation, over just their own propositions.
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

/// What a counterexample satisfies, as far as the sides are formulas, and the names of its propositions.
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

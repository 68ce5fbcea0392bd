//! Decides one case, a conjunction with no choice left in it, as an inclusion.
//!
//! `P & !Q1 & !Q2` is empty iff P is included in `Q1 | Q2`. A formula can stand on either side, since its negation costs
//! nothing. The engines build a formula lazily, so it gets a side to itself if one is free.

use std::cmp::Reverse;
use std::sync::Arc;

use super::build::union;
use super::composer::{Composer, Means, Piece, names_of};
use super::conjunction::Conjunction;
use super::scoped::Scoped;
use crate::decide::union::union_of_leaves;
use crate::model::expression::{Literal, Node, NodeId, Variable};
use crate::model::guard::{self, Letter, Renaming};
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::model::{Explicit, Leaf};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::settings::Technique;

/// A word that the first automaton accepts and the second rejects, over their joint names.
pub(crate) type Ask<'e> = &'e mut dyn FnMut(&Leaf, &Leaf) -> Result<Option<LassoWord>>;

/// The conjuncts of a case, by the side that they go to. Those on the right are negated there.
#[derive(Default)]
struct Sides {
    left: Vec<NodeId>,
    right: Vec<NodeId>,
}

pub(super) struct Decider<'d, 'b> {
    pub(super) scoped: &'d Scoped,
    pub(super) composer: Composer<'b>,
    pub(super) ask: Ask<'d>,
}

impl Decider<'_, '_> {
    /// A word over the variables that satisfies all conjuncts. Each is a literal, a formula or a negated `exists`.
    pub(super) fn satisfying(&mut self, conjuncts: &[NodeId]) -> Result<Option<LassoWord>> {
        let Sides { left, right } = self.sides(conjuncts);
        let as_read = match left[..] {
            _ if left.iter().all(|&node| self.scoped.is_formula[node]) => {
                self.scoped.formula(&left, false)?
            }
            [only] if let Node::Literal(literal) = &self.scoped.nodes[only] => self.renamed(literal)?,
            _ => return self.by_pieces(&left, &right),
        };
        let right = self.right_side(&right)?;
        self.counterexample(&as_read, &right)
    }

    fn sides(&self, conjuncts: &[NodeId]) -> Sides {
        let (mut sides, mut formulas) = (Sides::default(), Sides::default());
        for &node in conjuncts {
            let kind = if self.scoped.is_formula[node] { &mut formulas } else { &mut sides };
            match self.scoped.nodes[node] {
                Node::Literal(Literal { is_negated: false, .. }) => kind.left.push(node),
                _ => kind.right.push(node),
            }
        }
        // Among several automata, a formula can narrow their product.
        let assumptions_go_right = sides.right.is_empty() && sides.left.len() == 1;
        if sides.right.is_empty() { &mut sides.right } else { &mut sides.left }.extend(formulas.right);
        if assumptions_go_right { &mut sides.right } else { &mut sides.left }.extend(formulas.left);
        sides
    }

    /// The leaf itself, with its own acceptance and order of propositions, under the names of its variables.
    fn renamed(&mut self, Literal { leaf, variables, .. }: &Literal) -> Result<Leaf> {
        let leaf =
            leaf.as_explicit().ok_or_else(|| Error::internal("a formula is taken for an automaton"))?;
        let mut own = Interner::default();
        let renaming: Renaming = variables.iter().map(|&variable| own.intern(variable)).collect();
        let names = names_of(own.values());
        if names.len() == variables.len() {
            let mut copy = Explicit::clone(leaf);
            copy.vocabulary.names = names;
            return Ok(copy.into());
        }
        let mut guards = Vec::new();
        for old in leaf.vocabulary.guards.iter().flat_map(|guards| guards.all().iter()) {
            let new = guard::renamed(old, &renaming, limits::GUARD_NODES, &mut self.composer.meter)?;
            guards.push(new.ok_or_else(guard::too_large)?);
        }
        Ok(leaf.with_guards(names.into_vec(), guards.into_iter())?.into())
    }

    /// The union of the negations of these conjuncts.
    fn right_side(&mut self, conjuncts: &[NodeId]) -> Result<Leaf> {
        if conjuncts.is_empty() {
            return Ok(Explicit::nothing().into());
        } else if self.scoped.is_formula[conjuncts[0]] {
            return self.scoped.formula(conjuncts, true);
        }
        let (mut members, mut projections) = (Vec::new(), Vec::new());
        for &node in conjuncts {
            match &self.scoped.nodes[node] {
                Node::Literal(literal) => members.push(self.renamed(literal)?),
                Node::Exists { body, .. } => {
                    let pieces = self.composer.pieces(*body, self.scoped)?;
                    let mut conjunction =
                        Conjunction::new(pieces, &self.scoped.free[node], &mut self.composer)?;
                    projections.push(conjunction.product(&mut self.composer)?);
                }
                Node::All(_) | Node::Any(_) => return Err(Error::internal("a case has a choice left")),
            }
        }
        if !projections.is_empty() {
            let piece = self.composer.piece(union(&projections));
            members.push(self.composer.automaton(&piece, &piece.support)?.into());
        }
        match members.len() {
            1 => Ok(members.remove(0)),
            _ => union_of_leaves(&members, &mut self.composer.meter),
        }
    }

    /// The engines' answer, over the variables.
    fn counterexample(&mut self, left: &Leaf, right: &Leaf) -> Result<Option<LassoWord>> {
        let Some(word) = (self.ask)(left, right)? else { return Ok(None) };
        let joint = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
        let variable = |name: &&str| {
            name.parse().map(Variable::new).map_err(|_| Error::internal("a name is no variable"))
        };
        let variables = joint.names.iter().map(variable).collect::<Result<Renaming>>()?;
        Ok(Some(word.map(|letter: &Letter| distinct(letter.iter().map(|&name| variables[name])))))
    }

    /// A variable that the right side does not read is as good as bound on the left.
    fn by_pieces(&mut self, left: &[NodeId], right: &[NodeId]) -> Result<Option<LassoWord>> {
        let (kept, mut pieces) = (self.scoped.free_in(right), Vec::new());
        for &node in left {
            pieces.extend(self.composer.pieces(node, self.scoped)?);
        }
        let mut conjunction = Conjunction::new(pieces, &kept, &mut self.composer)?;
        if self.composer.settings.uses(Technique::Omission) {
            conjunction.multiply_small(&mut self.composer)?;
        } else {
            conjunction.product(&mut self.composer)?;
        }
        let mut pieces = conjunction.pieces.clone();
        pieces.sort_by_key(|piece| Reverse(piece.overlap(&kept)));
        if pieces.iter().any(|piece| piece.buchi.graph.initial.is_empty()) {
            return Ok(None);
        }
        let right = self.right_side(right)?;
        let word = self.with_omissions(pieces, &kept, &right)?;
        word.map(|word| conjunction.restored(word, &mut self.composer)).transpose()
    }

    /// Assumes the first piece, and each other only once it rejects a counterexample.
    ///
    /// Fewer pieces accept more words, so a yes holds for all of them. A no is returned only if all accept its word.
    fn with_omissions(
        &mut self,
        mut omitted: Vec<Arc<Piece>>,
        kept: &[Variable],
        right: &Leaf,
    ) -> Result<Option<LassoWord>> {
        let mut assumed = vec![omitted.remove(0)];
        loop {
            if !omitted.is_empty() {
                self.composer.used.insert(Means::Omission);
            }
            let mut conjunction = Conjunction::new(assumed.clone(), kept, &mut self.composer)?;
            let piece = conjunction.product(&mut self.composer)?;
            let left = self.composer.automaton(&piece, &piece.support)?.into();
            let Some(word) = self.counterexample(&left, right)? else { return Ok(None) };
            let mut word = conjunction.restored(word, &mut self.composer)?;
            let fixed = distinct(assumed.iter().flat_map(|piece| &piece.support).chain(kept).copied());
            match self.first_to_reject(&mut word, fixed, &omitted)? {
                Some(place) => assumed.push(omitted.remove(place)),
                None => return Ok(Some(word)),
            }
        }
    }

    /// Each piece in turn, the nearest first, gives values to the variables that are not yet `fixed`, unless it cannot.
    fn first_to_reject(
        &mut self,
        word: &mut LassoWord,
        mut fixed: Vec<Variable>,
        pieces: &[Arc<Piece>],
    ) -> Result<Option<usize>> {
        let (mut waiting, everything) = (Vec::from_iter(0..pieces.len()), Piece::everything());
        while let Some(next) = (0..waiting.len()).max_by_key(|&own| pieces[waiting[own]].overlap(&fixed)) {
            let place = waiting.remove(next);
            let open = pieces[place].support.iter().copied().filter(|own| fixed.binary_search(own).is_err());
            let open: Vec<Variable> = open.collect();
            match self.composer.extended(word, [&pieces[place], &everything], &open)? {
                Some(extended) => *word = extended,
                None => return Ok(Some(place)),
            }
            fixed = distinct(fixed.into_iter().chain(open));
        }
        Ok(None)
    }
}

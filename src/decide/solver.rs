//! Answers the two queries of the [refinement loop](super::refinement): find a word that satisfies some conjuncts, and
//! test whether another conjunct accepts that word.
//!
//! The engines decide inclusions, and `P & !Q1 & !Q2` is empty iff P is included in `Q1 | Q2`. So automata go to the
//! left side of an inclusion, as their product, and negated automata and negated `exists` go to the right, as their
//! union. A formula can go to either side, since its negation costs nothing. The engines build the automaton of a
//! formula only as far as they need it, so formulas get a side to themselves if no other conjunct needs that side.

use super::compose::{Composer, Conjunction, union};
use super::question::{Conjunct, Question};
use super::union::union_of_leaves;
use crate::alphabet::Side;
use crate::model::expression::{Literal, Node, NodeId, Variable};
use crate::model::guard::{self, Renaming};
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::model::{Explicit, Leaf};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::lists::{Lists, distinct};
use crate::support::meter::{Meter, cost};
use crate::support::settings::Settings;
use crate::support::step::Task;
use crate::support::table::Table;
use crate::trusted::replay::Replay;

/// Finds a word that the first leaf accepts and the second rejects, over their joint names.
pub(super) type Ask<'a> = Box<dyn FnMut([Leaf; 2]) -> Task<'a, Option<LassoWord>> + Send + 'a>;

/// Some conjuncts, by the side of an inclusion that they go to. Those on the right are negated there.
#[derive(Default)]
struct Sides {
    left: Vec<NodeId>,
    right: Vec<NodeId>,
}

pub(super) struct Solver<'a> {
    pub(super) question: Question,
    pub(super) composer: Composer<'a>,
    ask: Ask<'a>,
    /// A cache of each literal's automaton, with its propositions renamed to the names of the literal's variables.
    renamed: Map<NodeId, Leaf>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(question: Question, ask: Ask<'a>, settings: Settings, meter: Meter<'a>) -> Self {
        Self { question, composer: Composer::new(settings, meter), ask, renamed: Map::default() }
    }

    /// A word over the question's variables that satisfies all these conjuncts, if there is such a word. The caller
    /// must not pass a disjunction for which `Question::must_be_split` holds.
    pub(super) async fn common_word(&mut self, conjuncts: &[Conjunct]) -> Result<Option<LassoWord>> {
        let sides = self.sides(conjuncts);
        if !self.needs_product(&sides) {
            let left = match sides.left[..] {
                [only] if self.question.is_automaton(only) => self.automaton(only)?,
                _ => self.question.formula(&sides.left, false)?.into(),
            };
            return self.counterexample(left, &sides.right).await;
        }
        let mut conjunction = self.conjunction(&sides)?;
        let product = conjunction.product(&mut self.composer)?;
        if product.is_empty() {
            return Ok(None);
        }
        let left = self.composer.automaton(&product, &product.support, &self.question)?;
        let word = self.counterexample(left.into(), &sides.right).await?;
        word.map(|word| conjunction.restored(word, &mut self.composer)).transpose()
    }

    fn sides(&self, conjuncts: &[Conjunct]) -> Sides {
        let (mut sides, mut formulas) = (Sides::default(), Sides::default());
        for &Conjunct { node, side } in conjuncts {
            match (self.question.is_formula[node], side) {
                (true, Side::Left) => formulas.left.push(node),
                (true, Side::Right) => formulas.right.push(node),
                (false, _) if self.question.is_automaton(node) => sides.left.push(node),
                (false, _) => sides.right.push(node),
            }
        }
        let is_right_free = sides.right.is_empty();
        // Among several automata, a formula of the left side can make their product smaller.
        let all_go_right = is_right_free && sides.left.len() == 1;
        if is_right_free { &mut sides.right } else { &mut sides.left }.extend(formulas.right);
        if all_go_right { &mut sides.right } else { &mut sides.left }.extend(formulas.left);
        sides
    }

    fn needs_product(&self, sides: &Sides) -> bool {
        sides.left.len() > 1 && sides.left.iter().any(|&node| !self.question.is_formula[node])
    }

    /// The conjunction for the left side, in which the variables that the right side does not read may be hidden.
    ///
    /// If a conjunct on the right was split off a larger formula, all variables of that formula are kept. The same
    /// product can then be reused for the other parts of the formula.
    fn conjunction(&mut self, sides: &Sides) -> Result<Conjunction> {
        let kept =
            distinct(sides.right.iter().flat_map(|&node| self.question.variables_around(node)).copied());
        Conjunction::new(&sides.left, kept, &self.question, &mut self.composer)
    }

    /// The automaton of a literal, with its propositions renamed to the literal's variables. It is not normalised, so
    /// it keeps the acceptance condition and the order of propositions that it was read with.
    fn automaton(&mut self, node: NodeId) -> Result<Leaf> {
        if let Some(known) = self.renamed.get(&node) {
            return Ok(known.clone());
        }
        let Node::Literal(Literal { leaf: Leaf::Explicit(automaton), variables, .. }) =
            &self.question.nodes[node]
        else {
            return Err(Error::internal("a conjunct is taken for an automaton"));
        };
        let mut distinct_variables = Interner::default();
        let renaming: Renaming =
            variables.iter().map(|&variable| distinct_variables.intern(variable)).collect();
        let names = self.question.names_of(distinct_variables.values());
        let renamed = if names == automaton.vocabulary.names {
            Leaf::Explicit(automaton.clone())
        } else if names.len() == variables.len() {
            let mut copy = Explicit::clone(automaton);
            copy.vocabulary.names = names;
            copy.into()
        } else {
            let mut guards = Vec::new();
            for old in automaton.vocabulary.guards.iter().flat_map(|guards| guards.all().iter()) {
                let new = guard::renamed(old, &renaming, limits::GUARD_NODES, &mut self.composer.meter)?;
                guards.push(new.ok_or_else(guard::too_large)?);
            }
            automaton.with_guards(names.into_vec(), guards.into_iter())?.into()
        };
        Ok(self.renamed.entry(node).or_insert(renamed).clone())
    }

    /// The union of the negations of these conjuncts.
    fn right_side(&mut self, conjuncts: &[NodeId]) -> Result<Leaf> {
        if conjuncts.first().is_some_and(|&first| self.question.is_formula[first]) {
            return Ok(self.question.formula(conjuncts, true)?.into());
        }
        let (mut members, mut projections) = (Vec::new(), Vec::new());
        for &node in conjuncts {
            if let Node::Exists { body, .. } = self.question.nodes[node] {
                let kept = self.question.variables[node].clone();
                let mut conjunction = Conjunction::new(&[body], kept, &self.question, &mut self.composer)?;
                projections.push(conjunction.product(&mut self.composer)?);
            } else {
                members.push(self.automaton(node)?);
            }
        }
        if !projections.is_empty() {
            let all = self.composer.component(union(&projections));
            members.push(self.composer.automaton(&all, &all.support, &self.question)?.into());
        }
        union_of_leaves(&members, &mut self.composer.meter)
    }

    /// Asks the engines for a word of `left` that satisfies the conjuncts `right`, and translates that word to the
    /// question's variables.
    async fn counterexample(&mut self, left: Leaf, right: &[NodeId]) -> Result<Option<LassoWord>> {
        let right = self.right_side(right)?;
        let Some(word) = (self.ask)([left.clone(), right.clone()]).await? else { return Ok(None) };
        let joint = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
        Ok(Some(word.renamed(&joint.names, self.question.names.values())))
    }

    /// The indices of the `unused` conjuncts that are cheap to take into use together with the ones just `taken`.
    ///
    /// The candidates are the automata, and the formulas of the left side, that are connected to a taken conjunct by a
    /// chain of shared variables. If a product has to be built, candidates are included only while it stays small.
    pub(super) fn companions(
        &mut self,
        taken: &[Conjunct],
        in_use: &[Conjunct],
        unused: &[Conjunct],
    ) -> Result<Vec<usize>> {
        let mut connected = self.connected(taken, unused)?;
        let candidates: Vec<Conjunct> = connected.iter().map(|&index| unused[index]).collect();
        let mut sides = self.sides(&[in_use, taken, &candidates].concat());
        if !self.needs_product(&sides) {
            // On the left side, the lazy product leaves out the formulas that it does not need. On the right side it
            // uses all of them, so candidates that would go there are taken only if they are few.
            let is_on_right = |index: &usize| sides.right.contains(&unused[*index].node);
            if connected.iter().filter(|index| is_on_right(index)).count()
                > self.composer.settings.pace.few_conjuncts
            {
                connected.retain(|index| !is_on_right(index));
            }
        } else if !connected.is_empty() {
            sides.left.retain(|&node| in_use.iter().all(|conjunct| conjunct.node != node));
            let taken: Vec<NodeId> = taken.iter().map(|conjunct| conjunct.node).collect();
            let group = self.conjunction(&sides)?.small_group(&taken, &mut self.composer)?;
            connected.retain(|&index| group.contains(&unused[index].node));
        }
        Ok(connected)
    }

    fn connected(&mut self, start: &[Conjunct], unused: &[Conjunct]) -> Result<Vec<usize>> {
        let Question { variables, is_formula, names, .. } = &self.question;
        let may_come_along = |&index: &usize| {
            let Conjunct { node, side } = unused[index];
            self.question.is_automaton(node) || is_formula[node] && side == Side::Left
        };
        let reads = (0..unused.len()).filter(may_come_along);
        let reads = reads
            .flat_map(|index| variables[unused[index].node].iter().map(move |&variable| (variable, index)));
        let readers: Lists<Variable, usize> = Lists::grouped(names.len(), reads);
        self.composer.meter.tick(cost::VISIT * (names.len() + readers.items().len()))?;
        let (mut is_seen, mut is_connected) = (Table::filled(names.len(), false), vec![false; unused.len()]);
        let mut pending: Vec<NodeId> = start.iter().map(|conjunct| conjunct.node).collect();
        while let Some(node) = pending.pop() {
            for &variable in variables[node].iter().filter(|&&variable| is_seen.insert(variable)) {
                let new = readers[variable]
                    .iter()
                    .filter(|&&index| !std::mem::replace(&mut is_connected[index], true));
                pending.extend(new.map(|&index| unused[index].node));
            }
        }
        Ok((0..unused.len()).filter(|&index| is_connected[index]).collect())
    }

    pub(super) fn accepts(&mut self, word: &LassoWord, conjunct: Conjunct) -> Result<bool> {
        Replay { nodes: &self.question.nodes, word }.holds(conjunct.node, &mut self.composer.meter)
    }

    /// Tries to make the conjunct accept the word, by changing only variables that are not fixed. Returns whether the
    /// conjunct accepts the word afterwards.
    ///
    /// This is a heuristic: `false` does not prove that no suitable values exist. That is sound, since `false` only
    /// makes the loop take the conjunct into use.
    pub(super) async fn complete(
        &mut self,
        word: &mut LassoWord,
        conjunct: Conjunct,
        is_fixed: &Table<Variable, bool>,
    ) -> Result<bool> {
        let variables = &self.question.variables[conjunct.node];
        let open: Vec<Variable> = variables.iter().copied().filter(|&variable| !is_fixed[variable]).collect();
        let is_independent = open.len() == variables.len();
        let completed = if self.accepts(word, conjunct)? {
            return Ok(true);
        } else if open.is_empty() {
            None
        } else if is_independent {
            let alone = self.common_word(&[conjunct]).await?;
            alone.and_then(|alone| word.with_values_of(&alone, &open))
        } else if self.question.is_automaton(conjunct.node) {
            let automaton = self.composer.whole(conjunct.node, &self.question)?;
            self.composer.extended(word, [&automaton, &self.composer.everything.clone()], &open)?
        } else {
            None
        };
        Ok(completed.map(|completed| *word = completed).is_some())
    }
}

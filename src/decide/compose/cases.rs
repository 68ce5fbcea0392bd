//! Looks for a word of A and not B, one choice of disjuncts at a time.

use std::collections::BTreeSet;

use super::composer::{Composer, Means};
use super::scoped::Scoped;
use super::sides::{Ask, Decider};
use crate::model::Operand;
use crate::model::expression::{Node, NodeId, Resolved};
use crate::model::guard::{Letter, Proposition};
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::numbered;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;
use crate::trusted::replay::Replay;

/// With no more disjunctions than this, a question that leaves them out would cost as much as it could save.
const FEW_DISJUNCTIONS: usize = 2;

/// A conjunction. An `exists` that is not negated has left only its body, since its variables are its own.
#[derive(Clone, Default)]
struct Case {
    /// Literals, formulas and negated `exists`.
    conjuncts: Vec<NodeId>,
    disjunctions: Vec<NodeId>,
}

/// What to do about a case.
enum Step {
    Close,
    Answer(LassoWord),
    /// At the disjunction with this place.
    Split(usize),
}

/// A word that `left` accepts and `right` rejects, over their joint names, and what it has taken to find out.
pub(crate) fn counterexample(
    [left, right]: [&Operand; 2],
    settings: Settings,
    ask: Ask,
    meter: Meter,
) -> Result<(Option<LassoWord>, BTreeSet<Means>)> {
    meter.budget.enter("composing");
    let resolved = Resolved::new(&[(left, false), (right, true)])?;
    let (scoped, root) = Scoped::new(&resolved, settings.uses(Technique::Scoping));
    let mut decider = Decider { scoped: &scoped, composer: Composer::new(settings, meter), ask };
    let word = decider.by_cases(root)?;

    let joint = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
    let places: Map<&str, Proposition> =
        numbered(joint.names.iter()).map(|(place, &name)| (name, place)).collect();
    let mut place_of = Table::filled(resolved.variable_count, None);
    for (name, variable) in &resolved.free {
        place_of[*variable] = places.get(name.as_str()).copied();
    }
    let over_names = |letter: &Letter| distinct(letter.iter().filter_map(|&variable| place_of[variable]));
    Ok((word.map(|word| word.map(over_names)), decider.composer.used))
}

impl Case {
    fn add(&mut self, node: NodeId, scoped: &Scoped) {
        match &scoped.nodes[node] {
            Node::All(operands) => operands.iter().for_each(|&operand| self.add(operand, scoped)),
            Node::Exists { body, is_negated: false, .. } => self.add(*body, scoped),
            Node::Any(_) if !scoped.is_formula[node] => self.disjunctions.push(node),
            _ => self.conjuncts.push(node),
        }
    }
}

impl Decider<'_, '_> {
    fn by_cases(&mut self, root: NodeId) -> Result<Option<LassoWord>> {
        // Each case that was split, with its disjuncts that are yet to be tried.
        let mut open = vec![(Case::default(), vec![root].into_iter())];
        while let Some((parent, disjuncts)) = open.last_mut() {
            let Some(disjunct) = disjuncts.next() else {
                open.pop();
                continue;
            };
            let mut case = parent.clone();
            case.add(disjunct, self.scoped);
            self.composer.meter.tick(cost::LOOK_UP * (case.conjuncts.len() + case.disjunctions.len()))?;
            match self.step(&case)? {
                Step::Close => {}
                Step::Answer(word) => return Ok(Some(word)),
                Step::Split(place) => {
                    if let Node::Any(disjuncts) = &self.scoped.nodes[case.disjunctions.remove(place)] {
                        open.push((case, disjuncts.clone().into_iter()));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Where the disjunctions are many, one is split only if it rejects a word of the other conjuncts.
    ///
    /// If those have no word, the case has none, and a word that all disjunctions accept is one of the case.
    fn step(&mut self, case: &Case) -> Result<Step> {
        let is_lazy =
            self.composer.settings.uses(Technique::LazySplits) && case.disjunctions.len() > FEW_DISJUNCTIONS;
        if is_lazy {
            self.composer.used.insert(Means::LazySplit);
        } else if !case.disjunctions.is_empty() {
            return Ok(Step::Split(0));
        }
        let Some(word) = self.satisfying(&case.conjuncts)? else { return Ok(Step::Close) };
        let taken = self.scoped.free_in(&case.conjuncts);
        let mut nearest_first: Vec<usize> = (0..case.disjunctions.len()).collect();
        // Among equals, the right side's comes first, since the question is about that.
        nearest_first.sort_by_cached_key(|&place| {
            let free = &self.scoped.free[case.disjunctions[place]];
            (free.iter().all(|own| taken.binary_search(own).is_err()), std::cmp::Reverse(place))
        });
        let replay = Replay { nodes: &self.scoped.nodes, word: &word };
        for place in nearest_first {
            if !replay.holds(case.disjunctions[place], &mut self.composer.meter)? {
                return Ok(Step::Split(place));
            }
        }
        Ok(Step::Answer(word))
    }
}

//! A small package of reduced ordered BDDs, or *diagrams*, that share their nodes. Equal functions have equal ids.
//!
//! The sharing makes it cheap to traverse many guards at once. Each node also keeps two summaries, which answer many
//! queries with no traversal: its *hull*, the literals that it implies, and its *sample*, its values on 64 fixed
//! pseudo-random letters.

use crate::support::error::Result;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use std::hash::BuildHasher;

use crate::model::guard::{self, Bdd, Link, Proposition};
use crate::support::bits::has_bit;
use crate::support::hash::{FixedKeys, Map, Set};
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::table::Table;

id! {
    /// A Boolean function, in its [`Diagrams`].
    pub(crate) struct Diagram;
}

impl Diagram {
    pub(crate) const FALSE: Self = Self::at(0);
    pub(crate) const TRUE: Self = Self::at(1);

    #[inline]
    pub(crate) fn is_decision(self) -> bool {
        self > Self::TRUE
    }
}

/// A BDD node, which branches on one variable. The two constants have `NO_VARIABLE`, which comes after all variables,
/// and are their own children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    pub(crate) variable: Proposition,
    /// The children for the variable's values false and true.
    pub(crate) sides: [Diagram; 2],
}

pub(crate) const NO_VARIABLE: Proposition = Proposition::at(u32::MAX - 1);

/// The literals that a function implies, among the first 128 variables, as a bit for each variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hull {
    /// The variables that must be false, and those that must be true.
    literals: [u128; 2],
    /// Whether the function is exactly their conjunction.
    is_exact: bool,
}

impl Hull {
    #[inline]
    pub(crate) fn contradicts(&self, other: &Self) -> bool {
        self.literals[0] & other.literals[1] | self.literals[1] & other.literals[0] != 0
    }

    /// True only if every letter of this function is one of the other's.
    #[inline]
    pub(crate) fn implies(&self, other: &Self) -> bool {
        other.is_exact && other.literals[0] & !self.literals[0] | other.literals[1] & !self.literals[1] == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    And,
    Or,
    AndNot,
}

/// If the cache of results has more entries than this when an operation starts, it is cleared.
const MOST_RESULTS: usize = 1 << 20;
/// A long operation looks at the budget after this many nodes.
const STRETCH: usize = 1 << 13;

type Operands = (Diagram, Diagram);

/// A frame of the explicit stack of `apply`: an operation that waits for its results on the two cofactors.
#[derive(Clone)]
struct Call {
    operands: Operands,
    variable: Proposition,
    high: Operands,
    low_result: Option<Diagram>,
}

#[derive(Clone)]
pub(crate) struct Diagrams {
    decisions: Interner<Diagram, Decision>,
    hulls: Table<Diagram, Hull>,
    /// Each function's values on 64 fixed pseudo-random letters.
    samples: Table<Diagram, u64>,
    results: Map<(Operator, Diagram, Diagram), Diagram>,
    /// Scratch.
    calls: Vec<Call>,
}

impl Default for Diagrams {
    fn default() -> Self {
        let mut decisions = Interner::default();
        for constant in [Diagram::FALSE, Diagram::TRUE] {
            decisions.intern(Decision { variable: NO_VARIABLE, sides: [constant; 2] });
        }
        Self {
            decisions,
            hulls: vec![Hull::default(), Hull { literals: [0; 2], is_exact: true }].into(),
            samples: vec![0, u64::MAX].into(),
            results: Map::default(),
            calls: Vec::new(),
        }
    }
}

impl Diagrams {
    pub(crate) fn len(&self) -> usize {
        self.hulls.len()
    }

    #[inline]
    pub(crate) fn decision(&self, diagram: Diagram) -> Decision {
        self.decisions[diagram]
    }

    #[inline]
    pub(crate) fn hull(&self, diagram: Diagram) -> &Hull {
        &self.hulls[diagram]
    }

    #[inline]
    pub(crate) fn sample(&self, diagram: Diagram) -> u64 {
        self.samples[diagram]
    }

    /// The node that branches on `variable`, which must come before all variables of `sides`.
    pub(crate) fn decide(&mut self, variable: Proposition, sides: [Diagram; 2]) -> Diagram {
        debug_assert!(sides.iter().all(|&side| variable < self.decision(side).variable));
        if sides[0] == sides[1] {
            return sides[0];
        }
        let diagram = self.decisions.intern(Decision { variable, sides });
        if self.hulls.is_next(diagram) {
            let is_true = FixedKeys.hash_one(variable);
            self.samples.push(self.samples[sides[0]] & !is_true | self.samples[sides[1]] & is_true);
            let [low, high] = sides.map(|side| self.hulls[side]);
            self.hulls.push(match sides.iter().position(|&side| side == Diagram::FALSE) {
                None => Hull {
                    literals: [0, 1].map(|value| low.literals[value] & high.literals[value]),
                    is_exact: false,
                },
                Some(refused) => {
                    let (mut hull, bit) = ([high, low][refused], 1u128.checked_shl(variable.number()));
                    hull.literals[1 - refused] |= bit.unwrap_or(0);
                    Hull { is_exact: hull.is_exact && bit.is_some(), ..hull }
                }
            });
        }
        diagram
    }

    /// The diagram of a guard, with each proposition renamed by `variable`. The renaming must preserve the order.
    pub(crate) fn import(&mut self, guard: &Bdd, variable: impl Fn(Proposition) -> Proposition) -> Diagram {
        let mut imported: Vec<Diagram> = Vec::with_capacity(guard.size() + 1);
        imported.extend([Diagram::FALSE, Diagram::TRUE]);
        for node in guard::nodes(guard) {
            let sides = node.links.map(|link: Link| imported[link.index()]);
            imported.push(self.decide(variable(node.proposition), sides));
        }
        imported[guard::root(guard).index()]
    }

    /// A diagram as a separate BDD, with each variable renamed by `proposition`. The renaming must preserve the order.
    pub(crate) fn export(&self, diagram: Diagram, proposition: impl Fn(Proposition) -> Proposition) -> Bdd {
        if !diagram.is_decision() {
            return guard::constant(diagram == Diagram::TRUE);
        }
        let decisions = self.decisions_in(vec![diagram]);
        let link = |side: Diagram| match decisions.binary_search(&side) {
            Ok(index) => Link::FIRST_DECISION.plus(index),
            Err(_) => Link::new(side.index()),
        };
        guard::from_nodes(decisions.iter().map(|&node| {
            let Decision { variable, sides } = self.decision(node);
            guard::Node { proposition: proposition(variable), links: sides.map(link) }
        }))
    }

    #[inline]
    fn known(&self, operator: Operator, a: Diagram, b: Diagram) -> Option<Diagram> {
        match (operator, a, b) {
            (Operator::And, Diagram::FALSE, _) | (Operator::And, _, Diagram::TRUE) => Some(a),
            (Operator::And, _, Diagram::FALSE) | (Operator::And, Diagram::TRUE, _) => Some(b),
            (_, _, Diagram::FALSE)
            | (Operator::AndNot, Diagram::FALSE, _)
            | (Operator::Or, Diagram::TRUE, _) => Some(a),
            (Operator::Or, Diagram::FALSE, _) | (Operator::Or, _, Diagram::TRUE) => Some(b),
            (Operator::AndNot, _, Diagram::TRUE) => Some(Diagram::FALSE),
            (Operator::And | Operator::Or, ..) if a == b => Some(a),
            (Operator::AndNot, ..) if a == b => Some(Diagram::FALSE),
            _ => self.results.get(&(operator, a, b)).copied(),
        }
    }

    /// Operations share their partial results, which is what makes many of them on similar guards cheap.
    pub(crate) fn combine(
        &mut self,
        operator: Operator,
        a: Diagram,
        b: Diagram,
        meter: &mut Meter,
    ) -> Result<Diagram> {
        self.forget_if_full();
        // `apply` starts again after each look at the budget, but finds its earlier partial results in the cache.
        for _ in 0..4 * limits::GUARD_NODES / STRETCH {
            let mut fuel = STRETCH;
            let result = self.apply(operator, a, b, &mut fuel);
            meter.tick(cost::DIAGRAM_NODE * (STRETCH - fuel))?;
            if let Some(result) = result {
                return Ok(result);
            }
        }
        Err(guard::too_large())
    }

    /// Like `combine`, but spends a unit of `fuel` on each node, and returns `None` if the fuel runs out.
    #[inline]
    pub(crate) fn combine_within(
        &mut self,
        operator: Operator,
        a: Diagram,
        b: Diagram,
        fuel: &mut usize,
    ) -> Option<Diagram> {
        self.forget_if_full();
        self.apply(operator, a, b, fuel)
    }

    fn forget_if_full(&mut self) {
        if self.results.len() > MOST_RESULTS {
            self.results.clear();
        }
    }

    fn apply(&mut self, operator: Operator, a: Diagram, b: Diagram, fuel: &mut usize) -> Option<Diagram> {
        self.calls.clear();
        let mut operands = (a, b);
        loop {
            if operator != Operator::AndNot && operands.0 > operands.1 {
                operands = (operands.1, operands.0);
            }
            let Some(mut result) = self.known(operator, operands.0, operands.1) else {
                if *fuel == 0 || self.len() > limits::TOTAL_NODES {
                    return None;
                }
                let (variable, [low, high]) = self.fork(operands);
                self.calls.push(Call { operands, variable, high, low_result: None });
                operands = low;
                continue;
            };
            // Ends each call that now has both its results.
            loop {
                let Some(call) = self.calls.last_mut() else { return Some(result) };
                let Some(low) = call.low_result.replace(result) else {
                    operands = call.high;
                    break;
                };
                let Call { operands: (first, second), variable, .. } = self.calls.pop()?;
                *fuel = fuel.saturating_sub(1);
                result = self.decide(variable, [low, result]);
                self.results.insert((operator, first, second), result);
            }
        }
    }

    /// The first variable of two functions, and the cofactors of both for its values false and true.
    #[inline]
    fn fork(&self, (first, second): Operands) -> (Proposition, [Operands; 2]) {
        let variable = self.decision(first).variable.min(self.decision(second).variable);
        let sides = |diagram: Diagram| match self.decision(diagram) {
            Decision { variable: top, sides } if top == variable => sides,
            _ => [diagram; 2],
        };
        (variable, [0, 1].map(|value| (sides(first)[value], sides(second)[value])))
    }

    /// The disjunction. Operands are combined in pairs, as a balanced tree, since a fold from the left takes quadratic
    /// time.
    pub(crate) fn any(&mut self, mut operands: Vec<Diagram>, meter: &mut Meter) -> Result<Diagram> {
        while operands.len() > 1 {
            let union = |pair: &[Diagram]| self.combine(Operator::Or, pair[0], pair[pair.len() - 1], meter);
            operands = operands.chunks(2).map(union).collect::<Result<_>>()?;
        }
        Ok(operands.pop().unwrap_or(Diagram::FALSE))
    }

    /// The inner nodes of these functions, each after its children.
    pub(crate) fn decisions_in(&self, mut pending: Vec<Diagram>) -> Vec<Diagram> {
        let mut seen = Set::default();
        while let Some(diagram) = pending.pop() {
            if diagram.is_decision() && seen.insert(diagram) {
                pending.extend(self.decision(diagram).sides);
            }
        }
        distinct(seen)
    }

    /// The variables that some of the functions depend on.
    pub(crate) fn variables(&self, diagrams: Vec<Diagram>) -> Set<Proposition> {
        self.decisions_in(diagrams).into_iter().map(|diagram| self.decision(diagram).variable).collect()
    }

    pub(crate) fn negated(&mut self, diagram: Diagram, meter: &mut Meter) -> Result<Diagram> {
        self.combine(Operator::AndNot, Diagram::TRUE, diagram, meter)
    }

    /// Whether the function holds on a letter, given as a bit set of its true variables. Variables past the end of the
    /// bit set are false.
    #[inline]
    pub(crate) fn holds(&self, mut diagram: Diagram, letter: &[u64]) -> bool {
        // Most guards that fail do so on a literal of their hull.
        let (hull, word) =
            (self.hull(diagram), |index: usize| u128::from(letter.get(index).copied().unwrap_or(0)));
        let first_bits = word(0) | word(1) << 64;
        let is_in_hull = hull.literals[0] & first_bits | hull.literals[1] & !first_bits == 0;
        if !is_in_hull || hull.is_exact {
            return is_in_hull;
        }
        while diagram.is_decision() {
            let Decision { variable, sides } = self.decision(diagram);
            diagram = sides[usize::from(variable.index() < 64 * letter.len() && has_bit(letter, variable))];
        }
        diagram == Diagram::TRUE
    }

    /// The true variables of the lexicographically least letter of a satisfiable function.
    pub(crate) fn first_letter(&self, mut diagram: Diagram) -> impl Iterator<Item = Proposition> {
        std::iter::from_fn(move || {
            while diagram.is_decision() {
                let Decision { variable, sides: [low, high] } = self.decision(diagram);
                diagram = if low == Diagram::FALSE { high } else { low };
                if low == Diagram::FALSE {
                    return Some(variable);
                }
            }
            None
        })
    }
}

//! Builds the BDD of a *sum*, a disjunction of cubes, without calling the BDD library's operations.
//!
//! LTL translators write their guards in this form, so it is worth a fast path. The BDD is built by Shannon expansion:
//! the cubes are split on one proposition after another. The tree of splits can be far larger than the BDD, so the work
//! is bounded, and the caller falls back on BDD operations for a sum that needs more.

use super::guard::{self, Bdd, Link, Literal, Node, Proposition};
use crate::support::id::Id;

/// The splits may visit this many cubes for each literal of the sum.
const LOOKS_PER_LITERAL: usize = 8;
/// The splits may visit this many cubes in all, which bounds their memory.
const MOST_LOOKS: usize = 1 << 18;
/// The most nodes of a result. Equal nodes are found by a linear scan, which is quick only while there are few.
const MOST_NODES: usize = 256;

/// A satisfiable conjunction of literals over the first 128 propositions.
#[derive(Clone, Copy, Default)]
pub(crate) struct SmallCube {
    /// A bit for each proposition that must be false, and for each that must be true.
    literals: [u128; 2],
}

impl SmallCube {
    /// Adds a literal. `None` if it contradicts the cube, or if its proposition is not among the first 128.
    #[inline]
    pub(crate) fn and(mut self, (proposition, value): Literal) -> Option<Self> {
        self.literals[usize::from(value)] |= 1u128.checked_shl(proposition.number())?;
        (self.literals[0] & self.literals[1] == 0).then_some(self)
    }

    fn propositions(self) -> u128 {
        self.literals[0] | self.literals[1]
    }

    pub(crate) fn literals(self) -> impl Iterator<Item = Literal> {
        let rests =
            std::iter::successors(Some(self.propositions()), |rest| Some(rest & rest.wrapping_sub(1)));
        let bits = rests.take_while(|&rest| rest != 0).map(u128::trailing_zeros);
        bits.map(move |bit| (Proposition::from_number(bit), self.literals[1] >> bit & 1 == 1))
    }
}

/// The disjunction of the cubes, node for node as [`guard::any`] would build it. `None` if it passes the bounds above,
/// where BDD operations are the quicker way.
pub(crate) fn sum(cubes: Vec<SmallCube>) -> Option<Bdd> {
    let literals: u32 = cubes.iter().map(|cube| cube.propositions().count_ones()).sum();
    let looks_left = MOST_LOOKS.min(LOOKS_PER_LITERAL * literals.index());
    let mut splitter = Splitter { cubes, nodes: Vec::with_capacity(64), looks_left };
    Some(match splitter.link(0)? {
        Link::FALSE => guard::constant(false),
        _ => guard::from_nodes(splitter.nodes.into_iter()),
    })
}

struct Splitter {
    /// A stack with a run of cubes for each split in progress: their cofactors under the values chosen so far.
    cubes: Vec<SmallCube>,
    nodes: Vec<Node>,
    looks_left: usize,
}

impl Splitter {
    /// The BDD node for the disjunction of the cubes from `start` on. Each level of the recursion removes a
    /// proposition, so it is at most 128 deep.
    fn link(&mut self, start: usize) -> Option<Link> {
        let (end, mut open) = (self.cubes.len(), 0);
        for cube in &self.cubes[start..] {
            if cube.propositions() == 0 {
                return Some(Link::TRUE);
            }
            open |= cube.propositions();
        }
        if open == 0 {
            return Some(Link::FALSE);
        }
        self.looks_left = self.looks_left.checked_sub(end - start)?;
        let (proposition, mut links) = (Proposition::from_number(open.trailing_zeros()), [Link::FALSE; 2]);
        let bit = 1 << proposition.number();
        // The true branch comes first, as in the BDD library. BDDs are compared as lists of nodes, so equal functions
        // must list their nodes in the same order.
        for value in [1, 0] {
            for index in start..end {
                let SmallCube { literals } = self.cubes[index];
                if literals[1 - value] & bit == 0 {
                    self.cubes.push(SmallCube { literals: literals.map(|bits| bits & !bit) });
                }
            }
            links[value] = self.link(end)?;
            self.cubes.truncate(end);
        }
        if links[0] == links[1] { Some(links[0]) } else { self.intern(Node { proposition, links }) }
    }

    fn intern(&mut self, node: Node) -> Option<Link> {
        // A node comes after its children, so the scan for an equal node can start there.
        let first = node.links[0].max(node.links[1]).index().saturating_sub(Link::TRUE.index());
        let index = self.nodes[first..].iter().position(|known| *known == node);
        let index = index.map_or(self.nodes.len(), |offset| first + offset);
        if index == self.nodes.len() {
            self.nodes.push(node);
        }
        (index < MOST_NODES).then(|| Link::FIRST_DECISION.plus(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Budget;
    use crate::support::meter::Meter;

    #[test]
    fn sum_is_the_very_bdd_that_operations_give() {
        let (budget, mut rng, mut sums) = (Budget::new(), fastrand::Rng::with_seed(5), 0);
        let meter = &mut Meter::new(&budget);
        for _ in 0..3000 {
            let (first, count) = (rng.usize(..123), rng.usize(..9));
            let mut random = || {
                let literals: Vec<Literal> = (0..rng.usize(1..6))
                    .map(|_| (Proposition::new(first + rng.usize(..8)), rng.bool()))
                    .collect();
                let small = literals.iter().copied().try_fold(SmallCube::default(), SmallCube::and)?;
                assert_eq!(guard::cube(small.literals().collect()), guard::cube(literals.clone()));
                Some((small, guard::cube(literals)))
            };
            let (cubes, guards) = (0..count).filter_map(|_| random()).unzip();
            if let Some(sum) = sum(cubes) {
                assert_eq!(sum, guard::any(guards, meter).unwrap());
                sums += 1;
            }
        }
        assert!(sums > 2000, "{sums}");
    }
}

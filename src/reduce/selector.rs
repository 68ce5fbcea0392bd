//! A *selector* is one decision diagram for all edges of a deterministic state. It maps each letter to the edge that
//! reads it.
//!
//! `factors.rs` must often ask whether two states lead each letter to the same block with the same marks. It replaces
//! the edges at the leaves of a selector by their blocks and marks, and one pass then reduces the diagram to a
//! canonical form. Uniting the guards of the edges that agree would instead take a BDD operation for each guard.
//!
//! A selector is built by walking down the BDDs of all the state's guards together.

use std::hash::Hash;

use crate::model::guard::{self, Bdd, Link, Proposition};
use crate::support::error::Result;
use crate::support::id::{Id, id, ids};
use crate::support::intern::{Interner, ListInterner};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The walk may visit this many BDD nodes for each node that the guards have, before it gives up.
const VISITS_PER_NODE: usize = 32;

id! {
    /// A node of the selector: the BDD node that the walk has reached in each guard that may still hold.
    struct CursorsId;
    /// A function from letters to leaves, in its [`Outcomes`]. Equal functions have equal ids.
    pub(super) struct OutcomeId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Choice<Leaf, Next> {
    NoEdge,
    Leaf(Leaf),
    /// Where to go if the proposition is false, and if it is true.
    Decision(Proposition, [Next; 2]),
}

pub(super) type Outcomes<Leaf> = Interner<OutcomeId, Choice<Leaf, OutcomeId>>;

pub(super) struct Selector {
    /// The nodes of the diagram, with the root first. A leaf holds the index of a guard.
    choices: Table<CursorsId, Choice<usize, CursorsId>>,
    /// All nodes, in an order in which each comes after its children.
    bottom_up: Vec<CursorsId>,
}

impl Selector {
    /// The guards must be satisfiable. `None` if two of them overlap, or if the diagram is far larger than they are.
    pub(super) fn new(guards: &[&Bdd], meter: &mut Meter) -> Result<Option<Self>> {
        let mut visits_left = VISITS_PER_NODE * guards.iter().map(|guard| guard.size()).sum::<usize>();
        let mut visited = ListInterner::<CursorsId, (u32, Link)>::default();
        let (mut choices, mut sides) = (Table::default(), [Vec::new(), Vec::new()]);
        visited.intern(&Vec::from_iter((0..).zip(guards.iter().map(|guard| guard::root(guard)))));
        while choices.len() < visited.lists().len() {
            let cursors = &visited[CursorsId::new(choices.len())];
            meter.tick(cost::LOOK_UP + 2 * cost::VISIT * cursors.len())?;
            let Some(rest) = visits_left.checked_sub(cursors.len()) else { return Ok(None) };
            visits_left = rest;
            let node = |&(edge, link): &(u32, Link)| guard::node(guards[edge.index()], link);
            choices.push(match cursors {
                [(edge, Link::TRUE)] => Choice::Leaf(edge.index()),
                // One guard holds for all letters that are left, and each other guard for some of them, so guards
                // overlap.
                _ if cursors.iter().any(|&(_, link)| link == Link::TRUE) => return Ok(None),
                _ => match cursors.iter().map(|cursor| node(cursor).proposition).min() {
                    None => Choice::NoEdge,
                    Some(first) => {
                        sides.iter_mut().for_each(Vec::clear);
                        for cursor @ &(edge, link) in cursors {
                            let links = if node(cursor).proposition == first {
                                node(cursor).links
                            } else {
                                [link; 2]
                            };
                            for (side, link) in sides.iter_mut().zip(links) {
                                side.extend((link != Link::FALSE).then_some((edge, link)));
                            }
                        }
                        Choice::Decision(first, sides.each_ref().map(|side| visited.intern(side)))
                    }
                },
            });
        }
        let mut bottom_up: Vec<CursorsId> = ids(choices.len()).collect();
        bottom_up.sort_unstable_by_key(|&index| match choices[index] {
            Choice::Decision(proposition, _) => Some(std::cmp::Reverse(proposition)),
            _ => None,
        });
        Ok(Some(Self { choices, bottom_up }))
    }

    /// The function that maps each letter to `leaf(i)`, where `i` is the index of the edge that reads the letter.
    pub(super) fn outcome<Leaf: Hash + Eq>(
        &self,
        leaf: impl Fn(usize) -> Leaf,
        outcomes: &mut Outcomes<Leaf>,
        meter: &mut Meter,
    ) -> OutcomeId {
        meter.charge(cost::LOOK_UP * self.choices.len() / 2);
        let mut reduced = Table::filled(self.choices.len(), OutcomeId::FIRST);
        for &index in &self.bottom_up {
            reduced[index] = match self.choices[index] {
                Choice::NoEdge => outcomes.intern(Choice::NoEdge),
                Choice::Leaf(edge) => outcomes.intern(Choice::Leaf(leaf(edge))),
                Choice::Decision(_, [low, high]) if reduced[low] == reduced[high] => reduced[low],
                Choice::Decision(proposition, sides) => {
                    outcomes.intern(Choice::Decision(proposition, sides.map(|side| reduced[side])))
                }
            };
        }
        reduced[CursorsId::FIRST]
    }
}

//! One decision diagram for all edges of a deterministic state, which leads each letter to its edge.
//!
//! It is made by walking the guards down together. With other leaves in place of the edges, it reduces to a
//! canonical diagram in one pass, where uniting the guards would take an operation for each.

use std::hash::Hash;

use crate::model::guard::{self, Bdd, Link, Proposition};
use crate::support::error::Result;
use crate::support::id::{Id, id, ids};
use crate::support::intern::{Interner, ListInterner};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The walk may visit this many nodes for each that the guards have.
const VISITS_PER_NODE: usize = 32;

id! {
    /// Where the walk stands in each guard that may still hold.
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
    /// A leaf is a place among the guards. The first choice is the root.
    choices: Table<CursorsId, Choice<usize, CursorsId>>,
    /// Each after those that it leads to.
    bottom_up: Vec<CursorsId>,
}

impl Selector {
    /// `None` if two of these satisfiable guards overlap, or if the diagram is far larger than they are.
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
                // The other guards hold for some of the letters that are left.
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

    /// The function that leads each letter to the `leaf` of its edge.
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

//! Safra's trees (FOCS 1988), for runs that must meet several `Inf` atoms infinitely often inside one part of B.
//!
//! Each node holds some states of B, and has a counter that says which atom their runs wait for. A run that meets that
//! atom moves to a new youngest child. A state that several runs reach goes to the oldest branch. A node all of whose
//! runs are in its children is *green*: it takes them back, and waits for the next atom. Runs that enter the part start
//! a new youngest tree, so a state of the automaton is a forest.
//!
//! A node is named by its position in the forest, and *stays* in a step that leaves its name unchanged. Some run
//! accepts iff some node stays from some time on, and is green infinitely often.

use std::ops::Range;
use std::sync::Arc;

use super::slice::Slice;
use crate::graph::StateId;
use crate::model::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use crate::product::order::Order;
use crate::product::regions::Condition;
use crate::support::bits::{common_bits, set_bit};
use crate::support::id::{Id, id, ids};
use crate::support::intern::Interner;
use crate::support::table::Table;

id! {
    /// A node of a forest, counted in postorder: after its descendants, and after its older siblings.
    pub(crate) struct NodeId;
    /// The position of a node in the forest: the name of its parent, and how many older siblings it has.
    struct NodeName;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    /// The node's descendants have the ids from `first_below` up to the node's own id, exclusive.
    first_below: NodeId,
    /// The index, among the required atoms, of the atom that the node waits for.
    waits_for: u32,
    name: NodeName,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    /// Each state, sorted, with the lowest node that has it. Every node is the lowest for some state.
    states: Vec<(StateId, NodeId)>,
}

impl Forest {
    /// What a certificate records about the node whose mark for staying is `stayed`: the index of the atom that it
    /// waits for, all states of its subtree, and the states of its descendants alone.
    pub(crate) fn thread_at(&self, stayed: Mark) -> Option<(u32, Vec<StateId>, Vec<StateId>)> {
        let found = self.nodes.iter().position(|node| 2 * node.name.index() == stayed.index())?;
        let Node { first_below, waits_for, .. } = self.nodes[found];
        let before = |end: usize| {
            self.states
                .iter()
                .filter(|(_, node)| (first_below.index()..end).contains(&node.index()))
                .map(|&(state, _)| state)
                .collect()
        };
        Some((waits_for, before(found + 1), before(found)))
    }
}

/// Which node a state belongs to after a step. Of several claims to a state, the smallest is the oldest, and wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// Runs from `node` reach the state. Runs that meet the node's atom take precedence, since they go to its new
    /// child.
    Runs {
        node: NodeId,
        still_waits: bool,
    },
    Entering,
    /// The state is left out, because a state that simulates it has a claim at least as old, and continues its runs.
    Dropped,
}

/// What becomes of an old node.
#[derive(Clone, Copy, Default)]
struct Fate {
    has_new_child: bool,
    has_own_states: bool,
    /// Whether the node or one of its descendants still has a state.
    is_alive: bool,
    /// The highest green node among this node and its ancestors.
    absorbed_by: Option<NodeId>,
    /// The nodes of the next forest that take this node's own states, and the states of its new child.
    new: Option<NodeId>,
    new_child: Option<NodeId>,
}

/// The transition function on forests. The node name `n` has two marks: `2n` on a step in which its node stays, and
/// `2n + 1` if that node is also green.
pub(crate) struct Trees {
    required: Vec<Atom>,
    right: Arc<Condition>,
    /// A simulation on B by which states may be dropped. A run that simulates an accepting run in the part must either
    /// be in the part too, or accept in a later SCC of B.
    order: Option<Arc<Order>>,
    names: Interner<NodeName, (Option<NodeName>, usize)>,
}

impl Trees {
    pub(crate) fn new(required: Vec<Atom>, right: &Arc<Condition>, order: Option<Arc<Order>>) -> Self {
        Self { required, right: right.clone(), order, names: Interner::default() }
    }

    /// The mark for being green that goes with a mark for staying.
    pub(crate) fn green_of(mark: Mark) -> Option<Mark> {
        mark.index().is_multiple_of(2).then(|| mark.plus(1))
    }

    fn meets(&self, marks: MarkSetId, waits_for: u32) -> bool {
        self.required.get(waits_for.index()).is_none_or(|atom| atom.covers(&self.right.mark_sets[marks]))
    }

    /// For each state after the step, the oldest runs that reach it.
    fn claims(&self, old: &Forest, slice: &Slice) -> Vec<Claim> {
        let mut claims = vec![Claim::Entering; slice.present.len()];
        for &(state, node) in &old.states {
            for edge in slice.out(state) {
                let still_waits = !self.meets(edge.marks, old.nodes[node.index()].waits_for);
                claims[edge.target] = claims[edge.target].min(Claim::Runs { node, still_waits });
            }
        }
        let Some(order) = &self.order else { return claims };
        let mut present = vec![0; order.simulation.row(StateId::FIRST).len()];
        slice.present.iter().for_each(|&state| set_bit(&mut present, state));
        let kept = |(&lower, &lower_claim): (&StateId, &Claim)| {
            let is_better = |upper: StateId| {
                let claim = claims[slice.present.partition_point(|&state| state < upper)];
                claim < lower_claim || claim == lower_claim && order.prefers(upper, lower)
            };
            if common_bits(order.simulation.row(lower), &present).any(is_better) {
                Claim::Dropped
            } else {
                lower_claim
            }
        };
        slice.present.iter().zip(&claims).map(kept).collect()
    }

    /// The atom that a green node waits for next.
    ///
    /// An atom is skipped if this step reaches each of the node's states by an edge that meets it. That is sound
    /// because a run can be chosen to meet any one of the skipped atoms in this step, and each atom comes up again and
    /// again.
    fn after_green(&self, node: NodeId, old: &Forest, claims: &[Claim], slice: &Slice) -> u32 {
        let (Node { first_below, waits_for, .. }, count) =
            (old.nodes[node.index()], u32::new(self.required.len().max(1)));
        let is_below = |other: NodeId| (first_below..=node).contains(&other);
        let is_met_by_all = |&atom: &u32| {
            let mut is_met = vec![false; claims.len()];
            let edges = old
                .states
                .iter()
                .filter(|(_, holder)| is_below(*holder))
                .flat_map(|&(state, _)| slice.out(state));
            edges.filter(|edge| self.meets(edge.marks, atom)).for_each(|edge| is_met[edge.target] = true);
            claims.iter().zip(is_met).all(|(claim, is_met)| {
                is_met || !matches!(*claim, Claim::Runs { node, .. } if is_below(node))
            })
        };
        (1..count).map(|later| (waits_for + later) % count).find(|atom| !is_met_by_all(atom)).unwrap_or(0)
    }

    fn set_names(&mut self, nodes: &mut [Node]) {
        self.name_trees(None, nodes, 0..nodes.len());
        for parent in (0..nodes.len()).rev() {
            let Node { first_below, name, .. } = nodes[parent];
            self.name_trees(Some(name), nodes, first_below.index()..parent);
        }
    }

    /// Names the roots of the subtrees in the range `trees`, as children of `parent`.
    fn name_trees(&mut self, parent: Option<NodeName>, nodes: &mut [Node], trees: Range<usize>) {
        let (mut count, mut end) = (0, trees.end);
        while end > trees.start {
            count += 1;
            end = nodes[end - 1].first_below.index();
        }
        end = trees.end;
        for older_siblings in (0..count).rev() {
            nodes[end - 1].name = self.names.intern((parent, older_siblings));
            end = nodes[end - 1].first_below.index();
        }
    }
}

fn fates(old: &Forest, claims: &[Claim]) -> Table<NodeId, Fate> {
    let mut fates: Table<NodeId, Fate> = Table::filled(old.nodes.len(), Fate::default());
    for claim in claims {
        match *claim {
            Claim::Runs { node, still_waits: true } => fates[node].has_own_states = true,
            Claim::Runs { node, still_waits: false } => fates[node].has_new_child = true,
            Claim::Entering | Claim::Dropped => {}
        }
    }
    let mut last_claimed = None;
    for (id, node) in ids::<NodeId>(old.nodes.len()).zip(&old.nodes) {
        if fates[id].has_own_states || fates[id].has_new_child {
            last_claimed = Some(id);
        }
        fates[id].is_alive = last_claimed >= Some(node.first_below);
        if fates[id].is_alive && !fates[id].has_own_states {
            (node.first_below.index()..=id.index())
                .for_each(|below| fates[NodeId::new(below)].absorbed_by = Some(id));
        }
    }
    fates
}

impl Trees {
    /// The next forest. The marks of the step are added to `marks`.
    pub(super) fn step(&mut self, old: &Forest, slice: &Slice, marks: &mut Vec<Mark>) -> Forest {
        let claims = self.claims(old, slice);
        let (mut fates, mut nodes) = (fates(old, &claims), Table::<NodeId, Node>::default());
        let leaf = |nodes: &mut Table<NodeId, Node>| {
            nodes.push(Node { first_below: NodeId::new(nodes.len()), waits_for: 0, name: NodeName::FIRST })
        };
        // For each old node, how many new nodes were made from the old nodes before it.
        let mut new_before = Table::<NodeId, NodeId>::default();
        for (id, &Node { first_below, mut waits_for, .. }) in fates.ids().zip(&old.nodes) {
            new_before.push(NodeId::new(nodes.len()));
            let fate = &mut fates[id];
            match fate.absorbed_by {
                Some(green) if green == id => waits_for = self.after_green(id, old, &claims, slice),
                None if fate.is_alive => fate.new_child = fate.has_new_child.then(|| leaf(&mut nodes)),
                _ => continue,
            }
            fate.new = Some(nodes.push(Node {
                first_below: new_before[first_below],
                waits_for,
                name: NodeName::FIRST,
            }));
        }
        let entering = claims.contains(&Claim::Entering).then(|| leaf(&mut nodes));
        let new_node = |claim: &Claim| match *claim {
            Claim::Runs { node, still_waits } => match fates[node].absorbed_by {
                Some(green) => fates[green].new,
                None if still_waits => fates[node].new,
                None => fates[node].new_child,
            },
            Claim::Entering => entering,
            Claim::Dropped => None,
        };
        let states = slice
            .present
            .iter()
            .zip(&claims)
            .filter_map(|(&state, claim)| Some((state, new_node(claim)?)))
            .collect();

        self.set_names(&mut nodes);
        for (node, fate) in old.nodes.iter().zip(fates.iter()) {
            if fate.new.is_some_and(|new| nodes[new].name == node.name) {
                let stayed = Mark::new(2 * node.name.index());
                marks.push(stayed);
                marks.extend(fate.absorbed_by.map(|_| stayed.plus(1)));
            }
        }
        Forest { nodes: nodes.into_vec(), states }
    }

    /// Holds iff no run in the part accepts, on paths that have only the `seen` marks.
    pub(super) fn rejection(seen: &[Mark]) -> Acceptance {
        let rejects = |&green: &Mark| {
            let moves = Term::Inf(Atom { mark: Mark::new(green.index() - 1), negated: true });
            Acceptance::any(vec![Acceptance::leaf(moves), Acceptance::leaf(Term::Fin(Atom::plain(green)))])
        };
        Acceptance::all(seen.iter().filter(|mark| mark.index() % 2 == 1).map(rejects).collect())
    }
}

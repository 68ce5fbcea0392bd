//! Checks a proof from the lazy product: a graph that has a path for every run of A, and an argument that B accepts the
//! word of each accepting path.
//!
//! A *node* of the graph is a state of A with a set of B's states. The proof then goes in *turns*, each of which deals
//! with one SCC that has an accepting edge. (These are not the turns of a race.) A turn either replaces the SCC by a
//! *copy*, which is a graph that has all the SCC's paths, or gives threads for it.
//!
//! A *thread* follows some of B's runs through the SCC, and gives each node a set of B's states and a mark to wait for.
//! It *flashes* on an edge to claim that all those runs have taken the mark, like a green node in Safra's construction
//! (FOCS 1988). B accepts the word of any path that stays in the SCC and flashes infinitely often, so the edges that
//! flash are removed. After the last turn, no accepting cycle may be left.

use super::codec::{Input, Numbers};
use super::rule::{Checked, Stop, all, id_among, ids_among, require};
use super::steps::{CaseId, SetId, Steps};
use crate::graph::subgraph::Subgraph;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// A graph of nodes. An edge is labelled with its case (see `steps.rs`), and is marked if A's edge is accepting.
type CaseGraph = Graph<CaseId, MarkMask>;

/// An SCC with a marked edge. Its `origin` lists its nodes in increasing order, by their numbers in the whole proof,
/// which count the nodes of the first graph and then those of each copy.
type Component = Subgraph<CaseId, MarkMask>;

#[derive(Default)]
struct Proof {
    /// For each node, a lower bound on the states of B after any word that leads to the node.
    sets: Table<StateId, SetId>,
    /// The SCCs that still need a turn, each under its lowest node.
    components: Map<StateId, Component>,
}

/// A thread at one node.
#[derive(Clone, Copy)]
struct ThreadAtNode {
    /// The mark that the thread waits for.
    mark: usize,
    all: SetId,
    /// States that have passed that mark since the last flash.
    marked: SetId,
}

pub(super) fn check_product(steps: &mut Steps, input: &mut Input, meter: &mut Meter) -> Checked {
    let mut proof = Proof::default();
    proof.read_nodes(steps, &input.table()?, meter)?;
    for turn in input.table()?.iter() {
        let found = if let [node, threads] = *turn {
            id_among(node, proof.sets.len(), "node").ok().zip(Some(threads))
        } else {
            None
        };
        let Some((component, threads)) =
            found.and_then(|(node, threads)| Some((proof.components.remove(&node)?, threads)))
        else {
            return Err(Stop::Invalid(
                "form: a turn needs the first node of an SCC that is left, and a number of threads"
                    .to_owned(),
            ));
        };
        meter.tick(4 * component.graph.pass_cost())?;
        if threads == 0 {
            proof.read_copy(&component, &input.table()?)?;
            continue;
        }
        let mut flashes = vec![false; component.graph.edges().len()];
        for _ in 0..threads {
            proof.check_thread(&component, &input.table()?, &mut flashes, steps, meter)?;
        }
        let mut flashes = flashes.into_iter();
        let graph = component.graph.filter_map(|_, edge| (flashes.next() == Some(false)).then_some(edge));
        proof.add_components(Subgraph { graph, origin: component.origin });
    }
    require!(proof.components.is_empty(), "cycles: an accepting cycle has no thread");
    Ok(())
}

impl Proof {
    fn read_nodes(&mut self, steps: &mut Steps, table: &Numbers, meter: &mut Meter) -> Checked {
        require!(!table.is_empty(), "form: the nodes need a list of initial ones");
        let (left, mut nodes) = (steps.left, Table::<StateId, (StateId, SetId)>::default());
        for entry in table.iter().skip(1) {
            require!(entry.len() >= 2, "form: a node needs a state and a set");
            nodes.push((
                id_among(entry[0], left.len(), "state")?,
                id_among(entry[1], steps.given_sets, "set")?,
            ));
        }
        let holds = |steps: &Steps, node: StateId, state: StateId, set: SetId, meter: &mut Meter| {
            Checked::Ok(nodes[node].0 == state && steps.is_below(nodes[node].1, set, meter)?)
        };
        let start = steps.intern(steps.right.graph.initial.clone(), meter)?;
        let initial = ids_among(&table[0], nodes.len(), "node")?;
        require!(
            initial.len() == left.initial.len()
                && all(initial.iter().zip(&left.initial), |(&node, &state)| holds(
                    steps, node, state, start, meter
                ))?,
            "node start: an initial state has no node below the empty word"
        );
        let mut graph = CaseGraph::default();
        for (entry, &(state, set)) in table.iter().skip(1).zip(nodes.iter()) {
            let mut numbers = entry[2..].iter().copied();
            for edge in left.out(state) {
                for (p, case) in steps.along(&[*edge], &[numbers.next().unwrap_or(u32::MAX)], meter)? {
                    let (target, next) = (
                        id_among(numbers.next().unwrap_or(u32::MAX), nodes.len(), "node")?,
                        steps.post(set, case, MarkMask::NONE, meter)?,
                    );
                    require!(
                        holds(steps, target, p, next, meter)?,
                        "node closure: node {target} is not below a step from state {state} to {p}"
                    );
                    graph.rows.push_item(Edge { target, marks: edge.marks, label: case });
                }
            }
            require!(numbers.next().is_none(), "form: a node has numbers after its last edge");
            graph.rows.close();
        }
        self.add_nodes(graph, nodes.iter().map(|&(_, set)| set).collect());
        Ok(())
    }

    fn add_nodes(&mut self, graph: CaseGraph, sets: Vec<SetId>) {
        let origin = sets.into_iter().map(|set| self.sets.push(set)).collect();
        self.add_components(Subgraph { graph, origin });
    }

    fn add_components(&mut self, nodes: Subgraph<CaseId, MarkMask>) {
        for scc in nodes.sccs() {
            if scc.graph.edges().iter().any(|edge| !edge.marks.is_empty()) {
                self.components.insert(scc.origin[StateId::FIRST], scc);
            }
        }
    }

    /// Replaces an SCC by a graph that has a copy of each of its paths.
    fn read_copy(&mut self, old: &Component, table: &Numbers) -> Checked {
        let first =
            |entry: &[u32]| id_among(entry.first().copied().unwrap_or(u32::MAX), old.graph.len(), "node");
        let origin = table.iter().map(first).collect::<Checked<Table<StateId, StateId>>>()?;
        let (mut graph, mut is_copied) = (CaseGraph::default(), Table::filled(old.graph.len(), false));
        for (entry, &original) in table.iter().zip(origin.iter()) {
            let (edges, targets): (_, Vec<StateId>) =
                (old.graph.out(original), ids_among(&entry[1..], origin.len(), "node")?);
            require!(
                edges.iter().map(|edge| edge.target).eq(targets.iter().map(|&target| origin[target])),
                "copy: a node does not have the edges of its original"
            );
            graph.rows.push_all(edges.iter().zip(targets).map(|(edge, target)| edge.to(target)));
            is_copied[original] = true;
        }
        require!(!is_copied.contains(&false), "copy: a node has none");
        self.add_nodes(graph, origin.iter().map(|&original| self.sets[old.origin[original]]).collect());
        Ok(())
    }

    /// Adds the edges on which the thread flashes to `flashes`.
    fn check_thread(
        &self,
        component: &Component,
        table: &Numbers,
        flashes: &mut [bool],
        steps: &mut Steps,
        meter: &mut Meter,
    ) -> Checked {
        let graph = &component.graph;
        require!(table.len() == graph.len(), "form: a thread needs a list for each node");
        let mut thread: Table<StateId, ThreadAtNode> = Table::default();
        for (entry, state) in table.iter().zip(graph.states()) {
            require!(
                entry.len() == 3 + graph.out(state).len(),
                "form: a thread needs a mark, two sets and a flag for each edge"
            );
            require!(entry[3..].iter().all(|&flash| flash <= 1), "form: a flash is 0 or 1");
            let mark = id_among::<u32>(entry[0], steps.right.mark_count, "mark")?.index();
            let (all, marked) =
                (id_among(entry[1], steps.given_sets, "set")?, id_among(entry[2], steps.given_sets, "set")?);
            require!(
                !steps.sets[all].is_empty()
                    && steps.is_below(all, self.sets[component.origin[state]], meter)?,
                "thread: its set is empty, or not true of its node"
            );
            thread.push(ThreadAtNode { mark, all, marked });
        }
        let flags = table.iter().flat_map(|entry| &entry[3..]);
        for (((source, edge), &flag), flashes) in graph.sourced_edges().zip(flags).zip(flashes) {
            require!(
                follows(steps, [thread[source], thread[edge.target]], edge.label, flag != 0, meter)?,
                "thread: a step from node {} does not follow",
                component.origin[source]
            );
            *flashes |= flag != 0;
        }
        Ok(())
    }
}

fn follows(
    steps: &mut Steps,
    [from, to]: [ThreadAtNode; 2],
    case: CaseId,
    flashes: bool,
    meter: &mut Meter,
) -> Checked<bool> {
    let passed = steps.marked_post([from.all, from.marked], case, from.mark, meter)?;
    if !flashes {
        let next = steps.post(from.all, case, MarkMask::NONE, meter)?;
        return Ok(to.mark == from.mark
            && steps.is_below(to.all, next, meter)?
            && steps.is_below(to.marked, passed, meter)?);
    }
    let count = steps.right.mark_count;
    let skipped = (1..count).map(|later| (from.mark + later) % count).take_while(|&mark| mark != to.mark);
    Ok(steps.sets[to.marked].is_empty()
        && steps.is_below(to.all, passed, meter)?
        && all(skipped, |mark| {
            let passed = steps.post(from.all, case, MarkMask::single(mark), meter)?;
            steps.is_below(to.all, passed, meter)
        })?)
}

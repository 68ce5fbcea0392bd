//! Writes the certificate of an inclusion that is known to hold, as a *product proof*. `docs/certificates.md` defines
//! its tables.
//!
//! The search is run again on the normal forms, with letters told apart by all guards of B, and gives the proof's
//! graph. The accepting cycles of that graph are then removed in *turns*, each of which treats one SCC in one of two
//! ways:
//!
//! - A *copy* replaces the SCC by its product with one more Safra automaton.
//! - A *thread* is a node of a Safra tree that keeps its name throughout the SCC. It *flashes* on the edges where that
//!   node is green. B accepts on every path that flashes infinitely often, so the turn removes those edges.

use std::sync::Arc;

use super::complement::Complement;
use super::order::Order;
use super::parts::Parts;
use super::refine::accepting_run;
use super::regions::{Condition, Region};
use super::right::Right;
use super::safra::{Forest, Multiplied, Trees};
use super::search::{Node, Search};
use super::subsets::{StepId, Subsets};
use super::system::System;
use crate::alphabet::diagrams::Diagram;
use crate::alphabet::growing::Alphabet;
use crate::graph::explore::Explored;
use crate::graph::{Edge, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Mark, MarkSetId};
use crate::model::vocabulary::Joint;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::intern::ListInterner;
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;
use crate::trusted::certificate::codec::Numbers;
use crate::trusted::certificate::{Method, Proof};
use crate::trusted::normalize::Normal;

/// The mark of A.
const ACCEPTS: Mark = Mark::FIRST;

/// An SCC that has yet to get its turn. The `origin` of its region holds the numbers that its nodes have in the proof.
struct Pending {
    region: Region<StepId>,
    condition: Arc<Condition>,
    /// The first mark of each Safra automaton that the SCC has been multiplied with, in the order of multiplication.
    offsets: Vec<usize>,
}

#[derive(Default)]
struct Prover {
    sets: ListInterner<u32, u32>,
    cases: ListInterner<u32, u32>,
    splits: ListInterner<u32, u32>,
    turns: Numbers,
    /// The tables of the copies and threads, in the order of their turns.
    turn_tables: Vec<Numbers>,
    /// For each node of a copy, the node that it copies and its forest.
    copies: Table<StateId, Option<(StateId, Arc<Forest>)>>,
}

/// `left` has one mark, and is included in `right`.
pub(crate) async fn proof(left: &Normal<'_>, right: &Normal<'_>, meter: &mut Meter<'_>) -> Result<Proof> {
    let automaton = |normal: &Normal| {
        Explicit::generalized_buchi(
            normal.vocabulary.as_ref().clone(),
            &normal.buchi.graph,
            normal.buchi.mark_count,
        )
    };
    let (left, right) = (&automaton(left), &automaton(right));
    let mut alphabet = Alphabet::aligned(&Joint::new(&[&left.vocabulary, &right.vocabulary])?, meter)?;
    let system = System::new(left, alphabet.import_suited(&left.vocabulary, meter).await?);
    let guards = alphabet.import_suited(&right.vocabulary, meter).await?;
    let label_of = guards
        .entries()
        .map(|(guard, &diagram)| (diagram, guard.plus(system.guards.len()).number()))
        .collect();
    let order = Order::with_all_marks(right, meter).await?.map(Arc::new);
    let complement = &mut Complement::new(
        alphabet,
        Subsets::new(Right::new(right, &guards, order.clone()).with_no_shortcut()),
        Settings::default().without(Technique::Deterministic).without(Technique::Trimming),
    );

    let (mut prover, parts) = (Prover::default(), &mut Parts::default());
    let (nodes, graph) = prover.nodes(&system, complement, &label_of, meter).await?;
    let condition = Arc::new(Condition::of(left));
    let mut pending = Vec::from_iter(graph.sccs().into_iter().map(|region| Pending {
        region,
        condition: condition.clone(),
        offsets: Vec::new(),
    }));
    while let Some(next) = pending.pop() {
        pending.extend(prover.take_turn(next, complement, parts, meter).await?);
    }
    let above = |lower| {
        order
            .iter()
            .flat_map(move |order| order.simulation.above(lower))
            .filter(move |&upper| upper != lower)
            .map(Id::number)
    };
    let Prover { sets, cases, splits, turns, turn_tables, .. } = prover;
    let first = [
        right.graph.states().map(above).collect(),
        sets.into_lists(),
        cases.into_lists(),
        splits.into_lists(),
        nodes,
        turns,
    ];
    Ok(Proof { method: Method::Product, tables: first.into_iter().chain(turn_tables).collect() })
}

impl Prover {
    fn set(&mut self, states: impl Iterator<Item = StateId>) -> u32 {
        self.sets.intern(&Vec::from_iter(states.map(Id::number)))
    }

    /// The proof's table of nodes, and their graph. A node that the search found subsumed is replaced by the node that
    /// subsumes it.
    async fn nodes(
        &mut self,
        system: &System<'_>,
        complement: &mut Complement,
        label_of: &Map<Diagram, u32>,
        meter: &mut Meter<'_>,
    ) -> Result<(Numbers, Region<StepId>)> {
        let start =
            complement.start(Vec::new()).ok_or_else(|| Error::internal("a proof takes a shortcut"))?;
        let subsumed_by =
            Search::new(system, complement, &mut Parts::default()).subsumed_by(start, meter).await?;
        let chosen = |node: Node| {
            std::iter::successors(Some(node), |node| Some((node.0, *subsumed_by.get(node)?)))
                .last()
                .unwrap_or(node)
        };
        let (graph, subsets, alphabet) = (&system.automaton.graph, &complement.subsets, &complement.alphabet);
        let nodes = Explored::new(graph.initial.iter().map(|initial| chosen((initial.state(), start))));
        let (mut table, mut case_of) = (Numbers::default(), Map::default());
        table.push_all(nodes.graph.initial.iter().map(|node| node.number()));
        let nodes = nodes.complete(meter, |(state, complement_state), nodes, meter| {
            let subset = complement.states[complement_state].1;
            let mut entry = vec![state.number(), self.set(subsets.sets.view(subset).iter())];
            for edge in graph.out(state) {
                let (moves, _) = complement.known_moves(complement_state, system.guards[edge.label]);
                let mut split = vec![edge.label.number()];
                split.extend(moves.iter().map(|next| {
                    *case_of.entry(next.step).or_insert_with(|| {
                        let letter = &alphabet.letters[subsets.steps[next.step].1];
                        meter.charge(cost::VISIT * subsets.edges(subset).count());
                        let enabled =
                            subsets.edges(subset).filter(|edge| alphabet.diagrams.holds(edge.label, letter));
                        self.cases.intern(&distinct(enabled.map(|edge| label_of[&edge.label])))
                    })
                }));
                entry.push(self.splits.intern(&split));
                entry.extend(moves.iter().map(|next| {
                    nodes
                        .add(Edge {
                            target: chosen((edge.target.state(), next.target)),
                            marks: edge.marks,
                            label: next.step,
                        })
                        .number()
                }));
            }
            table.push(&entry);
            Ok(())
        });
        let graph = nodes.await?.graph;
        self.copies = Table::filled(graph.len(), None);
        Ok((table, Region::whole(graph)))
    }

    /// Removes the edges on which the SCC's threads flash or, if it has no thread, copies it with one more Safra
    /// automaton. Returns the SCCs that remain.
    async fn take_turn(
        &mut self,
        Pending { region, condition, offsets }: Pending,
        complement: &Complement,
        parts: &mut Parts,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Pending>> {
        meter.charge(4 * region.graph.pass_cost());
        meter.pause().await?;
        let sets = distinct(region.graph.edges().iter().map(|edge| edge.marks));
        let has = |set: MarkSetId, mark: Mark| condition.mark_sets[set].binary_search(&mark).is_ok();
        if !sets.iter().any(|&set| has(set, ACCEPTS)) {
            return Ok(Vec::new());
        }
        let first_node = region.origin[StateId::FIRST].number();
        let mut threads = Vec::new();
        for stayed in condition.mark_sets[sets[0]]
            .iter()
            .copied()
            .filter(|&mark| mark != ACCEPTS && sets.iter().all(|&set| has(set, mark)))
        {
            let safra = offsets.partition_point(|&offset| offset <= stayed.index()) - 1;
            let local_mark = Mark::new(stayed.index() - offsets[safra]);
            // If no edge has the green mark, its number may already belong to the next Safra automaton.
            let is_own = |green: &Mark| offsets.get(safra + 1).is_none_or(|&next| green.index() < next);
            let green = Trees::green_of(local_mark).map(|green| green.plus(offsets[safra])).filter(is_own);
            if let Some(green) = green.filter(|&green| sets.iter().any(|&set| has(set, green))) {
                meter.tick(cost::LOOK_UP * region.graph.size())?;
                self.add_thread(&region, offsets.len() - 1 - safra, local_mark, |set| has(set, green))?;
                threads.push(green);
            }
        }
        self.turns.push(&[first_node, u32::new(threads.len())]);
        if !threads.is_empty() {
            let rest = region.sccs_of(|edge| !threads.iter().any(|&green| has(edge.marks, green)));
            return Ok(rest
                .into_iter()
                .map(|region| Pending { region, condition: condition.clone(), offsets: offsets.clone() })
                .collect());
        }
        Ok(vec![self.copy(Pending { region, condition, offsets }, complement, parts, meter).await?])
    }

    /// Multiplies the SCC with the Safra automaton of a part of B that accepts one of the SCC's accepting cycles.
    async fn copy(
        &mut self,
        Pending { region, condition, mut offsets }: Pending,
        complement: &Complement,
        parts: &mut Parts,
        meter: &mut Meter<'_>,
    ) -> Result<Pending> {
        let sets = distinct(region.graph.edges().iter().map(|edge| edge.marks));
        let lost = || Error::internal("an inclusion that was found has no proof");
        let cycle =
            condition.cycle(&region, &condition.reason_on(&sets).ok_or_else(lost)?.required, meter)?;
        let steps: Vec<StepId> = cycle.iter().map(|(_, edge)| edge.label).collect();
        let (state, reason) = accepting_run(&steps, complement, meter).await?.ok_or_else(lost)?;
        let (multiplied, safra) =
            parts.multiply_with_safra(state, reason, &region, &condition, complement, meter).await?;
        let Multiplied { mut bottom, pairs, condition: new_condition } = multiplied;
        let mut table = Numbers::default();
        for (node, origin) in bottom.graph.states().zip(bottom.origin.iter_mut()) {
            let (original, forest) = pairs[*origin];
            table.push_all(
                [original]
                    .into_iter()
                    .chain(bottom.graph.out(node).iter().map(|edge| edge.target))
                    .map(Id::number),
            );
            *origin =
                self.copies.push(Some((region.origin[original], Arc::new(safra.state(forest).clone()))));
        }
        self.turn_tables.push(table);
        if self.copies.len() > limits::NORMALIZED_EDGES {
            return Err(Error::too_large("nodes in a product proof", limits::NORMALIZED_EDGES));
        }
        offsets.push(condition.mark_count);
        Ok(Pending { region: bottom, condition: Arc::new(new_condition), offsets })
    }

    /// Writes the thread of the tree node whose mark for staying is `stayed`. That node is in the forests of an earlier
    /// copy: `ago` counts the copies made since.
    fn add_thread(
        &mut self,
        region: &Region<StepId>,
        ago: usize,
        stayed: Mark,
        is_green: impl Fn(MarkSetId) -> bool,
    ) -> Result<()> {
        let mut table = Numbers::default();
        for (state, &node) in region.origin.entries() {
            let mut copies = std::iter::successors(self.copies[node].as_ref(), |(original, _)| {
                self.copies[*original].as_ref()
            });
            let sets = copies.nth(ago).and_then(|(_, forest)| forest.thread_at(stayed));
            let (mark, all, marked) = sets.ok_or_else(|| Error::internal("a thread is broken"))?;
            let entry = [mark, self.set(all.into_iter()), self.set(marked.into_iter())];
            table.push_all(
                entry
                    .into_iter()
                    .chain(region.graph.out(state).iter().map(|edge| u32::from(is_green(edge.marks)))),
            );
        }
        self.turn_tables.push(table);
        Ok(())
    }
}

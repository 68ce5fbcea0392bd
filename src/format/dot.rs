//! Draws an automaton in Graphviz's DOT.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::text::joined;
use super::word::formula_text;
use crate::graph::{EdgeId, StateId};
use crate::model::guard;
use crate::model::vocabulary::GuardId;
use crate::model::{Destination, Explicit, Fork, GuardedEdge};
use crate::support::id::numbered;
use crate::support::table::Table;

/// A guard with more cubes than this is too long to read on an edge.
const MOST_CUBES: usize = 32;
/// Of an automaton with more states than this, only a run and its neighbours are drawn...
const MOST_STATES: usize = 50;
/// ...with this many edges beside those of the run.
const MOST_SIDE_EDGES: usize = 120;

/// An edge with its number and its source state.
type NumberedEdge = (EdgeId, (StateId, GuardedEdge));

/// The edges of a counterexample's run, which are drawn in colour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Highlight {
    pub(crate) stem: BTreeSet<EdgeId>,
    pub(crate) cycle: BTreeSet<EdgeId>,
}

/// A DOT string that shows exactly this text. Graphviz reads both `\` escapes and `&` entities in one.
fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '&' => "&amp;".to_owned(),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() && c != '\t' => format!("\\{}", c.escape_debug()),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn node(destination: Destination) -> String {
    match destination.fork() {
        Fork::One(state) => format!("s{state}"),
        Fork::All(conjunction) => format!("and{conjunction}"),
    }
}

/// The states and the edges to draw.
fn in_view(automaton: &Explicit, highlight: &Highlight) -> (BTreeSet<StateId>, Vec<NumberedEdge>) {
    let all = || numbered::<EdgeId, _>(automaton.graph.sourced_edges());
    if highlight.cycle.is_empty() || automaton.state_count() <= MOST_STATES {
        return (automaton.graph.states().collect(), all().collect());
    }
    let is_stressed = |number: &EdgeId| highlight.cycle.contains(number) || highlight.stem.contains(number);
    let ends = |&(_, (source, edge)): &NumberedEdge| automaton.branches(edge.target).chain([source]);
    let mut edges: Vec<_> = all().filter(|(number, _)| is_stressed(number)).collect();
    let on_run: BTreeSet<StateId> = edges.iter().flat_map(ends).collect();
    let is_beside = |candidate: &NumberedEdge| {
        !is_stressed(&candidate.0) && ends(candidate).any(|state| on_run.contains(&state))
    };
    edges.extend(all().filter(is_beside).take(MOST_SIDE_EDGES));
    (edges.iter().flat_map(ends).collect(), edges)
}

pub(crate) fn to_dot(automaton: &Explicit, highlight: &Highlight) -> String {
    let (states, edges) = in_view(automaton, highlight);
    let is_in_view = |destination| automaton.branches(destination).all(|state| states.contains(&state));
    let mut caption: Vec<String> = automaton.notes.name.iter().cloned().collect();
    caption.push(format!("acceptance: {}", automaton.acceptance));
    if !highlight.cycle.is_empty() {
        caption.push("the counterexample's stem is blue and dashed, its cycle red".to_owned());
    }
    if edges.len() < automaton.edge_count() || states.len() < automaton.state_count() {
        caption.push(format!(
            "only its run and neighbours are drawn: {} of {} states, and {} of {} edges",
            states.len(),
            automaton.state_count(),
            edges.len(),
            automaton.edge_count()
        ));
    }
    let mut text = "digraph automaton {\n  rankdir=LR\n  node [shape=box, style=rounded]\n".to_owned();
    _ = writeln!(text, "  label={}", string(&caption.join("\n")));
    for (number, &initial) in
        automaton.graph.initial.iter().enumerate().filter(|&(_, &item)| is_in_view(item))
    {
        _ = writeln!(
            text,
            "  start{number} [shape=point, style=invis]\n  start{number} -> {}",
            node(initial)
        );
    }
    for &state in &states {
        _ = writeln!(
            text,
            "  {} [label={}]",
            node(state.into()),
            string(&automaton.state_names.display(state))
        );
    }
    let forks =
        automaton.conjunctions.entries().filter(|&(item, _)| is_in_view(Destination::of(Fork::All(item))));
    for (conjunction, states) in forks {
        let fork = node(Destination::of(Fork::All(conjunction)));
        _ = writeln!(text, "  {fork} [shape=point]");
        states.iter().for_each(|&state| _ = writeln!(text, "  {fork} -> {}", node(state.into())));
    }
    let guards = guard_texts(automaton);
    for (number, (source, edge)) in edges {
        let label = match automaton.marks(&edge) {
            [] => guards[edge.label].clone(),
            marks => format!("{}\n{{{}}}", guards[edge.label], joined(marks, " ")),
        };
        let style = match (highlight.cycle.contains(&number), highlight.stem.contains(&number)) {
            (true, _) => ", color=red3, fontcolor=red3, penwidth=2.5",
            (_, true) => ", color=blue3, fontcolor=blue3, penwidth=2, style=dashed",
            _ => "",
        };
        _ = writeln!(
            text,
            "  {} -> {} [label={}{style}]",
            node(source.into()),
            node(edge.target),
            string(&label)
        );
    }
    text + "}\n"
}

fn guard_texts(automaton: &Explicit) -> Table<GuardId, String> {
    let Some(guards) = &automaton.vocabulary.guards else { return automaton.alphabet().to_vec().into() };
    let text = |guard| match guard::cubes(guard, MOST_CUBES) {
        Some(cubes) => formula_text(&cubes, &automaton.vocabulary.names),
        None => format!("(a guard of {} BDD nodes)", guard.size()),
    };
    guards.all().iter().map(text).collect()
}

/// A drawing that shows only a message.
pub(crate) fn message_in_dot(message: &str) -> String {
    format!("digraph automaton {{\n  label={}\n}}\n", string(message))
}

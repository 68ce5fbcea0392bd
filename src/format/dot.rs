//! Draws an automaton in Graphviz's DOT.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::text::joined;
use super::word::formula_text;
use crate::automaton::{Automaton, Destination, Fork};
use crate::graph::EdgeId;
use crate::logic::guard;
use crate::logic::vocabulary::GuardId;
use crate::support::id::numbered;
use crate::support::table::Table;

/// A guard with more cubes than this is too long to read on an edge.
const MOST_CUBES: usize = 32;

/// The edges to stress.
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

impl Automaton {
    /// The automaton in Graphviz's DOT. A formula that is too large to translate is drawn as that message.
    pub fn to_dot(&self) -> String {
        match self.translated_at_once() {
            Ok(automaton) => automaton.dot(&Highlight::default()),
            Err(error) => format!("digraph automaton {{\n  label={}\n}}\n", string(&error.to_string())),
        }
    }

    pub(crate) fn dot(&self, highlight: &Highlight) -> String {
        let mut caption: Vec<String> = self.notes.name.iter().cloned().collect();
        caption.push(format!("acceptance: {}", self.acceptance));
        if !highlight.cycle.is_empty() {
            caption.push("the counterexample's stem is blue and dashed, its cycle red".to_owned());
        }
        let mut text = "digraph automaton {\n  rankdir=LR\n  node [shape=box, style=rounded]\n".to_owned();
        _ = writeln!(text, "  label={}", string(&caption.join("\n")));
        for (number, &initial) in self.graph.initial.iter().enumerate() {
            _ = writeln!(
                text,
                "  start{number} [shape=point, style=invis]\n  start{number} -> {}",
                node(initial)
            );
        }
        for state in self.graph.states() {
            _ = writeln!(
                text,
                "  {} [label={}]",
                node(state.into()),
                string(&self.state_names.display(state))
            );
        }
        for (conjunction, states) in self.conjunctions.entries() {
            let fork = node(Destination::of(Fork::All(conjunction)));
            _ = writeln!(text, "  {fork} [shape=point]");
            states.iter().for_each(|&state| _ = writeln!(text, "  {fork} -> {}", node(state.into())));
        }
        let guards = self.guard_texts();
        for (number, (source, edge)) in numbered(self.graph.sourced_edges()) {
            let label = match self.marks(&edge) {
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

    fn guard_texts(&self) -> Table<GuardId, String> {
        let Some(guards) = &self.vocabulary.guards else { return self.alphabet().to_vec().into() };
        let text = |guard| match guard::cubes(guard, MOST_CUBES) {
            Some(cubes) => formula_text(&cubes, &self.vocabulary.names),
            None => format!("(a guard of {} BDD nodes)", guard.size()),
        };
        guards.all().iter().map(text).collect()
    }
}

//! Draws an automaton in Graphviz's DOT.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::text::joined;
use super::word::formula_text;
use crate::automaton::{Automaton, CONJUNCTION};
use crate::logic::guard;

/// A guard with more cubes than this is too long to read on an edge.
const MOST_CUBES: usize = 32;

/// The numbers of the edges to stress.
#[derive(Clone, Debug, Default)]
pub(crate) struct Highlight {
    pub(crate) stem: BTreeSet<usize>,
    pub(crate) cycle: BTreeSet<usize>,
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

fn node(destination: u32) -> String {
    destination.checked_sub(CONJUNCTION).map_or(format!("s{destination}"), |number| format!("and{number}"))
}

impl Automaton {
    /// The automaton in Graphviz's DOT.
    pub fn to_dot(&self) -> String {
        self.dot(&Highlight::default())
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
            _ = writeln!(text, "  {} [label={}]", node(state), string(&self.state_names.display(state)));
        }
        for (states, number) in self.conjunctions.iter().zip(CONJUNCTION..) {
            _ = writeln!(text, "  {} [shape=point]", node(number));
            states.iter().for_each(|&state| _ = writeln!(text, "  {} -> {}", node(number), node(state)));
        }
        let guards = self.guard_texts();
        for (number, (source, edge)) in self.graph.sourced_edges().enumerate() {
            let label = match self.marks(&edge) {
                [] => guards[edge.label as usize].clone(),
                marks => format!("{}\n{{{}}}", guards[edge.label as usize], joined(marks, " ")),
            };
            let style = match (highlight.cycle.contains(&number), highlight.stem.contains(&number)) {
                (true, _) => ", color=red3, fontcolor=red3, penwidth=2.5",
                (_, true) => ", color=blue3, fontcolor=blue3, penwidth=2, style=dashed",
                _ => "",
            };
            _ = writeln!(
                text,
                "  {} -> {} [label={}{style}]",
                node(source),
                node(edge.target),
                string(&label)
            );
        }
        text + "}\n"
    }

    fn guard_texts(&self) -> Vec<String> {
        let Some(guards) = &self.vocabulary.guards else { return self.alphabet().to_vec() };
        let text = |guard| match guard::cubes(guard, MOST_CUBES) {
            Some(cubes) => formula_text(&cubes, self.alphabet()),
            None => format!("(a guard of {} BDD nodes)", guard.size()),
        };
        guards.all().iter().map(text).collect()
    }
}

//! Writes HOA v1, with an explicit label on each edge. Marks go on the states if in every state all outgoing edges have
//! the same marks, and on the edges otherwise.

use std::fmt::Write;

use super::header::LETTERS_HEADER;
use crate::format::text::{joined, quoted};
use crate::model::acceptance::{Acceptance, Term};
use crate::model::guard::{self, Bdd, Cube, Link, Literal};
use crate::model::vocabulary::GuardId;
use crate::model::{Explicit, GuardedEdge};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::table::Table;

/// The text of a guard. One with too many cubes is written node by node, as aliases added to `header`.
pub(super) fn label_text(guard: &Bdd, id: usize, header: &mut String) -> String {
    let literal = |&(proposition, value): &Literal| format!("{}{proposition}", if value { "" } else { "!" });
    let cube =
        |cube: &Cube| if cube.is_empty() { "t".to_owned() } else { joined(cube.iter().map(literal), "&") };
    let link = |link: Link| match link {
        Link::FALSE => "f".to_owned(),
        Link::TRUE => "t".to_owned(),
        _ => format!("@g{id}n{link}"),
    };
    // The text of the cubes can be quadratic in the size of the BDD, so their number is capped.
    match guard::cubes(guard, (4 * guard.size()).clamp(64, 1024)) {
        Some(cubes) if cubes.is_empty() => link(Link::FALSE),
        Some(cubes) => joined(cubes.iter().map(cube), " | "),
        None => {
            for (position, node) in guard::nodes(guard).enumerate() {
                let ([low, high], p) = (node.links.map(link), node.proposition);
                _ = writeln!(
                    header,
                    "Alias: {} {p}&{high} | !{p}&{low}",
                    link(Link::FIRST_DECISION.plus(position))
                );
            }
            link(guard::root(guard))
        }
    }
}

/// The automaton as HOA text. HOA has no named letters, so any such letters are first encoded by propositions.
pub(crate) fn to_hoa(automaton: &Explicit) -> Result<String> {
    let Some(guards) = &automaton.vocabulary.guards else {
        return to_hoa(&automaton.with_letters_as_propositions(automaton.alphabet())?);
    };
    let graph = &automaton.graph;
    let on_states = graph.rows.iter().all(|row| row.iter().all(|edge| edge.marks == row[0].marks));
    let mut text = hoa_header(automaton, on_states);
    let labels: Table<GuardId, String> =
        guards.all().iter().enumerate().map(|(id, g)| label_text(g, id, &mut text)).collect();
    let marks = |edge: &GuardedEdge| match automaton.marks(edge) {
        [] => String::new(),
        marks => format!(" {{{}}}", joined(marks, " ")),
    };
    text += "--BODY--\n";
    for state in graph.states() {
        let name =
            automaton.state_names.name(state).map_or(String::new(), |name| format!(" {}", quoted(&name)));
        let state_marks = graph.out(state).first().filter(|_| on_states).map_or(String::new(), marks);
        _ = writeln!(text, "State: {state}{name}{state_marks}");
        for edge in graph.out(state) {
            let edge_marks = if on_states { String::new() } else { marks(edge) };
            let target = joined(automaton.branches(edge.target), "&");
            _ = writeln!(text, "[{}] {target}{edge_marks}", labels[edge.label]);
        }
    }
    Ok(text + "--END--\n")
}

fn hoa_header(automaton: &Explicit, marks_on_states: bool) -> String {
    let strings =
        |names: &[String]| names.iter().map(|name| format!(" {}", quoted(name))).collect::<String>();
    let mut lines = vec!["HOA: v1".to_owned()];
    lines.extend(automaton.notes.name.iter().map(|name| format!("name: {}", quoted(name))));
    lines.push(format!("States: {}", automaton.state_count()));
    lines.extend(
        automaton
            .graph
            .initial
            .iter()
            .map(|&start| format!("Start: {}", joined(automaton.branches(start), "&"))),
    );
    lines.push(format!("AP: {}{}", automaton.alphabet().len(), strings(automaton.alphabet())));
    if !automaton.notes.coded_letters.is_empty() {
        lines.push(format!("{LETTERS_HEADER}:{}", strings(&automaton.notes.coded_letters)));
    }
    let count = automaton.mark_count;
    if count <= automaton.acceptance.terms().len()
        && automaton.acceptance == Acceptance::generalized_buchi(count)
    {
        lines.push(match automaton.acceptance.top() {
            Term::Constant(_) => "acc-name: all".to_owned(),
            Term::Inf(_) => "acc-name: Buchi".to_owned(),
            _ => format!("acc-name: generalized-Buchi {count}"),
        });
    }
    lines.push(format!("Acceptance: {count} {}", automaton.acceptance));
    let marks = if marks_on_states { "state-acc" } else { "trans-acc" };
    let branching = if automaton.is_alternating() { " univ-branch" } else { "" };
    lines.push(format!("properties: trans-labels explicit-labels {marks}{branching}\n"));
    lines.join("\n")
}

//! Checks whether Spot's parser would complain about a HOA text that our more lenient parser has accepted.
//!
//! `forq autfilt` must behave as Spot does, so it passes such a text on to Spot. When in doubt this module objects,
//! since a needless objection only means that Spot answers the call.

use super::values::header_name;
use crate::format::scanner::Scanner;
use crate::model::Explicit;
use crate::model::guard;
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::id::Id;
use crate::support::lists::distinct;
use crate::support::meter::Meter;

/// The most acceptance sets that Spot's default build supports.
const MOST_MARKS: usize = 32;

const CONTRADICTIONS: [[&str; 2]; 6] = [
    ["state-labels", "trans-labels"],
    ["explicit-labels", "implicit-labels"],
    ["state-labels", "implicit-labels"],
    ["state-acc", "trans-acc"],
    ["univ-branch", "no-univ-branch"],
    ["stutter-invariant", "stutter-sensitive"],
];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(usize),
    Name(&'a [u8]),
    String,
    Sign(u8),
}

/// How the body is written.
#[derive(Default)]
struct Body {
    definitions: usize,
    labelled_states: usize,
    labelled_edges: usize,
    marked_states: usize,
    marked_edges: usize,
    has_doubled_operator: bool,
    has_conjunction: bool,
}

/// What Spot objects to, if anything. `automaton` was read from all of `text`.
pub(crate) fn objection(
    text: &[u8],
    automaton: &Explicit,
    meter: &mut Meter,
) -> Result<Option<&'static str>> {
    let scanner = &mut Scanner::new(text, (1, 1));
    let mut properties = Vec::new();
    let mut has_conjunction = false;
    while !scanner.eat("--BODY--") {
        let Some(name) = header_name(scanner) else { return Ok(Some("text before or among the headers")) };
        let values = read_values(scanner)?;
        if !is_plain_header(&name, &values, automaton) {
            return Ok(Some("a header or its values"));
        } else if name == "properties" {
            properties.extend(&values);
        }
        has_conjunction |= name == "Start" && values.len() > 1;
    }
    let body = read_body(scanner)?;
    let declares = |property: &str| properties.contains(&Token::Name(property.as_bytes()));
    Ok(if body.definitions != automaton.state_count() || !automaton.state_names.numbers.is_empty() {
        Some("a state that is not defined")
    } else if (has_conjunction || body.has_conjunction) && !automaton.is_alternating() {
        Some("a state in conjunction with itself")
    } else if body.has_doubled_operator {
        Some("`&&` and `||`")
    } else if CONTRADICTIONS.iter().any(|[one, other]| declares(one) && declares(other))
        || !style_is_as_declared(&body, automaton, declares)
        || !branching_is_as_declared(automaton, declares, meter)?
    {
        Some("a property that does not hold")
    } else {
        None
    })
}

fn read_values<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Token<'a>>> {
    let mut values = Vec::new();
    while let Some(byte) = scanner.peek() {
        let start = scanner.at;
        if scanner.rest().starts_with(b"--") || header_name(scanner).is_some() {
            scanner.at = start;
            break;
        }
        values.push(match byte {
            b'"' => scanner.string_fragments(|_| {}).map(|()| Token::String)?,
            b'0'..=b'9' => Token::Number(scanner.number("a value")?),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => Token::Name(scanner.name()),
            sign => {
                scanner.at += 1;
                Token::Sign(sign)
            }
        });
    }
    Ok(values)
}

fn is_plain_header(name: &str, values: &[Token], automaton: &Explicit) -> bool {
    let is_doubled = |pair: &[Token]| pair[0] == pair[1] && matches!(pair[0], Token::Sign(b'&' | b'|'));
    let is_name = |value: &Token| matches!(value, Token::Name(name) if !matches!(*name, b"t" | b"f"));
    let are_numbers_below =
        |end: usize| values.iter().all(|value| matches!(value, Token::Number(n) if *n < end));
    match name {
        _ if values.windows(2).any(is_doubled) => false,
        "HOA" | "AP" | "Alias" | "Start" => true,
        "States" => values == [Token::Number(automaton.state_count())],
        "Acceptance" => automaton.mark_count <= MOST_MARKS,
        "name" => values == [Token::String],
        "tool" => values == [Token::String] || values == [Token::String; 2],
        "acc-name" => {
            let is_parameter = |value: &Token| matches!(value, Token::Name(_) | Token::Number(_));
            values.first().is_some_and(is_name) && values.iter().all(is_parameter)
        }
        // A negated property can contradict many others, and only Spot's rare version 1.1 has any.
        "properties" => values.iter().all(is_name),
        "controllable-AP" => are_numbers_below(automaton.alphabet().len()),
        "spot.state-player" | "spot-state-player" => {
            values.len() == automaton.state_count() && are_numbers_below(2)
        }
        _ if name.starts_with(char::is_uppercase) || name.starts_with("spot") => false,
        _ => !values.iter().any(|value| matches!(value, Token::Sign(_))),
    }
}

fn read_body(scanner: &mut Scanner) -> Result<Body> {
    let mut body = Body::default();
    while let Some(byte) = scanner.peek() {
        if scanner.eat("State:") {
            body.definitions += 1;
            if scanner.eat("[") {
                body.labelled_states += 1;
                skip_label(scanner, &mut body);
            }
            scanner.number("a state")?;
            scanner.strings()?;
            body.marked_states += usize::from(scanner.eat("{"));
            continue;
        }
        scanner.at += 1;
        match byte {
            b'[' => {
                body.labelled_edges += 1;
                skip_label(scanner, &mut body);
            }
            b'&' => body.has_conjunction = true,
            b'{' => body.marked_edges += 1,
            _ => {}
        }
    }
    Ok(body)
}

fn skip_label(scanner: &mut Scanner, body: &mut Body) {
    while let Some(byte) = scanner.peek() {
        scanner.at += 1;
        match byte {
            b']' => return,
            b'&' | b'|' => body.has_doubled_operator |= scanner.rest().first() == Some(&byte),
            _ => {}
        }
    }
}

fn style_is_as_declared(body: &Body, automaton: &Explicit, declares: impl Fn(&str) -> bool) -> bool {
    let has_only_edge_labels = body.labelled_states == 0 && body.labelled_edges == automaton.edge_count();
    let has_only_state_labels = body.labelled_states == body.definitions;
    let has_no_labels = body.labelled_states + body.labelled_edges == 0;
    let is_colored = || automaton.graph.edges().iter().all(|edge| automaton.marks(edge).len() == 1);
    let has_dead_end = || automaton.graph.rows.iter().any(<[_]>::is_empty);
    // Spot assumes that all states are labelled in the style of the first, unless a property declares the style.
    (has_only_edge_labels || has_only_state_labels || has_no_labels)
        && (!declares("trans-labels") || body.labelled_states == 0)
        && (!declares("state-labels") || has_only_state_labels)
        && (!declares("explicit-labels") || has_only_edge_labels || has_only_state_labels)
        && (!declares("implicit-labels") || has_no_labels)
        && (!declares("state-acc") || body.marked_edges == 0)
        && (!declares("trans-acc") || body.marked_states == 0)
        && (!declares("colored") || is_colored() && !has_dead_end())
}

fn branching_is_as_declared(
    automaton: &Explicit,
    declares: impl Fn(&str) -> bool,
    meter: &mut Meter,
) -> Result<bool> {
    let [is_deterministic, is_complete] = ["deterministic", "complete"].map(&declares);
    let starts = automaton.graph.initial.len();
    let contradicted = if automaton.is_alternating() { "no-univ-branch" } else { "univ-branch" };
    // Spot joins several starts into one state, which has no place for universal branching.
    let has_unjoinable_starts = starts > 1 && automaton.is_alternating();
    if declares(contradicted)
        || declares("exist-branch")
        || has_unjoinable_starts
        || is_deterministic && (starts > 1 || automaton.is_alternating())
        || is_complete && starts == 0
    {
        return Ok(false);
    }
    let Some(guards) = automaton.vocabulary.guards.as_ref().filter(|_| is_deterministic || is_complete)
    else {
        return Ok(true);
    };
    let mut checked = Set::default();
    for row in automaton.graph.rows.iter() {
        meter.tick(row.len())?;
        let labels = distinct(row.iter().map(|edge| edge.label.number()));
        if is_deterministic && labels.len() < row.len() {
            return Ok(false);
        } else if !checked.insert(labels) {
            continue;
        }
        let mut unread = guard::constant(true);
        for edge in row {
            let guard = &guards[edge.label];
            if is_deterministic && !guard::and_not(guard, &unread, meter)?.is_false() {
                return Ok(false);
            }
            unread = guard::and_not(&unread, guard, meter)?;
        }
        if is_complete && !unread.is_false() {
            return Ok(false);
        }
    }
    Ok(true)
}

//! To and from `hoars`, the representation of HOA that the Rust automata crates share.

use std::fmt::Write;

use hoars::{AbstractLabelExpression as Expression, HeaderItem, HoaRepresentation, Label, LabelExpression};

use super::write::label_text;
use crate::format::text::{joined, quoted};
use crate::graph::StateId;
use crate::model::acceptance::{Acceptance, Atom, Mark, Term};
use crate::model::guard::{self, Bdd};
use crate::model::vocabulary::GuardId;
use crate::model::{Destination, Explicit, Fork};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::limits;
use crate::support::table::Table;

/// The expression in HOA's syntax. Its own `Display` leaves out the parentheses, and its own conversion
/// to a BDD takes only flat conjunctions and disjunctions.
fn expression_text(expression: &Expression) -> String {
    enum Fragment<'a> {
        Token(&'static str),
        Operand(&'a Expression),
    }
    let mut text = String::new();
    let mut pending = vec![Fragment::Operand(expression)];
    while let Some(next) = pending.pop() {
        let (operands, neutral, operator) = match next {
            Fragment::Operand(Expression::Conjunction(operands)) => (&operands[..], "(t", "&"),
            Fragment::Operand(Expression::Disjunction(operands)) => (&operands[..], "(f", "|"),
            Fragment::Operand(Expression::Negated(operand)) => (std::slice::from_ref(&**operand), "(t", "&!"),
            Fragment::Operand(Expression::Integer(proposition)) => {
                text += &proposition.to_string();
                continue;
            }
            Fragment::Operand(Expression::Boolean(value)) => (&[][..], if *value { "(t" } else { "(f" }, ""),
            Fragment::Token(token) => {
                text += token;
                continue;
            }
        };
        text += neutral;
        pending.push(Fragment::Token(")"));
        pending.extend(
            operands.iter().rev().flat_map(|operand| [Fragment::Operand(operand), Fragment::Token(operator)]),
        );
    }
    text
}

/// The representation as HOA text.
pub(crate) fn hoars_text(representation: &HoaRepresentation) -> Result<String> {
    let (mut header, mut body) = ("HOA: v1\n".to_owned(), "--BODY--\n".to_owned());
    for item in representation.header() {
        _ = match item {
            HeaderItem::States(_) | HeaderItem::Start(_) => writeln!(header, "{item}"),
            HeaderItem::Acceptance(count, condition) => {
                writeln!(header, "Acceptance: {count} {}", condition_text(condition))
            }
            HeaderItem::AP(names) => {
                writeln!(header, "AP: {} {}", names.len(), joined(names.iter().map(|n| quoted(n)), " "))
            }
            HeaderItem::Name(name) => writeln!(header, "name: {}", quoted(name)),
            _ => Ok(()),
        };
    }
    for state in representation.body() {
        _ = writeln!(body, "State: {} {}", state.id(), state.comment().map_or(String::new(), quoted));
        for edge in state.edges() {
            let label = match &edge.label().0 {
                LabelExpression::Abstract(expression) => expression_text(expression),
                LabelExpression::Expression(guard) => label_text(guard, body.len(), &mut header),
            };
            _ = writeln!(body, "[{label}] {} {}", edge.state_conjunction(), edge.acceptance_signature());
        }
    }
    Ok(format!("{header}{body}--END--"))
}

fn expression(guard: &Bdd) -> Result<Label> {
    let too_large = || Error::too_large("conjunctions in a label for hoars", limits::STEP_CUBES);
    let literal = |(proposition, value): guard::Literal| {
        let atom = Expression::Integer(
            u16::try_from(proposition.number()).expect("the limit on propositions is lower"),
        );
        if value { atom } else { Expression::Negated(Box::new(atom)) }
    };
    let join = |mut operands: Vec<Expression>, is_and: bool| match operands.len() {
        0 | 1 => operands.pop().unwrap_or(Expression::Boolean(is_and)),
        _ if is_and => Expression::Conjunction(operands),
        _ => Expression::Disjunction(operands),
    };
    let cubes = guard::cubes(guard, limits::STEP_CUBES).ok_or_else(too_large)?;
    let cubes = cubes.into_iter().map(|cube| join(cube.into_iter().map(literal).collect(), true));
    Ok(Label(LabelExpression::Abstract(join(cubes.collect(), false))))
}

/// An edge with these targets and marks. Only the parser of `hoars` can make one with several of either.
fn parsed_edge(targets: &[StateId], marks: &[Mark]) -> Result<hoars::Edge> {
    let (targets, marks) = (joined(targets, "&"), joined(marks, " "));
    let text = format!(
        "HOA: v1\nAP: 1 \"a\"\nAcceptance: 0 t\n--BODY--\nState: 0\n[t] {targets} {{{marks}}}\n--END--\n"
    );
    let parsed = HoaRepresentation::try_from(text.as_str()).ok();
    parsed
        .and_then(|all| all.body().first()?.edges().first().cloned())
        .ok_or_else(|| Error::internal("hoars refuses an edge"))
}

fn condition(term: Term, mut operands: Vec<hoars::AcceptanceCondition>) -> hoars::AcceptanceCondition {
    use hoars::{AcceptanceAtom, AcceptanceCondition as Condition};
    let atom = |atom: Atom| {
        if atom.negated {
            AcceptanceAtom::Negative(atom.mark.number())
        } else {
            AcceptanceAtom::Positive(atom.mark.number())
        }
    };
    let operator = match term {
        Term::Constant(value) => return Condition::Boolean(hoars::HoaBool(value)),
        Term::Inf(set) => return Condition::Inf(atom(set)),
        Term::Fin(set) => return Condition::Fin(atom(set)),
        Term::And(_) => Condition::And,
        Term::Or(_) => Condition::Or,
    };
    // `hoars` clones, prints and drops a condition by recursion, so a long chain would overflow the stack.
    while operands.len() > 1 {
        let mut rest = operands.into_iter();
        operands = Vec::new();
        while let Some(first) = rest.next() {
            operands.push(match rest.next() {
                Some(second) => operator(Box::new(first), Box::new(second)),
                None => first,
            });
        }
    }
    operands.pop().expect("an operator has operands")
}

/// The condition, unless it is too deep for `hoars`.
fn checked_condition(formula: &Acceptance) -> Result<hoars::AcceptanceCondition> {
    let depth = formula.fold(|_, depths: Vec<usize>| {
        let levels = depths.len().next_power_of_two().ilog2().index();
        levels + depths.into_iter().max().unwrap_or(0)
    });
    if depth > limits::HOARS_DEPTH {
        return Err(Error::too_large("levels in an acceptance condition for hoars", limits::HOARS_DEPTH));
    }
    Ok(formula.fold(condition))
}

/// The condition in HOA's syntax. Its `Display` in `hoars` is recursive, and could overflow the stack.
fn condition_text(condition: &hoars::AcceptanceCondition) -> String {
    use hoars::AcceptanceCondition as Condition;
    enum Fragment<'a> {
        Token(&'static str),
        /// With the operator that it is an operand of.
        Operand(&'a Condition, &'static str),
    }
    let mut text = String::new();
    let mut pending = vec![Fragment::Operand(condition, "")];
    while let Some(fragment) = pending.pop() {
        match fragment {
            Fragment::Token(token) => text += token,
            Fragment::Operand(
                whole @ (Condition::And(first, second) | Condition::Or(first, second)),
                outer,
            ) => {
                let sign = if matches!(whole, Condition::And(..)) { "&" } else { "|" };
                let [open, close] = if sign == outer { ["", ""] } else { ["(", ")"] };
                text += open;
                pending.extend([
                    Fragment::Token(close),
                    Fragment::Operand(second, sign),
                    Fragment::Token(sign),
                    Fragment::Operand(first, sign),
                ]);
            }
            Fragment::Operand(leaf, _) => _ = write!(text, "{leaf}"),
        }
    }
    text
}

/// Converts an automaton to `hoars`. HOA has no named letters, so any such letters are first encoded by propositions.
pub(crate) fn to_hoars(automaton: &Explicit) -> Result<HoaRepresentation> {
    let Some(guards) = &automaton.vocabulary.guards else {
        return to_hoars(&automaton.with_letters_as_propositions(automaton.alphabet())?);
    };
    let labels = guards.all().iter().map(expression).collect::<Result<Table<GuardId, _>>>()?;
    let conjunction = |destination: Destination| match destination.fork() {
        Fork::One(state) => Ok(hoars::StateConjunction::singleton(state.number())),
        Fork::All(states) => {
            parsed_edge(&automaton.conjunctions[states], &[]).map(|edge| edge.state_conjunction().clone())
        }
    };
    let mut header = vec![HeaderItem::v1(), HeaderItem::States(u32::new(automaton.state_count()))];
    header.extend(automaton.notes.name.clone().map(HeaderItem::Name));
    for &initial in &automaton.graph.initial {
        header.push(HeaderItem::Start(conjunction(initial)?));
    }
    header.push(HeaderItem::AP(automaton.alphabet().to_vec()));
    header.push(HeaderItem::Acceptance(
        u32::new(automaton.mark_count),
        checked_condition(&automaton.acceptance)?,
    ));
    let mut signatures = Map::default();
    for (set, marks) in automaton.mark_sets.entries() {
        signatures.insert(set, parsed_edge(&[StateId::FIRST], marks)?.acceptance_signature().clone());
    }
    let mut states = Vec::new();
    for state in automaton.graph.states() {
        let edges = automaton.graph.out(state).iter().map(|edge| {
            let (label, marks) = (labels[edge.label].clone(), signatures[&edge.marks].clone());
            Ok(hoars::Edge::from_parts(label, conjunction(edge.target)?, marks))
        });
        states.push(hoars::State::from_parts(
            state.number(),
            automaton.state_names.name(state),
            edges.collect::<Result<_>>()?,
        ));
    }
    Ok(HoaRepresentation::from_parts(header.into(), states.into()))
}

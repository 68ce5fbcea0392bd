//! The verifier's main line: the binding, then a word or a chain of inclusions.

use std::io::BufRead;

use super::codec::{Input, Table};
use super::digest::digest;
use super::invariants::Invariants;
use super::labels::Labels;
use super::recode::recoded;
use super::simulations::{Relation, check_link, check_wins};
use super::{Checked, Claim, Stop, in_range, require};
use crate::automaton::Automaton;
use crate::logic::vocabulary::Joint;
use crate::normalize::{Buchi, Normal};
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};

/// The verifier's answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Validity {
    /// The certificate proves this claim.
    Valid(Claim),
    /// The certificate fails the obligation that the text names.
    Invalid(String),
}

pub(crate) fn verify(
    automata: [&Automaton; 2],
    source: &mut dyn BufRead,
    meter: &mut Meter,
) -> Result<Validity> {
    match check(automata, &mut Input(source), meter) {
        Ok(claim) => Ok(Validity::Valid(claim)),
        Err(Stop::Invalid(obligation)) => Ok(Validity::Invalid(obligation)),
        Err(Stop::Error(error)) => Err(error),
    }
}

fn check([left, right]: [&Automaton; 2], input: &mut Input, meter: &mut Meter) -> Checked<Claim> {
    let (claim, digests) = input.header()?;
    require!(digests[0] == digest(left), "binding: the certificate is for another left automaton");
    require!(digests[1] == digest(right), "binding: the certificate is for another right automaton");
    let (left, right) = (&*left.facing(right)?, &*right.facing(left)?);
    match claim {
        Claim::Included => check_inclusion(left, right, input, meter)?,
        Claim::Equivalent => {
            check_inclusion(left, right, input, meter)?;
            check_inclusion(right, left, input, meter)?;
        }
        Claim::NotIncluded | Claim::NotEquivalent => {
            let text: String =
                input.table()?.items().iter().filter_map(|&code| char::from_u32(code)).collect();
            let word = left.parse_word(&text)?;
            require!(
                [left, right].iter().all(|side| word.settles(side)),
                "word: a step leaves a proposition open"
            );
            let accepts = (left.replay(&word, meter)?, right.replay(&word, meter)?);
            let separates =
                accepts == (true, false) || claim == Claim::NotEquivalent && accepts == (false, true);
            require!(separates, "word: it does not tell the automata apart as claimed");
        }
    }
    input.end()?;
    Ok(claim)
}

fn check_inclusion(left: &Automaton, right: &Automaton, input: &mut Input, meter: &mut Meter) -> Checked {
    let (left, right) = (Normal::plain(left, meter)?, Normal::generalized(right, meter)?);
    let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
    let guards = match joint.aligned(meter)? {
        Some(aligned) => aligned.guards.concat(),
        None => recoded(&joint, meter)?,
    };
    let mut labels = Labels::new(guards, &input.table()?, meter)?;
    let (mut lower, mut upper) = (left.buchi.clone(), right.buchi.clone());
    upper
        .graph
        .rows
        .items_mut()
        .iter_mut()
        .for_each(|edge| edge.label += left.vocabulary.guard_count() as u32);

    // Each link replaces A by an automaton with no fewer words, or B by one with no more.
    for link in input.table()?.iter() {
        require!(matches!(link, [0 | 1]), "form: a link needs a side");
        let is_right = link[0] == 1;
        let old = if is_right { &mut upper } else { &mut lower };
        let new = read_automaton(&input.table()?, old, &labels)?;
        let sides = if is_right { [&new, &*old] } else { [&*old, &new] };
        check_link(sides, input.table()?, &mut labels, meter)?;
        *old = new;
    }
    let order = Relation::new(input.table()?, &upper.graph, &upper.graph)?;
    order.check_steps(&upper.graph, &upper.graph, &mut labels, meter)?;
    let winners = check_wins(&input.table()?, &lower, &upper, &mut labels, meter)?;
    let tables = [input.table()?, input.table()?, input.table()?, input.table()?];
    Invariants::new([&lower, &upper], (order, winners), labels, &tables, meter)?.check(input, meter)
}

/// An automaton with as many marks as `like`.
fn read_automaton(table: &Table, like: &Buchi, labels: &Labels) -> Checked<Buchi> {
    require!(table.len() > 0, "form: an automaton needs a list of initial states");
    let mut graph = Graph { initial: table[0].to_vec(), ..Graph::default() };
    for row in table.iter().skip(1) {
        let (edges, rest) = row.as_chunks();
        require!(rest.is_empty(), "form: an edge needs a label, a target and marks");
        edges.iter().for_each(|&[label, target, marks]| graph.rows.push_item(Edge { target, marks, label }));
        graph.rows.close();
    }
    in_range(graph.edges().iter().map(|edge| &edge.target).chain(&graph.initial), graph.len(), "state")?;
    in_range(graph.edges().iter().map(|edge| &edge.label), labels.len(), "label")?;
    require!(
        graph.edges().iter().all(|edge| edge.marks & !like.all_marks() == 0),
        "form: there is no such mark"
    );
    Ok(Buchi { graph, mark_count: like.mark_count })
}

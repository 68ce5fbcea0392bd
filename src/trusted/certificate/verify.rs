//! The verifier's entry point, which reads a certificate table by table and checks each *rule*: a named condition of
//! `docs/certificates.md`.
//!
//! First comes the rule `binding`: the digests in the header must be those of the two sides. A negative claim is then
//! checked by replaying its word on both sides. An inclusion has one proof, and an equivalence has one for each
//! direction. A proof is about the normal forms A and B of the two sides (see `trusted/normalize`), unless it is a
//! proof by cases, which reduces the question to smaller inclusions.

use std::io::BufRead;

use super::cases::{CLOSE, Cases, SPLIT};
use super::claim::Claim;
use super::codec::{Input, Method, Numbers, Version};
use super::digest::digest;
use super::labels::{Labels, ProofLabel};
use super::periods::check_anchors;
use super::recode::recoded;
use super::rule::{Checked, Stop, id_among, ids_among, is_increasing, only_list, require};
use super::simulations::{Relation, check_link, check_wins};
use super::stems::check_stems;
use super::steps::Steps;
use super::strands::check_settled;
use super::threads::check_product;
use crate::format::word::parse_word;
use crate::graph::{Edge, Graph, MarkMask};
use crate::model::atom::tested_bit;
use crate::model::matching::{matched, matched_alone};
use crate::model::realphabet::comparable;
use crate::model::vocabulary::{GuardId, Joint};
use crate::model::word::Word;
use crate::model::{Leaf, Operand};
use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::trusted::normalize::{Buchi, Normal};
use crate::trusted::replay;

/// The verifier's answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Validity {
    /// The certificate proves this claim.
    Valid(Claim),
    /// The certificate fails the rule that the text names.
    Invalid(String),
}

pub(crate) fn verify(
    automata: [&Operand; 2],
    source: &mut dyn BufRead,
    meter: &mut Meter,
) -> Result<Validity> {
    match check(automata, &mut Input { source, meter: meter.fork() }, meter) {
        Ok(claim) => Ok(Validity::Valid(claim)),
        Err(Stop::Invalid(rule)) => Ok(Validity::Invalid(rule)),
        Err(Stop::Error(error)) => Err(error),
    }
}

fn check(as_read: [&Operand; 2], input: &mut Input, meter: &mut Meter) -> Checked<Claim> {
    let (version, claim, digests) = input.header()?;
    meter.tick(
        cost::LOOK_UP
            * as_read.iter().filter_map(|side| side.to_leaf()).map(|leaf| leaf.size()).sum::<usize>(),
    )?;
    let Some(unbound) = (0..2).find(|&side| digests[side] != digest(as_read[side])) else {
        return check_claim(as_read, version, claim, input, meter).map(|()| claim);
    };
    let may_be_older =
        |side: usize| digests[side] == digest(as_read[side]) || had_other_digests(as_read[side]);
    if (0..2).all(may_be_older) {
        match check_claim(as_read, version, claim, input, meter) {
            Ok(()) => return Ok(claim),
            Err(Stop::Error(error)) if error.is_budget() => return Err(error.into()),
            Err(_) => {}
        }
    }
    let side = ["left", "right"][unbound];
    Err(Stop::Invalid(format!("binding: the certificate is for another {side} automaton")))
}

/// Whether a stored certificate may have another digest for this side, because some releases hashed a side after
/// matching its atoms (propositions such as `x=1`). Soundness does not rest on the digest, so a certificate for such a
/// side is valid if all its other rules hold.
fn had_other_digests(side: &Operand) -> bool {
    !side.notes().atoms.bit_tests.is_empty()
        || side.to_leaf().is_none() && matched_alone(side, &[]).is_ok_and(|matched| !matched.is_same_as(side))
}

/// The names `x` for which the word has no proposition `x = 0` or `x = 1`. If a side has those SMV atoms, the word's
/// value for `x` gives them their values.
fn bits_in_place_of_atoms(word: &Word) -> Vec<String> {
    let names: Set<&String> = word.names.iter().collect();
    let has_atom = |name: &String| [0, 1].iter().any(|value| names.contains(&format!("{name} = {value}")));
    word.names.iter().filter(|name| !has_atom(name)).cloned().collect()
}

fn check_claim(
    as_read: [&Operand; 2],
    version: Version,
    claim: Claim,
    input: &mut Input,
    meter: &mut Meter,
) -> Checked {
    let [left, right] = &comparable(as_read)?;
    match claim {
        Claim::Included | Claim::Equivalent => {
            let unprovable = |_| Stop::Invalid("form: an inclusion of such sides has no proof".to_owned());
            let [left, right] = &provable([left, right]).map_err(unprovable)?;
            check_inclusion(left, right, version, input, meter)?;
            if claim == Claim::Equivalent {
                check_inclusion(right, left, version, input, meter)?;
            }
        }
        Claim::NotIncluded | Claim::NotEquivalent => {
            let codes = input.table()?;
            let text: Option<String> =
                only_list(&codes, "a word")?.iter().map(|&code| char::from_u32(code)).collect();
            let text = text
                .ok_or_else(|| Stop::Invalid("form: a word has a number that is no character".to_owned()))?;
            let word = parse_word(&text, left.vocabulary())?;
            let mut sides = vec![left.clone(), right.clone()];
            if !sides.iter().all(|side| word.is_concrete_for(side.vocabulary())) {
                let tested: Set<&str> = [left, right]
                    .iter()
                    .flat_map(|side| &side.notes().atoms.bit_tests)
                    .map(|atom| tested_bit(atom).0)
                    .collect();
                let mut bits = bits_in_place_of_atoms(&word);
                bits.retain(|name| tested.contains(name.as_str()));
                sides = matched(&[left, right], &bits)?;
            }
            let (left, right) = (&sides[0], &sides[1]);
            require!(
                [left, right].iter().all(|side| word.is_concrete_for(side.vocabulary())),
                "word: a step leaves a proposition open"
            );
            let accepts = (replay::accepts(left, &word, meter)?, replay::accepts(right, &word, meter)?);
            let separates =
                accepts == (true, false) || claim == Claim::NotEquivalent && accepts == (false, true);
            require!(separates, "word: it does not tell the automata apart as claimed");
        }
    }
    Ok(input.end()?)
}

fn check_inclusion(
    left: &Leaf,
    right: &Leaf,
    version: Version,
    input: &mut Input,
    meter: &mut Meter,
) -> Checked {
    let method = match version {
        Version::First => Method::Forq,
        Version::Second | Version::Third => match *only_list(&input.table()?, "the kind of a proof")? {
            [kind] => Method::from_number(kind, version)?,
            _ => return Err(Stop::Invalid("form: a proof needs its kind".to_owned())),
        },
    };
    match method {
        Method::Cases => check_cases(left, right, input, meter),
        _ => check_normal_forms(left, right, method, input, meter),
    }
}

fn check_cases(left: &Leaf, right: &Leaf, input: &mut Input, meter: &mut Meter) -> Checked {
    require!(left.is_formula() || right.is_formula(), "form: a proof by cases needs a formula");
    let mut cases = finish(Cases::new(left, right, meter))?;
    while cases.next_case(meter)? {
        let table = input.table()?;
        let (kind, indices) = only_list(&table, "a step")?.split_first().unzip();
        let indices: Vec<u32> = ids_among(indices.unwrap_or_default(), cases.hypotheses.len(), "hypothesis")?;
        let indices: Vec<usize> = indices.into_iter().map(Id::index).collect();
        match (kind, &indices[..]) {
            (Some(&SPLIT), &[position]) => cases.split(position),
            (Some(&CLOSE), _) => {
                require!(is_increasing(&indices), "form: the hypotheses of a case must be sorted");
                let [left, right] = cases.inclusion(&indices)?;
                // Version 2 has no proofs by cases, so they do not nest.
                check_inclusion(&left, &right, Version::Second, input, meter)?;
            }
            _ => {
                return Err(Stop::Invalid(
                    "form: a step must split one hypothesis, or close its case".to_owned(),
                ));
            }
        }
    }
    Ok(())
}

fn check_normal_forms(
    left: &Leaf,
    right: &Leaf,
    method: Method,
    input: &mut Input,
    meter: &mut Meter,
) -> Checked {
    meter.tick(
        cost::LOOK_UP * (left.size() + right.size() + left.alphabet().len() + right.alphabet().len()),
    )?;
    let is_product = method == Method::Product;
    // A proof from the lazy product lacks four tables: labels, links, wins (the fair simulation) and rows.
    let unless_product = |input: &mut Input| if is_product { Ok(Numbers::default()) } else { input.table() };
    let (left, right) = (finish(Normal::plain(left, meter))?, finish(Normal::generalized(right, meter))?);
    let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
    let guards = match joint.aligned(meter)? {
        Some(aligned) => aligned.guards.concat(),
        None => recoded(&joint, meter)?,
    };
    let mut labels = Labels::new(guards, &unless_product(input)?, meter)?;
    let numbered_from = |first: usize, Buchi { graph, mark_count }: &Buchi<GuardId>| Buchi {
        graph: graph.map(|edge| edge.labelled(ProofLabel::new(first + edge.label.index()))),
        mark_count: *mark_count,
    };
    let mut lower = numbered_from(0, &left.buchi);
    let mut upper = numbered_from(left.vocabulary.guard_count(), &right.buchi);

    // Each *link* replaces A by an automaton that accepts at least A's words, or B by one that accepts at most B's
    // words, as a simulation shows. So it is enough to prove the inclusion for the last pair.
    for link in unless_product(input)?.iter() {
        require!(matches!(link, [0 | 1]), "form: a link needs a side");
        let is_right = link[0] == 1;
        let old = if is_right { &mut upper } else { &mut lower };
        meter.tick(8 * old.graph.pass_cost())?;
        let new = read_automaton(&input.table()?, old, &labels)?;
        let sides = if is_right { [&new, &*old] } else { [&*old, &new] };
        check_link(sides, &input.table()?, &mut labels, meter)?;
        *old = new;
    }
    let order = Relation::new(&input.table()?, &upper.graph, &upper.graph)?;
    order.check_steps(&upper.graph, &upper.graph, &mut labels, meter)?;
    let winners = check_wins(&unless_product(input)?, &lower, &upper, &mut labels, meter)?;
    let tables = [input.table()?, unless_product(input)?, input.table()?, input.table()?];
    let mut steps = Steps::new([&lower, &upper], order, winners, labels, &tables, is_product, meter)?;
    if is_product {
        return check_product(&mut steps, input, meter);
    }
    let stems = check_stems(&mut steps, &input.table()?, meter)?;
    let is_extended = method == Method::ExtendedForq;
    let settled = if is_extended { check_settled(&mut steps, &stems, input, meter)? } else { Vec::new() };
    check_anchors(&mut steps, &stems, is_extended.then_some(&settled), input, meter)
}

/// Reads an automaton from a table. It has as many marks as `like`.
fn read_automaton(table: &Numbers, like: &Buchi<ProofLabel>, labels: &Labels) -> Checked<Buchi<ProofLabel>> {
    require!(!table.is_empty(), "form: an automaton needs a list of initial states");
    let states = table.len() - 1;
    let mut graph = Graph { initial: ids_among(&table[0], states, "state")?, ..Graph::default() };
    for row in table.iter().skip(1) {
        let (edges, rest) = row.as_chunks();
        require!(rest.is_empty(), "form: an edge needs a label, a target and marks");
        for &[label, target, marks] in edges {
            let (target, label) =
                (id_among(target, states, "state")?, id_among(label, labels.len(), "label")?);
            require!(like.required().includes(MarkMask(marks)), "form: there is no such mark");
            graph.rows.push_item(Edge { target, marks: MarkMask(marks), label });
        }
        graph.rows.close();
    }
    Ok(Buchi { graph, mark_count: like.mark_count })
}

/// The two sides as leaves, if an inclusion between them can have a certificate. Otherwise the error says why it
/// cannot.
pub(crate) fn provable(sides: [&Operand; 2]) -> Result<[Leaf; 2]> {
    match sides.map(Operand::to_leaf) {
        [Some(left), Some(right)] if !left.has_past() && !right.has_past() => Ok([left, right]),
        [Some(_), Some(_)] => Err(Error::unsupported(
            "an inclusion with past operators has no certificate, since the verifier would have to trust their elimination",
        )),
        _ => Err(Error::unsupported(
            "an inclusion with an expression has no certificate, since the verifier would have to trust its products",
        )),
    }
}

//! Automata made from automata: normalised, reduced, united, or over a shared alphabet.

use std::collections::BTreeSet;

use super::options::{Checker, Technique};
use crate::alphabet::classes::{self, Classes};
use crate::alphabet::labelled;
use crate::alphabet::labels::{Derivation, Labels};
use crate::alphabet::letters::Letters;
use crate::automaton::{Automaton, Notes};
use crate::format::ba::write::write_ba;
use crate::logic::guard;
use crate::logic::vocabulary::{Guards, Joint, Vocabulary};
use crate::normalize::{Buchi, Normal};
use crate::reduce::{Direction, Pass, Reduction};
use crate::support::budget::Meter;
use crate::support::error::{Error, Result, within_fuel};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Lists;

impl Checker {
    /// An equivalent Büchi automaton, with one mark on edges and without useless states.
    pub fn to_buchi(&self, automaton: &Automaton) -> Result<Automaton> {
        Ok(Normal::plain(automaton, &mut self.budget.meter())?.to_automaton(automaton))
    }

    /// An equivalent generalised Büchi automaton, quotiented and pruned by forward and backward simulation.
    pub fn reduce(&self, automaton: &Automaton) -> Result<Automaton> {
        self.reduced(automaton, u64::MAX)
    }

    pub(super) fn reduced(&self, automaton: &Automaton, fuel: u64) -> Result<Automaton> {
        let meter = &mut self.budget.meter();
        let normal = Normal::generalized(automaton, meter)?;
        let joint = Joint::new(&[&normal.vocabulary])?;
        let (mut labels, of_guard) = Labels::new(&joint, self.uses(Technique::GlobalClasses), meter)?;
        let mut reduction = Reduction::new(labelled(&normal.buchi, &of_guard[0], &mut labels, meter)?, false);
        self.budget.enter("reducing");
        let directions = [Direction::Forward, Direction::Backward];
        within_fuel(reduction.advance(
            Pass::Simulation,
            &directions,
            &mut labels,
            &mut meter.with_fuel(fuel),
        ))?;
        let Buchi { graph, mark_count } = reduction.automaton;
        let (guards, graph) = with_guards(&graph, &labels, &normal.vocabulary, meter)?;
        let vocabulary = Vocabulary { names: automaton.alphabet().to_vec(), guards };
        Ok(Automaton {
            notes: automaton.notes.clone(),
            ..Automaton::generalized_buchi(vocabulary, graph, mark_count)
        })
    }

    /// Each automaton in HOA. Those with letters get one code for the letters of all of them.
    pub fn to_hoa(&self, automata: &[Automaton]) -> Result<Vec<String>> {
        let letters =
            automata.iter().filter(|automaton| automaton.has_letters()).flat_map(Automaton::alphabet);
        let letters: Vec<String> = letters.collect::<BTreeSet<_>>().into_iter().cloned().collect();
        let text = |automaton: &Automaton| match automaton.has_letters() {
            true => automaton.with_letters_as_propositions(&letters)?.to_hoa(),
            false => automaton.to_hoa(),
        };
        of_one_kind(automata)?.iter().map(text).collect()
    }

    /// Each automaton as a .ba file, all over one alphabet, with one initial state.
    ///
    /// Guards are spelled out as the minterm classes of all the automata, named `c0`, `c1`, and so on.
    /// That keeps every inclusion among them.
    pub fn to_ba(&self, automata: &[Automaton]) -> Result<Vec<String>> {
        let meter = &mut self.budget.meter();
        let automata = of_one_kind(automata)?;
        let normals =
            automata.iter().map(|automaton| Normal::plain(automaton, meter)).collect::<Result<Vec<_>>>()?;
        let joint = Joint::new(&normals.iter().map(|normal| &*normal.vocabulary).collect::<Vec<_>>())?;
        let too_many = || Error::too_large("minterm classes, or the work to list them", classes::FEW_CLASSES);
        let classes = Classes::few(&joint, meter)?.ok_or_else(too_many)?;
        let names = match joint.has_letters() {
            true => joint.owned_names(),
            false => (0..classes.witnesses.len() + usize::from(classes.has_rest))
                .map(|class| format!("c{class}"))
                .collect(),
        };
        let mut first_guard = 0;
        let text = |normal: &Normal| {
            let first = first_guard;
            first_guard += normal.vocabulary.guard_count() as u32;
            write_ba(&normal.buchi.graph, |guard| &classes.of_guard[first + guard], &names, meter)
        };
        normals.iter().map(text).collect()
    }
}

/// The automata, with letters as propositions if any of them has propositions.
fn of_one_kind(automata: &[Automaton]) -> Result<Vec<Automaton>> {
    let partner = automata.iter().find(|automaton| !automaton.has_letters());
    automata.iter().map(|own| Ok(own.facing(partner.unwrap_or(own))?.into_owned())).collect()
}

/// The graph with guards, or letters, for the labels that derive from one vocabulary.
fn with_guards(
    graph: &Graph,
    labels: &Labels,
    source: &Vocabulary,
    meter: &mut Meter,
) -> Result<(Option<Guards>, Graph)> {
    let Some(given) = &source.guards else {
        let (letters, mut classes, mut rows) = (Letters::new(labels), Vec::new(), Lists::default());
        for row in graph.rows.iter() {
            for &edge in row {
                letters.all(edge.label, u32::MAX, &mut classes);
                classes.drain(..).for_each(|label| rows.push_item(Edge { label, ..edge }));
            }
            rows.close();
        }
        return Ok((None, Graph { initial: graph.initial.clone(), rows }));
    };
    let mut bdds: Vec<guard::Bdd> = Vec::new();
    for (derivation, is_needed) in
        labels.derivations.iter().zip(labels.needed(graph.edges().iter().map(|e| e.label)))
    {
        bdds.push(match *derivation {
            _ if !is_needed => guard::constant(false),
            Derivation::Guard(guard) => given[guard].clone(),
            Derivation::Union(list) => {
                guard::any(labels.operands[list].iter().map(|&l| bdds[l as usize].clone()).collect(), meter)?
            }
            Derivation::Difference(whole, part) => {
                guard::and_not(&bdds[whole as usize], &bdds[part as usize], meter)?
            }
        });
    }
    let (mut guards, mut graph) = (Guards::default(), graph.clone());
    for edge in graph.rows.items_mut() {
        edge.label = guards.intern(bdds[edge.label as usize].clone())?;
    }
    Ok((Some(guards), graph))
}

/// The normal forms of the automata, side by side.
pub(super) fn union(parts: &[Automaton], meter: &mut Meter) -> Result<Automaton> {
    // A letter's guard depends on all the propositions in play, and each left side may bring new ones.
    if parts.iter().any(|part| part.has_letters() != parts[0].has_letters()) {
        return Err(Error::unsupported(
            "a union cannot mix .ba files and HOA files; convert them together first",
        ));
    }
    let normals = parts.iter().map(|part| Normal::generalized(part, meter)).collect::<Result<Vec<_>>>()?;
    let joint = Joint::new(&normals.iter().map(|normal| &*normal.vocabulary).collect::<Vec<_>>())?;
    let mark_count = normals.iter().map(|normal| normal.buchi.mark_count).max().unwrap_or(1);
    let mut guards = (parts.is_empty() || !joint.has_letters()).then(Guards::default);
    let aligned = guards.is_some().then(|| joint.aligned(meter)?.ok_or_else(guard::too_large)).transpose()?;
    let mut graph = Graph::default();
    for (part, Normal { buchi, .. }) in normals.iter().enumerate() {
        let labels = match guards.as_mut().zip(aligned) {
            Some((guards, aligned)) => aligned.guards[part]
                .iter()
                .map(|guard| guards.intern(guard.clone()))
                .collect::<Result<_>>()?,
            None => joint.parts[part].1.clone(),
        };
        let offset = graph.len() as u32;
        // The marks that this part lacks go wherever its first mark does.
        let lacking = u32::MAX >> (32 - mark_count) & !buchi.all_marks();
        graph.initial.extend(buchi.graph.initial.iter().map(|state| state + offset));
        for row in buchi.graph.rows.iter() {
            for edge in row {
                let marks = edge.marks | ((edge.marks & 1) * lacking);
                graph.rows.push_item(Edge {
                    target: edge.target + offset,
                    marks,
                    label: labels[edge.label as usize],
                });
            }
            graph.rows.close();
        }
    }
    let notes = parts.first().map_or(Notes::default(), |part| part.notes.clone());
    // A code for letters holds only over its own propositions.
    let is_coded_alike = parts.iter().all(|part| part.alphabet() == parts[0].alphabet());
    let notes =
        Notes { coded_letters: if is_coded_alike { notes.coded_letters } else { Vec::new() }, ..notes };
    let names = match aligned.filter(|_| !parts.is_empty()) {
        Some(aligned) => {
            aligned.propositions.iter().map(|&place| joint.names[place as usize].to_owned()).collect()
        }
        None => joint.owned_names(),
    };
    let vocabulary = Vocabulary { names, guards };
    Ok(Automaton { notes, ..Automaton::generalized_buchi(vocabulary, graph, mark_count) })
}

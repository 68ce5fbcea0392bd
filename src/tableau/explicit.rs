//! Builds the whole nondeterministic automaton of a formula, for the FORQ search and for the writers of output formats.
//!
//! Its states are the reachable macrostates. Each minimal move of a macrostate becomes an edge, whose guard is the set
//! of letters on which the move is minimal.

use super::alternating::Polarity;
use super::lazy::Tableau;
use super::macrostates::MacrostateId;
use super::relation::{Model, Relations};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::graph::{Edge, Graph, StateId};
use crate::model::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::model::{Explicit, Formula, Leaf, MarkSets, past};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::{Id, ids};
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Settings;

/// The moves of a macrostate are first tried with this many BDD nodes, and then with twice as many each time.
const FIRST_FUEL: usize = 1 << 10;
/// Together these keep the listing under about 500 MB.
const MOST_NODES: usize = 1 << 21;
const MOST_EDGES: usize = 1 << 22;
const MOST_STATES: usize = 1 << 18;

/// The nondeterministic automaton of a formula. A leaf that is already an automaton is returned unchanged, and so is a
/// formula whose automaton would exceed the limits.
pub(crate) async fn explicit(leaf: &Leaf, settings: Settings, meter: &mut Meter<'_>) -> Result<Leaf> {
    let (Leaf::Formula(formula), Some(names)) = (leaf, &leaf.vocabulary().guards) else {
        return Ok(leaf.clone());
    };
    if leaf.has_past() {
        let listed = Box::pin(explicit(&past::future(leaf, meter).await?, settings, meter)).await?;
        let Leaf::Explicit(with_bits) = listed else { return Ok(leaf.clone()) };
        return Ok(Explicit {
            notes: formula.notes.clone(),
            ..past::dropping_bits(leaf, &with_bits, meter)?
        }
        .into());
    }
    let mut listing = Listing {
        tableau: Tableau::new(settings),
        alphabet: Diagrams::default(),
        relations: Relations::default(),
    };
    let names = names.all().iter().map(|name| listing.alphabet.import(name, |same| same)).collect();
    let conjuncts =
        listing.tableau.add(leaf, &names, Polarity::Accepted, &mut listing.alphabet, meter).await?.concat();
    let start = listing.tableau.start(conjuncts);
    Ok(match Box::pin(listing.graph(start, meter)).await? {
        Some(graph) => listing.automaton(&graph, formula, meter)?.into(),
        None => leaf.clone(),
    })
}

struct Listing {
    tableau: Tableau,
    alphabet: Diagrams,
    relations: Relations,
}

impl Listing {
    /// The reachable part of the tableau, or `None` if it is too large. The marks of an edge are the groups that it
    /// leaves unfulfilled.
    async fn graph(
        &mut self,
        start: MacrostateId,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Graph<Diagram, MarkSetId>>> {
        let mut states = Interner::<StateId, MacrostateId>::default();
        let mut graph = Graph { initial: vec![states.intern(start)], ..Graph::default() };
        while let Some(&macrostate) = states.values().get(StateId::new(graph.len())) {
            let most = MOST_EDGES - graph.edges().len();
            let Some(models) = self.moves(macrostate, most, meter).await? else { return Ok(None) };
            for model in models {
                let (target, unfulfilled) =
                    self.tableau.macrostates.after(&self.relations.outcomes(&model), &self.tableau.circuit);
                graph.rows.push_item(Edge {
                    target: states.intern(target),
                    marks: unfulfilled,
                    label: model.letters,
                });
                if states.len() > MOST_STATES {
                    return Ok(None);
                }
                meter.charge(cost::LOOK_UP * (8 + model.variables.len()));
                meter.pause().await?;
            }
            graph.rows.close();
        }
        Ok(Some(graph))
    }

    async fn moves(
        &mut self,
        macrostate: MacrostateId,
        most: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<Model>>> {
        let (transitions, mut fuel) =
            (self.tableau.macrostates.transitions(macrostate, &self.tableau.circuit), FIRST_FUEL);
        while self.relations.size() + fuel < MOST_NODES {
            self.relations.fuel = fuel;
            let relation = self.relations.relation(&transitions, &self.tableau.circuit, &self.alphabet);
            let models = relation.and_then(|relation| self.relations.minimal_models(relation, most));
            meter.charge(cost::DIAGRAM_NODE * (fuel - self.relations.fuel));
            meter.pause().await?;
            if models.is_some() || self.relations.fuel > 0 {
                return Ok(models);
            }
            fuel *= 2;
        }
        Ok(None)
    }

    fn automaton(
        &self,
        graph: &Graph<Diagram, MarkSetId>,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<Explicit> {
        let (mut guards, mut guard_of) = (Guards::default(), Map::<Diagram, GuardId>::default());
        for label in distinct(graph.edges().iter().map(|edge| edge.label)) {
            let guard = self.relations.export(label);
            meter.tick(2 * cost::LOOK_UP * guard.size())?;
            guard_of.insert(label, guards.intern(guard)?);
        }
        let unfulfilled_sets = distinct(graph.edges().iter().map(|edge| edge.marks));
        let (acceptance, atoms) =
            with_plain_atoms(&self.tableau.all_fulfilled(unfulfilled_sets.iter().copied()));
        let marks = |&unfulfilled: &MarkSetId| {
            let atoms = &atoms;
            ids::<Mark>(atoms.len()).filter(move |mark| {
                atoms[mark.index()].covers(self.tableau.macrostates.unfulfilled(unfulfilled))
            })
        };
        let mark_sets: MarkSets = unfulfilled_sets.iter().map(marks).collect();
        let set_of = |unfulfilled: MarkSetId| {
            MarkSetId::new(unfulfilled_sets.partition_point(|&other| other < unfulfilled))
        };
        let rows = graph.rows.map(|edge| Edge {
            target: edge.target.into(),
            marks: set_of(edge.marks),
            label: guard_of[&edge.label],
        });
        Ok(Explicit {
            vocabulary: Vocabulary { names: formula.vocabulary.names.clone(), guards: Some(guards) },
            graph: Graph { initial: vec![StateId::FIRST.into()], rows },
            mark_sets,
            mark_count: atoms.len(),
            acceptance,
            notes: formula.notes.clone(),
            ..Explicit::nothing()
        })
    }
}

/// Gives each atom of the condition a mark of its own, and returns the new condition with the atom behind each mark. No
/// atom is then negated, so a generalised Büchi condition is written in its usual form.
fn with_plain_atoms(condition: &Acceptance) -> (Acceptance, Vec<Atom>) {
    let atom_of = |term: &Term| if let Term::Inf(atom) | Term::Fin(atom) = *term { Some(atom) } else { None };
    let atoms = distinct(condition.terms().iter().filter_map(atom_of));
    let plain = |atom: Atom| Atom::plain(Mark::new(atoms.partition_point(|&other| other < atom)));
    let renamed = condition.substitute(|term| match term {
        Term::Inf(atom) => Term::Inf(plain(atom)),
        Term::Fin(atom) => Term::Fin(plain(atom)),
        constant => constant,
    });
    (renamed, atoms)
}

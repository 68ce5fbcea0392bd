//! What an automaton's edges are labelled with, and how two automata's names are matched.

use std::cell::OnceCell;

use super::alignment::{Aligned, Part};
use super::guard::{self, Bdd};
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;

/// The names of an automaton's alphabet, and the meaning of its guard numbers.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    /// Propositions, or letters. No name stands twice.
    pub(crate) names: Vec<String>,
    /// `None` for letters, where guard `i` is letter `i`.
    pub(crate) guards: Option<Guards>,
}

/// Interned guards.
#[derive(Clone, Debug, Default)]
pub(crate) struct Guards {
    table: Interner<Bdd>,
    nodes: usize,
}

impl Guards {
    pub(crate) fn intern(&mut self, guard: Bdd) -> Result<u32> {
        let (known, size) = (self.table.len(), guard.size());
        let id = self.table.intern(guard);
        if self.table.len() > known {
            self.nodes += size;
        }
        if self.nodes > limits::TOTAL_NODES {
            return Err(Error::too_large("BDD nodes in all guards", limits::TOTAL_NODES));
        }
        Ok(id)
    }

    pub(crate) fn all(&self) -> &[Bdd] {
        self.table.values()
    }
}

impl std::ops::Index<u32> for Guards {
    type Output = Bdd;

    fn index(&self, id: u32) -> &Bdd {
        &self.table[id]
    }
}

impl Vocabulary {
    pub(crate) fn has_letters(&self) -> bool {
        self.guards.is_none()
    }

    pub(crate) fn guard_count(&self) -> usize {
        self.guards.as_ref().map_or(self.names.len(), |guards| guards.all().len())
    }

    pub(crate) fn is_satisfiable(&self, guard: u32) -> bool {
        self.guards.as_ref().is_none_or(|guards| !guards[guard].is_false())
    }
}

/// The union of the names of several vocabularies of one kind, in the order of first sight.
pub(crate) struct Joint<'a> {
    pub(crate) names: Vec<&'a str>,
    /// Each vocabulary, and the place in `names` of each of its own.
    pub(crate) parts: Vec<(&'a Vocabulary, Vec<u32>)>,
    aligned: OnceCell<Option<Aligned>>,
}

impl<'a> Joint<'a> {
    pub(crate) fn new(vocabularies: &[&'a Vocabulary]) -> Result<Self> {
        let mut names = Interner::default();
        let mut places = |part: &'a Vocabulary| part.names.iter().map(|n| names.intern(n.as_str())).collect();
        let parts = vocabularies.iter().map(|&part| (part, places(part))).collect();
        let joint = Self { names: names.values().to_vec(), parts, aligned: OnceCell::new() };
        if !joint.has_letters() && joint.names.len() > limits::PROPOSITIONS {
            return Err(Error::too_large("propositions", limits::PROPOSITIONS));
        }
        Ok(joint)
    }

    pub(crate) fn has_letters(&self) -> bool {
        self.parts.iter().all(|(part, _)| part.has_letters())
    }

    pub(crate) fn owned_names(&self) -> Vec<String> {
        self.names.iter().map(|&name| name.to_owned()).collect()
    }

    /// Whether every part lists its names in the joint order.
    pub(crate) fn agrees_on_order(&self) -> bool {
        self.parts.iter().all(|(_, places)| places.is_sorted())
    }

    /// All guards in one order, unless none is found that suits them. A letter is its place, in binary.
    pub(crate) fn aligned(&self, meter: &mut Meter) -> Result<Option<&Aligned>> {
        if let Some(known) = self.aligned.get() {
            return Ok(known.as_ref());
        }
        let count = self.names.len();
        let aligned = if self.has_letters() {
            let codes = |places: &[u32]| places.iter().map(|&place| binary_code(place, count)).collect();
            let guards = self.parts.iter().map(|(_, places)| codes(places)).collect();
            Some(Aligned { guards, propositions: (0..code_width(count)).collect() })
        } else {
            Aligned::new(&self.guarded_parts(), count, meter)?
        };
        Ok(self.aligned.get_or_init(|| aligned).as_ref())
    }

    pub(crate) fn guarded_parts(&self) -> Vec<Part<'_>> {
        let guards = |vocabulary: &'a Vocabulary| vocabulary.guards.as_ref().map_or(&[][..], Guards::all);
        self.parts.iter().map(|(vocabulary, places)| (guards(vocabulary), &places[..])).collect()
    }
}

/// The propositions needed to number this many letters.
pub(crate) fn code_width(letters: usize) -> u32 {
    letters.max(2).next_power_of_two().ilog2()
}

/// The guard of one of `letters` letters, with its lowest bit in proposition 0.
pub(crate) fn binary_code(letter: u32, letters: usize) -> Bdd {
    guard::cube((0..code_width(letters)).map(|bit| (bit, letter >> bit & 1 == 1)).collect())
}

/// The guard under which one of `count` propositions holds alone.
pub(crate) fn one_hot(proposition: u32, count: usize) -> Bdd {
    guard::cube((0..count as u32).map(|other| (other, other == proposition)).collect())
}

//! The alphabet of an automaton, and the joint alphabet of several automata.
//!
//! A `Vocabulary` has either propositions with a table of guards over them, or the named letters of a .ba file, where
//! each edge reads one letter. A `Joint` merges several vocabularies by name.

use std::sync::OnceLock;

use super::alignment::{Aligned, Part};
use super::guard::{self, Bdd, Proposition, Renaming};
use crate::support::error::{Error, Result};
use crate::support::id::{Id, id, ids};
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::Meter;
use crate::support::table::Table;

id! {
    /// The guard of an edge, in its automaton's [`Vocabulary`].
    pub(crate) struct GuardId;
}

impl GuardId {
    /// The letter that this guard reads, in a vocabulary of named letters.
    pub(crate) fn letter(self) -> Proposition {
        Proposition::new(self.index())
    }

    pub(crate) fn of_letter(letter: Proposition) -> Self {
        Self::new(letter.index())
    }
}

/// The names of an automaton's alphabet, and the meaning of its guards.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    /// Propositions, or letters. No name stands twice.
    pub(crate) names: Table<Proposition, String>,
    /// `None` for letters, where guard `i` is letter `i`.
    pub(crate) guards: Option<Guards>,
}

/// Interned guards.
#[derive(Clone, Debug, Default)]
pub(crate) struct Guards {
    table: Interner<GuardId, Bdd>,
    /// The number of BDD nodes in all guards together.
    nodes: usize,
}

impl Guards {
    pub(crate) fn intern(&mut self, guard: Bdd) -> Result<GuardId> {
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

    pub(crate) fn all(&self) -> &Table<GuardId, Bdd> {
        self.table.values()
    }
}

impl std::ops::Index<GuardId> for Guards {
    type Output = Bdd;

    fn index(&self, id: GuardId) -> &Bdd {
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

    pub(crate) fn is_satisfiable(&self, guard: GuardId) -> bool {
        self.guards.as_ref().is_none_or(|guards| !guards[guard].is_false())
    }
}

/// The union of the names of several vocabularies, in the order of first occurrence. The vocabularies are of one kind:
/// all have propositions, or all have named letters.
pub(crate) struct Joint<'a> {
    pub(crate) names: Table<Proposition, &'a str>,
    /// Each vocabulary, with the index in `names` of each of its names.
    pub(crate) parts: Vec<(&'a Vocabulary, Renaming)>,
    aligned: OnceLock<Option<Aligned>>,
}

impl<'a> Joint<'a> {
    pub(crate) fn new(vocabularies: &[&'a Vocabulary]) -> Result<Self> {
        let mut names = Interner::default();
        let mut indices =
            |part: &'a Vocabulary| part.names.iter().map(|n| names.intern(n.as_str())).collect();
        let parts = vocabularies.iter().map(|&part| (part, indices(part))).collect();
        let joint = Self { names: names.into_values(), parts, aligned: OnceLock::new() };
        if !joint.has_letters() && joint.names.len() > limits::PROPOSITIONS {
            return Err(Error::too_large("propositions", limits::PROPOSITIONS));
        }
        Ok(joint)
    }

    pub(crate) fn has_letters(&self) -> bool {
        self.parts.iter().all(|(part, _)| part.has_letters())
    }

    pub(crate) fn owned_names(&self) -> Table<Proposition, String> {
        self.names.iter().map(|&name| name.to_owned()).collect()
    }

    /// Whether every part lists its names in the joint order.
    pub(crate) fn agrees_on_order(&self) -> bool {
        self.parts.iter().all(|(_, indices)| indices.is_sorted())
    }

    /// The guards of all parts in one BDD variable order, or `None` if no order is found that keeps them small enough.
    /// A named letter becomes the guard that encodes its index in binary.
    pub(crate) fn aligned(&self, meter: &mut Meter) -> Result<Option<&Aligned>> {
        if let Some(known) = self.aligned.get() {
            return Ok(known.as_ref());
        }
        let count = self.names.len();
        let aligned = if self.has_letters() {
            let codes =
                |indices: &Renaming| indices.iter().map(|&id| binary_code(id.index(), count)).collect();
            let guards = self.parts.iter().map(|(_, indices)| codes(indices)).collect();
            Some(Aligned { guards, propositions: ids(code_width(count)).collect() })
        } else {
            Aligned::new(&self.guarded_parts(), count, meter)?
        };
        Ok(self.aligned.get_or_init(|| aligned).as_ref())
    }

    pub(crate) fn guarded_parts(&self) -> Vec<Part<'_>> {
        let guards =
            |vocabulary: &'a Vocabulary| vocabulary.guards.as_ref().map_or(&[][..], |guards| guards.all());
        self.parts.iter().map(|(vocabulary, indices)| (guards(vocabulary), indices)).collect()
    }
}

/// The propositions needed to number this many letters.
pub(crate) fn code_width(letters: usize) -> usize {
    letters.max(2).next_power_of_two().ilog2().index()
}

/// The guard that encodes the index `letter` in binary, in an alphabet of size `letters`. The lowest bit is proposition
/// 0.
pub(crate) fn binary_code(letter: usize, letters: usize) -> Bdd {
    guard::cube(
        ids(code_width(letters)).map(|bit: Proposition| (bit, letter >> bit.index() & 1 == 1)).collect(),
    )
}

/// The guard which says that `proposition` holds, and no other of the first `count` propositions does.
pub(crate) fn one_hot(proposition: Proposition, count: usize) -> Bdd {
    guard::cube(ids(count).map(|other| (other, other == proposition)).collect())
}

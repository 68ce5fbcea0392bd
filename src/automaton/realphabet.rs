//! Moves an automaton to another alphabet: letters to propositions, and propositions to other names.

use std::borrow::Cow;

use super::model::{Automaton, Notes};
use crate::logic::guard::{Bdd, Proposition};
use crate::logic::ltl::Ltl;
use crate::logic::vocabulary::{GuardId, Guards, Joint, Vocabulary, binary_code, code_width, one_hot};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, ids};
use crate::support::table::Table;

/// Up to this many letters get a proposition each. The text of one-hot labels grows as the square.
const MOST_ONE_HOT: usize = 256;

impl Automaton {
    /// The same automaton with these propositions, and guard `i` replaced by `guards[i]`.
    pub(crate) fn with_guards(&self, names: Vec<String>, guards: impl Iterator<Item = Bdd>) -> Result<Self> {
        let mut table = Guards::default();
        let new = guards.map(|guard| table.intern(guard)).collect::<Result<Table<GuardId, _>>>()?;
        let mut changed =
            Self { vocabulary: Vocabulary { names: names.into(), guards: Some(table) }, ..self.clone() };
        changed.graph.edges_mut().iter_mut().for_each(|edge| edge.label = new[edge.label]);
        Ok(changed)
    }

    /// The place among `letters` of each of this automaton's, or the first that is missing.
    fn places_among(&self, letters: &[String]) -> std::result::Result<Vec<Proposition>, &String> {
        let places: Map<&String, Proposition> = letters.iter().zip(ids(letters.len())).collect();
        self.alphabet().iter().map(|letter| places.get(letter).copied().ok_or(letter)).collect()
    }

    /// Codes an alphabet that includes this automaton's letters: one-hot if it is small, else in binary.
    pub(crate) fn with_letters_as_propositions(&self, letters: &[String]) -> Result<Self> {
        let places = self.places_among(letters).map_err(|_| Error::internal("a letter has no code"))?;
        if letters.len() <= MOST_ONE_HOT {
            return self
                .with_guards(letters.to_vec(), places.iter().map(|&place| one_hot(place, letters.len())));
        }
        // Different codes get different names, so that no tool compares them unawares.
        let mut checksum = flate2::Crc::new();
        checksum.update(letters.join("\n").as_bytes());
        let names = (0..code_width(letters.len())).map(|bit| format!("letter_{:08x}_{bit}", checksum.sum()));
        let mut coded =
            self.with_guards(names.collect(), places.iter().map(|&p| binary_code(p.index(), letters.len())))?;
        coded.notes.coded_letters = letters.to_vec();
        Ok(coded)
    }

    /// The two sides of a question, with their atoms matched, and both with letters or both with propositions.
    pub(crate) fn comparable(sides: [&Self; 2]) -> Result<[Cow<'_, Self>; 2]> {
        let mut matched = Self::matched(&sides, &[])?;
        let (right, left) = (matched.remove(1), matched.remove(0));
        let changed = |side: &Self, other| {
            side.facing(other).map(|side| if let Cow::Owned(new) = side { Some(new) } else { None })
        };
        let (new_left, new_right) = (changed(&left, &right)?, changed(&right, &left)?);
        Ok([new_left.map_or(left, Cow::Owned), new_right.map_or(right, Cow::Owned)])
    }

    /// This automaton over propositions, if it has letters and `other` does not. Facing letters, a formula ranges over them.
    pub(crate) fn facing(&self, other: &Self) -> Result<Cow<'_, Self>> {
        if let Some(ltl) = self.formula.as_ref().filter(|_| other.has_letters()) {
            return self.formula_over_letters(ltl, other).map(Cow::Owned);
        } else if self.is_expression() && other.has_letters() {
            let any_word = Self::of_formula(Ltl::default(), self.vocabulary.names.clone(), Notes::default())?;
            let over_letters = any_word.formula_over_letters(&Ltl::default(), other)?;
            return Ok(Cow::Owned(self.clone() & over_letters));
        } else if other.has_letters() || !self.has_letters() {
            return Ok(Cow::Borrowed(self));
        }
        // A formula or an expression need not name all the letters.
        let joint = (other.is_formula() || other.is_expression())
            .then(|| Joint::new(&[&other.vocabulary, &self.vocabulary]))
            .transpose()?;
        let all_names = joint.map(|joint| joint.owned_names());
        let (names, coded) = (all_names.as_deref().unwrap_or(other.alphabet()), &other.notes.coded_letters);
        let places = self.places_among(if coded.is_empty() { names } else { coded }).map_err(|letter| {
            let cause = format!(
                "a .ba file can be compared with a HOA file only if each of its letters is one of the HOA \
                 file's propositions, and letter {letter:?} is not"
            );
            Error::unsupported(cause).in_file(&self.notes.file)
        })?;
        let code = |&place: &Proposition| match coded.len() {
            0 => one_hot(place, names.len()),
            letters => binary_code(place.index(), letters),
        };
        self.with_guards(names.to_vec(), places.iter().map(code)).map(Cow::Owned)
    }

    /// Renames proposition `i` to `other`'s proposition `i`, so that the two are matched by position.
    ///
    /// Fails unless both are automata with propositions, and equally many.
    pub fn rename_by_position(&mut self, other: &Self) -> Result<()> {
        let (own, others) = (self.alphabet().len(), other.alphabet().len());
        if self.has_letters() || other.has_letters() {
            Err(Error::unsupported(
                "only propositions can be matched by position, and a .ba file has letters",
            ))
        } else if self.is_formula() || other.is_formula() {
            Err(Error::unsupported(
                "the propositions of a formula have no positions, so they are matched by name",
            ))
        } else if self.is_expression() || other.is_expression() {
            Err(Error::unsupported("the propositions of an expression have no positions; rename them in it"))
        } else if own != others {
            Err(Error::unsupported(format!("{others} propositions cannot be matched by position with {own}")))
        } else {
            self.vocabulary.names = other.vocabulary.names.clone();
            Ok(())
        }
    }
}

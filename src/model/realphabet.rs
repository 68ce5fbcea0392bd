//! Brings the two sides of a question to the same kind of alphabet.
//!
//! A .ba file has named letters, while other inputs have Boolean propositions. To compare the two kinds, each letter is
//! encoded as a valuation of propositions. The code is *one-hot*, where a letter is a proposition that holds while no
//! other does, or binary for a large alphabet.

use super::explicit::Explicit;
use super::formula::Formula;
use super::guard::{Bdd, Proposition};
use super::ltl::Ltl;
use super::matching::matched;
use super::notes::Notes;
use super::operand::{Expression, Operand};
use super::vocabulary::{GuardId, Guards, Joint, Vocabulary, binary_code, code_width, one_hot};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, ids};
use crate::support::table::Table;

/// Up to this many letters get a proposition each. Beyond that the code is binary, because each one-hot label names
/// every proposition, so the text of all labels is quadratic in the number of letters.
const MOST_ONE_HOT: usize = 256;

impl Explicit {
    /// The same automaton with these propositions, and guard `i` replaced by `guards[i]`.
    pub(crate) fn with_guards(&self, names: Vec<String>, guards: impl Iterator<Item = Bdd>) -> Result<Self> {
        let mut table = Guards::default();
        let new = guards.map(|guard| table.intern(guard)).collect::<Result<Table<GuardId, _>>>()?;
        let mut changed =
            Self { vocabulary: Vocabulary { names: names.into(), guards: Some(table) }, ..self.clone() };
        changed.graph.edges_mut().iter_mut().for_each(|edge| edge.label = new[edge.label]);
        Ok(changed)
    }

    /// The index in `letters` of each of this automaton's letters. The error is the first letter that is missing there.
    fn indices_among(&self, letters: &[String]) -> std::result::Result<Vec<Proposition>, &String> {
        let indices: Map<&String, Proposition> = letters.iter().zip(ids(letters.len())).collect();
        self.alphabet().iter().map(|letter| indices.get(letter).copied().ok_or(letter)).collect()
    }

    /// The automaton over propositions that encode `letters`, which must include its own letters. The code is one-hot
    /// if there are few letters, and otherwise binary.
    pub(crate) fn with_letters_as_propositions(&self, letters: &[String]) -> Result<Self> {
        let indices = self.indices_among(letters).map_err(|_| Error::internal("a letter has no code"))?;
        if letters.len() <= MOST_ONE_HOT {
            return self
                .with_guards(letters.to_vec(), indices.iter().map(|&index| one_hot(index, letters.len())));
        }
        // The names contain a checksum of the alphabet. Otherwise a tool could match the propositions of two automata
        // in which the same bits encode different letters.
        let mut checksum = flate2::Crc::new();
        checksum.update(letters.join("\n").as_bytes());
        let names = (0..code_width(letters.len())).map(|bit| format!("letter_{:08x}_{bit}", checksum.sum()));
        let mut coded = self
            .with_guards(names.collect(), indices.iter().map(|&p| binary_code(p.index(), letters.len())))?;
        coded.notes.coded_letters = letters.to_vec();
        Ok(coded)
    }

    /// The automaton, which has letters, over the propositions of the `other` side.
    pub(crate) fn over_propositions_of(&self, other: &Operand) -> Result<Self> {
        // A formula or an expression need not name all the letters.
        let joint = (!matches!(other, Operand::Explicit(_)))
            .then(|| Joint::new(&[other.vocabulary(), &self.vocabulary]))
            .transpose()?;
        let all_names = joint.map(|joint| joint.owned_names());
        let (names, coded) = (all_names.as_deref().unwrap_or(other.alphabet()), &other.notes().coded_letters);
        let indices = self.indices_among(if coded.is_empty() { names } else { coded }).map_err(|letter| {
            let cause = format!(
                "a .ba file can be compared with a HOA file only if each of its letters is one of the HOA \
                 file's propositions, and letter {letter:?} is not"
            );
            Error::unsupported(cause).in_file(&self.notes.file)
        })?;
        let code = |&proposition: &Proposition| match coded.len() {
            0 => one_hot(proposition, names.len()),
            letters => binary_code(proposition.index(), letters),
        };
        self.with_guards(names.to_vec(), indices.iter().map(code))
    }
}

/// The two sides of a question, with their atoms matched, and both with letters or both with propositions.
pub(crate) fn comparable(sides: [&Operand; 2]) -> Result<[Operand; 2]> {
    let sides = matched(&sides, &[])?;
    Ok([facing(&sides[0], &sides[1])?, facing(&sides[1], &sides[0])?])
}

/// Adapts `side` to the kind of alphabet that `other` has.
///
/// An automaton over named letters is encoded by the propositions of `other`, if `other` has propositions. If `other`
/// has named letters, a formula or an expression is restricted to the words with exactly one of them at each step.
pub(crate) fn facing(side: &Operand, other: &Operand) -> Result<Operand> {
    Ok(match (side, other.has_letters()) {
        (Operand::Formula(formula), true) => formula.over_letters(other.vocabulary())?.into(),
        (Operand::Expression(expression), true) => {
            let any_word =
                Formula::new(Ltl::default(), expression.vocabulary.names.clone(), Notes::default())?;
            Expression::joined(&[side.clone(), any_word.over_letters(other.vocabulary())?.into()], true)
                .into()
        }
        (Operand::Explicit(automaton), false) if automaton.has_letters() => {
            automaton.over_propositions_of(other)?.into()
        }
        _ => side.clone(),
    })
}

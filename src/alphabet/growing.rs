//! The alphabet of the lazy product: one table of variables, guards and letters, which grows as automata are imported.
//!
//! Guards are BDDs, and propositions are matched by name. Letters that are names, as in a .ba file, are encoded in
//! binary, so that their guards are BDDs too.

use super::diagrams::{Diagram, Diagrams};
use crate::model::guard::{self, Letter, Proposition, Renaming};
use crate::model::vocabulary::{GuardId, Joint, Vocabulary};
use crate::support::bits::View;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::{Id, id, ids};
use crate::support::intern::{Interner, ListInterner};
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A named letter is encoded as its index among the names, in this many Boolean variables.
const LETTER_BITS: usize = 31;
/// When a guard is reordered to fit the alphabet's variables, it may grow by the factor `GROWTH` or to `FEW_NODES`
/// nodes, whichever is more. Past that, the order does not suit the guard, unless `is_aligned` is set.
const GROWTH: usize = 4;
const FEW_NODES: usize = 1 << 10;

id! {
    pub(crate) struct LetterId;
}

#[derive(Default)]
pub(crate) struct Alphabet {
    pub(crate) diagrams: Diagrams,
    /// Each letter as a bit set of its true variables.
    pub(crate) letters: ListInterner<LetterId, u64>,
    /// The name of each variable or, with named letters, of each letter.
    names: Interner<Proposition, String>,
    /// The guard of each named letter.
    codes: Table<Proposition, Diagram>,
    /// Whether the order of the variables is the best that was found. No other order is then left to try, so a
    /// reordered guard may grow up to `limits::GUARD_NODES`.
    is_aligned: bool,
}

impl Alphabet {
    /// An alphabet whose order of variables suits all the vocabularies of `joint`.
    pub(crate) fn aligned(joint: &Joint, meter: &mut Meter) -> Result<Self> {
        let mut alphabet = Self { is_aligned: true, ..Self::default() };
        for &index in joint.aligned(meter)?.ok_or_else(guard::no_common_order)?.propositions.iter() {
            alphabet.variable(joint.names[index]);
        }
        Ok(alphabet)
    }

    pub(crate) fn variable(&mut self, name: &str) -> Proposition {
        self.names.get(name).unwrap_or_else(|| self.names.intern(name.to_owned()))
    }

    /// Adds a vocabulary, and returns the diagram of each of its guards. `None` if the variables are then too many, or
    /// if their order makes a guard too large.
    pub(crate) async fn import(
        &mut self,
        vocabulary: &Vocabulary,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Table<GuardId, Diagram>>> {
        let renaming: Renaming = vocabulary.names.iter().map(|name| self.variable(name)).collect();
        let Some(guards) = &vocabulary.guards else {
            meter.charge(cost::LOOK_UP * LETTER_BITS * (self.names.len() - self.codes.len()));
            meter.pause().await?;
            return Ok(Some(renaming.iter().map(|&letter| self.code(letter)).collect()));
        };
        if self.names.len() > limits::PROPOSITIONS {
            return Ok(None);
        }
        let (mut imported, keeps_order) = (Table::default(), renaming.is_sorted());
        for guard in guards.all().iter() {
            meter.charge(cost::LOOK_UP * guard.size());
            meter.pause().await?;
            if keeps_order {
                imported.push(self.diagrams.import(guard, |proposition| renaming[proposition]));
                continue;
            }
            let most_nodes =
                if self.is_aligned { limits::GUARD_NODES } else { FEW_NODES.max(GROWTH * guard.size()) };
            let Some(renamed) = guard::renamed(guard, &renaming, most_nodes, meter)? else { return Ok(None) };
            imported.push(self.diagrams.import(&renamed, |same| same));
        }
        Ok(Some(imported))
    }

    /// Like `import`, but failure is an error. This is for callers that have no other order of variables left to try.
    pub(crate) async fn import_suited(
        &mut self,
        vocabulary: &Vocabulary,
        meter: &mut Meter<'_>,
    ) -> Result<Table<GuardId, Diagram>> {
        self.import(vocabulary, meter).await?.ok_or_else(guard::no_common_order)
    }

    fn code(&mut self, letter: Proposition) -> Diagram {
        while self.codes.len() <= letter.index() {
            let number = self.codes.len();
            let code = ids(LETTER_BITS).rev().fold(Diagram::TRUE, |rest, bit: Proposition| {
                let sides = if number >> bit.index() & 1 == 1 {
                    [Diagram::FALSE, rest]
                } else {
                    [rest, Diagram::FALSE]
                };
                self.diagrams.decide(bit, sides)
            });
            self.codes.push(code);
        }
        self.codes[letter]
    }

    /// A function that converts a letter of this alphabet to a letter over the names of `joint`. Other variables are
    /// dropped, since no guard of the question reads them.
    pub(crate) fn speller(&self, joint: &Joint) -> impl Fn(LetterId) -> Letter + use<'_> {
        let variable = |(index, name): (Proposition, &&str)| Some((self.names.get(*name)?, index));
        let index_in_joint: Map<Proposition, Proposition> =
            joint.names.entries().filter_map(variable).collect();
        let has_letters = joint.has_letters();
        move |letter| {
            let bits = View::<Proposition>::Dense(&self.letters[letter]).iter();
            match has_letters {
                true => vec![index_in_joint[&Proposition::new(bits.map(|bit| 1 << bit.index()).sum())]],
                false => distinct(bits.filter_map(|variable| index_in_joint.get(&variable).copied())),
            }
        }
    }
}

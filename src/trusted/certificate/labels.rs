//! The *labels* of a proof, which are numbered sets of letters, held as BDDs. Every claim that a proof makes about
//! letters is checked here.

use super::codec::Numbers;
use super::rule::{Checked, ids_among, require};
use crate::model::guard::{self, Bdd};
use crate::model::vocabulary::{GuardId, Guards};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::id;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A set of letters, as the certificate numbers it.
    pub(super) struct ProofLabel;
}

/// The most numbers that the caches of unions and inclusions may hold. Past that, both caches are cleared.
const MOST_REMEMBERED: usize = 1 << 23;

pub(super) struct Labels {
    guards: Guards,
    /// For each label of the proof, its id in `guards`. Labels with the same letters share an id.
    guard_of: Table<ProofLabel, GuardId>,
    unions: Map<Vec<GuardId>, GuardId>,
    inclusions: Map<(GuardId, GuardId), bool>,
    remembered: usize,
}

impl Labels {
    /// The automata's guards come first, and then the unions and differences that `table` defines.
    pub(super) fn new(given: Vec<Bdd>, table: &Numbers, meter: &mut Meter) -> Checked<Self> {
        let mut guards = Guards::default();
        let guard_of = given.into_iter().map(|guard| guards.intern(guard)).collect::<Result<_>>()?;
        let mut labels =
            Self { guards, guard_of, unions: Map::default(), inclusions: Map::default(), remembered: 0 };
        for definition in table.iter() {
            require!(
                matches!(definition, [0, ..] | [1, _, _]),
                "form: a label is no union and no difference"
            );
            let operands = ids_among(&definition[1..], labels.len(), "label")?;
            let index = match (definition[0], &operands[..]) {
                (1, &[whole, part]) => {
                    labels.guards.intern(guard::and_not(labels.bdd(whole), labels.bdd(part), meter)?)?
                }
                _ => labels.union(labels.guard_ids(&operands), meter)?,
            };
            labels.guard_of.push(index);
        }
        Ok(labels)
    }

    pub(super) fn len(&self) -> usize {
        self.guard_of.len()
    }

    /// A number that two labels share only if they have the same letters.
    pub(super) fn guard_id(&self, label: ProofLabel) -> GuardId {
        self.guard_of[label]
    }

    /// The guard ids of these labels, sorted and without repeats.
    pub(super) fn guard_ids(&self, labels: &[ProofLabel]) -> Vec<GuardId> {
        distinct(labels.iter().map(|&label| self.guard_id(label)))
    }

    fn bdd(&self, label: ProofLabel) -> &Bdd {
        &self.guards[self.guard_id(label)]
    }

    fn union(&mut self, mut indices: Vec<GuardId>, meter: &mut Meter) -> Result<GuardId> {
        sort_distinct(&mut indices);
        if let Some(&union) = self.unions.get(&indices) {
            return Ok(union);
        }
        meter.tick(cost::BDD_NODE * indices.iter().map(|&index| self.guards[index].size()).sum::<usize>())?;
        let union = guard::any(indices.iter().map(|&index| self.guards[index].clone()).collect(), meter)?;
        self.make_room(indices.len());
        Ok(*self.unions.entry(indices).or_insert(self.guards.intern(union)?))
    }

    fn make_room(&mut self, numbers: usize) {
        if self.remembered > MOST_REMEMBERED {
            self.unions.clear();
            self.inclusions.clear();
            self.remembered = 0;
        }
        self.remembered += numbers;
    }

    /// The guard id of the intersection of the labels.
    pub(super) fn intersection(&mut self, labels: &[ProofLabel], meter: &mut Meter) -> Result<GuardId> {
        meter
            .tick(cost::LOOK_UP * (1 + labels.iter().map(|&label| self.bdd(label).size()).sum::<usize>()))?;
        let parts = self.guard_ids(labels).into_iter().map(|index| self.guards[index].clone()).collect();
        self.guards.intern(guard::all(parts, meter)?)
    }

    /// Whether each letter of `label` is in one of the guards with these ids.
    pub(super) fn is_covered(
        &mut self,
        label: ProofLabel,
        indices: Vec<GuardId>,
        meter: &mut Meter,
    ) -> Result<bool> {
        meter.tick(cost::LOOK_UP + indices.len())?;
        if indices.contains(&self.guard_id(label)) {
            return Ok(true);
        }
        let key = (self.guard_id(label), self.union(indices, meter)?);
        if let Some(&is_covered) = self.inclusions.get(&key) {
            return Ok(is_covered);
        }
        let is_covered = guard::and_not(&self.guards[key.0], &self.guards[key.1], meter)?.is_false();
        self.make_room(2);
        Ok(*self.inclusions.entry(key).or_insert(is_covered))
    }
}

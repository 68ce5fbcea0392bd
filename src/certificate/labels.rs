//! The labels of a proof, as BDDs. Every fact about letters is checked here.

use super::codec::Table;
use super::{Checked, in_range, require};
use crate::logic::guard::{self, Bdd};
use crate::logic::vocabulary::Guards;
use crate::support::Map;
use crate::support::budget::Meter;
use crate::support::error::Result;

pub(super) struct Labels {
    guards: Guards,
    /// For each label of the proof, its place in `guards`. Equal sets of letters share one.
    places: Vec<u32>,
    unions: Map<Vec<u32>, u32>,
    inclusions: Map<(u32, u32), bool>,
}

impl Labels {
    /// The automata's guards come first, and then the unions and differences that `table` defines.
    pub(super) fn new(given: Vec<Bdd>, table: &Table, meter: &mut Meter) -> Checked<Self> {
        let mut guards = Guards::default();
        let places = given.into_iter().map(|guard| guards.intern(guard)).collect::<Result<_>>()?;
        let mut labels = Self { guards, places, unions: Map::default(), inclusions: Map::default() };
        for definition in table.iter() {
            require!(
                matches!(definition, [0, ..] | [1, _, _]),
                "form: a label is no union and no difference"
            );
            in_range(&definition[1..], labels.len(), "label")?;
            let place = match *definition {
                [1, whole, part] => {
                    labels.guards.intern(guard::and_not(labels.bdd(whole), labels.bdd(part), meter)?)?
                }
                _ => labels.union(labels.places_of(&definition[1..]), meter)?,
            };
            labels.places.push(place);
        }
        Ok(labels)
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// A number that two labels share only if they have the same letters.
    pub(super) fn place(&self, label: u32) -> u32 {
        self.places[label as usize]
    }

    /// Sorted.
    pub(super) fn places_of(&self, labels: &[u32]) -> Vec<u32> {
        let mut places: Vec<u32> = labels.iter().map(|&label| self.place(label)).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    fn bdd(&self, label: u32) -> &Bdd {
        &self.guards[self.place(label)]
    }

    fn union(&mut self, mut places: Vec<u32>, meter: &mut Meter) -> Result<u32> {
        places.sort_unstable();
        places.dedup();
        if let Some(&union) = self.unions.get(&places) {
            return Ok(union);
        }
        let union = guard::any(places.iter().map(|&place| self.guards[place].clone()).collect(), meter)?;
        Ok(*self.unions.entry(places).or_insert(self.guards.intern(union)?))
    }

    /// The place of the letters that all the labels have.
    pub(super) fn intersection(&mut self, labels: &[u32], meter: &mut Meter) -> Result<u32> {
        let parts = self.places_of(labels).into_iter().map(|place| self.guards[place].clone()).collect();
        self.guards.intern(guard::all(parts, meter)?)
    }

    /// Whether each letter of `label` is in one of the sets at these places.
    pub(super) fn is_covered(&mut self, label: u32, places: Vec<u32>, meter: &mut Meter) -> Result<bool> {
        meter.tick(16 + places.len())?;
        if places.contains(&self.place(label)) {
            return Ok(true);
        }
        let key = (self.place(label), self.union(places, meter)?);
        if let Some(&is_covered) = self.inclusions.get(&key) {
            return Ok(is_covered);
        }
        let is_covered = guard::and_not(&self.guards[key.0], &self.guards[key.1], meter)?.is_false();
        Ok(*self.inclusions.entry(key).or_insert(is_covered))
    }
}

//! Finds the letters of a label that make a minimal set of *facts* true, with no BDD operation.
//!
//! The caller numbers the facts, and gives *tests*: guards that make a fact true on their letters. For example, a fact
//! can be that B reaches some state, and its tests are then the guards of the edges to that state.
//!
//! A depth-first search, the *walk*, gives values to the variables one at a time, and follows the BDDs of the label and
//! of all tests at once. A branch only gains facts on the way down. So it is cut once it has all the facts of a letter
//! that is already found, or all the facts of an earlier branch that reached the same BDD nodes.

use std::ops::Range;

use super::diagrams::{Decision, Diagram, Diagrams};
use crate::model::guard::Proposition;
use crate::support::bits::{has_bit, set_bit};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::support::vector::scalar::is_subset;

/// Remembering which BDD nodes the branches reached is only worth its cost in a walk with more forks than this.
const FORKS_WITHOUT_MEMORY: usize = 1 << 10;

id! {
    /// Something that a letter may make true. A letter with fewer facts is preferred.
    pub(crate) struct Fact;
    /// The list of BDD nodes that a branch has reached.
    struct CursorsId;
}

impl Fact {
    /// A letter that makes this fact true is never returned.
    pub(crate) const FORBIDDEN: Self = Self::FIRST;
}

/// A letter, as bits for its true variables with no zero word at the end, and its facts.
pub(crate) struct Minimal {
    pub(crate) letter: Vec<u64>,
    pub(crate) facts: Vec<u64>,
}

/// The node that the walk has reached in a test, and one fact of that test.
pub(crate) type Cursor = (Diagram, Fact);

/// A set of letters that is yet to be walked: the letters of the parent branch, with one more variable given a value.
struct Branch {
    label: Diagram,
    /// The parent branch's cursors.
    cursors: Range<usize>,
    /// How many forks lie above this branch.
    depth: usize,
    /// How many variables the parent branch has set to true.
    true_count: usize,
    decision: (Proposition, bool),
}

/// The buffers of a walk, which are reused from one walk to the next.
#[derive(Clone, Default)]
pub(crate) struct Walk {
    /// For each fork above the current branch, the tests whose values are not yet known there, one fork after another.
    cursors: Vec<Cursor>,
    /// The bit set of facts at each of those forks, and then that of the current branch.
    facts: Vec<u64>,
    /// Words in a set of facts.
    width: usize,
    true_variables: Vec<Proposition>,
}

/// For each list of BDD nodes, the facts of the branches that reached it.
#[derive(Default)]
struct Memory {
    visited: ListInterner<CursorsId, Cursor>,
    facts: Table<CursorsId, Vec<u64>>,
}

impl Walk {
    /// Starts a walk that finds one letter of `label` for each minimal set of facts. The facts of all `tests` must be
    /// numbered below `fact_count`.
    pub(crate) fn minimal(
        &mut self,
        diagrams: &Diagrams,
        label: Diagram,
        (tests, fact_count): (impl Iterator<Item = Cursor>, usize),
    ) -> Walking<'_> {
        self.width = fact_count.div_ceil(64).max(1);
        self.cursors.clear();
        self.true_variables.clear();
        self.facts.clear();
        self.facts.resize(self.width, 0);
        let hull = diagrams.hull(label);
        for (test, fact) in tests.filter(|&(test, _)| test != Diagram::FALSE) {
            if hull.implies(diagrams.hull(test)) {
                set_bit(&mut self.facts, fact);
            } else if !hull.contradicts(diagrams.hull(test)) {
                self.cursors.push((test, fact));
            }
        }
        let mut walking =
            Walking { walk: self, pending: Vec::new(), found: Vec::new(), forks: 0, memory: None };
        if label != Diagram::FALSE {
            walking.arrive(diagrams, label, 0, 0);
        }
        walking
    }
}

/// A walk under way.
pub(crate) struct Walking<'w> {
    walk: &'w mut Walk,
    pending: Vec<Branch>,
    found: Vec<Minimal>,
    forks: usize,
    memory: Option<Memory>,
}

impl Walking<'_> {
    pub(crate) async fn finish(mut self, diagrams: &Diagrams, meter: &mut Meter<'_>) -> Result<Vec<Minimal>> {
        while let Some(branch) = self.pending.pop() {
            self.descend(branch, diagrams, meter);
            meter.pause().await?;
        }
        Ok(self.found)
    }

    /// Like `finish`, for inner loops that cannot pause.
    pub(crate) fn finish_at_once(mut self, diagrams: &Diagrams, meter: &mut Meter) -> Result<Vec<Minimal>> {
        while let Some(branch) = self.pending.pop() {
            self.descend(branch, diagrams, meter);
            meter.check()?;
        }
        Ok(self.found)
    }

    fn descend(&mut self, branch: Branch, diagrams: &Diagrams, meter: &mut Meter) {
        let Branch { label, cursors, depth, true_count, decision: (variable, value) } = branch;

        let Walk { cursors: all, facts, width, true_variables } = &mut *self.walk;
        meter.charge(cost::LOOK_UP + cost::VISIT * cursors.len() + self.found.len());
        true_variables.truncate(true_count);
        true_variables.extend(value.then_some(variable));
        facts.truncate(depth * *width);
        facts.extend_from_within((depth - 1) * *width..);
        let (start, own_facts) = (cursors.end, &mut facts[depth * *width..]);
        all.truncate(start);
        for index in cursors {
            let (mut node, fact) = all[index];
            let decision = diagrams.decision(node);
            if decision.variable == variable {
                node = decision.sides[usize::from(value)];
            }
            if node == Diagram::TRUE {
                set_bit(own_facts, fact);
            } else if node != Diagram::FALSE && !has_bit(own_facts, fact) {
                all.push((node, fact));
            }
        }
        self.arrive(diagrams, label, start, depth);
    }

    /// Cuts the current branch, records its letter, or forks it on the next variable. Its cursors begin at `start`.
    fn arrive(&mut self, diagrams: &Diagrams, label: Diagram, start: usize, depth: usize) {
        let Walk { cursors, facts, width, true_variables } = &mut *self.walk;
        let facts = &facts[depth * *width..];
        if has_bit(facts, Fact::FORBIDDEN) || self.found.iter().any(|found| is_subset(&found.facts, facts)) {
            return;
        }
        let Some(first) = cursors[start..].iter().map(|&(node, _)| diagrams.decision(node).variable).min()
        else {
            self.found.retain(|found| !is_subset(facts, &found.facts));
            let letter = letter_of(true_variables.iter().copied().chain(diagrams.first_letter(label)));
            return self.found.push(Minimal { letter, facts: facts.to_vec() });
        };
        let decision = diagrams.decision(label);
        let Decision { variable, sides } = if decision.variable <= first {
            decision
        } else {
            Decision { variable: first, sides: [label; 2] }
        };
        if !sides.contains(&Diagram::FALSE) {
            self.forks += 1;
            if self.forks > FORKS_WITHOUT_MEMORY {
                cursors.push((label, Fact::FORBIDDEN));
                let is_new = self.memory.get_or_insert_default().insert(&cursors[start..], facts);
                cursors.pop();
                if !is_new {
                    return;
                }
            }
        }
        // The value that fails more tests is tried first, since its letters have few facts and are likely to cut the
        // branch of the other value.
        let mut failed = [0; 2];
        for test in cursors[start..]
            .iter()
            .map(|&(node, _)| diagrams.decision(node))
            .filter(|test| test.variable == variable)
        {
            (0..2).for_each(|side| {
                failed[side] +=
                    usize::from(test.sides[side] == Diagram::FALSE || test.sides[1 - side] == Diagram::TRUE)
            });
        }
        for value in if failed[1] > failed[0] { [false, true] } else { [true, false] } {
            let (label, cursors, true_count) =
                (sides[usize::from(value)], start..cursors.len(), true_variables.len());
            if label != Diagram::FALSE {
                self.pending.push(Branch {
                    label,
                    cursors,
                    depth: depth + 1,
                    true_count,
                    decision: (variable, value),
                });
            }
        }
    }
}

impl Memory {
    /// Records a branch and returns true, unless an earlier branch reached the same nodes with a subset of these facts.
    fn insert(&mut self, cursors: &[Cursor], facts: &[u64]) -> bool {
        let known = self.facts.grown_to(self.visited.intern(cursors));
        let is_new = !known.chunks(facts.len()).any(|earlier| is_subset(earlier, facts));
        if is_new {
            known.extend(facts);
        }
        is_new
    }
}

/// The bits of a letter, with no zero word at the end.
pub(crate) fn letter_of(true_variables: impl Iterator<Item = Proposition>) -> Vec<u64> {
    let mut letter = Vec::new();
    for variable in true_variables {
        letter.resize(letter.len().max(variable.index() / 64 + 1), 0);
        set_bit(&mut letter, variable);
    }
    letter
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::model::guard;
    use crate::support::budget::Budget;
    use crate::support::step::finish;

    /// The larger cases fork often enough for the memory to come into play.
    #[test]
    fn walk_finds_exactly_the_minimal_sets_of_facts() {
        let budget = Budget::new();
        let meter = &mut Meter::new(&budget);
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (variables, test_count, most_literals) = if seed % 10 == 0 { (14, 60, 5) } else { (5, 8, 4) };
            let (mut diagrams, mut facts) = (Diagrams::default(), rng.fork());
            let mut random = |cubes: usize| {
                let mut cube = || {
                    guard::cube(
                        (0..rng.usize(1..=most_literals))
                            .map(|_| (Proposition::new(rng.usize(..variables)), rng.bool()))
                            .collect(),
                    )
                };
                diagrams
                    .import(&guard::any((0..cubes).map(|_| cube()).collect(), meter).unwrap(), |same| same)
            };
            let label = random(1 + seed as usize % 7);
            let tests: Vec<Cursor> = (0..test_count)
                .map(|n| (random(1 + n % 2), Fact::new(facts.usize(n.min(1)..test_count.min(40)))))
                .collect();
            let facts_of = |letter: &[u64]| -> u64 {
                tests
                    .iter()
                    .filter(|test| diagrams.holds(test.0, letter))
                    .fold(0, |all, test| all | 1 << test.1.index())
            };
            let letters = (0..1 << variables).filter(|&letter| diagrams.holds(label, &[letter]));
            let all: BTreeSet<u64> =
                letters.map(|letter| facts_of(&[letter])).filter(|facts| facts & 1 == 0).collect();
            let minimal = all.iter().filter(|&&set| !all.range(..set).any(|other| other & !set == 0));
            let found = finish(
                Walk::default()
                    .minimal(&diagrams, label, (tests.iter().copied(), 40))
                    .finish(&diagrams, meter),
            )
            .unwrap();
            assert!(found.iter().all(
                |found| diagrams.holds(label, &found.letter) && facts_of(&found.letter) == found.facts[0]
            ));
            let mut found: Vec<u64> = found.iter().map(|found| found.facts[0]).collect();
            found.sort_unstable();
            assert_eq!(found, minimal.copied().collect::<Vec<_>>(), "seed {seed}");
        }
    }
}

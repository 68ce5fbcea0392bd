//! The minterm classes of some guards: the sets of letters that none of the guards tells apart.
//!
//! All BDDs are walked down together, one proposition at a time, and a branch ends once every guard is
//! settled. That takes no BDD operation, and the guards need not agree on an order of propositions.

use crate::logic::alignment::{Aligned, Part, letter_of};
use crate::logic::guard::{self, Node};
use crate::logic::vocabulary::Joint;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::intern::Lists;
use crate::support::sets::{Draft, Sets};

/// Classes are few if there are at most this many, plus two for each guard.
pub(crate) const FEW_CLASSES: usize = 1 << 13;
/// The walk also gives up after this many steps, plus a few for each BDD node.
const FEW_STEPS: usize = 1 << 24;

pub(crate) struct Classes {
    /// One letter of each class.
    pub(crate) witnesses: Lists<u32>,
    /// The classes within each guard. The guards of all vocabularies are numbered in one run.
    pub(crate) of_guard: Lists<u32>,
    /// Whether some letter satisfies no guard. Such letters are on no edge, and get no class.
    pub(crate) has_rest: bool,
}

impl Classes {
    /// The classes, unless they are many. A named letter is a class of its own.
    pub(crate) fn few(joint: &Joint, meter: &mut Meter) -> Result<Option<Self>> {
        if !joint.has_letters() {
            return Self::of_guards(joint, meter);
        }
        let (mut witnesses, mut of_guard) = (Lists::default(), Lists::default());
        (0..joint.names.len() as u32).for_each(|letter| _ = witnesses.push(&[letter]));
        joint.parts.iter().flat_map(|(_, places)| places).for_each(|&letter| _ = of_guard.push(&[letter]));
        Ok(Some(Self { witnesses, of_guard, has_rest: false }))
    }

    fn of_guards(joint: &Joint, meter: &mut Meter) -> Result<Option<Self>> {
        let count = joint.names.len();
        let found = Walk::new(&joint.guarded_parts(), count).run(meter)?;
        if found.is_some() || joint.agrees_on_order() {
            return Ok(found);
        }
        // A guard in another order than the walk's is settled late, which alone can make the walk long.
        let Some(Aligned { guards, propositions }) = joint.aligned(meter)? else { return Ok(None) };
        let variables: Vec<u32> = (0..count as u32).collect();
        let parts: Vec<Part> = guards.iter().map(|guards| (&guards[..], &variables[..])).collect();
        let Some(classes) = Walk::new(&parts, count).run(meter)? else { return Ok(None) };
        let mut witnesses = Lists::default();
        for variables in classes.witnesses.iter() {
            witnesses.push(&letter_of(variables, propositions));
        }
        Ok(Some(Self { witnesses, ..classes }))
    }
}

/// A guard, and the node that the walk has reached in it.
type Cursor = (u32, u32);

struct Walk {
    /// The nodes of all guards, over the joint propositions. Links 0 and 1 are false and true.
    nodes: Vec<Node>,
    values: Vec<Option<bool>>,
    /// The unsettled guards of each open fork, one fork after another.
    cursors: Vec<Cursor>,
    /// The guards that hold on the current branch.
    satisfied: Vec<u32>,
}

struct Fork {
    proposition: u32,
    cursors: std::ops::Range<usize>,
    satisfied: usize,
}

impl Walk {
    fn new(parts: &[Part], proposition_count: usize) -> Self {
        let mut nodes = vec![Node { proposition: 0, links: [0, 0] }; 2];
        let mut cursors = Vec::new();
        for (guards, places) in parts {
            for guard in *guards {
                let first = nodes.len();
                let moved = |link: u32| if link < 2 { link } else { link + first as u32 - 2 };
                cursors.push((cursors.len() as u32, moved(guard::root(guard))));
                nodes.extend(guard::nodes(guard).map(|node| Node {
                    proposition: places[node.proposition as usize],
                    links: node.links.map(moved),
                }));
                if guard::is_cube(guard) {
                    // A cube can be tested in any order, and in the walk's it fails soonest.
                    let chain = &mut nodes[first..];
                    chain.sort_unstable_by_key(|node| std::cmp::Reverse(node.proposition));
                    for (node, rest) in chain.iter_mut().zip(1..) {
                        node.links = node.links.map(|link| if link == 0 { 0 } else { moved(rest) });
                    }
                }
            }
        }
        Self { nodes, values: vec![None; proposition_count], cursors, satisfied: Vec::new() }
    }

    /// Follows the values so far. Returns the next fork, if a guard is still unsettled.
    fn advance(&mut self, cursors: std::ops::Range<usize>) -> Option<Fork> {
        self.cursors.truncate(cursors.end);
        let (start, mut proposition) = (cursors.end, u32::MAX);
        for place in cursors {
            let (guard, mut link) = self.cursors[place];
            while link > 1 {
                let node = self.nodes[link as usize];
                let Some(value) = self.values[node.proposition as usize] else {
                    proposition = proposition.min(node.proposition);
                    self.cursors.push((guard, link));
                    break;
                };
                link = node.links[usize::from(value)];
            }
            if link == 1 {
                self.satisfied.push(guard);
            }
        }
        let cursors = start..self.cursors.len();
        (!cursors.is_empty()).then_some(Fork { proposition, cursors, satisfied: self.satisfied.len() })
    }

    fn run(mut self, meter: &mut Meter) -> Result<Option<Classes>> {
        let guard_count = self.cursors.len();
        let mut found = Found::new(guard_count);
        let mut steps = 0;
        let mut forks: Vec<Fork> = Vec::new();
        let mut cursors = 0..guard_count;
        loop {
            let cost = 8 + cursors.len() + self.satisfied.len();
            meter.tick(cost)?;
            steps += cost;
            if found.witnesses.len() > FEW_CLASSES + 2 * guard_count
                || steps > FEW_STEPS + 32 * self.nodes.len()
            {
                return Ok(None);
            }
            if let Some(fork) = self.advance(cursors) {
                self.values[fork.proposition as usize] = Some(false);
                cursors = fork.cursors.clone();
                forks.push(fork);
                continue;
            }
            let is_true = |fork: &&mut Fork| self.values[fork.proposition as usize] == Some(true);
            found.add(&self.satisfied, forks.iter_mut().filter(is_true).map(|fork| fork.proposition));
            while let Some(done) = forks.pop_if(|fork| self.values[fork.proposition as usize] == Some(true)) {
                self.values[done.proposition as usize] = None;
            }
            let Some(fork) = forks.last() else { return Ok(Some(found.finish(guard_count))) };
            self.values[fork.proposition as usize] = Some(true);
            self.satisfied.truncate(fork.satisfied);
            cursors = fork.cursors.clone();
        }
    }
}

/// The classes so far, each known by the set of guards that it satisfies.
struct Found {
    guard_sets: Sets,
    draft: Draft,
    witnesses: Lists<u32>,
    has_rest: bool,
}

impl Found {
    fn new(guard_count: usize) -> Self {
        let guard_sets = Sets::new(guard_count);
        Self { draft: guard_sets.draft(), guard_sets, witnesses: Lists::default(), has_rest: false }
    }

    fn add(&mut self, satisfied: &[u32], letter: impl Iterator<Item = u32>) {
        self.has_rest |= satisfied.is_empty();
        let known = self.guard_sets.count();
        if self.guard_sets.collect(&mut self.draft, satisfied.iter().copied()) as usize == known {
            let mut letter: Vec<u32> = letter.collect();
            letter.sort_unstable();
            self.witnesses.push(&letter);
        }
    }

    fn finish(self, guard_count: usize) -> Classes {
        let guards = |class: u32| self.guard_sets.view(class + 1).iter().map(move |guard| (guard, class));
        let of_guard = Lists::grouped(guard_count, (0..self.witnesses.len() as u32).flat_map(guards));
        Classes { witnesses: self.witnesses, of_guard, has_rest: self.has_rest }
    }
}

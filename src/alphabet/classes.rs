//! Lists the minterm classes of some guards: the largest sets of letters that none of the guards tells apart.
//!
//! A depth-first search, the *walk*, gives values to the propositions one at a time, and follows all BDDs at once. A
//! branch ends when the value of every guard is known, and the guards that are true there identify a class. That takes
//! no BDD operation, and the guards need not agree on an order of propositions.

use std::ops::Range;

use crate::model::alignment::{Aligned, Part, letter_of};
use crate::model::guard::{self, Link, Node, Proposition, Renaming};
use crate::model::vocabulary::Joint;
use crate::support::error::Result;
use crate::support::id::{Id, id, ids};
use crate::support::lists::{Lists, distinct};
use crate::support::meter::Meter;
use crate::support::sets::{Draft, Sets};
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;

id! {
    /// A minterm class, and the one letter that stands for it.
    pub(crate) struct ClassId;
    /// A guard of one of several vocabularies. The guards are numbered consecutively, one vocabulary after another.
    pub(crate) struct JointGuard;
    /// The guards that some letter satisfies.
    struct GuardSetId;
}

/// Classes are few if there are at most this many, plus two for each guard.
pub(crate) const FEW_CLASSES: usize = 1 << 13;
/// The walk gives up after this many steps: `PATIENT` for callers that want the full list of classes, and `IMPATIENT`
/// for callers that can find classes on demand instead.
pub(crate) const PATIENT: usize = 1 << 24;
pub(crate) const IMPATIENT: usize = 1 << 22;
/// Each BDD node of the guards raises the limit on steps by that limit divided by this number.
const STEPS_PER_NODE_SHARE: usize = 1 << 19;

pub(crate) struct Classes {
    /// One letter of each class.
    pub(crate) witnesses: Lists<ClassId, Proposition>,
    /// The classes within each guard.
    pub(crate) of_guard: Lists<JointGuard, ClassId>,
    /// Whether some letter satisfies no guard. Such letters are on no edge, and get no class.
    pub(crate) has_rest: bool,
}

impl Classes {
    /// The classes, or `None` if they are too many or take too many steps to list. If the letters are names, as in a
    /// .ba file, each letter is a class of its own.
    pub(crate) async fn few(
        joint: &Joint<'_>,
        most_steps: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>> {
        if !joint.has_letters() {
            return Self::of_guards(joint, most_steps, meter).await;
        }
        let witnesses = joint.names.ids().map(|letter| [letter]).collect();
        let letters = joint.parts.iter().flat_map(|(_, indices)| indices.iter());
        let of_guard = letters.map(|letter| [ClassId::new(letter.index())]).collect();
        Ok(Some(Self { witnesses, of_guard, has_rest: false }))
    }

    async fn of_guards(joint: &Joint<'_>, most_steps: usize, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let count = joint.names.len();
        let found = Walk::new(&joint.guarded_parts(), count).run(most_steps, meter).await?;
        if found.is_some() || joint.agrees_on_order() {
            return Ok(found);
        }
        // If a guard orders the propositions differently from the walk, its value is known late, which alone can make
        // the walk long. So try again with all guards in one order.
        let Some(Aligned { guards, propositions }) = joint.aligned(meter)? else { return Ok(None) };
        let variables: Renaming = ids(count).collect();
        let parts: Vec<Part> = guards.iter().map(|guards| (&guards[..], &variables)).collect();
        let Some(classes) = Walk::new(&parts, count).run(most_steps, meter).await? else { return Ok(None) };
        let mut witnesses = Lists::default();
        for variables in classes.witnesses.iter() {
            witnesses.push(&letter_of(variables, propositions));
        }
        Ok(Some(Self { witnesses, ..classes }))
    }
}

/// A guard, and the node that the walk has reached in it.
type Cursor = (JointGuard, Link);

struct Walk {
    /// The nodes of all guards, over the joint propositions. The first two stand for false and true.
    nodes: Table<Link, Node>,
    values: Table<Proposition, Option<bool>>,
    /// For each fork on the current branch, the guards whose values are not yet known there, one fork after another.
    cursors: Vec<Cursor>,
    /// The guards that hold on the current branch.
    satisfied: Vec<JointGuard>,
}

struct Fork {
    proposition: Proposition,
    cursors: Range<usize>,
    satisfied: usize,
}

impl Walk {
    fn new(parts: &[Part], proposition_count: usize) -> Self {
        let mut nodes = vec![Node { proposition: Proposition::FIRST, links: [Link::FALSE; 2] }; 2];
        let mut cursors = Vec::new();
        for (guards, indices) in parts {
            for guard in *guards {
                let first = nodes.len();
                let moved = |link: Link| if link.is_decision() { link.plus(first - 2) } else { link };
                cursors.push((JointGuard::new(cursors.len()), moved(guard::root(guard))));
                nodes.extend(guard::nodes(guard).map(|node| Node {
                    proposition: indices[node.proposition],
                    links: node.links.map(moved),
                }));
                if guard::is_cube(guard) {
                    // The literals of a cube can be tested in any order. In the order of the walk, it fails soonest.
                    let chain = &mut nodes[first..];
                    chain.sort_unstable_by_key(|node| std::cmp::Reverse(node.proposition));
                    for (node, rest) in chain.iter_mut().zip((1..).map(Link::new)) {
                        node.links =
                            node.links.map(|link| if link == Link::FALSE { link } else { moved(rest) });
                    }
                }
            }
        }
        Self {
            nodes: nodes.into(),
            values: Table::filled(proposition_count, None),
            cursors,
            satisfied: Vec::new(),
        }
    }

    /// Moves each cursor down as far as the values given so far allow. If some guard's value is still unknown, returns
    /// the next *fork*: the point where the walk tries both values of a proposition.
    fn advance(&mut self, cursors: Range<usize>) -> Option<Fork> {
        self.cursors.truncate(cursors.end);
        let (start, mut proposition) = (cursors.end, Proposition::new(self.values.len()));
        for index in cursors {
            let (guard, mut link) = self.cursors[index];
            while link.is_decision() {
                let node = self.nodes[link];
                let Some(value) = self.values[node.proposition] else {
                    proposition = proposition.min(node.proposition);
                    self.cursors.push((guard, link));
                    break;
                };
                link = node.follow(value);
            }
            if link == Link::TRUE {
                self.satisfied.push(guard);
            }
        }
        let cursors = start..self.cursors.len();
        (!cursors.is_empty()).then_some(Fork { proposition, cursors, satisfied: self.satisfied.len() })
    }

    async fn run(mut self, most_steps: usize, meter: &mut Meter<'_>) -> Result<Option<Classes>> {
        let guard_count = self.cursors.len();
        let mut found = Found::new(guard_count);
        let mut steps = 0;
        let mut forks: Vec<Fork> = Vec::new();
        let mut cursors = 0..guard_count;
        loop {
            let work = 8 + cursors.len() + self.satisfied.len();
            meter.charge(work);
            meter.pause().await?;
            steps += work;
            if found.witnesses.len() > FEW_CLASSES + 2 * guard_count
                || steps > most_steps + self.nodes.len() * (most_steps / STEPS_PER_NODE_SHARE)
            {
                return Ok(None);
            }
            if let Some(fork) = self.advance(cursors) {
                self.values[fork.proposition] = Some(false);
                cursors = fork.cursors.clone();
                forks.push(fork);
                continue;
            }
            let is_true = |fork: &&mut Fork| self.values[fork.proposition] == Some(true);
            found.add(&self.satisfied, forks.iter_mut().filter(is_true).map(|fork| fork.proposition));
            while let Some(done) = forks.pop_if(|fork| self.values[fork.proposition] == Some(true)) {
                self.values[done.proposition] = None;
            }
            let Some(fork) = forks.last() else { return Ok(Some(found.finish(guard_count))) };
            self.values[fork.proposition] = Some(true);
            self.satisfied.truncate(fork.satisfied);
            cursors = fork.cursors.clone();
        }
    }
}

/// The classes so far, each known by the set of guards that it satisfies.
struct Found {
    guard_sets: Sets<GuardSetId, JointGuard>,
    draft: Draft<JointGuard>,
    witnesses: Lists<ClassId, Proposition>,
    has_rest: bool,
}

impl Found {
    fn new(guard_count: usize) -> Self {
        let guard_sets = Sets::new(guard_count);
        Self { draft: guard_sets.draft(), guard_sets, witnesses: Lists::default(), has_rest: false }
    }

    fn add(&mut self, satisfied: &[JointGuard], letter: impl Iterator<Item = Proposition>) {
        self.has_rest |= satisfied.is_empty();
        let known = self.guard_sets.count();
        if self.guard_sets.collect(&mut self.draft, satisfied.iter().copied()).index() == known {
            self.witnesses.push(&distinct(letter));
        }
    }

    fn finish(self, guard_count: usize) -> Classes {
        // The first set of guards is the empty one, which is no class.
        let guards = |class: ClassId| {
            self.guard_sets.view(GuardSetId::new(class.index() + 1)).iter().map(move |guard| (guard, class))
        };
        let of_guard = Lists::grouped(guard_count, ids(self.witnesses.len()).flat_map(guards));
        Classes { witnesses: self.witnesses, of_guard, has_rest: self.has_rest }
    }
}

/// The work that listing the classes may take before a search.
pub(crate) fn steps_for(settings: Settings) -> usize {
    if settings.uses(Technique::GlobalClasses) { IMPATIENT } else { 0 }
}

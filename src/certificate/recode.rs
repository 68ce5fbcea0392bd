//! Guards that fit no common order of propositions, over a code for the letters that they tell apart.
//!
//! Two letters that satisfy the same guards are alike to every label. So each set of guards that some
//! letter satisfies gets a number, and a guard becomes the numbers of the sets that it is in. A Boolean
//! combination of guards that has a letter then has a number too, so a label that is shown to be covered is.

use crate::logic::guard::{self, Bdd};
use crate::logic::vocabulary::{Joint, binary_code};
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;

/// The guards of all parts, in one run.
pub(super) fn recoded(joint: &Joint, meter: &mut Meter) -> Result<Vec<Bdd>> {
    let mut guards: Vec<(&Bdd, &[u32])> = Vec::new();
    for (own, places) in joint.guarded_parts() {
        guards.extend(own.iter().map(|guard| (guard, places)));
    }
    let kinds = satisfied_sets(&guards, joint.names.len(), meter)?;
    let mut codes = vec![Vec::new(); guards.len()];
    for (satisfied, kind) in kinds.values().iter().zip(0..) {
        satisfied.iter().for_each(|&guard| codes[guard].push(binary_code(kind, kinds.len())));
    }
    codes.into_iter().map(|codes| guard::any(codes, meter)).collect()
}

/// A set of letters: those that agree with some decisions.
struct Branch {
    /// How many decisions it shares with the branch that it came from, and its own last one.
    depth: usize,
    decision: Option<(u32, bool)>,
    /// Each guard that is not false yet, and the node that the earlier decisions lead to.
    cursors: Vec<(usize, u32)>,
}

/// Splits the letters by one proposition after another, until each guard is settled.
fn satisfied_sets(
    guards: &[(&Bdd, &[u32])],
    propositions: usize,
    meter: &mut Meter,
) -> Result<Interner<Vec<usize>>> {
    let cursors = guards.iter().map(|(guard, _)| guard::root(guard)).enumerate().collect();
    let mut pending = vec![Branch { depth: 0, decision: None, cursors }];
    let (mut values, mut decided) = (vec![None; propositions], Vec::<u32>::new());
    let (mut sets, mut steps) = (Interner::default(), 0);
    while let Some(Branch { depth, decision, mut cursors }) = pending.pop() {
        decided.drain(depth..).for_each(|proposition| values[proposition as usize] = None);
        if let Some((proposition, value)) = decision {
            values[proposition as usize] = Some(value);
            decided.push(proposition);
        }
        let mut open: Option<u32> = None;
        for (number, link) in &mut cursors {
            let (guard, places) = guards[*number];
            while *link > 1 {
                let node = guard::node(guard, *link);
                let proposition = places[node.proposition as usize];
                let Some(value) = values[proposition as usize] else {
                    open = Some(open.map_or(proposition, |other| other.min(proposition)));
                    break;
                };
                *link = node.links[usize::from(value)];
            }
        }
        steps += 1 + cursors.len();
        if steps > limits::VERIFIER_NUMBERS {
            return Err(Error::too_large(
                "steps in matching two orders of propositions",
                limits::VERIFIER_NUMBERS,
            ));
        }
        meter.tick(8 + cursors.len())?;
        cursors.retain(|&(_, link)| link != 0);
        match open {
            Some(proposition) => pending.extend([false, true].map(|value| Branch {
                depth: decided.len(),
                decision: Some((proposition, value)),
                cursors: cursors.clone(),
            })),
            None => _ = sets.intern(cursors.iter().map(|&(number, _)| number).collect()),
        }
    }
    Ok(sets)
}

//! Re-encodes the guards of the two sides when their BDDs fit no common order of propositions.
//!
//! Two letters that satisfy the same guards cannot be told apart by any label. So each set of guards that some letter
//! satisfies exactly (a minterm class) gets a number, and a guard becomes a BDD of the binary codes of the classes in
//! it. If a Boolean combination of guards has a letter, then its re-encoding has that letter's code. So a label that is
//! covered by other labels after re-encoding is covered by them in the original alphabet too.

use crate::model::guard::{self, Bdd, Link, Proposition, Renaming};
use crate::model::vocabulary::{Joint, binary_code, code_width};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The re-encoded guards of all sides in one list, side after side.
pub(super) fn recoded(joint: &Joint, meter: &mut Meter) -> Result<Vec<Bdd>> {
    let mut guards: Vec<(&Bdd, &Renaming)> = Vec::new();
    for (of_side, indices) in joint.guarded_parts() {
        guards.extend(of_side.iter().map(|guard| (guard, indices)));
    }
    let kinds = satisfied_sets(&guards, joint.names.len(), meter)?;
    let mut kinds_of_guard = vec![Vec::new(); guards.len()];
    for (kind, satisfied) in kinds.values().entries() {
        meter.tick(cost::VISIT * satisfied.len())?;
        satisfied.iter().for_each(|&guard| kinds_of_guard[guard].push(kind));
    }
    let mut recoded = Vec::new();
    for of_guard in kinds_of_guard {
        let mut codes = Vec::new();
        for kind in of_guard {
            meter.tick(cost::BDD_NODE * code_width(kinds.len()))?;
            codes.push(binary_code(kind.index(), kinds.len()));
        }
        recoded.push(guard::any(codes, meter)?);
    }
    Ok(recoded)
}

/// A set of letters: those that agree with some decisions.
struct Branch {
    /// The number of decisions that it shares with its parent branch. `decision` is the one that it adds.
    depth: usize,
    decision: Option<(Proposition, bool)>,
    /// The index of each guard that is not false yet, with the BDD node that the earlier decisions lead to.
    cursors: Vec<(usize, Link)>,
}

/// Lists each set of guards that some letter satisfies exactly. It splits the letters by one proposition after another,
/// until every guard is true or false.
fn satisfied_sets(
    guards: &[(&Bdd, &Renaming)],
    propositions: usize,
    meter: &mut Meter,
) -> Result<Interner<u32, Vec<usize>>> {
    let cursors = guards.iter().map(|(guard, _)| guard::root(guard)).enumerate().collect();
    let mut pending = vec![Branch { depth: 0, decision: None, cursors }];
    let (mut values, mut decided) = (Table::filled(propositions, None), Vec::<Proposition>::new());
    let (mut sets, mut steps) = (Interner::default(), 0);
    while let Some(Branch { depth, decision, mut cursors }) = pending.pop() {
        decided.drain(depth..).for_each(|proposition| values[proposition] = None);
        if let Some((proposition, value)) = decision {
            values[proposition] = Some(value);
            decided.push(proposition);
        }
        let mut open: Option<Proposition> = None;
        for (number, link) in &mut cursors {
            let (guard, indices) = guards[*number];
            while link.is_decision() {
                let node = guard::node(guard, *link);
                let proposition = indices[node.proposition];
                let Some(value) = values[proposition] else {
                    open = Some(open.map_or(proposition, |other| other.min(proposition)));
                    break;
                };
                *link = node.follow(value);
            }
        }
        steps += 1 + cursors.len();
        if steps > limits::VERIFIER_NUMBERS {
            return Err(Error::too_large(
                "steps in matching two orders of propositions",
                limits::VERIFIER_NUMBERS,
            ));
        }
        meter.tick(cost::LOOK_UP + cursors.len())?;
        cursors.retain(|&(_, link)| link != Link::FALSE);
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

//! Finds one BDD variable order for the guards of several automata, so that the guards can be combined.
//!
//! A guard that is small in its own automaton's order can be exponential in another order, as `x = y` is once the bits
//! of `x` and `y` are not interleaved. So there are several candidates: the order of the joint list of propositions,
//! and for each automaton an order that follows that automaton's own. All are tried under a limit on the size of a
//! guard, and the limit is raised until a candidate fits.

use super::guard::{self, Bdd, Letter, Proposition, Renaming};
use crate::support::error::Result;
use crate::support::id::ids;
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// In the first round, reordering may grow a guard by this factor or to `FIRST_NODES` nodes, whichever is more.
const FIRST_GROWTH: usize = 4;
const FIRST_NODES: usize = 1 << 10;

/// One automaton's guards, and the index of each of its propositions in the joint list of all automata's propositions.
pub(crate) type Part<'a> = (&'a [Bdd], &'a Renaming);

/// Guards that can be combined with each other.
#[derive(Clone)]
pub(crate) struct Aligned {
    /// For each part, its guards over the common variables.
    pub(crate) guards: Vec<Vec<Bdd>>,
    /// For each variable, the joint proposition that it stands for.
    pub(crate) propositions: Renaming,
}

impl Aligned {
    /// `None` if every order that is tried makes some guard too large.
    pub(crate) fn new(parts: &[Part], proposition_count: usize, meter: &mut Meter) -> Result<Option<Self>> {
        let mut orders = vec![ids(proposition_count).collect()];
        if parts.iter().any(|(_, indices)| !indices.is_sorted()) {
            for leader in 0..parts.len() {
                let order = order_led_by(leader, parts, proposition_count);
                if !orders.contains(&order) {
                    orders.push(order);
                }
            }
        }
        let mut allowance = if orders.len() == 1 { limits::GUARD_NODES } else { FIRST_NODES };
        loop {
            for order in &orders {
                if let Some(guards) = in_order(parts, order, allowance, meter)? {
                    return Ok(Some(Self { guards, propositions: order.clone() }));
                }
            }
            if allowance >= limits::GUARD_NODES {
                return Ok(None);
            }
            allowance *= 16;
        }
    }
}

/// Translates a letter from BDD variables back to joint propositions. A letter lists what is true in it, sorted.
pub(crate) fn letter_of(variables: &[Proposition], propositions: &Renaming) -> Letter {
    distinct(variables.iter().map(|&variable| propositions[variable]))
}

/// An order that suits the part `leader`: first the propositions whose order matters to its guards, then those that
/// matter to the other parts, then the rest. Guards that are cubes are ignored, as a cube has the same size in any
/// order.
fn order_led_by(leader: usize, parts: &[Part], proposition_count: usize) -> Renaming {
    let mut order = Vec::new();
    for (guards, indices) in [&parts[leader]].into_iter().chain(parts) {
        let mut matters = Table::filled(indices.len(), false);
        for node in guards.iter().filter(|guard| !guard::is_cube(guard)).flat_map(guard::nodes) {
            matters[node.proposition] = true;
        }
        order.extend(indices.ids().filter(|&name| matters[name]).map(|name| indices[name]));
    }
    order.extend(ids::<Proposition>(proposition_count));
    let mut is_placed = Table::filled(proposition_count, false);
    order.retain(|&proposition| is_placed.insert(proposition));
    order.into()
}

/// The guards of each part, rebuilt in `order`. `None` if a guard needs more than `allowance` nodes and also more than
/// `FIRST_GROWTH` times its old size, or if it passes the limit on the size of any guard.
fn in_order(
    parts: &[Part],
    order: &Renaming,
    allowance: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<Vec<Bdd>>>> {
    let mut variable_of = order.clone();
    order.entries().for_each(|(variable, &proposition)| variable_of[proposition] = variable);
    let mut all = Vec::new();
    for (guards, indices) in parts {
        let renaming: Renaming = indices.iter().map(|&index| variable_of[index]).collect();
        let mut renamed = Vec::with_capacity(guards.len());
        for guard in *guards {
            let most_nodes = allowance.max(FIRST_GROWTH * guard.size()).min(limits::GUARD_NODES);
            let Some(new) = guard::renamed(guard, &renaming, most_nodes, meter)? else { return Ok(None) };
            renamed.push(new);
        }
        all.push(renamed);
    }
    Ok(Some(all))
}

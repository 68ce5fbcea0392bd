//! One order of propositions for the guards of several automata.
//!
//! A guard that is small in its own order can be exponential in another, as `x = y` is once its bits are
//! no longer interleaved. So each automaton gets a turn to impose its order, under a growing limit.

use super::guard::{self, Bdd, Letter, Proposition, Renaming};
use crate::support::error::Result;
use crate::support::id::ids;
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// A guard may at first grow by this factor, and to this many nodes in any case.
const FIRST_GROWTH: usize = 4;
const FIRST_NODES: usize = 1 << 10;

/// One automaton's guards, and the joint proposition that each of its own is.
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

/// The true propositions, sorted, of the letter in which these variables are true.
pub(crate) fn letter_of(variables: &[Proposition], propositions: &Renaming) -> Letter {
    distinct(variables.iter().map(|&variable| propositions[variable]))
}

/// The propositions whose order matters to the leader, then those that matter to the others, then the rest.
/// A cube has the same size in any order.
fn order_led_by(leader: usize, parts: &[Part], proposition_count: usize) -> Renaming {
    let mut wishes = Vec::new();
    for (guards, indices) in [&parts[leader]].into_iter().chain(parts) {
        let mut matters = Table::filled(indices.len(), false);
        for node in guards.iter().filter(|guard| !guard::is_cube(guard)).flat_map(guard::nodes) {
            matters[node.proposition] = true;
        }
        wishes.extend(indices.ids().filter(|&name| matters[name]).map(|name| indices[name]));
    }
    wishes.extend(ids::<Proposition>(proposition_count));
    let mut is_placed = Table::filled(proposition_count, false);
    wishes.retain(|&proposition| is_placed.insert(proposition));
    wishes.into()
}

/// `None` if a guard outgrows both its own size by much and the `allowance` of nodes.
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

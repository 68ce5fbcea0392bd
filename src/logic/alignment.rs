//! One order of propositions for the guards of several automata.
//!
//! A guard that is small in its own order can be exponential in another, as `x = y` is once its bits are
//! no longer interleaved. So each automaton gets a turn to impose its order, under a growing limit.

use super::guard::{self, Bdd};
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::limits;

/// A guard may at first grow by this factor, and to this many nodes in any case.
const FIRST_GROWTH: usize = 4;
const FIRST_NODES: usize = 1 << 10;

/// One automaton's guards, and the joint proposition that each of its own is.
pub(crate) type Part<'a> = (&'a [Bdd], &'a [u32]);

/// Guards that can be combined with each other.
#[derive(Clone)]
pub(crate) struct Aligned {
    /// For each part, its guards over the common variables.
    pub(crate) guards: Vec<Vec<Bdd>>,
    /// For each variable, the joint proposition that it stands for.
    pub(crate) propositions: Vec<u32>,
}

impl Aligned {
    /// `None` if every order that is tried makes some guard too large.
    pub(crate) fn new(parts: &[Part], proposition_count: usize, meter: &mut Meter) -> Result<Option<Self>> {
        let mut orders = vec![(0..proposition_count as u32).collect()];
        if parts.iter().any(|(_, places)| !places.is_sorted()) {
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
pub(crate) fn letter_of(variables: &[u32], propositions: &[u32]) -> Vec<u32> {
    let mut letter: Vec<u32> = variables.iter().map(|&variable| propositions[variable as usize]).collect();
    letter.sort_unstable();
    letter
}

/// The propositions whose order matters to the leader, then those that matter to the others, then the rest.
/// A cube has the same size in any order.
fn order_led_by(leader: usize, parts: &[Part], proposition_count: usize) -> Vec<u32> {
    let mut wishes = Vec::new();
    for (guards, places) in [&parts[leader]].into_iter().chain(parts) {
        let mut matters = vec![false; places.len()];
        for node in guards.iter().filter(|guard| !guard::is_cube(guard)).flat_map(guard::nodes) {
            matters[node.proposition as usize] = true;
        }
        wishes.extend(places.iter().zip(matters).filter(|(_, matters)| *matters).map(|(&place, _)| place));
    }
    wishes.extend(0..proposition_count as u32);
    let mut is_placed = vec![false; proposition_count];
    wishes.retain(|&proposition| !std::mem::replace(&mut is_placed[proposition as usize], true));
    wishes
}

/// `None` if a guard outgrows both its own size by much and the `allowance` of nodes.
fn in_order(
    parts: &[Part],
    order: &[u32],
    allowance: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<Vec<Bdd>>>> {
    let mut variable_of = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&proposition, variable)| variable_of[proposition as usize] = variable);
    let mut all = Vec::new();
    for (guards, places) in parts {
        let renaming: Vec<u32> = places.iter().map(|&place| variable_of[place as usize]).collect();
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

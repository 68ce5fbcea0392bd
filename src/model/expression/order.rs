//! Chooses one order of BDD variables for all leaves of a question.
//!
//! A leaf's own order suits its guards: for example, `x = y` is small only if the bits of `x` and `y` are interleaved.
//! So the leaves' orders are merged by interleaving (Fujii, Ootomo and Hori, ICCAD 1993). One leaf after another
//! inserts each variable that is new right after the variable that precedes it in the leaf's own order. The leaves are
//! visited breadth first along shared variables, so that `x = y`, `y = z` and `z = w` end up interleaved whichever is
//! written first.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::scopes::{Binding, Variable};
use crate::model::guard::{self, Renaming};
use crate::model::leaf::Leaf;
use crate::support::id::Id;
use crate::support::lists::Lists;
use crate::support::table::Table;

/// A leaf with the variable of each of its propositions.
pub(super) struct Occurrence<'a> {
    pub(super) variables: &'a Renaming,
    /// The `order_sensitivity` of the leaf.
    pub(super) order_sensitivity: usize,
}

/// An estimate of how much a leaf would suffer from a bad order. Leaves with a higher stake get their way first.
///
/// It is the size of a formula, or of an automaton's largest guard. Cubes do not count, as they have the same size in
/// any order.
pub(super) fn order_sensitivity(leaf: &Leaf) -> usize {
    if leaf.is_formula() {
        return leaf.size();
    }
    let guards = leaf.vocabulary().guards.iter().flat_map(|guards| guards.all().iter());
    guards.filter(|bdd| !guard::is_cube(bdd)).map(|bdd| bdd.size()).max().unwrap_or(0)
}

/// The new number of each variable. It does not depend on the order of the occurrences.
pub(super) fn renumbering(mut occurrences: Vec<Occurrence>, bindings: &Table<Variable, Binding>) -> Renaming {
    occurrences.sort_by_cached_key(|entry| {
        (
            Reverse(entry.order_sensitivity),
            Vec::from_iter(entry.variables.iter().map(|&variable| &bindings[variable].0)),
        )
    });
    let mut chain = Chain { first: None, last: None, after: Table::filled(bindings.len(), None) };
    let (with_stake, with_cubes) =
        occurrences.split_at(occurrences.partition_point(|entry| entry.order_sensitivity > 0));
    for group in [with_stake, with_cubes] {
        for occurrence in along_shared_variables(group, bindings.len()) {
            chain.interleave(occurrence.variables);
        }
    }
    let mut numbers = Table::filled(bindings.len(), Variable::FIRST);
    let in_order = std::iter::successors(chain.first, |&variable| chain.after[variable].flatten());
    for (number, variable) in in_order.enumerate() {
        numbers[variable] = Variable::new(number);
    }
    numbers
}

/// The occurrences in breadth-first order, where two are neighbours if they share a variable. Each search starts from
/// the first occurrence that is not yet reached.
fn along_shared_variables<'o, 'a>(
    occurrences: &'o [Occurrence<'a>],
    variables: usize,
) -> Vec<&'o Occurrence<'a>> {
    let uses = occurrences.iter().enumerate();
    let uses = uses.flat_map(|(index, item)| item.variables.iter().map(move |&variable| (variable, index)));
    let readers: Lists<Variable, usize> = Lists::grouped(variables, uses);
    let (mut is_followed, mut is_taken) = (Table::filled(variables, false), vec![false; occurrences.len()]);
    let mut order = Vec::new();
    for start in 0..occurrences.len() {
        let mut queue = VecDeque::from([start]);
        while let Some(index) = queue.pop_front() {
            if std::mem::replace(&mut is_taken[index], true) {
                continue;
            }
            order.push(&occurrences[index]);
            for &variable in occurrences[index].variables.iter().filter(|&&item| is_followed.insert(item)) {
                queue.extend(&readers[variable]);
            }
        }
    }
    order
}

/// The order so far, as a linked list of the variables that have been inserted.
struct Chain {
    first: Option<Variable>,
    last: Option<Variable>,
    /// The successor of each variable: `Some(None)` for the last variable, and `None` for one that is not yet inserted.
    after: Table<Variable, Option<Option<Variable>>>,
}

impl Chain {
    fn interleave(&mut self, variables: &[Variable]) {
        // New variables that precede the leaf's first known variable are inserted after that variable too, which keeps
        // them just as close to it. If none is known, all go to the end.
        let mut previous = variables.iter().copied().find(|&known| self.after[known].is_some()).or(self.last);
        for &variable in variables {
            if self.after[variable].is_none() {
                let next = match previous {
                    Some(previous) => self.after[previous].replace(Some(variable)).flatten(),
                    None => self.first.replace(variable),
                };
                self.after[variable] = Some(next);
                if next.is_none() {
                    self.last = Some(variable);
                }
            }
            previous = Some(variable);
        }
    }
}

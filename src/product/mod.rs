//! The lazy product: decides L(A) ⊆ L(B) by searching the product of A with a complement of B for an accepting cycle.
//!
//! Both are built only as far as the search asks, and any acceptance condition, alternation and LTL are taken as they
//! are. The search follows only the subset construction of B. Safra's construction is applied afterwards, to one SCC of
//! the product at a time, and only for those SCCs of B that turn out to accept a candidate word.
//!
//! Start with `engine`, the entry point, and then read `search` and `refine`.
//!
//! - `search` finds the SCCs of the product of the `system`, which is a nondeterministic A, with the `complement`.
//!   `subsumption` prunes that search.
//! - `complement` pairs the `subsets` of B with the tableau of the alternating sides. `classes` divides the letters for
//!   such pairs, `right` prepares B, and `order` is the simulation on B's states.
//! - `refine` decides whether an SCC of the product has a counterexample, starting from the acceptance `condition` of
//!   the product. `parts` holds the subgraphs of B in which accepting runs can end, `safra` determinises one of them,
//!   and `regions` finds accepting cycles under any Emerson-Lei condition.
//! - `conjuncts` decides for an alternating A, with as few of its conjuncts as it can.
//! - `proof` writes the certificate of an inclusion.
//! - `simulation` is a shortcut for a B that can copy A's runs step by step. `branches` is the same for alternating
//!   automata.

mod branches;
mod classes;
mod complement;
mod condition;
mod conjuncts;
mod engine;
mod order;
mod parts;
mod proof;
mod refine;
mod regions;
mod right;
mod safra;
mod search;
mod simulation;
mod subsets;
mod subsumption;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use branches::are_branches_simulated;
pub(crate) use complement::Means;
pub(crate) use engine::{LazyProduct, Run};
pub(crate) use order::Order;
pub(crate) use proof::proof;
pub(crate) use simulation::is_simulated;

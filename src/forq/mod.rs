//! Decides L(A) ⊆ L(B) by the algorithm of Doveri, Ganty and Mazzocchi, "FORQ-based Language Inclusion Formal Testing"
//! (CAV 2022), tuned for speed.
//!
//! If the inclusion fails, some lasso u·v^ω shows it. A family of right quasiorders (FORQ) compares the stems u and the
//! periods v by what B can do on them, and only the minimal stems and periods need a test. `docs/algorithm.md` explains
//! each departure from the paper.
//!
//! Start with `search.rs`, which follows the paper's figure. The other files hold its parts:
//!
//! - `problem.rs` has the input of a search and its statistics.
//! - `stems.rs` finds the minimal stems, and `anchors.rs` chooses the states of A whose periods are searched.
//! - `closure.rs` finds the minimal periods of an anchor, and `periods.rs` tests them against its stems.
//! - `targets.rs` has the order on stems. `contexts.rs` and `rows.rs` have the order on periods.
//! - `rcat.rs` chooses the letters that extend a word, and `antichain.rs` keeps the minimal words.
//! - `settled.rs` and `apart.rs` are shortcuts that prove anchors without listing all their minimal periods.
//! - `schedule.rs` shares time and threads among the anchors.
//! - `invariants.rs` and `proof.rs` turn a finished search into a certificate.

mod anchors;
mod antichain;
mod apart;
mod closure;
mod contexts;
mod invariants;
mod periods;
mod problem;
mod proof;
mod rcat;
mod rows;
mod schedule;
mod search;
mod settled;
mod stems;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use problem::{Counts, Problem};
pub(crate) use search::{Finding, search};

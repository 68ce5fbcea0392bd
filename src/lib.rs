//! Decides whether every infinite word that one automaton accepts is accepted by another.
//!
//! The core is the FORQ algorithm of Doveri, Ganty and Mazzocchi (CAV 2022), lifted to alphabets that are
//! given by Boolean guards. A negative answer comes with a word that has been replayed on both automata,
//! and a positive one can come with a certificate.
//!
//! ```
//! use forq::Automaton;
//!
//! let program = Automaton::from_path("examples/automata/program.hoa")?;
//! let spec = Automaton::from_path("examples/automata/spec.hoa")?;
//! let verdict = program.included_in(&spec)?;
//! let word = verdict.counterexample().expect("the program can forget a request");
//! assert_eq!(word.to_string(), "request & !grant; cycle{!request & !grant}");
//! # Ok::<(), forq::Error>(())
//! ```
//!
//! [`Automaton`] comes from a file, an [LTL formula](Automaton::from_ltl), a [`Reader`] or a [`Builder`]. [`Checker`] has all the questions, with
//! options and under a [`Budget`]. The library never prints, never exits, and keeps no global state.

mod alphabet;
mod api;
mod decide;
mod format;
mod forq;
mod graph;
mod model;
mod product;
mod reduce;
mod support;
mod tableau;
mod trusted;

pub use alphabet::Side;
pub use api::checker::Checker;
pub use api::explain::explanation::Explanation;
pub use api::explain::requirements::Requirement;
pub use api::info::Info;
pub use api::inspect::{Edge, Guard, Step};
pub use api::prepared::Prepared;
pub use api::query::Query;
pub use api::reason::{Reason, Vacuity};
pub use api::verdict::{Report, Verdict};
pub use decide::stats::Stats;
pub use format::builder::Builder;
pub use format::ltl::dialect::Dialect;
pub use format::source::Reader;
pub use hoars;
pub use model::Automaton;
pub use model::word::Word;
pub use support::budget::{Budget, CancelHandle, Progress};
pub use support::error::{Error, ErrorKind, Result};
pub use support::output_file::OutputFile;
pub use support::settings::{Engine, Technique};
pub use trusted::certificate::verify::Validity;
pub use trusted::certificate::{Certificate, Claim};
pub use trusted::reference;

#[cfg(test)]
#[path = "../tests/common/random.rs"]
mod random;
#[cfg(test)]
#[path = "../tests/common/seeded.rs"]
mod seeded;

/// The manual's Rust example runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

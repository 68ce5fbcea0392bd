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

mod abstraction;
mod alphabet;
mod automaton;
mod certificate;
mod check;
mod compose;
mod engine;
mod format;
mod graph;
mod logic;
mod normalize;
mod reduce;
mod replay;
mod report;
mod strategy;
mod support;
mod tableau;

pub use alphabet::Side;
pub use automaton::Automaton;
pub use automaton::word::Word;
pub use certificate::verify::Validity;
pub use certificate::{Certificate, Claim};
pub use check::checker::Checker;
pub use check::inspect::{Edge, Guard, Step};
pub use check::prepared::Prepared;
pub use check::query::Query;
pub use check::reason::{Reason, Vacuity};
pub use check::verdict::{Report, Verdict};
pub use engine::reference;
pub use format::builder::Builder;
pub use format::ltl::dialect::Dialect;
pub use format::source::Reader;
pub use hoars;
pub use report::explain::Explanation;
pub use report::info::Info;
pub use report::requirements::Requirement;
pub use strategy::options::{Engine, Technique};
pub use strategy::stats::Stats;
pub use support::budget::{Budget, CancelHandle, Progress};
pub use support::error::{Error, ErrorKind, Result};
pub use support::output_file::OutputFile;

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

//! Shared parts that know nothing of graphs or automata: ids, tables, sets, errors, budgets and files.
//!
//! Start with `id` and `table`, the typed indices that all other code uses, and then `meter`, which counts all work.
//!
//! - Collections: `lists` packs many lists into one allocation, `intern` gives equal values one id, and `sets` does so
//!   for sets of ids. `bits` and `vector` operate on bit sets, `cache` is a bounded memo table, and `hash` has
//!   deterministic hash tables.
//! - Running work: `budget` has the caller's limits on time and memory, `step` lets work pause and resume, and
//!   `parallel` spreads it over threads.
//! - `settings` has the options of a question, `limits` the limits on input, and `error` the error type.
//! - `output_file` writes files safely, and `descriptor` helps it with paths such as `/dev/stdout`.

pub(crate) mod bits;
pub(crate) mod budget;
pub(crate) mod cache;
mod descriptor;
pub(crate) mod error;
pub(crate) mod hash;
pub(crate) mod id;
pub(crate) mod intern;
pub(crate) mod limits;
pub(crate) mod lists;
pub(crate) mod meter;
pub(crate) mod output_file;
pub(crate) mod parallel;
pub(crate) mod sets;
pub(crate) mod settings;
pub(crate) mod step;
pub(crate) mod table;
pub(crate) mod vector;

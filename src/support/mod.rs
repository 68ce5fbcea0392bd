//! Shared parts that know nothing of graphs or automata: ids, tables, sets, errors, budgets and files.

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

//! Tests of the public library and the real command. They are one program, which links once.

mod autfilt;
mod batch;
mod certificates;
mod command;
mod dialects;
mod expressions;
mod filter;
mod formulas;
mod fuzz;
mod hoars_bridge;
mod languages;
mod layers;
mod library;
mod limits;
mod manners;
mod manual;
mod misreads;
mod names;
mod never_claims;
mod output_files;
mod paper;
mod past;
mod proposition_order;
#[path = "../common/random.rs"]
mod random;
mod reading;
mod reasons;
mod semantics;
mod spin;
mod support;
mod writing;

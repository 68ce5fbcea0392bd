//! Reads never claims, which are Büchi automata written in Promela, the language of the model checker Spin.
//!
//! Start with `read`, which turns statements into states and edges. `condition` turns Promela expressions into guards,
//! `tokens` is the lexer, and `boundary` finds where a claim ends in a stream.

pub(super) mod boundary;
mod condition;
pub(super) mod read;
pub(super) mod tokens;

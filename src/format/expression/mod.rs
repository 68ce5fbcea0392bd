//! Reads and writes expressions, which combine automata and formulas by Boolean operators, `exists` and renaming, as in
//! `exists x: a.hoa & !ltl{G x}`.
//!
//! Start with `read`, the parser. `tokens` is its lexer, `files` loads the files that an expression names, and `write`
//! prints an expression.

pub(super) mod files;
mod read;
mod tokens;
pub(crate) mod write;

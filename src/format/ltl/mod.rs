//! Reads LTL formulas in the syntaxes of Spot, Spin and SMV, and writes them in Spot's.
//!
//! A *statement* is one formula of a file: a bare formula, one of Spin's `ltl` blocks, or one of SMV's `LTLSPEC`s. The
//! tools differ in their names, comments, keywords and precedence, so each statement is read by the rules of one tool.
//! Start with `language`, which defines such a set of rules. `spot`, `promela` and `smv` fill it in, and `dialect`
//! selects the rules for bare formulas. Reading then has three stages:
//!
//! - `statements` cuts a file into statements and blanks out their `comments`. `doubtful_comments` rejects a comment
//!   that may have been meant as part of the formula.
//! - `tokens` is the lexer. `operators` lists the spellings, `bounds` reads intervals as in `F[1:3]`, `words` tells
//!   operators from names, and `atoms` finds propositions such as `x > 3`.
//! - `read` builds the formula from the tokens, by precedence.
//!
//! `prefix_notation` recognises a syntax that is not read, for a better error message. `write` prints formulas.

mod atoms;
mod bounds;
pub(super) mod comments;
pub(crate) mod dialect;
mod doubtful_comments;
pub(super) mod language;
mod operators;
mod prefix_notation;
pub(super) mod promela;
pub(crate) mod read;
mod smv;
mod spot;
pub(super) mod statements;
mod tokens;
mod words;
pub(crate) mod write;

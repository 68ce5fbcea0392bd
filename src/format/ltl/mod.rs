//! LTL formulas, as Spot, Spin and SMV write them.
//!
//! Each statement is read in one `language`. `spot`, `promela` and `smv` each give the words, the comments, the keywords
//! and the precedence table of theirs. The other files follow the language that they are given:
//!
//! - `statements` cuts a file into formulas, and blanks out their `comments`.
//! - `tokens` reads the `operators`, the `words` that may be names, and the `atoms` of one formula.
//! - `read` groups the tokens by precedence.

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

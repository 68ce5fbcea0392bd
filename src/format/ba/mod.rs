//! The .ba format of the inclusion checkers RABIT and FORKLIFT, for Büchi automata over named letters.
//!
//! A file lists the initial states, then transitions of the form `letter,source->target`, then the accepting states.
//! Start with `read`. `write` is the writer, and `mistaken` rejects text that parses as .ba but was probably meant as
//! LTL.

pub(super) mod mistaken;
pub(super) mod read;
pub(crate) mod write;

//! Fair simulation from A to B (Henzinger, Kupferman and Rajamani, CONCUR 1997), as a game on the pairs of states that
//! the two automata can reach on the same word.
//!
//! A *challenges* with an edge and a letter, and B *responds* with an edge on that letter. B wins a play if its run
//! accepts or A's does not. If B can win from `(p, q)`, then `q` accepts every word that `p` does. A plays only
//! *minimal letters*, which enable a minimal set of B's edges: to any other letter, B can respond as it would to a
//! minimal one.
//!
//! Start with `solve.rs`, which finds the pairs from which B wins. `explore.rs` builds the graph of the game, and
//! `arena.rs` stores it.

pub(crate) mod arena;
mod explore;
mod solve;

pub(crate) use solve::{Wins, solve};

//! Fair simulation from A to B, as a game on the pairs of states that the two can reach together.
//!
//! A challenges with an edge and a letter, and B responds with an edge on that letter. B wins a play if
//! its run accepts or A's does not. If B can win from `(p, q)`, then `q` accepts every word that `p`
//! does. Only minimal letters are played, since B can respond to a larger letter as it would to a smaller one.

pub(crate) mod arena;
mod explore;
mod solve;

pub(crate) use solve::{Wins, solve};

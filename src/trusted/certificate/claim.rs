//! The verdict that a certificate claims to prove.

use std::fmt;

/// What a certificate says about its two automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The right automaton accepts every word that the left one does.
    Included,
    /// The left automaton accepts a word that the right one rejects.
    NotIncluded,
    /// The two accept the same words.
    Equivalent,
    /// One of the two accepts a word that the other rejects.
    NotEquivalent,
}

/// The verdict's words, such as `not included`.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Claim::Included => "included",
            Claim::NotIncluded => "not included",
            Claim::Equivalent => "equivalent",
            Claim::NotEquivalent => "not equivalent",
        })
    }
}

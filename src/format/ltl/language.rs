//! How tightly operators bind, in the syntax of each tool. Unary operators bind tighter than all.

/// Whose grouping and names a formula has, unless it stands in an `ltl` block or after `LTLSPEC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Dialect {
    /// Spot's, where `GFa` is `G F a`
    Spot,
    /// That of `spin -f`
    Spin,
    /// That of NuSMV and nuXmv
    Smv,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Syntax {
    Spot,
    SpinCommand,
    /// That of Spin's `ltl` blocks, and of Promela's expressions.
    SpinBlock,
    Smv,
}

/// The binary operators that some table tells apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Implies,
    Equivalent,
    Or,
    Xor,
    And,
    /// `|`, `^` and `&`, which are C's operators on bits to Spin.
    BitOr,
    BitXor,
    BitAnd,
    /// All that are temporal.
    Until,
}

#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    Left,
    Right,
}

use Class::*;
use Grouping::{Left, Right};

/// From the loosest level to the tightest.
type Levels = &'static [(Grouping, &'static [Class])];

const SPOT: Levels = &[
    (Right, &[Implies, Equivalent]),
    (Left, &[Or, BitOr]),
    (Left, &[Xor, BitXor]),
    (Left, &[And, BitAnd]),
    (Right, &[Until]),
];
const SPIN_COMMAND: Levels =
    &[(Left, &[Implies, Equivalent, Or, Xor, And, BitOr, BitXor, BitAnd]), (Left, &[Until])];
const SPIN_BLOCK: Levels = &[
    (Left, &[Implies, Equivalent]),
    (Left, &[Or, Xor]),
    (Left, &[And]),
    (Left, &[Until]),
    (Left, &[BitOr]),
    (Left, &[BitXor]),
    (Left, &[BitAnd]),
];
const SMV: Levels = &[
    (Right, &[Implies]),
    (Left, &[Equivalent]),
    (Left, &[Or, BitOr, Xor, BitXor]),
    (Left, &[And, BitAnd]),
    (Left, &[Until]),
];

impl Syntax {
    pub(super) fn of(dialect: Option<Dialect>) -> Self {
        match dialect {
            None | Some(Dialect::Spot) => Self::Spot,
            Some(Dialect::Spin) => Self::SpinCommand,
            Some(Dialect::Smv) => Self::Smv,
        }
    }

    pub(super) fn is_spin(self) -> bool {
        matches!(self, Self::SpinCommand | Self::SpinBlock)
    }

    /// `spin -f` passes a parenthesis with no temporal operator or arrow on to Promela.
    pub(super) fn inside_parenthesis(self, is_temporal: bool) -> Self {
        if self == Self::SpinCommand && !is_temporal { Self::SpinBlock } else { self }
    }

    /// Whether `a first b second c` means `(a first b) second c`.
    pub(super) fn goes_first(self, first: Class, second: Class) -> bool {
        let levels = match self {
            Self::Spot => SPOT,
            Self::SpinCommand => SPIN_COMMAND,
            Self::SpinBlock => SPIN_BLOCK,
            Self::Smv => SMV,
        };
        let level =
            |class| levels.iter().position(|(_, own)| own.contains(&class)).expect("a level for each class");
        level(first) > level(second) || level(first) == level(second) && levels[level(first)].0 == Left
    }
}

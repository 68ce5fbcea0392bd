//! Lets the user choose which tool's syntax applies to a *bare* formula, which is one outside any `ltl` block or
//! `LTLSPEC`.

use super::language::Language;
use super::{promela, smv, spot};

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

/// The language of a bare formula.
pub(in crate::format) fn language_of(dialect: Option<Dialect>) -> &'static Language {
    match dialect {
        None | Some(Dialect::Spot) => &spot::LANGUAGE,
        Some(Dialect::Spin) => &promela::COMMAND_LINE,
        Some(Dialect::Smv) => &smv::LANGUAGE,
    }
}

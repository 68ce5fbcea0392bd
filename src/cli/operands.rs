//! Collects the operands of a command: files, formulas after `-f` and expressions after `-e`.
//!
//! clap stores the three kinds separately. They are merged back into the order of the command line, since that order
//! says which operand is A and which is B.

use std::fmt;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use forq::Dialect;

use super::status::Outcome;

/// The ids of the positional arguments, which `usage.rs` names for each command.
pub const POSITIONS: [&str; 4] = ["first", "second", "third", "fourth"];

#[derive(Clone)]
pub enum Operand {
    File(PathBuf),
    Formula(String),
    Expression(String),
}

/// As it was typed.
impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Formula(text) | Self::Expression(text) => f.write_str(text),
        }
    }
}

impl Operand {
    pub fn path(&self) -> Option<&Path> {
        if let Operand::File(path) = self { Some(path) } else { None }
    }
}

/// The operands in the order of the command line. A last argument that is no automaton, such as the word of `accepts`,
/// is listed as a file until `without_last_file` takes it out.
#[derive(Clone, Default)]
pub struct Operands {
    pub list: Vec<Operand>,
    pub reading: Reading,
}

// How formulas are read.
#[derive(Args, Clone, Copy, Default)]
pub struct Reading {
    /// Read as formulas each file that is not HOA, a never claim, or named .ba or .expr
    #[arg(long)]
    pub ltl: bool,
    /// Whose grouping and names a bare formula has [default: spot, with a warning where Spin's differs]
    #[arg(long, value_enum)]
    pub dialect: Option<Dialect>,
}

/// A call with too few or too many operands, which is reported with the command's usage.
#[derive(Debug)]
pub struct Miscount(pub String);

impl fmt::Display for Miscount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Miscount {}

impl Operands {
    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.list.iter().filter_map(Operand::path)
    }

    pub fn exactly<const COUNT: usize>(&self) -> Outcome<&[Operand; COUNT]> {
        let wanted = if COUNT == 1 { "one automaton is" } else { "two automata are" };
        let wrong_count = |_| {
            Miscount(format!(
                "{wanted} required, as FILE, -f FORMULA or -e EXPRESSION, but the call has {}",
                self.list.len()
            ))
            .into()
        };
        self.list[..].try_into().map_err(wrong_count)
    }

    /// Splits off the last positional argument, and returns the remaining operands with it. `what` describes that
    /// argument, for the error if it is missing.
    pub fn without_last_file(&self, what: &str) -> Outcome<(Self, &Path)> {
        let last =
            self.list.iter().enumerate().rev().find_map(|(index, operand)| Some((index, operand.path()?)));
        let (index, path) = last
            .filter(|_| self.list.len() > 1)
            .ok_or_else(|| Miscount(format!("{what} is required, after the automata")))?;
        Ok((Self { list: [&self.list[..index], &self.list[index + 1..]].concat(), ..*self }, path))
    }
}

impl Args for Operands {
    fn augment_args(command: Command) -> Command {
        let formulas = Arg::new("formulas").short('f').long("formula").value_name("FORMULA");
        let expressions = Arg::new("expressions").short('e').long("expression").value_name("EXPRESSION");
        let command = command
            .arg(
                formulas
                    .action(ArgAction::Append)
                    .allow_hyphen_values(true)
                    .help("An LTL formula, in the place of a file"),
            )
            .arg(
                expressions
                    .action(ArgAction::Append)
                    .help("An expression over files and formulas, in the place of a file"),
            );
        Reading::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Operands {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let indices = |name| matches.indices_of(name).into_iter().flatten();
        let formulas = matches.get_many("formulas").into_iter().flatten().cloned().map(Operand::Formula);
        let expressions =
            matches.get_many("expressions").into_iter().flatten().cloned().map(Operand::Expression);
        let mut operands = Vec::new();
        for position in matches.ids().map(clap::Id::as_str).filter(|id| POSITIONS.contains(id)) {
            let files = matches.get_many(position).into_iter().flatten().cloned().map(Operand::File);
            operands.extend(indices(position).zip(files));
        }
        operands.extend(indices("formulas").zip(formulas));
        operands.extend(indices("expressions").zip(expressions));
        operands.sort_by_key(|(index, _)| *index);
        Ok(Self {
            list: operands.into_iter().map(|(_, operand)| operand).collect(),
            reading: Reading::from_arg_matches(matches)?,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|operands| *self = operands)
    }
}

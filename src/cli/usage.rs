//! Builds the parser of the command line, by adding each command's positional arguments to the flags of `arguments`. It
//! also suggests a correction for a call that has operands but no command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Command, CommandFactory, value_parser};

use super::arguments::Arguments;
use super::operands::POSITIONS;

const FILE: &str = "A file of HOA, a never claim, .ba, .ltl or .expr, or `-`. In its place, -f or -e";

/// The name and the help of a positional argument.
type Positional = (&'static str, &'static str);

const A: Positional = ("A", FILE);
const B: Positional = ("B", "Likewise");

/// Each command with its positional arguments, and whether the last may be repeated.
const POSITIONALS: [(&str, &[Positional], bool); 10] = [
    ("check", &[A, B], false),
    ("equiv", &[A, B], false),
    ("empty", &[A], true),
    ("universal", &[A], true),
    ("accepts", &[A, ("WORD", "A word, such as 'a & !b; cycle{b}'")], false),
    ("verify", &[A, B, ("CERTIFICATE", "The file that --certificate has written")], false),
    ("convert", &[A], true),
    ("reduce", &[A], false),
    ("info", &[A], true),
    ("filter", &[("STREAM", FILE)], true),
];

/// The complete parser. No positional argument is required, since `-f` or `-e` can replace a file. Surplus ones are
/// accepted too, because each command counts its operands itself and reports a wrong number.
pub fn parser() -> Command {
    POSITIONALS.into_iter().fold(Arguments::command(), |parser, (name, positionals, repeats)| {
        let positional = |position: usize| Arg::new(POSITIONS[position]).value_parser(value_parser!(PathBuf));
        let named = positionals.iter().enumerate().map(|(position, &(name, help))| {
            let action = if repeats { ArgAction::Append } else { ArgAction::Set };
            positional(position).value_name(name).help(help).help_heading(None).action(action)
        });
        let spare = (!repeats).then(|| positional(positionals.len()).action(ArgAction::Append).hide(true));
        parser.mut_subcommands(|command| match command.get_name() == name {
            true => command.args(named.clone().chain(spare.clone())),
            false => command,
        })
    })
}

/// The error message for a call that starts with operands and has no command, as in `forq a.hoa b.hoa`.
pub fn missing_command(error: &clap::Error) -> Option<String> {
    let first = std::env::args_os().nth(1)?;
    let is_unknown = matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument);
    let parser = parser();
    let is_command = |word: &OsString| parser.find_subcommand(word).is_some();
    let is_like_operand = |word: OsString| {
        Path::new(&word).is_file()
            || word.to_string_lossy().contains(['.', '/'])
            || word == "-f"
            || word == "-e"
    };
    // A word that is neither an operand nor a flag is a mistyped command, for which clap has its own suggestions.
    let starts_call = first.to_string_lossy().starts_with('-') || is_like_operand(first.clone());
    let words = || std::env::args_os().skip(1);
    let is_operand =
        is_unknown && starts_call && !words().any(|word| is_command(&word)) && words().any(is_like_operand);
    is_operand.then(|| {
        format!(
            "`{}` is no command; to ask whether B accepts every word of A, write `forq check A B`, or see `forq --help`",
            first.to_string_lossy()
        )
    })
}

//! The `forq` command. It uses only the library's public API.
//!
//! Start with `run` in this file, which parses the command line and calls one command. Then read `questions`, which
//! shows how a command uses the other modules.
//!
//! - The command line: `arguments` declares the flags, `usage` adds the positional arguments, `operands` collects the
//!   files, formulas and expressions, and `inputs` reads them.
//! - Yes-or-no commands: `questions` asks the library, `answer` formats the verdict, `why` adds explanations and
//!   drawings, and `several` repeats a command for many operands.
//! - `transform` has `convert`, `reduce` and `info`.
//! - `filter` tests each automaton of a stream, on the threads of `ordered`. `autfilt` offers the same tests under
//!   Spot's flags, and falls back on Spot through `real_autfilt` and `recording`.
//! - `batch` checks the list that `pairs` reads, and keeps its `results`, which `plot` draws.
//! - Limits: `watchdog` enforces them, `allocator` catches a failed allocation, and `unknown` prints the answer in both
//!   cases.
//! - `output` writes files and standard streams, and `status` has the exit statuses.

pub mod allocator;
mod answer;
mod arguments;
mod autfilt;
mod batch;
mod filter;
mod inputs;
mod operands;
mod ordered;
pub mod output;
mod pairs;
mod plot;
mod questions;
mod real_autfilt;
mod recording;
mod results;
mod several;
pub mod status;
mod transform;
mod unknown;
mod usage;
mod watchdog;
mod why;

use std::sync::Arc;

use clap::FromArgMatches;
use clap::error::ErrorKind;
use forq::Query;

use arguments::{Arguments, Command};
use filter::Compatibility;
use operands::Miscount;
use output::Reply;
use status::{Outcome, Status};

pub fn run() -> Status {
    // A call to `autfilt` may be handed on, so nothing may parse it first.
    let outcome = match autfilt::arguments() {
        Some(arguments) => autfilt::run(&arguments),
        None => parse_and_dispatch(),
    };
    outcome.unwrap_or_else(|failure| {
        output::complain(&format!("error: {failure}"));
        Status::Error
    })
}

fn parse_and_dispatch() -> Outcome {
    let mut parser = usage::parser();
    let matches = match parser.try_get_matches_from_mut(std::env::args_os()) {
        Ok(matches) => matches,
        Err(error) => return Err(usage::missing_command(&error).unwrap_or_else(|| error.exit()).into()),
    };
    dispatch(Arguments::from_arg_matches(&matches)?.command).inspect_err(|failure| {
        let command = matches.subcommand_name().and_then(|name| parser.find_subcommand_mut(name));
        if let Some(command) = command.filter(|_| failure.is::<Miscount>()) {
            command.error(ErrorKind::WrongNumberOfValues, failure).exit();
        }
    })
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Check(pair) => questions::compare(&pair, false),
        Command::Equiv(pair) => questions::compare(&pair, true),
        Command::Empty(one) => questions::classify(&one, "empty", |only| Query::Empty(only)),
        Command::Universal(one) => questions::classify(&one, "universal", |only| Query::Universal(only)),
        Command::Accepts(arguments) => questions::accepts(&arguments),
        Command::Verify(arguments) => questions::verify(&arguments),
        Command::Convert(arguments) => transform::convert(&arguments),
        Command::Reduce(arguments) => transform::reduce(&arguments),
        Command::Info(arguments) => transform::info(&arguments),
        Command::Filter(arguments) => filter::run(&arguments, Compatibility::Forq, &Arc::default()),
        Command::Autfilt { arguments } => autfilt::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments.results, arguments.output.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut usage::parser(), "forq", &mut script);
            Reply::new(script, Status::Yes).deliver()
        }
        Command::Man => Reply::new(man_page()?, Status::Yes).deliver(),
    }
}

/// One page, with a section for each command.
fn man_page() -> Outcome<Vec<u8>> {
    let (mut page, mut command) = (Vec::new(), usage::parser().disable_help_subcommand(true));
    command.build();
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    for subcommand in command.get_subcommands() {
        let (manual, mut section) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        manual.render_synopsis_section(&mut section)?;
        manual.render_description_section(&mut section)?;
        manual.render_options_section(&mut section)?;
        page.extend(format!(".SH \"FORQ {}\"\n", subcommand.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&section).replace(".SH ", ".SS ").bytes());
    }
    Ok(page)
}

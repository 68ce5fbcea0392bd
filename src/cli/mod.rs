//! The command line: arguments, output, progress and batches. It uses only the library's public API.

mod arguments;
mod batch;
mod filter;
mod inputs;
pub mod output;
mod pairs;
mod plot;
mod questions;
mod results;
mod transform;
mod watchdog;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
    Unknown = 3,
}

impl Status {
    fn of(holds: bool) -> Self {
        if holds { Status::Yes } else { Status::No }
    }
}

/// A message for the user, or a [`forq::Error`].
type Failure = Box<dyn std::error::Error + Send + Sync>;
type Outcome<T = Status> = Result<T, Failure>;

/// Puts the file's name before an error's cause.
fn about(path: &std::path::Path, cause: impl std::fmt::Display) -> Failure {
    format!("{}: {cause}", path.display()).into()
}

pub fn run() -> Status {
    let outcome = match Arguments::parse().command {
        Command::Check(pair) => questions::compare(&pair, false),
        Command::Equiv(pair) => questions::compare(&pair, true),
        Command::Empty(one) => questions::classify(&one, "empty", forq::Checker::empty),
        Command::Universal(one) => questions::classify(&one, "universal", forq::Checker::universal),
        Command::Accepts(arguments) => questions::accepts(&arguments),
        Command::Verify(arguments) => questions::verify(&arguments),
        Command::Convert(arguments) => transform::convert(&arguments),
        Command::Reduce(arguments) => transform::reduce(&arguments),
        Command::Info(arguments) => transform::info(&arguments),
        Command::Filter(arguments) => filter::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments.results, arguments.output.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "forq", &mut script);
            output::print(&script, Status::Yes)
        }
        Command::Man => man_page().and_then(|page| output::print(&page, Status::Yes)),
    };
    outcome.unwrap_or_else(|failure| {
        output::complain(&format!("error: {failure}"));
        Status::Error
    })
}

/// One page, with a section for each command.
fn man_page() -> Outcome<Vec<u8>> {
    let (mut page, mut command) = (Vec::new(), Arguments::command().disable_help_subcommand(true));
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

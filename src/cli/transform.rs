//! The commands that write something about an automaton: `convert`, `reduce` and `info`.

use std::path::Path;

use forq::{Automaton, OutputFile};

use super::arguments::{Common, Convert, Format, Method, Reduce};
use super::inputs;
use super::operands::{Miscount, Operands};
use super::output::{self, Reply};
use super::several::{self, Answered};
use super::status::{Outcome, Status};
use super::unknown::Unknown;
use super::watchdog::Watchdog;

fn texts(watchdog: &Watchdog, automata: &[Automaton], format: Format) -> forq::Result<Vec<String>> {
    let checker = watchdog.checker(&Method::default());
    if matches!((format, automata), (Format::Ba, [only]) if !only.has_letters()) {
        watchdog.warn(
            "the letters stand for this automaton's own guards; convert automata together to compare them",
        );
    }
    match format {
        Format::Hoa => checker.to_hoa(automata),
        Format::Ba => checker.to_ba(automata),
        Format::Dot => automata.iter().map(|automaton| Ok(checker.translate(automaton)?.to_dot())).collect(),
    }
}

fn warn_of_suffix(path: &Path, format: Format, watchdog: &Watchdog) {
    let name = match format {
        Format::Hoa => "hoa",
        Format::Ba => "ba",
        Format::Dot => "dot",
    };
    watchdog.warn_of(output::misleading_suffix(path, name).map(|warning| warning + "; --to chooses it"));
}

/// Replacing a file by its own conversion loses nothing, but replacing a leaf changes what its expression means.
fn warn_of_replaced_leaves<'a>(
    operands: &Operands,
    outputs: impl Iterator<Item = &'a OutputFile>,
    watchdog: &Watchdog,
) {
    for output in outputs {
        let leaves = inputs::files_of_expressions(operands);
        if let Some(leaf) = leaves.iter().find(|leaf| output.is_same_file(leaf)) {
            watchdog
                .warn(&format!("the output replaces {}, which is a leaf of the expression", leaf.display()));
        }
    }
}

pub fn convert(arguments: &Convert) -> Outcome {
    let Convert { operands: operands @ Operands { list: files, reading }, output: outputs, to, .. } =
        arguments;
    if files.is_empty() {
        return Err(
            Miscount("an automaton is required, as FILE, -f FORMULA or -e EXPRESSION".to_owned()).into()
        );
    }
    // HOA and DOT texts can follow one another in a stream, but .ba texts cannot.
    let needs_outputs = !outputs.is_empty() || files.len() > 1 && matches!(to, Format::Ba);
    if needs_outputs && outputs.len() != files.len() {
        return Err(format!("give --output once for each of the {} automata", files.len()).into());
    }
    let mut destinations = Vec::new();
    for (index, path) in outputs.iter().enumerate() {
        let earlier = outputs[..index].iter().filter(|other| !output::names_standard_output(other));
        destinations.push(output::destination(Some(path), earlier.map(AsRef::as_ref))?);
    }
    inputs::check_one_standard_input(operands.paths())?;
    let watchdog = &Watchdog::new(&arguments.limits, arguments.quiet, Unknown::Complaint);
    for path in outputs {
        warn_of_suffix(path, *to, watchdog);
    }
    watchdog.run(|| {
        warn_of_replaced_leaves(operands, destinations.iter().flatten(), watchdog);
        let checker = watchdog.checker(&Method::default());
        let mut automata =
            files.iter().map(|file| inputs::read(file, *reading, watchdog)).collect::<Outcome<Vec<_>>>()?;
        watchdog.warn_of(Automaton::warning_of_split_words(&Vec::from_iter(&automata)));
        for automaton in automata.iter_mut().filter(|_| arguments.buchi) {
            *automaton = checker.to_buchi(automaton)?;
        }
        let mut destinations = destinations.into_iter();
        let add = |reply: Reply, text| reply.with(destinations.next().flatten(), text);
        Ok(texts(watchdog, &automata, *to)?.into_iter().fold(Reply::new("", Status::Yes), add))
    })
}

pub fn reduce(arguments: &Reduce) -> Outcome {
    let destination = output::destination(arguments.output.as_deref(), [])?;
    let watchdog = &Watchdog::new(&arguments.limits, arguments.quiet, Unknown::Complaint);
    watchdog.run(|| {
        warn_of_replaced_leaves(&arguments.operands, destination.iter(), watchdog);
        let (checker, automaton) =
            (watchdog.checker(&Method::default()), inputs::read_sole_operand(&arguments.operands, watchdog)?);
        let format = arguments.to.unwrap_or(if automaton.has_letters() { Format::Ba } else { Format::Hoa });
        if let Some(path) = &arguments.output {
            warn_of_suffix(path, format, watchdog);
        }
        let text = texts(watchdog, &[checker.reduce(&automaton)?], format)?.concat();
        Ok(Reply::new("", Status::Yes).with(destination, text))
    })
}

pub fn info(arguments: &Common) -> Outcome {
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    if arguments.operands.list.len() > 1 {
        return several::each(&arguments.operands, arguments.style, watchdog, |file, automaton| {
            let info = watchdog.checker(&Method::default()).info(&automaton)?;
            let mut object = serde_json::to_value(&info)?;
            object["file"] = file.into();
            let text = match arguments.style.json {
                true => format!("{object}\n"),
                false => info
                    .to_string()
                    .lines()
                    .map(|line| format!("{}: {line}\n", output::one_line(file)))
                    .collect(),
            };
            Ok(Answered { text, status: Status::Yes, completed: None })
        });
    }
    watchdog.run(|| {
        let info = watchdog
            .checker(&Method::default())
            .info(&inputs::read_sole_operand(&arguments.operands, watchdog)?)?;
        let text = if arguments.style.json { serde_json::to_string(&info)? } else { info.to_string() };
        Ok(Reply::new(text + "\n", Status::Yes))
    })
}

//! The commands that write something about an automaton: `convert`, `reduce` and `info`.

use forq::Automaton;

use super::arguments::{Convert, Format, Info, Method, Reduce};
use super::watchdog::{Unknown, Watchdog};
use super::{Outcome, Status, inputs, output};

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
        Format::Dot => Ok(automata.iter().map(Automaton::to_dot).collect()),
    }
}

pub fn convert(arguments: &Convert) -> Outcome {
    let Convert { files, output: outputs, to, .. } = arguments;
    // HOA and DOT texts can follow one another in a stream, but .ba texts cannot.
    let needs_outputs = !outputs.is_empty() || files.len() > 1 && matches!(to, Format::Ba);
    if needs_outputs && outputs.len() != files.len() {
        return Err(format!("give --output once for each of the {} automata", files.len()).into());
    }
    for (place, path) in outputs.iter().enumerate() {
        output::protect(Some(path), outputs[..place].iter().map(AsRef::as_ref))?;
    }
    inputs::check_one_standard_input(files.iter().map(AsRef::as_ref))?;
    let watchdog = &Watchdog::new(&arguments.limits, arguments.quiet, Unknown::Complaint);
    let work = || {
        let checker = watchdog.checker(&Method::default());
        let mut automata =
            files.iter().map(|file| inputs::read(file, watchdog)).collect::<Outcome<Vec<_>>>()?;
        for automaton in automata.iter_mut().filter(|_| arguments.buchi) {
            *automaton = checker.to_buchi(automaton)?;
        }
        Ok(texts(watchdog, &automata, *to)?)
    };
    watchdog.run(work, |texts| {
        let mut places = outputs.iter().map(AsRef::as_ref);
        texts.iter().try_fold(Status::Yes, |_, text| output::save(places.next(), text))
    })
}

pub fn reduce(arguments: &Reduce) -> Outcome {
    let watchdog = &Watchdog::new(&arguments.limits, arguments.quiet, Unknown::Complaint);
    let work = || {
        let (checker, automaton) =
            (watchdog.checker(&Method::default()), inputs::read(&arguments.file, watchdog)?);
        let format = arguments.to.unwrap_or(if automaton.has_letters() { Format::Ba } else { Format::Hoa });
        Ok(texts(watchdog, &[checker.reduce(&automaton)?], format)?.concat())
    };
    watchdog.run(work, |text| output::save(arguments.output.as_deref(), &text))
}

pub fn info(arguments: &Info) -> Outcome {
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    let work = || Ok(watchdog.checker(&Method::default()).info(&inputs::read(&arguments.file, watchdog)?)?);
    watchdog.run(work, |info| {
        let text = if arguments.style.json { serde_json::to_string(&info)? } else { info.to_string() };
        output::save(None, &(text + "\n"))
    })
}

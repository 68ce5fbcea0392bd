//! The commands that answer yes or no: `check`, `equiv`, `empty`, `universal`, `accepts` and `verify`.
//!
//! Each reads its operands and asks the library, under a `Watchdog` that enforces the limits on time and memory.

use std::io::Read;

use forq::{Automaton, Claim, Query, Side, Validity};

use super::answer::Answer;
use super::arguments::{Common, Method, One, Pair, Verify};
use super::inputs;
use super::output::{self, Reply};
use super::several::{self, Answered};
use super::status::{Outcome, Status, about};
use super::watchdog::Watchdog;
use super::why::Why;

/// `check`, or `equiv` if `both_ways`.
pub fn compare(arguments: &Pair, both_ways: bool) -> Outcome {
    let Pair { operands, certificate, showing, method, style, .. } = arguments;
    let has_outputs = certificate.is_some() || showing.has_drawing();
    let inputs = if has_outputs { inputs::all_files(operands) } else { Vec::new() };
    let inputs = inputs.iter().map(AsRef::as_ref);
    let certificate_file = output::destination(certificate.as_deref(), inputs.clone())?;
    let why = Why::new(showing, *style, inputs.chain(certificate.as_deref()))?;
    if certificate.as_deref().is_some_and(|path| path == "-") {
        return Err("a certificate needs a file, since standard output has the verdict".into());
    }
    if arguments.in_batch {
        // Without the thread, the check still ends at its limits.
        _ = std::thread::Builder::new().spawn(|| {
            _ = std::io::stdin().read(&mut [0]);
            Status::Unknown.exit()
        });
    }
    let watchdog = &Watchdog::styled(&arguments.limits, *style);
    watchdog.warn_of(certificate.iter().filter_map(|path| output::misleading_suffix(path, "certificate")));
    why.warn_of_suffixes(watchdog);
    watchdog.run(|| {
        let checker = watchdog.checker(method).certify(certificate.is_some());
        let may_spawn = method.threads.is_none_or(|threads| threads.get() > 1);
        // The automata are leaked on purpose: the process is about to end, which frees them faster than a drop.
        let [left, right] =
            Box::leak(Box::new(inputs::read_pair(operands, arguments.by_position, may_spawn, watchdog)?));
        watchdog.warn_of(inputs::doubtful_names(left, right, both_ways));
        let query = if both_ways { Query::Equivalent(left, right) } else { Query::Included(left, right) };
        let report = checker.ask(query)?;
        let mut proof = Vec::new();
        report.certificate.as_ref().map(|certificate| certificate.write_to(&mut proof)).transpose()?;
        let mut answer = Answer::of(&report, if both_ways { "equivalent" } else { "included" }, watchdog);
        let side = report.accepted_by.map(|side| if side == Side::Left { "left" } else { "right" });
        answer.details.extend(side.map(|side| ("accepted by", side.to_owned())));
        if !report.verdict.holds() {
            watchdog.warn_of(Automaton::warning_of_related_atoms(&[left, right]));
        }
        let evidence = Reply::new("", answer.status()).with(certificate_file, proof);
        why.reply(answer, evidence, (query, &report.verdict), &checker, watchdog)
    })
}

/// `empty` and `universal`.
pub fn classify(arguments: &One, yes: &str, query: for<'a> fn(&'a Automaton) -> Query<'a>) -> Outcome {
    let One { operands, showing, style, .. } = arguments;
    let is_one_of_several = operands.list.len() > 1;
    if is_one_of_several && showing.has_drawing() {
        return Err("--dot and --svg take one automaton".into());
    }
    let inputs = if showing.has_drawing() { inputs::all_files(operands) } else { Vec::new() };
    let why = Why::new(showing, *style, inputs.iter().map(AsRef::as_ref))?;
    let watchdog = &Watchdog::styled(&arguments.limits, *style);
    why.warn_of_suffixes(watchdog);
    let checker = watchdog.checker(&arguments.method);
    let decide = |automaton: &Automaton| {
        let report = checker.ask(query(automaton))?;
        report.notes.iter().for_each(|note| watchdog.note(note));
        if !report.verdict.holds() {
            watchdog.warn_of(Automaton::warning_of_related_atoms(&[automaton]));
        }
        Outcome::Ok((Answer::of(&report, yes, watchdog), report.verdict))
    };
    if is_one_of_several {
        let (why, checker) = (&why, &checker);
        return several::each(operands, *style, watchdog, |file, automaton| {
            let (mut answer, verdict) = decide(&automaton)?;
            answer.belongs_to(file, showing.counterexamples.is_some());
            answer.print_stats(*style, watchdog);
            let (text, status) = (answer.text(*style), answer.status());
            let completed = Box::new(move || {
                why.complete(&mut answer, (query(&automaton), &verdict), checker, watchdog)?;
                Ok(answer.text(*style))
            });
            let has_more = showing.explain || showing.counterexamples.is_some();
            Ok(Answered { text, status, completed: has_more.then_some(completed) })
        });
    }
    watchdog.run(|| {
        let automaton = inputs::read_sole_operand(operands, watchdog)?;
        let (answer, verdict) = decide(&automaton)?;
        let evidence = Reply::new("", answer.status());
        why.reply(answer, evidence, (query(&automaton), &verdict), &checker, watchdog)
    })
}

pub fn accepts(arguments: &Common) -> Outcome {
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    watchdog.run(|| {
        let (operands, word) = arguments.operands.without_last_file("a word")?;
        let automaton = inputs::read_sole_operand(&operands, watchdog)?;
        let word = automaton.parse_word(word.to_str().ok_or("the word is not UTF-8")?)?;
        // Warn only if the word both has an unknown name and omits a known one, which suggests a typo. An unknown name
        // alone is normal: a counterexample also names the propositions of the other automaton.
        let unknown = word.names().iter().find(|name| !automaton.alphabet().contains(name));
        let open = automaton.alphabet().iter().find(|name| !word.names().contains(name));
        if let Some((unknown, open)) = unknown.zip(open).filter(|_| !automaton.has_letters()) {
            watchdog.warn(&format!(
                "the word names {unknown:?}, which the automaton lacks, and leaves {open:?} open"
            ));
        }
        let holds = watchdog.checker(&Method::default()).accepts(&automaton, &word)?;
        Ok(Answer::new(holds, if holds { "accepted" } else { "rejected" }, watchdog)
            .reply(arguments.style, watchdog))
    })
}

pub fn verify(arguments: &Verify) -> Outcome {
    let (operands, certificate) = arguments.operands.without_last_file("a certificate")?;
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    watchdog.run(|| {
        inputs::check_one_standard_input(arguments.operands.paths())?;
        let [left, right] = inputs::read_pair(&operands, arguments.by_position, true, watchdog)?;
        watchdog.warn_of(Automaton::warning_of_split_words(&[&left, &right]));
        let source: Box<dyn Read> = match certificate == "-" {
            true => Box::new(watchdog.standard_input()),
            false => Box::new(std::fs::File::open(certificate).map_err(|error| about(certificate, error))?),
        };
        let validity = watchdog.checker(&Method::default()).verify(&left, &right, source);
        let validity = validity
            .map_err(|error| if error.is_budget() { error.into() } else { about(certificate, error) })?;
        let (holds, detail) = match validity {
            // A bare `valid` always means "included".
            Validity::Valid(claim) => (
                true,
                (claim != Claim::Included || arguments.style.json).then(|| ("proves", claim.to_string())),
            ),
            Validity::Invalid(obligation) => (false, Some(("reason", obligation))),
            _ => (false, None),
        };
        let mut answer = Answer::new(holds, if holds { "valid" } else { "invalid" }, watchdog);
        answer.details.extend(detail);
        Ok(answer.reply(arguments.style, watchdog))
    })
}

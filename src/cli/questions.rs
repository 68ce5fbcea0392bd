//! The commands that answer yes or no.

use std::io::Read;

use forq::{Automaton, Checker, Claim, Report, Side, Stats, Validity, Word};

use super::arguments::{Accepts, Method, One, Pair, Style, Verify};
use super::watchdog::Watchdog;
use super::{Outcome, Status, about, inputs, output};

/// What a question prints.
#[derive(Default)]
struct Answer {
    holds: bool,
    verdict: String,
    word: Option<Word>,
    stats: Stats,
    /// Further lines, `name: value`, or further fields of the JSON object.
    details: Vec<(&'static str, String)>,
    explanation: Option<String>,
}

impl Answer {
    /// `yes` is the positive verdict, and `not` goes before it for the negative one.
    fn of(report: Report, yes: &str) -> Self {
        let holds = report.verdict.holds();
        let verdict = if holds { yes.to_owned() } else { format!("not {yes}") };
        Self {
            holds,
            verdict,
            word: report.verdict.counterexample().cloned(),
            stats: report.stats,
            ..Self::default()
        }
    }

    fn print(self, style: Style, watchdog: &Watchdog) -> Outcome {
        if style.stats {
            output::complain(&format!(
                "{}\nseconds: {:.6}",
                self.stats,
                watchdog.start.elapsed().as_secs_f64()
            ));
        }
        let text = if style.json {
            let mut object = watchdog.json(&self.verdict, self.word.as_ref(), &self.stats);
            for (name, value) in
                self.details.into_iter().chain(self.explanation.map(|text| ("explanation", text)))
            {
                object[name.replace(' ', "_")] = value.into();
            }
            object.to_string()
        } else {
            let mut lines = vec![self.verdict];
            lines.extend(self.word.map(|word| format!("counterexample: {word}")));
            lines.extend(self.details.iter().map(|(name, value)| format!("{name}: {value}")));
            lines.extend(self.explanation.map(|text| format!("\n{text}")));
            lines.join("\n")
        };
        output::print((text + "\n").as_bytes(), Status::of(self.holds))
    }
}

/// `check`, or `equiv` if `both_ways`.
pub fn compare(arguments: &Pair, both_ways: bool) -> Outcome {
    let Pair { left, right, certificate, dot, method, style, .. } = arguments;
    output::protect(certificate.as_deref(), [left.as_path(), right])?;
    output::protect(dot.as_deref(), [left.as_path(), right].into_iter().chain(certificate.as_deref()))?;
    if certificate.as_deref().is_some_and(|path| path == "-") {
        return Err("a certificate needs a file, since standard output has the verdict".into());
    }
    if arguments.in_batch {
        std::thread::spawn(|| {
            _ = std::io::stdin().read(&mut [0]);
            std::process::exit(Status::Unknown as i32);
        });
    }
    let watchdog = &Watchdog::styled(&arguments.limits, *style);
    let work = || {
        let checker = watchdog.checker(method).certify(certificate.is_some());
        let may_spawn = method.threads.is_none_or(|threads| threads.get() > 1);
        let automata = inputs::read_pair([left, right], arguments.by_position, may_spawn, watchdog)?;
        let [left, right] = &automata;
        let report =
            if both_ways { checker.equivalent(left, right)? } else { checker.included(left, right)? };
        let (accepting, rejecting) =
            if report.accepted_by == Some(Side::Right) { (right, left) } else { (left, right) };
        let word = report.verdict.counterexample().filter(|_| arguments.explain || dot.is_some());
        let explanation = word.map(|word| checker.explain(accepting, rejecting, word)).transpose()?;
        // The process is about to end, which frees them faster.
        std::mem::forget(automata);
        Ok((report, explanation))
    };
    watchdog.run(work, |(mut report, explanation)| {
        if let Some((path, certificate)) = certificate.as_ref().zip(report.certificate.take()) {
            certificate.save(path)?;
        }
        let side = report.accepted_by;
        let mut answer = Answer::of(report, if both_ways { "equivalent" } else { "included" });
        answer.details.extend(
            side.map(|side| ("accepted by", if side == Side::Left { "left" } else { "right" }.to_owned())),
        );
        let note =
            if side == Some(Side::Right) { "Here A is the right automaton, and B the left.\n" } else { "" };
        answer.explanation =
            explanation.as_ref().filter(|_| arguments.explain).map(|table| format!("{note}{table}"));
        let status = answer.print(*style, watchdog)?;
        if let Some((path, explanation)) = dot.as_deref().zip(explanation) {
            output::save(Some(path), &explanation.to_dot())?;
        }
        Ok(status)
    })
}

/// `empty` and `universal`.
pub fn classify(
    arguments: &One,
    yes: &str,
    question: fn(&Checker, &Automaton) -> forq::Result<Report>,
) -> Outcome {
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    let work =
        || Ok(question(&watchdog.checker(&arguments.method), &inputs::read(&arguments.file, watchdog)?)?);
    watchdog.run(work, |report| Answer::of(report, yes).print(arguments.style, watchdog))
}

pub fn accepts(arguments: &Accepts) -> Outcome {
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    let work = || {
        let automaton = inputs::read(&arguments.file, watchdog)?;
        let word = automaton.parse_word(&arguments.word)?;
        // A counterexample names the other automaton's propositions too, but leaves none of these out.
        let unknown = word.names().iter().find(|name| !automaton.alphabet().contains(name));
        let open = automaton.alphabet().iter().find(|name| !word.names().contains(name));
        if let Some((unknown, open)) = unknown.zip(open).filter(|_| !automaton.has_letters()) {
            watchdog.warn(&format!(
                "the word names {unknown:?}, which the automaton lacks, and leaves {open:?} open"
            ));
        }
        Ok(watchdog.checker(&Method::default()).accepts(&automaton, &word)?)
    };
    watchdog.run(work, |holds| {
        let verdict = if holds { "accepted" } else { "rejected" }.to_owned();
        Answer { holds, verdict, ..Answer::default() }.print(arguments.style, watchdog)
    })
}

pub fn verify(arguments: &Verify) -> Outcome {
    let Verify { left, right, certificate, .. } = arguments;
    let watchdog = &Watchdog::styled(&arguments.limits, arguments.style);
    let work = || {
        inputs::check_one_standard_input([left.as_path(), right, certificate])?;
        let [left, right] = inputs::read_pair([left, right], arguments.by_position, true, watchdog)?;
        let source: Box<dyn Read> = match certificate == "-" {
            true => Box::new(std::io::stdin()),
            false => Box::new(std::fs::File::open(certificate).map_err(|error| about(certificate, error))?),
        };
        let validity = watchdog.checker(&Method::default()).verify(&left, &right, source);
        validity.map_err(|error| if error.is_budget() { error.into() } else { about(certificate, error) })
    };
    watchdog.run(work, |validity| {
        let (holds, detail) = match validity {
            // A bare `valid` always means "included".
            Validity::Valid(claim) => (
                true,
                (claim != Claim::Included || arguments.style.json).then(|| ("proves", claim.to_string())),
            ),
            Validity::Invalid(obligation) => (false, Some(("reason", obligation))),
            _ => (false, None),
        };
        let verdict = if holds { "valid" } else { "invalid" }.to_owned();
        Answer { holds, verdict, details: detail.into_iter().collect(), ..Answer::default() }
            .print(arguments.style, watchdog)
    })
}

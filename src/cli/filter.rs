//! `forq filter`: passes on the automata of a stream that meet some tests, with `autfilt`'s flags.

use std::path::Path;

use forq::{Automaton, Checker, Prepared, Word};

use super::arguments::Filter;
use super::watchdog::{Unknown, Watchdog};
use super::{Outcome, Status, inputs, output};

struct Tests<'a> {
    arguments: &'a Filter,
    checker: Checker,
    included_in: Option<Prepared>,
    equivalent_to: Option<(Automaton, Prepared)>,
    /// The automata that the flags name, until one of them has drawn a warning.
    partners: Vec<Automaton>,
    /// Each word's text, its reading as guards, and whether it is to be accepted.
    words: Vec<(&'a str, forq::Result<Word>, bool)>,
}

impl<'a> Tests<'a> {
    fn new(arguments: &'a Filter, watchdog: &Watchdog) -> Outcome<Self> {
        let checker = watchdog.checker(&arguments.method);
        let read = |path: &std::path::PathBuf| inputs::read(path, watchdog);
        let union = arguments.included_in.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        let other = arguments.equivalent_to.as_ref().map(read).transpose()?;
        let words = arguments.accept_word.iter().map(|text| (text, true));
        let words = words.chain(arguments.reject_word.iter().map(|text| (text, false)));
        // A word that no automaton could read is an error even on an empty stream.
        let with_letters: Automaton = "a,p->p".parse()?;
        for (text, _) in words.clone() {
            text.parse::<Word>().or_else(|error| with_letters.parse_word(text).map_err(|_| error))?;
        }
        Ok(Self {
            partners: union.iter().chain(&other).cloned().collect(),
            included_in: (!union.is_empty()).then(|| checker.prepare(union)).transpose()?,
            equivalent_to: other
                .map(|one| checker.prepare(vec![one.clone()]).map(|ready| (one, ready)))
                .transpose()?,
            words: words.map(|(text, wanted)| (text.as_str(), text.parse(), wanted)).collect(),
            arguments,
            checker,
        })
    }

    /// The cheap tests go first.
    fn passes(&self, automaton: &Automaton) -> forq::Result<bool> {
        let checker = &self.checker;
        for (text, guarded, wanted) in &self.words {
            let word = if automaton.has_letters() { &automaton.parse_word(text) } else { guarded };
            if checker.accepts(automaton, word.as_ref().map_err(Clone::clone)?)? != *wanted {
                return Ok(false);
            }
        }
        if self.arguments.is_empty && !checker.empty(automaton)?.verdict.holds() {
            return Ok(false);
        }
        for right in self.included_in.iter().chain(self.equivalent_to.iter().map(|(_, prepared)| prepared)) {
            if !checker.included_in_prepared(automaton, right)?.verdict.holds() {
                return Ok(false);
            }
        }
        self.equivalent_to
            .as_ref()
            .map_or(Ok(true), |(other, _)| Ok(checker.included(other, automaton)?.verdict.holds()))
    }
}

/// Returns how many automata were kept.
fn filter(arguments: &Filter, watchdog: &Watchdog) -> Outcome<usize> {
    let mut files: Vec<&Path> =
        arguments.more_files.iter().chain(&arguments.files).map(AsRef::as_ref).collect();
    if files.is_empty() {
        files.push(Path::new("-"));
    }
    let partners = arguments.included_in.iter().chain(&arguments.equivalent_to).map(AsRef::as_ref);
    inputs::check_one_standard_input(partners.chain(files.iter().copied()))?;
    let (mut tests, mut kept, mut has_letters) = (Tests::new(arguments, watchdog)?, 0, false);
    for file in files {
        let mut reader = inputs::open(file, watchdog)?;
        while arguments.max_count != Some(kept) {
            let Some(automaton) = reader.next().transpose()? else { break };
            automaton.warnings().iter().for_each(|warning| watchdog.warn(warning));
            if tests.partners.iter().any(|partner| inputs::share_no_proposition(partner, &automaton)) {
                watchdog
                    .warn("an automaton has no proposition in common with the one that it is compared to");
                tests.partners.clear();
            }
            if tests.passes(&automaton)? != arguments.invert_match {
                kept += 1;
                if arguments.count || arguments.quiet {
                    continue;
                }
                has_letters |= automaton.has_letters();
                if has_letters && kept > 1 {
                    return Err(
                        "a .ba text cannot share a stream with another automaton; use -c, -q or -n 1".into(),
                    );
                }
                if !watchdog.aside(|| output::write(&[reader.last_text(), b"\n"].concat()))? {
                    return Ok(kept);
                }
            }
        }
    }
    Ok(kept)
}

pub fn run(arguments: &Filter) -> Outcome {
    let watchdog =
        &Watchdog::new(&arguments.limits, arguments.quiet || arguments.no_warnings, Unknown::Complaint);
    let answer = |kept: usize| {
        let count = if arguments.count && !arguments.quiet { format!("{kept}\n") } else { String::new() };
        output::print(count.as_bytes(), Status::of(kept > 0))
    };
    watchdog.run(|| filter(arguments, watchdog), answer)
}

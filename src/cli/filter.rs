//! `forq filter`: passes on the automata of a stream that meet some tests.

use std::path::{Path, PathBuf};

use forq::{Automaton, Checker, Prepared, Reader, Word};

use super::arguments::Filter;
use super::inputs;
use super::operands::Operand;
use super::output::{self, Reply};
use super::status::{Outcome, Status};
use super::unknown::Unknown;
use super::watchdog::Watchdog;

/// Whose manners to have where `forq filter` and `autfilt` differ.
#[derive(Clone, Copy, PartialEq)]
pub enum Manners {
    Forq,
    /// A flag's file stands for its first automaton, and whatever is kept is printed in HOA.
    Spot,
}

struct Tests<'a> {
    arguments: &'a Filter,
    checker: Checker,
    /// An automaton must be included in each of these.
    supersets: Vec<Prepared>,
    /// And it must include this one.
    subset: Option<Automaton>,
    /// The automata that the flags name, until one of them has drawn a warning.
    partners: Vec<Automaton>,
    /// Each word's text, its reading as guards, and whether it is to be accepted.
    words: Vec<(&'a str, forq::Result<Word>, bool)>,
}

impl<'a> Tests<'a> {
    fn new(arguments: &'a Filter, manners: Manners, watchdog: &Watchdog) -> Outcome<Self> {
        let checker = watchdog.checker(&arguments.method);
        let read = |path: &PathBuf| match manners {
            Manners::Forq => inputs::read_file(path, watchdog),
            Manners::Spot => inputs::read_first(path, watchdog),
        };
        let union = arguments.included_in.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        let each = arguments.included_in_each.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        let subset = arguments.equivalent_to.as_ref().map(read).transpose()?;
        let words = arguments.accept_word.iter().map(|text| (text, true));
        let words = words.chain(arguments.reject_word.iter().map(|text| (text, false)));
        // A word that no automaton could read is an error even on an empty stream.
        let with_letters: Automaton = "a,p->p".parse()?;
        for (text, _) in words.clone() {
            text.parse::<Word>().or_else(|error| with_letters.parse_word(text).map_err(|_| error))?;
        }
        let partners = union.iter().chain(&each).chain(&subset).cloned().collect();
        let alone = each.into_iter().chain(subset.clone()).map(|one| vec![one]);
        let unions = [union].into_iter().chain(alone).filter(|parts| !parts.is_empty());
        Ok(Self {
            supersets: unions.map(|parts| checker.prepare(parts)).collect::<forq::Result<_>>()?,
            words: words.map(|(text, wanted)| (text.as_str(), text.parse(), wanted)).collect(),
            subset,
            partners,
            arguments,
            checker,
        })
    }

    fn warn_about(&mut self, automaton: &Automaton, watchdog: &Watchdog) {
        automaton.warnings().iter().for_each(|warning| watchdog.warn(warning));
        let mut warnings: Vec<String> = self
            .partners
            .iter()
            .flat_map(|partner| inputs::strange_names(automaton, partner, false))
            .collect();
        if self.partners.iter().any(|partner| inputs::share_no_proposition(partner, automaton)) {
            warnings.push(
                "an automaton has no proposition in common with the one that it is compared to".to_owned(),
            );
        }
        if !warnings.is_empty() {
            warnings.iter().for_each(|warning| watchdog.warn(warning));
            self.partners.clear();
        }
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
        for superset in &self.supersets {
            if !checker.included_in_prepared(automaton, superset)?.verdict.holds() {
                return Ok(false);
            }
        }
        self.subset
            .as_ref()
            .map_or(Ok(true), |subset| Ok(checker.included(subset, automaton)?.verdict.holds()))
    }
}

impl Filter {
    fn streams(&self) -> Vec<Operand> {
        let named: Vec<Operand> =
            self.more_files.iter().cloned().map(Operand::File).chain(self.operands.0.clone()).collect();
        if named.is_empty() { vec![Operand::File("-".into())] } else { named }
    }

    /// Every file that is read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let partners = self.included_in.iter().chain(&self.included_in_each).chain(&self.equivalent_to);
        partners.cloned().chain(self.streams().iter().filter_map(Operand::path).map(Path::to_owned)).collect()
    }

    fn open<'a>(&self, stream: &'a Operand, watchdog: &Watchdog) -> forq::Result<Reader<'a>> {
        Ok(match stream {
            Operand::Formula(text) => Reader::new("formula", text.as_bytes())?.formulas(),
            Operand::File(path) if self.ltl => inputs::open(path, watchdog)?.formulas(),
            Operand::File(path) => inputs::open(path, watchdog)?,
        })
    }
}

/// Counts the automata that it keeps in `kept`, which also tells how far a run that fails has come.
fn filter(arguments: &Filter, manners: Manners, kept: &mut usize, watchdog: &Watchdog) -> Outcome<()> {
    inputs::check_one_standard_input(arguments.inputs().iter().map(AsRef::as_ref))?;
    let mut tests = Tests::new(arguments, manners, watchdog)?;
    let (mut has_letters, mut are_formulas) = (false, None);
    for stream in arguments.streams() {
        let mut reader = arguments.open(&stream, watchdog)?;
        while arguments.max_count != Some(*kept) {
            let Some(automaton) = reader.next().transpose()? else { break };
            tests.warn_about(&automaton, watchdog);
            if tests.passes(&automaton)? == arguments.invert_match {
                continue;
            }
            *kept += 1;
            if arguments.count || arguments.quiet {
                continue;
            }
            let text = if manners == Manners::Spot && !reader.last_text().ends_with(b"--END--") {
                automaton.to_hoa()?.into_bytes()
            } else if are_formulas.replace(automaton.is_formula()) == Some(!automaton.is_formula()) {
                return Err("formulas cannot share a stream with automata; use -c or -q".into());
            } else {
                has_letters |= automaton.has_letters();
                [reader.last_text(), b"\n"].concat()
            };
            if has_letters && *kept > 1 {
                return Err(
                    "a .ba text cannot share a stream with another automaton; use -c, -q or -n 1".into()
                );
            }
            if !watchdog.aside(|| output::write(&text))? {
                return Ok(());
            }
        }
    }
    Ok(())
}

pub fn run(arguments: &Filter, manners: Manners, kept: &mut usize) -> Outcome {
    let is_quiet = arguments.quiet || arguments.no_warnings;
    let watchdog = &Watchdog::new(&arguments.limits, is_quiet, Unknown::Complaint);
    watchdog.run(|| {
        filter(arguments, manners, kept, watchdog)?;
        let count = if arguments.count && !arguments.quiet { format!("{kept}\n") } else { String::new() };
        Ok(Reply::new(count, Status::of(*kept > 0)))
    })
}

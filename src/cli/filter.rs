//! `forq filter`: reads streams of automata or formulas, and prints those that pass all the tests given by the flags.
//!
//! Several items may be tested at once, but they are printed in the order of the input. An automaton that a flag such
//! as `--included-in` names is called a *partner* here. `forq autfilt` runs this code too.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use forq::{Automaton, Checker, Prepared, Reader, Word};

use super::arguments::Filter;
use super::inputs;
use super::operands::Operand;
use super::ordered;
use super::output::{self, Reply};
use super::status::{Outcome, Status, about};
use super::unknown::Unknown;
use super::watchdog::Watchdog;

/// Which tool to imitate where `forq filter` and Spot's `autfilt` behave differently.
#[derive(Clone, Copy, PartialEq)]
pub enum Compatibility {
    Forq,
    /// A flag's file stands for its first automaton, and whatever is kept is printed in HOA.
    Spot,
}

/// Output that is held back is written once it has this many bytes.
const MOST_HELD_BYTES: usize = 64 << 20;

/// Counts the automata that a run has kept and printed. If the run fails and Spot starts over, the count says how many
/// of Spot's matches have been printed already.
#[derive(Default)]
pub struct Tally {
    kept: AtomicUsize,
    printed: AtomicUsize,
    /// Output that is held back until `release`. `None` if output is written at once.
    held: Mutex<Option<Held>>,
}

#[derive(Default)]
struct Held {
    texts: Vec<u8>,
    count: usize,
}

impl Tally {
    /// Holds the output back, so that a run can be dropped without a trace.
    pub fn holding() -> Self {
        Self { held: Mutex::new(Some(Held::default())), ..Self::default() }
    }

    pub fn printed(&self) -> usize {
        self.printed.load(SeqCst)
    }

    fn held(&self) -> MutexGuard<'_, Option<Held>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns whether anyone is still reading.
    fn print(&self, text: &[u8]) -> Outcome<bool> {
        if let Some(held) = self.held().as_mut().filter(|held| held.texts.len() < MOST_HELD_BYTES) {
            held.texts.extend(text);
            held.count += 1;
            return Ok(true);
        }
        self.release()?;
        self.printed.fetch_add(1, SeqCst);
        output::write(text)
    }

    /// Writes what is held back, and holds no more.
    pub fn release(&self) -> Outcome<()> {
        if let Some(Held { texts, count }) = self.held().take() {
            self.printed.fetch_add(count, SeqCst);
            output::write(&texts)?;
        }
        Ok(())
    }
}

/// An automaton of a stream, and its text if that may be printed. Under `-l`, that is the name of the stream.
type Item = (Automaton, Vec<u8>);

struct Judged {
    automaton: Automaton,
    text: Vec<u8>,
    /// Warnings about the automaton, mostly from comparing its names with those of the partners.
    doubts: Vec<String>,
    is_kept: forq::Result<bool>,
}

struct Tests<'a> {
    arguments: &'a Filter,
    checker: Checker,
    /// An automaton must be included in each of these.
    supersets: Vec<Prepared>,
    /// An automaton must also include this one, which is the other half of `--equivalent-to`.
    subset: Option<Automaton>,
    /// The automata that the flags name.
    partners: Vec<Automaton>,
    /// For each word: its text, its parse with Boolean formulas as steps, and whether it must be accepted. An automaton
    /// with named letters parses the text for itself.
    words: Vec<(&'a str, forq::Result<Word>, bool)>,
}

impl<'a> Tests<'a> {
    fn new(arguments: &'a Filter, compatibility: Compatibility, watchdog: &Watchdog) -> Outcome<Self> {
        let checker = watchdog.checker(&arguments.method);
        let read = |path: &PathBuf| arguments.read_partner(path, compatibility, watchdog);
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

    fn judge(&self, (automaton, text): Item) -> Judged {
        let mut doubts: Vec<String> = self
            .partners
            .iter()
            .flat_map(|partner| inputs::strange_names(&automaton, partner, false))
            .collect();
        if doubts.is_empty() {
            doubts.extend(Automaton::warning_of_split_words(&Vec::from_iter(
                [&automaton].into_iter().chain(&self.partners),
            )));
        }
        if self.partners.iter().any(|partner| partner.shares_no_proposition_with(&automaton)) {
            doubts.push(
                "an automaton has no proposition in common with the one that it is compared to".to_owned(),
            );
        }
        let passes = self.passes(&automaton, &mut doubts);
        if matches!(passes, Ok(false)) {
            let question = Vec::from_iter([&automaton].into_iter().chain(&self.partners));
            doubts.extend(Automaton::warning_of_related_atoms(&question));
        }
        let is_kept = passes.map(|passes| passes != self.arguments.invert_match);
        Judged { automaton, text, doubts, is_kept }
    }

    /// The cheap tests go first.
    fn passes(&self, automaton: &Automaton, notes: &mut Vec<String>) -> forq::Result<bool> {
        let checker = &self.checker;
        for (text, guarded, wanted) in &self.words {
            let word = if automaton.has_letters() { &automaton.parse_word(text) } else { guarded };
            if checker.accepts(automaton, word.as_ref().map_err(Clone::clone)?)? != *wanted {
                return Ok(false);
            }
        }
        if self.arguments.is_empty {
            let report = checker.empty(automaton)?;
            notes.extend(report.notes);
            if !report.verdict.holds() {
                return Ok(false);
            }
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
            self.more_files.iter().cloned().map(Operand::File).chain(self.operands.list.clone()).collect();
        if named.is_empty() { vec![Operand::File("-".into())] } else { named }
    }

    /// Every file that is read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let partners = self.included_in.iter().chain(&self.included_in_each).chain(&self.equivalent_to);
        partners.cloned().chain(self.streams().iter().filter_map(Operand::path).map(Path::to_owned)).collect()
    }

    fn open_file(&self, path: &Path, watchdog: &Watchdog) -> forq::Result<Reader<'static>> {
        let reader = match &self.recordings {
            Some(recordings) => inputs::open_recorded(path, recordings)?.budget(&watchdog.budget),
            None => inputs::open(path, watchdog)?,
        };
        let reader = reader.dialect(self.operands.reading.dialect);
        Ok(if self.is_strict { reader.strict() } else { reader })
    }

    /// Reads the automaton in the file that a flag names. A file of formulas stands for the conjunction of them all.
    fn read_partner(
        &self,
        path: &Path,
        compatibility: Compatibility,
        watchdog: &Watchdog,
    ) -> Outcome<Automaton> {
        let mut reader = self.open_file(path, watchdog)?;
        let partner = if compatibility == Compatibility::Forq || reader.holds_formulas() {
            reader.single()?
        } else {
            reader.next().ok_or_else(|| about(path, "the file holds no automaton"))??
        };
        watchdog.warn_of(partner.warnings());
        Ok(partner)
    }

    fn open(
        &self,
        stream: Operand,
        watchdog: &Watchdog,
    ) -> forq::Result<Box<dyn Iterator<Item = forq::Result<Item>> + Send>> {
        let reading = self.operands.reading;
        let mut reader = match stream {
            Operand::Formula(text) => {
                let formula = inputs::read_formula(&text, reading, watchdog)?;
                let one_line = formula
                    .to_ltl()
                    .filter(|_| text.contains(['\n', '\r']) && reading.dialect.is_none())
                    .unwrap_or(text);
                return Ok(Box::new(std::iter::once(Ok((formula, one_line.trim().into())))));
            }
            Operand::Expression(text) => {
                inputs::open_expression(&text)?.dialect(reading.dialect).budget(&watchdog.budget)
            }
            Operand::File(path) if reading.ltl => self.open_file(&path, watchdog)?.formulas(),
            Operand::File(path) => self.open_file(&path, watchdog)?,
        };
        let is_printed = !self.count && !self.quiet;
        Ok(Box::new(std::iter::from_fn(move || {
            let item = reader.next()?;
            Some(item.map(|automaton| {
                (automaton, if is_printed { reader.last_text().to_vec() } else { Vec::new() })
            }))
        })))
    }

    /// Each stream is opened when the one before it has ended.
    fn items(&self, watchdog: Watchdog) -> impl Iterator<Item = forq::Result<Item>> {
        self.streams().into_iter().flat_map(move |stream| {
            let name = self.files_with_matches.then(|| output::one_line(&stream.to_string()).into_bytes());
            let items =
                self.open(stream, &watchdog).unwrap_or_else(|error| Box::new(std::iter::once(Err(error))));
            items.map(move |item| item.map(|(automaton, text)| (automaton, name.clone().unwrap_or(text))))
        })
    }
}

/// Receives the tested automata in the order of the input, and counts and prints those that are kept.
struct Printer {
    arguments: &'static Filter,
    compatibility: Compatibility,
    watchdog: Watchdog,
    tally: Arc<Tally>,
    has_doubted: bool,
    /// This field and the next two record which kinds of item have been printed, since not all kinds can share a
    /// stream.
    has_letters: bool,
    has_expression: bool,
    are_formulas: Option<bool>,
    last_name: Option<Vec<u8>>,
}

impl Printer {
    /// Returns whether more are wanted.
    fn take(&mut self, Judged { automaton, text, mut doubts, is_kept }: Judged) -> Outcome<bool> {
        doubts.retain(|_| !self.has_doubted);
        self.has_doubted |= !doubts.is_empty();
        self.watchdog.warn_of(automaton.warnings().iter().chain(&doubts));
        if !is_kept? {
            return Ok(true);
        }
        let kept = self.tally.kept.fetch_add(1, SeqCst) + 1;
        let wants_more = self.arguments.max_count != Some(kept);
        if self.arguments.count || self.arguments.quiet {
            return Ok(wants_more);
        } else if self.arguments.files_with_matches {
            let is_new = self.last_name.replace(text.clone()).is_none_or(|last| last != text);
            let is_read =
                !is_new || self.watchdog.aside(|| self.tally.print(&[&text[..], b"\n"].concat()))?;
            return Ok(is_read && wants_more);
        }
        let text = if self.compatibility == Compatibility::Spot && !text.ends_with(b"--END--") {
            self.watchdog.checker(&self.arguments.method).to_hoa(&[automaton])?.concat().into_bytes()
        } else if self.are_formulas.replace(automaton.is_formula()) == Some(!automaton.is_formula()) {
            return Err("formulas cannot share a stream with automata; use -c or -q".into());
        } else {
            self.has_letters |= automaton.has_letters();
            self.has_expression |= automaton.is_expression();
            [&text[..], b"\n"].concat()
        };
        if self.has_letters && kept > 1 {
            return Err("a .ba text cannot share a stream with another automaton; use -c, -q or -n 1".into());
        } else if self.has_expression && kept > 1 {
            return Err(
                "an expression cannot share a stream with another automaton; use -c, -q or -n 1".into()
            );
        }
        Ok(self.watchdog.aside(|| self.tally.print(&text))? && wants_more)
    }
}

fn filter(
    arguments: &'static Filter,
    compatibility: Compatibility,
    tally: Arc<Tally>,
    watchdog: &Watchdog,
) -> Outcome<()> {
    let paths = arguments.inputs();
    inputs::check_one_standard_input(paths.iter().map(AsRef::as_ref))?;
    if compatibility == Compatibility::Forq {
        if let Some(path) = arguments.operands.paths().find(|path| inputs::is_formula_for_file(path)) {
            return Err(about(path, inputs::FORMULA_FOR_FILE));
        }
        if let Some(path) = paths.iter().find(|path| inputs::is_formula_for_file(path)) {
            let cure = "there is no such file; this flag takes a file, so put the formula in one named .ltl";
            return Err(about(path, cure));
        }
    }
    let tests = Tests::new(arguments, compatibility, watchdog)?;
    if arguments.max_count == Some(0) {
        return arguments
            .streams()
            .into_iter()
            .try_for_each(|stream| Ok(arguments.open(stream, watchdog).map(drop)?));
    }
    let mut printer = Printer {
        arguments,
        compatibility,
        watchdog: watchdog.clone(),
        tally,
        has_doubted: false,
        has_letters: false,
        has_expression: false,
        are_formulas: None,
        last_name: None,
    };
    let judge = move |item: forq::Result<Item>| item.map(|item| tests.judge(item));
    let take = move |judged: forq::Result<Judged>| match judged
        .map_err(Into::into)
        .and_then(|judged| printer.take(judged))
    {
        Ok(true) => ControlFlow::Continue(()),
        end => ControlFlow::Break(end.map(drop)),
    };
    let threads =
        arguments.method.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    ordered::run(arguments.items(watchdog.clone()), threads, judge, take).unwrap_or(Ok(()))
}

pub fn run(arguments: &Filter, compatibility: Compatibility, tally: &Arc<Tally>) -> Outcome {
    let is_quiet = arguments.quiet || arguments.no_warnings;
    let watchdog = &Watchdog::new(&arguments.limits, is_quiet, Unknown::Complaint);
    watchdog.run(|| {
        // A thread may still wait for input when the process ends, so the arguments must last as long.
        filter(Box::leak(Box::new(arguments.clone())), compatibility, tally.clone(), watchdog)?;
        let kept = tally.kept.load(SeqCst);
        let text = if arguments.count && !arguments.quiet { format!("{kept}\n") } else { String::new() };
        Ok(Reply::new(text, Status::of(kept > 0)))
    })
}

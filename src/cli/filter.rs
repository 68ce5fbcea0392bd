//! `forq filter`: passes on the automata of a stream that meet some tests.

use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use forq::{Automaton, Checker, Prepared, Reader, Word};

use super::arguments::Filter;
use super::inputs;
use super::operands::Operand;
use super::ordered;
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

/// An automaton of a stream, and its text if that may be printed.
type Item = (Automaton, Vec<u8>);

struct Judged {
    automaton: Automaton,
    text: Vec<u8>,
    /// About its names, beside those of the automata that it is compared to.
    doubts: Vec<String>,
    is_kept: forq::Result<bool>,
}

struct Tests<'a> {
    arguments: &'a Filter,
    checker: Checker,
    /// An automaton must be included in each of these.
    supersets: Vec<Prepared>,
    /// And it must include this one.
    subset: Option<Automaton>,
    /// The automata that the flags name.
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

    fn judge(&self, (automaton, text): Item) -> Judged {
        let mut doubts: Vec<String> = self
            .partners
            .iter()
            .flat_map(|partner| inputs::strange_names(&automaton, partner, false))
            .collect();
        if self.partners.iter().any(|partner| partner.shares_no_proposition_with(&automaton)) {
            doubts.push(
                "an automaton has no proposition in common with the one that it is compared to".to_owned(),
            );
        }
        let is_kept = self.passes(&automaton).map(|passes| passes != self.arguments.invert_match);
        Judged { automaton, text, doubts, is_kept }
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

    fn open(&self, stream: Operand, watchdog: &Watchdog) -> forq::Result<Reader<'static>> {
        Ok(match stream {
            Operand::Formula(text) if text.contains(['\n', '\r']) || text.trim().is_empty() => {
                let one_line = Automaton::from_ltl(&text)?.to_ltl().unwrap_or_default();
                Reader::new("formula", Cursor::new(one_line))?.formulas()
            }
            Operand::Formula(text) => Reader::new("formula", Cursor::new(text))?.formulas(),
            Operand::File(path) if self.ltl => inputs::open(&path, watchdog)?.formulas(),
            Operand::File(path) => inputs::open(&path, watchdog)?,
        })
    }

    /// Each stream is opened when the one before it has ended.
    fn items(&self, watchdog: Watchdog) -> impl Iterator<Item = forq::Result<Item>> {
        let is_printed = !self.count && !self.quiet;
        self.streams().into_iter().flat_map(move |stream| {
            let (mut failure, mut reader) = match self.open(stream, &watchdog) {
                Ok(reader) => (None, Some(reader)),
                Err(error) => (Some(error), None),
            };
            std::iter::from_fn(move || match &mut reader {
                Some(reader) => Some(reader.next()?.map(|automaton| {
                    (automaton, if is_printed { reader.last_text().to_vec() } else { Vec::new() })
                })),
                None => failure.take().map(Err),
            })
        })
    }
}

/// Takes the judged automata in their order.
struct Printer {
    arguments: &'static Filter,
    manners: Manners,
    watchdog: Watchdog,
    kept: Arc<AtomicUsize>,
    has_doubted: bool,
    /// Of what has been printed.
    has_letters: bool,
    are_formulas: Option<bool>,
}

impl Printer {
    /// Returns whether more are wanted.
    fn take(&mut self, Judged { automaton, text, mut doubts, is_kept }: Judged) -> Outcome<bool> {
        doubts.retain(|_| !self.has_doubted);
        self.has_doubted |= !doubts.is_empty();
        automaton.warnings().iter().chain(&doubts).for_each(|warning| self.watchdog.warn(warning));
        if !is_kept? {
            return Ok(true);
        }
        let kept = self.kept.fetch_add(1, SeqCst) + 1;
        let wants_more = self.arguments.max_count != Some(kept);
        if self.arguments.count || self.arguments.quiet {
            return Ok(wants_more);
        }
        let text = if self.manners == Manners::Spot && !text.ends_with(b"--END--") {
            automaton.to_hoa()?.into_bytes()
        } else if self.are_formulas.replace(automaton.is_formula()) == Some(!automaton.is_formula()) {
            return Err("formulas cannot share a stream with automata; use -c or -q".into());
        } else {
            self.has_letters |= automaton.has_letters();
            [&text[..], b"\n"].concat()
        };
        if self.has_letters && kept > 1 {
            return Err("a .ba text cannot share a stream with another automaton; use -c, -q or -n 1".into());
        }
        Ok(self.watchdog.aside(|| output::write(&text))? && wants_more)
    }
}

fn filter(
    arguments: &'static Filter,
    manners: Manners,
    kept: Arc<AtomicUsize>,
    watchdog: &Watchdog,
) -> Outcome<()> {
    inputs::check_one_standard_input(arguments.inputs().iter().map(AsRef::as_ref))?;
    let tests = Tests::new(arguments, manners, watchdog)?;
    if arguments.max_count == Some(0) {
        return arguments
            .streams()
            .into_iter()
            .try_for_each(|stream| Ok(arguments.open(stream, watchdog).map(drop)?));
    }
    let mut printer = Printer {
        arguments,
        manners,
        watchdog: watchdog.clone(),
        kept,
        has_doubted: false,
        has_letters: false,
        are_formulas: None,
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

/// Counts the automata that it keeps in `kept`, which also tells how far a run that fails has come.
pub fn run(arguments: &Filter, manners: Manners, kept: &mut usize) -> Outcome {
    let is_quiet = arguments.quiet || arguments.no_warnings;
    let watchdog = &Watchdog::new(&arguments.limits, is_quiet, Unknown::Complaint);
    watchdog.run(|| {
        // A thread may still wait for input when the process ends, so the arguments must last as long.
        let (arguments, count): (&Filter, Arc<AtomicUsize>) =
            (Box::leak(Box::new(arguments.clone())), Arc::default());
        let outcome = filter(arguments, manners, count.clone(), watchdog);
        *kept = count.load(SeqCst);
        let text = if arguments.count && !arguments.quiet { format!("{kept}\n") } else { String::new() };
        outcome.map(|()| Reply::new(text, Status::of(*kept > 0)))
    })
}

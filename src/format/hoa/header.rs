//! Parses the header of a HOA automaton.
//!
//! The theorem prover Pecan writes a `VAR_MAP:` line before the header, which lists the propositions that are the bits
//! of each variable. That line is read here too, and the propositions are renamed to `x[0]`, `x[1]` and so on.

use super::values::{self, header_name, meaningful_header};
use crate::format::boolean::{self, Operand, undeclared};
use crate::format::scanner::Scanner;
use crate::format::unfinished::{Declarations, Unfinished};
use crate::graph::StateId;
use crate::model::Notes;
use crate::model::acceptance::Acceptance;
use crate::model::guard::{self, Bdd, Proposition};
use crate::model::state_names::decode;
use crate::model::vocabulary::{GuardId, Guards, code_width};
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::id::Id;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Our own header item, for an automaton whose named letters were encoded in binary by propositions. It lists the
/// letters' names. Other tools ignore it.
pub(super) const LETTERS_HEADER: &str = "forq-letters";
/// The most warnings for one header. More would bury the answer, and each costs a pass over the text to find its line.
const MOST_WARNINGS: usize = 16;

/// Reads labels, and knows the aliases that they may use.
#[derive(Default)]
pub(super) struct LabelReader {
    aliases: Map<Vec<u8>, GuardId>,
    alias_guards: Guards,
}

impl LabelReader {
    /// Parses a label. `check` is called with the offset and the number of each proposition that the label names
    /// directly, not through an alias.
    pub(super) fn read(
        &self,
        scanner: &mut Scanner,
        meter: &mut Meter,
        mut check: impl FnMut(&Scanner, usize, usize) -> Result<()>,
    ) -> Result<Bdd> {
        boolean::guard(scanner, meter, |scanner| {
            let start = scanner.token_start();
            if scanner.at_digit() {
                let proposition = scanner.number("a proposition")?;
                check(scanner, start, proposition)?;
                Ok(Operand::Literal((Proposition::new(proposition), true)))
            } else if scanner.eat("@") {
                let name = scanner.name();
                let undefined = || format!("alias @{} is not defined before this use", decode(name));
                let alias = self.aliases.get(name).ok_or_else(|| scanner.error(start, undefined()))?;
                Ok(Operand::Guard(self.alias_guards[*alias].clone()))
            } else if scanner.eat_name("t") {
                Ok(Operand::Guard(guard::constant(true)))
            } else if scanner.eat_name("f") {
                Ok(Operand::Guard(guard::constant(false)))
            } else {
                Err(scanner.expected("a proposition's number, an alias, `t` or `f`"))
            }
        })
    }
}

/// The header items read so far. They may come in any order, so states and propositions are checked against their
/// declared counts only at `--BODY--`.
#[derive(Default)]
struct Header {
    state_count: Option<usize>,
    /// Where the names stand, and the names.
    propositions: Option<(usize, Vec<String>)>,
    acceptance: Option<(usize, Acceptance)>,
    notes: Notes,
    labels: LabelReader,
    /// The highest proposition that any alias uses, and its offset in the text.
    highest_proposition: Option<(usize, usize)>,
    /// Each state of a `Start:` line, and where it stands.
    starts: Vec<(usize, usize)>,
}

/// Reads up to and including `--BODY--`.
pub(super) fn read_header(
    scanner: &mut Scanner,
    automaton: &mut Unfinished,
    meter: &mut Meter,
) -> Result<(Declarations, LabelReader)> {
    let variables = if scanner.eat("VAR_MAP:") { read_variable_map(scanner)? } else { Map::default() };
    scanner.expect("HOA:")?;
    let start = scanner.token_start();
    let version = scanner.name();
    if version != b"v1" && !version.starts_with(b"v1.") {
        scanner.at = start;
        return Err(scanner.expected("version `v1` or `v1.1`"));
    }
    let mut header = Header::default();
    loop {
        let start = scanner.token_start();
        meter.tick(cost::TEXT_ITEM)?;
        if scanner.eat("--BODY--") {
            return header.finish(scanner, start, &variables);
        }
        match header_name(scanner) {
            Some(name) if name != "State" && name != "HOA" => {
                header.read(&name, start, scanner, automaton, meter)?
            }
            _ => {
                scanner.at = start;
                return Err(scanner.expected("a header or `--BODY--`"));
            }
        }
    }
}

impl Header {
    fn read(
        &mut self,
        name: &str,
        start: usize,
        scanner: &mut Scanner,
        automaton: &mut Unfinished,
        meter: &mut Meter,
    ) -> Result<()> {
        let mut is_repeated = false;
        match name {
            "States" => {
                is_repeated = self.state_count.replace(scanner.number("a number of states")?).is_some()
            }
            "AP" => is_repeated = self.propositions.replace((start, read_propositions(scanner)?)).is_some(),
            "Acceptance" => {
                let count = scanner.number("a number of acceptance sets")?;
                is_repeated =
                    self.acceptance.replace((count, boolean::acceptance(scanner, count)?)).is_some();
            }
            "Start" => {
                let mut states = Vec::new();
                while states.is_empty() || scanner.eat("&") {
                    let (at, state) = (scanner.token_start(), scanner.number("a state")?);
                    self.starts.push((state, at));
                    states.push(StateId::new(state));
                }
                let destination = automaton.destination(&mut states);
                automaton.initial.push(destination);
            }
            "Alias" => self.read_alias(scanner, meter).map_err(|error| error.at(scanner.position(start)))?,
            "name" => self.notes.name = scanner.strings()?.into_iter().next(),
            LETTERS_HEADER => self.notes.coded_letters = scanner.strings()?,
            "Alphabet" => {
                let cause = "`Alphabet:` makes labels stand for letters, which is not read; declare propositions with `AP:`";
                return Err(Error::unsupported(cause).at(scanner.position(start)));
            }
            _ => self.pass_over(name, start, scanner)?,
        }
        if is_repeated { Err(scanner.error(start, format!("`{name}:` stands twice"))) } else { Ok(()) }
    }

    fn pass_over(&mut self, name: &str, start: usize, scanner: &mut Scanner) -> Result<()> {
        let is_doubtful =
            name.starts_with(char::is_uppercase) || meaningful_header(name.as_bytes()).is_some();
        let doubt = is_doubtful.then(|| {
            (start, format!("unknown header `{name}:` is ignored, though it may change the meaning"))
        });
        for (at, cause) in doubt.into_iter().chain(values::skip(name, scanner)?) {
            if self.notes.warnings.len() < MOST_WARNINGS {
                self.notes.warnings.push(scanner.warning(at, &cause));
            }
        }
        Ok(())
    }

    fn read_alias(&mut self, scanner: &mut Scanner, meter: &mut Meter) -> Result<()> {
        scanner.expect("@")?;
        let name = scanner.name();
        if name.is_empty() {
            return Err(scanner.expected("the name of an alias"));
        }
        let guard = self.labels.read(scanner, meter, |_, at, proposition| {
            self.highest_proposition = self.highest_proposition.max(Some((proposition, at)));
            let is_allowed = proposition < limits::PROPOSITIONS;
            if is_allowed { Ok(()) } else { Err(Error::too_large("propositions", limits::PROPOSITIONS)) }
        })?;
        match self.labels.aliases.insert(name.to_vec(), self.labels.alias_guards.intern(guard)?) {
            Some(_) => Err(Error::syntax(format!("alias @{} is defined twice", decode(name)))),
            None => Ok(()),
        }
    }

    fn finish(
        mut self,
        scanner: &Scanner,
        body: usize,
        variables: &Map<String, String>,
    ) -> Result<(Declarations, LabelReader)> {
        let missing = || scanner.error(body, "the header has no `Acceptance:` line");
        let (mark_count, acceptance) = self.acceptance.ok_or_else(missing)?;
        let (names_at, names) = self.propositions.unwrap_or_default();
        let propositions: Table<Proposition, String> =
            names.into_iter().map(|p| variables.get(&p).cloned().unwrap_or(p)).collect();
        let mut seen = Set::default();
        if let Some(name) = propositions.iter().find(|&name| !seen.insert(name)) {
            return Err(scanner.error(names_at, format!("proposition {name:?} is declared twice")));
        }
        let count = propositions.len();
        if let Some((highest, at)) = self.highest_proposition.filter(|&(highest, _)| highest >= count) {
            return Err(scanner.error(at, undeclared("proposition", highest, "AP", count)));
        }
        let state_limit = self.state_count.unwrap_or(usize::MAX);
        if let Some(&(state, at)) = self.starts.iter().find(|(state, _)| *state >= state_limit) {
            return Err(scanner.error(at, undeclared("state", state, "States", state_limit)));
        }
        if code_width(self.notes.coded_letters.len()) != count {
            self.notes.coded_letters.clear();
        }
        let (state_count, notes) = (self.state_count, self.notes);
        Ok((Declarations { state_count, propositions, mark_count, acceptance, notes }, self.labels))
    }
}

fn read_propositions(scanner: &mut Scanner) -> Result<Vec<String>> {
    let (start, count) = (scanner.token_start(), scanner.number("a number of propositions")?);
    if count > limits::PROPOSITIONS {
        return Err(Error::too_large("propositions", limits::PROPOSITIONS).at(scanner.position(start)));
    }
    let names = scanner.strings()?;
    if names.len() != count {
        return Err(
            scanner.error(start, format!("`AP:` declares {count} propositions, but names {}", names.len()))
        );
    }
    Ok(names)
}

/// Reads `{'x': ['__ap1', '__ap2'], ...}` into the new names `x[0]`, `x[1]`, ... of those propositions.
fn read_variable_map(scanner: &mut Scanner) -> Result<Map<String, String>> {
    let string = |scanner: &mut Scanner| match scanner.peek() {
        Some(b'\'' | b'"') => scanner.string(),
        _ => Err(scanner.expected("a name in quotes")),
    };
    let mut names = Map::default();
    scanner.expect("{")?;
    while !scanner.eat("}") {
        let variable = string(scanner)?;
        scanner.expect(":")?;
        scanner.expect("[")?;
        for bit in 0.. {
            if scanner.eat("]") {
                break;
            }
            let start = scanner.token_start();
            if names.insert(string(scanner)?, format!("{variable}[{bit}]")).is_some() {
                return Err(scanner.error(start, "`VAR_MAP:` lists this proposition twice"));
            }
            scanner.eat(",");
        }
        scanner.eat(",");
    }
    Ok(names)
}

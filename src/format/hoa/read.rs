//! Parses a HOA automaton in one pass.
//!
//! Guards are cached by the text of their labels, so a repeated label costs one hash look-up and no BDD operation.

use super::boundary::BoundaryFinder;
use super::header::{LabelReader, read_header};
use crate::format::boolean::{self, undeclared};
use crate::format::scanner::Scanner;
use crate::format::unfinished::{Declarations, Unfinished};
use crate::graph::{Edge, StateId};
use crate::model::acceptance::{Mark, MarkSetId};
use crate::model::guard::{self, Proposition};
use crate::model::state_names::NameId;
use crate::model::vocabulary::GuardId;
use crate::model::{Destination, Explicit};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, ids};
use crate::support::meter::{Meter, cost};

/// The automaton that starts here, or `None` if it is aborted.
pub(crate) fn read_hoa(scanner: &mut Scanner, meter: &mut Meter) -> Result<Option<Explicit>> {
    let start = scanner.token_start();
    match read_whole(scanner, meter) {
        Ok(automaton) => Ok(Some(automaton)),
        // An aborted automaton never parses, so the second pass that looks for `--ABORT--` is needed only after an
        // error.
        Err(error) => match BoundaryFinder::aborted_len(&scanner.text[start..]) {
            Some(len) if !error.is_budget() => {
                scanner.at = start + len;
                Ok(None)
            }
            _ => Err(error),
        },
    }
}

fn read_whole(scanner: &mut Scanner, meter: &mut Meter) -> Result<Explicit> {
    let mut automaton = Unfinished::default();
    let (header, labels) = read_header(scanner, &mut automaton, meter)?;
    let mut body = Body {
        scanner,
        header,
        labels,
        automaton,
        known_labels: Map::default(),
        implicit_labels: Vec::new(),
        definitions: Vec::new(),
        state_marks: Vec::new(),
        scratch: Vec::new(),
    };
    while !body.scanner.eat("--END--") {
        body.read_state(meter)?;
    }
    body.finish()
}

struct Body<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    header: Declarations,
    labels: LabelReader,
    automaton: Unfinished,
    known_labels: Map<&'a [u8], GuardId>,
    /// The guard of each edge of a state with implicit labels.
    implicit_labels: Vec<GuardId>,
    /// Each defined state, and where its definition stands.
    definitions: Vec<(StateId, usize)>,
    state_marks: Vec<Mark>,
    scratch: Vec<Mark>,
}

impl Body<'_, '_> {
    fn read_state(&mut self, meter: &mut Meter) -> Result<()> {
        let start = self.scanner.token_start();
        if !self.scanner.eat("State:") {
            let what = if self.definitions.is_empty() { "`State:`" } else { "an edge, `State:`" };
            return Err(self.scanner.expected(&format!("{what} or `--END--`")));
        }
        let state_label = self.read_label(meter)?;
        let (state, name) = (self.read_state_number()?, self.read_name()?);
        self.automaton.defined.push((state, name));
        self.definitions.push((state, start));
        self.state_marks.clear();
        read_marks(self.scanner, self.header.mark_count, &mut self.state_marks)?;
        let state_marks = self.automaton.mark_set(&mut self.state_marks);

        let first = self.automaton.edges.len();
        let has_labels = self.scanner.peek() == Some(b'[') && state_label.is_none();
        while let Some(b'[' | b'0'..=b'9') = self.scanner.peek() {
            meter.tick(cost::TEXT_ITEM)?;
            let (edge_start, label) = (self.scanner.at, self.read_label(meter)?);
            if label.is_some() != has_labels {
                let cause = match state_label {
                    Some(_) => "this edge has a label, and so has its state",
                    None => "a state's edges must all have labels, or none of them",
                };
                return Err(self.scanner.error(edge_start, cause));
            }
            let target = self.read_destination()?;
            let marks = if self.scanner.peek() == Some(b'{') { self.read_edge_marks()? } else { state_marks };
            // If neither the edge nor its state has a label, `label_implicitly` replaces this placeholder below.
            let label = label.or(state_label).unwrap_or(GuardId::FIRST);
            self.automaton.edges.push((state, Edge { target, marks, label }));
        }
        if !has_labels && state_label.is_none() && first < self.automaton.edges.len() {
            self.label_implicitly(first).map_err(|error| error.at(self.scanner.position(start)))?;
        }
        meter.tick(cost::TEXT_ITEM)
    }

    #[inline]
    fn read_label(&mut self, meter: &mut Meter) -> Result<Option<GuardId>> {
        if !self.scanner.eat("[") {
            return Ok(None);
        }
        let (start, rest) = (self.scanner.at, self.scanner.rest());
        let text = &rest[..memchr::memchr(b']', rest).map_or(0, |end| end + 1)];
        if let Some(&guard) = self.known_labels.get(text) {
            self.scanner.at += text.len();
            return Ok(Some(guard));
        }
        let guard = self.parse_label(meter).map_err(|error| error.at(self.scanner.position(start)))?;
        // The first `]` may have been inside a comment.
        if self.scanner.at == start + text.len() {
            self.known_labels.insert(text, guard);
        }
        Ok(Some(guard))
    }

    fn parse_label(&mut self, meter: &mut Meter) -> Result<GuardId> {
        let count = self.header.propositions.len();
        let guard =
            self.labels.read(self.scanner, meter, |scanner, at, proposition| match proposition < count {
                true => Ok(()),
                false => Err(scanner.error(at, undeclared("proposition", proposition, "AP", count))),
            })?;
        self.scanner.expect("]")?;
        self.automaton.guards.intern(guard)
    }

    /// Edge `i` of a state without labels reads the letter whose bits are `i`'s, proposition 0 lowest.
    fn label_implicitly(&mut self, first: usize) -> Result<()> {
        let (edges, count) = (&mut self.automaton.edges[first..], self.header.propositions.len());
        if !edges.len().is_power_of_two() || edges.len().ilog2().index() != count {
            let cause = format!("a state without labels needs 2^{count} edges, but this has {}", edges.len());
            return Err(Error::syntax(cause));
        }
        for letter in self.implicit_labels.len()..edges.len() {
            let cube = guard::cube(
                ids(count).map(|bit: Proposition| (bit, letter >> bit.index() & 1 == 1)).collect(),
            );
            self.implicit_labels.push(self.automaton.guards.intern(cube)?);
        }
        edges.iter_mut().zip(&self.implicit_labels).for_each(|((_, edge), &label)| edge.label = label);
        Ok(())
    }

    #[inline]
    fn read_state_number(&mut self) -> Result<StateId> {
        let (start, state) = (self.scanner.token_start(), self.scanner.number("a state")?);
        match self.header.state_count {
            Some(count) if state >= count => {
                Err(self.scanner.error(start, undeclared("state", state, "States", count)))
            }
            _ => Ok(StateId::new(state)),
        }
    }

    fn read_name(&mut self) -> Result<Option<NameId>> {
        if self.scanner.peek() != Some(b'"') {
            return Ok(None);
        }
        let names = &mut self.automaton.names;
        self.scanner.string_fragments(|fragment| fragment.iter().for_each(|&byte| names.push_item(byte)))?;
        Ok(Some(names.close()))
    }

    #[inline]
    fn read_destination(&mut self) -> Result<Destination> {
        let first = self.read_state_number()?;
        if self.scanner.peek() != Some(b'&') {
            return Ok(first.into());
        }
        let mut states = vec![first];
        while self.scanner.eat("&") {
            states.push(self.read_state_number()?);
        }
        Ok(self.automaton.destination(&mut states))
    }

    /// Marks on a state belong to the edges that leave it.
    fn read_edge_marks(&mut self) -> Result<MarkSetId> {
        self.scratch.clone_from(&self.state_marks);
        read_marks(self.scanner, self.header.mark_count, &mut self.scratch)?;
        Ok(self.automaton.mark_set(&mut self.scratch))
    }

    fn finish(mut self) -> Result<Explicit> {
        self.definitions.sort_unstable();
        if let Some(pair) = self.definitions.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(self.scanner.error(pair[1].1, format!("state {} is defined twice", pair[1].0)));
        }
        Ok(self.automaton.finish(self.header))
    }
}

#[inline]
fn read_marks(scanner: &mut Scanner, mark_count: usize, marks: &mut Vec<Mark>) -> Result<()> {
    if scanner.eat("{") {
        while scanner.at_digit() {
            marks.push(boolean::mark(scanner, mark_count)?);
        }
        scanner.expect("}")?;
    }
    Ok(())
}

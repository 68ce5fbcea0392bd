//! Past operators as fresh propositions.
//!
//! A *bit* is a fresh proposition that stands for `Y f`. All past operators come down to bits: `a S b` is
//! `b | a & Y(a S b)`. A bit's *definitions* say that it holds only if `f` has just held, and fails only if not.
//!
//! Each word has exact values for the bits, and those meet all definitions. Conversely, terms are monotone in their
//! literals. So a term that holds still does with exact values, if each literal that it reaches, also through
//! definitions, has its own definition. That follows by induction on the bits, and for one bit on the steps.

use super::syntax::{Binary, Ltl, Node, NodeId, Unary, Window};
use super::terms::{Both, Term, TermId, Terms};
use crate::model::guard::{Literal, Proposition};
use crate::support::error::Result;
use crate::support::hash::{Map, Set};
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::table::Table;

const TRUE: Both = [TermId::FALSE, TermId::TRUE];

fn not([fails, holds]: Both) -> Both {
    [holds, fails]
}

#[derive(Default)]
pub(crate) struct Bits {
    /// They are numbered from here on.
    first: usize,
    /// The `f` of each.
    operands: Vec<Both>,
    /// By its `f`.
    of_operand: Map<Both, Both>,
    /// `a S b`, by its operands.
    of_since: Map<[Both; 2], Both>,
}

impl Bits {
    /// Those of a formula with this many propositions, its terms, and the term that says of each node that it holds.
    pub(crate) async fn new(
        ltl: &Ltl,
        propositions: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Terms, Table<NodeId, TermId>)> {
        let mut bits = Self { first: propositions, ..Self::default() };
        let (terms, of_node) =
            Terms::with_past(ltl, |node, of, terms| bits.of_node(node, of, terms), meter).await?;
        Ok((bits, terms, of_node.iter().map(|&[_, holds]| holds).collect()))
    }

    /// Each bit, with the term that it remembers.
    pub(crate) fn all(&self) -> impl Iterator<Item = (Proposition, TermId)> {
        self.operands
            .iter()
            .enumerate()
            .map(|(index, operand)| (Proposition::new(self.first + index), operand[1]))
    }

    /// `None` unless it is a past operator.
    fn of_node(&mut self, node: Node, of: &Table<NodeId, Both>, terms: &mut Terms) -> Option<Both> {
        Some(match node {
            Node::Unary(Unary::Yesterday, only) => self.yesterday(of[only], terms),
            Node::Unary(Unary::WeakYesterday, only) => not(self.yesterday(not(of[only]), terms)),
            Node::Unary(Unary::Once(window), only) => self.once(window, of[only], terms),
            Node::Unary(Unary::Historically(window), only) => not(self.once(window, not(of[only]), terms)),
            Node::Binary(Binary::Since, a, b) => self.since(of[a], of[b], terms),
            Node::Binary(Binary::Triggered, a, b) => not(self.since(not(of[a]), not(of[b]), terms)),
            _ => return None,
        })
    }

    /// The literals of the bit that is defined next.
    fn next_bit(&self, terms: &mut Terms) -> Both {
        let bit = Proposition::new(self.first + self.operands.len());
        [false, true].map(|holds| terms.intern(Term::Literal((bit, holds))))
    }

    fn define(&mut self, bit: Both, operand: Both) {
        self.operands.push(operand);
        self.of_operand.entry(operand).or_insert(bit);
    }

    fn yesterday(&mut self, operand: Both, terms: &mut Terms) -> Both {
        if operand == not(TRUE) {
            return operand;
        } else if !self.of_operand.contains_key(&operand) {
            let bit = self.next_bit(terms);
            self.define(bit, operand);
        }
        self.of_operand[&operand]
    }

    fn since(&mut self, meanwhile: Both, start: Both, terms: &mut Terms) -> Both {
        if start == TRUE || start == not(TRUE) || meanwhile == not(TRUE) || meanwhile == start {
            return start;
        } else if let Some(&known) = self.of_since.get(&[meanwhile, start]) {
            return known;
        }
        let bit = self.next_bit(terms);
        let has_lasted = not(either(not(meanwhile), not(bit), terms));
        let since_term = either(start, has_lasted, terms);
        self.define(bit, since_term);
        self.of_since.insert([meanwhile, start], since_term);
        since_term
    }

    fn once(&mut self, Window { first, last }: Window, operand: Both, terms: &mut Terms) -> Both {
        let up_to_now = match last {
            None => self.since(TRUE, operand, terms),
            Some(last) => (first..last).fold(operand, |rest, _| {
                let earlier = self.yesterday(rest, terms);
                either(operand, earlier, terms)
            }),
        };
        (0..first).fold(up_to_now, |rest, _| self.yesterday(rest, terms))
    }

    /// The definitions that some terms need. Each root comes with whether it is to hold, or else to fail.
    pub(crate) fn definitions(&self, roots: &[(TermId, bool)], terms: &mut Terms) -> Vec<TermId> {
        let (mut pending, mut seen, mut definitions) = (roots.to_vec(), Set::default(), Vec::new());
        let mut defined = Set::<Literal>::default();
        while let Some((term, is_to_hold)) = pending.pop() {
            if !seen.insert((term, is_to_hold)) {
                continue;
            }
            pending.extend(terms.all()[term].operands().map(|operand| (operand, is_to_hold)));
            if let Term::Literal((bit, value)) = terms.all()[term]
                && let Some(index) = bit.index().checked_sub(self.first)
                && defined.insert((bit, value == is_to_hold))
            {
                let value = value == is_to_hold;
                let (reason, opposite) =
                    (self.operands[index][usize::from(value)], terms.intern(Term::Literal((bit, !value))));
                let not_next = terms.after(1, opposite);
                let step = terms.join(false, vec![reason, not_next]);
                definitions.push(terms.within(Window::UNBOUNDED, true, step));
                // At the first step, nothing has just held.
                definitions.extend(value.then_some(opposite));
                pending.push((reason, true));
            }
        }
        definitions
    }
}

fn either(a: Both, b: Both, terms: &mut Terms) -> Both {
    [terms.join(true, vec![a[0], b[0]]), terms.join(false, vec![a[1], b[1]])]
}

//! Expresses past operators by fresh propositions, which future formulas constrain.
//!
//! A *bit* is a fresh proposition that stands for `Y f`. All past operators reduce to bits: for example, `a S b` is
//! `b | a & Y(a S b)`. Each of a bit's two literals has a *definition*. That of the positive literal says that the bit
//! holds only if `f` held one step ago. That of the negative literal says that the bit fails only if `f` did not.
//!
//! This is sound for the following reason. On any word, each bit has an *exact* value at each step, that of `Y f`, and
//! the exact values satisfy all definitions. Conversely, suppose that a term holds with some values of the bits, and so
//! does the definition of each literal that the term reaches, directly or through other definitions. Each such literal
//! is then true only where it is also true with exact values, by induction on the bits, and for one bit on the steps.
//! Terms are monotone in their literals, so the term holds with exact values too.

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
    /// The proposition number of the first bit. The other bits follow it.
    first: usize,
    /// For each bit, the `f` of the `Y f` that it stands for.
    operands: Vec<Both>,
    /// The literals of the bit for `Y f`, looked up by `f`.
    of_operand: Map<Both, Both>,
    /// The terms for `a S b`, looked up by `a` and `b`.
    of_since: Map<[Both; 2], Both>,
}

impl Bits {
    /// Translates a formula that has this many propositions. Returns its bits, its terms, and for each node of the
    /// formula the term which says that the node holds.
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

    /// Each bit, with the term `f` whose previous value it stands for.
    pub(crate) fn all(&self) -> impl Iterator<Item = (Proposition, TermId)> {
        self.operands
            .iter()
            .enumerate()
            .map(|(index, operand)| (Proposition::new(self.first + index), operand[1]))
    }

    /// The terms for a node whose operator is a past operator, and `None` for any other node.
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

    /// The definitions of the literals that the `roots` reach. Each root comes with true if it is required to hold, and
    /// with false if it is required to fail, in which case the opposite literals need their definitions.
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
                // `Y f` is false at the first step.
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

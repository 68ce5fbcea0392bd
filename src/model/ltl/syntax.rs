//! The syntax of an LTL formula, with every operator as it was written, except abbreviations such as `~>`.
//!
//! Subformulas are stored in one table, operands first. So a pass over a formula is a loop, and a deeply nested input
//! cannot overflow the stack. A formula is a conjunction of *lines*, one for each statement of its file.

use std::sync::Arc;

use crate::model::guard::{Literal, Proposition, Renaming};
use crate::support::id::id;
use crate::support::intern::Interner;
use crate::support::table::Table;

id! {
    /// A subformula. Equal ones have equal ids, and operands have lower ids than their operators.
    pub(crate) struct NodeId;
}

/// The bounds of an operator such as `F[2:5]`: the steps that it looks at, counted forward or back from the current
/// one. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    pub(crate) first: usize,
    /// `None` if it has no end. Otherwise at least `first`.
    pub(crate) last: Option<usize>,
}

impl Window {
    pub(crate) const UNBOUNDED: Self = Self { first: 0, last: None };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Not,
    /// `X`, applied this many times.
    Next(usize),
    Finally(Window),
    Globally(Window),
    /// `Y f`: `f` held one step ago. At the first step of a word it is false, whereas `WeakYesterday` is true.
    Yesterday,
    WeakYesterday,
    Once(Window),
    Historically(Window),
}

impl Unary {
    pub(crate) fn window(self) -> Option<Window> {
        match self {
            Self::Finally(window)
            | Self::Globally(window)
            | Self::Once(window)
            | Self::Historically(window) => Some(window),
            Self::Not | Self::Next(_) | Self::Yesterday | Self::WeakYesterday => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    And,
    Or,
    Xor,
    Implies,
    Equivalent,
    /// `a U b`: `b` holds at some step, and `a` at every step before it.
    Until,
    /// `a W b`: `a U b`, or `a` for ever.
    WeakUntil,
    /// `a R b`: `b W (a & b)`.
    Release,
    /// `a M b`: `b U (a & b)`.
    StrongRelease,
    /// The right operand holds at some step of the window, and the left operand at every step before that one.
    UntilWithin(Window),
    ReleaseWithin(Window),
    Since,
    Triggered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(bool),
    Name(Proposition),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
}

impl Node {
    pub(crate) fn is_past(self) -> bool {
        use Unary::{Historically, Once, WeakYesterday, Yesterday};
        matches!(
            self,
            Node::Unary(Yesterday | WeakYesterday | Once(_) | Historically(_), _)
                | Node::Binary(Binary::Since | Binary::Triggered, ..)
        )
    }

    fn with_operands(self, new: impl Fn(NodeId) -> NodeId) -> Self {
        match self {
            Node::Constant(_) | Node::Name(_) => self,
            Node::Unary(operator, only) => Node::Unary(operator, new(only)),
            Node::Binary(operator, left, right) => Node::Binary(operator, new(left), new(right)),
        }
    }

    pub(crate) fn operands(self) -> impl DoubleEndedIterator<Item = NodeId> {
        let operands = match self {
            Node::Constant(_) | Node::Name(_) => [None, None],
            Node::Unary(_, only) => [Some(only), None],
            Node::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) root: NodeId,
    /// The line number in the file, if the formula came from a file.
    pub(crate) number: Option<usize>,
    /// The name of the `ltl` block or `LTLSPEC`, if it has one.
    pub(crate) name: Option<Arc<str>>,
}

impl Line {
    pub(crate) fn of(root: NodeId) -> Self {
        Self { root, number: None, name: None }
    }
}

/// The conjunction of some lines. The names of its propositions are in the vocabulary that goes with it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ltl {
    pub(crate) nodes: Interner<NodeId, Node>,
    pub(crate) lines: Vec<Line>,
}

impl Ltl {
    pub(crate) fn unary(&mut self, operator: Unary, operand: NodeId) -> NodeId {
        self.nodes.intern(Node::Unary(operator, operand))
    }

    pub(crate) fn binary(&mut self, operator: Binary, left: NodeId, right: NodeId) -> NodeId {
        self.nodes.intern(Node::Binary(operator, left, right))
    }

    /// The conjunction of the lines, as one node.
    pub(crate) fn root(&mut self) -> NodeId {
        let roots: Vec<NodeId> = self.lines.iter().map(|line| line.root).collect();
        let all = roots.into_iter().reduce(|all, line| self.binary(Binary::And, all, line));
        all.unwrap_or_else(|| self.nodes.intern(Node::Constant(true)))
    }

    pub(crate) fn has_past(&self) -> bool {
        self.nodes.values().iter().any(|node| node.is_past())
    }

    /// Copies another formula's nodes, and returns its root.
    pub(crate) fn import(&mut self, mut other: Self, renaming: &Renaming) -> NodeId {
        let root = other.root();
        self.copies(&other, |name| (renaming[name], true))[root]
    }

    /// The formula over renamed propositions. Its lines keep their numbers and names.
    pub(crate) fn renamed(&self, renaming: &Renaming) -> Self {
        self.with_literals(&renaming.iter().map(|&new| (new, true)).collect())
    }

    /// The formula with each proposition replaced by a literal. Its lines keep their numbers and names.
    pub(crate) fn with_literals(&self, literals: &Table<Proposition, Literal>) -> Self {
        let mut renamed = Self::default();
        let copies = renamed.copies(self, |name| literals[name]);
        renamed.lines =
            self.lines.iter().map(|line| Line { root: copies[line.root], ..line.clone() }).collect();
        renamed
    }

    /// A formula with one line for each of the `roots`, and only the nodes that they reach.
    pub(crate) fn with_only(&self, roots: &[NodeId]) -> Self {
        let mut is_needed = Table::filled(self.nodes.len(), false);
        roots.iter().for_each(|&root| is_needed[root] = true);
        for id in self.nodes.values().ids().rev() {
            if is_needed[id] {
                self.nodes[id].operands().for_each(|operand| is_needed[operand] = true);
            }
        }
        let (mut part, mut copies) = (Self::default(), Table::filled(self.nodes.len(), None));
        for (id, node) in self.nodes.values().entries().filter(|&(id, _)| is_needed[id]) {
            copies[id] =
                Some(part.nodes.intern(node.with_operands(|operand| copies[operand].unwrap_or(operand))));
        }
        part.lines = roots.iter().filter_map(|&root| copies[root]).map(Line::of).collect();
        part
    }

    fn copies(&mut self, other: &Self, literal: impl Fn(Proposition) -> Literal) -> Table<NodeId, NodeId> {
        let mut copies = Table::<NodeId, NodeId>::default();
        for &node in other.nodes.values().iter() {
            copies.push(match node {
                Node::Name(name) => {
                    let (new, value) = literal(name);
                    let holds = self.nodes.intern(Node::Name(new));
                    if value { holds } else { self.unary(Unary::Not, holds) }
                }
                _ => self.nodes.intern(node.with_operands(|operand| copies[operand])),
            });
        }
        copies
    }
}

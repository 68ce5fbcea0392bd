//! A formula in negation normal form. Its subformulas are called *terms*, and equal terms are shared.
//!
//! Besides `X` there is only one temporal operator, `Until`, with a flag for whether its goal must be reached. It
//! covers `a U b` and `a W b` directly. `a M b` becomes `b U (a & b)`, and `a R b` becomes `b W (a & b)`. Bounded
//! operators are unrolled, and terms are simplified as they are made.
//!
//! A certificate numbers states as this file numbers terms, so a new simplification rule here needs a new version of
//! the certificate format.

use super::syntax::{Binary, Ltl, Node, NodeId, Unary, Window};
use crate::model::guard::{Literal, Proposition};
use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::id::id;
use crate::support::intern::Interner;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A conjunction with more operands than this is not flattened into a conjunction around it, and likewise for
/// disjunctions. Otherwise a long chain of them would take quadratic time.
const LONGEST_FLATTENED: usize = 64;

id! {
    /// Operands have lower ids than their terms.
    pub(crate) struct TermId;
}

impl TermId {
    pub(crate) const TRUE: Self = Self::at(0);
    pub(crate) const FALSE: Self = Self::at(1);
}

/// Either `goal` holds now, or `meanwhile` holds now and the same term holds at the next step. With `must_end` this is
/// `U`, whose goal must hold at some step, and without it `W`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Until {
    pub(crate) meanwhile: TermId,
    pub(crate) goal: TermId,
    pub(crate) must_end: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Literal(Literal),
    /// A conjunction of sorted operands. The empty conjunction is true.
    All(Vec<TermId>),
    /// A disjunction of sorted operands. The empty disjunction is false.
    Any(Vec<TermId>),
    Next(TermId),
    Until(Until),
}

impl Term {
    pub(crate) fn operands(&self) -> impl Iterator<Item = TermId> {
        let (list, pair): (&[TermId], _) = match *self {
            Term::Literal(_) => (&[], [None, None]),
            Term::All(ref operands) | Term::Any(ref operands) => (operands, [None, None]),
            Term::Next(only) => (&[], [Some(only), None]),
            Term::Until(until) => (&[], [Some(until.meanwhile), Some(until.goal)]),
        };
        list.iter().copied().chain(pair.into_iter().flatten())
    }
}

/// Whether the syntax shows a term `t` to be a pure eventuality or purely universal, the two classes of Etessami and
/// Holzmann (CONCUR 2000).
#[derive(Clone, Copy)]
struct Traits {
    /// `F t` means `t`.
    is_eventual: bool,
    /// `G t` means `t`.
    is_universal: bool,
}

/// The terms that say that a subformula fails, and that it holds.
pub(super) type Both = [TermId; 2];

pub(crate) struct Terms {
    terms: Interner<TermId, Term>,
    traits: Table<TermId, Traits>,
    formula: Both,
}

impl Terms {
    /// The terms of a formula, which must have no past operator.
    pub(crate) async fn new(ltl: &Ltl, meter: &mut Meter<'_>) -> Result<Self> {
        if ltl.has_past() {
            return Err(Error::internal("a past operator has no term"));
        }
        Ok(Self::with_past(ltl, |_, _, _| None, meter).await?.0)
    }

    /// Like `new`, but `of_past` supplies the terms for each past operator. Also returns the terms of each node.
    pub(super) async fn with_past(
        ltl: &Ltl,
        mut of_past: impl FnMut(Node, &Table<NodeId, Both>, &mut Self) -> Option<Both>,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Table<NodeId, Both>)> {
        let mut terms = Self {
            terms: Interner::default(),
            traits: Table::default(),
            formula: [TermId::FALSE, TermId::TRUE],
        };
        terms.intern(Term::All(Vec::new()));
        terms.intern(Term::Any(Vec::new()));
        let mut of: Table<NodeId, Both> = Table::default();
        for &node in ltl.nodes.values().iter() {
            let known = terms.terms.len();
            let past = of_past(node, &of, &mut terms);
            of.push(past.unwrap_or_else(|| [false, true].map(|holds| terms.of_node(node, holds, &of))));
            meter.charge(4 * cost::LOOK_UP * (1 + terms.terms.len() - known));
            meter.pause().await?;
        }
        let lines = |holds: bool| ltl.lines.iter().map(|line| of[line.root][usize::from(holds)]).collect();
        terms.formula = [false, true].map(|holds| terms.join(holds, lines(holds)));
        Ok((terms, of))
    }

    pub(crate) fn all(&self) -> &Table<TermId, Term> {
        self.terms.values()
    }

    fn of_node(&mut self, node: Node, holds: bool, of: &Table<NodeId, Both>) -> TermId {
        let same = |operand: NodeId| of[operand][usize::from(holds)];
        let opposite = |operand: NodeId| of[operand][usize::from(!holds)];
        match node {
            Node::Constant(value) => {
                if value == holds {
                    TermId::TRUE
                } else {
                    TermId::FALSE
                }
            }
            Node::Name(name) => self.intern(Term::Literal((name, holds))),
            Node::Unary(Unary::Not, only) => opposite(only),
            Node::Unary(Unary::Next(steps), only) => self.after(steps, same(only)),
            Node::Unary(Unary::Finally(window), only) => self.within(window, !holds, same(only)),
            Node::Unary(Unary::Globally(window), only) => self.within(window, holds, same(only)),
            Node::Unary(
                Unary::Yesterday | Unary::WeakYesterday | Unary::Once(_) | Unary::Historically(_),
                _,
            )
            | Node::Binary(Binary::Since | Binary::Triggered, ..) => {
                unreachable!("past operators are eliminated first")
            }
            Node::Binary(Binary::UntilWithin(window), a, b) => {
                self.until_within(window, holds, same(a), same(b))
            }
            Node::Binary(Binary::ReleaseWithin(window), a, b) => {
                self.until_within(window, !holds, same(a), same(b))
            }
            Node::Binary(Binary::And, a, b) => self.join(holds, vec![same(a), same(b)]),
            Node::Binary(Binary::Or, a, b) => self.join(!holds, vec![same(a), same(b)]),
            Node::Binary(Binary::Implies, a, b) => self.join(!holds, vec![opposite(a), same(b)]),
            Node::Binary(Binary::Equivalent, a, b) => self.choice(of[a], [opposite(b), same(b)]),
            Node::Binary(Binary::Xor, a, b) => self.choice(of[a], [same(b), opposite(b)]),
            Node::Binary(
                operator @ (Binary::Until | Binary::WeakUntil | Binary::Release | Binary::StrongRelease),
                a,
                b,
            ) => {
                // Negation turns U into R, and W into M.
                let is_until = matches!(operator, Binary::Until | Binary::WeakUntil) == holds;
                let must_end = matches!(operator, Binary::Until | Binary::StrongRelease) == holds;
                let (meanwhile, goal) = match is_until {
                    true => (same(a), same(b)),
                    false => (same(b), self.join(true, vec![same(a), same(b)])),
                };
                self.until(Until { meanwhile, goal, must_end })
            }
        }
    }

    /// An if-then-else: `outcomes[0]` where the condition fails, and `outcomes[1]` where it holds.
    fn choice(&mut self, condition: Both, outcomes: [TermId; 2]) -> TermId {
        let cases = [0, 1].map(|case| self.join(true, vec![condition[case], outcomes[case]]));
        self.join(false, cases.into())
    }

    pub(super) fn intern(&mut self, term: Term) -> TermId {
        let of = |id: &TermId| self.traits[*id];
        let traits = match &term {
            Term::Literal(_) => Traits { is_eventual: false, is_universal: false },
            Term::All(operands) | Term::Any(operands) => Traits {
                is_eventual: operands.iter().all(|id| of(id).is_eventual),
                is_universal: operands.iter().all(|id| of(id).is_universal),
            },
            Term::Next(only) => of(only),
            Term::Until(Until { meanwhile: TermId::TRUE, goal, .. }) => {
                Traits { is_eventual: true, ..of(goal) }
            }
            Term::Until(Until { meanwhile, goal: TermId::FALSE, .. }) => {
                Traits { is_universal: true, ..of(meanwhile) }
            }
            Term::Until(_) => Traits { is_eventual: false, is_universal: false },
        };
        let id = self.terms.intern(term);
        if self.traits.is_next(id) {
            self.traits.push(traits);
        }
        id
    }

    /// The operands of the term, if it is a conjunction (for `is_all`) or a disjunction (for `!is_all`).
    fn operands(&self, term: TermId, is_all: bool) -> Option<&[TermId]> {
        match (&self.terms[term], is_all) {
            (Term::All(operands), true) | (Term::Any(operands), false) => Some(operands),
            _ => None,
        }
    }

    pub(super) fn join(&mut self, is_all: bool, given: Vec<TermId>) -> TermId {
        let mut operands = Vec::new();
        for term in given {
            match self.operands(term, is_all) {
                Some(inner) if inner.len() <= LONGEST_FLATTENED => operands.extend(inner),
                _ => operands.push(term),
            }
        }
        sort_distinct(&mut operands);
        // A proposition's two literals are interned one after the other, so they are neighbours in the sorted list.
        let are_opposite = |pair: &[TermId]| matches!((&self.terms[pair[0]], &self.terms[pair[1]]), (Term::Literal(a), Term::Literal(b)) if a.0 == b.0);
        let decisive = if is_all { TermId::FALSE } else { TermId::TRUE };
        match operands[..] {
            _ if operands.contains(&decisive) || operands.windows(2).any(are_opposite) => decisive,
            [only] => only,
            _ => self.intern(if is_all { Term::All(operands) } else { Term::Any(operands) }),
        }
    }

    pub(super) fn after(&mut self, steps: usize, term: TermId) -> TermId {
        let Traits { is_eventual, is_universal } = self.traits[term];
        if is_eventual && is_universal {
            term
        } else {
            (0..steps).fold(term, |term, _| self.intern(Term::Next(term)))
        }
    }

    /// `G[window] term` if `is_all`, and otherwise `F[window] term`.
    pub(super) fn within(&mut self, Window { first, last }: Window, is_all: bool, term: TermId) -> TermId {
        let from_now = match last {
            None if is_all => self.until(Until { meanwhile: term, goal: TermId::FALSE, must_end: false }),
            None => self.until(Until { meanwhile: TermId::TRUE, goal: term, must_end: true }),
            Some(last) => (first..last).fold(term, |rest, _| {
                let later = self.after(1, rest);
                self.join(is_all, vec![term, later])
            }),
        };
        self.after(first, from_now)
    }

    /// `a U[window] b` if `is_until`, and otherwise its dual `a R[window] b`.
    fn until_within(
        &mut self,
        Window { first, last }: Window,
        is_until: bool,
        a: TermId,
        b: TermId,
    ) -> TermId {
        let go_on = |terms: &mut Self, rest: TermId| {
            let later = terms.after(1, rest);
            terms.join(is_until, vec![a, later])
        };
        let from_now = match last {
            None if is_until => self.until(Until { meanwhile: a, goal: b, must_end: true }),
            None => {
                let goal = self.join(true, vec![a, b]);
                self.until(Until { meanwhile: b, goal, must_end: false })
            }
            Some(last) => (first..last).fold(b, |rest, _| {
                let later = go_on(self, rest);
                self.join(!is_until, vec![b, later])
            }),
        };
        (0..first).fold(from_now, |rest, _| go_on(self, rest))
    }

    fn until(&mut self, mut until: Until) -> TermId {
        // F(a U b) is F b.
        while let (TermId::TRUE, &Term::Until(Until { goal, must_end: true, .. })) =
            (until.meanwhile, &self.terms[until.goal])
        {
            until.goal = goal;
        }
        let Until { meanwhile, goal, must_end } = until;
        let is_goal_enough = goal == TermId::TRUE || meanwhile == TermId::FALSE || meanwhile == goal;
        // If the goal is a pure eventuality, it holds now if it ever does, so `a U goal` is `goal`.
        if is_goal_enough || must_end && self.traits[goal].is_eventual {
            goal
        } else if !must_end
            && (meanwhile == TermId::TRUE || goal == TermId::FALSE && self.traits[meanwhile].is_universal)
        {
            meanwhile
        } else {
            self.intern(Term::Until(until))
        }
    }

    pub(crate) fn root(&self) -> TermId {
        self.formula[1]
    }

    /// Terms whose conjunction is the formula.
    pub(crate) fn conjuncts(&mut self) -> Vec<TermId> {
        self.split(self.formula[1], true)
    }

    /// The ways in which the formula can fail, each as terms that must all hold.
    pub(crate) fn rejections(&mut self) -> Vec<Vec<TermId>> {
        self.split(self.formula[0], false).into_iter().map(|way| self.split(way, true)).collect()
    }

    /// Splits a term into its conjuncts if `is_all`, and otherwise into its disjuncts. On the way, `G` is distributed
    /// over conjunctions, or `F` over disjunctions.
    pub(crate) fn split(&mut self, root: TermId, is_all: bool) -> Vec<TermId> {
        let (mut parts, mut pending, mut is_seen) =
            (Vec::new(), vec![root], Table::<TermId, bool>::default());
        while let Some(term) = pending.pop() {
            let inner = if is_all { self.always(term) } else { self.eventually(term) };
            if std::mem::replace(is_seen.grown_to(term), true) {
                continue;
            } else if let Some(operands) = self.operands(term, is_all) {
                pending.extend(operands);
            } else if let Some(operands) =
                inner.and_then(|inner| self.operands(inner, is_all)).map(<[_]>::to_vec)
            {
                pending.extend(
                    operands.into_iter().map(|operand| self.within(Window::UNBOUNDED, is_all, operand)),
                );
            } else {
                parts.push(term);
            }
        }
        parts.reverse();
        parts
    }

    /// The operands of the term if it is a conjunction, and otherwise the term itself.
    pub(crate) fn factors(&self, term: TermId) -> Vec<TermId> {
        self.operands(term, true).map_or_else(|| vec![term], <[_]>::to_vec)
    }

    /// The `t` of `G t`.
    pub(crate) fn always(&self, term: TermId) -> Option<TermId> {
        if let Term::Until(Until { meanwhile, goal: TermId::FALSE, .. }) = self.terms[term] {
            Some(meanwhile)
        } else {
            None
        }
    }

    /// The `t` of `F t`.
    pub(crate) fn eventually(&self, term: TermId) -> Option<TermId> {
        if let Term::Until(Until { meanwhile: TermId::TRUE, goal, .. }) = self.terms[term] {
            Some(goal)
        } else {
            None
        }
    }

    /// The roots and all their subterms, operands first.
    pub(crate) fn parts(&self, roots: &[TermId]) -> Vec<TermId> {
        let (mut pending, mut seen) = (roots.to_vec(), Set::default());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(self.terms[term].operands());
            }
        }
        distinct(seen)
    }

    /// For each term, whether it is one of the `roots` or a subterm of one.
    pub(crate) fn parts_of(&self, roots: &[TermId]) -> Table<TermId, bool> {
        let mut is_part = Table::filled(self.terms.len(), false);
        self.parts(roots).into_iter().for_each(|term| is_part[term] = true);
        is_part
    }

    /// For each term, the id of the equal term in `other`, if there is one. `name_there` maps each proposition to the
    /// corresponding proposition of `other`.
    pub(crate) fn ids_in(
        &self,
        other: &Self,
        name_there: impl Fn(Proposition) -> Proposition,
    ) -> Table<TermId, Option<TermId>> {
        let mut indices: Table<TermId, Option<TermId>> = Table::default();
        for term in self.all().iter() {
            let all_there = |operands: &[TermId]| {
                operands.iter().map(|&id| indices[id]).collect::<Option<Vec<_>>>().map(distinct)
            };
            let there = match *term {
                Term::Literal((name, holds)) => Some(Term::Literal((name_there(name), holds))),
                Term::All(ref operands) => all_there(operands).map(Term::All),
                Term::Any(ref operands) => all_there(operands).map(Term::Any),
                Term::Next(only) => indices[only].map(Term::Next),
                Term::Until(until) => indices[until.meanwhile]
                    .zip(indices[until.goal])
                    .map(|(meanwhile, goal)| Term::Until(Until { meanwhile, goal, ..until })),
            };
            indices.push(there.and_then(|term| other.terms.get(&term)));
        }
        indices
    }
}

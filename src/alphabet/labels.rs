//! A table of interned sets of letters, the *labels*, with the Boolean operations that the reductions need.
//!
//! If the minterm classes of the guards can be listed cheaply, every label is a set of classes. Otherwise every label
//! is a BDD. The table also records how each label derives from the guards, for certificates.

use super::classes::{ClassId, Classes, JointGuard};
use super::diagrams::{Diagram, Diagrams, Operator};
use super::walk::{Fact, Walk};
use crate::graph::quotient::join_parallel;
use crate::graph::{Edge, Graph};
use crate::model::guard::{self, Bdd, Proposition, Renaming};
use crate::model::vocabulary::{GuardId, Joint};
use crate::support::error::Result;
use crate::support::id::{Id, id, numbered};
use crate::support::intern::Interner;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::sets::{Draft, Sets};
use crate::support::table::Table;

id! {
    /// A set of letters, in its [`Labels`]. Equal sets have equal ids.
    pub(crate) struct Label;
    /// The operands of a union.
    pub(crate) struct OperandsId;
}

impl Label {
    pub(crate) const NO_LETTER: Self = Self::FIRST;
}

#[derive(Clone)]
pub(super) enum Algebra {
    /// A label is a set of classes.
    Classes { sets: Sets<Label, ClassId>, draft: Draft<ClassId>, witnesses: Lists<ClassId, Proposition> },
    /// A label is a BDD over variables, each of which stands for one of the joint `propositions`.
    Guards { guards: Box<Functions>, propositions: Renaming },
}

/// Each label as a diagram.
#[derive(Clone, Default)]
pub(super) struct Functions {
    pub(super) diagrams: Diagrams,
    pub(super) of: Interner<Label, Diagram>,
    walk: Walk,
}

impl Functions {
    fn intern(&mut self, guard: &Bdd) -> Label {
        self.of.intern(self.diagrams.import(guard, |same| same))
    }

    /// False only if the labels have no letter in common. It takes a few instructions.
    #[inline]
    pub(super) fn may_meet(&self, a: Label, b: Label) -> bool {
        !self.diagrams.hull(self.of[a]).contradicts(self.diagrams.hull(self.of[b]))
    }

    /// Whether every letter of `label` is in some label of `cover`.
    pub(super) fn is_covered(&mut self, label: Label, cover: &[Label], meter: &mut Meter) -> Result<bool> {
        if cover.contains(&label) {
            return Ok(true);
        }
        meter.charge(cost::LOOK_UP + cost::VISIT * cover.len());
        let tests = cover.iter().map(|&part| (self.of[part], Fact::FORBIDDEN));
        Ok(self
            .walk
            .minimal(&self.diagrams, self.of[label], (tests, 1))
            .finish_at_once(&self.diagrams, meter)?
            .is_empty())
    }

    /// Which of 64 fixed pseudo-random letters the label contains.
    fn signature(&self, label: Label) -> u64 {
        self.diagrams.sample(self.of[label])
    }
}

/// How a label first came about. A certificate defines labels this way, and so says nothing of classes.
#[derive(Clone, Copy)]
pub(crate) enum Derivation {
    Guard(JointGuard),
    Union(OperandsId),
    Difference(Label, Label),
}

#[derive(Clone)]
pub(crate) struct Labels {
    pub(super) algebra: Algebra,
    pub(crate) derivations: Table<Label, Derivation>,
    pub(crate) operands: Lists<OperandsId, Label>,
    /// The number of guards in all vocabularies together.
    pub(crate) guard_count: usize,
}

impl Labels {
    /// The table, and for each vocabulary the label of each guard. The labels are sets of classes if those are few and
    /// can be listed within the limit `class_steps`, and BDDs otherwise.
    pub(crate) async fn new(
        joint: &Joint<'_>,
        class_steps: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Vec<Table<GuardId, Label>>)> {
        let classes = if class_steps > 0 || joint.has_letters() {
            Classes::few(joint, class_steps, meter).await?
        } else {
            None
        };
        let mut of_guard = Vec::new();
        let algebra = if let Some(Classes { witnesses, of_guard: members, .. }) = classes {
            let mut sets = Sets::new(witnesses.len());
            let mut draft = sets.draft();
            of_guard.extend(members.iter().map(|classes| sets.collect(&mut draft, classes.iter().copied())));
            Algebra::Classes { sets, draft, witnesses }
        } else {
            let mut guards = Box::<Functions>::default();
            guards.of.intern(Diagram::FALSE);
            let aligned = joint.aligned(meter)?.ok_or_else(guard::no_common_order)?;
            of_guard.extend(aligned.guards.iter().flatten().map(|guard| guards.intern(guard)));
            Algebra::Guards { guards, propositions: aligned.propositions.clone() }
        };
        let mut labels = Self {
            algebra,
            derivations: Table::default(),
            operands: Lists::default(),
            guard_count: of_guard.len(),
        };
        labels.derivations.push(Derivation::Union(labels.operands.push(&[])));
        for (guard, &label) in numbered(of_guard.iter()) {
            labels.note(label, |_| Derivation::Guard(guard));
        }
        let mut of_guard = of_guard.into_iter();
        let split = joint.parts.iter().map(|(part, _)| of_guard.by_ref().take(part.guard_count()).collect());
        Ok((labels, split.collect()))
    }

    fn note(
        &mut self,
        label: Label,
        derivation: impl FnOnce(&mut Lists<OperandsId, Label>) -> Derivation,
    ) -> Label {
        if self.derivations.is_next(label) {
            self.derivations.push(derivation(&mut self.operands));
        }
        label
    }

    pub(crate) fn len(&self) -> usize {
        self.derivations.len()
    }

    /// `None` if the classes are many, and are found on demand.
    pub(crate) fn class_count(&self) -> Option<usize> {
        if let Algebra::Classes { witnesses, .. } = &self.algebra { Some(witnesses.len()) } else { None }
    }

    /// For each label, whether it is `used`, or occurs in the derivation of a used label.
    pub(crate) fn needed(&self, used: impl Iterator<Item = Label>) -> Table<Label, bool> {
        let mut needed = Table::filled(self.len(), false);
        used.for_each(|label| needed[label] = true);
        for label in self.derivations.ids().rev() {
            match self.derivations[label] {
                _ if !needed[label] => {}
                Derivation::Guard(_) => {}
                Derivation::Union(list) => self.operands[list].iter().for_each(|&part| needed[part] = true),
                Derivation::Difference(whole, part) => (needed[whole], needed[part]) = (true, true),
            }
        }
        needed
    }

    /// A 64-bit summary of a label. The signature of a union is the bitwise or of its operands' signatures. So a label
    /// cannot be a subset of another if its signature has a bit that the other's lacks.
    #[inline]
    pub(crate) fn signature(&self, label: Label) -> u64 {
        match &self.algebra {
            Algebra::Classes { sets, .. } => sets.signature(label),
            Algebra::Guards { guards, .. } => guards.signature(label),
        }
    }

    pub(crate) fn signatures_are_exact(&self) -> bool {
        self.class_count().is_some_and(|count| count <= 64)
    }

    pub(crate) fn union(&mut self, operands: &[Label], meter: &mut Meter) -> Result<Label> {
        if let [label] = operands {
            return Ok(*label);
        }
        let label = match &mut self.algebra {
            Algebra::Classes { sets, draft, .. } => {
                meter.tick(cost::LOOK_UP + cost::VISIT * operands.len())?;
                operands.iter().for_each(|&label| draft.insert_all(sets.view(label)));
                sets.intern(draft)
            }
            Algebra::Guards { guards, .. } => {
                let operands = operands.iter().map(|&label| guards.of[label]).collect();
                guards.of.intern(guards.diagrams.any(operands, meter)?)
            }
        };
        Ok(self.note(label, |lists| Derivation::Union(lists.push(operands))))
    }

    pub(crate) fn difference(&mut self, whole: Label, part: Label, meter: &mut Meter) -> Result<Label> {
        let label = match &mut self.algebra {
            Algebra::Classes { sets, .. } if !sets.meets(whole, part) => whole,
            Algebra::Classes { sets, draft, .. } => {
                meter.tick(cost::LOOK_UP + sets.len(whole))?;
                let kept = sets.view(whole).iter().filter(|&class| !sets.contains(part, class));
                kept.for_each(|class| _ = draft.insert(class));
                sets.intern(draft)
            }
            Algebra::Guards { guards, .. } => {
                let (whole, part) = (guards.of[whole], guards.of[part]);
                guards.of.intern(guards.diagrams.combine(Operator::AndNot, whole, part, meter)?)
            }
        };
        Ok(self.note(label, |_| Derivation::Difference(whole, part)))
    }

    /// Sorts a state's edges, and merges the edges that have the same target and marks.
    pub(crate) fn join_parallel<M: Copy + Ord, T: Copy + Ord>(
        &mut self,
        row: &mut Vec<Edge<Label, M, T>>,
        meter: &mut Meter,
    ) -> Result<()> {
        join_parallel(row, |labels, meter| self.union(labels, meter), meter)
    }

    /// The graph with labels for guards. Parallel edges are joined where that is sure to be cheap.
    pub(crate) async fn relabel<M: Copy + Ord, T: Copy + Ord>(
        &mut self,
        guarded: &Graph<GuardId, M, T>,
        of_guard: &Table<GuardId, Label>,
        meter: &mut Meter<'_>,
    ) -> Result<Graph<Label, M, T>> {
        let mut graph = Graph { initial: guarded.initial.clone(), ..Graph::default() };
        let mut row = Vec::new();
        for state in guarded.states() {
            row.clear();
            row.extend(guarded.out(state).iter().map(|edge| edge.labelled(of_guard[edge.label])));
            if self.class_count().is_some() {
                self.join_parallel(&mut row, meter)?;
            }
            graph.rows.push(&row);
            meter.pause().await?;
        }
        Ok(graph)
    }
}

//! The representation of LTL formulas that `rewrite` produces and `formula` compiles.
//!
//! A *form* is a formula in negation normal form whose atomic subformulas are guards. Equal subformulas are shared.
//! Besides `X` there is one temporal operator, an *until*, which is strong if it `must_end` and weak otherwise.

use crate::alphabet::diagrams::{Diagram, Diagrams, Operator};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// Operands have lower ids than their forms.
    pub(super) struct FormId;
}

impl FormId {
    pub(super) const TRUE: Self = Self::at(0);
    pub(super) const FALSE: Self = Self::at(1);
}

/// Applied to a list of operands, `All` is `&` and `Any` is `|`. Applied over time, they are `G` and `F`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Quantifier {
    All,
    Any,
}

impl Quantifier {
    pub(super) fn dual(self) -> Self {
        if self == Self::All { Self::Any } else { Self::All }
    }

    pub(super) fn operator(self) -> Operator {
        if self == Self::All { Operator::And } else { Operator::Or }
    }

    /// The value of the empty conjunction or disjunction.
    pub(super) fn neutral(self) -> FormId {
        if self == Self::All { FormId::TRUE } else { FormId::FALSE }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Guard(Diagram),
    /// A conjunction or disjunction of two or more operands, which are sorted.
    Join(Quantifier, Vec<FormId>),
    Next(FormId),
    /// Either `goal` holds now, or `meanwhile` does and the until goes on.
    Until {
        meanwhile: FormId,
        goal: FormId,
        must_end: bool,
    },
}

impl Form {
    /// `G operand` or `F operand`.
    pub(super) fn over_time(quantifier: Quantifier, operand: FormId) -> Self {
        match quantifier {
            Quantifier::All => Self::Until { meanwhile: operand, goal: FormId::FALSE, must_end: false },
            Quantifier::Any => Self::Until { meanwhile: FormId::TRUE, goal: operand, must_end: true },
        }
    }

    pub(super) fn operands(&self) -> Vec<FormId> {
        match *self {
            Self::Guard(_) => Vec::new(),
            Self::Join(_, ref operands) => operands.clone(),
            Self::Next(only) => vec![only],
            Self::Until { meanwhile, goal, .. } => vec![meanwhile, goal],
        }
    }
}

/// Whether the syntax of a form `t` shows it to be a pure eventuality, or purely universal (Etessami and Holzmann,
/// CONCUR 2000).
#[derive(Clone, Copy)]
struct Classes {
    /// `F t` means `t`.
    is_eventual: bool,
    /// `G t` means `t`.
    is_universal: bool,
}

pub(super) struct Forms {
    forms: Interner<FormId, Form>,
    classes: Table<FormId, Classes>,
}

impl Default for Forms {
    fn default() -> Self {
        let mut forms = Self { forms: Interner::default(), classes: Table::default() };
        forms.intern(Form::Guard(Diagram::TRUE));
        forms.intern(Form::Guard(Diagram::FALSE));
        forms
    }
}

impl std::ops::Index<FormId> for Forms {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.forms[id]
    }
}

impl Forms {
    pub(super) fn intern(&mut self, form: Form) -> FormId {
        let id = self.forms.intern(form);
        if self.classes.is_next(id) {
            let has_classes = match self[id] {
                Form::Guard(guard) => !guard.is_decision(),
                Form::Join(..) | Form::Next(_) => true,
                Form::Until { .. } => false,
            };
            let is_in_class = |quantifier: Quantifier| match self.quantified(quantifier.dual(), id) {
                _ if self.quantified(quantifier, id).is_some() => true,
                Some(operand) => self.absorbs(quantifier, operand),
                None => {
                    has_classes
                        && self[id].operands().iter().all(|&operand| self.absorbs(quantifier, operand))
                }
            };
            let classes = Classes {
                is_eventual: is_in_class(Quantifier::Any),
                is_universal: is_in_class(Quantifier::All),
            };
            self.classes.push(classes);
        }
        id
    }

    /// For `All`, whether the form is universal, so that `G form` means `form`. For `Any`, whether it is eventual, so
    /// that `F form` means `form`.
    pub(super) fn absorbs(&self, quantifier: Quantifier, form: FormId) -> bool {
        match quantifier {
            Quantifier::All => self.classes[form].is_universal,
            Quantifier::Any => self.classes[form].is_eventual,
        }
    }

    /// Whether the form is both eventual and universal. It then has the same value at every step of a word, as `GF a`
    /// has.
    pub(super) fn is_suspendable(&self, form: FormId) -> bool {
        self.classes[form].is_universal && self.classes[form].is_eventual
    }

    /// The operand `t`, if the form is `G t` for `All`, or `F t` for `Any`.
    pub(super) fn quantified(&self, quantifier: Quantifier, form: FormId) -> Option<FormId> {
        match (quantifier, &self[form]) {
            (Quantifier::All, &Form::Until { meanwhile, goal: FormId::FALSE, must_end: false }) => {
                Some(meanwhile)
            }
            (Quantifier::Any, &Form::Until { meanwhile: FormId::TRUE, goal, must_end: true }) => Some(goal),
            _ => None,
        }
    }

    /// The operand `t`, if the form is `GF t` for `All`, or `FG t` for `Any`.
    pub(super) fn in_the_limit(&self, outer: Quantifier, form: FormId) -> Option<FormId> {
        self.quantified(outer.dual(), self.quantified(outer, form)?)
    }

    pub(super) fn joined(&self, quantifier: Quantifier, form: FormId) -> Option<&[FormId]> {
        match &self[form] {
            Form::Join(found, operands) if *found == quantifier => Some(operands),
            _ => None,
        }
    }

    pub(super) fn guard(&self, form: FormId) -> Option<Diagram> {
        if let Form::Guard(guard) = self[form] { Some(guard) } else { None }
    }

    /// Whether the form is `G g` for a guard `g`, perhaps under some `X`.
    pub(super) fn is_invariant(&self, mut form: FormId) -> bool {
        while let Form::Next(only) = self[form] {
            form = only;
        }
        self.quantified(Quantifier::All, form).is_some_and(|operand| self.guard(operand).is_some())
    }

    /// The roots and all that they reach through `operands`, each after its operands.
    pub(super) fn reachable(
        &self,
        roots: &[FormId],
        operands: impl Fn(FormId) -> Vec<FormId>,
    ) -> Vec<FormId> {
        let (mut is_seen, mut pending) = (Table::filled(self.classes.len(), false), roots.to_vec());
        while let Some(form) = pending.pop() {
            if is_seen.insert(form) {
                pending.extend(operands(form));
            }
        }
        is_seen.ids().filter(|&form| is_seen[form]).collect()
    }

    /// Whether each root holds on a lasso. This only guides the search: the replay evaluates formulas with its own
    /// code.
    pub(super) fn hold_on(
        &self,
        roots: &[FormId],
        letters: &[&[u64]],
        cycle_start: usize,
        diagrams: &Diagrams,
        meter: &mut Meter,
    ) -> Result<Vec<bool>> {
        let len = letters.len();
        let next = |step: usize| if step + 1 == len { cycle_start } else { step + 1 };
        let mut values = vec![false; self.classes.len() * len];
        for id in self.reachable(roots, |form| self[form].operands()) {
            meter.tick(cost::LOOK_UP + cost::VISIT * len)?;
            let (earlier, row) = values.split_at_mut(id.index() * len);
            let value = |form: FormId, step: usize| earlier[form.index() * len + step];
            // An until depends on its own value at the next step, which is circular on the cycle. The first backward
            // pass assumes that after the last step a strong until is false and a weak until is true. That gives the
            // right value where the cycle starts, from which the second pass corrects the other steps.
            let mut rounds = 1;
            if let Form::Until { must_end, .. } = self[id] {
                row[cycle_start] = !must_end;
                rounds = 2;
            }
            for step in (0..rounds).flat_map(|_| (0..len).rev()) {
                row[step] = match self[id] {
                    Form::Guard(guard) => diagrams.holds(guard, letters[step]),
                    Form::Join(Quantifier::All, ref operands) => {
                        operands.iter().all(|&operand| value(operand, step))
                    }
                    Form::Join(Quantifier::Any, ref operands) => {
                        operands.iter().any(|&operand| value(operand, step))
                    }
                    Form::Next(only) => value(only, next(step)),
                    Form::Until { meanwhile, goal, .. } => {
                        value(goal, step) || value(meanwhile, step) && row[next(step)]
                    }
                };
            }
        }
        Ok(roots.iter().map(|&root| values[root.index() * len]).collect())
    }
}

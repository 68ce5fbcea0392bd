//! Compiles a rewritten formula into obligations: one for each subformula (*form*) that a step can leave to the next
//! step.
//!
//! Each strong until is a group of its own (see `circuit`). It counts as postponed wherever it is put off, whether in
//! its own transition or in that of a formula around it. That loses no word: at a step where its goal holds, all those
//! occurrences can end at once.
//!
//! A *fairness term* is `GF t`, or `FG g` for a guard `g`. It becomes one obligation that stays for ever, and that
//! postpones at the steps where it does not meet its goal, `t` or `g`. So it needs no state to guess or remember
//! anything. A disjunction of fairness terms becomes a *fairness constraint* of the acceptance condition, instead of a
//! nondeterministic choice (Müller and Sickert, GandALF 2017).

use super::circuit::{Circuit, Gate, GateId, GroupCondition, Obligation, State};
use super::forms::Quantifier::{All, Any};
use super::forms::{Form, FormId, Forms};
use crate::model::acceptance::Mark;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::settings::{Settings, Technique};

/// A longer disjunction of fairness terms is split into a nondeterministic choice between several constraints, because
/// each subset of a constraint's terms can need a move of its own.
const LONGEST_CONSTRAINT: usize = 4;

/// `GF goal`, or `FG goal` if it `persists`.
#[derive(Clone, Copy)]
struct FairnessTerm {
    goal: FormId,
    persists: bool,
}

/// The forms of all formulas so far, and the gates and obligations that they were compiled to.
#[derive(Default)]
pub(super) struct Formulas {
    pub(super) forms: Forms,
    /// What each form asks of this step and the next.
    gates: Map<FormId, GateId>,
    obligations: Map<FormId, Obligation>,
    /// The form of each obligation. A fairness term that was compiled as part of a disjunction has no entry.
    pub(super) meanings: Map<Obligation, FormId>,
}

struct Compiler<'c> {
    formulas: &'c mut Formulas,
    circuit: &'c mut Circuit,
    settings: Settings,
}

impl Formulas {
    /// Adds the forms to the circuit, and returns the lists in `ways` with each form replaced by its obligation.
    pub(super) async fn compile(
        &mut self,
        ways: &[Vec<FormId>],
        circuit: &mut Circuit,
        settings: Settings,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<Obligation>>> {
        let mut compiler = Compiler { formulas: self, circuit, settings };
        for form in compiler.formulas.forms.reachable(&ways.concat(), |form| compiler.inputs(form)) {
            if !compiler.formulas.gates.contains_key(&form) {
                let gate = compiler.gate(form);
                compiler.formulas.gates.insert(form, gate);
            }
            meter.charge(8 * cost::LOOK_UP);
            meter.pause().await?;
        }
        let obligations = |way: &Vec<FormId>| way.iter().map(|&form| compiler.obligation(form)).collect();
        Ok(ways.iter().map(obligations).collect())
    }
}

impl Compiler<'_> {
    fn fairness_term(&self, form: FormId) -> Option<FairnessTerm> {
        let forms = &self.formulas.forms;
        if let Some(goal) = forms.in_the_limit(All, form) {
            return Some(FairnessTerm { goal, persists: false });
        }
        let goal = forms.in_the_limit(Any, form).filter(|&goal| forms.guard(goal).is_some())?;
        self.settings.uses(Technique::FairnessClauses).then_some(FairnessTerm { goal, persists: true })
    }

    /// Splits the form's disjuncts into fairness terms and other forms. `None` if no disjunct is a fairness term.
    fn constraint(&self, form: FormId) -> Option<(Vec<FairnessTerm>, Vec<FormId>)> {
        let disjuncts =
            self.formulas.forms.joined(Any, form).filter(|_| self.settings.uses(Technique::FairnessClauses));
        let disjuncts = disjuncts.unwrap_or(std::slice::from_ref(&form));
        let fairness_terms: Vec<FairnessTerm> =
            disjuncts.iter().filter_map(|&disjunct| self.fairness_term(disjunct)).collect();
        let others = disjuncts.iter().copied().filter(|&disjunct| self.fairness_term(disjunct).is_none());
        (!fairness_terms.is_empty()).then(|| (fairness_terms, others.collect()))
    }

    /// The forms whose gates are needed to build the gate of `form`.
    fn inputs(&self, form: FormId) -> Vec<FormId> {
        match self.constraint(form) {
            Some((fairness_terms, others)) => {
                fairness_terms.iter().map(|fairness_term| fairness_term.goal).chain(others).collect()
            }
            None => self.formulas.forms[form].operands(),
        }
    }

    fn gates(&self, forms: &[FormId]) -> Vec<GateId> {
        forms.iter().map(|form| self.formulas.gates[form]).collect()
    }

    /// An obligation whose transition is yet to be set.
    fn new_obligation(&mut self, group: Option<Mark>) -> Obligation {
        self.circuit.states.push(State { transition: GateId::FIRST, group, origin: None, stronger: None })
    }

    fn stands_for(&mut self, obligation: Obligation, form: FormId) {
        self.formulas.obligations.insert(form, obligation);
        self.formulas.meanings.insert(obligation, form);
    }

    /// The obligation of a form, whose gate must have been built already.
    fn obligation(&mut self, form: FormId) -> Obligation {
        if let Some(&known) = self.formulas.obligations.get(&form) {
            return known;
        }
        let obligation = self.new_obligation(None);
        self.stands_for(obligation, form);
        self.circuit.states[obligation].transition = self.formulas.gates[&form];
        obligation
    }

    fn next(&mut self, target: Obligation, postpones: bool) -> GateId {
        self.circuit.gates.intern(Gate::Next { target, postpones })
    }

    fn gate(&mut self, form: FormId) -> GateId {
        if let Some((fairness_terms, others)) = self.constraint(form) {
            let mut choices = self.gates(&others);
            for constraint in fairness_terms.chunks(LONGEST_CONSTRAINT) {
                let started = self.add_constraint(constraint);
                if fairness_terms.len() == 1 && others.is_empty() {
                    self.stands_for(started[0], form);
                }
                // The terms start at the next step. That is equivalent, since `GF` and `FG` do not depend on a prefix.
                let starts =
                    started.into_iter().map(|fairness_term| self.next(fairness_term, false)).collect();
                choices.push(self.circuit.all(starts));
            }
            return self.circuit.any(choices);
        }
        match self.formulas.forms[form].clone() {
            Form::Guard(guard) => self.circuit.gates.intern(Gate::Letter(guard)),
            Form::Join(All, operands) => self.circuit.all(self.gates(&operands)),
            Form::Join(Any, operands) => self.circuit.any(self.gates(&operands)),
            Form::Next(only) => {
                let mut each = Vec::new();
                for conjunct in self.formulas.forms.joined(All, only).map_or(vec![only], <[_]>::to_vec) {
                    let target = self.obligation(conjunct);
                    each.push(self.next(target, false));
                }
                self.circuit.all(each)
            }
            Form::Until { meanwhile, goal, must_end } => {
                let group = must_end.then(|| self.circuit.new_group());
                let obligation = self.new_obligation(group);
                self.stands_for(obligation, form);
                let again = self.next(obligation, must_end);
                let mut choices = vec![self.circuit.all(vec![self.formulas.gates[&meanwhile], again])];
                choices.extend((goal != FormId::FALSE).then(|| self.formulas.gates[&goal]));
                self.circuit.states[obligation].transition = self.circuit.any(choices);
                self.circuit.states[obligation].transition
            }
        }
    }

    /// Adds a fairness constraint, and returns an obligation for each of its terms. The caller starts them all
    /// together.
    ///
    /// These obligations belong to this constraint alone. So on a run that never starts them they never postpone, and
    /// the constraint holds.
    fn add_constraint(&mut self, fairness_terms: &[FairnessTerm]) -> Vec<Obligation> {
        let (mut obligations, mut conditions) = (Vec::new(), Vec::new());
        for &FairnessTerm { goal, persists } in fairness_terms {
            let group = self.circuit.new_group();
            let obligation = self.new_obligation(Some(group));
            let (again, postponed) = (self.next(obligation, false), self.next(obligation, true));
            let met = self.circuit.all(vec![self.formulas.gates[&goal], again]);
            self.circuit.states[obligation].transition = self.circuit.any(vec![met, postponed]);
            obligations.push(obligation);
            conditions.push(GroupCondition { group, persists });
        }
        self.circuit.add_constraint(conditions);
        obligations
    }
}

//! A formula, or its negation, as obligations: one for each form that a step can leave to the next.
//!
//! An until that must end is a group of its own. Each place where it is put off counts against it, not only its own
//! transition. That loses no word: where its goal holds, all those places can end it at once.
//!
//! A *piece* is `GF t`, or `FG g` for a guard `g`. It is one obligation that stays for ever, and that defers at the
//! steps where it does not meet its goal. So it needs no state to guess or remember anything, and a disjunction of
//! pieces is a clause of the acceptance condition, not a choice (Müller and Sickert, GandALF 2017).

use super::circuit::{Circuit, Duty, Gate, GateId, Obligation, State};
use super::forms::Quantifier::{All, Any};
use super::forms::{Form, FormId, Forms};
use crate::model::acceptance::Mark;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::settings::{Settings, Technique};

/// A longer disjunction of pieces is a choice between clauses. Each set of a clause's pieces can take a move of its own.
const LONGEST_CLAUSE: usize = 4;

/// `GF goal`, or `FG goal` if it `persists`.
#[derive(Clone, Copy)]
struct Piece {
    goal: FormId,
    persists: bool,
}

/// The forms of all formulas so far, and what they have become.
#[derive(Default)]
pub(super) struct Formulas {
    pub(super) forms: Forms,
    /// What each form asks of this step and the next.
    gates: Map<FormId, GateId>,
    obligations: Map<FormId, Obligation>,
    /// The form of each obligation, except for the pieces of a longer clause.
    pub(super) meanings: Map<Obligation, FormId>,
}

struct Compiler<'c> {
    formulas: &'c mut Formulas,
    circuit: &'c mut Circuit,
    settings: Settings,
}

impl Formulas {
    /// The same ways, with an obligation for each form.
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
    fn piece(&self, form: FormId) -> Option<Piece> {
        let forms = &self.formulas.forms;
        if let Some(goal) = forms.in_the_limit(All, form) {
            return Some(Piece { goal, persists: false });
        }
        let goal = forms.in_the_limit(Any, form).filter(|&goal| forms.guard(goal).is_some())?;
        self.settings.uses(Technique::FairnessClauses).then_some(Piece { goal, persists: true })
    }

    /// The form as a disjunction of a clause of pieces and of other forms, if it has a piece there.
    fn clause(&self, form: FormId) -> Option<(Vec<Piece>, Vec<FormId>)> {
        let disjuncts =
            self.formulas.forms.joined(Any, form).filter(|_| self.settings.uses(Technique::FairnessClauses));
        let disjuncts = disjuncts.unwrap_or(std::slice::from_ref(&form));
        let pieces: Vec<Piece> = disjuncts.iter().filter_map(|&disjunct| self.piece(disjunct)).collect();
        let others = disjuncts.iter().copied().filter(|&disjunct| self.piece(disjunct).is_none());
        (!pieces.is_empty()).then(|| (pieces, others.collect()))
    }

    /// The forms whose gates that of this one is made from.
    fn inputs(&self, form: FormId) -> Vec<FormId> {
        match self.clause(form) {
            Some((pieces, others)) => pieces.iter().map(|piece| piece.goal).chain(others).collect(),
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

    /// The form has its gate.
    fn obligation(&mut self, form: FormId) -> Obligation {
        if let Some(&known) = self.formulas.obligations.get(&form) {
            return known;
        }
        let obligation = self.new_obligation(None);
        self.stands_for(obligation, form);
        self.circuit.states[obligation].transition = self.formulas.gates[&form];
        obligation
    }

    fn next(&mut self, target: Obligation, defers: bool) -> GateId {
        self.circuit.gates.intern(Gate::Next { target, defers })
    }

    fn gate(&mut self, form: FormId) -> GateId {
        if let Some((pieces, others)) = self.clause(form) {
            let mut choices = self.gates(&others);
            for clause in pieces.chunks(LONGEST_CLAUSE) {
                let started = self.add_clause(clause);
                if pieces.len() == 1 && others.is_empty() {
                    self.stands_for(started[0], form);
                }
                // They start at the next step, which is as good as now.
                let starts = started.into_iter().map(|piece| self.next(piece, false)).collect();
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
                let own = self.new_obligation(group);
                self.stands_for(own, form);
                let again = self.next(own, must_end);
                let mut choices = vec![self.circuit.all(vec![self.formulas.gates[&meanwhile], again])];
                choices.extend((goal != FormId::FALSE).then(|| self.formulas.gates[&goal]));
                self.circuit.states[own].transition = self.circuit.any(choices);
                self.circuit.states[own].transition
            }
        }
    }

    /// The obligations of the pieces of a clause, which all start together.
    ///
    /// They belong to this clause alone. So on a run that never starts them they never defer, and the clause holds.
    fn add_clause(&mut self, pieces: &[Piece]) -> Vec<Obligation> {
        let (mut obligations, mut duties) = (Vec::new(), Vec::new());
        for &Piece { goal, persists } in pieces {
            let group = self.circuit.new_group();
            let own = self.new_obligation(Some(group));
            let (again, deferred) = (self.next(own, false), self.next(own, true));
            let met = self.circuit.all(vec![self.formulas.gates[&goal], again]);
            self.circuit.states[own].transition = self.circuit.any(vec![met, deferred]);
            obligations.push(own);
            duties.push(Duty { group, persists });
        }
        self.circuit.add_clause(duties);
        obligations
    }
}

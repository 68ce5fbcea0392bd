//! Represents all moves of a macrostate as one BDD, its *relation*, and reads the minimal moves off it.
//!
//! The BDD has a variable for each proposition and for each *outcome*. An outcome says that an obligation is in the
//! next macrostate, or that it stays in the breakpoint set. An outcome's variable comes right after the propositions
//! that it depends on, so that independent requirements take linear space. The relation is monotone in the outcomes: a
//! move may always leave more obligations than it must.
//!
//! Each operation spends `fuel`, and returns `None` once there is none left.

use super::circuit::{Circuit, Gate, GateId};
use super::encoding::{GateUse, Outcome};
use crate::alphabet::diagrams::{Decision, Diagram, Diagrams, NO_VARIABLE, Operator};
use crate::alphabet::walk::letter_of;
use crate::model::guard::{Bdd, Proposition};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::table::Table;

/// The high bits of a variable's number are a proposition. This many low bits are 0 for the proposition itself, or else
/// the number of an outcome that is ordered after that proposition.
const OUTCOME_BITS: u32 = 16;
/// The operations recurse, and give up at this depth.
const DEEPEST: usize = 1 << 11;

type Variable = Proposition;

fn variable_of(proposition: Proposition) -> Variable {
    if proposition == NO_VARIABLE {
        NO_VARIABLE
    } else {
        Variable::from_number(proposition.number() << OUTCOME_BITS)
    }
}

fn proposition_of(variable: Variable) -> Proposition {
    Proposition::from_number(variable.number() >> OUTCOME_BITS)
}

fn is_outcome(variable: Variable) -> bool {
    variable != NO_VARIABLE && variable != variable_of(proposition_of(variable))
}

/// The first outcome and the last proposition that a diagram depends on.
#[derive(Clone, Copy)]
struct Support {
    first_outcome: Variable,
    last_proposition: Option<Proposition>,
}

/// A set of outcomes, as sorted variables, and the letters on which that set is minimal.
pub(super) struct Model {
    pub(super) variables: Vec<Variable>,
    pub(super) letters: Diagram,
}

#[derive(Default)]
pub(super) struct Relations {
    pub(super) fuel: usize,
    diagrams: Diagrams,
    supports: Table<Diagram, Support>,
    variables: Map<Outcome, Variable>,
    outcomes: Map<Variable, Outcome>,
    /// The alphabet's guards, over the variables here.
    guards: Map<Diagram, Diagram>,
    gates: Map<GateUse, Diagram>,
    /// The last proposition that each gate reads.
    last_read: Table<GateId, Option<Proposition>>,
    projections: Map<(Diagram, Diagram), Diagram>,
    cofactors: Map<(Diagram, Variable), [Diagram; 2]>,
}

impl Relations {
    /// The number of BDD nodes and cache entries.
    pub(super) fn size(&self) -> usize {
        self.diagrams.len() + self.projections.len() + self.cofactors.len()
    }

    pub(super) fn outcomes(&self, model: &Model) -> Vec<Outcome> {
        model.variables.iter().map(|variable| self.outcomes[variable]).collect()
    }

    /// Converts a diagram that depends on no outcome to a BDD over the alphabet's variables.
    pub(super) fn export(&self, letters: Diagram) -> Bdd {
        self.diagrams.export(letters, proposition_of)
    }

    fn spend(&mut self, depth: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        (depth < DEEPEST).then_some(())
    }

    fn combine(&mut self, operator: Operator, a: Diagram, b: Diagram) -> Option<Diagram> {
        self.diagrams.combine_within(operator, a, b, &mut self.fuel)
    }

    /// Combines the operands from the last variable up, so that operands over disjoint ranges of variables are each
    /// traversed once.
    ///
    /// Operands that start with the same variable overlap. They are combined in pairs, as a balanced tree.
    fn combine_all(&mut self, operator: Operator, mut operands: Vec<Diagram>) -> Option<Diagram> {
        let first_variable = |diagrams: &Diagrams, operand: Diagram| diagrams.decision(operand).variable;
        operands.sort_by_key(|&operand| first_variable(&self.diagrams, operand));
        let mut all = if operator == Operator::And { Diagram::TRUE } else { Diagram::FALSE };
        while let Some(&last) = operands.last() {
            let variable = first_variable(&self.diagrams, last);
            let start =
                operands.partition_point(|&operand| first_variable(&self.diagrams, operand) < variable);
            let mut len = operands.len() - start;
            while len > 1 {
                for index in 0..len.div_ceil(2) {
                    let (first, second) = (start + 2 * index, start + (2 * index + 1).min(len - 1));
                    operands[start + index] = self.combine(operator, operands[first], operands[second])?;
                }
                len = len.div_ceil(2);
            }
            all = self.combine(operator, operands[start], all)?;
            operands.truncate(start);
        }
        Some(all)
    }

    fn support(&mut self, diagram: Diagram) -> Support {
        while self.supports.len() <= diagram.index() {
            let Decision { variable, sides } = self.diagrams.decision(Diagram::new(self.supports.len()));
            let mut support = Support { first_outcome: NO_VARIABLE, last_proposition: None };
            if variable != NO_VARIABLE {
                let [low, high] = sides.map(|side| self.supports[side]);
                support.first_outcome =
                    if is_outcome(variable) { variable } else { low.first_outcome.min(high.first_outcome) };
                let top = (!is_outcome(variable)).then(|| proposition_of(variable));
                support.last_proposition = top.max(low.last_proposition).max(high.last_proposition);
            }
            self.supports.push(support);
        }
        self.supports[diagram]
    }

    /// The relation of a macrostate whose obligations have these transitions.
    pub(super) fn relation(
        &mut self,
        transitions: &[GateUse],
        circuit: &Circuit,
        alphabet: &Diagrams,
    ) -> Option<Diagram> {
        while let Some(gate) = circuit.gates.values().get(GateId::new(self.last_read.len())) {
            let last = match gate {
                Gate::Letter(guard) => {
                    let guard = self.guard(*guard, alphabet, 0)?;
                    self.support(guard).last_proposition
                }
                Gate::Next { .. } => None,
                Gate::All(inputs) | Gate::Any(inputs) => {
                    inputs.iter().filter_map(|&input| self.last_read[input]).max()
                }
            };
            self.last_read.push(last);
        }
        let each =
            transitions.iter().map(|&transition| self.gate(transition, Proposition::FIRST, circuit, 0));
        let each = each.collect::<Option<_>>()?;
        self.combine_all(Operator::And, each)
    }

    fn guard(&mut self, guard: Diagram, alphabet: &Diagrams, depth: usize) -> Option<Diagram> {
        if !guard.is_decision() {
            return Some(guard);
        }
        if let Some(&known) = self.guards.get(&guard) {
            return Some(known);
        }
        self.spend(depth)?;
        let Decision { variable, sides: [low, high] } = alphabet.decision(guard);
        let sides = [self.guard(low, alphabet, depth + 1)?, self.guard(high, alphabet, depth + 1)?];
        let result = self.diagrams.decide(variable_of(variable), sides);
        self.guards.insert(guard, result);
        Some(result)
    }

    /// The BDD of a gate. An outcome that has no variable yet is ordered after the last proposition that the gate
    /// reads. If the gate reads none, the outcome goes after `around`, the proposition chosen for the enclosing gate.
    fn gate(
        &mut self,
        (gate, is_pending): GateUse,
        around: Proposition,
        circuit: &Circuit,
        depth: usize,
    ) -> Option<Diagram> {
        if let Some(&known) = self.gates.get(&(gate, is_pending)) {
            return Some(known);
        }
        self.spend(4 * depth)?;
        let after = self.last_read[gate].unwrap_or(around);
        let (operator, operands) = match circuit.gates[gate] {
            Gate::Letter(guard) => {
                return Some(if guard.is_decision() { self.guards[&guard] } else { guard });
            }
            Gate::Next { target, postpones } => {
                let is_present = self.outcome((target, false), after)?;
                (Operator::And, vec![is_present, self.outcome((target, is_pending && postpones), after)?])
            }
            Gate::All(ref inputs) | Gate::Any(ref inputs) => {
                let operator =
                    if matches!(circuit.gates[gate], Gate::All(_)) { Operator::And } else { Operator::Or };
                let each =
                    inputs.iter().map(|&input| self.gate((input, is_pending), after, circuit, depth + 1));
                (operator, each.collect::<Option<_>>()?)
            }
        };
        let result = self.combine_all(operator, operands)?;
        self.gates.insert((gate, is_pending), result);
        Some(result)
    }

    /// The BDD of an outcome's variable. A new variable is ordered after the proposition `after`. `None` if there are
    /// too many outcomes.
    fn outcome(&mut self, outcome: Outcome, after: Proposition) -> Option<Diagram> {
        if !self.variables.contains_key(&outcome) {
            let number = Some(self.variables.len() + 1).filter(|number| number >> OUTCOME_BITS == 0)?;
            let variable = variable_of(after).plus(number);
            self.variables.insert(outcome, variable);
            self.outcomes.insert(variable, outcome);
        }
        Some(self.diagrams.decide(self.variables[&outcome], [Diagram::FALSE, Diagram::TRUE]))
    }

    /// The sets of outcomes that the relation allows on some letter of `label`, which is a diagram of `alphabet`.
    pub(super) fn project(
        &mut self,
        label: Diagram,
        relation: Diagram,
        alphabet: &Diagrams,
    ) -> Option<Diagram> {
        self.project_at(label, relation, alphabet, 0)
    }

    fn project_at(
        &mut self,
        label: Diagram,
        relation: Diagram,
        alphabet: &Diagrams,
        depth: usize,
    ) -> Option<Diagram> {
        if label == Diagram::FALSE {
            return Some(Diagram::FALSE);
        }
        if self.support(relation).last_proposition.is_none() {
            return Some(relation);
        }
        let (variable, [low, high]) = self.fork(label, relation, alphabet);
        // If the label forces this variable, as a cube does, following the one side is quicker than a cache look-up.
        if low.0 == Diagram::FALSE || high.0 == Diagram::FALSE {
            let (label, relation) = if low.0 == Diagram::FALSE { high } else { low };
            return if depth < DEEPEST {
                self.project_at(label, relation, alphabet, depth + 1)
            } else {
                None
            };
        }
        if let Some(&known) = self.projections.get(&(label, relation)) {
            return Some(known);
        }
        self.spend(depth)?;
        let low = self.project_at(low.0, low.1, alphabet, depth + 1)?;
        let high = self.project_at(high.0, high.1, alphabet, depth + 1)?;
        let result = match is_outcome(variable) {
            true => self.diagrams.decide(variable, [low, high]),
            false => self.combine(Operator::Or, low, high)?,
        };
        self.projections.insert((label, relation), result);
        Some(result)
    }

    /// The first variable of the label and the relation, and the cofactors of both for its values false and true.
    #[inline]
    fn fork(
        &self,
        label: Diagram,
        relation: Diagram,
        alphabet: &Diagrams,
    ) -> (Variable, [(Diagram, Diagram); 2]) {
        let (of_label, of_relation) = (alphabet.decision(label), self.diagrams.decision(relation));
        let variable = variable_of(of_label.variable).min(of_relation.variable);
        let labels = if variable_of(of_label.variable) == variable { of_label.sides } else { [label; 2] };
        let relations = if of_relation.variable == variable { of_relation.sides } else { [relation; 2] };
        (variable, [(labels[0], relations[0]), (labels[1], relations[1])])
    }

    /// A letter of `label` on which the relation allows the outcomes of `model`, as a bit set of its true propositions.
    /// `model` must come from the projection of this relation on this label.
    pub(super) fn letter(
        &mut self,
        mut label: Diagram,
        mut relation: Diagram,
        model: &Model,
        alphabet: &Diagrams,
    ) -> Option<Vec<u64>> {
        let mut true_ones = Vec::new();
        while label.is_decision() || relation.is_decision() {
            let (variable, sides) = self.fork(label, relation, alphabet);
            let is_closed = |(label, relation)| label == Diagram::FALSE || relation == Diagram::FALSE;
            let value = if is_outcome(variable) {
                model.variables.binary_search(&variable).is_ok()
            } else if is_closed(sides[0]) || is_closed(sides[1]) {
                is_closed(sides[0])
            } else {
                let if_false = self.project(sides[0].0, sides[0].1, alphabet)?;
                !self.allows(if_false, model)
            };
            if value && !is_outcome(variable) {
                true_ones.push(proposition_of(variable));
            }
            (label, relation) = sides[usize::from(value)];
        }
        Some(letter_of(true_ones.into_iter()))
    }

    fn allows(&self, mut projection: Diagram, model: &Model) -> bool {
        while projection.is_decision() {
            let Decision { variable, sides } = self.diagrams.decision(projection);
            projection = sides[usize::from(model.variables.binary_search(&variable).is_ok())];
        }
        projection == Diagram::TRUE
    }

    /// The cofactors of a diagram for an outcome's values false and true. The diagram must depend on no earlier
    /// outcome.
    fn cofactors(&mut self, diagram: Diagram, outcome: Variable, depth: usize) -> Option<[Diagram; 2]> {
        let Decision { variable, sides } = self.diagrams.decision(diagram);
        if variable == outcome {
            return Some(sides);
        }
        if self.support(diagram).first_outcome != outcome {
            return Some([diagram; 2]);
        }
        if let Some(&known) = self.cofactors.get(&(diagram, outcome)) {
            return Some(known);
        }
        self.spend(depth)?;
        let (low, high) =
            (self.cofactors(sides[0], outcome, depth + 1)?, self.cofactors(sides[1], outcome, depth + 1)?);
        let result = [0, 1].map(|value| self.diagrams.decide(variable, [low[value], high[value]]));
        self.cofactors.insert((diagram, outcome), result);
        Some(result)
    }

    /// Each set of outcomes that is minimal on some letter, if there are at most `most`.
    pub(super) fn minimal_models(&mut self, relation: Diagram, most: usize) -> Option<Vec<Model>> {
        /// A node of the enumeration, at which the first few outcomes have been given values.
        struct Branch {
            allowed: Diagram,
            /// The assignments that are also allowed without one of the `taken` outcomes, and so are not minimal.
            needless: Diagram,
            taken: Vec<Variable>,
        }
        let mut models = Vec::new();
        let mut pending = vec![Branch { allowed: relation, needless: Diagram::FALSE, taken: Vec::new() }];
        while let Some(Branch { allowed, needless, mut taken }) = pending.pop() {
            self.spend(0)?;
            let minimal = self.combine(Operator::AndNot, allowed, needless)?;
            if minimal == Diagram::FALSE {
                continue;
            }
            let outcome = self.support(allowed).first_outcome.min(self.support(needless).first_outcome);
            if outcome == NO_VARIABLE {
                if models.len() == most {
                    return None;
                }
                models.push(Model { variables: taken, letters: minimal });
                continue;
            }
            let (allowed, needless) =
                (self.cofactors(allowed, outcome, 0)?, self.cofactors(needless, outcome, 0)?);
            if allowed[0] != Diagram::FALSE {
                pending.push(Branch { allowed: allowed[0], needless: needless[0], taken: taken.clone() });
            }
            if allowed[1] != allowed[0] {
                taken.push(outcome);
                let needless = self.combine(Operator::Or, needless[1], allowed[0])?;
                pending.push(Branch { allowed: allowed[1], needless, taken });
            }
        }
        Some(models)
    }
}

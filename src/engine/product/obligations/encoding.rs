//! Transitions and guards as clauses, each written when it is first needed.

use super::circuit::{Circuit, Gate, GateId, Obligation};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::{Decision, Diagram, Diagrams};
use crate::logic::guard::Proposition;
use crate::support::hash::{Map, Set};
use crate::support::table::Table;

/// The transition of an obligation, or a gate in it, for a branch that owes an accepting step or for one that does not.
type Use = (GateId, bool);

/// That an obligation is in the next level or, with `true`, that it still owes there.
pub(super) type Outcome = (Obligation, bool);

#[derive(Default)]
pub(super) struct Encoding {
    pub(super) solver: Solver,
    pub(super) variables: Table<Proposition, Option<Literal>>,
    /// Each literal is equivalent to its guard.
    guards: Map<Diagram, Literal>,
    /// Each literal implies its gate.
    gates: Map<Use, Literal>,
    outcomes: Map<Outcome, Literal>,
    /// The outcomes that each transition mentions.
    mentioned: Map<Use, Vec<(Outcome, Literal)>>,
}

impl Encoding {
    pub(super) fn guard(&mut self, root: Diagram, diagrams: &Diagrams) -> Literal {
        let mut pending = vec![root];
        while let Some(&diagram) = pending.last() {
            let Decision { variable, sides } = diagrams.decision(diagram);
            if self.guards.contains_key(&diagram) {
                pending.pop();
            } else if !diagram.is_decision() {
                let truth = self.solver.variable();
                self.solver.add([truth]);
                self.guards.extend([(Diagram::TRUE, truth), (Diagram::FALSE, !truth)]);
            } else if let [Some(&low), Some(&high)] = sides.each_ref().map(|side| self.guards.get(side)) {
                let value = *self.variables.grown_to(variable).get_or_insert_with(|| self.solver.variable());
                let literal = match sides {
                    [Diagram::FALSE, Diagram::TRUE] => value,
                    [Diagram::TRUE, Diagram::FALSE] => !value,
                    _ => self.choice(value, low, high),
                };
                self.guards.insert(diagram, literal);
            } else {
                pending.extend(sides);
            }
        }
        self.guards[&root]
    }

    fn choice(&mut self, value: Literal, low: Literal, high: Literal) -> Literal {
        let own = self.solver.variable();
        for (taken, side) in [(!value, low), (value, high)] {
            self.solver.add([!taken, !own, side]);
            self.solver.add([!taken, own, !side]);
        }
        own
    }

    fn outcome(&mut self, (obligation, owes): Outcome) -> Literal {
        let present = *self.outcomes.entry((obligation, false)).or_insert_with(|| self.solver.variable());
        *self.outcomes.entry((obligation, owes)).or_insert_with(|| {
            let owing = self.solver.variable();
            self.solver.add([!owing, present]);
            owing
        })
    }

    /// The literal of a transition, and the outcomes that it mentions.
    pub(super) fn transition(
        &mut self,
        root @ (gate, owes): Use,
        circuit: &Circuit,
        diagrams: &Diagrams,
    ) -> (Literal, &[(Outcome, Literal)]) {
        if !self.mentioned.contains_key(&root) {
            let (mut cone, mut pending) = (Set::from_iter([gate]), vec![gate]);
            while let Some(gate) = pending.pop() {
                if let Gate::All(inputs) | Gate::Any(inputs) = &circuit.gates[gate] {
                    pending.extend(inputs.iter().filter(|&&input| cone.insert(input)));
                }
            }
            let (mut inputs_first, mut mentioned) = (Vec::from_iter(cone), Vec::new());
            inputs_first.sort_unstable();
            for gate in inputs_first {
                if let Gate::Next { target, defers } = circuit.gates[gate] {
                    mentioned.extend(
                        [(target, false), (target, owes && defers)]
                            .map(|outcome| (outcome, self.outcome(outcome))),
                    );
                }
                if !self.gates.contains_key(&(gate, owes)) {
                    let literal = self.gate(&circuit.gates[gate], owes, diagrams);
                    self.gates.insert((gate, owes), literal);
                }
            }
            self.mentioned.insert(root, mentioned);
        }
        (self.gates[&root], &self.mentioned[&root])
    }

    /// Its inputs have their literals.
    fn gate(&mut self, gate: &Gate, owes: bool, diagrams: &Diagrams) -> Literal {
        match gate {
            Gate::Letter(guard) => self.guard(*guard, diagrams),
            Gate::Next { target, defers } => self.outcome((*target, owes && *defers)),
            Gate::All(inputs) => {
                let own = self.solver.variable();
                inputs.iter().for_each(|&input| self.solver.add([!own, self.gates[&(input, owes)]]));
                own
            }
            Gate::Any(inputs) => {
                let own = self.solver.variable();
                self.solver.add(inputs.iter().map(|&input| self.gates[&(input, owes)]).chain([!own]));
                own
            }
        }
    }
}

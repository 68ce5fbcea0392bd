//! Simulations, and the quotients and pruning that they allow. No step changes an automaton's language.

mod bisimulation;
pub(crate) mod game;
mod quotient;
pub(crate) mod simulation;
pub(crate) mod twins;

use simulation::Preorder;

use crate::alphabet::labels::Labels;
use crate::normalize::Buchi;
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::cycles::live_states;
use crate::support::error::Result;
use crate::support::graph::Graph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    /// A backward relation is a forward one on the reversed graph that also respects initial states.
    Backward,
}

/// One reduction, with the evidence that it keeps the language.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) result: Buchi,
    /// The new state of each old state, or `NONE`.
    pub(crate) image: Vec<u32>,
    /// The simulation on the old states, if the step needs more of it than its equivalence.
    pub(crate) order: Option<Preorder>,
}

/// An automaton on its way to a smaller one.
#[derive(Clone)]
pub(crate) struct Reduction {
    pub(crate) automaton: Buchi,
    /// A forward simulation of `automaton` in which no two states are equivalent, while one is known.
    pub(crate) order: Option<Preorder>,
    /// Every step so far, if they are recorded. A certificate has a place only for forward ones.
    pub(crate) steps: Option<Vec<Step>>,
    /// How many steps there have been.
    pub(crate) changes: usize,
    /// The passes that are known to change nothing.
    idle: Vec<(Pass, Direction)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Nearly linear, so it goes first.
    Bisimulation,
    Simulation,
}

impl Reduction {
    pub(crate) fn new(automaton: Buchi, is_recorded: bool) -> Self {
        Self { automaton, order: None, steps: is_recorded.then(Vec::new), changes: 0, idle: Vec::new() }
    }

    /// Runs passes, up to the `strongest`, until none changes anything. Each can open the way for the
    /// others. If the fuel runs out, the finished passes are kept.
    pub(crate) fn advance(
        &mut self,
        strongest: Pass,
        directions: &[Direction],
        labels: &mut Labels,
        meter: &mut Meter,
    ) -> Result<()> {
        let passes =
            if strongest == Pass::Simulation { &[Pass::Bisimulation, strongest][..] } else { &[strongest] };
        let all = passes.iter().flat_map(|&pass| directions.iter().map(move |&direction| (pass, direction)));
        while let Some((pass, direction)) = all.clone().find(|next| !self.idle.contains(next)) {
            let states = self.automaton.graph.len();
            if self.run(pass, direction, labels, meter)? {
                // Late rounds gain a state or two for the price of a whole simulation.
                let has_paid = self.automaton.graph.len() * 16 < states * 15;
                let has_lost_order = self.order.is_none();
                self.idle.retain(|&idle| {
                    !(has_paid || has_lost_order && idle == (Pass::Simulation, Direction::Forward))
                });
            }
            self.idle.push((pass, direction));
        }
        Ok(())
    }

    fn run(
        &mut self,
        pass: Pass,
        direction: Direction,
        labels: &mut Labels,
        meter: &mut Meter,
    ) -> Result<bool> {
        meter.tick(4 * self.automaton.graph.size())?;
        let (forward, reversed) = (&self.automaton.graph, self.automaton.graph.reversed());
        let view = match direction {
            Direction::Forward => View { graph: forward, reversed: &reversed, direction },
            Direction::Backward => View { graph: &reversed, reversed: forward, direction },
        };
        let (blocks, order) = match pass {
            Pass::Bisimulation => (bisimulation::blocks(view, labels, meter)?, None),
            Pass::Simulation => match simulation::greatest(view, labels, meter)? {
                Some(order) => (order.representatives(), Some(order)),
                None => return Ok(false),
            },
        };
        let Some((graph, image)) = quotient::reduced(view, &blocks, order.as_ref(), labels, meter)? else {
            if direction == Direction::Forward && order.is_some() {
                self.order = order;
            }
            return Ok(false);
        };
        let result = Buchi { graph, mark_count: self.automaton.mark_count };
        self.take(direction, Step { result, image, order });
        self.trim();
        Ok(true)
    }

    /// Pruning can leave states that lie on no accepting run.
    fn trim(&mut self) {
        let graph = &self.automaton.graph;
        let is_live = live_states(graph, self.automaton.all_marks());
        let (part, origin) = graph.reachable_part(|state| is_live[state as usize]);
        if part.len() < graph.len() {
            let mut image = vec![NONE; graph.len()];
            origin.iter().zip(0..).for_each(|(&old, new)| image[old as usize] = new);
            let result = Buchi { graph: part, mark_count: self.automaton.mark_count };
            self.take(Direction::Forward, Step { result, image, order: None });
        }
    }

    fn take(&mut self, direction: Direction, step: Step) {
        // A forward step keeps each state's future, so the simulation carries over to the new states.
        let merges_unordered = step.order.is_none()
            && step.image.iter().filter(|&&new| new != NONE).count() > step.result.graph.len();
        let order = step.order.as_ref().or(self.order.as_ref());
        let order = order.filter(|_| direction == Direction::Forward && !merges_unordered);
        self.order = order.map(|order| order.mapped(&step.image, step.result.graph.len()));
        self.changes += 1;
        match &mut self.steps {
            Some(steps) => {
                self.automaton = step.result.clone();
                steps.push(step);
            }
            None => self.automaton = step.result,
        }
    }
}

/// A graph as one direction sees it.
#[derive(Clone, Copy)]
struct View<'a> {
    graph: &'a Graph,
    reversed: &'a Graph,
    direction: Direction,
}

impl View<'_> {
    /// The states that only their like may stand in for: the initial ones, when looking backward.
    fn distinguished(&self) -> Vec<bool> {
        let mut flags = vec![false; self.graph.len()];
        if self.direction == Direction::Backward {
            self.graph.initial.iter().for_each(|&state| flags[state as usize] = true);
        }
        flags
    }
}

//! Simulations, and the quotients and pruning that they allow. No step changes an automaton's language.

mod bisimulation;
pub(crate) mod game;
mod quotient;
pub(crate) mod simulation;

use simulation::Preorder;

use crate::alphabet::labels::Labels;
use crate::normalize::Buchi;
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::cycles::Components;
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
    pub(crate) direction: Direction,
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
    /// The forward simulation of `automaton`, while it is known.
    pub(crate) order: Option<Preorder>,
    /// Every step so far, if they are recorded.
    pub(crate) steps: Option<Vec<Step>>,
    /// The next of `PASSES`, and how many passes in a row have changed nothing.
    next_pass: usize,
    idle_passes: usize,
}

#[derive(Clone, Copy)]
enum Pass {
    Bisimulation,
    Simulation,
}

/// Each pass can open the way for the others. Bisimulation is nearly linear, so it clears the ground.
const PASSES: [(Pass, Direction); 4] = [
    (Pass::Bisimulation, Direction::Forward),
    (Pass::Bisimulation, Direction::Backward),
    (Pass::Simulation, Direction::Forward),
    (Pass::Simulation, Direction::Backward),
];

impl Reduction {
    pub(crate) fn new(automaton: Buchi, is_recorded: bool) -> Self {
        Self { automaton, order: None, steps: is_recorded.then(Vec::new), next_pass: 0, idle_passes: 0 }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.idle_passes >= PASSES.len()
    }

    /// Runs passes until none changes anything. If the fuel runs out, finished passes are kept.
    pub(crate) fn advance(&mut self, labels: &mut Labels, backward: bool, meter: &mut Meter) -> Result<()> {
        while !self.is_finished() {
            let (pass, direction) = PASSES[self.next_pass];
            let changed = (backward || direction == Direction::Forward) && self.run(pass, direction, labels, meter)?;
            self.idle_passes = if changed { 0 } else { self.idle_passes + 1 };
            self.next_pass = (self.next_pass + 1) % PASSES.len();
        }
        Ok(())
    }

    fn run(&mut self, pass: Pass, direction: Direction, labels: &mut Labels, meter: &mut Meter) -> Result<bool> {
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
        self.take(Step { direction, result, image, order });
        self.trim();
        Ok(true)
    }

    /// Pruning can leave states that lie on no accepting run.
    fn trim(&mut self) {
        let graph = &self.automaton.graph;
        let components = Components::new(graph);
        let is_live = components.reaching(graph, components.accepting(graph, self.automaton.all_marks()));
        let (part, origin) = graph.reachable_part(|state| is_live[components.of(state) as usize]);
        if part.len() < graph.len() {
            let mut image = vec![NONE; graph.len()];
            origin.iter().zip(0..).for_each(|(&old, new)| image[old as usize] = new);
            let result = Buchi { graph: part, mark_count: self.automaton.mark_count };
            self.take(Step { direction: Direction::Forward, result, image, order: None });
        }
    }

    fn take(&mut self, step: Step) {
        self.order = None;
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

//! Decides whether an automaton, as it was read, accepts a lasso word.
//!
//! A nondeterministic automaton accepts if its product with the word has an accepting cycle. For an alternating
//! automaton, the product is solved as a game.
//!
//! This replays every counterexample, so it uses no normalisation, no minterm classes and no engine. It does share
//! `AcceptingCycles` with normalisation and the tableau, and a fault there could go unseen: `docs/architecture.md`
//! lists all that is shared.

use super::word_game::WordGame;
use super::word_product::WordRunner;
use crate::graph::StateId;
use crate::graph::explore::Explored;
use crate::model::Explicit;
use crate::model::word::Word;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::trusted::accepting::AcceptingCycles;

/// Whether the automaton accepts the word. A step of the word may allow several letters, and then it is enough that
/// some choice of letters is accepted.
///
/// For an alternating automaton the steps must give every proposition a value, as its branches would otherwise be free
/// to choose different letters.
pub(crate) fn accepts(automaton: &Explicit, word: &Word, meter: &mut Meter) -> Result<bool> {
    if automaton.is_alternating() {
        let accepting = initial_states_that_accept(automaton, word, meter)?;
        let accepts = |state: StateId| accepting.binary_search(&state).is_ok();
        return Ok(automaton.graph.initial.iter().any(|&initial| automaton.branches(initial).all(accepts)));
    }
    let (mut runner, mut states) = (WordRunner::new(automaton, word), automaton.initial_states());
    for position in 0..word.stem_len {
        states = runner.successors(&states, position, meter)?;
    }
    let product = runner.product(&states, word.stem_len, meter)?;
    Ok(finish(AcceptingCycles::new(&product.graph, &automaton.mark_sets).any(&automaton.acceptance, meter))?
        .is_some())
}

/// Whether the automaton accepts the word on a run that visits `states` in order, and returns to `states[cycle_start]`
/// after the last of them. The automaton must not be alternating.
///
/// A large automaton can have millions of runs on a word, and this follows just one sequence of states.
pub(crate) fn accepts_along(
    automaton: &Explicit,
    word: &Word,
    states: &[StateId],
    cycle_start: usize,
    meter: &mut Meter,
) -> Result<bool> {
    let runner = WordRunner::new(automaton, word);
    let start = automaton.graph.initial.contains(&states[0].into()).then_some((0, 0));
    let runs =
        finish(Explored::new(start).complete(meter, |(step, position): (usize, usize), runs, meter| {
            let next = if step + 1 == states.len() { cycle_start } else { step + 1 };
            meter.charge(automaton.graph.out(states[step]).len());
            for edge in automaton.graph.out(states[step]) {
                if edge.target == states[next].into() && runner.guards.allows(position, edge.label) {
                    runs.add(edge.to((next, word.next(position))));
                }
            }
            Ok(())
        }))?;
    Ok(finish(AcceptingCycles::new(&runs.graph, &automaton.mark_sets).any(&automaton.acceptance, meter))?
        .is_some())
}

/// The initial states from which the word is accepted, sorted. The word must give every proposition a value.
pub(crate) fn initial_states_that_accept(
    automaton: &Explicit,
    word: &Word,
    meter: &mut Meter,
) -> Result<Vec<StateId>> {
    let states = automaton.initial_states();
    let product = WordRunner::new(automaton, word).product(&states, 0, meter)?;
    let wins = WordGame::new(automaton, &product.graph).winning_nodes(meter)?;
    Ok(states
        .into_iter()
        .zip(&product.graph.initial)
        .filter(|(_, node)| wins[**node])
        .map(|(state, _)| state)
        .collect())
}

//! Whether an automaton, as it was read, accepts a word. This replays every counterexample, so it uses
//! neither normalisation nor classes nor an engine. It does share `AcceptingCycles` with them, and a fault there could
//! go unseen: `docs/architecture.md` lists all that is shared.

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

/// Whether some way of filling in the word's steps is accepted.
///
/// For an alternating automaton the steps must give every proposition a value, as its branches would
/// otherwise be free to fill them in differently.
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

/// Whether it accepts the word on a run through these states, which goes on at `cycle_start` after the last.
///
/// A large automaton can have millions of runs on a word, and this looks at one. It is not alternating.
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

/// Sorted. The word gives every proposition a value.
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

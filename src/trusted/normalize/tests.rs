//! Tests that each step of normalisation keeps the language, by comparing membership of words in its result and in the
//! automaton as it was read.
//!
//! The engines, the reference engine and the verifier all rely on these steps, so comparing them with each other would
//! not show a fault here.

use fastrand::Rng;

use super::buchi::{Buchi, check_growth};
use super::{Normal, acceptance, alternation, degeneralize};
use crate::graph::StateId;
use crate::graph::components::{Components, live_states};
use crate::model::Explicit;
use crate::model::vocabulary::{GuardId, Vocabulary};
use crate::random::{Shape, random_word, scaled_texts};
use crate::support::limits;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::trusted::replay::membership;
use crate::{Automaton, Budget, Builder, Word};

const WORDS: usize = 24;

/// Checks the result of each step, and returns how many of the words are accepted.
fn each_step_keeps(automaton: &Automaton, words: &[Word], case: &str) -> usize {
    let (budget, leaf, automaton) = (Budget::new(), &automaton.leaf(), automaton.states());
    let meter = &mut Meter::new(&budget);
    let expected: Vec<bool> =
        words.iter().map(|word| membership::accepts(automaton, word, meter).unwrap()).collect();
    let keeps = |step: &str, vocabulary: &Vocabulary, buchi: &Buchi<GuardId>| {
        assert!(
            buchi.graph.edges().iter().all(|edge| buchi.required().includes(edge.marks)),
            "{step}, {case}"
        );
        let result =
            Automaton(Explicit::generalized_buchi(vocabulary.clone(), &buchi.graph, buchi.mark_count).into());
        for (word, &accepts) in words.iter().zip(&expected) {
            assert_eq!(result.accepts(word).unwrap(), accepts, "{step}, {case}, {word}");
        }
    };
    let (vocabulary, generalized) = if automaton.is_alternating() {
        let (vocabulary, buchi, _) = finish(alternation::remove(automaton, meter)).unwrap();
        (vocabulary, buchi)
    } else {
        (automaton.vocabulary.clone(), finish(acceptance::to_generalized_buchi(automaton, meter)).unwrap().0)
    };
    keeps("unfolding", &vocabulary, &generalized);
    let trimmed = generalized.trimmed().0;
    keeps("trimming", &vocabulary, &trimmed);
    keeps("degeneralising", &vocabulary, &finish(degeneralize::degeneralized(&trimmed, meter)).unwrap().0);
    let plain = finish(Normal::plain(leaf, meter)).unwrap();
    assert_eq!(plain.buchi.mark_count, 1);
    keeps("all steps", &plain.vocabulary, &plain.buchi);
    assert_copies_edges(automaton, &plain);
    assert_is_trimmed(&plain.buchi);
    expected.iter().filter(|&&accepts| accepts).count()
}

/// Every state is on an accepting run, and an edge between SCCs has its mark just if all runs from there accept.
fn assert_is_trimmed(buchi: &Buchi<GuardId>) {
    let (graph, components) = (&buchi.graph, Components::new(&buchi.graph));
    assert!(!live_states(graph, buchi.required()).contains(&false));
    assert_eq!(graph.reachable_part(|_| true).0.len(), graph.len());
    let is_safe = |state: StateId| {
        let is_unmarked_on_cycle = |source: StateId| {
            graph.out(source).iter().any(|edge| edge.marks.is_empty() && components.is_inner(source, edge))
        };
        graph.path_to(&[state], is_unmarked_on_cycle).is_none()
    };
    for (source, edge) in graph.sourced_edges().filter(|(source, edge)| !components.is_inner(*source, edge)) {
        assert_eq!(!edge.marks.is_empty(), is_safe(source));
    }
    assert_eq!(buchi.is_safety(), graph.states().all(is_safe));
}

fn masks(text: &str) -> Vec<u32> {
    let automaton: Automaton =
        format!("HOA: v1 Start: 0 AP: 1 \"a\" Acceptance: {text} --END--").parse().unwrap();
    let leaf = automaton.leaf();
    let normal = finish(Normal::generalized(&leaf, &mut Meter::new(&Budget::new()))).unwrap();
    normal.buchi.graph.edges().iter().map(|edge| edge.marks.0).collect()
}

/// These choices of marks do not affect the language, but stored certificates rely on them.
#[test]
fn marks_are_those_that_stored_certificates_expect() {
    assert_eq!(masks("0 t --BODY-- State: 0 [0] 0"), [1]);
    assert_eq!(masks("1 Inf(0) --BODY-- State: 0 [0] 0 {0} [t] 1 State: 1 [t] 1"), [1]);
    let one_clause_then_two =
        "3 Inf(0) | Inf(1) & Inf(2) --BODY-- State: 0 [0] 0 {0} [!0] 0 [t] 1 State: 1 [0] 1 {1} [!0] 1 {2}";
    assert_eq!(masks(one_clause_then_two), [3, 0, 0, 1, 2]);
}

#[test]
fn growth_is_refused_just_past_the_limit() {
    assert!(check_growth(7 + limits::NORMALIZED_EDGES, 7).is_ok());
    assert!([8, 9].iter().all(|past| check_growth(past + limits::NORMALIZED_EDGES, 7).is_err()));
}

/// Each edge of the normal form goes from and to the origins of an edge that was read.
fn assert_copies_edges(automaton: &Explicit, normal: &Normal) {
    for (source, edge) in normal.buchi.graph.sourced_edges() {
        let is_reached = |state: StateId| normal.origin(edge.target).contains(&state);
        assert!(!normal.origin(source).is_empty());
        for &old in normal.origin(source) {
            assert!(
                automaton.graph.out(old).iter().any(|old| automaton.branches(old.target).all(is_reached))
            );
        }
    }
}

#[test]
fn each_step_keeps_long_lassos() {
    for shape in
        [Shape::AnyAcceptance, Shape::Deterministic, Shape::Generalized, Shape::Weak, Shape::Alternating]
    {
        let (automata, mut accepted) = (150, 0);
        for seed in 0..automata {
            let rng = &mut Rng::with_seed(seed);
            let automaton = scaled_texts(rng, shape, 2).1.parse().unwrap();
            let words: Vec<Word> = (0..WORDS).map(|_| random_word(rng, 9).parse().unwrap()).collect();
            accepted += each_step_keeps(&automaton, &words, &format!("{shape:?} {seed}"));
        }
        assert!((360..3240).contains(&accepted), "{shape:?} is one-sided: {accepted}");
    }
}

/// With about as many clauses as a `MarkMask` has marks, both conversions occur: one mark for each clause, and one copy
/// of the states for each clause.
#[test]
fn each_step_keeps_lassos_under_dozens_of_marks() {
    let mut accepted = 0;
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let marks = rng.u32(30..36);
        let recurring: Vec<String> = (0..marks).map(|mark| format!("Inf({mark})")).collect();
        let fin = if rng.bool() { format!(" & Fin({marks})") } else { String::new() };
        let mut builder = Builder::new(&(recurring.join(" & ") + &fin)).unwrap();
        builder.initial(0).unwrap();
        for source in 0..3 {
            for guard in ["a & b", "a & !b", "!a & b", "!a & !b"] {
                let mut edge_marks: Vec<u32> = (0..marks).filter(|_| rng.u8(..10) < 6).collect();
                edge_marks.extend((rng.u8(..12) == 0).then_some(marks));
                builder.edge(source, guard, rng.u32(..3), &edge_marks).unwrap();
            }
        }
        let words: Vec<Word> = (0..WORDS).map(|_| random_word(rng, 9).parse().unwrap()).collect();
        accepted += each_step_keeps(&builder.build(), &words, &format!("seed {seed}"));
    }
    assert!((288..2592).contains(&accepted), "one-sided: {accepted}");
}

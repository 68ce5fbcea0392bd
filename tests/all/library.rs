//! What a program can see of automata, words and errors, and what it can build.

use std::error::Error as _;
use std::time::Duration;

use fastrand::Rng;
use forq::{Automaton, Budget, Builder, Checker, ErrorKind, Word};

use crate::random::{Shape, random_texts};
use crate::support::*;

#[test]
fn automaton_rebuilt_from_its_parts_has_the_same_words() {
    for seed in 0..200 {
        let shape =
            [Shape::AnyAcceptance, Shape::Alternating, Shape::Letters, Shape::Wide][seed as usize % 4];
        let automaton = parse(&random_texts(&mut Rng::with_seed(seed), shape).0);
        let start = if automaton.has_letters() { Builder::with_letters } else { Builder::new };
        let mut builder = start(&automaton.acceptance()).unwrap();
        for states in automaton.initial() {
            builder.universal_initial(&Vec::from_iter(states)).unwrap();
        }
        for edge in automaton.edges() {
            let (targets, marks) = (Vec::from_iter(edge.targets()), Vec::from_iter(edge.marks()));
            builder.universal_edge(edge.source(), &edge.guard().text().unwrap(), &targets, &marks).unwrap();
        }
        let copy = builder.build();
        assert_eq!(
            (copy.edge_count(), copy.has_letters()),
            (automaton.edge_count(), automaton.has_letters())
        );
        assert!(copy.equivalent_to(&automaton).unwrap().holds(), "seed {seed}");
    }
}

#[test]
fn builder_refuses_branching_to_no_state_and_among_letters() {
    assert!(Builder::new("t").unwrap().universal_edge(0, "a", &[], &[]).is_err());
    assert!(Builder::with_letters("t").unwrap().universal_initial(&[0, 1]).is_err());
}

#[test]
fn edges_tell_their_guards_and_states_their_names() {
    let (guarded, lettered) = (parse(&often_a()), parse("go,[p]->[q]"));
    let reads_a: Vec<bool> =
        guarded.edges_from(0).map(|edge| edge.guard().holds(|name| name == "a")).collect();
    assert_eq!(reads_a, [true, false]);
    assert_eq!(guarded.edges_from(u32::MAX).count(), 0);
    assert_eq!(lettered.edges().next().unwrap().guard().letter(), Some("go"));
    assert_eq!([1, 2].map(|state| lettered.state_name(state)), [Some("[q]".to_owned()), None]);
}

#[test]
fn steps_tell_what_they_settle() {
    let word: Word = "a & (b | c); cycle{!b}".parse().unwrap();
    let values = |step: forq::Step<'_>| {
        step.values().map(|(name, value)| (name.to_owned(), value)).collect::<Vec<_>>()
    };
    assert_eq!(word.stem_steps().map(values).collect::<Vec<_>>(), [[("a".to_owned(), true)]]);
    assert_eq!(
        word.period_steps().map(|step| (step.value("b"), step.letter())).collect::<Vec<_>>(),
        [(Some(false), None)]
    );
    let verdict = parse("go,p->p").included_in(&parse("stop,p->p")).unwrap();
    let step = verdict.counterexample().unwrap().period_steps().next().unwrap();
    assert_eq!((step.letter(), step.value("stop")), (Some("go"), Some(false)));
}

#[test]
fn error_tells_its_place_and_its_source() {
    let error = Automaton::from_ltl("a &\n  )").unwrap_err();
    assert_eq!((error.file(), error.line(), error.column()), (Some("formula"), Some(2), Some(3)));
    assert!(error.source().is_none() && error.message().starts_with("expected a formula"));
    let error = Automaton::from_path("no/such/file").unwrap_err();
    let source = error.source().and_then(|source| source.downcast_ref::<std::io::Error>());
    assert_eq!(source.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
}

#[test]
fn time_for_each_question_counts_from_its_start() {
    let budget = Budget::new().timeout_each(Duration::from_millis(300));
    let checker = Checker::new().engine(forq::Engine::Forq).without_reduction().budget(&budget);
    let (all, long) = (parse(&everything()), parse(&long_memory()));
    assert_eq!(checker.included(&all, &long).unwrap_err().kind(), ErrorKind::Timeout);
    assert!(checker.included(&all, &all).unwrap().verdict.holds());
}

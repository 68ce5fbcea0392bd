//! The examples of Doveri, Ganty and Mazzocchi, with marks on edges.

use std::collections::BTreeSet;

use forq::reference::{Explicit, Forq, Structural, counterexample};
use forq::{Budget, Checker, Engine, Technique};

use crate::support::{everything, over_a, parse};

const A: usize = 0;
const B: usize = 1;

fn any_word() -> Explicit {
    Explicit::new(&[0], &[(0, A, 0, true), (0, B, 0, true)])
}

/// Example 2: from some point on, only `b`.
fn finally_b() -> Explicit {
    let either =
        [(0, 1), (1, 1), (1, 2)].map(|(source, target)| [A, B].map(|letter| (source, letter, target, false)));
    Explicit::new(&[0], &[either.as_flattened(), &[(2, B, 2, true)]].concat())
}

#[test]
fn targets_are_those_of_example_2() {
    let automaton = finally_b();
    assert_eq!(automaton.target(&[]), [0].into());
    assert_eq!([automaton.target(&[A]), automaton.target(&[B])], [[1].into(), [1].into()]);
    assert_eq!([automaton.target(&[A, A]), automaton.target(&[B, A, B])], [[1, 2].into(), [1, 2].into()]);
}

/// The paper also counts the state where a word ends, so it has `true` one letter sooner.
#[test]
fn contexts_are_those_of_example_2() {
    let context =
        |sources: &[usize], word: &[usize]| finally_b().context(&sources.iter().copied().collect(), word);
    assert_eq!(context(&[0], &[]), [(0, 0, false)].into());
    assert_eq!(context(&[0], &[A]), [(0, 1, false)].into());
    assert_eq!(context(&[0], &[A, B]), [(0, 1, false), (0, 2, false)].into());
    assert_eq!(context(&[0], &[A, A, B]), [(0, 1, false), (0, 2, false), (0, 2, true)].into());
    assert_eq!(context(&[1], &[B]), [(1, 1, false), (1, 2, false)].into());
    assert_eq!(context(&[1, 2], &[A]), [(1, 1, false), (1, 2, false)].into());
    assert_eq!(context(&[1, 2], &[B]), [(1, 1, false), (1, 2, false), (2, 2, false), (2, 2, true)].into());
}

#[test]
fn running_example_is_refuted_by_a_for_ever() {
    let right = finally_b();
    let found =
        counterexample(&any_word(), &Structural::new(&right), |u, v| right.accepts(u, v), &Budget::new());
    assert_eq!(found.unwrap().unwrap().1, [A]);
}

/// Orders periods under the one minimal stem, whichever stem it is asked about.
struct UnderMinimalStem<'a>(Structural<'a>);

impl Forq for UnderMinimalStem<'_> {
    type Stem = BTreeSet<usize>;
    type Period = BTreeSet<(usize, usize, bool)>;

    fn stem(&self, word: &[usize]) -> Self::Stem {
        self.0.stem(word)
    }

    fn period(&self, _: &Self::Stem, word: &[usize]) -> Self::Period {
        self.0.period(&self.0.stem(&[]), word)
    }

    fn stem_is_below(&self, lower: &Self::Stem, upper: &Self::Stem) -> bool {
        lower.is_subset(upper)
    }

    fn period_is_below(&self, lower: &Self::Period, upper: &Self::Period) -> bool {
        lower.is_subset(upper)
    }
}

/// From state 0, the context of `b` is strictly below every other, so no tie can save the shortcut.
#[test]
fn minimal_stems_cannot_stand_in_for_maximal_ones() {
    let from_start =
        [(A, 0), (B, 0), (A, 1), (B, 1), (A, 2)].map(|(letter, target)| (0, letter, target, false));
    let right = Explicit::new(&[0], &[&from_start[..], &[(1, B, 1, true), (2, B, 2, true)]].concat());
    let context = |word: &[usize]| right.context(&[0].into(), word);
    for word in [&[A][..], &[A, A], &[A, B], &[B, A], &[B, B]] {
        assert!(context(&[B]).is_subset(&context(word)) && context(&[B]) != context(word));
    }
    let (accepts, budget) = (|u: &[usize], v: &[usize]| right.accepts(u, v), Budget::new());
    assert_eq!(
        counterexample(&any_word(), &UnderMinimalStem(Structural::new(&right)), accepts, &budget).unwrap(),
        None
    );
    assert!(counterexample(&any_word(), &Structural::new(&right), accepts, &budget).unwrap().is_some());

    let right =
        parse(&over_a("1 Inf(0)", "State: 0 [t] 0 [t] 1 [0] 2 State: 1 [!0] 1 {0} State: 2 [!0] 2 {0}"));
    let tuned = Checker::new().engine(Engine::Forq);
    for checker in [Checker::new(), tuned.clone(), tuned.without(Technique::LazySources)] {
        assert!(!checker.included(&parse(&everything()), &right).unwrap().verdict.holds());
    }
}

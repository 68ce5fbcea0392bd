//! What the seeded tests inside the crate share: they hold each rule against the reference engine.
//!
//! They live inside the crate because they hurry the costly steps in, which small inputs never need.

pub(crate) use fastrand::Rng;

pub(crate) use crate::decide::event::Event;
use crate::model::{Explicit, Leaf, Operand};
pub(crate) use crate::random::*;
pub(crate) use crate::support::meter::Meter;
pub(crate) use crate::support::settings::Pace;
pub(crate) use crate::support::step::finish;
pub(crate) use crate::{Automaton, Budget, Certificate, Checker, Claim, Engine, Technique, Validity, Word};

/// How many pairs each setting decides.
pub(crate) const PAIRS: u64 = 600;

/// The reference engine is given right sides of up to this many states, once they have one mark.
pub(crate) const REFERENCE_STATES: usize = 5;

/// With next to no fuel in a turn, so that every step is interrupted and resumed.
pub(crate) const STARVED: Pace = Pace {
    turn: 24,
    head_start: 0,
    search_delay: 0,
    settles_from: 2,
    apart_from_periods: 1,
    small_product: 1,
    few_conjuncts: 0,
};
/// The FORQ search and the product wait until every other attempt has ended.
pub(crate) const IMPROVE_FIRST: Pace = Pace {
    turn: 1 << 14,
    head_start: 0,
    search_delay: 1 << 30,
    settles_from: usize::MAX,
    apart_from_periods: usize::MAX,
    small_product: 1 << 16,
    few_conjuncts: 6,
};

pub(crate) fn random_pair(rng: &mut Rng, shape: Shape) -> (Automaton, Automaton) {
    let (left, right) = random_texts(rng, shape);
    (left.parse().unwrap(), right.parse().unwrap())
}

pub(crate) fn paced(pace: Pace) -> Checker {
    let mut checker = Checker::new().threads(1);
    checker.settings.pace = pace;
    checker
}

/// On how many of the first `seeds` pairs such an event happens.
pub(crate) fn runs_with(is_wanted: fn(&Event) -> bool, checker: &Checker, seeds: u64) -> usize {
    let has_event = |seed: &u64| {
        let (left, right) = random_pair(&mut Rng::with_seed(*seed), Shape::Generalized);
        checker.included(&left, &right).unwrap().stats.events.iter().any(is_wanted)
    };
    (0..seeds).filter(has_event).count()
}

/// The verdict of a run whose certificate has been verified.
pub(crate) fn certified(checker: &Checker, left: &Automaton, right: &Automaton) -> (bool, Certificate) {
    let report = checker.clone().certify(true).included(left, right).unwrap();
    let (holds, certificate, mut bytes) = (report.verdict.holds(), report.certificate.unwrap(), Vec::new());
    certificate.write_to(&mut bytes).unwrap();
    let claim = if holds { Claim::Included } else { Claim::NotIncluded };
    let validity = checker.verify(left, right, &bytes[..]).unwrap();
    assert_eq!(
        validity,
        Validity::Valid(claim),
        "{checker:?}\n{}{}",
        left.to_hoa().unwrap(),
        right.to_hoa().unwrap()
    );
    (holds, certificate)
}

pub(crate) fn by_reference(left: &Automaton, right: &Automaton) -> bool {
    Checker::new().engine(Engine::Reference).included(left, right).unwrap().verdict.holds()
}

pub(crate) fn buchi_states(automaton: &Automaton) -> usize {
    Checker::new().to_buchi(automaton).unwrap().state_count()
}

/// The reference engine's verdict or, if the right side is too large for it, that of a verified certificate.
pub(crate) fn is_included(left: &Automaton, right: &Automaton) -> bool {
    match buchi_states(right) <= REFERENCE_STATES && buchi_states(left) <= 4 * REFERENCE_STATES {
        true => by_reference(left, right),
        false => certified(&Checker::new(), left, right).0,
    }
}

/// Every checker gives the right verdict, with and without a certificate, and the certificate verifies.
/// Every other pair is too large for the reference engine, and has only its certificates to go by.
pub(crate) fn agrees_with_reference(first_seed: u64, checkers: &[Checker]) {
    let mut included = 0;
    for seed in first_seed..first_seed + PAIRS {
        let shape = [Shape::Buchi, Shape::Generalized, Shape::Weak, Shape::Letters, Shape::AnyAcceptance]
            [seed as usize % 5];
        let is_large = seed % 2 == 1;
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), shape, if is_large { 2 } else { 1 });
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        let expected =
            if is_large { certified(&Checker::new(), &left, &right).0 } else { is_included(&left, &right) };
        included += u64::from(expected);
        for checker in checkers {
            let verdict = checker.included(&left, &right).map(|report| report.verdict.holds());
            assert_eq!(verdict.map_err(|error| error.to_string()), Ok(expected), "seed {seed}, {checker:?}");
            assert_eq!(certified(checker, &left, &right).0, expected, "seed {seed}, {checker:?}");
        }
    }
    assert!(
        (PAIRS / 5..PAIRS * 4 / 5).contains(&included),
        "the pairs are one-sided: {included} are included"
    );
}

pub(crate) fn product_alone() -> Checker {
    paced(Pace::default()).engine(Engine::Product).without_reduction()
}

pub(crate) fn nothing() -> Automaton {
    Automaton(Explicit::nothing().into())
}

/// The parts of the public type, for the tests of the layers below it.
impl Automaton {
    pub(crate) fn leaf(&self) -> Leaf {
        self.0.to_leaf().unwrap()
    }

    pub(crate) fn states(&self) -> &std::sync::Arc<Explicit> {
        let Operand::Explicit(automaton) = &self.0 else { panic!("it has no states") };
        automaton
    }
}

pub(crate) fn public(operand: impl Into<Operand>) -> Automaton {
    Automaton(operand.into())
}

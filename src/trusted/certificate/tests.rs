//! Tests that the verifier refuses forged certificates: valid proofs that are offered for a false inclusion, as they
//! are or with random changes.

use std::collections::BTreeSet;

use super::Proof;
use super::cases::{CLOSE, SPLIT};
use super::codec::{Method, Numbers, Version};
use crate::ErrorKind;
use crate::seeded::*;

/// Changes, drops or repeats a number or a list.
fn mutate(table: &mut Numbers, rng: &mut Rng) {
    let mut lists: Vec<Vec<u32>> = table.iter().map(<[u32]>::to_vec).collect();
    let index = rng.usize(..lists.len().max(1));
    match (rng.u8(..6), lists.get_mut(index)) {
        (_, None) => lists.push((0..rng.usize(..4)).map(|_| rng.u32(..3)).collect()),
        (0, _) => drop(lists.remove(index)),
        (1, Some(list)) => list.insert(rng.usize(..=list.len()), rng.u32(..5)),
        (_, Some(list)) if list.is_empty() => lists.push(Vec::new()),
        (2, Some(list)) => drop(list.remove(rng.usize(..list.len()))),
        (_, Some(list)) => *rng.choice(list.iter_mut()).unwrap() = rng.u32(..6),
    }
    *table = Numbers::default();
    lists.iter().for_each(|list| _ = table.push(list));
}

#[test]
fn no_certificate_proves_an_inclusion_that_is_false() {
    let mut refusals = BTreeSet::new();
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (left, right) =
            random_pair(rng, [Shape::Buchi, Shape::Generalized, Shape::Letters][seed as usize % 3]);
        let (false, Certificate { digests, .. }) = certified(&Checker::new(), &left, &right) else {
            continue;
        };
        let checkers = [
            Checker::new(),
            paced(IMPROVE_FIRST),
            paced(IMPROVE_FIRST).engine(Engine::Forq),
            paced(Pace { settles_from: 0, ..Pace::default() }).engine(Engine::Forq),
            paced(Pace { apart_from_periods: 0, ..Pace::default() }).without(Technique::LazySources),
            product_alone(),
        ];
        let near = [(&left, &left), (&right, &right), (&right, &left)];
        for (checker, (a, b)) in checkers.iter().flat_map(|checker| near.map(|pair| (checker, pair))) {
            let (true, borrowed) = certified(checker, a, b) else { continue };
            for mutations in [0, 1, 1, 1, 2, 2, 3, 5] {
                let (mut forged, mut bytes) =
                    (Certificate { digests: digests.clone(), ..borrowed.clone() }, Vec::new());
                (0..mutations).for_each(|_| mutate(rng.choice(&mut forged.tables).unwrap(), rng));
                forged.write_to(&mut bytes).unwrap();
                for bytes in [&bytes[..], &bytes[..rng.usize(..bytes.len())]] {
                    match checker.verify(&left, &right, bytes) {
                        Ok(Validity::Invalid(reason)) => {
                            _ = refusals.insert(reason.split(':').next().unwrap().to_owned())
                        }
                        Err(error) if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Unsupported) => {}
                        outcome => panic!("seed {seed}: {outcome:?}"),
                    }
                }
            }
        }
    }
    assert!(refusals.len() >= 9, "the forgeries do not get far: {refusals:?}");
}

/// A random formula with enough temporal operators that its proof is split into cases.
fn requirements(rng: &mut Rng) -> String {
    let mut part = || random_formula(rng, 1);
    format!(
        "G({}) & (F({}) | GF({}) & X({}) | FG({})) & ({})",
        part(),
        part(),
        part(),
        part(),
        part(),
        part()
    )
}

#[test]
fn proofs_by_cases_verify_and_prove_nothing_false() {
    let by_cases = paced(Pace { turn: 256, head_start: 0, ..Pace::default() });
    let (mut proved, mut refused) = (0, 0);
    for seed in 0..PAIRS / 2 {
        let rng = &mut Rng::with_seed(seed);
        let ltl = |text: &str| Automaton::from_ltl(text).unwrap();
        let (one, other) = (requirements(rng), requirements(rng));
        let (strong, weak) = (ltl(&format!("({one}) & ({other})")), ltl(&one));
        let explicit = |formula: &Automaton| Checker::new().to_buchi(formula).unwrap();
        let (left, right) = match seed % 3 {
            0 => (strong, weak),
            1 => (explicit(&strong), weak),
            _ => (strong, explicit(&weak)),
        };
        let (holds, proof) = certified(&by_cases, &left, &right);
        assert!(holds, "seed {seed}");
        proved += u64::from(proof.version == Version::Third);

        // The proof is offered for a left side of the same kind that has more words.
        let wider = ltl(&format!("({}) & ({other})", requirements(rng)));
        let wider = if left.is_formula() { wider } else { explicit(&wider) };
        let (false, Certificate { digests, .. }) = certified(&Checker::new(), &wider, &right) else {
            continue;
        };
        for mutations in [0, 1, 1, 2, 3] {
            let (mut forged, mut bytes) =
                (Certificate { digests: digests.clone(), ..proof.clone() }, Vec::new());
            for _ in 0..mutations {
                mutate(rng.choice(&mut forged.tables).unwrap(), rng);
            }
            forged.write_to(&mut bytes).unwrap();
            match by_cases.verify(&wider, &right, &bytes[..]) {
                Ok(Validity::Invalid(_)) => refused += 1,
                Err(error) if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Unsupported) => {}
                outcome => panic!("seed {seed}: {outcome:?}"),
            }
        }
    }
    assert!(proved > PAIRS / 8 && refused > PAIRS / 2, "{proved} proved, {refused} refused");
}

#[test]
fn proof_by_cases_must_close_every_case_with_hypotheses_that_suffice() {
    let ltl = |text: &str| Automaton::from_ltl(text).unwrap();
    let (left, right) = (ltl("G a"), ltl("F a & F b"));
    let table = |numbers: &[u32]| -> Numbers { [numbers.iter().copied()].into_iter().collect() };
    let of_nothing = certified(&Checker::new(), &ltl("false"), &nothing()).1.tables;
    let close = |indices: &[u32]| {
        [vec![table(&[&[CLOSE], indices].concat()), table(&[0])], of_nothing.clone()].concat()
    };
    let verify = |steps: Vec<Vec<Numbers>>| {
        let proof = Proof { method: Method::Cases, tables: steps.concat() };
        let mut bytes = Vec::new();
        Certificate::new(Claim::Included, [&left.0, &right.0], vec![proof]).write_to(&mut bytes).unwrap();
        Checker::new().verify(&left, &right, &bytes[..])
    };
    // The hypotheses are `G a` and `G !a | G !b`. The first case is impossible, and the second is not.
    let split = vec![table(&[SPLIT, 1])];
    assert_eq!(verify(vec![split.clone(), close(&[0, 2])]).unwrap_err().kind(), ErrorKind::Syntax);
    for second in [&[0, 2][..], &[0, 1, 2], &[0, 3], &[]] {
        let outcome = verify(vec![split.clone(), close(&[0, 2]), close(second)]);
        assert!(matches!(outcome, Ok(Validity::Invalid(_))), "{second:?}: {outcome:?}");
    }
}

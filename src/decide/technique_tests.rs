//! Each technique is seen at work on seeded pairs, and switching it off changes no verdict.
//!
//! A technique that no test reaches could be wrong, or useless, and nobody would know.

use crate::product::Means;
use crate::seeded::*;
use crate::support::meter::tests::fuel_of;

type Pair = (Automaton, Automaton);
type Generator = fn(&mut Rng) -> Pair;

const SEEDS: u64 = 150;
/// A technique has to fire on this many pairs, so that one lucky seed does not pass for it.
const LEAST_FIRINGS: usize = 3;

/// What shows that a technique has fired.
enum Sign {
    /// Such an event is recorded with the technique, and none without it.
    Event(fn(&Event) -> bool),
    /// The check takes a twentieth more fuel without the technique.
    SavedFuel,
}

fn firings(technique: Technique, checker: &Checker, pair: Generator, sign: Sign, seeds: u64) -> usize {
    let checkers = [checker.clone(), checker.clone().without(technique)];
    let fires = |&seed: &u64| {
        let (left, right) = pair(&mut Rng::with_seed(seed));
        let [(with, fuel_with), (without, fuel_without)] =
            checkers.each_ref().map(|checker| fuel_of(|| checker.included(&left, &right).unwrap()));
        assert_eq!(with.verdict.holds(), without.verdict.holds(), "{technique:?}, seed {seed}");
        match sign {
            Sign::Event(is_sign) => {
                assert!(!without.stats.events.iter().any(is_sign), "{technique:?} is off, seed {seed}");
                with.stats.events.iter().any(is_sign)
            }
            Sign::SavedFuel => fuel_without > fuel_with + fuel_with / 20,
        }
    };
    (0..seeds).filter(fires).count()
}

fn assert_each_fires<const N: usize>(rows: [(Technique, &Checker, Generator, Sign); N]) {
    let counts = rows
        .map(|(technique, checker, pair, sign)| (technique, firings(technique, checker, pair, sign, SEEDS)));
    assert!(counts.iter().all(|&(_, count)| count >= LEAST_FIRINGS), "{counts:?}");
}

fn formula(text: &str) -> Automaton {
    Automaton::from_ltl(text).unwrap()
}

fn guard(rng: &mut Rng) -> &'static str {
    rng.choice(["a", "b", "c", "!a", "!b", "!c", "(a & !b)", "(a xor c)", "(b | c)"]).unwrap()
}

/// The pattern with a guard for each `#`.
fn filled(pattern: &str, rng: &mut Rng) -> String {
    pattern
        .chars()
        .map(|symbol| if symbol == '#' { guard(rng).to_owned() } else { symbol.to_string() })
        .collect()
}

fn automata(rng: &mut Rng) -> Pair {
    let (left, right) = scaled_texts(rng, Shape::Generalized, 2);
    (left.parse().unwrap(), right.parse().unwrap())
}

fn same_twice(rng: &mut Rng) -> Pair {
    let automaton = random_pair(rng, Shape::AnyAcceptance).1;
    (automaton.clone(), automaton)
}

fn against_deterministic(rng: &mut Rng) -> Pair {
    random_pair(rng, Shape::Deterministic)
}

fn against_monitors(rng: &mut Rng) -> Pair {
    (random_pair(rng, Shape::Buchi).0, monitors(rng).parse().unwrap())
}

fn against_safety(rng: &mut Rng) -> Pair {
    (random_pair(rng, Shape::Buchi).0, Checker::new().to_buchi(&formula(&filled("G(# | X#)", rng))).unwrap())
}

fn against_disjunction(rng: &mut Rng) -> Pair {
    let right = formula(&random_disjunction(rng));
    (random_pair(rng, Shape::Generalized).0, right)
}

/// Only the letter `a & !b` keeps the left side from a state that accepts nothing.
fn rejecting_sink(rng: &mut Rng) -> Pair {
    let left = r#"HOA: v1 Start: 0 AP: 2 "a" "b" Acceptance: 1 Inf(0) --BODY--
        State: 0 [0&!1] 0 {0} [!0|1] 1 State: 1 [t] 1 --END--"#;
    (left.parse().unwrap(), formula(&format!("F(a xor X[{}] b)", rng.usize(6..10))))
}

/// The left side copies some bits to the next step, so their parity is the same there.
fn copied_parity(rng: &mut Rng) -> Pair {
    let bits = 0..rng.usize(4..8);
    let parity =
        |name: &str| bits.clone().map(|bit| format!("{name}{bit}")).collect::<Vec<_>>().join(" xor ");
    let copies: String = bits.clone().map(|bit| format!("G(p{bit} <-> X q{bit}) & ")).collect();
    (formula(&format!("{copies}({})", parity("p"))), formula(&format!("X({})", parity("q"))))
}

fn formulas(rng: &mut Rng) -> Pair {
    (formula(&random_formula(rng, 4)), formula(&random_formula(rng, 4)))
}

fn invariants(rng: &mut Rng) -> Pair {
    (
        formula(&filled("G(# -> X#) & G(# -> F#) & GF# & GF# & XXXX#", rng)),
        formula(&filled("XXXF(# & X#)", rng)),
    )
}

fn fairness(rng: &mut Rng) -> Pair {
    let constraints = filled("(GF# | FG#) & (GF# | FG#) & (GF# | FG#)", rng);
    (formula(&constraints), formula(&filled("GF# | FG#", rng)))
}

/// Free choices that all lead into the same contradiction.
fn conflicts(rng: &mut Rng) -> Pair {
    let choices: String = (0..rng.usize(3..7)).map(|index| format!("(G a{index} | G b{index}) & ")).collect();
    (formula(&format!("F({choices}G c & X !c)")), nothing())
}

/// Automata that each share a name with the next, in a shuffled order, with those names hidden.
fn chain(rng: &mut Rng) -> Pair {
    let name = |index: usize| format!("p{index}");
    let link = |index: usize| {
        let text = filled("G(a -> X b) & GF#", &mut rng.fork());
        let automaton = Checker::new().to_buchi(&formula(&text.replace('c', "a"))).unwrap();
        automaton.rename([("a", name(index).as_str()), ("b", name(index + 1).as_str())]).unwrap()
    };
    let mut links: Vec<Automaton> = (0..5).map(link).collect();
    rng.shuffle(&mut links);
    let all = links.into_iter().reduce(|all, link| all & link).unwrap();
    (formula("G p0"), all.exists((1..6).map(name).collect::<Vec<_>>().iter().map(String::as_str)).unwrap())
}

/// A large system that never sets `b`.
fn large_system(rng: &mut Rng) -> Pair {
    const STATES: usize = 25_000;
    let mut text = "HOA: v1 Start: 0 AP: 2 \"a\" \"b\" Acceptance: 0 t --BODY--".to_owned();
    for state in 0..STATES {
        text += &format!(" State: {state} [0&!1] {} [!0&!1] {}", (state + 1) % STATES, rng.usize(..STATES));
    }
    ((text + " --END--").parse().unwrap(), formula("G(a -> X[8] !b)"))
}

#[test]
#[rustfmt::skip]
fn each_technique_of_the_forq_search_fires() {
    use Technique::*;
    let improved = &paced(IMPROVE_FIRST).engine(Engine::Forq);
    let plain = &paced(Pace::default()).engine(Engine::Forq).without_reduction();
    let settles = &paced(Pace { settles_from: 0, ..Pace::default() }).engine(Engine::Forq);
    let eager = &paced(Pace { apart_from_periods: 0, ..Pace::default() }).engine(Engine::Forq);
    assert_each_fires([
        (Quotients,      improved, automata,         Sign::SavedFuel),
        (UpToSimulation, improved, automata,         Sign::Event(|event| matches!(event, Event::Improved { has_order: true, .. }))),
        (LazySources,    plain,    automata,         Sign::SavedFuel),
        (Safety,         plain,    against_safety,   Sign::Event(|event| *event == Event::StemsProved)),
        (GlobalClasses,  plain,    automata,         Sign::SavedFuel),
        (Settling,       settles,  automata,         Sign::Event(|event| matches!(event, Event::Settled { .. }))),
        (SourcesApart,   eager,    automata,         Sign::Event(|event| matches!(event, Event::ProvedApart { .. }))),
        (Factors,        improved, against_monitors, Sign::Event(|event| matches!(event, Event::Factored { .. }))),
    ]);
}

#[test]
#[rustfmt::skip]
fn each_simulation_wins_races() {
    use Technique::*;
    let game_first = &paced(Pace { turn: 256, ..IMPROVE_FIRST });
    assert_each_fires([
        (FairSimulation,    game_first, automata,   Sign::Event(|event| *event == Event::FairSimulationProved)),
        (SimulationByMarks, game_first, same_twice, Sign::Event(|event| *event == Event::SimulationByMarksProved)),
    ]);
}

#[test]
#[rustfmt::skip]
fn each_technique_of_the_lazy_product_fires() {
    use Technique::*;
    let starved = &paced(STARVED).engine(Engine::Product);
    let alone = &product_alone().without(ShortLassos);
    let by_sat = &alone.clone().without(BddMoves);
    assert_each_fires([
        (Deterministic,   alone,   against_deterministic, Sign::Event(|event| *event == Event::ProductUsed(Means::Determinism))),
        (Trimming,        alone,   rejecting_sink,        Sign::SavedFuel),
        (ShortLassos,     starved, invariants,            Sign::Event(|event| *event == Event::UnrollingRefuted)),
        (Prefixes,        starved, copied_parity,         Sign::Event(|event| *event == Event::UnrollingProved)),
        (Rewriting,       alone,   formulas,              Sign::SavedFuel),
        (FairnessClauses, alone,   fairness,              Sign::SavedFuel),
        (BddMoves,        alone,   invariants,            Sign::SavedFuel),
        (Learning,        by_sat,  conflicts,             Sign::SavedFuel),
    ]);
}

#[test]
#[rustfmt::skip]
fn each_technique_of_the_loop_and_of_expressions_fires() {
    use Technique::*;
    let (usual, starved) = (&paced(Pace::default()), &paced(STARVED));
    let certify = &starved.clone().certify(true);
    assert_each_fires([
        (Omission,      starved, against_disjunction, Sign::Event(|event| *event == Event::ConjunctsProved)),
        (Cases,         certify, formulas,            Sign::Event(|event| *event == Event::CasesCertified)),
        (ProductOrder,  usual,   chain,               Sign::SavedFuel),
        (EarlyHiding,   usual,   chain,               Sign::SavedFuel),
        (ReducedPieces, usual,   chain,               Sign::SavedFuel),
    ]);
}

/// `Projection` needs large inputs too, and `product/tests.rs` shows it at work.
#[test]
fn abstraction_of_a_large_system_wins_races() {
    let sign = Sign::Event(|event| *event == Event::AbstractionProved);
    assert_eq!(firings(Technique::Abstractions, &paced(Pace::default()), large_system, sign, 3), 3);
}

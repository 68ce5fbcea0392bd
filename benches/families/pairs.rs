//! Pairs that grow with a parameter, each made so that one technique matters. A text that is not HOA is a formula.

use fastrand::Rng;

use crate::hoa::{BUCHI, Hoa, SAFETY, generalized_buchi, streett, when};

pub type Pair = [String; 2];

/// The edges of a random automaton after Tabakov and Vardi (LPAR 2005), over two letters. A ring makes it one SCC.
fn random_edges(states: usize, edges_per_letter: usize, random: &mut Rng) -> Vec<(usize, usize, usize)> {
    let mut edges: Vec<_> =
        (0..states).map(|state| (state, random.usize(..2), (state + 1) % states)).collect();
    while edges.len() < 2 * edges_per_letter {
        edges.push((random.usize(..states), random.usize(..2), random.usize(..states)));
    }
    edges
}

/// B guesses that `p1` starts in `steps` steps, on one of two chains, of which one simulates the other.
pub fn two_chains(steps: usize) -> Pair {
    let (mut left, mut right) = (Hoa::new(2, BUCHI), Hoa::new(2, BUCHI));
    for state in 0..steps {
        left.edge(state, "!1", state + 1, &[]);
    }
    left.edge(steps, "!1", steps, &[]).edge(steps, "0&1", steps + 1, &[]).edge(
        steps + 1,
        "t",
        steps + 1,
        &[0],
    );
    right.edge(0, "!1", 0, &[]).edge(0, "0&!1", 2, &[]).edge(0, "!0&!1", 3, &[]).edge(1, "t", 1, &[0]);
    for state in 2..2 * steps {
        right.edge(state, "!1", state + 2, &[]);
    }
    right.edge(2 * steps, "0&1", 1, &[]).edge(2 * steps + 1, "1", 1, &[]);
    [left.text(), right.text()]
}

/// A random automaton, against itself with each mark one step earlier.
pub fn shifted_marks(states: usize) -> Pair {
    let random = &mut Rng::with_seed(1);
    let (mut left, mut right) = (Hoa::new(1, BUCHI), Hoa::new(1, BUCHI));
    for (source, letter, target) in random_edges(states, states * 3 / 2, random) {
        left.letter_edge(source, letter, target, when(source % 8 == 0));
        right.letter_edge(source, letter, target, when(target % 8 == 0));
    }
    [left.text(), right.text()]
}

/// A random Streett automaton, against itself with one pair fewer.
pub fn fewer_pairs(pairs: usize) -> Pair {
    let random = &mut Rng::with_seed(1);
    let (mut left, mut right) = (Hoa::new(1, &streett(pairs)), Hoa::new(1, &streett(pairs - 1)));
    for (source, letter, target) in random_edges(60, 100, random) {
        let mark = random.usize(..2 * pairs);
        left.letter_edge(source, letter, target, &[mark]);
        right.letter_edge(source, letter, target, &Vec::from_iter((mark < 2 * pairs - 2).then_some(mark)));
    }
    [left.text(), right.text()]
}

/// Adds states on which letter 0 rotates and letter 1 swaps the first two, so that words give all permutations.
fn add_permutations(
    automaton: &mut Hoa,
    first: usize,
    count: usize,
    marks: impl Fn(usize) -> &'static [usize],
) {
    for place in 0..count {
        let swapped = if place < 2 { 1 - place } else { place };
        automaton.letter_edge(first + place, 0, first + (place + 1) % count, marks(place));
        automaton.letter_edge(first + place, 1, first + swapped, marks(place));
    }
}

/// B accepts by a guess between `GF p0` and `FG !p0`. It is also in all `states` of a part that A's words permute.
pub fn idle_sources(states: usize) -> Pair {
    let mut right = Hoa::new(2, BUCHI);
    right.edge(0, "0&!1", 0, &[0]).edge(0, "!0&!1", 0, &[]).edge(0, "!0&!1", 1, &[]).edge(
        1,
        "!0&!1",
        1,
        &[0],
    );
    add_permutations(&mut right, 2, states, |_| &[]);
    for place in 0..states {
        right.start_also_in(2 + place);
        right.letter_edge(2 + place, 2, 2 + (place + 1) % states, &[]);
    }
    right.letter_edge(2, 3, 2, &[0]);
    [Hoa::new(2, BUCHI).edge(0, "!1", 0, &[0]).text(), right.text()]
}

/// B is in all `states` of one SCC, which the letters permute. Each run accepts, but on marks at every other state.
pub fn marked_permutations(states: usize) -> Pair {
    let mut right = Hoa::new(2, BUCHI);
    add_permutations(&mut right, 0, states, |place| when(place % 2 == 0));
    for state in 1..states {
        right.start_also_in(state);
    }
    right.letter_edge(0, 2, 0, &[0]);
    let mut left = Hoa::new(2, BUCHI);
    left.letter_edge(0, 0, 0, &[0]).letter_edge(0, 1, 0, &[]);
    [left.text(), right.text()]
}

/// A scheduler that is strongly fair to `pairs` processes, against the same guarantee from one of two modes.
pub fn fair_in_two_modes(pairs: usize) -> Pair {
    let width = (2 * pairs).next_power_of_two().ilog2() as usize;
    let (mut left, mut right) = (Hoa::new(width + 1, &streett(pairs)), Hoa::new(width + 1, &streett(pairs)));
    let last = (1 << (width + 1)) - 1;
    left.letter_edge(0, last, 1, &[]).letter_edge(1, last, 2, &[]).letter_edge(1, last - 1, 2, &[]);
    right.letter_edge(0, last, 1, &[]).letter_edge(1, last, 2, &[]);
    right.letter_edge(0, last, 3, &[]).letter_edge(3, last - 1, 2, &[]);
    for mark in 0..2 * pairs {
        left.letter_edge(2, mark, 2, &[mark]);
        right.letter_edge(2, mark, 2, &[mark]);
    }
    [left.text(), right.text()]
}

/// The product of `count` monitors of `G(p2i -> F p2i+1)`. Its state has a bit for each open request.
fn monitors(count: usize) -> Hoa {
    let mut product = Hoa::new(2 * count, &generalized_buchi(count));
    for open in 0..1 << count {
        for next in 0..1usize << count {
            let guard = |monitor: usize| {
                let (request, grant) = (2 * monitor, 2 * monitor + 1);
                match (open >> monitor & 1 == 1, next >> monitor & 1 == 1) {
                    (false, false) => format!("(!{request}|{grant})"),
                    (false, true) => format!("{request}&!{grant}"),
                    (true, false) => format!("{grant}"),
                    (true, true) => format!("!{grant}"),
                }
            };
            let served: Vec<usize> = (0..count).filter(|monitor| next >> monitor & 1 == 0).collect();
            product.edge(open, &(0..count).map(guard).collect::<Vec<_>>().join("&"), next, &served);
        }
    }
    product
}

/// The product of `count` response monitors against itself.
pub fn responses(count: usize) -> Pair {
    [monitors(count).text(), monitors(count).text()]
}

/// One state with an edge for each letter, which asks that each of the first `count` propositions recurs.
fn each_recurs(count: usize, propositions: usize) -> String {
    let mut automaton = Hoa::new(propositions, &generalized_buchi(count));
    for letter in 0..1usize << propositions {
        let marks: Vec<usize> = (0..count).filter(|bit| letter >> bit & 1 == 1).collect();
        automaton.letter_edge(0, letter, 0, &marks);
    }
    automaton.text()
}

/// Both sides ask that `count` propositions recur, and A's guards also spell out six others.
pub fn recurring_bits(count: usize) -> Pair {
    [each_recurs(count, count + 6), each_recurs(count, count)]
}

pub fn recurring_bits_as_formula(count: usize) -> Pair {
    [each_recurs(count, count + 6), joined(count, " & ", |bit| format!("GF p{bit}"))]
}

/// A random deterministic automaton, against one that must guess at each step which of four copies it goes on in.
///
/// Only one copy suits each next letter, so B does not simulate A.
pub fn early_guesses(states: usize) -> Pair {
    const COPIES: usize = 4;
    let random = &mut Rng::with_seed(1);
    let (mut left, mut right) = (Hoa::new(2, BUCHI), Hoa::new(2, BUCHI));
    for state in 0..states {
        for letter in 0..COPIES {
            let target = if letter == 0 { (state + 1) % states } else { random.usize(..states) };
            let marks = when(random.usize(..3) == 0);
            left.letter_edge(state, letter, target, marks);
            for guess in 0..COPIES {
                right.letter_edge(state * COPIES + letter, letter, target * COPIES + guess, marks);
            }
        }
    }
    (1..COPIES).for_each(|guess| right.start_also_in(guess));
    [left.text(), right.text()]
}

/// A is a random automaton in which each state stands `copies` times. B must remember the last letters of the word.
pub fn redundant_states(copies: usize) -> Pair {
    const STEPS: usize = 11;
    let random = &mut Rng::with_seed(1);
    let (mut left, mut right) = (Hoa::new(2, BUCHI), Hoa::new(2, BUCHI));
    // A waits for at least `STEPS` letters, and then reads `p1`.
    for copy in 0..copies {
        for step in 0..=STEPS {
            for letter in 0..2 {
                let target = random.usize(..copies) * (STEPS + 2) + STEPS.min(step + 1);
                left.letter_edge(copy * (STEPS + 2) + step, letter, target, &[]);
            }
        }
        let end = copy * (STEPS + 2) + STEPS + 1;
        left.edge(end - 1, "0&1", end, &[]).edge(end, "t", end, &[0]);
    }
    right.edge(0, "!1", 0, &[]).edge(0, "0&!1", 2, &[]).edge(0, "!0&!1", 3, &[]).edge(1, "t", 1, &[0]);
    for state in 2..2 * STEPS {
        right.edge(state, "!1", state + 2, &[]);
    }
    // Each chain also has words of its own, so that neither simulates the other.
    for (chain, own) in ["0", "!0"].into_iter().enumerate() {
        let (last, sink) = (2 * STEPS + chain, 2 * STEPS + 2 + chain);
        right.edge(last, "0&1", 1, &[]).edge(last, "!0&1", sink, &[]).edge(sink, own, sink, &[0]);
    }
    [left.text(), right.text()]
}

/// A random automaton whose guards are sums of products over `propositions`, against itself with earlier marks.
pub fn mixed_guards(propositions: usize) -> Pair {
    let random = &mut Rng::with_seed(1);
    let mut literal = || format!("{}{}", if random.bool() { "" } else { "!" }, random.usize(..propositions));
    let mut product = || [(); 4].map(|()| literal()).join("&");
    let guards: Vec<String> = (0..200).map(|_| [(); 3].map(|()| product()).join("|")).collect();
    let (mut left, mut right) = (Hoa::new(propositions, BUCHI), Hoa::new(propositions, BUCHI));
    for (source, _, target) in random_edges(200, 2000, random) {
        let guard = &guards[random.usize(..guards.len())];
        left.edge(source, guard, target, when(source % 8 == 0));
        right.edge(source, guard, target, when(target % 8 == 0));
    }
    [left.text(), right.text()]
}

/// A random system whose states each show one letter, against itself with one more move from each state.
pub fn refinement(states: usize) -> Pair {
    let random = &mut Rng::with_seed(1);
    let (mut left, mut right) = (Hoa::new(5, SAFETY), Hoa::new(5, SAFETY));
    for state in 0..states {
        let letter = random.usize(..32);
        for target in [(state + 1) % states].into_iter().chain((0..5).map(|_| random.usize(..states))) {
            left.letter_edge(state, letter, target, &[]);
            right.letter_edge(state, letter, target, &[]);
        }
        right.letter_edge(state, letter, random.usize(..states), &[]);
    }
    [left.text(), right.text()]
}

/// Each of `count` processes goes from idle to asking to working. `p0` says that the first works, and `p1` that it asks.
fn processes(count: usize) -> String {
    let mut system = Hoa::new(2, SAFETY);
    let units: Vec<usize> = std::iter::successors(Some(1), |unit| Some(3 * unit)).take(count + 1).collect();
    for state in 0..units[count] {
        let guard = system.letter([0, 2, 1][state % 3]);
        for unit in &units[..count] {
            let phase = state / unit % 3;
            system.edge(state, &guard, state - phase * unit + (phase + 1) % 3 * unit, &[]);
        }
    }
    system.text()
}

/// A system of `3^count` states, against a property of its first process that looks far ahead.
pub fn local_property(count: usize) -> Pair {
    [processes(count), "G(p0 -> X[16] !(p0 & p1))".to_owned()]
}

/// A system of `3^count` states, against the automaton of `G(p1 -> p1 W p0)`.
pub fn large_system(count: usize) -> Pair {
    let mut property = Hoa::new(2, SAFETY);
    property.edge(0, "!1|0", 0, &[]).edge(0, "1&!0", 1, &[]).edge(1, "1&!0", 1, &[]).edge(1, "0", 0, &[]);
    [processes(count), property.text()]
}

/// Do some requirements contradict each other? They have a short model, but to do `go` at once starts a count of
/// `bits` bits, which ends in a contradiction.
pub fn long_detour(bits: usize) -> Pair {
    let (mut steps, mut lower_bits) = (Vec::new(), "true".to_owned());
    for bit in 0..bits {
        steps.push(format!("(X b{bit} <-> (b{bit} xor ({lower_bits})))"));
        lower_bits += &format!(" & b{bit}");
    }
    let zero: Vec<String> = (0..bits).map(|bit| format!("!b{bit}")).collect();
    let count = format!("{} & G(!({lower_bits}) & {})", zero.join(" & "), steps.join(" & "));
    [format!("F go & (go -> {count})"), "false".to_owned()]
}

pub fn joined(count: usize, operator: &str, each: impl Fn(usize) -> String) -> String {
    format!("({})", (0..count).map(each).collect::<Vec<_>>().join(operator))
}

/// From some step on, each of `count` propositions equals the next, and the last differs from the first.
pub fn lasting_chain(count: usize) -> Pair {
    let chain = joined(count, " & ", |link| format!("FG(p{link} <-> p{})", link + 1));
    [format!("{chain} & FG(p0 xor p{count})"), "false".to_owned()]
}

/// A system that grants in turn, against a guarantee under `count` assumptions of strong fairness.
pub fn strong_fairness(count: usize) -> Pair {
    let mut system = Hoa::new(2 * count, SAFETY);
    for state in 0..count {
        system.edge(state, &format!("{}", 2 * state + 1), (state + 1) % count, &[]);
    }
    let assumed = joined(count, " & ", |own| format!("(GF p{} -> GF q{own})", 2 * own));
    [system.text(), format!("{assumed} -> GF p1")]
}

/// The automaton of `F p0 & F p1 & ...`, against that formula.
pub fn eventualities(count: usize) -> Pair {
    let (mut automaton, all) = (Hoa::new(count, BUCHI), (1usize << count) - 1);
    for seen in 0..=all {
        for next in (0..=all).filter(|next| next & seen == seen) {
            let open = (0..count).filter(|bit| seen >> bit & 1 == 0);
            let literal = |bit: usize| format!("&{}{bit}", if next >> bit & 1 == 1 { "" } else { "!" });
            automaton.edge(
                seen,
                &format!("t{}", open.map(literal).collect::<String>()),
                next,
                when(seen == all),
            );
        }
    }
    [automaton.text(), joined(count, " & ", |own| format!("F p{own}"))]
}

/// A has a rejecting sink, in which the negation of B would remember the last `steps` letters.
pub fn rejecting_sink(steps: usize) -> Pair {
    let mut left = Hoa::new(2, BUCHI);
    left.edge(0, "0&!1", 0, &[0]).edge(0, "!0|1", 1, &[]).edge(1, "t", 1, &[]);
    [left.text(), format!("F(p0 xor X[{steps}] p1)")]
}

/// A formula with `count` free choices, all of which lead into the same contradiction.
pub fn dead_ends(count: usize) -> Pair {
    let choices = joined(count, " & ", |own| format!("(G a{own} | G b{own})"));
    [format!("F({choices} & G c & X !c)"), "false".to_owned()]
}

/// A list of `count` response requirements, against a list of weaker ones.
pub fn weaker_requirements(count: usize) -> Pair {
    let strong = joined(count, " & ", |own| format!("G(r{own} -> X(w{own} U g{own}))"));
    [strong, joined(count, " & ", |own| format!("G(r{own} -> F g{own})"))]
}

/// A random Büchi automaton with universal branching, against itself.
pub fn same_alternating(states: usize) -> Pair {
    let random = &mut Rng::with_seed(1);
    let mut text = format!("HOA: v1 States: {states} Start: 0 AP: 1 \"p0\" Acceptance: 1 Inf(0) --BODY--\n");
    for state in 0..states {
        let (next, other) = ((state + 1) % states, random.usize(..states));
        let marks = if state % 3 == 0 { " {0}" } else { "" };
        text += &format!(
            "State: {state}{marks} [0] {next}&{other} [!0] {next} [!0] {}\n",
            random.usize(..states)
        );
    }
    text += "--END--\n";
    [text.clone(), text]
}

/// `count` propositions are copied to the next step, and so is their parity.
pub fn copied_parity(count: usize) -> Pair {
    let copies = joined(count, " & ", |own| format!("(p{own} <-> X q{own})"));
    let parity = |name: &str| joined(count, " xor ", |own| format!("{name}{own}"));
    [format!("G{copies} & {}", parity("p")), format!("X{}", parity("q"))]
}

//! Pairs of expressions that grow with a parameter, each made so that one technique matters.

use crate::hoa::{Hoa, SAFETY};
use crate::pairs::{Pair, joined};

/// The files that the expressions name. A word is a number, with its lowest bit first.
pub fn leaves() -> [(&'static str, String); 2] {
    let (mut delay, mut next) = (Hoa::new(2, SAFETY), Hoa::new(2, SAFETY));
    for state in 0..2 {
        for input in 0..2 {
            delay.letter_edge(state, input | state << 1, input, &[]);
            let sum = input + 1 - state;
            next.letter_edge(state, input | (sum % 2) << 1, 1 - sum / 2, &[]);
        }
    }
    // They say that p1 is p0 one step later, and that p0 + 1 = p1.
    [("delay.hoa", delay.text()), ("next.hoa", next.text())]
}

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|own| format!("{prefix}{own}")).collect::<Vec<_>>().join(", ")
}

/// `count` choices, none of which matters.
pub fn idle_choices(count: usize) -> Pair {
    let choices = joined(count, " & ", |own| {
        format!("(delay.hoa(p0=x{own}, p1=y{own}) | next.hoa(p0=x{own}, p1=y{own}))")
    });
    [format!("{choices} & delay.hoa"), "ltl{G(p0 -> X p1)}".to_owned()]
}

/// Adding one `count` times changes the lowest bit or not. The steps are listed with the even ones first.
pub fn shuffled_chain(count: usize) -> Pair {
    let steps = (0..count).step_by(2).chain((1..count).step_by(2));
    let chain: Vec<String> = steps.map(|own| format!("next.hoa(p0=h{own}, p1=h{})", own + 1)).collect();
    let hidden: Vec<String> = (1..count).map(|own| format!("h{own}")).collect();
    let sum = format!("exists {}: {}", hidden.join(", "), chain.join(" & "));
    [sum.clone(), sum]
}

/// `count` parts that share one hidden signal. Each has a memory that only its own hidden signals show.
pub fn private_memories(count: usize) -> Pair {
    let parts =
        joined(count, " & ", |own| format!("delay.hoa(p0=h{own}, p1=g{own}) & ltl{{G(g{own} -> s)}}"));
    let hidden = format!("s, {}, {}", names("h", count), names("g", count));
    ["ltl{GF x}".to_owned(), format!("exists {hidden}: ltl{{G(s <-> x)}} & {parts}")]
}

/// `count` components, of which one is enough for a property that names them all.
pub fn one_needed(count: usize) -> Pair {
    let all = joined(count, " & ", |own| format!("x{own} & y{own}"));
    let components = joined(count, " & ", |own| format!("delay.hoa(p0=x{own}, p1=y{own})"));
    [components, format!("ltl{{G(x0 -> X y0) | F{all}}}")]
}

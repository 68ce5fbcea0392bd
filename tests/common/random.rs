//! Seeded random automata, as text. The crate's own tests include this file too.
#![allow(dead_code)]

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Buchi,
    Generalized,
    Weak,
    Letters,
    AnyAcceptance,
    Deterministic,
    Alternating,
    /// Alternating, with no cycle but loops, under any condition.
    SelfLoop,
    /// Alternating, under a generalised Büchi or co-Büchi condition.
    AlternatingGeneralized,
    /// Büchi, over nine propositions, so that sets of classes take several words or are lists.
    Wide,
}

impl Shape {
    fn is_alternating(self) -> bool {
        matches!(self, Shape::Alternating | Shape::SelfLoop | Shape::AlternatingGeneralized)
    }
}

#[derive(Clone)]
struct Edge {
    source: usize,
    label: String,
    targets: Vec<usize>,
    marks: Vec<usize>,
}

#[derive(Clone)]
struct Sketch {
    shape: Shape,
    states: usize,
    initial: Vec<usize>,
    acceptance: String,
    edges: Vec<Edge>,
}

fn label(rng: &mut Rng, shape: Shape) -> String {
    if shape == Shape::Wide {
        let mut cube = || {
            let (first, len) = (rng.usize(..9), [0, 1, 1, 2, 9][rng.usize(..5)]);
            (first..first + len)
                .fold("t".to_owned(), |cube, p| format!("{cube}&{}{}", ["", "!"][rng.usize(..2)], p % 9))
        };
        return format!("{}|{}&{}", cube(), cube(), cube());
    }
    let labels = ["t", "t", "0", "!0", "1", "!1", "0&1", "!0&!1", "0|1", "!0|2", "0&!2|!0&1", "2", "f"];
    let letters = ["a", "b", "a", "b", "c"];
    (*rng.choice(if shape == Shape::Letters { &letters[..] } else { &labels }).unwrap()).to_owned()
}

fn condition(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 || rng.u8(..4) == 0 {
        return format!(
            "{}({}{})",
            ["Inf", "Fin"][rng.usize(..2)],
            ["", "", "", "!"][rng.usize(..4)],
            rng.usize(..3)
        );
    }
    format!("({}{}{})", condition(rng, depth - 1), ["&", "|"][rng.usize(..2)], condition(rng, depth - 1))
}

fn sketch(rng: &mut Rng, shape: Shape, most_states: usize, most_edges: usize) -> Sketch {
    let states = rng.usize(1..=most_states);
    let (acceptance, marks) = match shape {
        Shape::Generalized => ("2 Inf(0)&Inf(1)".to_owned(), 2),
        Shape::AlternatingGeneralized => {
            (["2 Fin(0)", "2 Fin(0)|Fin(1)", "2 Inf(0)&Inf(1)"][rng.usize(..3)].to_owned(), 2)
        }
        Shape::AnyAcceptance | Shape::Deterministic | Shape::SelfLoop => {
            (format!("3 {}", condition(rng, 2)), 3)
        }
        _ => ("1 Inf(0)".to_owned(), 1),
    };
    let mut edges = Vec::new();
    for source in 0..states {
        let state_marks = if rng.bool() { vec![0] } else { vec![] };
        let count = if shape == Shape::Deterministic {
            4 - usize::from(rng.u8(..8) == 0)
        } else {
            rng.usize(1..=most_edges)
        };
        for number in 0..count {
            let lowest = if matches!(shape, Shape::Weak | Shape::SelfLoop) { source } else { 0 };
            let branches = 1 + usize::from(shape.is_alternating() && rng.u8(..3) == 0);
            edges.push(Edge {
                source,
                label: if shape == Shape::Deterministic {
                    ["0&1", "0&!1", "!0&1", "!0&!1"][number].to_owned()
                } else {
                    label(rng, shape)
                },
                targets: (0..branches).map(|_| rng.usize(lowest..states)).collect(),
                marks: match shape {
                    Shape::Weak | Shape::Letters => state_marks.clone(),
                    _ => (0..marks).filter(|_| rng.u8(..5) < 2).collect(),
                },
            });
        }
    }
    let extra = (shape != Shape::Deterministic && rng.u8(..4) == 0).then(|| rng.usize(..states));
    Sketch { shape, states, initial: [0].into_iter().chain(extra).collect(), acceptance, edges }
}

fn joined(numbers: &[usize], separator: &str) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(separator)
}

impl Sketch {
    fn text(&self, names: &str) -> String {
        if self.shape == Shape::Letters {
            let edges =
                self.edges.iter().map(|e| format!("{},[{}]->[{}]\n", e.label, e.source, e.targets[0]));
            let accepting = self
                .edges
                .iter()
                .filter(|edge| !edge.marks.is_empty())
                .map(|edge| format!("[{}]\n", edge.source));
            return self
                .initial
                .iter()
                .map(|state| format!("[{state}]\n"))
                .chain(edges)
                .chain(accepting)
                .collect();
        }
        let names = if self.shape == Shape::Wide {
            format!(r#"9 "c" "d" {names} "e" "f" "g" "h""#)
        } else {
            format!("3 {names}")
        };
        let mut text =
            format!("HOA: v1\nStates: {}\nAP: {names}\nAcceptance: {}\n", self.states, self.acceptance);
        // Every other alternating automaton starts in all its initial states at once.
        let is_conjunction = self.shape.is_alternating() && self.edges.len().is_multiple_of(2);
        text +=
            &format!("Start: {}\n", joined(&self.initial, if is_conjunction { "&" } else { "\nStart: " }));
        text += "--BODY--\n";
        for state in 0..self.states {
            text += &format!("State: {state}\n");
            for edge in self.edges.iter().filter(|edge| edge.source == state) {
                text += &format!(
                    "[{}] {} {{{}}}\n",
                    edge.label,
                    joined(&edge.targets, "&"),
                    joined(&edge.marks, " ")
                );
            }
        }
        text + "--END--\n"
    }
}

/// Two automata. Often the left is the right with a few changes, so that the verdict hangs by a thread.
pub fn random_texts(rng: &mut Rng, shape: Shape) -> (String, String) {
    scaled_texts(rng, shape, 1)
}

/// With up to `scale` times as many states.
pub fn scaled_texts(rng: &mut Rng, shape: Shape, scale: usize) -> (String, String) {
    // The reference engine degeneralises, and is slow beyond about six states.
    let most_states = match shape {
        Shape::Buchi | Shape::Weak | Shape::Letters | Shape::Wide => 5,
        Shape::Generalized | Shape::Alternating | Shape::SelfLoop => 3,
        Shape::AlternatingGeneralized => 2,
        Shape::AnyAcceptance | Shape::Deterministic => 2,
    };
    let right = sketch(rng, shape, scale * most_states, if shape.is_alternating() { 3 } else { 5 });
    let names = r#""a" "b" "x > 0""#;
    if rng.bool() {
        let left_shape =
            if matches!(shape, Shape::Weak | Shape::Deterministic) { Shape::Buchi } else { shape };
        return (sketch(rng, left_shape, 3 * scale, 2).text(r#""b" "x > 0" "a""#), right.text(names));
    }
    let mut left = right.clone();
    for _ in 0..rng.usize(1..=3) {
        let edge = rng.usize(..left.edges.len());
        match rng.u8(..4) {
            0 => left.edges[edge].label = label(rng, shape),
            1 if shape == Shape::SelfLoop => left.edges[edge].targets[0] = left.edges[edge].source,
            1 => left.edges[edge].targets[0] = rng.usize(..left.states),
            2 => left.edges[edge].marks.push(0),
            _ => left.initial[0] = rng.usize(..left.states),
        }
    }
    (left.text(names), right.text(names))
}

/// A lasso over the three propositions of most shapes, whose stem and period have up to `most` letters each.
pub fn random_word(rng: &mut Rng, most: usize) -> String {
    let (stem, period) = (rng.usize(..=most), rng.usize(1..=most));
    // A word over few letters is less likely to get stuck.
    let letters: Vec<u8> = (0..rng.usize(1..=5)).map(|_| rng.u8(..8)).collect();
    let mut step = |_| {
        let letter = rng.choice(&letters).unwrap();
        let sign = |bit: u8| if letter >> bit & 1 == 1 { "" } else { "!" };
        format!("{}a & {}b & {}\"x > 0\"", sign(0), sign(1), sign(2))
    };
    let stem: String = (0..stem).map(|place| step(place) + "; ").collect();
    format!("{stem}cycle{{{}}}", (0..period).map(step).collect::<Vec<_>>().join("; "))
}

/// The product of two monitors with two states and a mark each. One in four has a choice somewhere.
pub fn monitors(rng: &mut Rng) -> String {
    let steps: Vec<(usize, bool)> = (0..16).map(|_| (rng.usize(..2), rng.bool())).collect();
    let acceptance = ["Inf(0)&Inf(1)", "Fin(0)&Inf(1)"][rng.usize(..2)];
    let mut text = format!("HOA: v1 Start: 0 AP: 2 \"a\" \"b\" Acceptance: 2 {acceptance} --BODY--\n");
    let has_choice = rng.u8(..4) == 0;
    for state in 0..4 {
        text += &format!("State: {state}\n");
        for (letter, label) in ["0&1", "0&!1", "!0&1", "!0&!1"].iter().enumerate() {
            let [first, second] = [steps[4 * (state % 2) + letter], steps[8 + 4 * (state / 2) + letter]];
            let marks: Vec<usize> = (0..2).filter(|&mark| [first.1, second.1][mark]).collect();
            text += &format!("[{label}] {} {{{}}}\n", first.0 + 2 * second.0, joined(&marks, " "));
        }
        if has_choice {
            text += &format!("[t] {state}\n");
        }
    }
    text + "--END--\n"
}

/// A formula over the three propositions of most shapes, with every parenthesis. It has no past operator, and no
/// window on `U` or `R`.
pub fn random_formula(rng: &mut Rng, depth: usize) -> String {
    let leaves = ["a", "b", "\"x > 0\"", "a", "b", "!a", "!b", "a", "b", "1", "0"];
    let unary = ["!", "X", "F", "G", "F", "G", "GF", "FG", "X[2]", "F[1:2]", "G[0:2]", "F[1:$]", "G[2:$]"];
    let binary = ["&", "|", "&", "|", "xor", "->", "<->", "U", "W", "R", "M"];
    match rng.u8(..8) * u8::from(depth > 0) {
        0 => rng.choice(leaves).unwrap().to_owned(),
        1..=3 => format!("{}({})", rng.choice(unary).unwrap(), random_formula(rng, depth - 1)),
        _ => format!(
            "({}) {} ({})",
            random_formula(rng, depth - 1),
            rng.choice(binary).unwrap(),
            random_formula(rng, depth - 1)
        ),
    }
}

/// A disjunction of four small formulas, whose negation has as many conjuncts.
pub fn random_disjunction(rng: &mut Rng) -> String {
    [(); 4].map(|()| format!("({})", random_formula(rng, 2))).join(" | ")
}

/// A Büchi automaton over one proposition, with up to two edges for each state and letter. One that `waits` can put off
/// its start for any time, so it has many runs at once.
pub fn dense(rng: &mut Rng, states: usize, waits: bool) -> String {
    let start = if waits {
        format!("{states} --BODY-- State: {states} [t] {states} [t] 0")
    } else {
        "0 --BODY--".to_owned()
    };
    let mut text = format!("HOA: v1 AP: 1 \"a\" Acceptance: 1 Inf(0) Start: {start}\n");
    for state in 0..states {
        text += &format!("State: {state}\n");
        for label in ["0", "!0"] {
            for _ in 0..rng.choice([0, 1, 1, 2, 2]).unwrap() {
                text += &format!(
                    "[{label}] {} {}\n",
                    rng.usize(..states),
                    if rng.u8(..5) < 2 { "{0}" } else { "" }
                );
            }
        }
    }
    text + "--END--\n"
}

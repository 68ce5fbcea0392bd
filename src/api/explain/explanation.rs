//! Shows step by step why a word is a counterexample: with an accepting run of the side A that accepts it, and with the
//! states or subformulas of the side B that rejects it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::rejection::Rejection;
use super::steps::{Kind, Row, Steps, printable};
use super::{table, timing};
use crate::format::dot::{Highlight, to_dot};
use crate::graph::lasso::{Lasso, Path};
use crate::graph::{EdgeId, StateId};
use crate::model::guard::Cube;
use crate::model::realphabet::comparable;
use crate::model::word::Word;
use crate::model::{Explicit, Leaf, Operand};
use crate::product::{LazyProduct, Run};
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::trusted::accepting::AcceptingCycles;
use crate::trusted::replay;
use crate::trusted::replay::evaluation::truth_table;
use crate::trusted::replay::word_product::WordRunner;

/// A counterexample laid out for people. It prints as a table, and can be drawn.
#[derive(Clone, Debug)]
pub struct Explanation {
    steps: Steps,
    /// Which operand accepts, and which rejects.
    roles: String,
    /// Why the word is rejected, if the question has a side that does.
    rejection: Option<String>,
    /// What the rows leave out.
    omission: Option<String>,
    left: Arc<Explicit>,
    run: Highlight,
}

/// Which sides of the inclusion the user has supplied, and so which sides the explanation mentions. An emptiness
/// question has only an accepting side, and a universality question only a rejecting side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SidesShown {
    /// If they are swapped, the right operand accepts the word.
    Both {
        is_swapped: bool,
    },
    OnlyAccepting,
    OnlyRejecting,
}

/// How a message refers to an operand: by its file name, or else by its kind, as in "the left formula". `side` is the
/// word "left" or "right", if the question has two sides.
pub(crate) fn description(operand: &Operand, side: Option<&str>) -> String {
    let side = side.map(|side| format!("{side} ")).unwrap_or_default();
    match (operand.notes().file.as_str(), operand) {
        ("" | "formula" | "expression", Operand::Formula(_)) => format!("the {side}formula"),
        ("" | "expression", Operand::Expression(_)) => format!("the {side}expression"),
        ("", Operand::Explicit(_)) => format!("the {side}automaton"),
        (file, _) => printable(file),
    }
}

impl SidesShown {
    fn roles(self, [accepting, rejecting]: [&Operand; 2]) -> String {
        match self {
            Self::Both { is_swapped } => {
                let [first, second] = if is_swapped { ["right", "left"] } else { ["left", "right"] };
                let names = [description(accepting, Some(first)), description(rejecting, Some(second))];
                format!("A is {}, which accepts the word. B is {}, which rejects it.", names[0], names[1])
            }
            Self::OnlyAccepting => format!("The word is accepted by {}.", description(accepting, None)),
            Self::OnlyRejecting => format!("The word is rejected by {}.", description(rejecting, None)),
        }
    }

    /// The heading of the row for the accepting run, the heading of the row for the rejecting side's states, and the
    /// start of the sentence that explains the rejection.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Both { .. } => ["A is in", "B can be in", "B rejects"],
            Self::OnlyAccepting | Self::OnlyRejecting => ["it is in", "it can be in", "That is"],
        }
    }
}

impl Explanation {
    /// The table wraps where a line would pass this many characters.
    pub(crate) const WIDTH: usize = 100;

    pub(crate) fn new(
        sides: [&Operand; 2],
        word: &Word,
        cast: SidesShown,
        meter: &mut Meter,
    ) -> Result<Self> {
        let [left, right] = &comparable(sides)?;
        word.check_names(right.alphabet())?;
        if !word.is_concrete_for(left.vocabulary())
            || !word.is_concrete_for(right.vocabulary())
            || replay::accepts(right, word, meter)?
        {
            return Err(Error::unsupported(
                "only a counterexample that settles every proposition can be explained",
            ));
        }
        let unrolled = if let Operand::Formula(formula) = right {
            Some(truth_table(formula, word, meter)?)
        } else {
            None
        };
        let word = unrolled.as_ref().map_or(word, |truth| &truth.word);
        // A formula or an expression has no states, so the word itself is drawn.
        let has_states = matches!(left, Operand::Explicit(_)) && cast != SidesShown::OnlyRejecting;
        let drawn = match left {
            Operand::Explicit(automaton) if has_states => automaton.clone(),
            _ if replay::accepts(left, word, meter)? => {
                Arc::new(word.to_automaton_like(left.vocabulary(), meter)?)
            }
            _ => return Err(left_rejects()),
        };
        let (mut run, mut cycle_start, highlight) = accepting_run(&drawn, word, meter)?;
        let rejection = (cast != SidesShown::OnlyAccepting)
            .then(|| Rejection::of(right, word, (run.len(), cycle_start), meter));
        let rejection = rejection.transpose()?;
        let failing_step = rejection.as_ref().and_then(Rejection::step);
        // The cycle is unrolled until the step where B fails is in the table.
        while failing_step.is_some_and(|step| step >= run.len()) {
            run.push(run[cycle_start].clone());
            cycle_start += 1;
        }
        let positions: Vec<usize> = (0..run.len()).map(|step| word.position_of(step)).collect();
        let [run_heading, sets_heading, subject] = cast.words();
        let name = |states: &Vec<StateId>| {
            states.iter().map(|&p| drawn.state_names.display(p)).collect::<Vec<_>>().join(" & ")
        };
        let mut rows = value_rows(word, left.has_letters(), &positions);
        rows.extend(has_states.then(|| Row::new(run_heading, Kind::States, run.iter().map(name))));
        rows.extend(rejection.iter().flat_map(|found| found.rows(&positions, sets_heading)));
        Ok(Explanation {
            steps: Steps { rows, len: run.len(), cycle_start, failing_step },
            roles: cast.roles(sides),
            rejection: rejection.as_ref().map(|found| format!("{subject} because {}.", found.cause())),
            omission: rejection.as_ref().and_then(Rejection::omission),
            left: drawn,
            run: highlight,
        })
    }

    /// The left automaton in Graphviz's DOT, with the stem of its run in blue and the cycle in red. Of a large one, only
    /// the run and its neighbours are drawn. For a formula, it is the word that is drawn.
    pub fn to_dot(&self) -> String {
        to_dot(&self.left, &self.run)
    }

    /// A timing diagram in SVG: a wave for each proposition, and a bus for each variable and for the states.
    pub fn to_svg(&self) -> String {
        timing::svg(&self.steps, &Vec::from_iter(self.sentences()))
    }

    fn sentences(&self) -> impl Iterator<Item = &str> {
        self.omission.iter().chain([&self.roles]).chain(&self.rejection).map(String::as_str)
    }

    pub(crate) fn to_text(&self, width: usize) -> String {
        table::fitted(&self.steps, width) + &Vec::from_iter(self.sentences().map(printable)).join("\n")
    }
}

fn left_rejects() -> Error {
    Error::unsupported("the left automaton rejects the word")
}

/// An accepting run of A on the word: the states at each step, the step at which the run's cycle starts, and the edges
/// to highlight in a drawing.
fn accepting_run(
    left: &Arc<Explicit>,
    word: &Word,
    meter: &mut Meter,
) -> Result<(Vec<Vec<StateId>>, usize, Highlight)> {
    if left.is_alternating() {
        let Run { macrostates, cycle_start } = finish(LazyProduct::accepting_run(
            &Leaf::Explicit(left.with_used_marks()),
            &word.to_automaton(meter)?,
            meter,
        ))?
        .ok_or_else(left_rejects)?;
        let highlight = along_branches(left, word, &macrostates, cycle_start);
        return Ok((macrostates, cycle_start, highlight));
    }
    let product = WordRunner::new(left, word).product(&left.initial_states(), 0, meter)?;
    let lasso = finish(AcceptingCycles::new(&product.graph, &left.mark_sets).lasso(&left.acceptance, meter))?;
    let Lasso { stem, cycle } = lasso.ok_or_else(left_rejects)?;
    let run = stem.iter().chain(&cycle).map(|&(node, _)| vec![product.states[node].0]).collect();
    let edges = |path: &Path<EdgeId, _>| path.iter().map(|(_, edge)| edge.label).collect();
    Ok((run, stem.len(), Highlight { stem: edges(&stem), cycle: edges(&cycle) }))
}

/// A row for each proposition. `x[0]`, `x[1]`, ... share the row of their variable `x`.
fn value_rows(word: &Word, has_letters: bool, positions: &[usize]) -> Vec<Row> {
    let cubes = positions.iter().map(|&position| &word.step(position)[0]);
    if has_letters {
        let letter = |cube: &Cube| cube.iter().filter(|l| l.1).map(|l| word.names[l.0].clone()).collect();
        return vec![Row::new("letter", Kind::Value, cubes.map(letter))];
    }
    let mut variables: BTreeMap<(&str, bool), BTreeMap<usize, usize>> = BTreeMap::new();
    for (index, name) in word.names.iter().enumerate() {
        let indexed = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let indexed = indexed.and_then(|(variable, bit)| {
            Some((variable, bit.parse().ok().filter(|n: &usize| n.to_string() == bit)?))
        });
        let (variable, bit) = indexed.unwrap_or((name, 0));
        variables.entry((variable, indexed.is_some())).or_default().insert(bit, index);
    }
    let mut variables: Vec<_> = variables.into_iter().collect();
    variables.sort_by_key(|(_, bits)| bits.values().min().copied());
    let row = |((variable, is_indexed), bits): ((&str, bool), BTreeMap<usize, usize>)| {
        let indices: Vec<String> = bits.keys().map(usize::to_string).collect();
        let heading =
            if is_indexed { format!("{variable}[{}]", indices.join(",")) } else { variable.to_owned() };
        let cell = |cube: &Cube| bits.values().map(|&index| if cube[index].1 { '1' } else { '0' }).collect();
        Row::new(
            &heading,
            if bits.len() > 1 { Kind::Value } else { Kind::Proposition },
            cubes.clone().map(cell),
        )
    };
    variables.into_iter().map(row).collect()
}

/// The edges of an alternating automaton that lead from each level of a run into the next.
fn along_branches(left: &Explicit, word: &Word, run: &[Vec<StateId>], cycle_start: usize) -> Highlight {
    let (runner, mut highlight, mut position) = (WordRunner::new(left, word), Highlight::default(), 0);
    for (step, states) in run.iter().enumerate() {
        let next = run.get(step + 1).unwrap_or(&run[cycle_start]);
        for &state in states {
            for (number, edge) in left.graph.numbered_out(state) {
                if left.branches(edge.target).all(|p| next.contains(&p))
                    && runner.guards.allows(position, edge.label)
                {
                    if step < cycle_start { &mut highlight.stem } else { &mut highlight.cycle }
                        .insert(number);
                }
            }
        }
        position = word.next(position);
    }
    highlight
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            table::wrapped(&self.steps, Self::WIDTH),
            self.rejection.as_ref().unwrap_or(&self.roles)
        )
    }
}

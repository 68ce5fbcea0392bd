//! Shows why a word fails a formula: the conjunct, the step, and the values of its subformulas.

use super::requirements::title;
use crate::format::ltl::write::text;
use crate::model::Formula;
use crate::model::ltl::{Binary, Ltl, Node, NodeId, Unary};
use crate::model::word::Word;
use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::trusted::replay::evaluation::{Truth, truth_table};

const MOST_ROWS: usize = 24;
/// A longer subformula is cut short, in a heading and in the reason.
const HEADING_BYTES: usize = 40;
const REASON_BYTES: usize = 400;

pub(super) struct Failure {
    /// For each subformula shown, its short text and its long text, and its value at each position of the word. The
    /// positions are those of the word after its period has been unrolled for the past operators.
    pub(super) rows: Vec<([String; 2], Vec<bool>)>,
    /// How many further subformulas were left out of `rows`.
    pub(super) omitted_rows: usize,
    /// The step that the cause names, which may be in a later round of the period.
    pub(super) step: usize,
    /// What fails, and at which step.
    pub(super) cause: String,
}

impl Failure {
    pub(super) fn new(right: &Formula, word: &Word, meter: &mut Meter) -> Result<Self> {
        let ltl = &right.ltl;
        let Truth { rows: truth, word } = truth_table(right, word, meter)?;
        let line = ltl.lines.iter().find(|line| !truth[line.root][0]);
        let line = line.ok_or_else(|| Error::internal("a formula fails, but none of its lines does"))?;
        let descent =
            std::iter::successors(Some((line.root, 0)), |&failed| cause(ltl, &truth, &word, failed));
        let is_conjunction = |node: NodeId| matches!(ltl.nodes[node], Node::Binary(Binary::And, ..));
        let descent: Vec<_> = descent.skip_while(|&(node, _)| is_conjunction(node)).collect();
        let ((conjunct, _), (culprit, step)) = (descent[0], descent[descent.len() - 1]);

        let show = |node: NodeId, most_bytes: usize| text(ltl, node, &right.vocabulary.names, most_bytes);
        let subject = match (title(line.name.as_deref(), line.number), conjunct == line.root) {
            (Some(title), true) => format!("{title}, `{}`,", show(conjunct, REASON_BYTES)),
            (Some(title), false) => format!("the conjunct `{}` of {title}", show(conjunct, REASON_BYTES)),
            (None, true) => format!("`{}`", show(conjunct, REASON_BYTES)),
            (None, false) => format!("the conjunct `{}`", show(conjunct, REASON_BYTES)),
        };
        let detail = if culprit == conjunct {
            String::new()
        } else {
            format!(", where `{}` is false", show(culprit, REASON_BYTES))
        };
        let (mut shown, omitted_rows) = compound_parts(ltl, culprit);
        shown.extend((culprit != conjunct).then_some(conjunct));
        Ok(Self {
            rows: shown
                .into_iter()
                .map(|node| ([HEADING_BYTES, REASON_BYTES].map(|most| show(node, most)), truth[node].clone()))
                .collect(),
            omitted_rows,
            step,
            cause: format!("{subject} fails at step {step}{detail}"),
        })
    }
}

/// For a subformula that fails at a step, an operand and a step whose failure alone explains that. Returns `None` if
/// the operator has no such single cause, as with a disjunction.
fn cause(
    ltl: &Ltl,
    truth: &Table<NodeId, Vec<bool>>,
    word: &Word,
    (node, step): (NodeId, usize),
) -> Option<(NodeId, usize)> {
    let fails = |&(operand, step): &(NodeId, usize)| !truth[operand][word.position_of(step)];
    match ltl.nodes[node] {
        Node::Binary(Binary::And, left, right) => [(left, step), (right, step)].into_iter().find(fails),
        Node::Unary(Unary::Next(steps), only) => Some((only, step + steps)),
        Node::Unary(Unary::Globally(window), only) => {
            (step + window.first..).take(word.positions.len()).map(|step| (only, step)).find(fails)
        }
        Node::Unary(Unary::Yesterday | Unary::WeakYesterday, only) => Some((only, step.checked_sub(1)?)),
        Node::Unary(Unary::Historically(window), only) => {
            (0..=step.checked_sub(window.first)?).rev().map(|step| (only, step)).find(fails)
        }
        _ => None,
    }
}

/// The subformulas of `root` that get a row, and the number of those left out. Only subformulas with an operator count.
/// The outermost ones are chosen, and they are ordered so that an operand comes before the formula that uses it.
fn compound_parts(ltl: &Ltl, root: NodeId) -> (Vec<NodeId>, usize) {
    let is_compound = |node: &NodeId| ltl.nodes[*node].operands().next().is_some();
    let (mut parts, mut seen) = (Vec::from_iter(Some(root).filter(is_compound)), Set::default());
    let (mut done, mut shown) = (0, parts.len());
    while done < parts.len() {
        parts.extend(ltl.nodes[parts[done]].operands().filter(is_compound).filter(|&part| seen.insert(part)));
        done += 1;
        if shown < MOST_ROWS {
            shown = parts.len();
        }
    }
    let omitted = parts.split_off(shown).len();
    parts.sort_unstable();
    (parts, omitted)
}

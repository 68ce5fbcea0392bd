//! Explains a verdict, in terms of the question that was asked.
//!
//! For a no, it shows the counterexample step by step. For a yes, it asks further questions to find out whether the
//! answer is vacuous (the left side accepts no word, or the right side every word), and which requirements of the left
//! side are enough for it. A *requirement* is one formula of a file, or one conjunct of a formula or an expression.

use std::fmt;

use super::checker::Checker;
use super::explain::explanation::{Explanation, SidesShown, description};
use super::explain::requirements::{Requirement, Requirements};
use super::query::Query;
use super::verdict::Verdict;
use crate::model::realphabet::comparable;
use crate::model::vocabulary::{Joint, Vocabulary};
use crate::model::word::Word;
use crate::model::{Automaton, Explicit};
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;

/// Why a question has its answer. It prints as text.
///
/// ```
/// use forq::{Automaton, Checker, Query};
///
/// let (checker, spec) = (Checker::new(), Automaton::from_ltl("G(a -> F b) & F c & GF a & FG !b")?);
/// let reason = checker.reason(Query::Empty(&spec), &checker.empty(&spec)?.verdict)?;
/// let conflict: Vec<String> = reason.requirements.unwrap().into_iter().map(|one| one.text).collect();
/// assert_eq!(conflict, ["G(a -> F b)", "GF a", "FG!b"]);
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reason {
    /// Why a yes about two sides says nothing of how they are related, if that is so.
    pub vacuity: Option<Vacuity>,
    /// For a yes whose left side is a conjunction, some of its requirements that are enough, none of which can go.
    pub requirements: Option<Vec<Requirement>>,
    /// The limit that ended the search for the above. A yes may then be vacuous, and some requirements may be spare.
    pub unfinished: Option<Error>,
    /// For a no, its counterexample step by step.
    pub explanation: Option<Explanation>,
    sentences: Vec<String>,
}

/// What makes a yes vacuous. For an equivalence, it is true of both sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Vacuity {
    /// The left side accepts no word.
    LeftIsEmpty,
    /// The right side accepts every word.
    RightIsUniversal,
}

impl Reason {
    /// Its text, with a table that is no wider than this many columns.
    pub fn to_text(&self, width: usize) -> String {
        match &self.explanation {
            Some(explanation) => explanation.to_text(width),
            None => self.sentences.join("\n"),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(Explanation::WIDTH))
    }
}

impl Checker {
    /// Explains the verdict on a query. A yes takes further questions, and a limit leaves it [`unfinished`](Reason::unfinished).
    pub fn reason(&self, query: Query, verdict: &Verdict) -> Result<Reason> {
        let checker = self.clone().budget(&self.budget.for_question()).certify(false);
        if let Some(word) = verdict.counterexample() {
            return Ok(Reason { explanation: Some(checker.why_not(query, word)?), ..Reason::default() });
        }
        let mut findings = Findings::default();
        let unfinished = match checker.examine(query, &mut findings) {
            Err(error) if !error.is_budget() && !error.is_refusal() => return Err(error),
            other => other.err(),
        };
        Ok(findings.into_reason(query, unfinished))
    }

    fn why_not(&self, query: Query, word: &Word) -> Result<Explanation> {
        let ([accepting, rejecting], is_swapped) = self.sides(query, word)?;
        let cast = match query {
            Query::Included(..) | Query::Equivalent(..) => SidesShown::Both { is_swapped },
            Query::Empty(_) => SidesShown::OnlyAccepting,
            Query::Universal(_) => SidesShown::OnlyRejecting,
        };
        Explanation::new([&accepting, &rejecting], word, cast, &mut Meter::new(&self.budget))
    }

    /// Checks a yes for vacuity, and minimises the requirements of its left side. The results go into `findings` as
    /// they come, so that they survive if a limit ends the work early.
    fn examine<'a>(&self, query: Query<'a>, findings: &mut Findings<'a>) -> Result<()> {
        let holds = |query: Query| Ok(self.ask(query)?.verdict.holds());
        match query {
            Query::Universal(_) => {}
            Query::Empty(only) => findings.minimize(only, |fewer| holds(Query::Empty(fewer)))?,
            Query::Included(left, right) => {
                if holds(Query::Empty(&Automaton(comparable([&left.0, &right.0])?[0].clone())))? {
                    findings.vacuity = Some(Vacuity::LeftIsEmpty);
                }
                findings.minimize(left, |fewer| holds(Query::Included(fewer, right)))?;
                let is_universal = match &findings.core {
                    _ if findings.vacuity.is_some() => false,
                    Some((_, kept)) => kept.is_empty(),
                    None => holds(Query::Included(&all_words(left, right)?, right))?,
                };
                findings.vacuity = findings.vacuity.or(is_universal.then_some(Vacuity::RightIsUniversal));
            }
            Query::Equivalent(left, right) => {
                let [first, second] = if right.has_letters() { [right, left] } else { [left, right] };
                if holds(Query::Empty(first))? {
                    findings.vacuity = Some(Vacuity::LeftIsEmpty);
                } else if holds(Query::Included(&all_words(first, second)?, second))? {
                    findings.vacuity = Some(Vacuity::RightIsUniversal);
                }
            }
        }
        Ok(())
    }
}

/// An automaton for all words that an inclusion ranges over. If a side has named letters, a formula on the other side
/// ranges over those letters.
fn all_words(left: &Automaton, right: &Automaton) -> Result<Automaton> {
    let takes_letters = left.is_formula() || left.is_expression();
    let vocabulary = match (left.has_letters(), right.has_letters()) {
        (true, true) => {
            let names = Joint::new(&[left.0.vocabulary(), right.0.vocabulary()])?.owned_names();
            &Vocabulary { names, guards: None }
        }
        (false, true) if takes_letters => right.0.vocabulary(),
        _ => left.0.vocabulary(),
    };
    Ok(Automaton(Explicit::universe(vocabulary)?.into()))
}

#[derive(Default)]
struct Findings<'a> {
    vacuity: Option<Vacuity>,
    /// The requirements of the left side, and the indices of a subset that is enough for the answer.
    core: Option<(Requirements<'a>, Vec<usize>)>,
}

impl<'a> Findings<'a> {
    /// Finds a minimal subset of the requirements of `side` for which `is_enough` holds.
    ///
    /// It tries to drop a block of requirements at a time. The block size doubles after a success and halves after a
    /// failure. A requirement that is needed in some set is also needed in every subset, so a single pass is enough.
    fn minimize(
        &mut self,
        side: &'a Automaton,
        is_enough: impl Fn(&Automaton) -> Result<bool>,
    ) -> Result<()> {
        let Some(all) = Requirements::of(&side.0).filter(|all| all.count() > 1) else { return Ok(()) };
        let indices = (0..all.count()).collect();
        let (all, kept) = self.core.insert((all, indices));
        let (mut needed, mut block) = (0, kept.len().div_ceil(2));
        while needed < kept.len() {
            block = block.min(kept.len() - needed);
            let fewer = [&kept[..needed], &kept[needed + block..]].concat();
            if is_enough(&Automaton(all.only(&fewer)))? {
                *kept = fewer;
                block *= 2;
            } else if block > 1 {
                block /= 2;
            } else {
                needed += 1;
            }
        }
        Ok(())
    }

    fn into_reason(self, query: Query, unfinished: Option<Error>) -> Reason {
        let mut sentences = vec![self.summary(query, unfinished.is_none())];
        let mut requirements = None;
        if let Some((all, kept)) = &self.core {
            let list: Vec<Requirement> = kept.iter().map(|&index| all.get(index)).collect();
            sentences.push(lead_in(query, kept.len(), all.count(), unfinished.is_none()));
            sentences.extend(list.iter().map(|requirement| format!("  {requirement}")));
            requirements = Some(list);
        }
        sentences.extend(unfinished.iter().map(|limit| format!("The explanation is unfinished: {limit}.")));
        Reason { vacuity: self.vacuity, requirements, unfinished, explanation: None, sentences }
    }

    fn summary(&self, query: Query, is_finished: bool) -> String {
        let (left, right) = match query {
            Query::Empty(only) => return format!("No word is accepted by {}.", description(&only.0, None)),
            Query::Universal(only) => {
                return format!("Every word is accepted by {}.", description(&only.0, None));
            }
            Query::Included(left, right) | Query::Equivalent(left, right) => {
                (description(&left.0, Some("left")), description(&right.0, Some("right")))
            }
        };
        let (is_equivalence, not_vacuous) = (matches!(query, Query::Equivalent(..)), " That is not vacuous:");
        match (self.vacuity, is_equivalence) {
            (Some(Vacuity::LeftIsEmpty), false) => {
                format!("The inclusion is vacuous: {left} accepts no word.")
            }
            (Some(Vacuity::RightIsUniversal), false) => {
                format!("The inclusion is vacuous: {right} accepts every word.")
            }
            (Some(Vacuity::LeftIsEmpty), true) => {
                format!("The equivalence is vacuous: {left} and {right} accept no word.")
            }
            (Some(Vacuity::RightIsUniversal), true) => {
                format!("The equivalence is vacuous: {left} and {right} accept every word.")
            }
            (None, false) if is_finished => format!(
                "Each word of {left} is accepted by {right}.{not_vacuous} the former accepts some word, and the latter \
                 rejects some."
            ),
            (None, true) if is_finished => {
                format!(
                    "The words of {left} are those of {right}.{not_vacuous} they accept some word, and reject some."
                )
            }
            (None, false) => format!("Each word of {left} is accepted by {right}."),
            (None, true) => format!("The words of {left} are those of {right}."),
        }
    }
}

/// The sentence before a list of `kept` requirements.
fn lead_in(query: Query, kept: usize, all: usize, is_minimal: bool) -> String {
    let whose = if let Query::Included(left, _) = query {
        description(&left.0, Some("left"))
    } else {
        "it".to_owned()
    };
    let of_all = if whose == "it" {
        format!("its {all} requirements")
    } else {
        format!("the {all} requirements of {whose}")
    };
    let (one, several) = match query {
        Query::Empty(_) => ("cannot be met", "conflict"),
        _ => ("is enough", "are enough"),
    };
    match kept {
        0 => format!("None of {of_all} is needed."),
        1 => format!("This one of {of_all} {one}:"),
        _ if is_minimal => format!("These {kept} of {of_all} {several}, and none of them can be left out:"),
        _ => format!("These {kept} of {of_all} {several}, though fewer may do:"),
    }
}

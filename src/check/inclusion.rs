//! One inclusion, from the automata as read to a replayed counterexample or the tables of a proof.

use super::options::{Checker, Engine, Technique};
use super::report::Stats;
use super::strategy::{self, Outcome};
use super::{certify, spelled_out};
use crate::alphabet::Pair;
use crate::automaton::Automaton;
use crate::automaton::word::Word;
use crate::certificate::codec::Table;
use crate::engine::{Counterexample, deterministic};
use crate::logic::acceptance::Term;
use crate::logic::vocabulary::Joint;
use crate::normalize::{Buchi, Normal};
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};

pub(super) enum Answer {
    Refuted(Word),
    /// Without tables unless a certificate is wanted.
    Included(Vec<Table>),
}

impl Answer {
    pub(super) fn into_word(self) -> Option<Word> {
        if let Answer::Refuted(word) = self { Some(word) } else { None }
    }
}

pub(super) fn spell(joint: &Joint, found: &Counterexample) -> Word {
    Word::spell(&joint.names, joint.has_letters(), &found.stem, &found.period)
}

/// Fails unless the automaton, as it was read, treats the word as `expected`.
pub(super) fn confirm(word: &Word, automaton: &Automaton, expected: bool, meter: &mut Meter) -> Result<()> {
    meter.budget.enter("replaying");
    match automaton.replay(word, meter)? == expected {
        true => Ok(()),
        false => Err(Error::internal("a counterexample does not replay")),
    }
}

impl Checker {
    /// `normal` is the normal form of `right`, if that is at hand.
    pub(super) fn inclusion(
        &self,
        left: &Automaton,
        right: &Automaton,
        normal: Option<&Normal>,
        stats: &mut Stats,
    ) -> Result<Answer> {
        self.budget.check()?;
        self.budget.enter("normalising");
        let meter = &mut self.budget.meter();
        let normal = normal.filter(|_| left.has_letters() || !right.has_letters());
        let (left, right) = (&*left.facing(right)?, &*right.facing(left)?);
        let answer = self.decide(&Normal::plain(left, meter)?, right, normal, stats, meter)?;
        if let Answer::Refuted(word) = &answer {
            confirm(word, left, true, meter)?;
            confirm(word, right, false, meter)?;
        }
        Ok(answer)
    }

    fn decide(
        &self,
        left: &Normal,
        right: &Automaton,
        normal: Option<&Normal>,
        stats: &mut Stats,
        meter: &mut Meter,
    ) -> Result<Answer> {
        if self.engine == Engine::Reference {
            if self.certifies {
                return Err(Error::unsupported("the reference engine writes no certificates"));
            }
            stats.steps.push("the reference engine decided".to_owned());
            return spelled_out::decide(left, &Normal::plain(right, meter)?, meter);
        }
        if let Some(answer) = self.by_determinism(left, right, stats, meter)? {
            return Ok(answer);
        }
        let right = match normal {
            Some(normal) => normal,
            None => &Normal::generalized(right, meter)?,
        };
        let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
        let pair =
            Pair::new(&joint, [&left.buchi, &right.buchi], self.uses(Technique::GlobalClasses), meter)?;
        stats.classes = pair.labels.class_count();
        stats.steps.push(format!(
            "normalised to {} and {} states, with {} minterm classes",
            pair.left.graph.len(),
            pair.right.graph.len(),
            stats.classes.map_or("on-demand".to_owned(), |count| count.to_string()),
        ));
        let first = self.certifies.then(|| [pair.left.clone(), pair.right.clone()]);
        Ok(match (strategy::decide(self, pair, stats, meter)?, first) {
            (Outcome::Refuted(found), _) => Answer::Refuted(spell(&joint, &found)),
            (Outcome::Included(Some(proof)), Some(first)) => {
                let guards = left.vocabulary.guard_count() + right.vocabulary.guard_count();
                Answer::Included(certify::tables(guards as u32, &first, proof.0, proof.1))
            }
            (Outcome::Included(_), _) => Answer::Included(Vec::new()),
        })
    }

    /// Normalising a `Fin` would make a deterministic automaton guess, so such a one is used as it is.
    /// For the other deterministic automata, the simulation game is that same product.
    fn by_determinism(
        &self,
        left: &Normal,
        right: &Automaton,
        stats: &mut Stats,
        meter: &mut Meter,
    ) -> Result<Option<Answer>> {
        let has_fin = right.acceptance.terms().iter().any(|term| matches!(term, Term::Fin(_)));
        if !has_fin || right.is_alternating() || !self.uses(Technique::Deterministic) {
            return Ok(None);
        }
        let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
        let as_read = Buchi { graph: right.graph.clone(), mark_count: 1 };
        let mut pair =
            Pair::new(&joint, [&left.buchi, &as_read], self.uses(Technique::GlobalClasses), meter)?;
        if !pair.labels.is_deterministic(&pair.right.graph, meter)? {
            return Ok(None);
        }
        stats.classes = pair.labels.class_count();
        stats.steps.push("the right side is deterministic, so its product with the left decided".to_owned());
        let found = deterministic::decide(&pair, right, meter)?;
        Ok(Some(found.map_or(Answer::Included(Vec::new()), |found| Answer::Refuted(spell(&joint, &found)))))
    }
}

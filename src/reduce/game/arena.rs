//! The positions, challenges and answers of the game.

use std::ops::Range;

use crate::alphabet::labels::Label;
use crate::alphabet::letters::Letters;
use crate::alphabet::{LabelledEdge, Pair};
use crate::graph::{Edge, MarkMask, StateId};
use crate::reduce::preorder::Preorder;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};

id! {
    /// A state of A and a state of B.
    pub(super) struct Position;
    /// An edge of A and a minimal letter, at one position. It is a place among the challenges of all positions.
    pub(super) struct ChallengeId;
    /// The edges of one state of B on one letter.
    struct CaseId;
}

#[derive(Clone, Copy)]
pub(super) struct Challenge {
    pub(super) position: Position,
    pub(super) is_accepting: bool,
}

/// An edge of B, and the position that it leads to.
pub(super) type Answer = Edge<(), MarkMask, Position>;

pub(super) struct Arena {
    pub(super) positions: Interner<Position, (StateId, StateId)>,
    challenges: Lists<Position, Challenge>,
    pub(super) answers: Lists<ChallengeId, Answer>,
    /// For each position, the challenge of each answer that leads to it.
    pub(super) entries: Lists<Position, ChallengeId>,
}

/// B's edges on each minimal letter of a label, kept for each state of B.
struct Cases<'a> {
    pair: &'a Pair,
    letters: Letters<'a>,
    known: Map<(Label, Option<StateId>, StateId), Range<usize>>,
    edges: Lists<CaseId, Edge<(), MarkMask>>,
}

impl Cases<'_> {
    /// With `hopeful` pairs, B's edges to other pairs are left out, so they do not split the letters either.
    fn of(
        &mut self,
        challenge: &LabelledEdge,
        state: StateId,
        hopeful: Option<&Preorder>,
        meter: &mut Meter,
    ) -> Result<Range<usize>> {
        let (label, key) = (challenge.label, (challenge.label, hopeful.map(|_| challenge.target), state));
        if let Some(cases) = self.known.get(&key) {
            return Ok(cases.clone());
        }
        let is_hopeful =
            |edge: &&LabelledEdge| hopeful.is_none_or(|hopeful| hopeful.holds(challenge.target, edge.target));
        let (all, mut minimal) = (self.pair.right.graph.out(state), Vec::new());
        let edges: Vec<&LabelledEdge> = all.iter().filter(is_hopeful).collect();
        if !self.letters.all(label, 1, &mut minimal) {
            self.letters.minimal(label, edges.iter().map(|edge| edge.label), &mut minimal, meter)?;
        }
        meter.charge(cost::LOOK_UP + all.len() + minimal.len() * edges.len());
        let first = self.edges.len();
        for &letter in &minimal {
            let enabled = edges.iter().filter(|edge| self.letters.enables(letter, edge.label));
            self.edges.push_all(enabled.map(|edge| edge.labelled(())));
        }
        Ok(self.known.entry(key).or_insert(first..self.edges.len()).clone())
    }
}

impl Arena {
    /// Only through the `hopeful` pairs, if they are known, so a win that lies behind a sure loss is not found.
    /// `None` past `most_answers`.
    pub(super) async fn explore(
        pair: &Pair,
        hopeful: Option<&Preorder>,
        most_answers: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>> {
        let (left, right) = (&pair.left.graph, &pair.right.graph);
        let is_hopeful = |p, q| hopeful.is_none_or(|hopeful| hopeful.holds(p, q));
        let mut positions = Interner::default();
        for &p in &left.initial {
            meter.charge(cost::LOOK_UP * right.initial.len());
            meter.pause().await?;
            right.initial.iter().filter(|&&q| is_hopeful(p, q)).for_each(|&q| _ = positions.intern((p, q)));
        }
        let (mut challenges, mut answers) = (Lists::default(), Lists::<ChallengeId, Answer>::default());
        let mut cases = Cases {
            pair,
            letters: Letters::new(&pair.labels),
            known: Map::default(),
            edges: Lists::default(),
        };
        while challenges.len() < positions.len() {
            let position = Position::new(challenges.len());
            let (p, q) = positions[position];
            for edge in left.out(p) {
                for case in cases.of(edge, q, hopeful, meter)? {
                    let edges = &cases.edges[CaseId::new(case)];
                    meter.charge(cost::LOOK_UP * (1 + edges.len()));
                    challenges.push_item(Challenge { position, is_accepting: !edge.marks.is_empty() });
                    answers.push_all(
                        edges.iter().map(|answer| answer.to(positions.intern((edge.target, answer.target)))),
                    );
                }
                meter.pause().await?;
            }
            challenges.close();
            if answers.items().len() + answers.len() > most_answers {
                return Ok(None);
            }
        }
        let entering = answers
            .entries()
            .flat_map(|(challenge, all)| all.iter().map(move |answer| (answer.target, challenge)));
        let entries = Lists::grouped(positions.len(), entering);
        Ok(Some(Self { positions, challenges, answers, entries }))
    }

    pub(super) fn challenge(&self, challenge: ChallengeId) -> Challenge {
        self.challenges.items()[challenge.index()]
    }

    pub(super) fn challenges_at(&self, position: Position) -> impl Iterator<Item = ChallengeId> + use<> {
        self.challenges.span(position).map(ChallengeId::new)
    }
}

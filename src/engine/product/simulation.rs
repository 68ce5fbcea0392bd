//! Simulation from A to B under any acceptance, on the pairs of states that they reach together.
//!
//! B gets a strategy: one answer to each edge and minimal letter of A. If no cycle of the game that is left is
//! accepting for A and rejecting for B, then B accepts every word of A. That check alone carries the proof. The rest
//! only guesses a good strategy: it pairs each of B's marks with the one of A that it follows best, and answers with
//! at least A's `Inf` marks and at most its `Fin` marks.

use std::sync::Arc;

use super::conjuncts::Complement;
use super::observer::Observer;
use super::parts::Constructions;
use super::regions::{Condition, GoodRegions, Region};
use crate::alphabet::diagrams::Diagram;
use crate::automaton::Automaton;
use crate::graph::explore::Explored;
use crate::graph::{Edge, StateId};
use crate::logic::acceptance::{Formula, Mark, MarkSetId};
use crate::logic::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::lists::{Lists, distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A game with this many answers takes about 200 MB.
const MOST_ANSWERS: usize = 6 << 20;

id! {
    /// A state of A and a state of B. The first stands before both have started.
    struct Position;
    /// An edge of A and a letter, at one position.
    struct ChallengeId;
}

/// Marks are `None` on the way from the first position.
type Answer = Edge<(), Option<MarkSetId>, Position>;

struct Game {
    challenges: Lists<Position, Option<MarkSetId>>,
    owners: Table<ChallengeId, Position>,
    answers: Lists<ChallengeId, Answer>,
}

/// True only if `right` accepts every word of `left`. Neither is alternating.
pub(crate) async fn is_simulated(left: &Automaton, right: &Automaton, meter: &mut Meter<'_>) -> Result<bool> {
    let mut complement = Complement::new(right, Constructions::default(), None, meter).await?;
    let guards = complement.import(left, right, meter).await?;
    let Some(game) = Game::explore(left, &guards, &mut complement.observer, meter).await? else {
        return Ok(false);
    };
    let safe = game.positions_where_b_can(|_, _| true, meter);
    if !safe[Position::FIRST] {
        return Ok(false);
    }
    let matching = Matching::new(&game, &safe, left, right, meter);
    let faithful =
        game.positions_where_b_can(|own, answer| matching.shortfall(own, answer.marks) == 0, meter);
    let allowed = if faithful[Position::FIRST] { faithful } else { safe };

    let mut kinds = Interner::<MarkSetId, _>::default();
    let played = Explored::new([Position::FIRST]).complete(meter, |position, played, _| {
        for challenge in game.challenges.span(position) {
            let own = game.challenges.items()[challenge];
            let answers =
                game.answers[ChallengeId::new(challenge)].iter().filter(|answer| allowed[answer.target]);
            let best = answers.min_by_key(|answer| matching.shortfall(own, answer.marks));
            best.inspect(|answer| _ = played.add(answer.marked(kinds.intern((own, answer.marks)))));
        }
        Ok(())
    });
    let components = Region::whole(played.await?.graph).split(|_| true, |_| true);
    let marks = |&(own, answer): &(Option<MarkSetId>, Option<MarkSetId>)| {
        marks_of(left, own)
            .iter()
            .copied()
            .chain(marks_of(right, answer).iter().map(|mark| mark.plus(left.mark_count)))
    };
    let a_wins =
        Formula::all(vec![left.acceptance.clone(), right.acceptance.negated().shifted(left.mark_count)]);
    let condition = Condition::new(
        a_wins,
        kinds.values().iter().map(marks).collect(),
        left.mark_count + right.mark_count,
    );
    Ok(GoodRegions::new(components, Arc::new(condition)).next(meter).await?.is_none())
}

fn marks_of(automaton: &Automaton, set: Option<MarkSetId>) -> &[Mark] {
    set.map_or(&[], |set| &automaton.mark_sets[set])
}

impl Game {
    /// `None` if it is too large.
    async fn explore(
        left: &Automaton,
        guards: &Table<GuardId, Diagram>,
        observer: &mut Observer,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>> {
        let mut game =
            Self { challenges: Lists::default(), owners: Table::default(), answers: Lists::default() };
        let mut positions = Interner::<Position, Option<(StateId, StateId)>>::default();
        positions.intern(None);
        for initial in &left.graph.initial {
            let start = |&q: &StateId| Edge {
                target: positions.intern(Some((initial.state(), q))),
                marks: None,
                label: (),
            };
            game.add(Position::FIRST, None, observer.subsets.right.graph.initial.iter().map(start));
            meter.charge(cost::LOOK_UP * observer.subsets.right.graph.initial.len());
            meter.pause().await?;
        }
        game.challenges.close();
        while let Some(&Some((p, q))) = positions.values().get(Position::new(game.challenges.len())) {
            let position = Position::new(game.challenges.len());
            // B has won where it accepts every word, and on the letters that lead there.
            if let Some(alone) = observer.subsets.of(&[q]) {
                let state = observer.state(Id::FIRST, alone);
                for edge in left.graph.out(p) {
                    if !observer.known_moves(state, guards[edge.label]).1 {
                        observer.find_moves(state, guards[edge.label], meter).await?;
                    }
                    for next in observer.known_moves(state, guards[edge.label]).0 {
                        meter.charge(cost::LOOK_UP * (1 + observer.subsets.right.graph.out(q).len()));
                        let taken = observer.subsets.taken(q, next.step, &observer.alphabet);
                        let answers = taken.map(|answer| Edge {
                            target: positions.intern(Some((edge.target.state(), answer.target))),
                            marks: Some(answer.marks),
                            label: (),
                        });
                        game.add(position, Some(edge.marks), answers);
                    }
                }
            }
            game.challenges.close();
            meter.pause().await?;
            if game.answers.items().len() + game.answers.len() > MOST_ANSWERS {
                return Ok(None);
            }
        }
        Ok(Some(game))
    }

    fn add(&mut self, position: Position, marks: Option<MarkSetId>, answers: impl Iterator<Item = Answer>) {
        self.challenges.push_item(marks);
        self.owners.push(position);
        self.answers.push_all(answers);
    }

    /// The positions from which B can go on for ever with answers that `suit` the challenges' marks.
    fn positions_where_b_can(
        &self,
        suits: impl Fn(Option<MarkSetId>, &Answer) -> bool,
        meter: &mut Meter,
    ) -> Table<Position, bool> {
        meter.charge(cost::LOOK_UP * self.answers.items().len());
        let mut entries = Vec::new();
        let mut answers_left: Table<ChallengeId, usize> = Table::default();
        for ((challenge, answers), &own) in self.answers.entries().zip(self.challenges.items()) {
            let known = entries.len();
            entries.extend(
                answers.iter().filter(|answer| suits(own, answer)).map(|answer| (answer.target, challenge)),
            );
            answers_left.push(entries.len() - known);
        }
        let entries = Lists::grouped(self.challenges.len(), entries.iter().copied());
        let mut can = Table::filled(self.challenges.len(), true);
        let mut unanswered: Vec<ChallengeId> =
            answers_left.ids().filter(|&challenge| answers_left[challenge] == 0).collect();
        while let Some(challenge) = unanswered.pop() {
            if std::mem::take(&mut can[self.owners[challenge]]) {
                for &earlier in &entries[self.owners[challenge]] {
                    answers_left[earlier] -= 1;
                    unanswered.extend((answers_left[earlier] == 0).then_some(earlier));
                }
            }
        }
        can
    }
}

/// For B's marks, the marks of A that they stand for.
struct Matching<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    /// B's mark, A's mark, and whether B's formula is better off with it.
    wishes: Vec<(Mark, Mark, bool)>,
}

impl<'a> Matching<'a> {
    fn new(
        game: &Game,
        safe: &Table<Position, bool>,
        left: &'a Automaton,
        right: &'a Automaton,
        meter: &mut Meter,
    ) -> Self {
        // Challenges, counted by their marks and by the marks of their safe answers.
        let mut kinds: Map<(MarkSetId, Vec<MarkSetId>), usize> = Map::default();
        for ((challenge, answers), own) in game.answers.entries().zip(game.challenges.items()) {
            if let Some(own) = own.filter(|_| safe[game.owners[challenge]]) {
                let sets = distinct(
                    answers.iter().filter(|answer| safe[answer.target]).filter_map(|answer| answer.marks),
                );
                *kinds.entry((own, sets)).or_default() += 1;
            }
        }
        let mut wishes = Vec::new();
        for (mark, is_wanted) in right.acceptance.wishes() {
            meter.charge(cost::LOOK_UP * kinds.len() * (1 + left.mark_count / 16));
            // For each of A's marks, by how many challenges B can copy it better than one that is on no edge.
            let mut gains: Map<Mark, isize> = Map::default();
            for ((own, sets), &count) in &kinds {
                let can = |has: bool| sets.iter().any(|&set| right.mark_sets[set].contains(&mark) == has);
                let gain = (isize::from(can(true)) - isize::from(can(false))) * count.cast_signed();
                left.mark_sets[*own].iter().for_each(|&own| *gains.entry(own).or_default() += gain);
            }
            let best = gains.into_iter().max_by_key(|&(own, gain)| (gain, own == mark, own));
            wishes.extend(best.map(|(own, _)| (mark, own, is_wanted)));
        }
        Self { left, right, wishes }
    }

    /// In how many marks an answer is worse than the challenge.
    fn shortfall(&self, own: Option<MarkSetId>, answer: Option<MarkSetId>) -> usize {
        let (own, answer) = (marks_of(self.left, own), marks_of(self.right, answer));
        let falls_short = |(mark, original, is_wanted): &&(Mark, Mark, bool)| {
            own.binary_search(original).is_ok() == *is_wanted
                && answer.binary_search(mark).is_ok() != *is_wanted
        };
        self.wishes.iter().filter(falls_short).count()
    }
}

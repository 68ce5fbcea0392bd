//! All of the product but the system: a subset of B, and the obligations of the alternating sides.
//!
//! Its moves depend only on the label of the system's edge, so they are found once, and a large system costs
//! one look-up for each edge.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use super::classes::{Classes, classes};
use super::subsets::{StepId, Subset, Subsets};
use crate::alphabet::diagrams::{Diagram, Operator};
use crate::alphabet::growing::Alphabet;
use crate::graph::StateId;
use crate::model::Leaf;
use crate::model::acceptance::MarkSetId;
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::hash::{FixedKeys, Map, Set};
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::meter::Meter;
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;
use crate::tableau::{Enumeration, FoundMove, MacrostateId, Obligation, Polarity, Tableau};

/// A search that finds its cycle asks most states for one move only. So a class's moves are listed at once only if
/// they are few, and up to many when a second one is asked for. Any more come one at a time.
const FEW_MOVES: usize = 1 << 5;
const MANY_MOVES: usize = 1 << 11;

id! {
    /// A state of the complement.
    pub(super) struct ComplementState;
}

/// What the product can need on its way to an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Means {
    /// B's own condition, where it has one run.
    Determinism,
    Trees,
    Ranks,
    ConjunctRefinement,
    Projection,
}

/// Something that a state has, so that every state above it has it too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pivot {
    Right(StateId),
    Obligation(Obligation),
    Nothing,
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) step: StepId,
    pub(super) target: ComplementState,
    /// The groups of obligations that are still owed.
    pub(super) unfulfilled: MarkSetId,
}

/// The moves from one state on one label, as far as they are known.
#[derive(Default)]
struct Moves {
    found: Vec<Move>,
    is_complete: bool,
    /// While they come one at a time.
    enumeration: Option<Box<Enumeration>>,
}

pub(super) struct Complement {
    pub(super) alphabet: Alphabet,
    pub(super) subsets: Subsets,
    pub(super) tableau: Tableau,
    pub(super) states: Interner<ComplementState, (MacrostateId, Subset)>,
    pub(super) settings: Settings,
    pub(super) used: BTreeSet<Means>,
    signatures: Table<ComplementState, u64>,
    moves: Map<(ComplementState, Diagram), Moves>,
    /// The targets and debts of the moves from each state with obligations, on any label.
    outcomes: Table<ComplementState, Set<(ComplementState, MarkSetId)>>,
    /// `None` where they are too many.
    classes: Map<Subset, Option<Classes>>,
    /// How many moves a SAT solver was asked for.
    pub(super) sat_moves: usize,
}

impl Complement {
    pub(super) fn new(alphabet: Alphabet, subsets: Subsets, settings: Settings) -> Self {
        Self {
            alphabet,
            subsets,
            tableau: Tableau::new(settings),
            states: Interner::default(),
            settings,
            used: BTreeSet::new(),
            signatures: Table::default(),
            moves: Map::default(),
            outcomes: Table::default(),
            classes: Map::default(),
            sat_moves: 0,
        }
    }

    /// Roughly.
    pub(super) fn bytes(&self) -> usize {
        64 * (self.alphabet.diagrams.len() + self.subsets.steps.len() + 2 * self.moves.len())
            + self.subsets.sets.bytes()
            + self.tableau.bytes()
    }

    /// Brings in an alternating side. Returns the ways in which a word can be as the polarity wants it.
    pub(super) async fn add(
        &mut self,
        leaf: &Leaf,
        guards: &Table<GuardId, Diagram>,
        polarity: Polarity,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<Obligation>>> {
        self.tableau.add(leaf, guards, polarity, &mut self.alphabet.diagrams, meter).await
    }

    /// The state before the first letter, unless B accepts every word.
    pub(super) fn start(&mut self, obligations: Vec<Obligation>) -> Option<ComplementState> {
        let subset = self.subsets.of(&self.subsets.right.graph.initial.clone())?;
        let macrostate = self.tableau.start(obligations);
        Some(self.state(macrostate, subset))
    }

    pub(super) fn state(&mut self, macrostate: MacrostateId, subset: Subset) -> ComplementState {
        let state = self.states.intern((macrostate, subset));
        if self.signatures.is_next(state) {
            let (sets, closure) = self.subsets.closure(subset);
            self.signatures.push(
                self.tableau.macrostates.signature(macrostate).rotate_left(32) | sets.signature(closure),
            );
        }
        state
    }

    /// A state that is below another has no other bits.
    #[inline]
    pub(super) fn signature(&self, state: ComplementState) -> u64 {
        self.signatures[state]
    }

    /// Whether `lower` has only some of the obligations and of B's states, so that it lets more words through.
    pub(super) fn is_below(&self, lower: ComplementState, upper: ComplementState) -> bool {
        let (lower, upper) = (self.states[lower], self.states[upper]);
        self.subsets.is_below(lower.1, upper.1) && self.tableau.macrostates.is_subset(lower.0, upper.0)
    }

    /// A member of the state, picked so that states spread evenly over their pivots.
    pub(super) fn pivot(&self, state: ComplementState) -> Pivot {
        let (macrostate, subset) = self.states[state];
        let of_right = self.subsets.sets.view(subset).iter().map(Pivot::Right);
        let members =
            of_right.chain(self.tableau.macrostates.of(macrostate).iter().copied().map(Pivot::Obligation));
        members.min_by_key(|member| FixedKeys.hash_one((member, state))).unwrap_or(Pivot::Nothing)
    }

    /// All pivots that a state below this one can have.
    pub(super) fn pivots_below(&self, state: ComplementState) -> impl Iterator<Item = Pivot> {
        let (macrostate, subset) = self.states[state];
        let (sets, closure) = self.subsets.closure(subset);
        let obligations = self.tableau.macrostates.of(macrostate).iter().copied().map(Pivot::Obligation);
        sets.view(closure).iter().map(Pivot::Right).chain(obligations).chain([Pivot::Nothing])
    }

    /// The moves that are known, and whether they are all.
    #[inline]
    pub(super) fn known_moves(&self, state: ComplementState, label: Diagram) -> (&[Move], bool) {
        self.moves.get(&(state, label)).map_or((&[], false), |moves| (&moves.found, moves.is_complete))
    }

    /// Comes nearer to knowing all moves. Obligations can have very many, and those are found one at a time.
    pub(super) async fn find_moves(
        &mut self,
        state: ComplementState,
        label: Diagram,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (macrostate, subset) = self.states[state];
        let known = self.known_moves(state, label).0.len();
        let found = match known {
            _ if macrostate == MacrostateId::NO_OBLIGATION => {
                Some(self.moves_of_subset(subset, label, meter).await?)
            }
            _ if !self.settings.uses(Technique::BddMoves) => None,
            0 => self.moves_by_classes(state, label, FEW_MOVES, meter).await?,
            1 => self.moves_by_classes(state, label, MANY_MOVES, meter).await?,
            _ => None,
        };
        let Some(found) = found else { return self.find_one_move(state, label, meter).await };
        let moves = self.moves.entry((state, label)).or_default();
        // The search counts on the place of a move that it knows. To have that one twice does no harm.
        let found = if known == 0 { found } else { [&moves.found[..], &found[..]].concat() };
        *moves = Moves { found, is_complete: true, ..Moves::default() };
        Ok(())
    }

    async fn moves_of_subset(
        &mut self,
        subset: Subset,
        label: Diagram,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Move>> {
        let steps = self.subsets.minimal_steps(subset, label, &mut self.alphabet, meter).await?;
        let to_move = |step| Move {
            step,
            target: self.state(MacrostateId::NO_OBLIGATION, self.subsets.step_targets[step]),
            unfulfilled: MarkSetId::FIRST,
        };
        Ok(steps.into_iter().map(to_move).collect())
    }

    /// `None` if the classes or the moves are too many.
    async fn moves_by_classes(
        &mut self,
        state: ComplementState,
        label: Diagram,
        most: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<Move>>> {
        let (macrostate, subset) = self.states[state];
        if !self.classes.contains_key(&subset) {
            self.classes.insert(subset, classes(subset, &mut self.subsets, &mut self.alphabet, meter).await?);
        }
        let Some(classes) = self.classes[&subset].clone() else { return Ok(None) };
        let mut moves = Vec::new();
        for &(class, of_class) in classes.iter() {
            let letters = self.alphabet.diagrams.combine(Operator::And, label, class, meter)?;
            let Some(found) =
                self.tableau.all_moves((macrostate, letters), most, &self.alphabet.diagrams, meter)
            else {
                return Ok(None);
            };
            for FoundMove { letter, target, unfulfilled } in found {
                let step = self.subsets.step_like(of_class, self.alphabet.letters.intern(&letter));
                moves.push(self.new_move(state, step, target, unfulfilled));
            }
            meter.pause().await?;
        }
        Ok(Some(moves))
    }

    fn new_move(
        &mut self,
        source: ComplementState,
        step: StepId,
        macrostate: MacrostateId,
        unfulfilled: MarkSetId,
    ) -> Move {
        let target = self.state(macrostate, self.subsets.step_targets[step]);
        self.outcomes.grown_to(source).insert((target, unfulfilled));
        Move { step, target, unfulfilled }
    }

    /// True only if some debt is owed on every known move between these states, which are sorted, and must be paid.
    pub(super) fn never_fulfils_within(&self, states: &[ComplementState]) -> bool {
        if states.iter().any(|&state| self.states[state].0 == MacrostateId::NO_OBLIGATION) {
            return false;
        }
        let outcomes = states.iter().filter_map(|&state| self.outcomes.get(state)).flatten();
        let inner = outcomes.filter(|(target, _)| states.binary_search(target).is_ok());
        self.tableau.never_fulfils(inner.map(|&(_, unfulfilled)| unfulfilled))
    }

    async fn find_one_move(
        &mut self,
        state: ComplementState,
        label: Diagram,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (macrostate, subset) = self.states[state];
        self.sat_moves += 1;
        let moves = self.moves.entry((state, label)).or_default();
        let tests: Vec<Diagram> = self.subsets.edges(subset).map(|edge| edge.label).collect();
        let Some(found) = self
            .tableau
            .next_move(
                moves.enumeration.get_or_insert_default(),
                (macrostate, label),
                &tests,
                &self.alphabet.diagrams,
                meter,
            )
            .await?
        else {
            moves.is_complete = true;
            moves.enumeration = None;
            return Ok(());
        };
        let letter = self.alphabet.letters.intern(&found.letter);
        if let Some(step) = self.subsets.step(subset, letter, &self.alphabet) {
            let new = self.new_move(state, step, found.target, found.unfulfilled);
            self.moves.entry((state, label)).or_default().found.push(new);
        }
        Ok(())
    }
}

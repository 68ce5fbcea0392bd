//! The automaton that the system (a nondeterministic A) is multiplied with, built on demand.
//!
//! Each state pairs a subset of B's states with a macrostate of the tableau, which holds the obligations of the
//! alternating sides. A *move* is an edge between such states. The moves of a state depend only on the label of the
//! system's edge, so they are found once and cached, and a large system costs one look-up for each edge.
//!
//! A state is *below* another if it has only some of the other's obligations and, up to simulation, only some of its
//! states of B. The lower state accepts every word that the upper one does, which `subsumption` makes use of.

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

/// A search that finds its cycle asks most states for one move only. So at the first request, the moves on a minterm
/// class are all listed only if there are at most `FEW_MOVES`. At the second request the limit is `MANY_MOVES`. Beyond
/// that, a SAT solver finds the moves one at a time.
const FEW_MOVES: usize = 1 << 5;
const MANY_MOVES: usize = 1 << 11;

id! {
    /// A state of the complement.
    pub(super) struct ComplementState;
}

/// A construction that the lazy product may need to answer a question. Those that it used are reported as events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Means {
    /// The negation of B's own acceptance condition, in an SCC of the product where B has a single run.
    Determinism,
    Trees,
    Ranks,
    ConjunctRefinement,
    Projection,
}

/// A key by which subsumption indexes a state: one of its states of B, or one of its obligations. Every state above it
/// has that member too, up to simulation, so a look-up need only try its own members.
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
    /// The groups of obligations that the move leaves unfulfilled.
    pub(super) unfulfilled: MarkSetId,
}

/// The moves from one state on one label, as far as they are known.
#[derive(Default)]
struct Moves {
    found: Vec<Move>,
    is_complete: bool,
    /// The state of the enumeration, while a SAT solver finds the moves one at a time.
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
    /// For each state with obligations, the target and the unfulfilled groups of each known move, on any label.
    outcomes: Table<ComplementState, Set<(ComplementState, MarkSetId)>>,
    /// The minterm classes of the guards that leave each subset, or `None` if there are too many.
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

    /// An estimate of the memory in use.
    pub(super) fn bytes(&self) -> usize {
        64 * (self.alphabet.diagrams.len() + self.subsets.steps.len() + 2 * self.moves.len())
            + self.subsets.sets.bytes()
            + self.tableau.bytes()
    }

    /// Adds an alternating side to the tableau. Returns the ways in which the side can accept a word, or reject it, as
    /// `polarity` says. Each way is a list of obligations that must all be met.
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

    /// A hash for ruling out `is_below` quickly: the bits of a state are among those of every state above it.
    #[inline]
    pub(super) fn signature(&self, state: ComplementState) -> u64 {
        self.signatures[state]
    }

    /// Whether `lower` has only some of the obligations and states of B that `upper` has, up to simulation. It then
    /// accepts every word that `upper` does.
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

    /// The moves that are known so far, and whether that list is complete.
    #[inline]
    pub(super) fn known_moves(&self, state: ComplementState, label: Diagram) -> (&[Move], bool) {
        self.moves.get(&(state, label)).map_or((&[], false), |moves| (&moves.found, moves.is_complete))
    }

    /// Extends the list of known moves, or marks it complete. A state with obligations can have very many moves, which
    /// are then found one for each call.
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
        // The search remembers its index in this list, so a known move must keep its index. That the move is then
        // listed twice does no harm.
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

    /// All moves on the label, listed class by class. `None` if there are too many minterm classes, or too many moves
    /// on one of them for the limit `most`.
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

    /// True only if no cycle of known moves among these states accepts, because every such move leaves all groups of
    /// one fairness constraint unfulfilled. `states` must be sorted.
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

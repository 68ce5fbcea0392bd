//! Builds the normal form of an automaton or formula: a trimmed generalised Büchi automaton for its language.
//!
//! A formula is first translated into an alternating automaton. Then alternation is removed or the acceptance condition
//! is converted, and the result is trimmed. Each new state remembers which states of the input it stands for.

use std::borrow::Cow;

use super::buchi::{Buchi, Derived};
use super::{acceptance, alternation, degeneralize};
use crate::graph::StateId;
use crate::model::state_names::StateNames;
use crate::model::vocabulary::{GuardId, Vocabulary};
use crate::model::{Explicit, Leaf, past};
use crate::support::error::{Error, Result};
use crate::support::lists::Lists;
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::trusted::translation::automaton_of;

/// An automaton's language as a trimmed [`Buchi`] automaton, with no edge whose guard is false.
#[derive(Clone, Debug)]
pub(crate) struct Normal<'a> {
    pub(crate) vocabulary: Cow<'a, Vocabulary>,
    pub(crate) buchi: Buchi<GuardId>,
    /// For each state, the state of the input that it copies or, if the input is alternating, its index in
    /// `macrostates`.
    origin: Table<StateId, StateId>,
    /// The sets of states that the branches of an alternating automaton can be in.
    macrostates: Option<Lists<StateId, StateId>>,
}

impl<'a> Normal<'a> {
    pub(crate) async fn generalized(leaf: &'a Leaf, meter: &mut Meter<'_>) -> Result<Self> {
        if let Leaf::Explicit(automaton) = leaf {
            return Self::of_automaton(automaton, meter).await;
        } else if !leaf.has_past() {
            let translated = automaton_of(leaf, meter).await?;
            return Ok(Normal::of_automaton(&translated, meter).await?.into_owned());
        }
        let future = automaton_of(&past::future(leaf, meter).await?, meter).await?;
        let with_bits =
            Normal::of_automaton(&future, meter).await?.to_automaton(&Leaf::Explicit(future.clone()));
        let without_bits = past::dropping_bits(leaf, &with_bits, meter)?;
        Ok(Normal::of_automaton(&without_bits, meter).await?.into_owned())
    }

    async fn of_automaton(automaton: &'a Explicit, meter: &mut Meter<'_>) -> Result<Self> {
        let in_file = |error: Error| error.in_file(&automaton.notes.file);
        meter.charge(automaton.graph.pass_cost());
        meter.pause().await?;
        let mut normal = if automaton.is_alternating() {
            let (vocabulary, buchi, macrostates) =
                alternation::remove(automaton, meter).await.map_err(in_file)?;
            Self {
                vocabulary: Cow::Owned(vocabulary),
                origin: buchi.graph.states().collect(),
                buchi,
                macrostates: Some(macrostates),
            }
        } else {
            let (buchi, origin) =
                acceptance::to_generalized_buchi(automaton, meter).await.map_err(in_file)?;
            Self { vocabulary: Cow::Borrowed(&automaton.vocabulary), buchi, origin, macrostates: None }
        };
        normal.trim(meter).await?;
        Ok(normal)
    }

    /// The normal form, degeneralised to one mark.
    pub(crate) async fn plain(leaf: &'a Leaf, meter: &mut Meter<'_>) -> Result<Self> {
        let mut normal = Self::generalized(leaf, meter).await?;
        if normal.buchi.mark_count > 1 {
            let plain = degeneralize::degeneralized(&normal.buchi, meter).await;
            normal.replace(plain.map_err(|error| error.in_file(&leaf.notes().file))?);
            normal.trim(meter).await?;
        }
        Ok(normal)
    }

    async fn trim(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        meter.charge(4 * self.buchi.graph.pass_cost());
        meter.pause().await?;
        self.replace(self.buchi.trimmed());
        Ok(())
    }

    fn replace(&mut self, (buchi, origin): Derived<GuardId>) {
        self.origin = origin.iter().map(|&state| self.origin[state]).collect();
        self.buchi = buchi;
    }

    pub(crate) fn into_owned(self) -> Normal<'static> {
        let Self { vocabulary, buchi, origin, macrostates } = self;
        Normal { vocabulary: Cow::Owned(vocabulary.into_owned()), buchi, origin, macrostates }
    }

    /// The states of the automaton as read that a state stands for.
    pub(crate) fn origin(&self, state: StateId) -> &[StateId] {
        let origin = &self.origin[state];
        self.macrostates.as_ref().map_or(std::slice::from_ref(origin), |macrostates| &macrostates[*origin])
    }

    /// This form as an automaton of its own, whose states are named after those of the `source`.
    pub(crate) fn to_automaton(&self, source: &Leaf) -> Explicit {
        let Buchi { graph, mark_count } = &self.buchi;
        let mut automaton = Explicit::generalized_buchi(self.vocabulary.as_ref().clone(), graph, *mark_count);
        let old_name = |old: &StateId| {
            source.as_explicit().map_or(old.to_string(), |source| source.state_names.display(*old))
        };
        let name = |state: StateId| {
            let parts: Vec<String> = self.origin(state).iter().map(old_name).collect();
            if self.macrostates.is_some() { format!("{{{}}}", parts.join(" & ")) } else { parts.concat() }
        };
        automaton.state_names =
            StateNames::from_texts(graph.states().map(|state| name(state).into_bytes()).collect());
        automaton.notes = source.notes().clone();
        automaton
    }
}

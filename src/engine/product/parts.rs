//! The parts of B that accepting runs can end in, each with the cheapest tracker that suits it.

use std::sync::Arc;

use super::alphabet::Alphabet;
use super::regions::{Condition, Reason, Region};
use super::right::{Right, RightEdge};
use super::subsets::{StepId, Subsets};
use super::trackers::{Breakpoint, RunList, Tracker, Trees, View, ViewId, Views};
use crate::graph::StateId;
use crate::graph::components::{ComponentId, Components};
use crate::logic::acceptance::{Atom, Formula, Term};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Which of the cheaper trackers may be used, or have been. Trees serve for any part.
#[derive(Clone, Copy, Default)]
pub(crate) struct Constructions {
    pub(crate) breakpoints: bool,
    pub(crate) run_lists: bool,
}

/// B's SCCs, once the edges of some atoms are banned.
struct Restriction {
    banned: Vec<Atom>,
    components: Components,
}

impl Restriction {
    fn allows(banned: &[Atom], edge: &RightEdge, right: &Right) -> bool {
        !banned.iter().any(|atom| atom.covers(&right.condition.mark_sets[edge.marks]))
    }

    fn is_inner(&self, source: StateId, edge: &RightEdge, right: &Right) -> bool {
        self.components.is_inner(source, edge) && Self::allows(&self.banned, edge, right)
    }

    /// Whether it has cycles, and every edge on them meets all the atoms.
    fn is_weak(&self, component: ComponentId, required: &[Atom], right: &Right) -> bool {
        let members = &self.components.members[component];
        let mut inner = members
            .iter()
            .flat_map(|&state| right.graph.out(state))
            .filter(|edge| self.is_inner(members[0], edge, right));
        inner.clone().next().is_some()
            && inner
                .all(|edge| required.iter().all(|atom| atom.covers(&right.condition.mark_sets[edge.marks])))
    }
}

/// Some SCCs of a restriction, and what each step shows of the runs that stay in them.
pub(super) struct Part {
    restriction: Arc<Restriction>,
    /// Sorted.
    components: Vec<ComponentId>,
    views: Interner<ViewId, View>,
    view_of: Map<StepId, ViewId>,
}

impl Part {
    fn new(restriction: Arc<Restriction>, components: Vec<ComponentId>) -> Self {
        Self { restriction, components, views: Interner::default(), view_of: Map::default() }
    }

    /// Finds the views of a region's steps, and returns whether no state has a choice in any.
    async fn look_at(
        &mut self,
        region: &Region<StepId>,
        in_hand: &mut InHand,
        (subsets, alphabet): (&Subsets, &Alphabet),
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let Self { restriction, components, views, view_of } = self;
        let has = |state: &StateId| components.binary_search(&restriction.components.of(*state)).is_ok();
        let mut is_deterministic = true;
        meter.charge(region.graph.size());
        for step in in_hand.distinct_steps(region) {
            meter.charge(cost::LOOK_UP);
            let view = *view_of.entry(step).or_insert_with(|| {
                let (mut edges, before, after) =
                    (Vec::new(), subsets.steps[step].0, subsets.step_targets[step]);
                meter.charge(4 * cost::LOOK_UP + 2 * subsets.sets.len(before));
                for source in subsets.sets.view(before).iter().filter(has) {
                    meter.charge(cost::VISIT * subsets.right.graph.out(source).len());
                    let inner = subsets
                        .taken(source, step, alphabet)
                        .filter(|edge| restriction.is_inner(source, edge, &subsets.right));
                    edges.extend(inner.map(|edge| (source, edge.labelled(()))));
                }
                views.intern(View::new(edges, subsets.sets.view(after).iter().filter(has).collect()))
            });
            in_hand.view_of[step] = view;
            is_deterministic &= views[view].is_deterministic;
            meter.pause().await?;
        }
        Ok(is_deterministic)
    }
}

/// The views of the region in hand, where a tracker finds them without hashing.
#[derive(Default)]
struct InHand {
    view_of: Table<StepId, ViewId>,
    /// All false between calls.
    is_seen: Table<StepId, bool>,
}

impl InHand {
    fn distinct_steps(&mut self, region: &Region<StepId>) -> Vec<StepId> {
        let is_new = |&step: &StepId| !std::mem::replace(self.is_seen.grown_to(step), true);
        let steps: Vec<StepId> = region.graph.edges().iter().map(|edge| edge.label).filter(is_new).collect();
        steps.iter().for_each(|&step| self.is_seen[step] = false);
        (self.view_of.len()..self.is_seen.len()).for_each(|_| _ = self.view_of.push(ViewId::FIRST));
        steps
    }
}

/// The trackers of one part. A run there accepts if it meets the atoms that it requires.
struct Tracked {
    part: Part,
    run_list: Tracker<RunList>,
    trees: Tracker<Trees>,
}

impl Tracked {
    fn new(
        (reason, component): &(Reason, ComponentId),
        restriction: Arc<Restriction>,
        right: &Right,
    ) -> Self {
        let formula =
            Formula::all(reason.required.iter().map(|&atom| Formula::leaf(Term::Inf(atom))).collect());
        // Under a ban, the copy of a run may leave the part for another that is no later.
        let order = right.order.clone().filter(|_| reason.banned.is_empty());
        Self {
            part: Part::new(restriction, vec![*component]),
            run_list: Tracker::new(RunList::new(formula, &right.condition)),
            trees: Tracker::new(Trees::new(reason.required.clone(), &right.condition, order)),
        }
    }
}

/// All parts that have come up so far. They depend on B alone, and serve one question after another.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) allowed: Constructions,
    pub(super) used: Constructions,
    in_hand: InHand,
    restrictions: Map<Vec<Atom>, Arc<Restriction>>,
    /// For each reason, all SCCs where every cycle accepts for it. They share one breakpoint.
    weak: Map<Reason, (Part, Tracker<Breakpoint>)>,
    /// Whole SCCs of B, under its whole formula, for regions in which they leave no choice.
    whole: Map<ComponentId, (Part, Tracker<RunList>)>,
    others: Map<(Reason, ComponentId), Tracked>,
}

impl Parts {
    pub(super) fn new(allowed: Constructions) -> Self {
        Self { allowed, ..Self::default() }
    }

    /// The region's product with a tracker of the part where runs return to `state` and accept for that `reason`.
    pub(super) async fn track(
        &mut self,
        state: StateId,
        reason: Reason,
        (region, condition): (Arc<Region<StepId>>, &Condition),
        source @ (subsets, _): (&Subsets, &Alphabet),
        meter: &mut Meter<'_>,
    ) -> Result<(Region<StepId>, Condition)> {
        let right = &subsets.right;
        // Under a `Fin`, one SCC can have very many parts, and one tracker for all of them is worth a try.
        if self.allowed.run_lists && !reason.banned.is_empty() {
            let restriction = self.restriction(&[], right, meter);
            let component = restriction.components.of(state);
            let new = || {
                (
                    Part::new(restriction, vec![component]),
                    Tracker::new(RunList::new(right.condition.formula.clone(), &right.condition)),
                )
            };
            let (part, tracker) = self.whole.entry(component).or_insert_with(new);
            if part.look_at(&region, &mut self.in_hand, source, meter).await? {
                self.used.run_lists = true;
                return tracker
                    .multiply((region, condition), (&self.in_hand.view_of, part.views.values()), meter)
                    .await;
            }
        }
        let restriction = self.restriction(&reason.banned, right, meter);
        let component = restriction.components.of(state);
        if self.allowed.breakpoints {
            let (part, tracker) = self.weak.entry(reason.clone()).or_insert_with(|| {
                meter.charge(right.graph.pass_cost());
                let is_weak: Table<ComponentId, bool> = restriction
                    .components
                    .members
                    .entries()
                    .map(|(id, _)| restriction.is_weak(id, &reason.required, right))
                    .collect();
                (
                    Part::new(restriction.clone(), is_weak.ids().filter(|&id| is_weak[id]).collect()),
                    Tracker::new(Breakpoint),
                )
            });
            if part.components.binary_search(&component).is_ok() {
                self.used.breakpoints = true;
                part.look_at(&region, &mut self.in_hand, source, meter).await?;
                return tracker
                    .multiply((region, condition), (&self.in_hand.view_of, part.views.values()), meter)
                    .await;
            }
        }
        let Tracked { part, run_list, trees } = self
            .others
            .entry((reason, component))
            .or_insert_with_key(|key| Tracked::new(key, restriction, right));
        let is_deterministic = part.look_at(&region, &mut self.in_hand, source, meter).await?;
        let views = (&self.in_hand.view_of, part.views.values());
        if is_deterministic && self.allowed.run_lists {
            self.used.run_lists = true;
            run_list.multiply((region, condition), views, meter).await
        } else {
            trees.multiply((region, condition), views, meter).await
        }
    }

    /// The trees of that part, and its views of the region's steps.
    pub(super) async fn trees(
        &mut self,
        state: StateId,
        reason: Reason,
        region: &Region<StepId>,
        source: (&Subsets, &Alphabet),
        meter: &mut Meter<'_>,
    ) -> Result<(&mut Tracker<Trees>, Views<'_>)> {
        let restriction = self.restriction(&reason.banned, &source.0.right, meter);
        let tracked = self.others.entry((reason, restriction.components.of(state)));
        let Tracked { part, trees, .. } =
            tracked.or_insert_with_key(|key| Tracked::new(key, restriction, &source.0.right));
        part.look_at(region, &mut self.in_hand, source, meter).await?;
        Ok((trees, (&self.in_hand.view_of, part.views.values())))
    }

    fn restriction(&mut self, banned: &[Atom], right: &Right, meter: &mut Meter) -> Arc<Restriction> {
        let new = || {
            meter.charge(2 * right.graph.pass_cost());
            let components =
                Components::of_edges(&right.graph, |edge| Restriction::allows(banned, edge, right));
            Arc::new(Restriction { banned: banned.to_vec(), components })
        };
        self.restrictions.entry(banned.to_vec()).or_insert_with(new).clone()
    }
}

//! Defines `Component`, a generalised Büchi automaton over the variables of a question, and `Composer`, which holds the
//! decision diagrams, the meter and the caches that all operations on components share.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::decide::question::{Question, index_among};
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::expression::{NodeId, Variable};
use crate::model::guard::Renaming;
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::model::{Explicit, Identity};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Settings;
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

pub(crate) struct Component {
    /// Trimmed: every state lies on an accepting run.
    pub(crate) buchi: Buchi<Diagram>,
    /// The variables that its guards depend on, sorted.
    pub(crate) support: Vec<Variable>,
}

/// A component for one conjunct of a leaf, and a map from the component's variables to the leaf's propositions.
pub(crate) type LeafComponent = (Arc<Component>, Renaming);

/// The cache of products is cleared once they have more than this many states and edges in total.
const MOST_REMEMBERED: usize = 1 << 22;

/// The addresses of two components, and the variables that are hidden in their product.
type ProductKey = ([usize; 2], Vec<Variable>);

/// A cache of recent products, so that a round of the refinement loop can reuse what earlier rounds have built.
#[derive(Default)]
pub(crate) struct Products {
    /// An entry holds on to its operands, so that no other component can get their addresses.
    known: Map<ProductKey, ([Arc<Component>; 2], Arc<Component>)>,
    size: usize,
}

impl Products {
    fn key(operands: &[Arc<Component>; 2], hidden: &[Variable]) -> ProductKey {
        (operands.each_ref().map(|operand| Arc::as_ptr(operand).addr()), hidden.to_vec())
    }

    pub(crate) fn get(&self, operands: &[Arc<Component>; 2], hidden: &[Variable]) -> Option<Arc<Component>> {
        self.known.get(&Self::key(operands, hidden)).map(|(_, product)| product.clone())
    }

    pub(crate) fn insert(
        &mut self,
        operands: &[Arc<Component>; 2],
        hidden: &[Variable],
        product: Arc<Component>,
    ) {
        if self.size > MOST_REMEMBERED {
            *self = Self::default();
        }
        self.size += product.size();
        self.known.insert(Self::key(operands, hidden), (operands.clone(), product));
    }
}

pub(crate) struct Composer<'b> {
    pub(crate) diagrams: Diagrams,
    pub(crate) meter: Meter<'b>,
    pub(crate) settings: Settings,
    /// The components of each leaf, keyed by the leaf and by whether it is negated. They are cached before renaming, so
    /// a leaf that occurs under several renamings is reduced only once.
    pub(crate) leaves: Map<(Identity, bool), Vec<LeafComponent>>,
    /// The components of each subexpression. Caching them keeps their addresses stable, and `products` is keyed by
    /// those addresses.
    pub(crate) of_node: Map<NodeId, Vec<Arc<Component>>>,
    pub(crate) products: Products,
    /// The component that accepts every word.
    pub(crate) everything: Arc<Component>,
}

impl Component {
    fn everything() -> Self {
        let edge = Edge { target: StateId::FIRST, marks: MarkMask::BUCHI, label: Diagram::TRUE };
        let graph = Graph { initial: vec![StateId::FIRST], rows: [[edge]].into_iter().collect() };
        Self { buchi: Buchi { graph, mark_count: 1 }, support: Vec::new() }
    }

    pub(crate) fn size(&self) -> usize {
        self.buchi.graph.size()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.buchi.graph.initial.is_empty()
    }

    pub(crate) fn reads(&self, variable: &Variable) -> bool {
        self.support.binary_search(variable).is_ok()
    }

    /// How many of these variables the component reads.
    pub(crate) fn overlap(&self, variables: &[Variable]) -> usize {
        variables.iter().filter(|variable| self.reads(variable)).count()
    }
}

impl<'b> Composer<'b> {
    pub(crate) fn new(settings: Settings, meter: Meter<'b>) -> Self {
        Self {
            diagrams: Diagrams::default(),
            meter,
            settings,
            leaves: Map::default(),
            of_node: Map::default(),
            products: Products::default(),
            everything: Arc::new(Component::everything()),
        }
    }

    pub(crate) fn component(&self, buchi: Buchi<Diagram>) -> Component {
        let mut is_seen = Table::filled(self.diagrams.len(), false);
        let labels = buchi.graph.edges().iter().map(|edge| edge.label).filter(|&label| is_seen.insert(label));
        Component { support: distinct(self.diagrams.variables(labels.collect())), buchi }
    }

    /// Converts the component's labels from shared diagrams to the guards of an ordinary automaton, in which
    /// proposition `i` stands for `variables[i]`. `variables` must be sorted, and include the component's support.
    pub(crate) fn exported(
        &mut self,
        component: &Component,
        variables: &[Variable],
    ) -> Result<(Vocabulary, Buchi<GuardId>)> {
        let (mut guards, mut guard_of) = (Guards::default(), Map::<Diagram, GuardId>::default());
        for edge in component.buchi.graph.edges() {
            if let Entry::Vacant(entry) = guard_of.entry(edge.label) {
                let guard = self.diagrams.export(edge.label, |variable| index_among(variables, variable));
                self.meter.tick(2 * cost::LOOK_UP * guard.size())?;
                entry.insert(guards.intern(guard)?);
            }
        }
        let graph = component.buchi.graph.map(|edge| edge.labelled(guard_of[&edge.label]));
        let vocabulary =
            Vocabulary { names: variables.iter().map(Variable::to_string).collect(), guards: Some(guards) };
        Ok((vocabulary, Buchi { graph, mark_count: component.buchi.mark_count }))
    }

    /// The inverse of `exported`: converts guards to shared diagrams, in which proposition `i` becomes `variables[i]`.
    pub(crate) fn imported(
        &mut self,
        guards: &Guards,
        buchi: &Buchi<GuardId>,
        variables: &[Variable],
    ) -> Buchi<Diagram> {
        let mut diagram_of = Table::filled(guards.all().len(), None);
        let graph = buchi.graph.map(|edge| {
            let import = || self.diagrams.import(&guards[edge.label], |name| variables[name.index()]);
            edge.labelled(*diagram_of[edge.label].get_or_insert_with(import))
        });
        Buchi { graph, mark_count: buchi.mark_count }
    }

    pub(crate) fn automaton(
        &mut self,
        component: &Component,
        variables: &[Variable],
        question: &Question,
    ) -> Result<Explicit> {
        let (mut vocabulary, buchi) = self.exported(component, variables)?;
        vocabulary.names = question.names_of(variables);
        Ok(Explicit::generalized_buchi(vocabulary, &buchi.graph, buchi.mark_count))
    }
}

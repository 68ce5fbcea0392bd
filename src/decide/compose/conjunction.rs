//! Builds the product of many components two at a time, and hides each variable as soon as only one component reads it.
//!
//! To hide a variable is to quantify it existentially. Doing so early, as symbolic model checkers do under the name
//! *early quantification*, is sound because `exists x: P & Q` is `(exists x: P) & Q` if Q does not read x.

use std::sync::Arc;

use super::composer::{Component, Composer};
use super::product::Product;
use crate::decide::question::Question;
use crate::model::expression::{NodeId, Variable};
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::cost;
use crate::support::settings::Technique;

/// The words over the `kept` variables that all its components accept, for some values of the others.
pub(crate) struct Conjunction {
    /// There is at least one.
    components: Vec<Arc<Component>>,
    /// For each component, the nodes of the question that it was built from.
    sources: Vec<Vec<NodeId>>,
    /// The variables that must not be hidden, sorted.
    kept: Vec<Variable>,
    /// How many of the components read each variable.
    readers: Map<Variable, usize>,
    hidings: Vec<Hiding>,
}

/// Two components that were replaced by their product, and the variables that were hidden in that product.
/// `Conjunction::restored` uses this record to find values for those variables.
struct Hiding {
    operands: [Arc<Component>; 2],
    hidden: Vec<Variable>,
}

impl Conjunction {
    pub(crate) fn new(
        nodes: &[NodeId],
        kept: Vec<Variable>,
        question: &Question,
        composer: &mut Composer,
    ) -> Result<Self> {
        let mut parts = Vec::new();
        for &node in nodes {
            parts.extend(
                composer.components(node, question)?.into_iter().map(|component| (component, vec![node])),
            );
        }
        if parts.is_empty() {
            parts.push((composer.everything.clone(), Vec::new()));
        } else if composer.settings.uses(Technique::ProductOrder) {
            parts.sort_by(|(a, _), (b, _)| (a.size(), &a.support).cmp(&(b.size(), &b.support)));
        }
        let (components, sources): (Vec<_>, _) = parts.into_iter().unzip();
        let mut conjunction = Self {
            components: components.clone(),
            sources,
            kept,
            readers: Map::default(),
            hidings: Vec::new(),
        };
        for component in &components {
            conjunction.count(component, 1);
        }
        for (index, component) in components.iter().enumerate() {
            let operands = [component.clone(), composer.everything.clone()];
            let hidden = conjunction.private(&operands, components.len() == 1, composer);
            if !hidden.is_empty() {
                let projection =
                    conjunction.multiplied(Hiding { operands, hidden }, limits::PRODUCT_EDGES, composer)?;
                conjunction.components[index] = projection.ok_or_else(too_large)?;
            }
        }
        Ok(conjunction)
    }

    fn count(&mut self, component: &Component, change: isize) {
        for &variable in &component.support {
            let readers = self.readers.entry(variable).or_default();
            *readers = readers.strict_add_signed(change);
        }
    }

    /// The variables that are not kept, and that only these two components read.
    fn private(&self, operands: &[Arc<Component>; 2], are_last: bool, composer: &Composer) -> Vec<Variable> {
        let is_private = |variable: &Variable| {
            self.kept.binary_search(variable).is_err()
                && self.readers[variable]
                    == operands.iter().filter(|component| component.reads(variable)).count()
        };
        match are_last || composer.settings.uses(Technique::EarlyHiding) {
            true => {
                distinct(operands.iter().flat_map(|component| &component.support).copied().filter(is_private))
            }
            false => Vec::new(),
        }
    }

    /// The reduced product, which the caller must put in the place of its operands. `None` if it is too large to build.
    fn multiplied(
        &mut self,
        hiding: Hiding,
        most_edges: usize,
        composer: &mut Composer,
    ) -> Result<Option<Arc<Component>>> {
        let Hiding { operands, hidden } = &hiding;
        let product = match composer.products.get(operands, hidden) {
            Some(known) => known,
            None => {
                let mut product = Product::new([&operands[0], &operands[1]], hidden, composer)?;
                let Some(buchi) = product.whole(most_edges, composer)? else { return Ok(None) };
                let product = Arc::new(composer.shrunk(&buchi)?);
                composer.products.insert(operands, hidden, product.clone());
                product
            }
        };
        for operand in operands {
            self.count(operand, -1);
        }
        self.count(&product, 1);
        if !hidden.is_empty() {
            self.hidings.push(hiding);
        }
        Ok(Some(product))
    }

    fn pair(&self, indices: [usize; 2]) -> [Arc<Component>; 2] {
        indices.map(|index| self.components[index].clone())
    }

    /// Chooses the two components to multiply next: the smallest component, and the partner for which the product has
    /// the fewest variables beyond the partner's own.
    ///
    /// So a component that only constrains the variables of another is multiplied into that other early. A component
    /// that shares no variable with any other is left for last.
    fn next_pair(&self, composer: &mut Composer) -> Result<[usize; 2]> {
        if !composer.settings.uses(Technique::ProductOrder) {
            return Ok([self.components.len() - 1, self.components.len() - 2]);
        }
        let indices = 0..self.components.len();
        let is_alone = |component: &Component| {
            !component.support.is_empty()
                && component.support.iter().all(|variable| self.readers[variable] == 1)
        };
        let first = indices
            .clone()
            .min_by_key(|&index| (is_alone(&self.components[index]), self.components[index].size()))
            .unwrap_or(0);
        let smallest = &self.components[first];
        composer.meter.tick(
            cost::LOOK_UP
                * self
                    .components
                    .iter()
                    .map(|component| 1 + component.support.len() + smallest.support.len())
                    .sum::<usize>(),
        )?;
        let cost = |&index: &usize| {
            let shared = self.components[index].overlap(&smallest.support);
            let hidden = self.private(&self.pair([first, index]), false, composer).len();
            (
                shared == 0,
                smallest.support.len().cast_signed() - (shared + hidden).cast_signed(),
                self.components[index].size(),
            )
        };
        Ok([first, indices.filter(|&index| index != first).min_by_key(cost).unwrap_or(0)])
    }

    /// Multiplies until one component is left. It stops early at a product that would have more than `most_edges` edges
    /// and also be larger than its two operands together.
    fn multiply(&mut self, most_edges: usize, composer: &mut Composer) -> Result<()> {
        while self.components.len() > 1 {
            let [first, second] = self.next_pair(composer)?;
            let operands = self.pair([first, second]);
            let hidden = self.private(&operands, self.components.len() == 2, composer);
            let most_edges = most_edges.max(operands[0].size() + operands[1].size());
            let Some(product) = self.multiplied(Hiding { operands, hidden }, most_edges, composer)? else {
                break;
            };
            self.components[second] = product;
            let merged = std::mem::take(&mut self.sources[first]);
            self.sources[second].extend(merged);
            self.components.remove(first);
            self.sources.remove(first);
        }
        Ok(())
    }

    /// Multiplies as long as the products are small, and returns the nodes of each resulting component that contains a
    /// `chosen` node.
    ///
    /// If no component contains a chosen node, it returns the nodes of an empty component or, failing that, of the
    /// component that reads most of the kept variables.
    pub(crate) fn small_group(mut self, chosen: &[NodeId], composer: &mut Composer) -> Result<Set<NodeId>> {
        self.multiply(composer.settings.pace.small_product, composer)?;
        let indices = 0..self.components.len();
        let has_chosen = |&index: &usize| self.sources[index].iter().any(|node| chosen.contains(node));
        let mut group: Vec<usize> = indices.clone().filter(has_chosen).collect();
        if group.is_empty() {
            group.extend(indices.max_by_key(|&index| {
                (self.components[index].is_empty(), self.components[index].overlap(&self.kept))
            }));
        }
        Ok(group.into_iter().flat_map(|index| self.sources[index].iter().copied()).collect())
    }

    /// The product of all components.
    pub(crate) fn product(&mut self, composer: &mut Composer) -> Result<Arc<Component>> {
        self.multiply(limits::PRODUCT_EDGES, composer)?;
        match &self.components[..] {
            [only] => Ok(only.clone()),
            _ => Err(too_large()),
        }
    }

    /// Takes a word that the current components accept, and gives the hidden variables values with which the original
    /// components accept it. The kept variables are not changed.
    ///
    /// The hidings are undone in reverse order. When a variable was hidden, only the two operands read it, so changing
    /// its values cannot make any other component of that time reject the word.
    pub(crate) fn restored(&self, mut word: LassoWord, composer: &mut Composer) -> Result<LassoWord> {
        for Hiding { operands: [first, second], hidden } in self.hidings.iter().rev() {
            let extended = composer.extended(&word, [first, second], hidden)?;
            word = extended.ok_or_else(|| Error::internal("hidden variables have no values"))?;
        }
        Ok(word)
    }
}

fn too_large() -> Error {
    Error::too_large("edges in a product of leaves", limits::PRODUCT_EDGES)
}

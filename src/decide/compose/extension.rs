//! Finds values for some variables of a lasso word, such that two components both accept the word.
//!
//! It searches for an accepting lasso in the product of the two components with the positions of the word. This is how
//! a counterexample gets values for variables that were hidden, or that no conjunct in use reads.

use super::composer::{Component, Composer};
use super::product::Product;
use crate::alphabet::diagrams::Diagram;
use crate::graph::explore::Explored;
use crate::graph::lasso::{Lasso, Path};
use crate::graph::{Edge, MarkMask};
use crate::model::expression::Variable;
use crate::model::guard::Letter;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::lists::distinct;

impl Composer<'_> {
    /// A word that both components accept, and that differs from `word` only in the `open` variables, which are sorted.
    pub(crate) fn extended(
        &mut self,
        word: &LassoWord,
        components: [&Component; 2],
        open: &[Variable],
    ) -> Result<Option<LassoWord>> {
        let is_fixed = |variable: &Variable| open.binary_search(variable).is_err();
        let fixed =
            distinct(components.iter().flat_map(|component| &component.support).copied().filter(is_fixed));
        let steps: Vec<(&Letter, usize)> = word.steps().collect();
        let cubes: Vec<Diagram> = steps.iter().map(|(letter, _)| self.cube(letter, &fixed)).collect();

        let mut product = Product::new(components, &[], self)?;
        let mut runs = Explored::new(product.initial().into_iter().map(|state| (0, state)));
        let mut row = Vec::new();
        while let Some((position, state)) = runs.next_state() {
            product.edges(state, usize::MAX, &mut row, self)?;
            for edge in &row {
                let label = self.meet(edge.label, cubes[position])?;
                if label != Diagram::FALSE {
                    runs.add(edge.labelled(label).to((steps[position].1, edge.target)));
                }
            }
        }
        let lasso = Lasso::accepting(&runs.graph, &runs.graph.initial, MarkMask::below(product.mark_count()));
        let letters = |path: &Path<Diagram, MarkMask>| {
            let letter = |&(source, edge): &(_, Edge<Diagram, MarkMask>)| {
                let given = steps[runs.states[source].0].0.iter().copied().filter(is_fixed);
                distinct(given.chain(self.diagrams.first_letter(edge.label)))
            };
            path.iter().map(letter).collect()
        };
        Ok(lasso.map(|Lasso { stem, cycle }| {
            LassoWord { stem: letters(&stem), period: letters(&cycle), run: None }.shortened()
        }))
    }

    /// The set of letters that agree with `letter` on `variables`, which must be sorted.
    fn cube(&mut self, letter: &Letter, variables: &[Variable]) -> Diagram {
        variables.iter().rfold(Diagram::TRUE, |rest, variable| {
            let holds = letter.binary_search(variable).is_ok();
            self.diagrams
                .decide(*variable, if holds { [Diagram::FALSE, rest] } else { [rest, Diagram::FALSE] })
        })
    }
}

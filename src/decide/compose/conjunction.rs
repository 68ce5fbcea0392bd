//! Multiplies pieces two at a time, and hides each variable as soon as only one piece reads it.
//!
//! That is right because `exists x: P & Q` is `(exists x: P) & Q` if Q does not read x.

use std::sync::Arc;

use super::composer::{Composer, Piece};
use super::product::Product;
use crate::alphabet::diagrams::Diagram;
use crate::model::expression::Variable;
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::lists::distinct;
use crate::support::meter::cost;
use crate::support::settings::Technique;
use crate::trusted::normalize::Buchi;

/// The words over the `kept` variables that all its pieces accept, for some values of the others.
pub(super) struct Conjunction<'k> {
    /// There is at least one.
    pub(super) pieces: Vec<Arc<Piece>>,
    /// Sorted.
    kept: &'k [Variable],
    /// How many of the pieces read each variable.
    readers: Map<Variable, usize>,
    hidings: Vec<Hiding>,
}

/// Two pieces that have given way to their product, and the variables that were hidden in it.
struct Hiding {
    operands: [Arc<Piece>; 2],
    hidden: Vec<Variable>,
}

impl<'k> Conjunction<'k> {
    pub(super) fn new(
        mut pieces: Vec<Arc<Piece>>,
        kept: &'k [Variable],
        composer: &mut Composer,
    ) -> Result<Self> {
        let everything = Arc::new(Piece::everything());
        if pieces.is_empty() {
            pieces.push(everything.clone());
        } else if composer.settings.uses(Technique::ProductOrder) {
            pieces.sort_by(|a, b| (a.size(), &a.support).cmp(&(b.size(), &b.support)));
        }
        let mut own = Self { pieces: Vec::new(), kept, readers: Map::default(), hidings: Vec::new() };
        for piece in pieces {
            own.count(&piece, 1);
            own.pieces.push(piece);
        }
        for place in 0..own.pieces.len() {
            let operands = [own.pieces[place].clone(), everything.clone()];
            let hidden = own.private(&operands, own.pieces.len() == 1, composer);
            if !hidden.is_empty() {
                let product =
                    Product::new([&operands[0], &everything], &hidden, composer)?.built(composer)?;
                own.pieces[place] = own.replace(Hiding { operands, hidden }, composer.shrunk(&product)?);
            }
        }
        Ok(own)
    }

    fn count(&mut self, piece: &Piece, change: isize) {
        for &variable in &piece.support {
            let readers = self.readers.entry(variable).or_default();
            *readers = readers.strict_add_signed(change);
        }
    }

    /// The variables that are not kept, and that only these two pieces read.
    fn private(&self, operands: &[Arc<Piece>; 2], are_last: bool, composer: &Composer) -> Vec<Variable> {
        let is_private = |variable: &Variable| {
            self.kept.binary_search(variable).is_err()
                && self.readers[variable] == operands.iter().filter(|piece| piece.reads(variable)).count()
        };
        match are_last || composer.settings.uses(Technique::EarlyHiding) {
            true => distinct(operands.iter().flat_map(|piece| &piece.support).copied().filter(is_private)),
            false => Vec::new(),
        }
    }

    fn replace(&mut self, hiding: Hiding, product: Piece) -> Arc<Piece> {
        for operand in &hiding.operands {
            self.count(operand, -1);
        }
        self.count(&product, 1);
        if !hiding.hidden.is_empty() {
            self.hidings.push(hiding);
        }
        Arc::new(product)
    }

    fn pair(&self, places: [usize; 2]) -> [Arc<Piece>; 2] {
        places.map(|place| self.pieces[place].clone())
    }

    /// The smallest piece, and the partner that leaves their product the fewest variables beyond the partner's own.
    ///
    /// So a piece that only narrows another goes into it first, and one that shares nothing waits.
    fn next_pair(&self, composer: &mut Composer) -> Result<[usize; 2]> {
        if !composer.settings.uses(Technique::ProductOrder) {
            return Ok([self.pieces.len() - 1, self.pieces.len() - 2]);
        }
        let places = 0..self.pieces.len();
        let is_alone = |piece: &Piece| {
            !piece.support.is_empty() && piece.support.iter().all(|own| self.readers[own] == 1)
        };
        let first = places
            .clone()
            .min_by_key(|&place| (is_alone(&self.pieces[place]), self.pieces[place].size()))
            .unwrap_or(0);
        let smallest = &self.pieces[first];
        composer.meter.tick(
            cost::LOOK_UP
                * self
                    .pieces
                    .iter()
                    .map(|piece| 1 + piece.support.len() + smallest.support.len())
                    .sum::<usize>(),
        )?;
        let cost = |&place: &usize| {
            let shared = self.pieces[place].overlap(&smallest.support);
            let hidden = self.private(&self.pair([first, place]), false, composer).len();
            (
                shared == 0,
                smallest.support.len().cast_signed() - (shared + hidden).cast_signed(),
                self.pieces[place].size(),
            )
        };
        Ok([first, places.filter(|&place| place != first).min_by_key(cost).unwrap_or(0)])
    }

    /// Multiplies until one piece is left, or until `build` declines a product.
    fn multiply(
        &mut self,
        composer: &mut Composer,
        build: impl Fn(Product, usize, &mut Composer) -> Result<Option<Buchi<Diagram>>>,
    ) -> Result<()> {
        while self.pieces.len() > 1 {
            let places = self.next_pair(composer)?;
            let operands = self.pair(places);
            let hidden = self.private(&operands, self.pieces.len() == 2, composer);
            let product = Product::new([&operands[0], &operands[1]], &hidden, composer)?;
            let Some(product) = build(product, operands[0].size() + operands[1].size(), composer)? else {
                break;
            };
            self.pieces[places[1]] = self.replace(Hiding { operands, hidden }, composer.shrunk(&product)?);
            self.pieces.remove(places[0]);
        }
        Ok(())
    }

    /// Multiplies as long as the products are small, or hardly larger than their operands.
    pub(super) fn multiply_small(&mut self, composer: &mut Composer) -> Result<()> {
        self.multiply(composer, |mut product, size, composer| {
            product.whole(composer.settings.pace.small_product.max(size), composer)
        })
    }

    /// The product of all pieces.
    pub(super) fn product(&mut self, composer: &mut Composer) -> Result<Arc<Piece>> {
        self.multiply(composer, |mut product, _, composer| product.built(composer).map(Some))?;
        Ok(self.pieces[0].clone())
    }

    /// Makes a word that its present pieces accept into one that those it began with do. The kept variables stay.
    ///
    /// The hidings are undone from the last. No other piece of that time read their variables, so those still accept.
    pub(super) fn restored(&self, mut word: LassoWord, composer: &mut Composer) -> Result<LassoWord> {
        for Hiding { operands: [first, second], hidden } in self.hidings.iter().rev() {
            let extended = composer.extended(&word, [first, second], hidden)?;
            word = extended.ok_or_else(|| Error::internal("hidden variables have no values"))?;
        }
        Ok(word)
    }
}

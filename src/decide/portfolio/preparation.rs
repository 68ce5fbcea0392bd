//! Caches work on a right side that is checked against many left sides: its reduced normal form, its simulation order,
//! and as much of its complement as earlier questions have built.

use std::fmt;
use std::sync::{Arc, Mutex};

use crate::product::{LazyProduct, Order};
use crate::support::parallel::lock;
use crate::trusted::normalize::Normal;

/// A complement that has grown past this size is dropped, so that a long series of questions takes bounded memory.
const MOST_BYTES: usize = 128 << 20;

pub(crate) struct Preparation {
    /// A reduced normal form, if one was cheap to find.
    normal: Option<Normal<'static>>,
    /// The simulation on the automaton as read, if it was cheap to find.
    order: Option<Arc<Order>>,
    /// The lazy products, each with its partial complement, that no question is using at the moment. There can be
    /// several, since each thread that asks at the same time needs its own.
    products: Mutex<Vec<LazyProduct>>,
}

impl Preparation {
    pub(crate) fn new(normal: Option<Normal<'static>>, order: Option<Arc<Order>>) -> Self {
        Self { normal, order, products: Mutex::default() }
    }

    pub(super) fn normal(&self) -> Option<&Normal<'static>> {
        self.normal.as_ref()
    }

    pub(super) fn order(&self) -> Option<Arc<Order>> {
        self.order.clone()
    }

    pub(super) fn take_product(&self) -> Option<LazyProduct> {
        lock(&self.products).pop()
    }

    pub(super) fn keep_product(&self, product: LazyProduct) {
        if product.bytes() <= MOST_BYTES {
            lock(&self.products).push(product);
        }
    }
}

impl Clone for Preparation {
    fn clone(&self) -> Self {
        Self::new(self.normal.clone(), self.order())
    }
}

impl fmt::Debug for Preparation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preparation").field("normal", &self.normal).finish_non_exhaustive()
    }
}

//! What is kept about a right side from one question to the next.

use std::fmt;
use std::sync::Mutex;

use crate::engine::product::Complement;
use crate::normalize::Normal;
use crate::support::parallel::lock;

/// A complement that has grown past this is not kept, so that a long stream takes bounded memory.
const MOST_BYTES: usize = 128 << 20;

pub(crate) struct Preparation {
    /// A reduced normal form, if one was cheap to find.
    normal: Option<Normal<'static>>,
    /// Those that are not in use. Each thread that asks at the same time needs one.
    complements: Mutex<Vec<Box<Complement>>>,
}

impl Preparation {
    pub(crate) fn new(normal: Option<Normal<'static>>) -> Self {
        Self { normal, complements: Mutex::default() }
    }

    pub(super) fn normal(&self) -> Option<&Normal<'static>> {
        self.normal.as_ref()
    }

    pub(super) fn take_complement(&self) -> Option<Box<Complement>> {
        lock(&self.complements).pop()
    }

    pub(super) fn keep_complement(&self, complement: Box<Complement>) {
        if complement.bytes() <= MOST_BYTES {
            lock(&self.complements).push(complement);
        }
    }
}

impl Clone for Preparation {
    fn clone(&self) -> Self {
        Self::new(self.normal.clone())
    }
}

impl fmt::Debug for Preparation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preparation").field("normal", &self.normal).finish_non_exhaustive()
    }
}

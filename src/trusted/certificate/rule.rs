//! What all checks of the verifier share: how to report that a *rule* fails, and how to turn the untrusted numbers of a
//! table into ids that are in range.
//!
//! A rule is a named condition that a certificate must meet. Each message starts with the rule's name. The rule `form`
//! asks that every table has the right layout, and that every number refers to something that exists.

use super::codec::Numbers;
use crate::support::error::Error;
use crate::support::id::Id;
use crate::support::lists::Lists;

/// Why a verification stops early.
pub(super) enum Stop {
    /// The certificate fails this rule.
    Invalid(String),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Error(error)
    }
}

pub(super) type Checked<T = ()> = std::result::Result<T, Stop>;

/// Fails the named rule unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err($crate::trusted::certificate::rule::Stop::Invalid(format!($($message)*)));
        }
    };
}
pub(super) use require;

/// The number as an id, if it is less than `count`. Otherwise the rule `form` fails.
pub(super) fn id_among<I: Id>(number: u32, count: usize, what: &str) -> Checked<I> {
    require!(number.index() < count, "form: there is no such {what}");
    Ok(I::from_number(number))
}

pub(super) fn ids_among<I: Id>(numbers: &[u32], count: usize, what: &str) -> Checked<Vec<I>> {
    numbers.iter().map(|&number| id_among(number, count, what)).collect()
}

pub(super) fn lists_among<K: Id, I: Id>(table: &Numbers, count: usize, what: &str) -> Checked<Lists<K, I>> {
    table.iter().map(|list| ids_among(list, count, what)).collect()
}

/// The list of a table that must have just one.
pub(super) fn only_list<'a>(table: &'a Numbers, what: &str) -> Checked<&'a [u32]> {
    require!(table.len() == 1, "form: {what} must be one list");
    Ok(&table[0])
}

/// Whether the list is sorted, and has no item twice.
pub(super) fn is_increasing<T: Ord>(list: &[T]) -> bool {
    list.is_sorted_by(|a, b| a < b)
}

/// Like [`Iterator::any`], for a test that the budget can stop.
pub(super) fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Checked<bool>,
) -> Checked<bool> {
    for item in items {
        if test(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Like [`Iterator::all`], for a test that the budget can stop.
pub(super) fn all<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Checked<bool>,
) -> Checked<bool> {
    Ok(!any(items, |item| Ok(!test(item)?))?)
}

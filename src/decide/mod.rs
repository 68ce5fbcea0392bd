//! Decides a question.

pub(crate) mod compose;
pub(crate) mod portfolio;
pub(crate) mod union;

//! What people read: explanations, facts about an automaton, and automata in other forms.

mod conjunct;
pub(crate) mod convert;
pub(crate) mod explain;
mod failure;
pub(crate) mod info;
mod rejection;
pub(crate) mod requirements;
mod steps;
mod table;
mod timing;

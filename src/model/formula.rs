//! An LTL formula with the names of its propositions.

use super::guard::{self, Proposition};
use super::ltl::{Binary, Line, Ltl, Node, Unary, Window};
use super::notes::Notes;
use super::vocabulary::{Guards, Joint, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::table::Table;

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) ltl: Ltl,
    /// The names of the propositions. Guard `i` of this vocabulary says that proposition `i` holds.
    pub(crate) vocabulary: Vocabulary,
    pub(crate) notes: Notes,
}

impl Formula {
    pub(crate) fn new(ltl: Ltl, names: Table<Proposition, String>, notes: Notes) -> Result<Self> {
        if names.len() > limits::PROPOSITIONS {
            return Err(Error::too_large("propositions", limits::PROPOSITIONS));
        }
        let mut guards = Guards::default();
        for name in names.ids() {
            guards.intern(guard::cube(vec![(name, true)]))?;
        }
        let vocabulary = Vocabulary { names, guards: Some(guards) };
        Ok(Self { ltl, vocabulary, notes })
    }

    /// The formula, with the rule that one of the `letters` holds at each step and no other proposition does.
    pub(super) fn over_letters(&self, letters: &Vocabulary) -> Result<Self> {
        let (joint, mut ltl) = (Joint::new(&[&self.vocabulary, letters])?, self.ltl.clone());
        let mut is_letter = Table::filled(joint.names.len(), false);
        joint.parts[1].1.iter().for_each(|&name| is_letter[name] = true);
        // Of the names that the loop has seen so far: none holds; exactly one holds, and that one is a letter.
        let [mut none_holds, mut one_letter_holds] =
            [true, false].map(|value| ltl.nodes.intern(Node::Constant(value)));
        for name in joint.names.ids() {
            let holds = ltl.nodes.intern(Node::Name(name));
            let fails = ltl.unary(Unary::Not, holds);
            one_letter_holds = ltl.binary(Binary::And, one_letter_holds, fails);
            if is_letter[name] {
                let only_this = ltl.binary(Binary::And, none_holds, holds);
                one_letter_holds = ltl.binary(Binary::Or, one_letter_holds, only_this);
            }
            none_holds = ltl.binary(Binary::And, none_holds, fails);
        }
        let root = ltl.unary(Unary::Globally(Window::UNBOUNDED), one_letter_holds);
        ltl.lines.push(Line::of(root));
        Self::new(ltl, joint.owned_names(), self.notes.clone())
    }

    pub(crate) fn disjunction(parts: &[&Self]) -> Result<Self> {
        let joint = Joint::new(&parts.iter().map(|part| &part.vocabulary).collect::<Vec<_>>())?;
        let mut ltl = Ltl::default();
        let mut root = ltl.nodes.intern(Node::Constant(false));
        for (part, (_, renaming)) in parts.iter().zip(&joint.parts) {
            let disjunct = ltl.import(part.ltl.clone(), renaming);
            root = ltl.binary(Binary::Or, root, disjunct);
        }
        ltl.lines.push(Line::of(root));
        Self::new(ltl, joint.owned_names(), Notes::default())
    }
}

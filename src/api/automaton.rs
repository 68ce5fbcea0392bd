//! How a program reads an [`Automaton`], asks what kind it is, and writes it.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use hoars::HoaRepresentation;

use crate::format::dot::{Highlight, message_in_dot, to_dot};
use crate::format::expression;
use crate::format::hoa::hoars_bridge::{hoars_text, to_hoars};
use crate::format::hoa::write::to_hoa;
use crate::format::ltl::dialect::Dialect;
use crate::format::ltl::read::parse_formula;
use crate::format::ltl::write::whole_text;
use crate::format::source::Reader;
use crate::format::word::parse_word;
use crate::model::word::Word;
use crate::model::{Automaton, Explicit, Operand};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::trusted::translation::automaton_of;

impl Automaton {
    /// Reads the one automaton of a file, the conjunction of the formulas of a `.ltl` file, or a `.expr` file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Reader::open(path)?.single()
    }

    /// Reads an [expression](Self::is_expression), and the files that it names.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let fair = Automaton::from_expression("examples/automata/program.hoa & ltl{GF grant}")?;
    /// assert!(fair.included_in(&Automaton::from_path("examples/automata/spec.hoa")?)?.holds());
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn from_expression(text: &str) -> Result<Self> {
        Reader::new("expression", text.as_bytes())?.expression().single()
    }

    /// An LTL formula, with Spot's grouping, to stand wherever an automaton does.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let fixed = Automaton::from_path("examples/automata/fixed.hoa")?;
    /// assert!(fixed.included_in(&Automaton::from_ltl("G(request -> F grant)")?)?.holds());
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn from_ltl(formula: &str) -> Result<Self> {
        parse_formula(formula, None).map(Self)
    }

    /// The same, with the grouping and the names of a dialect.
    ///
    /// ```
    /// use forq::{Automaton, Dialect};
    ///
    /// let formula = Automaton::from_ltl_in("[](Green -> <>go && level>3)", Dialect::Spin)?;
    /// assert_eq!(formula.to_ltl().unwrap(), r#"G(("Green" -> F go) & "level > 3")"#);
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn from_ltl_in(formula: &str, dialect: Dialect) -> Result<Self> {
        parse_formula(formula, Some(dialect)).map(Self)
    }

    /// Reads a word for this automaton. If it has letters, each step is one, even `0` and `1`.
    pub fn parse_word(&self, text: &str) -> Result<Word> {
        parse_word(text, self.0.vocabulary())
    }

    pub(super) fn explicit(&self) -> Option<&Explicit> {
        if let Operand::Explicit(automaton) = &self.0 { Some(automaton) } else { None }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.explicit().map_or(0, Explicit::state_count)
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.explicit().map_or(0, Explicit::edge_count)
    }

    /// The names of the propositions or, if [`has_letters`](Self::has_letters), of the letters.
    pub fn alphabet(&self) -> &[String] {
        self.0.alphabet()
    }

    /// Whether each edge reads one named letter, as in a .ba file.
    pub fn has_letters(&self) -> bool {
        self.0.has_letters()
    }

    /// Whether a run can be in several states at once, all of which must accept. That is so for a formula.
    pub fn is_alternating(&self) -> bool {
        self.0.to_leaf().is_some_and(|leaf| leaf.is_alternating())
    }

    /// Whether it is an LTL formula.
    pub fn is_formula(&self) -> bool {
        matches!(self.0, Operand::Formula(_))
    }

    /// Whether it is a formula with past operators.
    pub fn has_past(&self) -> bool {
        self.0.to_leaf().is_some_and(|leaf| leaf.has_past())
    }

    /// Whether it is an expression over other automata, as `&`, `|`, `!`, [`exists`](Self::exists),
    /// [`rename`](Self::rename) and [`from_expression`](Self::from_expression) make.
    ///
    /// A question builds only as much of it as the answer needs. An operand with letters, or an expression past a limit,
    /// is that question's error.
    pub fn is_expression(&self) -> bool {
        matches!(self.0, Operand::Expression(_))
    }

    /// What the reader found doubtful, each with its file and line.
    pub fn warnings(&self) -> &[String] {
        &self.0.notes().warnings
    }

    /// Renames proposition `i` to `other`'s proposition `i`, so that the two are matched by position.
    ///
    /// Fails unless both are automata with propositions, and equally many.
    pub fn rename_by_position(&mut self, other: &Self) -> Result<()> {
        let (count, other_count) = (self.alphabet().len(), other.alphabet().len());
        let has_letters = self.has_letters() || other.has_letters();
        let cause = match (&mut self.0, &other.0) {
            _ if has_letters => "only propositions can be matched by position, and a .ba file has letters",
            (Operand::Formula(_), _) | (_, Operand::Formula(_)) => {
                "the propositions of a formula have no positions, so they are matched by name"
            }
            (Operand::Expression(_), _) | (_, Operand::Expression(_)) => {
                "the propositions of an expression have no positions; rename them in it"
            }
            _ if count != other_count => {
                &format!("{other_count} propositions cannot be matched by position with {count}")
            }
            (Operand::Explicit(automaton), Operand::Explicit(other)) => {
                Arc::make_mut(automaton).vocabulary.names = other.vocabulary.names.clone();
                return Ok(());
            }
        };
        Err(Error::unsupported(cause))
    }

    /// The automaton with explicit states, for which a formula is translated. The methods that write automata take no
    /// budget, so only the size limit on a translation bounds their time.
    fn with_states(&self) -> Result<Arc<Explicit>> {
        let unbuilt =
            || Error::unsupported("an expression has no states until `Checker::translate` builds it");
        finish(automaton_of(&self.0.to_leaf().ok_or_else(unbuilt)?, &mut Meter::new(&Budget::new())))
    }

    /// The automaton in HOA. Letters become propositions; [`Checker::to_hoa`](crate::Checker::to_hoa)
    /// does that for several automata alike. A formula is [translated](crate::Checker::translate).
    pub fn to_hoa(&self) -> Result<String> {
        to_hoa(&*self.with_states()?)
    }

    /// The automaton in Graphviz's DOT. A formula that is too large to translate is drawn as that message.
    pub fn to_dot(&self) -> String {
        match self.with_states() {
            Ok(automaton) => to_dot(&automaton, &Highlight::default()),
            Err(error) => message_in_dot(&error.to_string()),
        }
    }

    /// Its text in Spot's syntax, if it is a formula. Spot itself reads no past operator, and no bounds on `U` or `R`.
    ///
    /// ```
    /// let formula = forq::Automaton::from_ltl("[]((a) => <>b)")?;
    /// assert_eq!(formula.to_ltl().unwrap(), "G(a -> F b)");
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn to_ltl(&self) -> Option<String> {
        if let Operand::Formula(formula) = &self.0 { Some(whole_text(formula)) } else { None }
    }

    /// Its text, for people, if it is an [expression](Self::is_expression). The files of expressions are written out.
    pub fn expression_text(&self) -> Option<String> {
        self.is_expression().then(|| expression::write::text(&self.0.to_tree(), false))
    }
}

/// Reads the one automaton of a text.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new("", text.as_bytes())?.single()
    }
}

/// It goes through this crate's reader, so it is held to the same rules and limits as a file.
impl TryFrom<&HoaRepresentation> for Automaton {
    type Error = Error;

    fn try_from(representation: &HoaRepresentation) -> Result<Self> {
        hoars_text(representation)?.parse()
    }
}

/// Letters become propositions, as in [`Automaton::to_hoa`].
impl TryFrom<&Automaton> for HoaRepresentation {
    type Error = Error;

    fn try_from(automaton: &Automaton) -> Result<Self> {
        to_hoars(&*automaton.with_states()?)
    }
}

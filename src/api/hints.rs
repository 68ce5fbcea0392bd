//! Warnings about proposition names that are probably mistakes, such as a misspelt name, or a word like `Green` that is
//! read as an operator and a name.
//!
//! An *atom* here is a proposition that is written as a condition, such as `level > 3`. It is identified by its text,
//! and is independent of all other propositions.

use super::explain::explanation::description;
use crate::model::atom::variables;
use crate::model::expression::Resolved;
use crate::model::expression::tree::Tree;
use crate::model::matching::matched;
use crate::model::{Automaton, Formula, GluedName, Leaf, Operand};
use crate::support::hash::{Map, Set};

/// A warning or list of warnings spells out at most this many suspicious names, and only counts the rest.
const MOST_HINTS: usize = 8;
/// A name that directly follows an operator is suspicious if it has at least this many letters. With a shorter name, as
/// in `Fa` or `GFp1`, Spot's users do mean an operator and a name.
const LETTERS_OF_A_WORD: usize = 3;

impl Automaton {
    /// If this is a formula, a warning for each of its propositions that the `system` lacks, with the likely cure. If
    /// either is an expression, also one for each vector that has different widths in the two. And one if only
    /// one of the two has a proposition `epsilon`.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let program = Automaton::from_path("examples/automata/program.hoa")?;
    /// let warnings = Automaton::from_ltl("G(request -> F grnat)")?.warnings_against(&program);
    /// assert!(warnings[0].ends_with("did you mean \"grant\"?"));
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn warnings_against(&self, system: &Self) -> Vec<String> {
        let mut warnings = unequal_widths(self, system);
        if self.is_formula()
            && !system.is_formula()
            && let Ok([Operand::Formula(formula), system]) = matched(&[&self.0, &system.0], &[]).as_deref()
        {
            warnings.extend(unknown_names(formula, system));
        }
        warnings.extend(lone_epsilon(self, system));
        warnings
    }

    /// One warning about the words, such as `Green`, that the formulas of a question split into operators and a name.
    ///
    /// A name that the question also has by itself is no cause, and neither is one of one or two letters.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let (lights, request) = (Automaton::from_ltl("F Green")?, Automaton::from_ltl("req -> Freq")?);
    /// assert!(Automaton::warning_of_split_words(&[&lights]).unwrap().contains("`Green` is read as `G reen`"));
    /// assert_eq!(Automaton::warning_of_split_words(&[&request]), None);
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn warning_of_split_words(question: &[&Self]) -> Option<String> {
        let trees: Vec<Tree> = question.iter().map(|side| side.0.to_tree()).collect();
        let question: Vec<&Leaf> = trees.iter().flat_map(Tree::leaves).collect();
        let formulas = question.iter().filter_map(|leaf| leaf.as_formula());
        let mut doubtful: Vec<(&Formula, &GluedName)> =
            formulas.flat_map(|side| split_words(side).map(move |glued| (side, glued))).collect();
        if doubtful.is_empty() {
            return None;
        }
        let mut excused: Set<&String> = Set::default();
        for side in question {
            let glued: Set<_> = side.notes().glued_names.iter().map(|glued| glued.name).collect();
            let lone = side.vocabulary().names.entries().filter(|(name, _)| !glued.contains(name));
            excused.extend(lone.map(|(_, text)| text));
        }
        doubtful.retain(|(side, glued)| excused.insert(&side.vocabulary.names[glued.name]));
        let &(first_side, first) = doubtful.first()?;
        let mut readings: Vec<String> =
            doubtful.iter().take(MOST_HINTS).map(|(side, glued)| reading_of(side, glued)).collect();
        if doubtful.len() > MOST_HINTS {
            readings.push(format!("and {} more words likewise", doubtful.len() - MOST_HINTS));
        }
        let (kind, quote) =
            if is_atom(first_side, first) { ("an atom in single", '\'') } else { ("a name in double", '"') };
        Some(format!(
            "{}; put {kind} quotes, as in {quote}{}{}{quote}, or a blank after an operator",
            readings.join(", "),
            first.operators,
            first_side.vocabulary.names[first.name],
        ))
    }

    /// A warning for a no, if two atoms of the question read the same variable. They are taken to be independent, so
    /// the counterexample may give them values that cannot be.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let (high, low) = (Automaton::from_ltl("G level > 5")?, Automaton::from_ltl("G level > 3")?);
    /// assert!(!high.included_in(&low)?.holds());
    /// assert!(Automaton::warning_of_related_atoms(&[&high, &low]).unwrap().contains("both read level"));
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn warning_of_related_atoms(question: &[&Self]) -> Option<String> {
        let as_read: Vec<&Operand> = question.iter().map(|side| &side.0).collect();
        // Match the names first: SMV's `x=1` does not count as an atom if `x` is a proposition of the question.
        let question = matched(&as_read, &[]).unwrap_or_else(|_| as_read.into_iter().cloned().collect());
        let atoms = question.iter().flat_map(|side| side.notes().atoms.all());
        let reads: Vec<(String, &String)> = atoms
            .flat_map(|atom| variables(atom).into_iter().map(move |variable| (variable, atom)))
            .collect();
        // A plain proposition counts as reading the variable of its own name, so it can be related to an atom too.
        let names = question.iter().filter(|_| !reads.is_empty()).flat_map(|side| side.alphabet());
        let mut readers: Map<&str, &String> = names.map(|name| (name.as_str(), name)).collect();
        for (variable, atom) in &reads {
            readers.entry(variable).or_insert(atom);
        }
        reads.iter().find_map(|(variable, atom)| {
            let array = variable.split_once('[').map(|(array, _)| array);
            let other_reader = |shared| Some((shared, *readers.get(shared).filter(|first| *first != atom)?));
            let (shared, first) = [variable.as_str()].into_iter().chain(array).find_map(other_reader)?;
            Some(format!(
                "`{first}` and `{atom}` both read {shared}, but atoms are independent of each other, so the \
                 counterexample may be impossible; state how they are related as an assumption"
            ))
        })
    }

    /// Whether both are automata with propositions, and yet have none in common, which is seldom meant.
    pub fn shares_no_proposition_with(&self, other: &Self) -> bool {
        let has_propositions =
            |side: &Self| !side.has_letters() && !side.is_formula() && !side.alphabet().is_empty();
        has_propositions(self) && has_propositions(other) && {
            let names: Set<&String> = self.alphabet().iter().collect();
            let may_match = !self.0.notes().atoms.is_empty() || !other.0.notes().atoms.is_empty();
            !may_match && !other.alphabet().iter().any(|name| names.contains(name))
        }
    }
}

fn lone_epsilon(side: &Automaton, other: &Automaton) -> Option<String> {
    let has_epsilon = |side: &Automaton| side.alphabet().iter().any(|name| name == "epsilon");
    let (with, without) = if has_epsilon(side) { (side, other) } else { (other, side) };
    (has_epsilon(with) && !has_epsilon(without) && !with.is_formula() && !with.has_letters()).then(|| {
            format!(
                "only {} has the proposition \"epsilon\"; it is read like any other, though Mungojerrie uses it for moves \
                 that read no letter",
                description(&with.0, None)
            )
        })
}

/// Warnings for the vectors that have different widths in the two sides. Errors in an expression are ignored here,
/// since the question itself reports them.
fn unequal_widths(side: &Automaton, other: &Automaton) -> Vec<String> {
    if !side.is_expression() && !other.is_expression() {
        return Vec::new();
    }
    let Ok(sides) = matched(&[&other.0, &side.0], &[]) else { return Vec::new() };
    let together = Resolved::new(&[(&sides[0], false), (&sides[1], false)]);
    let mut warnings = together.map(|resolved| resolved.warnings).unwrap_or_default();
    warnings.retain(|warning| !side.warnings().contains(warning) && !other.warnings().contains(warning));
    warnings
}

fn unknown_names(formula: &Formula, system: &Operand) -> Vec<String> {
    let known: Set<&String> = system.alphabet().iter().collect();
    let strange: Vec<&String> =
        formula.vocabulary.names.iter().filter(|name| !known.contains(name)).collect();
    let effect = match system.has_letters() {
        true => "is no letter of the automaton, so it never holds",
        false => "is no proposition of the automaton, so it is free there",
    };
    let warning =
        |name: &&String| format!("the formula's {name:?} {effect}{}", cure(formula, name, system.alphabet()));
    let mut warnings: Vec<String> = strange.iter().take(MOST_HINTS).map(warning).collect();
    if strange.len() > MOST_HINTS {
        warnings
            .push(format!("the automaton lacks {} more of the formula's names", strange.len() - MOST_HINTS));
    }
    warnings
}

fn split_words(formula: &Formula) -> impl Iterator<Item = &GluedName> {
    let letters = |name| formula.vocabulary.names[name].chars().filter(char::is_ascii_alphabetic).count();
    formula
        .notes
        .glued_names
        .iter()
        .filter(move |glued| letters(glued.name) >= LETTERS_OF_A_WORD || is_atom(formula, glued))
}

fn is_atom(formula: &Formula, glued: &GluedName) -> bool {
    formula.notes.atoms.bare.contains(&formula.vocabulary.names[glued.name])
}

fn reading_of(formula: &Formula, GluedName { name, operators }: &GluedName) -> String {
    let name = &formula.vocabulary.names[*name];
    format!("`{operators}{name}` is read as `{operators} {name}`")
}

/// The advice to append to the warning about a name of a formula that is not among the `known` names. It may be empty.
fn cure(formula: &Formula, name: &str, known: &[String]) -> String {
    let is_operators = |start: &str| start.chars().all(|letter| "FGX".contains(letter));
    if let Some(whole) = known.iter().find(|whole| whole.strip_suffix(name).is_some_and(is_operators)) {
        return format!("; {whole} starts with an operator, so write {whole:?}, in double quotes");
    }
    let mut cure = String::new();
    if let Some(glued) = split_words(formula).find(|glued| formula.vocabulary.names[glued.name] == name) {
        cure += &format!("; {}, unless it is in double quotes", reading_of(formula, glued));
    }
    let distance = |other: &String| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let is_near = |other: &&String| 2 * distance(other) <= name.len().max(other.len()) + 1;
    if let Some(nearest) = known.iter().filter(is_near).min_by_key(|other| distance(other)) {
        cure += &format!("; did you mean {nearest:?}?");
    }
    cure
}

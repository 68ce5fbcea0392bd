//! Decides which proposition each atom of a formula is, so that everything after it can go by exact names.
//!
//! An atom such as `x > 3` is the proposition whose name differs from it only in blanks and spare parentheses, such as the
//! `(x>3)` of a never claim. That is settled once for each atom:
//!
//! - An `exists` or a renaming that names the atom, in any spelling, settles it among the names of its body, and then
//!   binds or renames that one proposition.
//! - An atom that stays free is settled among the free names of the whole question.

use std::collections::{BTreeMap, BTreeSet};

use super::atom::{Atoms, Names, normal_spelling, tested_bit};
use super::expression::tree::{Operator, Tree, as_bit};
use super::formula::Formula;
use super::leaf::Leaf;
use super::operand::{Expression, Operand};
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::table::Table;

/// The proposition that an atom is, and whether the atom holds where that does. Only SMV's `x=0` holds where it fails.
type Meaning = (String, bool);
type Meanings = BTreeMap<String, Meaning>;

/// The names that are free in a part of a question.
#[derive(Default)]
struct FreeNames {
    /// Those that keep their spelling.
    plain: BTreeSet<String>,
    atoms: Atoms,
}

/// For each atom, the plain names that spell it.
type Spellings<'n> = BTreeMap<String, Vec<&'n String>>;

impl FreeNames {
    fn new(alphabet: &[String], atoms: &Atoms) -> Self {
        let plain = alphabet.iter().filter(|name| !atoms.may_respell(name));
        Self { plain: plain.cloned().collect(), atoms: atoms.clone() }
    }

    fn extend(&mut self, other: &Self) {
        self.plain.extend(other.plain.iter().cloned());
        self.atoms.extend(&other.atoms);
    }

    /// The atom that a name spells, if it is one of these.
    fn atom_spelt(&self, name: &str) -> Option<String> {
        let rules = [Names::Smv, Names::C].into_iter().filter(|_| name.len() <= 4 * limits::ATOM_BYTES);
        rules.map(|names| normal_spelling(name, names)).find(|atom| self.atoms.contains(atom))
    }

    fn spellings(&self) -> Spellings<'_> {
        let mut spellings = Spellings::new();
        for name in self.plain.iter().filter(|_| !self.atoms.is_empty()) {
            if let Some(atom) = self.atom_spelt(name) {
                spellings.entry(atom).or_default().push(name);
            }
        }
        spellings
    }

    /// What SMV's `x=0` or `x=1` means if `is_proposition` holds of `x`.
    fn as_literal(&self, atom: &str, is_proposition: impl Fn(&str) -> bool) -> Option<Meaning> {
        let (name, value) = tested_bit(atom);
        (self.atoms.bit_tests.contains(atom) && is_proposition(name)).then(|| (name.to_owned(), value))
    }
}

/// The name of an atom: the one that spells it, or its normal spelling if that is among several, or if there is none.
fn chosen_spelling(atom: &String, spellings: &Spellings) -> Result<String> {
    match spellings.get(atom).map_or(&[][..], Vec::as_slice) {
        [only] => Ok((*only).clone()),
        all @ [first, second, ..] if !all.contains(&atom) => Err(two_spellings(atom, [first, second])),
        _ => Ok(atom.clone()),
    }
}

fn two_spellings(atom: &str, [first, second]: [&String; 2]) -> Error {
    Error::syntax(format!("`{atom}` could be {first:?} or {second:?}; write one of them, in double quotes"))
}

/// The atoms and suffixes of all of a question, also those that are bound.
#[derive(Default)]
struct Matcher {
    seen: Atoms,
}

impl Matcher {
    /// The side with the atoms settled that a scope in it names, and the names that stay free.
    fn side(&mut self, side: &Operand) -> Result<(Operand, FreeNames)> {
        let atoms = &side.notes().atoms;
        self.seen.extend(atoms);
        let expression = match side {
            Operand::Expression(expression) if !atoms.is_empty() => expression,
            _ => return Ok((side.clone(), FreeNames::new(side.alphabet(), atoms))),
        };
        let (settled, mut names) = self.tree(&expression.tree)?;
        // A part of a list of requirements is still over the propositions of the whole list.
        names.plain.extend(side.alphabet().iter().filter(|name| !names.atoms.contains(name)).cloned());
        Ok((with_tree(expression, settled).map_or_else(|| side.clone(), Operand::from), names))
    }

    fn tree(&mut self, tree: &Tree) -> Result<(Tree, FreeNames)> {
        let (mut operands, mut names) = (Vec::new(), FreeNames::default());
        for operand in tree.operator.operands() {
            let (settled, free) = self.tree(operand)?;
            operands.push(settled);
            names.extend(&free);
        }
        let mut scope: Vec<(String, String)> = match &*tree.operator {
            Operator::Leaf(leaf) => {
                return Ok((tree.clone(), FreeNames::new(leaf.alphabet(), &leaf.notes().atoms)));
            }
            Operator::Exists(bound, _) => bound.iter().map(|name| (name.clone(), name.clone())).collect(),
            Operator::Rename(pairs, _) => pairs.clone(),
            _ => return Ok((tree.with_operands(operands), names)),
        };
        let meanings = self.settle_in_scope(&mut scope, &mut names).map_err(|error| tree.locate(error))?;
        let is_binding = matches!(*tree.operator, Operator::Exists(..));
        let new_names: BTreeMap<&str, &str> = scope.iter().map(|(old, new)| (&old[..], &new[..])).collect();
        let outside = |name: &String| match new_name(&new_names, name) {
            Some(new) => (!is_binding).then_some(new),
            None => Some(name.clone()),
        };
        names.plain = names.plain.iter().filter_map(outside).collect();
        if meanings.is_empty() {
            return Ok((tree.with_operands(operands), names));
        }
        let body = respelled(&operands[0], &meanings, true)?;
        let operator = match is_binding {
            true => Operator::Exists(scope.into_iter().map(|(old, _)| old).collect(), body),
            false => Operator::Rename(scope, body),
        };
        Ok((Tree::new(operator, tree.location.clone()), names))
    }

    /// Settles the atoms that a scope names. It then names their propositions, which become plain names of its body.
    fn settle_in_scope(
        &mut self,
        scope: &mut Vec<(String, String)>,
        body: &mut FreeNames,
    ) -> Result<Meanings> {
        let (spellings, mut meanings) = (body.spellings(), Meanings::new());
        let spelt_atoms: Vec<Option<String>> = scope.iter().map(|(old, _)| body.atom_spelt(old)).collect();
        let given = scope.clone();
        let new_names: BTreeMap<&str, &str> = given.iter().map(|(old, new)| (&old[..], &new[..])).collect();
        for atom in body.atoms.all() {
            let naming = (0..given.len()).filter(|&index| spelt_atoms[index].as_ref() == Some(atom));
            let (naming, as_bit_of_vector) = (Vec::from_iter(naming), new_name(&new_names, atom));
            let is_named = !naming.is_empty() || as_bit_of_vector.is_some();
            let is_proposition =
                |name: &str| new_names.contains_key(name) || is_named && body.plain.contains(name);
            if let Some(literal) = body.as_literal(atom, is_proposition) {
                self.seen.suffixed.insert(literal.0.clone());
                meanings.insert(atom.clone(), literal);
            } else if is_named {
                let name = chosen_spelling(atom, &spellings)?;
                for &index in naming.iter().filter(|&&index| !body.plain.contains(&given[index].0)) {
                    scope[index].0.clone_from(&name);
                }
                scope.extend(
                    as_bit_of_vector
                        .filter(|_| naming.is_empty() && name != *atom)
                        .map(|new| (name.clone(), new)),
                );
                meanings.insert(atom.clone(), (name, true));
            }
        }
        for (atom, (name, _)) in &meanings {
            body.atoms.remove(atom);
            body.plain.insert(name.clone());
        }
        // A vector whose only bits now have other spellings would be reported as unused.
        let is_bit_of = |name: &String, vector: &str| as_bit(name).is_some_and(|(of, _)| of == vector);
        scope.retain(|(old, _)| {
            let occurs = || body.plain.iter().any(|name| name == old || is_bit_of(name, old));
            !meanings.keys().any(|atom| is_bit_of(atom, old)) || occurs()
        });
        Ok(meanings)
    }

    /// What the free atoms of a question are, where that is not their normal spelling.
    fn settle_free(&mut self, sides: &[FreeNames], other_names: &[String]) -> Result<Meanings> {
        let mut whole = FreeNames { plain: other_names.iter().cloned().collect(), ..FreeNames::default() };
        sides.iter().for_each(|side| whole.extend(side));
        let (spellings, mut meanings) = (whole.spellings(), Meanings::new());
        let of_sides: Vec<Spellings> = sides.iter().map(FreeNames::spellings).collect();
        for atom in whole.atoms.all() {
            if let Some(literal) = whole.as_literal(atom, |name| whole.plain.contains(name)) {
                self.seen.suffixed.insert(literal.0.clone());
                meanings.insert(atom.clone(), literal);
                continue;
            }
            let name = chosen_spelling(atom, &spellings)?;
            // A side must not get other words from the company that it is in.
            for of_side in of_sides.iter().filter(|of_side| of_side.contains_key(atom)) {
                let alone = chosen_spelling(atom, of_side)?;
                if alone != name {
                    return Err(two_spellings(atom, [&alone, &name]));
                }
            }
            if name != *atom {
                meanings.insert(atom.clone(), (name, true));
            }
        }
        Ok(meanings)
    }
}

/// The new name that a scope gives a name, or the vector that it is a bit of.
fn new_name(new_names: &BTreeMap<&str, &str>, name: &str) -> Option<String> {
    let of_bit =
        || as_bit(name).and_then(|(vector, index)| Some(format!("{}[{index}]", new_names.get(vector)?)));
    new_names.get(name).map(|&new| new.to_owned()).or_else(of_bit)
}

/// `are_bound` says that the atoms are none any more outside this tree.
fn respelled(tree: &Tree, meanings: &Meanings, are_bound: bool) -> Result<Tree> {
    let Operator::Leaf(leaf) = &*tree.operator else {
        let operands = tree.operator.operands().iter().map(|operand| respelled(operand, meanings, are_bound));
        return Ok(tree.with_operands(operands.collect::<Result<_>>()?));
    };
    let Leaf::Formula(formula) = leaf else { return Ok(tree.clone()) };
    Ok(match respelled_formula(formula, meanings, are_bound)? {
        Some(formula) => Tree::new(Operator::Leaf(formula.into()), tree.location.clone()),
        None => tree.clone(),
    })
}

/// The sides of one question, with each atom under the name of its proposition. A word may bring `other_names`.
pub(crate) fn matched(sides: &[&Operand], other_names: &[String]) -> Result<Vec<Operand>> {
    let Some(with_atoms) = sides.iter().find(|side| !side.notes().atoms.is_empty()) else {
        return Ok(sides.iter().map(|&side| side.clone()).collect());
    };
    let in_file = |error: Error| error.in_file(&with_atoms.notes().file);
    let mut matcher = Matcher::default();
    let scoped = sides.iter().map(|side| matcher.side(side)).collect::<Result<Vec<_>>>().map_err(in_file)?;
    let (mut sides, names): (Vec<_>, Vec<_>) = scoped.into_iter().unzip();
    let meanings = matcher.settle_free(&names, other_names).map_err(in_file)?;
    matcher.seen.check_suffixes().map_err(in_file)?;
    for (side, names) in sides.iter_mut().zip(&names).filter(|_| !meanings.is_empty()) {
        let changed = match &*side {
            Operand::Explicit(_) => None,
            Operand::Formula(formula) => respelled_formula(formula, &meanings, false)?.map(Operand::from),
            Operand::Expression(expression) => {
                respelled_expression(expression, &meanings, names)?.map(Operand::from)
            }
        };
        if let Some(changed) = changed {
            *side = changed;
        }
    }
    Ok(sides)
}

/// The same for a question with one side.
pub(crate) fn matched_alone(side: &Operand, other_names: &[String]) -> Result<Operand> {
    Ok(matched(&[side], other_names)?.remove(0))
}

/// `None` if that is the tree that the expression has.
fn with_tree(expression: &Expression, tree: Tree) -> Option<Expression> {
    (!expression.tree.is_same_as(&tree)).then(|| Expression { tree, ..expression.clone() })
}

/// `None` if it has none of the atoms.
fn respelled_formula(formula: &Formula, meanings: &Meanings, are_bound: bool) -> Result<Option<Formula>> {
    let atoms = &formula.notes.atoms;
    if !atoms.all().any(|atom| meanings.contains_key(atom)) {
        return Ok(None);
    }
    let mut names = Interner::default();
    let literal = |name: &String| match meanings.get(name).filter(|_| atoms.may_respell(name)) {
        Some((new, value)) => (names.intern(new.clone()), *value),
        None => (names.intern(name.clone()), true),
    };
    let literals: Table<_, _> = formula.vocabulary.names.iter().map(literal).collect();
    let mut notes = formula.notes.clone();
    notes.glued_names.iter_mut().for_each(|glued| glued.name = literals[glued.name].0);
    for (atom, (name, _)) in meanings.iter().filter(|(atom, _)| atoms.contains(atom)) {
        let is_literal = atoms.bit_tests.contains(atom) && tested_bit(atom).0 == name;
        notes.atoms.suffixed.extend(is_literal.then(|| name.clone()));
        if is_literal || are_bound {
            notes.atoms.remove(atom);
        }
    }
    Formula::new(formula.ltl.with_literals(&literals), names.into_values(), notes).map(Some)
}

/// `None` if it has none of the atoms.
fn respelled_expression(
    expression: &Expression,
    meanings: &Meanings,
    free: &FreeNames,
) -> Result<Option<Expression>> {
    let Some(mut changed) = with_tree(expression, respelled(&expression.tree, meanings, false)?) else {
        return Ok(None);
    };
    let mut names = Interner::default();
    for name in expression.vocabulary.names.iter() {
        let new = meanings.get(name).filter(|_| free.atoms.contains(name)).map(|(new, _)| new);
        let stays = new.is_none() || free.plain.contains(name);
        for name in stays.then_some(name).into_iter().chain(new) {
            names.intern(name.clone());
        }
    }
    changed.vocabulary.names = names.into_values();
    changed.notes.atoms = Atoms::default();
    for leaf in changed.tree.leaves() {
        changed.notes.atoms.extend(&leaf.notes().atoms);
    }
    Ok(Some(changed))
}

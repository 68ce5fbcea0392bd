//! Decides which proposition each atom of a formula stands for, so that all later code can compare names exactly.
//!
//! An *atom* is a proposition that is written as an expression, such as `x > 3`. It stands for the proposition whose
//! name differs from it only in blanks and redundant parentheses, such as the `(x>3)` of a never claim. Such a name
//! *spells* the atom, and to *settle* an atom is to choose its proposition. Each atom is settled once:
//!
//! - A *scope* is an `exists` or a renaming. If it names the atom, in any spelling, the atom is settled among the names
//!   of the scope's body. The scope then binds or renames that one proposition.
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

/// The proposition that an atom stands for, and the value of that proposition at which the atom holds. The value is
/// false only for SMV's `x=0`.
type Meaning = (String, bool);
type Meanings = BTreeMap<String, Meaning>;

/// The names that are free in a part of a question.
#[derive(Default)]
struct FreeNames {
    /// The names that keep their spelling: all but the atoms that may still be respelt.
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

    /// The atom among `self.atoms` that `name` spells, if there is one.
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

    /// The literal `!x` or `x`, if the atom is SMV's `x=0` or `x=1` and `is_proposition` holds of `x`.
    fn as_literal(&self, atom: &str, is_proposition: impl Fn(&str) -> bool) -> Option<Meaning> {
        let (name, value) = tested_bit(atom);
        (self.atoms.bit_tests.contains(atom) && is_proposition(name)).then(|| (name.to_owned(), value))
    }
}

/// The proposition for an atom. If exactly one name spells the atom, it is that name. If none does, it is the atom's
/// normal spelling. If several do, the normal spelling must be among them and is chosen, or else the atom is ambiguous.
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

/// Collects the atoms of the whole question, free or bound, and the names that stand before `=0` or `=1`, so that
/// `Atoms::check_suffixes` can look for conflicts between them.
#[derive(Default)]
struct Matcher {
    seen: Atoms,
}

impl Matcher {
    /// Settles the atoms that the side's scopes name. Returns the changed side, and the names that stay free in it.
    fn side(&mut self, side: &Operand) -> Result<(Operand, FreeNames)> {
        let atoms = &side.notes().atoms;
        self.seen.extend(atoms);
        let expression = match side {
            Operand::Expression(expression) if !atoms.is_empty() => expression,
            _ => return Ok((side.clone(), FreeNames::new(side.alphabet(), atoms))),
        };
        let (settled, mut names) = self.tree(&expression.tree)?;
        // A side that was taken from a list of requirements keeps the propositions of the whole list, even those that
        // its own tree does not read.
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

    /// Settles the atoms that a scope names. `scope` is rewritten to name the chosen propositions, and in `body` these
    /// become plain names.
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
        // Drop a vector from the scope if all its bits (`x[0]`, `x[1]`, ...) were respelt. It would otherwise be
        // reported as unused.
        let is_bit_of = |name: &String, vector: &str| as_bit(name).is_some_and(|(of, _)| of == vector);
        scope.retain(|(old, _)| {
            let occurs = || body.plain.iter().any(|name| name == old || is_bit_of(name, old));
            !meanings.keys().any(|atom| is_bit_of(atom, old)) || occurs()
        });
        Ok(meanings)
    }

    /// Settles the free atoms of a question. The result omits each atom that just keeps its normal spelling.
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
            // An atom must mean the same as it would in this side alone, or the side's language would depend on the
            // other side.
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

/// The new name that a scope gives to `name`, either directly or, for a bit such as `x[1]`, by naming the vector `x`.
fn new_name(new_names: &BTreeMap<&str, &str>, name: &str) -> Option<String> {
    let of_bit =
        || as_bit(name).and_then(|(vector, index)| Some(format!("{}[{index}]", new_names.get(vector)?)));
    new_names.get(name).map(|&new| new.to_owned()).or_else(of_bit)
}

/// The tree with each atom of `meanings` replaced by its proposition. `are_bound` says that a scope around the tree has
/// settled these atoms, so they must not be matched again further out.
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

/// The sides of one question, with each atom replaced by the name of its proposition. `other_names` are further names
/// that an atom may match, such as those of a word.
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

/// Like `matched`, for a question with one side.
pub(crate) fn matched_alone(side: &Operand, other_names: &[String]) -> Result<Operand> {
    Ok(matched(&[side], other_names)?.remove(0))
}

/// The expression with another tree, or `None` if it has that tree already.
fn with_tree(expression: &Expression, tree: Tree) -> Option<Expression> {
    (!expression.tree.is_same_as(&tree)).then(|| Expression { tree, ..expression.clone() })
}

/// The formula with each atom of `meanings` replaced by its proposition. `None` if it has none of those atoms.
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

/// The expression with each atom of `meanings` replaced by its proposition. `None` if it has none of those atoms.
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

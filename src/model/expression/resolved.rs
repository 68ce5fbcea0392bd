//! The form of an expression that is decided and replayed.
//!
//! Renamings are applied, and each name is replaced by a variable, so that a bound name cannot be confused with a free
//! one. `->` and `<->` are expanded. Negations are pushed inwards until each stands on a leaf or on an `exists`.

use std::collections::BTreeMap;

use super::order::{self, Occurrence};
use super::scopes::{Binder, Binding, Scopes, Variable};
use super::tree::{Operator, Tree, as_bit};
use crate::model::guard::Renaming;
use crate::model::leaf::{Identity, Leaf};
use crate::model::operand::Operand;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, id};
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::table::Table;

id! {
    /// A subexpression. Operands have lower ids than their operators.
    pub(crate) struct NodeId;
}

/// A leaf or its negation.
#[derive(Clone)]
pub(crate) struct Literal {
    pub(crate) leaf: Leaf,
    /// The variable of each of the leaf's propositions. A renaming can give two propositions the same variable.
    pub(crate) variables: Renaming,
    pub(crate) is_negated: bool,
}

#[derive(Clone)]
pub(crate) enum Node {
    Literal(Literal),
    All(Vec<NodeId>),
    Any(Vec<NodeId>),
    /// A projection. The `bound` variables are sorted, and do not occur outside `body`.
    Exists {
        bound: Vec<Variable>,
        body: NodeId,
        is_negated: bool,
    },
}

/// The subexpression that a node came from, and whether the node is the negation of that subexpression.
pub(crate) type Source = (Tree, bool);

pub(crate) struct Resolved {
    pub(crate) nodes: Table<NodeId, Node>,
    /// The conjunction of the `sides`.
    pub(crate) root: NodeId,
    pub(crate) sides: Vec<NodeId>,
    /// Where each node came from. `None` for `root`, which nobody wrote.
    pub(crate) sources: Table<NodeId, Option<Source>>,
    pub(crate) variable_count: usize,
    /// The free names with their variables, in the order of first occurrence.
    pub(crate) free: Vec<(String, Variable)>,
    /// The leaves that are negated inside an `exists`, and so must be formulas or deterministic.
    pub(super) complemented: Vec<(Leaf, Tree)>,
    pub(crate) warnings: Vec<String>,
}

/// Whether a subexpression is inside an `exists`, and whether it is negated. Negations are counted from the nearest
/// `exists` around it, or from the root if there is none.
#[derive(Clone, Copy)]
struct Polarity {
    is_negated: bool,
    is_in_exists: bool,
}

impl Polarity {
    fn flipped(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

#[derive(Default)]
struct Resolver<'a> {
    scopes: Scopes<'a>,
    nodes: Table<NodeId, Node>,
    sources: Table<NodeId, Option<Source>>,
    binders: Table<Binder, ()>,
    look_ups: usize,
    /// For each vector `x`, the number of its bits `x[0]`, `x[1]`, ... in the first automaton that has it. That is 0 if
    /// `x` is a plain proposition there.
    widths: Map<Binding, usize>,
    complemented: Vec<(Leaf, Tree)>,
    warnings: Vec<String>,
}

impl Resolved {
    /// The conjunction of some sides, each negated or not. They need not be expressions.
    pub(crate) fn new(sides: &[(&Operand, bool)]) -> Result<Self> {
        let trees: Vec<Tree> = sides.iter().map(|(side, _)| side.to_tree()).collect();
        let (mut resolver, mut roots) = (Resolver::default(), Vec::new());
        for (tree, &(_, is_negated)) in trees.iter().zip(sides) {
            roots.push(resolver.node(tree, Polarity { is_negated, is_in_exists: false })?);
        }
        let root = resolver.push(Node::All(roots.clone()), None);
        resolver.finish(root, roots)
    }
}

impl<'a> Resolver<'a> {
    fn push(&mut self, node: Node, source: Option<Source>) -> NodeId {
        self.sources.push(source);
        self.nodes.push(node)
    }

    fn node(&mut self, tree: &'a Tree, polarity: Polarity) -> Result<NodeId> {
        let Polarity { is_negated, is_in_exists } = polarity;
        let source = Some((tree.clone(), is_negated));
        let all = if is_negated { Node::Any } else { Node::All };
        let any = if is_negated { Node::All } else { Node::Any };
        let node = match &*tree.operator {
            Operator::Refused(error) => return Err(tree.locate(error.clone())),
            Operator::Not(only) => return self.node(only, polarity.flipped()),
            Operator::Rename(pairs, body) => return self.renamed(tree, pairs, body, polarity),
            Operator::Leaf(leaf) => {
                let literal = self.literal(leaf, is_negated).map_err(|error| tree.locate(error))?;
                self.compare_widths(&literal, tree);
                if is_negated && is_in_exists {
                    self.complemented.push((leaf.clone(), tree.clone()));
                }
                Node::Literal(literal)
            }
            Operator::All(operands) => all(self.each(operands, polarity)?),
            Operator::Any(operands) => any(self.each(operands, polarity)?),
            Operator::Implies([left, right]) => any(self.implication(left, right, polarity)?),
            Operator::Equivalent([left, right]) => {
                let there = any(self.implication(left, right, polarity)?);
                let back = any(self.implication(right, left, polarity)?);
                all(vec![self.push(there, source.clone()), self.push(back, source.clone())])
            }
            Operator::Exists(..) if is_negated && is_in_exists => {
                return Err(tree.locate(needs_complement("this `exists` is negated inside another")));
            }
            Operator::Exists(names, body) => self.projection(tree, names, body, is_negated)?,
        };
        Ok(self.push(node, source))
    }

    fn each(&mut self, operands: &'a [Tree], polarity: Polarity) -> Result<Vec<NodeId>> {
        operands.iter().map(|operand| self.node(operand, polarity)).collect()
    }

    fn implication(
        &mut self,
        premise: &'a Tree,
        conclusion: &'a Tree,
        polarity: Polarity,
    ) -> Result<Vec<NodeId>> {
        Ok(vec![self.node(premise, polarity.flipped())?, self.node(conclusion, polarity)?])
    }

    fn literal(&mut self, leaf: &Leaf, is_negated: bool) -> Result<Literal> {
        if leaf.vocabulary().has_letters() {
            return Err(Error::unsupported(
                "a leaf needs propositions, and a .ba file has letters; convert it with `forq convert --to hoa`",
            ));
        }
        self.look_ups += leaf.alphabet().len() * (1 + self.scopes.depth());
        if self.look_ups > limits::EXPRESSION_NAMES {
            let what = "names in the leaves of an expression, counted once more for each renaming and `exists` around them";
            return Err(Error::too_large(what, limits::EXPRESSION_NAMES));
        }
        let variables = leaf.alphabet().iter().map(|name| self.scopes.variable(name)).collect();
        Ok(Literal { leaf: leaf.clone(), variables, is_negated })
    }

    fn renamed(
        &mut self,
        tree: &'a Tree,
        pairs: &'a [(String, String)],
        body: &'a Tree,
        polarity: Polarity,
    ) -> Result<NodeId> {
        let mut names = Map::default();
        for (old, new) in pairs {
            if names.insert(old.as_str(), new.as_str()).is_some_and(|other| other != new) {
                return Err(tree.locate(Error::syntax(format!("{old:?} is given two new names"))));
            }
        }
        self.scopes.enter(names, None);
        let node = self.node(body, polarity)?;
        self.leave(tree, pairs.iter().map(|(old, _)| old), "renamed");
        if let Some((inner, _)) = &mut self.sources[node]
            && inner.is_same_as(body)
        {
            *inner = tree.clone();
        }
        Ok(node)
    }

    fn projection(
        &mut self,
        tree: &'a Tree,
        names: &'a [String],
        body: &'a Tree,
        is_negated: bool,
    ) -> Result<Node> {
        let (binder, known) = (Some(self.binders.push(())), self.scopes.variables.len());
        self.scopes.enter(names.iter().map(|name| (name.as_str(), name.as_str())).collect(), binder);
        let body = self.node(body, Polarity { is_negated: false, is_in_exists: true })?;
        self.leave(tree, names.iter(), "bound");
        let variables = self.scopes.variables.values();
        let bound =
            (known..variables.len()).map(Variable::new).filter(|&variable| variables[variable].1 == binder);
        Ok(Node::Exists { bound: bound.collect(), body, is_negated })
    }

    fn leave(&mut self, tree: &Tree, names: impl Iterator<Item = &'a String>, treated: &str) {
        let used = self.scopes.leave();
        for name in names.filter(|name| !used.contains(name.as_str())) {
            self.warn(tree, format!("{name:?} is {treated}, but does not occur"));
        }
    }

    fn warn(&mut self, tree: &Tree, cause: String) {
        self.warnings.push(tree.locate(Error::syntax(cause)).to_string());
    }

    /// Warns if a vector has different widths in two leaves. A formula often names only some bits of a vector, so only
    /// automata are compared.
    fn compare_widths(&mut self, literal: &Literal, tree: &Tree) {
        if literal.leaf.is_formula() {
            return;
        }
        let mut widths: BTreeMap<(&str, Binding), usize> = BTreeMap::new();
        for (in_leaf, &variable) in literal.leaf.alphabet().iter().zip(literal.variables.iter()) {
            let (name, binder) = &self.scopes.variables[variable];
            let (in_leaf, vector, bits) = match (as_bit(in_leaf), as_bit(name)) {
                (Some((in_leaf, index)), Some((vector, same))) if index == same => (in_leaf, vector, 1),
                (None, None) => (in_leaf.as_str(), name.as_str(), 0),
                // The proposition was renamed by itself and not as a part of its vector, so it says nothing about
                // widths.
                _ => continue,
            };
            *widths.entry((in_leaf, (vector.to_owned(), *binder))).or_default() += bits;
        }
        for ((_, vector), width) in widths {
            let first = *self.widths.entry(vector.clone()).or_insert(width);
            if first != width {
                let [here, there] = [width, first].map(|bits| match bits {
                    0 => "a plain proposition".to_owned(),
                    _ => format!("a vector of width {bits}"),
                });
                self.warn(tree, format!("{:?} is {here} here, and {there} elsewhere", vector.0));
            }
        }
    }

    /// Renumbers the variables, so that their numbers are the BDD variable order.
    fn finish(self, root: NodeId, sides: Vec<NodeId>) -> Result<Resolved> {
        let Self { scopes, mut nodes, sources, complemented, warnings, .. } = self;
        let bindings = scopes.variables.into_values();
        if bindings.len() > limits::PROPOSITIONS {
            return Err(Error::too_large("propositions, free or bound", limits::PROPOSITIONS));
        }
        let (mut stakes, mut occurrences) = (Map::<Identity, usize>::default(), Vec::new());
        for node in nodes.iter() {
            if let Node::Literal(Literal { leaf, variables, .. }) = node {
                let order_sensitivity =
                    *stakes.entry(leaf.identity()).or_insert_with(|| order::order_sensitivity(leaf));
                occurrences.push(Occurrence { variables, order_sensitivity });
            }
        }
        let new = order::renumbering(occurrences, &bindings);
        for node in nodes.iter_mut() {
            match node {
                Node::Literal(literal) => {
                    literal.variables = literal.variables.iter().map(|&old| new[old]).collect()
                }
                Node::Exists { bound, .. } => *bound = distinct(bound.iter().map(|&old| new[old])),
                Node::All(_) | Node::Any(_) => {}
            }
        }
        let free = bindings.entries().filter(|(_, (_, binder))| binder.is_none());
        let free = free.map(|(old, (name, _))| (name.clone(), new[old])).collect();
        Ok(Resolved {
            nodes,
            root,
            sides,
            sources,
            variable_count: bindings.len(),
            free,
            complemented,
            warnings,
        })
    }
}

pub(super) fn needs_complement(what: &str) -> Error {
    Error::unsupported(format!(
        "{what}, so its complement would have to be built; inside an `exists`, only formulas and deterministic \
         automata can stand under `!`, left of `->`, or beside `<->`"
    ))
}

//! An expression as it was written: Boolean operators, projections and renamings over automata and formulas.

use std::sync::Arc;

use crate::model::leaf::Leaf;
use crate::support::error::Error;
use crate::support::limits;

/// Where a subexpression starts in its text.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) file: Arc<str>,
    pub(crate) position: (usize, usize),
}

#[derive(Debug)]
pub(crate) enum Operator {
    Leaf(Leaf),
    Not(Tree),
    All(Vec<Tree>),
    Any(Vec<Tree>),
    Implies([Tree; 2]),
    Equivalent([Tree; 2]),
    Exists(Vec<String>, Tree),
    /// Old names with their new ones, substituted all at once.
    Rename(Vec<(String, String)>, Tree),
    /// Stands for an expression that is too deep or too large. The error is reported when the expression is resolved.
    /// So building an expression never fails, and yet no tree is too deep to recurse on.
    Refused(Error),
}

/// An expression or a subexpression. Its operands are shared, so a clone takes constant time.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) operator: Arc<Operator>,
    pub(crate) location: Option<Location>,
    depth: usize,
    /// The number of operators and leaves. The operands of `<->` count twice, since it is expanded into two
    /// implications.
    size: usize,
}

impl Operator {
    pub(crate) fn operands(&self) -> &[Tree] {
        match self {
            Self::Leaf(_) | Self::Refused(_) => &[],
            Self::Not(only) | Self::Exists(_, only) | Self::Rename(_, only) => std::slice::from_ref(only),
            Self::All(operands) | Self::Any(operands) => operands,
            Self::Implies(both) | Self::Equivalent(both) => both,
        }
    }
}

impl Tree {
    pub(crate) fn new(operator: Operator, location: Option<Location>) -> Self {
        let operands = operator.operands();
        let copies = if matches!(operator, Operator::Equivalent(_)) { 2 } else { 1 };
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let size = 1 + copies * operands.iter().map(|operand| operand.size).sum::<usize>();
        let refusal = if depth > limits::EXPRESSION_DEPTH {
            too_deep()
        } else if size > limits::EXPRESSION_SIZE {
            let what = "leaves and operators in an expression, where the operands of `<->` count twice";
            Error::too_large(what, limits::EXPRESSION_SIZE)
        } else {
            return Self { operator: Arc::new(operator), location, depth, size };
        };
        Self { operator: Arc::new(Operator::Refused(refusal)), location, depth: 1, size: 1 }
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.operator, &other.operator)
    }

    /// The same operator on other operands. If the operands are unchanged, the result `is_same_as` this tree.
    pub(crate) fn with_operands(&self, operands: Vec<Self>) -> Self {
        if operands.iter().zip(self.operator.operands()).all(|(new, old)| new.is_same_as(old)) {
            return self.clone();
        }
        let operand = |index: usize| operands[index].clone();
        let operator = match &*self.operator {
            Operator::Leaf(_) | Operator::Refused(_) => return self.clone(),
            Operator::Not(_) => Operator::Not(operand(0)),
            Operator::All(_) => Operator::All(operands),
            Operator::Any(_) => Operator::Any(operands),
            Operator::Implies(_) => Operator::Implies([0, 1].map(operand)),
            Operator::Equivalent(_) => Operator::Equivalent([0, 1].map(operand)),
            Operator::Exists(names, _) => Operator::Exists(names.clone(), operand(0)),
            Operator::Rename(pairs, _) => Operator::Rename(pairs.clone(), operand(0)),
        };
        Self::new(operator, self.location.clone())
    }

    /// Adds the file and position of this subexpression to an error.
    pub(crate) fn locate(&self, error: Error) -> Error {
        match &self.location {
            Some(location) => error.at(location.position).in_file(&location.file),
            None => error,
        }
    }

    /// The leaves from left to right, each as often as it occurs.
    pub(crate) fn leaves(&self) -> Vec<&Leaf> {
        match &*self.operator {
            Operator::Leaf(leaf) => vec![leaf],
            other => other.operands().iter().flat_map(Self::leaves).collect(),
        }
    }
}

/// The vector and the index of a bit such as `x[1]`.
pub(crate) fn as_bit(name: &str) -> Option<(&str, &str)> {
    let (vector, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    (!index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit())).then_some((vector, index))
}

pub(crate) fn too_deep() -> Error {
    Error::too_large("nested operators, parentheses and files in an expression", limits::EXPRESSION_DEPTH)
}

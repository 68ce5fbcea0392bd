//! Guards: Boolean functions of the propositions, as BDDs of the `biodivine_lib_bdd` crate.
//!
//! The operations here charge the meter, and give up rather than build a guard past the limit on its size. All BDDs are
//! over the same anonymous variables, as many as the limit on propositions. So any two can be combined, and an
//! automaton can gain propositions without a change to its guards.

pub(crate) use biodivine_lib_bdd::Bdd;
use biodivine_lib_bdd::{BddNode, BddPointer, BddVariable, op_function};

use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::id::{Id, id, ids};
use crate::support::limits;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// An index into a list of names: a proposition or, for a .ba file, a letter.
    pub(crate) struct Proposition;
    /// A node of a BDD. Children come before their parents.
    pub(crate) struct Link;
}

impl Link {
    pub(crate) const FALSE: Self = Self::at(0);
    pub(crate) const TRUE: Self = Self::at(1);
    pub(crate) const FIRST_DECISION: Self = Self::at(2);

    #[inline]
    pub(crate) fn is_decision(self) -> bool {
        self >= Self::FIRST_DECISION
    }
}

/// A proposition and its value.
pub(crate) type Literal = (Proposition, bool);
/// A conjunction of literals, sorted, with no proposition twice.
pub(crate) type Cube = Vec<Literal>;
/// One step of a word: the propositions that are true, sorted, or the one named letter.
pub(crate) type Letter = Vec<Proposition>;
/// The new name of each proposition. Only in an expression can two become one.
pub(crate) type Renaming = Table<Proposition, Proposition>;

const VARIABLES: u16 = limits::PROPOSITIONS as u16;

/// A decision on one proposition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) proposition: Proposition,
    /// Where to go if it is false, and if it is true.
    pub(crate) links: [Link; 2],
}

impl Node {
    #[inline]
    pub(crate) fn follow(self, value: bool) -> Link {
        self.links[usize::from(value)]
    }
}

pub(crate) fn root(guard: &Bdd) -> Link {
    Link::new(guard.root_pointer().to_index())
}

#[inline]
pub(crate) fn node(guard: &Bdd, link: Link) -> Node {
    let pointer = BddPointer::from_index(link.index());
    let links =
        [guard.low_link_of(pointer), guard.high_link_of(pointer)].map(|link| Link::new(link.to_index()));
    Node { proposition: Proposition::new(guard.var_of(pointer).to_index()), links }
}

/// The decision nodes, in the order of their links.
pub(crate) fn nodes(guard: &Bdd) -> impl Iterator<Item = Node> + Clone {
    ids(guard.size()).skip(Link::FIRST_DECISION.index()).map(|link| node(guard, link))
}

pub(crate) fn from_nodes(decisions: impl Iterator<Item = Node>) -> Bdd {
    let mut all = Vec::with_capacity(decisions.size_hint().0 + 2);
    all.extend([BddNode::mk_zero(VARIABLES), BddNode::mk_one(VARIABLES)]);
    all.extend(decisions.map(|Node { proposition, links }| {
        let [low, high] = links.map(|link| BddPointer::from_index(link.index()));
        BddNode::mk_node(BddVariable::from_index(proposition.index()), low, high)
    }));
    Bdd::from_nodes(&all).expect("the nodes are ordered, and within the limit on propositions")
}

pub(crate) fn constant(value: bool) -> Bdd {
    let always = from_nodes(std::iter::empty());
    if value { always } else { always.into_not() }
}

/// The conjunction of any literals, in one allocation.
pub(crate) fn cube(mut literals: Vec<Literal>) -> Bdd {
    sort_distinct(&mut literals);
    if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return constant(false);
    }
    from_nodes(literals.iter().rev().enumerate().map(|(below, &(proposition, value))| {
        let rest = Link::TRUE.plus(below);
        Node { proposition, links: if value { [Link::FALSE, rest] } else { [rest, Link::FALSE] } }
    }))
}

/// The conjunction of literals and guards, built with no BDD operation. The operands are stacked in the variable order,
/// and each edge to true is redirected to the root of the next operand.
///
/// `None` if the ranges of two operands' propositions overlap, if a guard is constant, or if the result is too large.
pub(crate) fn chained(literals: &[Literal], guards: &[Bdd]) -> Option<Bdd> {
    if guards.iter().any(|guard| !root(guard).is_decision()) {
        return None;
    }
    let tops = literals.iter().map(|&(proposition, value)| (proposition, value, None));
    let mut tops = Vec::from_iter(
        tops.chain(guards.iter().map(|guard| (node(guard, root(guard)).proposition, true, Some(guard)))),
    );
    tops.sort_unstable_by_key(|&(top, ..)| std::cmp::Reverse(top));
    let mut chain: Vec<Node> = Vec::new();
    for (proposition, value, guard) in tops {
        let (below, next_top) = (chain.len(), chain.last().map(|node| node.proposition));
        match guard {
            Some(guard) => chain.extend(nodes(guard)),
            None => {
                chain.push(Node { proposition, links: [!value, value].map(|holds| Link::new(holds.into())) })
            }
        }
        for node in &mut chain[below..] {
            if next_top.is_some_and(|top| top <= node.proposition) {
                return None;
            }
            node.links = node.links.map(|link| if link == Link::FALSE { link } else { link.plus(below) });
        }
    }
    (chain.len() < limits::GUARD_NODES).then(|| from_nodes(chain.into_iter()))
}

type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// `None` if the result has more than `most_nodes`.
fn apply_within(
    a: &Bdd,
    b: &Bdd,
    operator: Operator,
    most_nodes: usize,
    meter: &mut Meter,
) -> Result<Option<Bdd>> {
    // The work can be quadratic even where the result is small. So for large operands a dry run, which builds nothing,
    // first checks that the work is bounded.
    let most_work = 4 * limits::GUARD_NODES;
    if a.size().saturating_mul(b.size()) > most_work
        && Bdd::check_binary_op(most_work, a, b, operator).is_none()
    {
        return Ok(None);
    }
    let result = Bdd::binary_op_with_limit(most_nodes, a, b, operator);
    meter.tick(cost::BDD_NODE * (a.size() + b.size() + result.as_ref().map_or(most_nodes, Bdd::size)))?;
    Ok(result)
}

pub(crate) fn too_large() -> Error {
    let what = "BDD nodes in one guard, whose size depends on the order of the propositions; \
                list those that belong together side by side";
    Error::too_large(what, limits::GUARD_NODES)
}

pub(crate) fn no_common_order() -> Error {
    let what = "BDD nodes in one guard, because no order of the propositions was found that suits all the \
                automata; list them in one order in each";
    Error::too_large(what, limits::GUARD_NODES)
}

fn apply(a: &Bdd, b: &Bdd, operator: Operator, meter: &mut Meter) -> Result<Bdd> {
    apply_within(a, b, operator, limits::GUARD_NODES, meter)?.ok_or_else(too_large)
}

pub(crate) fn and(a: &Bdd, b: &Bdd, meter: &mut Meter) -> Result<Bdd> {
    apply(a, b, op_function::and, meter)
}

pub(crate) fn or(a: &Bdd, b: &Bdd, meter: &mut Meter) -> Result<Bdd> {
    apply(a, b, op_function::or, meter)
}

pub(crate) fn and_not(a: &Bdd, b: &Bdd, meter: &mut Meter) -> Result<Bdd> {
    apply(a, b, op_function::and_not, meter)
}

/// The letters that satisfy the guard for some values of the `hidden` propositions.
pub(crate) fn exists(mut guard: Bdd, hidden: &[Proposition], meter: &mut Meter) -> Result<Bdd> {
    for &proposition in hidden {
        if nodes(&guard).any(|node| node.proposition == proposition) {
            let variable = BddVariable::from_index(proposition.index());
            guard = or(&guard.var_restrict(variable, false), &guard.var_restrict(variable, true), meter)?;
        }
    }
    Ok(guard)
}

pub(crate) fn all(mut operands: Vec<Bdd>, meter: &mut Meter) -> Result<Bdd> {
    operands.extend(operands.is_empty().then(|| constant(true)));
    balanced(operands, op_function::and, limits::GUARD_NODES, meter)?.ok_or_else(too_large)
}

pub(crate) fn any(mut operands: Vec<Bdd>, meter: &mut Meter) -> Result<Bdd> {
    operands.extend(operands.is_empty().then(|| constant(false)));
    balanced(operands, op_function::or, limits::GUARD_NODES, meter)?.ok_or_else(too_large)
}

/// Combines the operands pairwise, as a balanced tree, since a fold from the left takes quadratic time. `None` if a
/// result has more than `most_nodes` nodes.
fn balanced(
    mut operands: Vec<Bdd>,
    operator: Operator,
    most_nodes: usize,
    meter: &mut Meter,
) -> Result<Option<Bdd>> {
    while operands.len() > 1 {
        let odd = if operands.len() % 2 == 1 { operands.pop() } else { None };
        let pairs =
            operands.chunks(2).map(|pair| apply_within(&pair[0], &pair[1], operator, most_nodes, meter));
        let Some(halved) = pairs.collect::<Result<Option<Vec<Bdd>>>>()? else { return Ok(None) };
        operands = halved;
        operands.extend(odd);
    }
    Ok(operands.pop())
}

/// Whether the guard is a conjunction of literals.
pub(crate) fn is_cube(guard: &Bdd) -> bool {
    !guard.is_false() && nodes(guard).all(|node| node.links.contains(&Link::FALSE))
}

/// The guard with each proposition `p` replaced by `renaming[p]`. `None` if that takes more than `most_nodes`.
pub(crate) fn renamed(
    guard: &Bdd,
    renaming: &Renaming,
    most_nodes: usize,
    meter: &mut Meter,
) -> Result<Option<Bdd>> {
    /// A guard with at most this many paths costs less to rebuild path by path than node by node.
    const FEW_PATHS: usize = 2048;
    meter.tick(guard.size())?;
    if guard.is_false() {
        return Ok(Some(guard.clone()));
    }
    let new = |link: Link| renaming[node(guard, link).proposition];
    let moved = nodes(guard).map(|node| Node { proposition: renaming[node.proposition], ..node });
    if moved
        .clone()
        .all(|node| node.links.iter().all(|&link| !link.is_decision() || node.proposition < new(link)))
    {
        return Ok(Some(from_nodes(moved)));
    }
    if let Some(paths) = cubes(guard, guard.size().min(FEW_PATHS)) {
        let moved_cube = |path: Cube| cube(path.iter().map(|&(old, value)| (renaming[old], value)).collect());
        return balanced(paths.into_iter().map(moved_cube).collect(), op_function::or, most_nodes, meter);
    }
    let mut built: Table<Link, Bdd> = vec![constant(false), constant(true)].into();
    let mut total = 0;
    for Node { proposition, links: [low, high] } in moved {
        let literal = cube(vec![(proposition, true)]);
        let when_true = apply_within(&built[high], &literal, op_function::and, most_nodes, meter)?;
        let when_false = apply_within(&built[low], &literal, op_function::and_not, most_nodes, meter)?;
        let Some((when_true, when_false)) = when_true.zip(when_false) else { return Ok(None) };
        match apply_within(&when_true, &when_false, op_function::or, most_nodes, meter)? {
            Some(whole) if total + whole.size() <= limits::TOTAL_NODES => {
                total += whole.size();
                built.push(whole);
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(built.into_vec().swap_remove(root(guard).index())))
}

#[inline]
pub(crate) fn holds(guard: &Bdd, value: impl Fn(Proposition) -> bool) -> bool {
    let mut link = root(guard);
    while link.is_decision() {
        let node = node(guard, link);
        link = node.follow(value(node.proposition));
    }
    link == Link::TRUE
}

/// Evaluates the guard on 64 letters at once. Bit `i` of `values(p)` is the value of `p` in letter `i`, and bit `i` of
/// the result says whether that letter satisfies the guard. `pending` is scratch space.
pub(crate) fn holds_at(
    guard: &Bdd,
    values: impl Fn(Proposition) -> u64,
    pending: &mut Vec<(Link, u64)>,
) -> u64 {
    let mut holds = 0;
    pending.push((root(guard), u64::MAX));
    while let Some((link, letters)) = pending.pop() {
        if link == Link::TRUE {
            holds |= letters;
        } else if link.is_decision() {
            let Node { proposition, links: [low, high] } = node(guard, link);
            let sides = [(low, letters & !values(proposition)), (high, letters & values(proposition))];
            pending.extend(sides.into_iter().filter(|&(link, letters)| link != Link::FALSE && letters != 0));
        }
    }
    holds
}

/// Whether the guard holds for some way of filling in the propositions that have no `value`.
pub(crate) fn may_hold(guard: &Bdd, value: impl Fn(Proposition) -> Option<bool>) -> bool {
    let (mut pending, mut branched) = (Vec::new(), Set::default());
    let mut next = Some(root(guard));
    while let Some(link) = next.take().or_else(|| pending.pop()) {
        if link == Link::TRUE {
            return true;
        } else if link.is_decision() {
            let node = node(guard, link);
            match value(node.proposition) {
                Some(value) => next = Some(node.follow(value)),
                None if branched.insert(link) => pending.extend(node.links),
                None => {}
            }
        }
    }
    false
}

/// Cubes whose disjunction is the guard, unless that takes more than `most`.
pub(crate) fn cubes(guard: &Bdd, most: usize) -> Option<Vec<Cube>> {
    let mut found = Vec::new();
    let mut path = Cube::new();
    let mut pending = vec![(root(guard), 0, None)];
    while let Some((link, depth, literal)) = pending.pop() {
        path.truncate(depth);
        path.extend(literal);
        if link == Link::TRUE {
            if found.len() == most {
                return None;
            }
            found.push(path.clone());
        } else if link.is_decision() {
            let Node { proposition, links: [low, high] } = node(guard, link);
            // `p | !p & q` is `p | q`: a literal is not needed where its opposite gives true.
            pending.push((low, path.len(), (high != Link::TRUE).then_some((proposition, false))));
            pending.push((high, path.len(), (low != Link::TRUE).then_some((proposition, true))));
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;

    fn random(rng: &mut fastrand::Rng, meter: &mut Meter) -> Bdd {
        let mut term =
            || cube((0..rng.usize(..4)).map(|_| (Proposition::new(rng.usize(..4)), rng.bool())).collect());
        any(vec![term(), term(), term()], meter).unwrap()
    }

    #[test]
    fn chain_is_the_very_bdd_that_operations_give() {
        let (budget, mut rng, mut chains) = (Budget::new(), fastrand::Rng::with_seed(4), 0);
        let meter = &mut Meter::new(&budget);
        for _ in 0..2000 {
            let mut shifted = |by: usize| {
                let renaming: Renaming = (by..by + 4).map(Proposition::new).collect();
                renamed(&random(&mut rng, meter), &renaming, 99, meter).unwrap().unwrap()
            };
            let guards = vec![shifted(4), shifted(1), shifted(9)];
            let literals: Vec<Literal> =
                (0..rng.usize(..3)).map(|_| (Proposition::new(rng.usize(..16)), rng.bool())).collect();
            if let Some(chain) = chained(&literals, &guards) {
                assert_eq!(chain, all([guards, vec![cube(literals)]].concat(), meter).unwrap());
                chains += 1;
            }
        }
        assert!(chains > 20, "{chains}");
    }

    #[test]
    fn equal_functions_are_equal_however_they_were_built() {
        let (budget, mut rng) = (Budget::new(), fastrand::Rng::with_seed(3));
        let meter = &mut Meter::new(&budget);
        let renaming =
            |indices: [usize; 4]| -> Renaming { indices.into_iter().map(Proposition::new).collect() };
        for _ in 0..500 {
            let guard = random(&mut rng, meter);
            let rebuilt = cubes(&guard, 99).unwrap().into_iter().rev().map(cube).collect();
            assert_eq!(any(rebuilt, meter).unwrap(), guard);
            assert_eq!(and_not(&constant(true), &guard, meter).unwrap(), guard.not());
            let there = renamed(&guard, &renaming([2, 0, 3, 1]), 99, meter).unwrap().unwrap();
            assert_eq!(renamed(&there, &renaming([1, 3, 0, 2]), 99, meter).unwrap().unwrap(), guard);
            for letter in 0..16 {
                let value = |p: Proposition| letter >> p.index() & 1 == 1;
                assert_eq!(holds(&there, value), holds(&guard, |p| value(renaming([2, 0, 3, 1])[p])));
            }
        }
    }
}

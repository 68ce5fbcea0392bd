//! Boolean functions as BDDs, with every operation held to the limit on a guard's size.
//!
//! All BDDs are over the same anonymous variables, as many as the limit on propositions. So any two
//! can be combined, and an automaton can gain propositions without a change to its guards.

pub(crate) use biodivine_lib_bdd::Bdd;
use biodivine_lib_bdd::{BddNode, BddPointer, BddVariable, op_function};

use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::{Set, limits};

/// A proposition and its value.
pub(crate) type Literal = (u32, bool);
/// A conjunction of literals, sorted, with no proposition twice.
pub(crate) type Cube = Vec<Literal>;

const VARIABLES: u16 = limits::PROPOSITIONS as u16;

/// A decision node. Links 0 and 1 are false and true; children come before their parents.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) proposition: u32,
    /// Indexed by the proposition's value.
    pub(crate) links: [u32; 2],
}

pub(crate) fn root(guard: &Bdd) -> u32 {
    guard.root_pointer().to_index() as u32
}

#[inline]
pub(crate) fn node(guard: &Bdd, link: u32) -> Node {
    let pointer = BddPointer::from_index(link as usize);
    let links = [guard.low_link_of(pointer), guard.high_link_of(pointer)].map(|link| link.to_index() as u32);
    Node { proposition: guard.var_of(pointer).to_index() as u32, links }
}

/// The decision nodes, in the order of their links from 2.
pub(crate) fn nodes(guard: &Bdd) -> impl Iterator<Item = Node> + Clone {
    (2..guard.size() as u32).map(|link| node(guard, link))
}

fn from_nodes(decisions: impl Iterator<Item = Node>) -> Bdd {
    let mut all = Vec::with_capacity(decisions.size_hint().0 + 2);
    all.extend([BddNode::mk_zero(VARIABLES), BddNode::mk_one(VARIABLES)]);
    all.extend(decisions.map(|Node { proposition, links }| {
        let [low, high] = links.map(|link| BddPointer::from_index(link as usize));
        BddNode::mk_node(BddVariable::from_index(proposition as usize), low, high)
    }));
    Bdd::from_nodes(&all).expect("the nodes are ordered, and within the limit on propositions")
}

pub(crate) fn constant(value: bool) -> Bdd {
    let always = from_nodes(std::iter::empty());
    if value { always } else { always.into_not() }
}

/// The conjunction of any literals, in one allocation.
pub(crate) fn cube(mut literals: Vec<Literal>) -> Bdd {
    literals.sort_unstable();
    literals.dedup();
    if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return constant(false);
    }
    from_nodes(literals.iter().rev().zip(1..).map(|(&(proposition, value), rest)| Node {
        proposition,
        links: if value { [0, rest] } else { [rest, 0] },
    }))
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
    // The work can be quadratic even where the result is small, so a large product is tried dry first.
    let most_work = 4 * limits::GUARD_NODES;
    if a.size().saturating_mul(b.size()) > most_work
        && Bdd::check_binary_op(most_work, a, b, operator).is_none()
    {
        return Ok(None);
    }
    let result = Bdd::binary_op_with_limit(most_nodes, a, b, operator);
    meter.tick(8 * (a.size() + b.size() + result.as_ref().map_or(most_nodes, Bdd::size)))?;
    Ok(result)
}

pub(crate) fn too_large() -> Error {
    Error::too_large("BDD nodes in one guard", limits::GUARD_NODES)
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

pub(crate) fn all(mut operands: Vec<Bdd>, meter: &mut Meter) -> Result<Bdd> {
    operands.extend(operands.is_empty().then(|| constant(true)));
    balanced(operands, op_function::and, limits::GUARD_NODES, meter)?.ok_or_else(too_large)
}

pub(crate) fn any(mut operands: Vec<Bdd>, meter: &mut Meter) -> Result<Bdd> {
    operands.extend(operands.is_empty().then(|| constant(false)));
    balanced(operands, op_function::or, limits::GUARD_NODES, meter)?.ok_or_else(too_large)
}

/// Combines neighbours in rounds, since a fold from the left is quadratic. `None` past `most_nodes`.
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
    !guard.is_false() && nodes(guard).all(|node| node.links.contains(&0))
}

/// The guard with each proposition `p` replaced by `renaming[p]`, which is one to one. `None` if that
/// takes more than `most_nodes`.
pub(crate) fn renamed(
    guard: &Bdd,
    renaming: &[u32],
    most_nodes: usize,
    meter: &mut Meter,
) -> Result<Option<Bdd>> {
    /// A guard with this many paths costs less to rebuild path by path than node by node.
    const FEW_PATHS: usize = 2048;
    meter.tick(guard.size())?;
    if guard.is_false() {
        return Ok(Some(guard.clone()));
    }
    let new = |link: u32| renaming[node(guard, link).proposition as usize];
    let moved = nodes(guard).map(|node| Node { proposition: renaming[node.proposition as usize], ..node });
    if moved.clone().all(|node| node.links.iter().all(|&link| link < 2 || node.proposition < new(link))) {
        return Ok(Some(from_nodes(moved)));
    }
    if let Some(paths) = cubes(guard, guard.size().min(FEW_PATHS)) {
        let moved_cube =
            |path: Cube| cube(path.iter().map(|&(old, value)| (renaming[old as usize], value)).collect());
        return balanced(paths.into_iter().map(moved_cube).collect(), op_function::or, most_nodes, meter);
    }
    let mut built = vec![constant(false), constant(true)];
    let mut total = 0;
    for Node { proposition, links: [low, high] } in moved {
        let literal = cube(vec![(proposition, true)]);
        let when_true = apply_within(&built[high as usize], &literal, op_function::and, most_nodes, meter)?;
        let when_false =
            apply_within(&built[low as usize], &literal, op_function::and_not, most_nodes, meter)?;
        let Some((when_true, when_false)) = when_true.zip(when_false) else { return Ok(None) };
        match apply_within(&when_true, &when_false, op_function::or, most_nodes, meter)? {
            Some(whole) if total + whole.size() <= limits::TOTAL_NODES => {
                total += whole.size();
                built.push(whole);
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(built.swap_remove(root(guard) as usize)))
}

#[inline]
pub(crate) fn holds(guard: &Bdd, value: impl Fn(u32) -> bool) -> bool {
    let mut link = root(guard);
    while link > 1 {
        let node = node(guard, link);
        link = node.links[usize::from(value(node.proposition))];
    }
    link == 1
}

/// The bits at which the guard holds, where each bit of the `values` is a letter. `pending` is scratch.
pub(crate) fn holds_at(guard: &Bdd, values: impl Fn(u32) -> u64, pending: &mut Vec<(u32, u64)>) -> u64 {
    let mut holds = 0;
    pending.push((root(guard), u64::MAX));
    while let Some((link, letters)) = pending.pop() {
        if link == 1 {
            holds |= letters;
        } else if link > 1 {
            let Node { proposition, links: [low, high] } = node(guard, link);
            let sides = [(low, letters & !values(proposition)), (high, letters & values(proposition))];
            pending.extend(sides.into_iter().filter(|&(link, letters)| link != 0 && letters != 0));
        }
    }
    holds
}

/// Whether the guard holds for some way of filling in the propositions that have no `value`.
pub(crate) fn may_hold(guard: &Bdd, value: impl Fn(u32) -> Option<bool>) -> bool {
    let (mut pending, mut branched) = (Vec::new(), Set::default());
    let mut next = Some(root(guard));
    while let Some(link) = next.take().or_else(|| pending.pop()) {
        if link == 1 {
            return true;
        } else if link > 1 {
            let node = node(guard, link);
            match value(node.proposition) {
                Some(value) => next = Some(node.links[usize::from(value)]),
                None if branched.insert(link) => pending.extend(node.links),
                None => {}
            }
        }
    }
    false
}

/// The true propositions, sorted, of the first letter of a satisfiable guard.
pub(crate) fn first_letter(guard: &Bdd) -> Vec<u32> {
    let (mut link, mut letter) = (root(guard), Vec::new());
    while link > 1 {
        let Node { proposition, links: [low, high] } = node(guard, link);
        if low == 0 {
            letter.push(proposition);
        }
        link = if low == 0 { high } else { low };
    }
    letter
}

/// Cubes whose disjunction is the guard, unless that takes more than `most`.
pub(crate) fn cubes(guard: &Bdd, most: usize) -> Option<Vec<Cube>> {
    let mut found = Vec::new();
    let mut path = Cube::new();
    let mut pending = vec![(root(guard), 0, None)];
    while let Some((link, depth, literal)) = pending.pop() {
        path.truncate(depth);
        path.extend(literal);
        if link == 1 {
            if found.len() == most {
                return None;
            }
            found.push(path.clone());
        } else if link > 1 {
            let Node { proposition, links: [low, high] } = node(guard, link);
            // `p | !p & q` is `p | q`: a literal is not needed where its opposite gives true.
            pending.push((low, path.len(), (high != 1).then_some((proposition, false))));
            pending.push((high, path.len(), (low != 1).then_some((proposition, true))));
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;

    fn random(rng: &mut fastrand::Rng, meter: &mut Meter) -> Bdd {
        let mut term = || cube((0..rng.usize(..4)).map(|_| (rng.u32(..4), rng.bool())).collect());
        any(vec![term(), term(), term()], meter).unwrap()
    }

    #[test]
    fn equal_functions_are_equal_however_they_were_built() {
        let (budget, mut rng) = (Budget::new(), fastrand::Rng::with_seed(3));
        let meter = &mut budget.meter();
        for _ in 0..500 {
            let guard = random(&mut rng, meter);
            let rebuilt = cubes(&guard, 99).unwrap().into_iter().rev().map(cube).collect();
            assert_eq!(any(rebuilt, meter).unwrap(), guard);
            assert_eq!(and_not(&constant(true), &guard, meter).unwrap(), guard.not());
            let there = renamed(&guard, &[2, 0, 3, 1], 99, meter).unwrap().unwrap();
            assert_eq!(renamed(&there, &[1, 3, 0, 2], 99, meter).unwrap().unwrap(), guard);
            for letter in 0..16 {
                let value = |p: u32| letter >> p & 1 == 1;
                assert_eq!(holds(&there, value), holds(&guard, |p| value([2, 0, 3, 1][p as usize])));
            }
        }
    }
}

//! Parses Boolean formulas with `!`, `&`, `|` and parentheses. HOA's labels and acceptance conditions, and the steps of
//! words, share this parser. A `Grammar` says what the atoms are and what value is built.
//!
//! The parser keeps an explicit stack, so deep nesting cannot overflow the call stack.

use std::vec::Drain;

use super::scanner::Scanner;
use crate::model::acceptance::{Acceptance, Atom, Mark, Term};
use crate::model::guard::{self, Bdd, Literal};
use crate::model::sum::{SmallCube, sum};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::limits;
use crate::support::meter::Meter;

trait Grammar {
    type Value;
    fn atom(&mut self, scanner: &mut Scanner) -> Result<Self::Value>;
    fn not(&mut self, operand: Self::Value) -> Result<Self::Value>;
    fn all(&mut self, operands: Drain<Self::Value>) -> Result<Self::Value>;
    fn any(&mut self, operands: Drain<Self::Value>) -> Result<Self::Value>;
}

/// An open parenthesis: where its disjunction and its last conjunction start on the stack of values.
#[derive(Clone, Copy, Default)]
struct Group {
    disjunction: usize,
    conjunction: usize,
    is_negated: bool,
}

fn parse<G: Grammar>(grammar: &mut G, scanner: &mut Scanner) -> Result<G::Value> {
    let (mut values, mut outer, mut group) = (Vec::new(), Vec::new(), Group::default());
    loop {
        let mut is_negated = false;
        while scanner.eat("!") {
            is_negated = !is_negated;
        }
        if scanner.eat("(") {
            if outer.len() == limits::NESTING {
                return Err(Error::too_large("nested parentheses", limits::NESTING));
            }
            outer.push(group);
            group = Group { disjunction: values.len(), conjunction: values.len(), is_negated };
            continue;
        }
        let mut value = grammar.atom(scanner)?;
        loop {
            value = if is_negated { grammar.not(value)? } else { value };
            if scanner.eat_operator(b'&') {
                break values.push(value);
            }
            if values.len() > group.conjunction {
                values.push(value);
                value = grammar.all(values.drain(group.conjunction..))?;
            }
            if scanner.eat_operator(b'|') {
                group.conjunction = values.len() + 1;
                break values.push(value);
            }
            if values.len() > group.disjunction {
                values.push(value);
                value = grammar.any(values.drain(group.disjunction..))?;
            }
            let Some(enclosing) = outer.pop() else { return Ok(value) };
            scanner.expect(")")?;
            (is_negated, group) = (group.is_negated, enclosing);
        }
    }
}

/// A value on the parser's stack. Literals and cubes (conjunctions of literals) are not made into BDDs until the
/// conjunction or disjunction around them is complete. Its BDD can then usually be built directly, with no BDD
/// operation.
pub(super) enum Operand {
    Literal(Literal),
    Cube(SmallCube),
    Guard(Bdd),
}

impl Operand {
    fn into_guard(self) -> Bdd {
        match self {
            Operand::Literal(literal) => guard::cube(vec![literal]),
            Operand::Cube(cube) => guard::cube(cube.literals().collect()),
            Operand::Guard(guard) => guard,
        }
    }

    fn literal(&self) -> Option<Literal> {
        if let Operand::Literal(literal) = *self { Some(literal) } else { None }
    }

    fn cube(&self) -> Option<SmallCube> {
        if let Operand::Cube(cube) = *self { Some(cube) } else { SmallCube::default().and(self.literal()?) }
    }
}

struct GuardGrammar<'a, 'm, F> {
    atom: F,
    meter: &'a mut Meter<'m>,
    /// BDD nodes on the parser's stack. An alias is short to name, but its copy may be large.
    nodes_held: usize,
}

impl<F> GuardGrammar<'_, '_, F> {
    fn hold(&mut self, guard: Bdd) -> Result<Operand> {
        self.nodes_held += guard.size();
        self.meter.tick(guard.size())?;
        match self.nodes_held > limits::TOTAL_NODES {
            true => Err(Error::too_large("BDD nodes in the operands of one guard", limits::TOTAL_NODES)),
            false => Ok(Operand::Guard(guard)),
        }
    }

    fn release(&mut self, operand: Operand) -> Bdd {
        if let Operand::Guard(guard) = &operand {
            self.nodes_held -= guard.size();
        }
        operand.into_guard()
    }
}

impl<F: FnMut(&mut Scanner) -> Result<Operand>> Grammar for GuardGrammar<'_, '_, F> {
    type Value = Operand;

    fn atom(&mut self, scanner: &mut Scanner) -> Result<Operand> {
        match (self.atom)(scanner)? {
            Operand::Guard(guard) => self.hold(guard),
            literal => Ok(literal),
        }
    }

    fn not(&mut self, operand: Operand) -> Result<Operand> {
        match operand {
            Operand::Literal((proposition, value)) => Ok(Operand::Literal((proposition, !value))),
            guard => {
                let negation = self.release(guard).into_not();
                self.hold(negation)
            }
        }
    }

    fn all(&mut self, operands: Drain<Operand>) -> Result<Operand> {
        let and = |cube: SmallCube, operand: &Operand| cube.and(operand.literal()?);
        if let Some(cube) = operands.as_slice().iter().try_fold(SmallCube::default(), and) {
            return Ok(Operand::Cube(cube));
        }
        let (mut literals, mut guards) = (Vec::with_capacity(operands.len()), Vec::new());
        for operand in operands {
            match operand {
                Operand::Literal(literal) => literals.push(literal),
                Operand::Cube(cube) => literals.extend(cube.literals()),
                guard => guards.push(self.release(guard)),
            }
        }
        if !guards.is_empty()
            && let Some(conjunction) = guard::chained(&literals, &guards)
        {
            return self.hold(conjunction);
        }
        guards.push(guard::cube(literals));
        let conjunction = guard::all(guards, self.meter)?;
        self.hold(conjunction)
    }

    fn any(&mut self, operands: Drain<Operand>) -> Result<Operand> {
        let negated = |operand: &Operand| operand.literal().map(|(name, value)| (name, !value));
        if let Some(literals) = operands.as_slice().iter().map(negated).collect() {
            return self.hold(guard::cube(literals).into_not());
        }
        if let Some(disjunction) =
            operands.as_slice().iter().map(Operand::cube).collect::<Option<_>>().and_then(sum)
        {
            return self.hold(disjunction);
        }
        let guards = operands.map(|operand| self.release(operand)).collect();
        let disjunction = guard::any(guards, self.meter)?;
        self.hold(disjunction)
    }
}

/// Reads a guard whose propositions and constants `atom` reads.
pub(super) fn guard(
    scanner: &mut Scanner,
    meter: &mut Meter,
    atom: impl FnMut(&mut Scanner) -> Result<Operand>,
) -> Result<Bdd> {
    let start = scanner.token_start();
    let parsed = parse(&mut GuardGrammar { atom, meter, nodes_held: 0 }, scanner);
    parsed.map(Operand::into_guard).map_err(|error| error.at(scanner.position(start)))
}

struct AcceptanceGrammar {
    mark_count: usize,
}

impl Grammar for AcceptanceGrammar {
    type Value = Acceptance;

    fn atom(&mut self, scanner: &mut Scanner) -> Result<Acceptance> {
        let start = scanner.token_start();
        let term = match scanner.name() {
            b"t" => return Ok(Acceptance::leaf(Term::Constant(true))),
            b"f" => return Ok(Acceptance::leaf(Term::Constant(false))),
            b"Inf" => Term::Inf,
            b"Fin" => Term::Fin,
            _ => {
                scanner.at = start;
                return Err(scanner.expected("`Inf`, `Fin`, `t` or `f` in the acceptance condition"));
            }
        };
        scanner.expect("(")?;
        let atom = Atom { negated: scanner.eat("!"), mark: mark(scanner, self.mark_count)? };
        scanner.expect(")")?;
        Ok(Acceptance::leaf(term(atom)))
    }

    fn not(&mut self, _: Acceptance) -> Result<Acceptance> {
        Err(Error::syntax("an acceptance condition has `!` only inside `Inf(..)` and `Fin(..)`"))
    }

    fn all(&mut self, operands: Drain<Acceptance>) -> Result<Acceptance> {
        Ok(Acceptance::all(operands.collect()))
    }

    fn any(&mut self, operands: Drain<Acceptance>) -> Result<Acceptance> {
        Ok(Acceptance::any(operands.collect()))
    }
}

pub(super) fn acceptance(scanner: &mut Scanner, mark_count: usize) -> Result<Acceptance> {
    let start = scanner.token_start();
    parse(&mut AcceptanceGrammar { mark_count }, scanner).map_err(|error| error.at(scanner.position(start)))
}

#[inline]
pub(super) fn mark(scanner: &mut Scanner, mark_count: usize) -> Result<Mark> {
    let start = scanner.token_start();
    match scanner.number("an acceptance set")? {
        mark if mark < mark_count => Ok(Mark::new(mark)),
        mark => Err(scanner.error(start, undeclared("acceptance set", mark, "Acceptance", mark_count))),
    }
}

/// The error message for a number that is not below the `count` that a header declares.
#[cold]
pub(super) fn undeclared(what: &str, number: usize, header: &str, count: usize) -> String {
    let declared = match count {
        0 => "none".to_owned(),
        1 => format!("just one, which is {what} 0"),
        2 => "only 0 and 1".to_owned(),
        _ => format!("only 0 to {}", count - 1),
    };
    format!("{what} {number} is used, but `{header}:` declares {declared}")
}

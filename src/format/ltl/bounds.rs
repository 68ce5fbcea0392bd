//! Parses the bounds that can follow a temporal operator, as in `F[1:3]` or `X[2]`.

use crate::format::scanner::Scanner;
use crate::model::ltl::{Unary, Window};
use crate::support::error::{Error, Result};
use crate::support::limits;

pub(super) fn eat_any(scanner: &mut Scanner, spellings: &[&str]) -> bool {
    spellings.iter().any(|spelling| scanner.eat(spelling))
}

/// The operator with the bounds that follow it, if any. Spot's `!` for a strong operator is skipped, since it matters
/// only on finite words.
pub(super) fn bounded(scanner: &mut Scanner, operator: Unary) -> Result<Unary> {
    let takes_bounds = operator == Unary::Next(1) || operator.window().is_some();
    if !takes_bounds || !eat_bracket(scanner) {
        return Ok(operator);
    }
    let bounded = match operator {
        Unary::Finally(_) => Unary::Finally(window(scanner, true)?),
        Unary::Globally(_) => Unary::Globally(window(scanner, true)?),
        Unary::Once(_) => Unary::Once(window(scanner, false)?),
        Unary::Historically(_) => Unary::Historically(window(scanner, false)?),
        _ if scanner.peek() == Some(b'!') => operator,
        _ => Unary::Next(bound(scanner)?),
    };
    scanner.eat("!");
    scanner.expect("]").map(|()| bounded)
}

pub(super) fn eat_bracket(scanner: &mut Scanner) -> bool {
    scanner.peek() == Some(b'[') && !scanner.rest().starts_with(b"[]") && scanner.eat("[")
}

/// Spot takes the bounds of `F` and `G` in either order.
pub(super) fn window(scanner: &mut Scanner, may_be_reversed: bool) -> Result<Window> {
    let start = scanner.token_start();
    if scanner.eat("<=") {
        return Ok(Window { first: 0, last: Some(bound(scanner)?) });
    }
    let first = bound(scanner)?;
    if !eat_any(scanner, &[":", "..", ",", "to"]) {
        return Err(scanner.expected("`:` and a second bound"));
    } else if eat_any(scanner, &["$", "inf"]) || !scanner.at_digit() {
        return Ok(Window { first, last: None });
    }
    let second = bound(scanner)?;
    if second < first && !may_be_reversed {
        return Err(scanner.error(start, "the first bound is above the second"));
    }
    Ok(Window { first: first.min(second), last: Some(first.max(second)) })
}

fn bound(scanner: &mut Scanner) -> Result<usize> {
    let start = scanner.token_start();
    match scanner.number("a number of steps")? {
        steps @ ..=limits::BOUND => Ok(steps),
        _ => Err(Error::too_large("steps in a bound", limits::BOUND).at(scanner.position(start))),
    }
}

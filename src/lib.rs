//! x
mod automaton;
mod format;
mod logic;
mod normalize;
mod support;

pub use automaton::Automaton;
pub use automaton::word::Word;
pub use format::builder::Builder;
pub use format::source::Reader;
pub use support::budget::{Budget, CancelHandle, Progress};
pub use support::error::{Error, ErrorKind, Result};
mod alphabet; mod reduce; mod engine;
/// x
pub fn experiment(a: &str, b: &str) -> Result<bool> {
    use engine::search::flag;
    let t = std::time::Instant::now();
    let (a, b) = (Automaton::from_path(a)?, Automaton::from_path(b)?);
    eprint!("read {:.0?} ", t.elapsed());
    let t = std::time::Instant::now();
    let budget = Budget::new().timeout(std::time::Duration::from_millis(1500));
    let m = &mut budget.meter();
    let (a, b) = (normalize::Normal::plain(&a, m)?, normalize::Normal::generalized(&b, m)?);
    let joint = logic::vocabulary::Joint::new(&[&a.vocabulary, &b.vocabulary])?;
    let mut pair = alphabet::Pair::new(&joint, [&a.buchi, &b.buchi], true, m)?;
    eprint!("prep {:.0?} c{} {}x{} ", t.elapsed(), pair.labels.class_count().unwrap_or(0), pair.left.graph.len(), pair.right.graph.len());
    let mut order = None;
    if flag("r") {
        let mut l = reduce::Reduction::new(pair.left.clone(), false);
        let mut r = reduce::Reduction::new(pair.right.clone(), false);
        l.advance(&mut pair.labels, flag("b"), m)?;
        r.advance(&mut pair.labels, flag("b"), m)?;
        pair.left = l.automaton; pair.right = r.automaton;
        if flag("up") { order = r.order; }
        eprint!("red {:.0?} {}x{} ", t.elapsed(), pair.left.graph.len(), pair.right.graph.len());
    }
    let mut wins = reduce::game::Wins::default();
    if flag("g") {
        wins = reduce::game::solve(&pair, m)?;
        eprint!("game {:.0?} {} ", t.elapsed(), wins.pairs.len());
        if wins.is_proof { eprint!("PROOF"); return Ok(true) }
    }
    engine::search::search(&pair, order.as_ref(), &wins.pairs, m)
}

//! experiment
use super::Counterexample;
use super::anchors::Anchors;
use super::periods::{Periods, Task};
use super::stems::{Explored, Extreme, Stems};
use super::targets::Targets;
use crate::alphabet::Pair;
use crate::reduce::simulation::Preorder;
use crate::support::budget::Meter;
use crate::support::error::Result;

pub(crate) fn flag(name: &str) -> bool { std::env::var("X").is_ok_and(|x| x.split(',').any(|y| y == name)) }

pub(crate) fn search(pair: &Pair, order: Option<&Preorder>, wins: &[(u32,u32)], meter: &mut Meter) -> Result<bool> {
    let t = std::time::Instant::now();
    let left = &pair.left.graph;
    let mut targets = Targets::new(pair, order, wins);
    let mut u = Stems::new(left, &mut targets, Extreme::Minimal);
    let r = u.explore(left, |_| true, &mut targets, meter);
    eprint!("U {} {:.0?} ", u.words.admitted(), t.elapsed());
    if let Explored::Stuck(_) = r? { return Ok(false) }
    if pair.right.is_safety() { eprint!("safety "); return Ok(true) }
    let allowed = |p: u32| u.words.members(p).next().is_some();
    let mut w = Stems::new(left, &mut targets, Extreme::Maximal);
    let (usew, each, full) = (flag("w"), flag("each"), flag("full"));
    if usew { let r = w.explore(left, allowed, &mut targets, meter); eprint!("W {} {:.0?} ", w.words.admitted(), t.elapsed()); r?; }
    let mut periods = Periods::new(targets);
    let (mut n, mut x) = (0, 0);
    let mut go = || -> Result<bool> {
    for anchor in Anchors::new(left, allowed) {
        let s = anchor.state();
        let bounds: Vec<_> = if usew { w.words.members(s).map(|m| Some(w.target(m))).collect() } else { vec![None] };
        for bound in bounds {
            let stems: Vec<u32> = u.words.members(s).map(|m| u.target(m)).filter(|&t| bound.is_none_or(|b| periods.targets.sets.is_subset(t, b))).collect();
            for stems in stems.chunks(if each { 1 } else { usize::MAX }) {
                periods.sources.clear();
                if full { periods.sources.extend(periods.targets.sets.view(bound.unwrap()).iter()); }
                n += 1;
                let r = periods.search(&Task { anchor: &anchor, bound, stems }, meter);
                x = x.max(periods.sources.len());
                if r?.is_some() { return Ok(false) }
            }
        }
    }
    Ok(true) };
    let r = go();
    eprint!("tasks {n} X {x} V {} ", periods.admitted);
    r
}

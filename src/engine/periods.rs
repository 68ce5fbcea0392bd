//! V: the minimal periods of one anchor, each tested against the stems as soon as it is found.
//!
//! The paper gives a context one row for each state of the widest stem's target. Here the sources start
//! with none. Rows for some sources still show acceptance, and a larger context shows it no less, so the
//! pruning stays sound. If they do not show it, B is run on the lasso itself: either B rejects, or the
//! states of its accepting run become sources, and the search starts over.

use super::anchors::Anchor;
use super::antichain::{Antichains, WordId};
use super::contexts::{ByContext, Rows, WON};
use super::targets::Targets;
use crate::alphabet::letters::{Extreme, LetterId};
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::cycles::Lasso;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Interner;
use crate::support::sets::{EMPTY, SetId};

/// One search: the lassos made of these stems and a period of the anchor.
pub(super) struct Task<'t> {
    pub(super) anchor: &'t Anchor,
    /// The target of a maximal stem. Periods that do not map it into itself are not tested.
    pub(super) bound: Option<SetId>,
    /// The targets of minimal stems.
    pub(super) stems: &'t [SetId],
}

/// B rejects this period after the task's stem with this place.
pub(super) struct Rejected {
    pub(super) stem: usize,
    pub(super) period: Vec<LetterId>,
}

/// What one thread needs to search periods.
#[derive(Clone)]
pub(super) struct Periods<'a> {
    pub(super) targets: Targets<'a>,
    pub(super) rows: Rows,
    pub(super) words: Antichains,
    /// Sorted.
    pub(super) sources: Vec<u32>,
    /// Periods admitted, over all searches.
    pub(super) admitted: usize,
    next: Vec<u32>,
    letters: Vec<LetterId>,
}

enum Tested {
    Accepted,
    /// Accepted, but only the sources that were just added show it.
    Refined,
    Rejected(Rejected),
}

impl<'a> Periods<'a> {
    pub(super) fn new(targets: Targets<'a>) -> Self {
        let (rows, words) = (Rows::new(&targets), Antichains::default());
        Self { targets, rows, words, sources: Vec::new(), admitted: 0, next: Vec::new(), letters: Vec::new() }
    }

    /// Starts from the present `sources`. If nothing is rejected, `words` and `sources` are the proof.
    pub(super) fn search(&mut self, task: &Task, meter: &mut Meter) -> Result<Option<Rejected>> {
        let mut value = Vec::new();
        'with_more_sources: loop {
            self.words.reset(task.anchor.graph.len(), 1 + self.sources.len());
            let start = self.empty_word(task.bound);
            self.extend(task, NONE, &start, meter)?;
            while let Some(period) = self.words.admit(&mut value, &ByContext(&self.rows, &self.targets.sets))
            {
                self.admitted += 1;
                let is_picked =
                    || task.bound.is_none_or(|bound| self.targets.sets.is_subset(value[0], bound));
                if self.words.state(period) == task.anchor.start && is_picked() {
                    match self.test(task, period, meter)? {
                        Tested::Accepted => {}
                        Tested::Refined => continue 'with_more_sources,
                        Tested::Rejected(rejected) => return Ok(Some(rejected)),
                    }
                }
                self.extend(task, period, &value, meter)?;
            }
            return Ok(None);
        }
    }

    pub(super) fn empty_word(&mut self, bound: Option<SetId>) -> Vec<u32> {
        let rows = self.sources.iter().map(|&source| self.rows.start(source, &mut self.targets));
        [bound.unwrap_or(EMPTY)].into_iter().chain(rows).collect()
    }

    /// The set of labels that leave the states of a value.
    pub(super) fn tests(value: &[u32], rows: &Rows, targets: &mut Targets) -> SetId {
        // A state that is marked but not greatest in the plain target has edges of its own.
        let planes = value[1..].iter().flat_map(|&row| rows.planes(row)).copied();
        targets.tests(planes.chain([value[0]]))
    }

    /// Offers each extension of a period, or of the empty word, which is `NONE`.
    fn extend(&mut self, task: &Task, period: WordId, value: &[u32], meter: &mut Meter) -> Result<()> {
        let Self { targets, rows, words, sources, next, letters, .. } = self;
        let origin = &task.anchor.origin;
        let mut tests = None;
        for edge in task.anchor.edges((period != NONE).then(|| words.state(period))) {
            let tests =
                |targets: &mut Targets| *tests.get_or_insert_with(|| Self::tests(value, rows, targets));
            targets.letters_to_try(Extreme::Minimal, edge.label, tests, letters, meter)?;
            for &letter in letters.iter() {
                next.clear();
                next.push(targets.post(value[0], letter));
                for &row in &value[1..] {
                    let row = rows.step(row, letter, targets);
                    let is_won = targets.is_won(origin[edge.target as usize], rows.planes(row)[0]);
                    next.push(if is_won { WON } else { row });
                }
                // If each stem has a source that has won, B accepts all lassos that go on from here.
                let won = sources.iter().zip(&next[1..]).filter(|(_, row)| **row == WON);
                if !task
                    .stems
                    .iter()
                    .all(|&stem| won.clone().any(|(&source, _)| targets.sets.contains(stem, source)))
                {
                    words.offer(edge.target, next, (period, letter), &ByContext(rows, &targets.sets));
                }
                meter.tick(
                    std::mem::take(&mut targets.work) + std::mem::take(&mut words.work) + 3 * value.len(),
                )?;
            }
        }
        Ok(())
    }

    fn test(&mut self, task: &Task, period: WordId, meter: &mut Meter) -> Result<Tested> {
        let mut accepting =
            self.rows.accepting_sources(&self.sources, &self.words.value(period)[1..], &mut self.targets);
        let (shown, mut letters) = (accepting.len(), Vec::new());
        for (place, &stem) in task.stems.iter().enumerate() {
            meter.tick(2)?;
            if accepting.iter().any(|&source| self.targets.sets.contains(stem, source)) {
                continue;
            }
            if letters.is_empty() {
                letters = self.words.spell(period);
            }
            match self.accepting_run(stem, &letters, meter)? {
                Some(run) => accepting.extend(run),
                None => return Ok(Tested::Rejected(Rejected { stem: place, period: letters })),
            }
        }
        if accepting.len() == shown {
            return Ok(Tested::Accepted);
        }
        // Only now, since an attempt that runs out of fuel hands its sources to the next one.
        let known = self.sources.len();
        self.sources.extend(accepting);
        self.sources.sort_unstable();
        self.sources.dedup();
        match self.sources.len() > known {
            true => Ok(Tested::Refined),
            false => Err(Error::internal("a context misses an accepting run through its sources")),
        }
    }

    /// The states between one period and the next, on some accepting run of B from the stem's target.
    fn accepting_run(&self, stem: SetId, period: &[LetterId], meter: &mut Meter) -> Result<Option<Vec<u32>>> {
        let (right, letters) = (self.targets.right, &self.targets.letters);
        let (mut product, mut nodes) = (Graph::default(), Interner::default());
        product.initial.extend(self.targets.generators(stem).map(|state| nodes.intern((state, 0))));
        while let Some(&(state, position)) = nodes.values().get(product.len()) {
            let (edges, next) = (right.graph.out(state), (position + 1) % period.len() as u32);
            meter.tick(32 + 2 * edges.len())?;
            for edge in edges.iter().filter(|edge| letters.enables(period[position as usize], edge.label)) {
                product.rows.push_item(Edge { target: nodes.intern((edge.target, next)), ..*edge });
            }
            product.rows.close();
        }
        Ok(Lasso::accepting(&product, &product.initial, right.all_marks()).map(|Lasso { stem, cycle }| {
            let visited = stem.iter().chain(&cycle).map(|&(node, _)| nodes[node]);
            visited.filter(|&(_, position)| position == 0).map(|(state, _)| state).collect()
        }))
    }
}

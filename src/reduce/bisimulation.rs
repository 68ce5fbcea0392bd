//! Computes the coarsest bisimulation by partition refinement, in linear memory.
//!
//! The *signature* of a state is its list of edges, with each target replaced by its block. Each round splits the
//! blocks by signature. It looks only at the *dirty* states, which are the predecessors of the states that the previous
//! round moved to a new block.

use std::hash::Hash;

use super::oriented::Oriented;
use crate::alphabet::labels::Labels;
use crate::graph::{Graph, StateId};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A block of the partition: states that have not been told apart yet.
    pub(crate) struct BlockId;
    /// A state's edges, with each target replaced by its block.
    struct SignatureId;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed {
    block: BlockId,
    signature: SignatureId,
    state: StateId,
}

/// For each state, the first state that is bisimilar to it.
pub(super) async fn representatives(
    oriented: Oriented<'_>,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Table<StateId, StateId>> {
    let signature =
        |state: StateId, block_of: &Table<StateId, BlockId>, row: &mut Vec<_>, meter: &mut Meter| {
            row.extend(oriented.graph.out(state).iter().map(|edge| edge.to(block_of[edge.target])));
            meter.charge(2 * cost::VISIT * row.len());
            labels.join_parallel(row, meter)
        };
    refine(oriented.reversed, &oriented.distinguished(), signature, meter).await
}

/// Finds the coarsest partition in which all states of a block have the same signature, and which separates the
/// `distinguished` states from the others. Returns, for each state, the first state of its block.
///
/// `signature` is given a state, the current blocks and an empty list, which it fills with the state's signature.
pub(crate) async fn refine<L: Copy, M: Copy, Item: Copy + Hash + Eq>(
    reversed: &Graph<L, M>,
    distinguished: &Table<StateId, bool>,
    mut signature: impl FnMut(StateId, &Table<StateId, BlockId>, &mut Vec<Item>, &mut Meter) -> Result<()>,
    meter: &mut Meter<'_>,
) -> Result<Table<StateId, StateId>> {
    let mut block_of: Table<StateId, BlockId> =
        distinguished.iter().map(|&flag| BlockId::new(flag.into())).collect();
    let mut sizes = Table::filled(2, 0);
    block_of.iter().for_each(|&block| sizes[block] += 1);
    let mut dirty: Vec<StateId> = reversed.states().collect();
    let mut is_dirty = Table::filled(reversed.len(), false);
    let (mut row, mut keyed) = (Vec::new(), Vec::new());
    while !dirty.is_empty() {
        let mut signatures = ListInterner::default();
        keyed.clear();
        for state in dirty.drain(..) {
            is_dirty[state] = false;
            row.clear();
            signature(state, &block_of, &mut row, meter)?;
            meter.charge(2 * cost::LOOK_UP);
            keyed.push(Keyed { block: block_of[state], signature: signatures.intern(&row), state });
            meter.pause().await?;
        }
        keyed.sort_unstable();
        for members in keyed.chunk_by(|a, b| a.block == b.block) {
            let old = members[0].block;
            let groups = members.chunk_by(|a, b| a.signature == b.signature);
            // A dirty state has an edge into a new block, so it differs from the states that are not dirty, and those
            // keep the old block. Only if all states of the block are dirty does the largest group of them keep it.
            let staying =
                groups.clone().max_by_key(|group| group.len()).filter(|_| members.len() == sizes[old]);
            for group in groups.filter(|group| staying.is_none_or(|staying| staying[0] != group[0])) {
                sizes[old] -= group.len();
                let new = sizes.push(group.len());
                for &Keyed { state, .. } in group {
                    block_of[state] = new;
                    let sources = reversed.out(state).iter().map(|edge| edge.target);
                    dirty.extend(sources.filter(|&source| is_dirty.insert(source)));
                }
            }
        }
    }
    let mut first = Table::filled(sizes.len(), None);
    Ok(block_of.entries().map(|(state, &block)| *first[block].get_or_insert(state)).collect())
}

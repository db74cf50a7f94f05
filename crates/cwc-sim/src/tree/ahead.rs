//! Weighted choice among more compartments than the processor's caches hold.
//!
//! There a step mostly waits for memory: first for the leaves of a sum tree, then for the
//! compartment. So the random numbers for each column are drawn two choices ahead, which biases
//! nothing. A step hardly moves the sums, so they tell what to fetch while other steps are taken.

use super::brood::Brood;
use super::nodes::Nodes;
use crate::random::Random;
use crate::sums::Sums;

/// Up to this many leaves, looking ahead costs more than it saves.
const CACHED: usize = 1 << 14;

/// For each column, the numbers for its next two choices, once they are drawn.
#[derive(Clone, Debug)]
pub struct Ahead {
    broods: Vec<Option<[f64; 2]>>,
    contents: Vec<Option<[f64; 2]>>,
}

impl Ahead {
    pub fn new(columns: usize, groups: usize) -> Ahead {
        Ahead { broods: vec![None; columns], contents: vec![None; groups] }
    }

    /// Chooses a place in proportion to its weight in a column, whose total must be above zero.
    #[inline(always)]
    pub fn place(
        &mut self,
        nodes: &Nodes,
        brood: &Brood,
        column: usize,
        random: &mut Random,
    ) -> usize {
        if brood.sums.capacity() <= CACHED {
            return brood.sums.pick(column, random.below(brood.sums.total(column)));
        }
        choose(&mut self.broods[column], nodes, Some(brood), column, random)
    }

    /// Chooses a content below the top level in proportion to its rate in a group.
    #[inline(always)]
    pub fn content(&mut self, nodes: &Nodes, group: usize, random: &mut Random) -> usize {
        if nodes.inner.capacity() <= CACHED {
            return nodes.inner.pick(group, random.below(nodes.inner.total(group)));
        }
        choose(&mut self.contents[group], nodes, None, group, random)
    }
}

#[inline(never)]
fn choose(
    drawn: &mut Option<[f64; 2]>,
    nodes: &Nodes,
    brood: Option<&Brood>,
    column: usize,
    random: &mut Random,
) -> usize {
    let [now, next] = drawn.unwrap_or_else(|| [random.below(1.0), random.below(1.0)]);
    let later = random.below(1.0);
    *drawn = Some([next, later]);
    let sums = brood.map_or(&nodes.inner, |brood| &brood.sums);
    let total = sums.total(column);

    let first = sums.descend(column, &mut (later * total));
    for leaf in [first, first + 7] {
        fetch_leaf(sums, leaf);
        brood.and_then(|brood| brood.entry(leaf)).inspect(|entry| fetch(*entry));
    }
    let likely = sums.pick(column, next * total);
    let node = brood.map_or(likely, |brood| brood.member(likely));
    let (cells, own) = (&nodes.cells[node * nodes.stride..][..nodes.stride], &nodes.list[node]);
    cells.iter().step_by(8).chain(cells.last()).for_each(fetch);
    fetch(&own.parent);
    fetch(&own.changes);
    fetch(&own.label);
    fetch_leaf(&nodes.inner, node);

    sums.pick(column, now * total)
}

#[inline(always)]
fn fetch_leaf(sums: &Sums, leaf: usize) {
    for [weight, sum] in sums.row(leaf).take(8) {
        fetch(weight);
        fetch(sum);
    }
}

/// Starts loading a value into the cache.
#[inline(always)]
fn fetch<T: Copy>(value: &T) {
    cfg_select! {
        target_arch = "x86_64" => {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every such processor has the instruction, and it changes nothing.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) }
        }
        // A plain load must be waited for, but the waits overlap.
        _ => {
            std::hint::black_box(*value);
        }
    }
}

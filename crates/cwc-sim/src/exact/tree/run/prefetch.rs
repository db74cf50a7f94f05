//! Weighted choice among more compartments than the processor's caches hold.
//!
//! There a step mostly waits for memory: first for the leaves of a sum tree, then for the
//! compartment. So the random numbers for each column are drawn two choices ahead, which biases
//! nothing. A step hardly moves the sums, so they tell what to fetch while other steps are taken.

use super::arena::Arena;
use super::children::Children;
use crate::random::Random;

/// Up to this many leaves, looking ahead costs more than it saves.
const CACHED: usize = 1 << 14;

/// For each column, the numbers for its next two choices, once they are drawn.
#[derive(Clone, Debug)]
pub struct Prefetcher {
    columns: Vec<Option<[f64; 2]>>,
    contents: Vec<Option<[f64; 2]>>,
}

impl Prefetcher {
    pub fn new(columns: usize, groups: usize) -> Prefetcher {
        Prefetcher { columns: vec![None; columns], contents: vec![None; groups] }
    }

    /// Chooses a slot in proportion to its weight in a column, whose total must be above zero.
    #[inline(always)]
    pub fn child(
        &mut self,
        arena: &Arena,
        children: &Children,
        column: usize,
        random: &mut Random,
    ) -> usize {
        if children.sums.capacity() <= CACHED {
            return children.sums.pick(column, random.below(children.sums.total(column)));
        }
        choose(&mut self.columns[column], arena, Some(children), column, random)
    }

    /// Chooses a content below the top level in proportion to its rate in a group.
    #[inline(always)]
    pub fn content(&mut self, arena: &Arena, group: usize, random: &mut Random) -> usize {
        if arena.content_sums.capacity() <= CACHED {
            return arena.content_sums.pick(group, random.below(arena.content_sums.total(group)));
        }
        choose(&mut self.contents[group], arena, None, group, random)
    }
}

#[inline(never)]
fn choose(
    drawn: &mut Option<[f64; 2]>,
    arena: &Arena,
    children: Option<&Children>,
    column: usize,
    random: &mut Random,
) -> usize {
    let [now, next] = drawn.unwrap_or_else(|| [random.below(1.0), random.below(1.0)]);
    let later = random.below(1.0);
    *drawn = Some([next, later]);
    let sums = children.map_or(&arena.content_sums, |children| &children.sums);
    let total = sums.total(column);

    let first = sums.descend(column, &mut (later * total));
    for leaf in [first, first + 7] {
        sums.visit_row(leaf, fetch);
        if let Some(entry) = children.and_then(|children| children.entry(leaf)) {
            fetch(entry);
        }
    }
    let likely = sums.pick(column, next * total);
    let node = children.map_or(likely, |children| children.member(likely));
    let (values, own) = (&arena.values[node * arena.stride..][..arena.stride], &arena.list[node]);
    values.iter().step_by(8).chain(values.last()).for_each(fetch);
    fetch(&own.parent);
    fetch(&own.changes);
    fetch(&own.label);
    arena.content_sums.visit_row(node, fetch);

    sums.pick(column, now * total)
}

/// Starts loading a value into the cache.
#[inline(always)]
pub fn fetch<T: Copy>(value: &T) {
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

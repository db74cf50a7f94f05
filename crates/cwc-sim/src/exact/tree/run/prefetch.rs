//! Weighted choice among more compartments than the processor's caches hold.
//!
//! There a step mostly waits for memory: for the two lowest levels of a sum tree, and then for the
//! compartment. So the random numbers for each column are drawn three choices ahead, which biases
//! nothing. A step hardly moves the sums, so they tell what to fetch while other steps are taken.

use super::arena::Arena;
use super::children::Children;
use crate::random::Random;
use crate::sum_tree::Descent;

/// Up to this many leaves, looking ahead costs more than it saves.
const CACHED: usize = 1 << 14;

/// The next choices in one column.
#[derive(Clone, Copy, Debug)]
struct Ahead {
    numbers: [f64; 3],
    /// How far the last of them had come when it was drawn.
    descent: Descent,
}

/// For each column, its next choices, once they are drawn.
#[derive(Clone, Debug)]
pub struct Prefetcher {
    columns: Vec<Option<Ahead>>,
    contents: Vec<Option<Ahead>>,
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
    drawn: &mut Option<Ahead>,
    arena: &Arena,
    children: Option<&Children>,
    column: usize,
    random: &mut Random,
) -> usize {
    let sums = children.map_or(&arena.content_sums, |children| &children.sums);
    let (total, capacity) = (sums.total(column), sums.capacity());
    let Ahead { numbers: [first, second, third], descent: mut later } =
        drawn.unwrap_or_else(|| Ahead {
            numbers: [(); 3].map(|()| random.below(1.0)),
            descent: Descent::default(),
        });
    // It may come from another tree, or from this one at another size.
    if (capacity..2 * capacity).contains(&(64 * later.block)) {
        sums.descend(column, &mut later);
        sums.block(column, &later).iter().step_by(7).for_each(fetch);
        if let Some(entry) = children.and_then(|it| it.entry(8 * later.block - capacity)) {
            fetch(entry);
        }
    }
    // Each level waits for the one above, so three descents side by side take little longer than one.
    let fourth = random.below(1.0);
    let [mut now, mut next, mut last] = [first, second, fourth].map(|it| sums.descent(it * total));
    while 64 * now.block < capacity {
        sums.descend(column, &mut now);
        sums.descend(column, &mut next);
        sums.descend(column, &mut last);
    }
    sums.block(column, &last).iter().step_by(7).for_each(fetch);
    *drawn = Some(Ahead { numbers: [second, third, fourth], descent: last });
    while now.block < capacity {
        sums.descend(column, &mut now);
        sums.descend(column, &mut next);
    }

    let likely = next.block - capacity;
    sums.visit_row(likely, fetch);
    let node = children.map_or(likely, |children| children.member(likely));
    let (values, own) = (&arena.values[node * arena.stride..][..arena.stride], &arena.list[node]);
    values.iter().step_by(8).chain(values.last()).for_each(fetch);
    fetch(&own.parent);
    fetch(&own.changes);
    fetch(&own.label);
    arena.content_sums.visit_row(node, fetch);

    now.block - capacity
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

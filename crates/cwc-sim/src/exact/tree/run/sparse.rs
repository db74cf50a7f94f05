//! What a compartment of a large model keeps, in space that grows only with what it has held.

use crate::sum_tree::{add, pick_of_eight};

#[derive(Clone, Debug, Default)]
pub struct Sparse {
    /// The counts whose keys are not dense.
    pub counts: Table,
    /// The indexed formulas that may be above zero here. A group stands under its first channel,
    /// with one more than its root in `rates`.
    pub active: Table,
    pub rates: RateTrees,
    /// One more than the place of its latest entry in [`super::arena::Arena::signals`], or 0.
    pub last_signal: u32,
    /// Whether its formulas have ever been worked out.
    pub is_evaluated: bool,
}

impl Sparse {
    pub fn size_in_bytes(&self) -> usize {
        let tables = size_of_val(&self.counts.entries[..]) + size_of_val(&self.active.entries[..]);
        size_of::<Sparse>() + tables + size_of_val(&self.rates.blocks[..])
    }
}

const VACANT: u32 = u32::MAX;

/// A hash table from small numbers to values, in which all that are absent are zero.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// A power of two of them, at most half in use. Zeros stay until it is rebuilt.
    entries: Vec<(u32, f64)>,
    used: usize,
}

impl Table {
    /// Where a number is or would go; out of range if there are no entries.
    #[inline(always)]
    fn position(&self, number: u32) -> usize {
        let mask = self.entries.len().wrapping_sub(1);
        let mut at = number.wrapping_mul(0x9e37_79b9) as usize & mask;
        while self.entries.get(at).is_some_and(|entry| entry.0 != number && entry.0 != VACANT) {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> f64 {
        self.entries.get(self.position(number)).map_or(0.0, |entry| entry.1)
    }

    #[inline(never)]
    pub fn set(&mut self, number: u32, value: f64) {
        let at = self.position(number);
        match self.entries.get_mut(at) {
            Some(entry) if entry.0 == number => entry.1 = value,
            _ if value == 0.0 => {}
            _ => {
                if 2 * self.used >= self.entries.len() {
                    let size = (3 * self.iter().count() + 2).next_power_of_two();
                    let new = Table { entries: vec![(VACANT, 0.0); size], used: 0 };
                    for (number, value) in std::mem::replace(self, new).iter() {
                        self.insert(number, value);
                    }
                }
                self.insert(number, value);
            }
        }
    }

    fn insert(&mut self, number: u32, value: f64) {
        let at = self.position(number);
        self.entries[at] = (number, value);
        self.used += 1;
    }

    /// The entries that are not zero.
    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.entries.iter().copied().filter(|entry| entry.1 != 0.0)
    }
}

#[derive(Clone, Debug, Default)]
struct Block {
    sums: [f64; 8],
    /// 0 where there has never been a rate.
    below: [u32; 8],
}

/// Sum trees over the channels of each group, with only the branches that have had a rate.
#[derive(Clone, Debug, Default)]
pub struct RateTrees {
    blocks: Vec<Block>,
}

impl RateTrees {
    /// Adds an empty block, which can serve as a root.
    #[inline(never)]
    pub fn grow(&mut self) -> usize {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    /// Sets a leaf that lies `height` blocks below the root, and gives the total if that changed it.
    #[inline]
    pub fn set(&mut self, root: usize, height: usize, leaf: usize, rate: f64) -> Option<f64> {
        let digit = |level: usize| leaf >> (3 * level) & 7;
        let mut path = [root as u32; 11];
        for level in (1..=height).rev() {
            let block = path[level] as usize;
            if self.blocks[block].below[digit(level)] == 0 {
                if rate == 0.0 {
                    return None;
                }
                self.blocks[block].below[digit(level)] = self.grow() as u32;
            }
            path[level - 1] = self.blocks[block].below[digit(level)];
        }
        if self.blocks[path[0] as usize].sums[digit(0)] == rate {
            return None;
        }
        let mut sum = rate;
        for (level, &block) in path[..=height].iter().enumerate() {
            let sums = &mut self.blocks[block as usize].sums;
            sums[digit(level)] = sum;
            sum = add(sums);
        }
        Some(sum)
    }

    /// The leaf whose interval holds `target`. The total must be above zero.
    pub fn pick(&self, root: usize, height: usize, mut target: f64) -> usize {
        let (mut block, mut leaf) = (root, 0);
        for _ in 0..=height {
            let digit = pick_of_eight(&self.blocks[block].sums, &mut target);
            (block, leaf) = (self.blocks[block].below[digit] as usize, 8 * leaf + digit);
        }
        leaf
    }
}

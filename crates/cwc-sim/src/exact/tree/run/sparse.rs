//! What a compartment of a large model keeps, in space that grows only with what it has held.

use super::prefetch::fetch;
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
        let table =
            |table: &Table| size_of_val(&table.entries[..]) + size_of_val(&table.direct[..]);
        let rates = size_of_val(&self.rates.sums[..]) + size_of_val(&self.rates.below[..]);
        size_of::<Sparse>() + table(&self.counts) + table(&self.active) + rates
    }
}

const VACANT: u32 = u32::MAX;

/// A hash table from small numbers to values, in which all that are absent are zero.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The values of the lowest numbers, as far as they are close enough together to need no hashing.
    direct: Vec<f64>,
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
        self.direct.get(number as usize).copied().unwrap_or_else(|| self.hashed(number))
    }

    #[inline(never)]
    fn hashed(&self, number: u32) -> f64 {
        self.entries.get(self.position(number)).map_or(0.0, |entry| entry.1)
    }

    #[inline(never)]
    pub fn set(&mut self, number: u32, value: f64) {
        if let Some(cell) = self.direct.get_mut(number as usize) {
            return *cell = value;
        }
        let (at, has_room) = (self.position(number), 2 * self.used < self.entries.len());
        match self.entries.get_mut(at) {
            Some(entry) if entry.0 == number => entry.1 = value,
            _ if value == 0.0 => {}
            _ if has_room => {
                (self.entries[at], self.used) = ((number, value), self.used + 1);
            }
            _ => self.rebuild(number, value),
        }
    }

    /// Makes room for a new entry, and adds it.
    #[cold]
    fn rebuild(&mut self, number: u32, value: f64) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.push((number, value));
        entries.retain(|entry| entry.1 != 0.0);
        let end = entries.iter().fold(0, |end, entry| end.max(entry.0 as usize + 1));
        if end <= self.direct.len() + 8 * entries.len() {
            self.direct.resize(end, 0.0);
        } else {
            self.entries = vec![(VACANT, 0.0); (3 * entries.len()).next_power_of_two()];
        }
        self.used = 0;
        for (number, value) in entries {
            self.set(number, value);
        }
    }

    /// The entries that are not zero.
    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        let direct = (0..).zip(self.direct.iter().copied());
        direct.chain(self.entries.iter().copied()).filter(|entry| entry.1 != 0.0)
    }
}

/// One line of the processor's cache.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Block([f64; 8]);

/// Sum trees over the channels of each group, with only the branches that have had a rate.
#[derive(Clone, Debug, Default)]
pub struct RateTrees {
    sums: Vec<Block>,
    /// For each block, those under it; 0 where there has never been a rate.
    below: Vec<[u32; 8]>,
}

impl RateTrees {
    /// Adds an empty block, which can serve as a root.
    #[inline(never)]
    pub fn grow(&mut self) -> usize {
        self.sums.push(Block::default());
        self.below.push([0; 8]);
        self.sums.len() - 1
    }

    /// Starts loading the block of a leaf.
    #[inline(always)]
    pub fn prefetch(&self, root: usize, height: usize, leaf: usize) {
        let down = |block: usize, level| self.below[block][leaf >> (3 * level) & 7] as usize;
        fetch(&self.sums[(1..height + 1).rev().fold(root, down)].0[0]);
    }

    /// Sets a leaf that lies `height` blocks below the root, and gives the total if that changed it.
    #[inline]
    pub fn set(&mut self, root: usize, height: usize, leaf: usize, rate: f64) -> Option<f64> {
        let digit = |level: usize| leaf >> (3 * level) & 7;
        let mut path = [root as u32; 11];
        for level in (1..height + 1).rev() {
            let block = path[level] as usize;
            if self.below[block][digit(level)] == 0 {
                if rate == 0.0 {
                    return None;
                }
                self.below[block][digit(level)] = self.grow() as u32;
            }
            path[level - 1] = self.below[block][digit(level)];
        }
        if self.sums[path[0] as usize].0[digit(0)] == rate {
            return None;
        }
        let mut sum = rate;
        for (level, &block) in path[..=height].iter().enumerate() {
            let sums = &mut self.sums[block as usize].0;
            sums[digit(level)] = sum;
            sum = add(sums);
        }
        Some(sum)
    }

    /// The leaf whose interval holds `target`. The total must be above zero.
    pub fn pick(&self, root: usize, height: usize, mut target: f64) -> usize {
        let (mut block, mut leaf) = (root, 0);
        for _ in 0..height + 1 {
            let digit = pick_of_eight(&self.sums[block].0, &mut target);
            (block, leaf) = (self.below[block][digit] as usize, 8 * leaf + digit);
        }
        leaf
    }
}

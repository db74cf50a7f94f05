//! What a compartment of a large model keeps, in space that grows only with what it has held.

use super::prefetch::fetch;
use crate::sum_tree::{add_with, pick_of_eight};

#[derive(Clone, Debug, Default)]
pub struct Sparse {
    /// The counts whose keys are not dense.
    pub counts: Table,
    /// The formulas of the index that may be above zero here. A group stands under its first
    /// channel, with one more than its root in `rates`.
    pub active: Table,
    pub rates: RateTrees,
    /// Like `active`, for the formulas that only samples read. They are all replaced at once.
    pub sampled: Vec<u32>,
    /// One more than the place of its latest entry in [`super::arena::Arena::signals`], or 0.
    pub last_signal: u32,
    /// Whether its formulas have ever been worked out.
    pub is_evaluated: bool,
}

impl Sparse {
    /// All the formulas that may be other than zero here.
    pub fn formulas(&self) -> impl Iterator<Item = u32> + '_ {
        self.active.iter().map(|entry| entry.0).chain(self.sampled.iter().copied())
    }

    pub fn size_in_bytes(&self) -> usize {
        let table =
            |table: &Table| size_of_val(&table.entries[..]) + size_of_val(&table.direct[..]);
        let rates = size_of_val(&self.rates.sums[..]) + size_of_val(&self.rates.below[..]);
        let formulas = table(&self.active) + size_of_val(&self.sampled[..]);
        size_of::<Sparse>() + table(&self.counts) + formulas + rates
    }
}

const VACANT: u32 = u32::MAX;

/// In [`Table::direct`], a value that has been too large for it, and is hashed from then on.
const HASHED: u32 = u32::MAX;

/// A hash table from small numbers to whole values, in which all that are absent are zero.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The values of the lowest numbers, as far as they are close enough together to need no hashing.
    direct: Vec<u32>,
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
        match self.direct.get(number as usize) {
            Some(&value) if value != HASHED => value.into(),
            _ => self.hashed(number),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, number: u32) {
        self.direct.get(number as usize).into_iter().for_each(fetch);
    }

    #[inline(never)]
    fn hashed(&self, number: u32) -> f64 {
        self.entries.get(self.position(number)).map_or(0.0, |entry| entry.1)
    }

    #[inline(never)]
    pub fn set(&mut self, number: u32, value: f64) {
        if let Some(cell) = self.direct.get_mut(number as usize) {
            if *cell != HASHED && value < HASHED.into() {
                return *cell = value as u32;
            }
            *cell = HASHED;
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
            self.direct.resize(end.max(self.direct.len()), 0);
        }
        let is_hashed = |&&(number, value): &&(u32, f64)| {
            value >= HASHED.into()
                || self.direct.get(number as usize).is_none_or(|&at| at == HASHED)
        };
        if let hashed @ 1.. = entries.iter().filter(is_hashed).count() {
            self.entries = vec![(VACANT, 0.0); (3 * hashed).next_power_of_two()];
        }
        self.used = 0;
        for (number, value) in entries {
            self.set(number, value);
        }
    }

    /// The entries that are not zero.
    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        let direct = (0..).zip(&self.direct).filter(|entry| !matches!(*entry.1, 0 | HASHED));
        let direct = direct.map(|(number, &value)| (number, value.into()));
        direct.chain(self.entries.iter().copied().filter(|entry| entry.1 != 0.0))
    }
}

/// One line of the processor's cache.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Block([f64; 8]);

/// Sum trees over the bundles of each group, with only the branches that have had a rate.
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
            let whole = add_with(sums, digit(level), sum);
            sums[digit(level)] = std::mem::replace(&mut sum, whole);
        }
        Some(sum)
    }

    /// The leaf whose interval holds `target`, which is left as its place within that. The total must be above zero.
    pub fn pick(&self, root: usize, height: usize, target: &mut f64) -> usize {
        let (mut block, mut leaf) = (root, 0);
        for _ in 0..height {
            let digit = pick_of_eight(&self.sums[block].0, target);
            (block, leaf) = (self.below[block][digit] as usize, 8 * leaf + digit);
        }
        8 * leaf + pick_of_eight(&self.sums[block].0, target)
    }
}

#[cfg(test)]
mod tests {
    use super::Table;
    use crate::random::Random;

    #[test]
    fn a_table_holds_values_of_any_size_however_its_numbers_lie() {
        for (seed, spread) in [1, 3, 50].into_iter().cycle().take(30).enumerate() {
            let (mut table, mut plain) = (Table::default(), [0.0; 40]);
            let mut random = Random::new(seed as u64, 0);
            for _ in 0..200 {
                let at = random.below(40.0) as usize;
                plain[at] =
                    [0.0, 1.0, 7.0, 4294967294.0, 4294967295.0, 4e15][random.below(6.0) as usize];
                table.set(at as u32 * spread, plain[at]);
                assert!((0..).zip(plain).all(|(at, value)| table.get(at * spread) == value));
                assert!(
                    table.iter().all(|(number, value)| plain[(number / spread) as usize] == value)
                );
                assert_eq!(
                    table.iter().count(),
                    plain.iter().filter(|&&value| value != 0.0).count()
                );
            }
        }
    }
}

//! Sum trees: totals and weighted choice in logarithmic time.

use crate::huge_pages::prefer_huge_pages;

/// Below this, sums of whole numbers are exact however they are formed.
const EXACT: f64 = (1_u64 << 44) as f64;

/// Columns of weights, each with a tree of partial sums, eight to a block.
///
/// A partial sum is always what adding up its block gives, so nothing drifts, and a tiny weight is
/// back in full when a huge one beside it is gone.
///
/// Leaf `i` has position `capacity + i`, position `p` lies in block `p / 8`, and the sum of block
/// `b` has position `b`. Block 0 or block 1 is the top.
#[derive(Clone, Debug, Default)]
pub struct SumTree {
    /// The total of each column, and then for each column its partial sums and its leaves.
    data: Vec<f64>,
    columns: u32,
    /// A power of two.
    capacity: u32,
    /// The space for partial sums in each column.
    inner: u32,
    /// Where the first column starts.
    first: u32,
}

/// A choice on its way down a tree of eight leaves or more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Descent {
    /// The block that it looks at next, and in the end the position of its leaf.
    pub block: usize,
    target: f64,
}

impl SumTree {
    pub fn new(columns: usize, leaves: usize) -> SumTree {
        let capacity = leaves.next_power_of_two();
        let inner = if capacity <= 8 { 0 } else { (capacity / 4).max(8) };
        // A large allocation mostly starts 16 bytes into a page. Each block is then one cache line.
        let first = if capacity > 64 { (columns + 2).next_multiple_of(8) - 2 } else { columns };
        let mut data = vec![0.0; first + columns * (inner + capacity)];
        prefer_huge_pages(&mut data);
        let [columns, capacity, inner, first] =
            [columns, capacity, inner, first].map(|it| it as u32);
        SumTree { data, columns, capacity, inner, first }
    }

    /// New trees with space for `leaves`, whose first leaves are those numbered in `kept`.
    pub fn rebuilt(&self, leaves: usize, kept: &[usize]) -> SumTree {
        let mut sums = SumTree::new(self.columns as usize, leaves);
        for column in 0..self.columns as usize {
            for (leaf, &old) in kept.iter().enumerate() {
                sums.put(column, leaf, self.get(column, old));
            }
            sums.add_up_all(column);
        }
        sums
    }

    pub fn doubled(&self) -> SumTree {
        self.rebuilt(2 * self.capacity(), &(0..self.capacity()).collect::<Vec<_>>())
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.capacity as usize
    }

    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&self.data[..])
    }

    #[inline(always)]
    pub fn total(&self, column: usize) -> f64 {
        self.data[column]
    }

    #[inline(always)]
    fn start(&self, column: usize) -> usize {
        self.first as usize + column * (self.inner + self.capacity) as usize
    }

    #[inline(always)]
    fn leaves(&self, column: usize) -> usize {
        self.start(column) + self.inner as usize
    }

    #[inline(always)]
    pub fn get(&self, column: usize, leaf: usize) -> f64 {
        self.data[self.leaves(column) + leaf]
    }

    /// Shows a leaf and the sum just above it, in those of the first columns that have any weight.
    /// The tree must have more than one block.
    #[inline(always)]
    pub fn visit_row(&self, leaf: usize, visit: impl Fn(&f64)) {
        for column in 0..self.columns.min(8) as usize {
            if self.total(column) != 0.0 {
                visit(&self.data[self.leaves(column) + leaf]);
                visit(&self.data[self.start(column) + (self.capacity() + leaf) / 8]);
            }
        }
    }

    /// Sets a leaf and leaves the sums above it to the caller.
    #[inline(always)]
    pub fn put(&mut self, column: usize, leaf: usize, weight: f64) {
        let at = self.leaves(column) + leaf;
        self.data[at] = weight;
    }

    /// Sets a leaf, and says whether that changed it. `integral` promises a column of whole numbers.
    #[inline(always)]
    pub fn set(&mut self, column: usize, leaf: usize, weight: f64, integral: bool) -> bool {
        let old = self.get(column, leaf);
        let changed = old.to_bits() != weight.to_bits();
        if changed {
            self.put(column, leaf, weight);
            if integral && self.total(column) + weight < EXACT {
                self.shift(column, leaf, weight - old);
            } else {
                self.add_up_above(column, leaf);
            }
        }
        changed
    }

    #[inline(always)]
    fn shift(&mut self, column: usize, leaf: usize, change: f64) {
        let (start, mut block) = (self.start(column), (self.capacity() + leaf) / 8);
        while block > 1 {
            self.data[start + block] += change;
            block /= 8;
        }
        self.data[column] += change;
    }

    fn add_up_above(&mut self, column: usize, leaf: usize) {
        if self.capacity < 8 {
            return self.add_up_all(column);
        }
        let (start, mut block) = (self.start(column), (self.capacity() + leaf) / 8);
        let leaves = self.eight(self.leaves(column) + (leaf & !7));
        let mut sum = add_with(leaves, leaf, leaves[leaf & 7]);
        while block > 1 {
            self.data[start + block] = sum;
            sum = add_with(self.eight(start + (block & !7)), block, sum);
            block /= 8;
        }
        self.data[column] = sum;
    }

    #[inline(always)]
    fn eight(&self, at: usize) -> &[f64; 8] {
        self.data[at..at + 8].first_chunk().expect("the slice has eight")
    }

    #[inline(always)]
    fn block_start(&self, column: usize, block: usize) -> usize {
        match (8 * block).checked_sub(self.capacity()) {
            Some(leaf) => self.leaves(column) + leaf,
            None => self.start(column) + 8 * block,
        }
    }

    /// What [`SumTree::add_up`] must do after a change to these ascending leaves, of eight or more.
    pub fn path(&self, column: usize, leaves: &[u32]) -> Vec<(u32, u32)> {
        let mut level: Vec<usize> =
            leaves.iter().map(|&at| self.capacity() + at as usize).collect();
        let mut path = Vec::new();
        while level.first().is_some_and(|&position| position > 1) {
            level.iter_mut().for_each(|position| *position /= 8);
            level.dedup();
            path.extend(level.iter().map(|&block| {
                let to = if block > 1 { self.start(column) + block } else { column };
                (self.block_start(column, block) as u32, to as u32)
            }));
        }
        path
    }

    #[inline(always)]
    pub fn add_up(&mut self, path: &[(u32, u32)]) {
        for &(from, to) in path {
            self.data[to as usize] = add(self.eight(from as usize));
        }
    }

    pub fn add_up_all(&mut self, column: usize) {
        let (mut from, mut width) = (self.leaves(column), self.capacity());
        while width > 8 {
            width /= 8;
            let to = self.start(column) + width;
            for block in 0..width {
                self.data[to + block] = add(self.eight(from + 8 * block));
            }
            from = to;
        }
        let mut top = [0.0; 8];
        top[width % 8..][..width].copy_from_slice(&self.data[from..from + width]);
        self.data[column] = add(&top);
    }

    #[inline(always)]
    fn top(&self) -> usize {
        usize::from(self.capacity.trailing_zeros().is_multiple_of(3))
    }

    /// The leaf whose interval holds `target`, which has a weight. The total must be above zero.
    #[inline(never)]
    pub fn pick(&self, column: usize, target: f64) -> usize {
        let leaves = self.leaves(column);
        if self.capacity < 8 {
            return pick(self.data[leaves..][..self.capacity()].iter().copied(), target);
        }
        let mut descent = self.descent(target);
        while 8 * descent.block < self.capacity() {
            self.descend(column, &mut descent);
        }
        let first = 8 * descent.block - self.capacity();
        first + pick_of_eight(self.eight(leaves + first), &mut descent.target)
    }

    /// [`SumTree::pick`], to be taken a level at a time.
    #[inline(always)]
    pub fn descent(&self, target: f64) -> Descent {
        Descent { block: self.top(), target }
    }

    /// The weights that a descent looks at next.
    #[inline(always)]
    pub fn block(&self, column: usize, descent: &Descent) -> &[f64; 8] {
        self.eight(self.block_start(column, descent.block))
    }

    #[inline(always)]
    pub fn descend(&self, column: usize, descent: &mut Descent) {
        let at = pick_of_eight(self.block(column, descent), &mut descent.target);
        descent.block = 8 * descent.block + at;
    }

    /// The leaves that have a weight, found without looking at the rest.
    pub fn nonzero_leaves(&self, column: usize) -> Vec<usize> {
        if self.capacity < 8 {
            return (0..self.capacity()).filter(|&leaf| self.get(column, leaf) != 0.0).collect();
        }
        let (mut found, mut blocks) = (Vec::new(), vec![self.top()]);
        while let Some(block) = blocks.pop() {
            let weights = self.eight(self.block_start(column, block));
            for position in (0..8).filter(|&at| weights[at] != 0.0).map(|at| 8 * block + at) {
                match position.checked_sub(self.capacity()) {
                    Some(leaf) => found.push(leaf),
                    None => blocks.push(position),
                }
            }
        }
        found
    }
}

#[inline(always)]
pub fn add(w: &[f64; 8]) -> f64 {
    ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]))
}

/// What [`add`] gives once `w[at % 8]` is `weight`, to the bit. It need not wait for that store.
#[inline(always)]
pub fn add_with(w: &[f64; 8], at: usize, weight: f64) -> f64 {
    let other = |flipped: usize| w[(at ^ flipped) & 7];
    ((weight + other(1)) + (other(2) + other(3))) + ((other(4) + other(5)) + (other(6) + other(7)))
}

#[inline(always)]
pub fn pick_of_eight(w: &[f64; 8], target: &mut f64) -> usize {
    let two = w[0] + w[1];
    let four = two + (w[2] + w[3]);
    let six = four + (w[4] + w[5]);
    let before = [0.0, w[0], two, two + w[2], four, four + w[4], six, six + w[6]];
    let past = |at: usize| usize::from(before[at] <= *target);
    let mut at = (past(1) + past(2)) + (past(3) + past(4)) + (past(5) + past(6)) + past(7);
    // Rounding can carry the target just past the last weight.
    if w[at] == 0.0 {
        at = pick(w.iter().copied(), f64::INFINITY);
    }
    *target -= before[at & 7];
    at
}

/// The weight whose interval holds `target`, or else the last that is above zero.
#[inline(always)]
pub fn pick(weights: impl Iterator<Item = f64>, mut target: f64) -> usize {
    let mut last = 0;
    for (at, weight) in weights.enumerate() {
        if target < weight {
            return at;
        }
        target -= weight;
        last = if weight > 0.0 { at } else { last };
    }
    last
}

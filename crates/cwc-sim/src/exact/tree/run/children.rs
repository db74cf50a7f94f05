//! The table of weights that each content keeps.

use crate::sum_tree::SumTree;

/// Marks a slot that is empty. The other bits are the next such slot.
const HOLE: u32 = 1 << 31;
const NO_HOLE: u32 = !HOLE;

/// The compartments directly inside one content, each with its weight in every column.
#[derive(Clone, Debug)]
pub struct Children {
    /// Leaf `i` of `sums` belongs to the member in slot `i`.
    members: Vec<u32>,
    first_hole: u32,
    pub sums: SumTree,
}

impl Children {
    pub fn new(columns: usize, capacity: usize) -> Children {
        Children { members: Vec::new(), first_hole: NO_HOLE, sums: SumTree::new(columns, capacity) }
    }

    #[inline(always)]
    pub fn member(&self, slot: usize) -> usize {
        self.members[slot] as usize
    }

    /// Where the member in a slot is noted.
    #[inline(always)]
    pub fn entry(&self, slot: usize) -> Option<&u32> {
        self.members.get(slot)
    }

    pub fn members(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().filter(|&&member| member & HOLE == 0).map(|&member| member as usize)
    }

    /// Returns the slot of the new member, whose weights are zero.
    #[inline]
    pub fn insert(&mut self, member: usize) -> u32 {
        let slot = self.first_hole;
        if slot != NO_HOLE {
            self.first_hole =
                std::mem::replace(&mut self.members[slot as usize], member as u32) & !HOLE;
            return slot;
        }
        if self.members.len() == self.sums.capacity() {
            self.sums = self.sums.doubled();
        }
        self.members.push(member as u32);
        self.members.len() as u32 - 1
    }

    /// The caller sets the weights to zero.
    pub fn remove(&mut self, slot: u32) {
        self.members[slot as usize] = HOLE | std::mem::replace(&mut self.first_hole, slot);
    }

    /// Closes the holes once they are most of the slots, and says whether it did.
    pub fn shrink(&mut self, members: usize) -> bool {
        let sparse = self.members.len() > 8 + 4 * members;
        if sparse {
            let slots = 0..self.members.len();
            let kept: Vec<usize> = slots.filter(|&slot| self.members[slot] & HOLE == 0).collect();
            self.sums = self.sums.rebuilt(2 * members, &kept);
            self.members = kept.iter().map(|&slot| self.members[slot]).collect();
            self.first_hole = NO_HOLE;
        }
        sparse
    }
}

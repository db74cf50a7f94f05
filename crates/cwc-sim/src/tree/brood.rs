use crate::sums::Sums;

/// Marks a place that is empty. The other bits are the next such place.
const HOLE: u32 = 1 << 31;
const NO_HOLE: u32 = !HOLE;

/// The compartments directly inside one content, each with its weight in every column.
#[derive(Clone, Debug)]
pub struct Brood {
    /// Leaf `i` of `sums` belongs to the member in place `i`.
    members: Vec<u32>,
    first_hole: u32,
    pub sums: Sums,
}

impl Brood {
    pub fn new(columns: usize) -> Brood {
        Brood { members: Vec::new(), first_hole: NO_HOLE, sums: Sums::new(columns, 1) }
    }

    #[inline(always)]
    pub fn member(&self, place: usize) -> usize {
        self.members[place] as usize
    }

    /// Where the member in a place is noted.
    #[inline(always)]
    pub fn entry(&self, place: usize) -> Option<&u32> {
        self.members.get(place)
    }

    pub fn members(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().filter(|&&member| member & HOLE == 0).map(|&member| member as usize)
    }

    /// Returns the place of the new member, whose weights are zero.
    #[inline]
    pub fn insert(&mut self, member: usize) -> u32 {
        let place = self.first_hole;
        if place != NO_HOLE {
            self.first_hole =
                std::mem::replace(&mut self.members[place as usize], member as u32) & !HOLE;
            return place;
        }
        if self.members.len() == self.sums.capacity() {
            self.sums = self.sums.doubled();
        }
        self.members.push(member as u32);
        self.members.len() as u32 - 1
    }

    /// The caller sets the weights to zero.
    pub fn remove(&mut self, place: u32) {
        self.members[place as usize] = HOLE | std::mem::replace(&mut self.first_hole, place);
    }

    /// Closes the holes once they are most of the places, and says whether it did.
    pub fn shrink(&mut self, members: usize) -> bool {
        let sparse = self.members.len() > 8 + 4 * members;
        if sparse {
            let places = 0..self.members.len();
            let kept: Vec<usize> =
                places.filter(|&place| self.members[place] & HOLE == 0).collect();
            self.sums = self.sums.rebuilt(2 * members, &kept);
            self.members = kept.iter().map(|&place| self.members[place]).collect();
            self.first_hole = NO_HOLE;
        }
        sparse
    }
}

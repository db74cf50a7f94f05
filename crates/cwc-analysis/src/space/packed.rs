//! States as short strings of bytes, each held once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub fn write_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub fn read_number(bytes: &mut &[u8]) -> Option<u64> {
    let last = bytes.iter().position(|byte| byte & 0x80 == 0)?;
    let digits = bytes.split_off(..=last)?;
    Some(digits.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
}

/// Numbers distinct strings from 0, in the order in which they arrive.
#[derive(Default)]
pub struct Packed {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Each number with its hash, so that growing the table does not read the strings.
    table: HashTable<(u32, u32)>,
}

fn hash(bytes: &[u8]) -> u32 {
    let hash = FxBuildHasher.hash_one(bytes);
    (hash ^ hash >> 32) as u32
}

/// The table takes its bucket from the low bits and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Packed {
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn size_in_bytes(&self) -> u64 {
        (self.bytes.len() + 8 * self.ends.len() + 9 * self.table.capacity()) as u64
    }

    pub fn get(&self, number: u32) -> &[u8] {
        &self.bytes[self.start(number)..self.ends[number as usize]]
    }

    fn start(&self, number: u32) -> usize {
        number.checked_sub(1).map_or(0, |before| self.ends[before as usize])
    }

    pub fn intern(&mut self, bytes: &[u8]) -> u32 {
        let hash = hash(bytes);
        let same = |entry: &(u32, u32)| entry.1 == hash && self.get(entry.0) == bytes;
        if let Some(entry) = self.table.find(spread(hash), same) {
            return entry.0;
        }
        let number = self.len();
        self.bytes.extend_from_slice(bytes);
        self.ends.push(self.bytes.len());
        self.table.insert_unique(spread(hash), (number, hash), |entry| spread(entry.1));
        number
    }

    /// Forgets all but the first `len` strings.
    pub fn truncate(&mut self, len: u32) {
        for number in len..self.len() {
            let hash = spread(hash(self.get(number)));
            if let Ok(entry) = self.table.find_entry(hash, |entry| entry.0 == number) {
                entry.remove();
            }
        }
        self.bytes.truncate(self.start(len));
        self.ends.truncate(len as usize);
    }
}

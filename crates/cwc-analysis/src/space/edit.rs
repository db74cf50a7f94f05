//! Changes to the outermost level of a term.

use cwc_core::{Atom, CompartmentId, Store, Term};
use smallvec::SmallVec;

/// An atom or a compartment. Atoms come first, as they do in a [`Term`].
pub type Item = u32;

const COMPARTMENT: Item = 1 << 31;

pub fn compartment(id: CompartmentId) -> Item {
    COMPARTMENT | id.index() as Item
}

/// Small for atoms and compartments alike, so that it packs into few bytes.
pub fn to_code(item: Item) -> u64 {
    item.rotate_left(1).into()
}

pub fn from_code(code: u64) -> Item {
    (code as Item).rotate_right(1)
}

pub fn items(term: &Term) -> impl Iterator<Item = (Item, u64)> + '_ {
    let atoms = term.atoms.iter().map(|(atom, copies)| (atom.0, copies));
    atoms.chain(term.compartments.iter().map(|(id, copies)| (compartment(id), copies)))
}

pub fn width(term: &Term) -> u64 {
    (term.atoms.as_slice().len() + term.compartments.as_slice().len()) as u64
}

/// Adds an item that comes after all those of `term`.
pub fn append(store: &Store, term: &mut Term, item: Item, copies: u64) {
    match item.checked_sub(COMPARTMENT).and_then(|index| store.id(index as usize)) {
        Some(id) => term.compartments.set(id, copies),
        None => term.atoms.set(Atom(item), copies),
    }
}

/// What a step adds and takes away, by ascending item.
#[derive(Debug, Default)]
pub struct Edit(SmallVec<[(Item, i64); 4]>);

impl Clone for Edit {
    /// The derived clone copies item by item.
    fn clone(&self) -> Edit {
        Edit(SmallVec::from_slice(&self.0))
    }
}

impl Edit {
    pub fn between(old: &Term, new: &Term) -> Edit {
        // A count this large is past the limits, so its term is never expanded.
        let signed = |copies: u64| copies.min(1 << 62) as i64;
        let taken = Edit(items(old).map(|(item, copies)| (item, -signed(copies))).collect());
        let mut edit = Edit::default();
        taken.merge(new, |item, copies, change| {
            if signed(copies) != -change {
                edit.0.push((item, signed(copies) + change));
            }
        });
        edit
    }

    pub fn replacing(old: CompartmentId, new: CompartmentId) -> Edit {
        let (taken, given) = ((compartment(old), -1), (compartment(new), 1));
        let len = if old == new { 0 } else { 2 };
        Edit(SmallVec::from_buf_and_len([taken.min(given), taken.max(given), taken, taken], len))
    }

    pub fn add(&mut self, item: Item, copies: i64) {
        let at = self.0.partition_point(|entry| entry.0 < item);
        match self.0.get_mut(at) {
            Some(entry) if entry.0 == item => entry.1 += copies,
            _ => self.0.insert(at, (item, copies)),
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Gives the items of the edited term in order.
    pub fn apply(&self, term: &Term, mut each: impl FnMut(Item, u64)) {
        self.merge(term, |item, copies, change| match copies.saturating_add_signed(change) {
            0 => {}
            copies => each(item, copies),
        });
    }

    pub fn applied(&self, store: &Store, term: &Term) -> Term {
        let mut edited = Term::default();
        self.apply(term, |item, copies| append(store, &mut edited, item, copies));
        edited
    }

    /// Gives each item of the term or of the edit, with its copies and its change.
    fn merge(&self, term: &Term, mut each: impl FnMut(Item, u64, i64)) {
        let mut changes = self.0.iter().peekable();
        items(term).for_each(|(item, copies)| {
            while let Some(&(new, change)) = changes.next_if(|change| change.0 < item) {
                each(new, 0, change);
            }
            each(item, copies, changes.next_if(|change| change.0 == item).map_or(0, |c| c.1));
        });
        changes.for_each(|&(new, change)| each(new, 0, change));
    }
}

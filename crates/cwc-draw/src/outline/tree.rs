//! What outlining needs to know of each compartment, gathered in one pass from the inside out.

use cwc_core::{Atom, Label, LabelledTerm};

use super::mix;

/// More than a pattern on a screen has, and few enough to look through for every compartment.
const MAX_PINS: usize = 24;

pub struct Tree<'a> {
    pub term: &'a LabelledTerm,
    /// One for each node, or none at all.
    pub values: &'a [Option<f64>],
    summaries: Vec<Summary>,
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The same for congruent compartments.
    pub exact: u64,
    /// The same for compartments that differ only in numbers of copies.
    pub shape: u32,
    /// The same for compartments with the same kinds of atom on their wraps.
    pub wrap_kinds: u32,
    /// Membranes inside one another within it.
    pub height: u32,
    /// Compartments within it.
    pub inside: u32,
    /// Whether it is, or holds, a compartment that must be shown singly.
    pub pinned: bool,
    /// Children are linked in order, and 0 ends the list.
    first_child: u32,
    next_sibling: u32,
}

impl<'a> Tree<'a> {
    pub fn new(term: &'a LabelledTerm, pins: &[Label], values: &'a [Option<f64>]) -> Tree<'a> {
        let pins = &pins[..pins.len().min(MAX_PINS)];
        let mut summaries = vec![Summary::default(); term.nodes().len()];
        for node in term.nodes().skip(1).rev() {
            // So far `exact` and `shape` hold what the children have added.
            let mut own = summaries[node];
            let (wrap, content) = (hashes(term.wrap(node), 1), hashes(term.atoms(node), 2));
            own.exact = mix(own.exact ^ wrap.0 ^ content.0);
            own.shape = mix(u64::from(own.shape) ^ wrap.1 ^ content.1) as u32;
            own.wrap_kinds = wrap.1 as u32;
            own.pinned |= pins.contains(&term.label(node));
            let parent = &mut summaries[term.parent(node)];
            parent.exact = parent.exact.wrapping_add(own.exact);
            // A set of bits, because the number of children of one shape must not matter.
            parent.shape |= 1 << (own.shape % 32) | 1 << (own.shape / 32 % 32);
            parent.height = parent.height.max(own.height + 1);
            parent.inside += own.inside + 1;
            parent.pinned |= own.pinned;
            own.next_sibling = std::mem::replace(&mut parent.first_child, node as u32);
            summaries[node] = own;
        }
        Tree { term, values, summaries }
    }

    pub fn of(&self, node: u32) -> &Summary {
        &self.summaries[node as usize]
    }

    pub fn label(&self, node: u32) -> Label {
        self.term.label(node as usize)
    }

    pub fn parent(&self, node: u32) -> u32 {
        self.term.parent(node as usize) as u32
    }

    pub fn children(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let link = |node: u32| (node != 0).then_some(node);
        let first = link(self.of(node).first_child);
        std::iter::successors(first, move |&child| link(self.of(child).next_sibling))
    }
}

/// Hashes of a multiset with and without its counts.
fn hashes(atoms: &[(Atom, u64)], salt: u64) -> (u64, u64) {
    atoms.iter().fold((0, 0), |(exact, kinds), &(atom, copies)| {
        let kind = mix(u64::from(atom.0) << 2 | salt);
        (exact.wrapping_add(mix(kind ^ copies)), kinds.wrapping_add(kind))
    })
}

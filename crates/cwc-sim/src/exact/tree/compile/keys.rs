//! Numbers for the quantities that a compartment holds, and bits that say which of them changed.

use cwc_core::{Atom, Compartment, Count, Model, Node};

use cwc_core::rewrite::{Rewrite, Side};

/// One of the numbers of a compartment: the count of an atom on one side, or one of the three below.
pub type Key = u32;

/// How many different atoms each side holds.
pub const KINDS: [Key; 2] = [0, 1];
/// How many compartments the content holds.
pub const CHILDREN: Key = 2;
pub const FIRST_ATOM: Key = 3;

/// How many atoms are stored in every compartment. Rarer ones are listed only where they occur.
const MAX_DENSE: usize = 16;

/// A set of things that changed in a compartment, or that a weight reads. Several may share a bit.
pub type Changes = u64;

/// Something further down than the columns reach.
pub const DEEP: Changes = 1 << 60;
/// A count of the whole term, or a param.
pub const GLOBAL: Changes = 1 << 61;
/// The compartment is new, or has moved. Everything reads this.
pub const NEW: Changes = 1 << 62;
/// Nothing reads this. It keeps a compartment out of the queue.
pub const DEFERRED: Changes = 1 << 63;

pub fn key_bit(key: Key) -> Changes {
    1 << (key % 32)
}

pub fn column_bit(column: usize) -> Changes {
    1 << (32 + column % 28)
}

/// What the key of an atom counts.
#[derive(Clone, Copy, Debug)]
pub struct AtomKey {
    pub atom: Atom,
    pub side: Side,
    /// The model's count of this atom everywhere, if it has one.
    pub count: Option<u32>,
}

#[derive(Debug)]
pub struct Keys {
    numbers: Vec<[Key; 2]>,
    atom_keys: Vec<AtomKey>,
    /// The keys below this are stored in every compartment.
    pub dense: usize,
}

impl Keys {
    /// The atoms that the rules name most often get the lowest keys.
    pub fn new(model: &Model, rewrites: &[Rewrite]) -> Keys {
        let atoms = model.alphabet.names().len();
        let mut uses = vec![0_u32; 2 * atoms];
        let mut note = |node: &Node| {
            for side in Side::BOTH {
                side.atoms(node)
                    .iter()
                    .for_each(|(atom, _)| uses[2 * atom.index() + side as usize] += 1);
            }
        };
        for Rewrite { rule, .. } in rewrites {
            rule.left.nodes.iter().chain(&rule.right.nodes).for_each(&mut note);
        }
        let mut everywhere = vec![None; atoms];
        for (at, count) in model.counts.iter().enumerate() {
            match count {
                Count::Everywhere(atom) => everywhere[atom.index()] = Some(at as u32),
                Count::Matches { .. } | Count::Sum(_) => {
                    count.patterns().iter().flat_map(|it| &it.nodes).for_each(&mut note)
                }
            }
        }
        for (id, _) in model.store.census(&model.init) {
            let Compartment { wrap, content } = &model.store[id];
            for (side, atoms) in [(Side::Wrap, wrap), (Side::Content, &content.atoms)] {
                for (atom, _) in atoms.iter() {
                    let uses = &mut uses[2 * atom.index() + side as usize];
                    *uses = (*uses).max(1);
                }
            }
        }
        let mut order = Vec::new();
        while let Some(most) = (0..uses.len()).rev().max_by_key(|&at| uses[at]) {
            if std::mem::take(&mut uses[most]) == 0 || order.len() == MAX_DENSE {
                break;
            }
            order.push(most);
        }
        let dense = order.len();
        order.extend((0..2 * atoms).filter(|at| !order[..dense].contains(at)).collect::<Vec<_>>());
        let mut keys = Keys {
            numbers: vec![[0; 2]; atoms],
            atom_keys: Vec::new(),
            dense: FIRST_ATOM as usize + dense,
        };
        for (key, at) in (FIRST_ATOM..).zip(order) {
            keys.numbers[at / 2][at % 2] = key;
            keys.atom_keys.push(AtomKey {
                atom: Atom(at as u32 / 2),
                side: Side::BOTH[at % 2],
                count: everywhere[at / 2],
            });
        }
        keys
    }

    pub fn len(&self) -> usize {
        FIRST_ATOM as usize + self.atom_keys.len()
    }

    pub fn key(&self, atom: Atom, side: Side) -> Key {
        self.numbers[atom.index()][side as usize]
    }

    #[inline(always)]
    pub fn atom_key(&self, key: Key) -> AtomKey {
        self.atom_keys[(key - FIRST_ATOM) as usize]
    }
}

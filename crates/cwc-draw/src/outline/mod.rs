//! A term cut down to what can be drawn: crowds collapsed, deep nests shortened, long lists cut.

mod build;
mod crowd;
mod nest;
mod tree;

use cwc_core::{Atom, Label};
use serde::{Deserialize, Serialize};

pub use self::tree::Tree;
use crate::Site;

/// What a node is known by from frame to frame: a label, or a hash for what has none.
pub type Key = u64;

/// How much an outline may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detail {
    /// Siblings drawn one by one; more collapse into crowds.
    pub singles: usize,
    /// Membranes inside one another.
    pub depth: u32,
    /// Nodes in all, after which no further level is begun.
    pub nodes: usize,
    /// Kinds of atom in the outermost content. Other contents and wraps get a share of this.
    pub kinds: usize,
    /// A small crowd with at most so many different members is split into crowds of equals.
    pub variants: usize,
}

/// From the finest to the coarsest.
pub const DETAILS: [Detail; 6] = [
    Detail { singles: 150, depth: 40, nodes: 400, kinds: 600, variants: 3 },
    Detail { singles: 64, depth: 24, nodes: 160, kinds: 240, variants: 3 },
    Detail { singles: 32, depth: 15, nodes: 80, kinds: 140, variants: 3 },
    Detail { singles: 12, depth: 10, nodes: 40, kinds: 96, variants: 3 },
    Detail { singles: 6, depth: 7, nodes: 20, kinds: 40, variants: 3 },
    Detail { singles: 3, depth: 5, nodes: 10, kinds: 20, variants: 2 },
];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Node 0 is the top level, and every other node comes after its parent. If the user has entered
    /// a compartment, that is all there is in node 0.
    pub nodes: Vec<Node>,
    /// Compartments in the whole term.
    pub compartments: u32,
    /// The depth of the entered compartment, or 0.
    pub depth: u32,
    /// Where leaving that compartment leads.
    pub outside: Label,
}

/// A compartment, a crowd of them, or a stretch of a nest.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub key: Key,
    /// The compartment, or the first of those that this stands for.
    pub label: Label,
    pub parent: u32,
    /// The compartments that this stands for, in all the members of its parent together.
    pub members: u32,
    /// The least and the most of them in one member of its parent.
    pub copies: (u32, u32),
    /// Whether the members differ.
    pub varied: bool,
    /// If above 0, this is no compartment but so many membranes of a nest, left out.
    pub skipped: u32,
    /// Compartments inside that are left out, in all members together.
    pub hidden: u32,
    pub wrap: Amounts,
    pub content: Amounts,
    /// A quantity for its members or a sample of them, if one is measured. NaN where there is none.
    pub values: Vec<f64>,
}

impl Node {
    pub fn at(&self, site: Site) -> &Amounts {
        match site {
            Site::Wrap => &self.wrap,
            Site::Content => &self.content,
        }
    }

    pub fn is_crowd(&self) -> bool {
        self.copies != (1, 1)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Amounts {
    /// In the order of the atoms.
    pub list: Vec<Amount>,
    /// Further kinds of atom, left out.
    pub more: u32,
}

/// The copies of one atom in each member of a node.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Amount {
    pub atom: Atom,
    pub least: u64,
    pub most: u64,
    /// In all members together.
    pub total: f64,
}

impl Outline {
    pub fn of(tree: &Tree, root: Label, detail: Detail) -> Outline {
        if tree.term.nodes().is_empty() {
            let top = Node { members: 1, copies: (1, 1), ..Node::default() };
            return Outline { nodes: vec![top], ..Outline::default() };
        }
        build::outline(tree, root, detail)
    }

    /// Roughly how many beads would take as much space.
    pub fn size_in_beads(&self) -> usize {
        self.nodes.iter().map(|node| 2 + node.wrap.list.len() + node.content.list.len()).sum()
    }
}

/// Scatters the bits of a number: the finaliser of SplitMix64.
pub fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

//! What a rule does to the compartments that it matches: which last, and which atoms change.

use crate::{Atom, Atoms, Node, OpenTerm, Rule, Store, Variable};

/// The most left nodes that a right node without variables is compared with.
const MAX_COMPARED: usize = 64;

/// The two places in a compartment that hold atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// On the membrane.
    Wrap,
    /// Loose inside it.
    Content,
}

impl Side {
    /// In the order of their discriminants, which serve as indices.
    pub const BOTH: [Side; 2] = [Side::Wrap, Side::Content];

    /// The atoms that a node has on this side.
    pub fn atoms(self, node: &Node) -> &Atoms {
        match self {
            Side::Wrap => &node.wrap,
            Side::Content => &node.ground.atoms,
        }
    }

    /// The variables that a node has on this side, each with its copies.
    pub fn variables(self, node: &Node) -> &[(Variable, u64)] {
        match self {
            Side::Wrap => &node.wrap_variables,
            Side::Content => &node.term_variables,
        }
    }

    /// Whether this side of node `at` of a pattern must be matched with nothing left over.
    pub fn is_exact(self, pattern: &OpenTerm, at: usize) -> bool {
        self.variables(&pattern.nodes[at]).is_empty() && (at > 0 || self == Side::Content)
    }
}

/// A rule, and the compartments that keep their identity through it.
#[derive(Clone, Debug)]
pub struct Rewrite {
    /// With both sides [`unfolded`].
    pub rule: Rule,
    /// For each node on the right, the node on the left whose label it keeps.
    pub kept: Vec<Option<usize>>,
    /// For each variable, the left node and the side that bind it.
    pub bound: Vec<(usize, Side)>,
}

impl Rewrite {
    /// Unfolds each side that has at most `max_nodes`.
    pub fn new(rule: &Rule, store: &Store, max_nodes: usize) -> Rewrite {
        let [left, right] = [&rule.left, &rule.right].map(|side| unfolded(side, store, max_nodes));
        let mut bound = vec![(0, Side::Content); rule.variables.len()];
        for (at, node) in left.nodes.iter().enumerate() {
            for side in Side::BOTH {
                side.variables(node).iter().for_each(|entry| bound[entry.0.index()] = (at, side));
            }
        }
        Rewrite {
            kept: kept(&left, &right, &bound),
            bound,
            rule: Rule { left, right, ..rule.clone() },
        }
    }

    /// Whether right node `at` is a left node that stays in the compartment where it was.
    pub fn stays(&self, at: usize) -> bool {
        let parent = self.kept[self.rule.right.nodes[at].parent];
        self.kept[at].is_some_and(|old| parent == Some(self.rule.left.nodes[old].parent))
    }

    /// Whether every compartment keeps its label, its place and its variables.
    pub fn keeps_labels(&self) -> bool {
        let (left, right) = (&self.rule.left.nodes, &self.rule.right.nodes);
        let is_kept = |(at, new): (usize, &Node)| {
            self.stays(at) && same_variables(&left[self.kept[at].unwrap_or(0)], new)
        };
        self.has_as_many_compartments() && right.iter().enumerate().all(is_kept)
    }

    /// If the rule amounts to adding and removing fixed atoms, the left node of each right node.
    ///
    /// `(a |) => (b |)` does, although it ends one compartment and makes another.
    pub fn isomorphism(&self) -> Option<Vec<usize>> {
        if self.keeps_labels() {
            return self.kept.iter().copied().collect();
        }
        if !self.has_as_many_compartments() {
            return None;
        }
        let (left, right) = (&self.rule.left, &self.rule.right);
        let [old_classes, new_classes] = classes([left, right], same_variables);
        if old_classes[0] != new_classes[0] {
            return None;
        }
        let mut origins = vec![0];
        for (at, node) in right.nodes.iter().enumerate().skip(1) {
            let siblings = left.nodes[origins[node.parent]].children.iter().copied();
            let free = siblings
                .filter(|old| old_classes[*old] == new_classes[at] && !origins.contains(old));
            // Any of these gives a congruent term, but an equal wrap moves the fewest atoms.
            origins.push(free.min_by_key(|&old| left.nodes[old].wrap != node.wrap)?);
        }
        Some(origins)
    }

    fn has_as_many_compartments(&self) -> bool {
        let Rule { left, right, .. } = &self.rule;
        self.rule.chance.is_none()
            && left.nodes.len() == right.nodes.len()
            && is_unfolded(left)
            && is_unfolded(right)
            && right.nodes[1..].iter().all(|node| node.copies == 1)
    }
}

fn same_variables(a: &Node, b: &Node) -> bool {
    Side::BOTH.iter().all(|side| side.variables(a) == side.variables(b))
}

/// The change in the count of each atom that differs between two multisets.
pub fn difference(old: &Atoms, new: &Atoms) -> Vec<(Atom, f64)> {
    let added = new.iter().filter(|&(atom, _)| old.count(atom) == 0);
    let change = |(atom, _)| (atom, new.count(atom) as f64 - old.count(atom) as f64);
    old.iter().chain(added).map(change).filter(|change| change.1 != 0.0).collect()
}

/// How many nodes the term has once it is unfolded.
pub fn unfolded_size(term: &OpenTerm, store: &Store) -> u64 {
    let add = |sum: u64, node: &Node| sum.saturating_add(store.size(&node.ground));
    term.nodes.iter().fold(term.nodes.len() as u64, add)
}

/// Whether each compartment of the term is a node.
pub fn is_unfolded(term: &OpenTerm) -> bool {
    term.nodes.iter().all(|node| node.ground.compartments.is_empty())
}

/// The same term with a node for each compartment without variables too, unless that is too many.
pub fn unfolded(term: &OpenTerm, store: &Store, max_nodes: usize) -> OpenTerm {
    let mut nodes = term.nodes.clone();
    if unfolded_size(term, store) > max_nodes as u64 {
        return OpenTerm { nodes };
    }
    let mut parent = 0;
    while let Some(node) = nodes.get_mut(parent) {
        for (id, copies) in std::mem::take(&mut node.ground.compartments).iter() {
            for _ in 0..copies {
                let (wrap, ground) = (store[id].wrap.clone(), store[id].content.clone());
                let child = nodes.len();
                nodes[parent].children.push(child);
                nodes.push(Node { parent, copies: 1, wrap, ground, ..Node::default() });
            }
        }
        parent += 1;
    }
    OpenTerm { nodes }
}

/// A number for each node of an unfolded pattern, equal for those with the same skeleton: the
/// compartment that a node is when all its variables are empty.
pub fn skeletons(pattern: &OpenTerm) -> Vec<usize> {
    let same_atoms = |a: &Node, b: &Node| a.wrap == b.wrap && a.ground.atoms == b.ground.atoms;
    let [numbers] = classes([pattern], same_atoms);
    numbers
}

/// Numbers the nodes of each term. Two share a number if they are `alike` and their children pair up.
fn classes<const N: usize>(
    terms: [&OpenTerm; N],
    alike: fn(&Node, &Node) -> bool,
) -> [Vec<usize>; N] {
    let mut known: Vec<(&Node, Vec<usize>)> = Vec::new();
    terms.map(|term| {
        let mut numbers = vec![0; term.nodes.len()];
        for (at, node) in term.nodes.iter().enumerate().rev() {
            let mut inner: Vec<_> = node.children.iter().map(|&child| numbers[child]).collect();
            inner.sort_unstable();
            let class = known.iter().position(|class| class.1 == inner && alike(class.0, node));
            numbers[at] = class.unwrap_or_else(|| {
                known.push((node, inner));
                known.len() - 1
            });
        }
        numbers
    })
}

/// Pairs compartments by both variables, then the wrap's, then the content's, then by likeness.
pub(crate) fn kept(
    left: &OpenTerm,
    right: &OpenTerm,
    bound: &[(usize, Side)],
) -> Vec<Option<usize>> {
    let mut kept = vec![None; right.nodes.len()];
    let mut free = vec![true; left.nodes.len()];
    (kept[0], free[0]) = (Some(0), false);
    for pass in 0..4 {
        for (at, new) in right.nodes.iter().enumerate() {
            let sources = |side: Side| {
                let nodes = side.variables(new).iter().map(|entry| bound[entry.0.index()].0);
                nodes.filter(|&old| free[old])
            };
            let found = match pass {
                _ if kept[at].is_some() => None,
                0 => sources(Side::Wrap).find(|&old| sources(Side::Content).any(|at| at == old)),
                1 => sources(Side::Wrap).next(),
                2 => sources(Side::Content).next(),
                _ => (0..left.nodes.len().min(MAX_COMPARED))
                    .rev()
                    .filter(|&old| free[old])
                    .filter_map(|old| Some((old, likeness(&left.nodes[old], new, &kept)?)))
                    .max_by_key(|&(_, likeness)| likeness)
                    .map(|(old, _)| old),
            };
            if let Some(old) = found {
                (kept[at], free[old]) = (Some(old), false);
            }
        }
    }
    kept
}

/// `None` unless the wraps are equal, or the wraps or the contents share an atom.
fn likeness(old: &Node, new: &Node, kept: &[Option<usize>]) -> Option<[usize; 4]> {
    let [wrap, content] = Side::BOTH.map(|side| {
        side.atoms(old).iter().filter(|&(atom, _)| side.atoms(new).count(atom) > 0).count()
    });
    let (equal, stays) = (old.wrap == new.wrap, kept[new.parent] == Some(old.parent));
    (equal || wrap + content > 0).then_some([equal.into(), wrap, stays.into(), content])
}

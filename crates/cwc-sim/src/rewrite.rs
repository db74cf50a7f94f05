//! What a rule does to the compartments that it matches, in a form that both engines read.

use cwc_core::{Arrow, Atom, Atoms, Node, OpenTerm, Rule, Scope, Store, Term, Variable};

/// The most compartments of a pattern that is compiled. A larger one goes by the plain definition.
pub const MAX_NODES: usize = 64;

/// The two places in a compartment that hold atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Wrap,
    Content,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Wrap, Side::Content];

    pub fn atoms(self, node: &Node) -> &Atoms {
        match self {
            Side::Wrap => &node.wrap,
            Side::Content => &node.ground.atoms,
        }
    }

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
    /// For each node on the right, the node on the left that it continues.
    pub kept: Vec<Option<usize>>,
    /// Where each variable is bound on the left.
    pub bound: Vec<(usize, Side)>,
}

impl Rewrite {
    pub fn new(rule: &Rule, store: &Store) -> Rewrite {
        let (left, right) = (unfolded(&rule.left, store), unfolded(&rule.right, store));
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

    /// Whether the rule only adds and removes atoms.
    pub fn keeps_structure(&self) -> bool {
        let (left, right) = (&self.rule.left, &self.rule.right);
        let same = |(at, new): (usize, &Node)| {
            let old = &left.nodes[self.kept[at].unwrap_or(0)];
            self.stays(at)
                && (at == 0 || new.copies == 1)
                && Side::BOTH.iter().all(|side| side.variables(old) == side.variables(new))
        };
        left.nodes.len() == right.nodes.len()
            && !has_ground(left)
            && !has_ground(right)
            && right.nodes.iter().enumerate().all(same)
    }

    /// The atoms of a scope of the rate, in terms of the matched compartments.
    pub fn scope(&self, scope: Scope) -> Pool<'_> {
        let Rule { left, right, arrow, .. } = &self.rule;
        let (at, side) = if *arrow == Arrow::Wrap { (1, Side::Wrap) } else { (0, Side::Content) };
        let rest = |&(variable, times): &(Variable, u64)| {
            let (at, side) = self.bound[variable.index()];
            (at, side, times as f64)
        };
        let (fixed, rests) = match scope {
            Scope::Before => (Some(side.atoms(&left.nodes[at])), vec![(at, side, 1.0)]),
            Scope::After => {
                let node = &right.nodes[at];
                (Some(side.atoms(node)), side.variables(node).iter().map(rest).collect())
            }
            Scope::Variable(variable) => (None, vec![rest(&(variable, 1))]),
        };
        Pool { left, fixed, rests }
    }
}

/// Some fixed atoms, with multiples of what a pattern leaves over in some wraps and contents.
pub struct Pool<'a> {
    left: &'a OpenTerm,
    fixed: Option<&'a Atoms>,
    /// The left node, its side, and the multiple.
    pub rests: Vec<(usize, Side, f64)>,
}

impl Pool<'_> {
    /// What to add to those multiples of the whole wraps and contents to get the count of `atom`.
    pub fn offset(&self, atom: Atom) -> f64 {
        let fixed = self.fixed.map_or(0, |fixed| fixed.count(atom)) as f64;
        self.rests.iter().fold(fixed, |offset, &(at, side, times)| {
            offset - times * side.atoms(&self.left.nodes[at]).count(atom) as f64
        })
    }
}

/// The change in the count of each atom that differs between two multisets.
pub fn difference(old: &Atoms, new: &Atoms) -> Vec<(Atom, f64)> {
    let added = new.iter().filter(|&(atom, _)| old.count(atom) == 0);
    let change = |(atom, _)| (atom, new.count(atom) as f64 - old.count(atom) as f64);
    old.iter().chain(added).map(change).filter(|change| change.1 != 0.0).collect()
}

pub fn has_ground(term: &OpenTerm) -> bool {
    term.nodes.iter().any(|node| !node.ground.compartments.is_empty())
}

/// The same term with a node for each compartment without variables too, unless that is too many.
pub fn unfolded(term: &OpenTerm, store: &Store) -> OpenTerm {
    let mut nodes = term.nodes.clone();
    let size = |sum: u64, node: &Node| sum.saturating_add(store.size(&node.ground));
    if nodes.iter().fold(nodes.len() as u64, size) > MAX_NODES as u64 {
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

/// How many compartments lie around each node.
pub fn levels(term: &OpenTerm) -> Vec<u32> {
    let mut levels = vec![0; term.nodes.len()];
    for (at, node) in term.nodes.iter().enumerate().skip(1) {
        levels[at] = levels[node.parent] + 1;
    }
    levels
}

pub fn depth(term: &OpenTerm, store: &Store) -> u32 {
    let depths = levels(term).into_iter().zip(&term.nodes);
    depths.map(|(level, node)| level + store.depth(&node.ground)).max().unwrap_or(0)
}

/// For each node, the first one that is the same compartment when all variables are empty.
pub fn skeletons(pattern: &OpenTerm) -> Vec<usize> {
    let mut store = Store::default();
    let mut ids = vec![None; pattern.nodes.len()];
    for (at, node) in pattern.nodes.iter().enumerate().rev() {
        let compartments =
            node.children.iter().filter_map(|&child| Some((ids[child]?, 1))).collect();
        let content = Term { atoms: node.ground.atoms.clone(), compartments };
        ids[at] = Some(store.intern(cwc_core::Compartment { wrap: node.wrap.clone(), content }));
    }
    ids.iter().map(|id| ids.iter().position(|other| other == id).unwrap_or(0)).collect()
}

/// Pairs compartments by both variables, then the wrap's, then the content's, then by likeness.
fn kept(left: &OpenTerm, right: &OpenTerm, bound: &[(usize, Side)]) -> Vec<Option<usize>> {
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
                _ => (0..left.nodes.len().min(MAX_NODES))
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

//! Walks a term from the outside in, for as long as the detail allows.

use cwc_core::Label;

use super::crowd::{self, Tally};
use super::tree::Tree;
use super::{Detail, Key, Node, Outline, mix, nest};
use crate::population::sampled;

/// Leaving a compartment of a nest goes out by so many membranes at once.
const NEST_STRIDE: usize = 6;
/// About as many as a swarm has dots.
const MOST_VALUES: usize = 500;

/// A node whose inside is still to be outlined.
#[derive(Default)]
struct Pending {
    members: Vec<u32>,
    budget: Budget,
}

/// The share of the detail that one node has for its inside.
#[derive(Clone, Copy, Default)]
struct Budget {
    levels: u32,
    singles: usize,
    kinds: usize,
    /// Whether a stretch of a nest may still be left out.
    seek: bool,
}

struct Builder<'a> {
    tree: &'a Tree<'a>,
    detail: Detail,
    tally: Tally,
    nodes: Vec<Node>,
    /// One for each node.
    pending: Vec<Pending>,
}

pub fn outline(tree: &Tree, root: Label, detail: Detail) -> Outline {
    let term = tree.term;
    let root = term.nodes().find(|&node| term.label(node) == root).unwrap_or(0) as u32;
    let around = |&node: &u32| (node != 0).then(|| tree.parent(node));
    let outward = std::iter::successors(around(&root), around);
    let depth = outward.clone().count() as u32;
    let ends_nest = |&(steps, node): &(usize, u32)| {
        node == 0 || steps + 1 == NEST_STRIDE || tree.children(node).nth(1).is_some()
    };
    let outside = outward.enumerate().find(ends_nest).map_or(0, |(_, node)| tree.label(node));

    // Someone who has entered a nest wants to see what comes next, not to be taken elsewhere.
    let seek = root == 0 || tree.of(root).pinned;
    let Detail { depth: levels, singles, kinds, .. } = detail;
    let mut builder =
        Builder { tree, detail, tally: Tally::default(), nodes: Vec::new(), pending: Vec::new() };
    if root != 0 {
        builder.add_blank(Node::default());
    }
    builder.add_single(0, root, Budget { levels, singles, kinds, seek });
    let mut level = 0..builder.nodes.len();
    while !level.is_empty() {
        // Siblings are treated alike, unless that would go far beyond the allowed number of nodes.
        for at in level.clone() {
            builder
                .expand(at, level.end >= detail.nodes || builder.nodes.len() >= 3 * detail.nodes);
        }
        level = level.end..builder.nodes.len();
    }
    Outline { nodes: builder.nodes, compartments: term.nodes().len() as u32 - 1, depth, outside }
}

impl Builder<'_> {
    fn add_blank(&mut self, node: Node) {
        self.nodes.push(Node { members: 1, copies: (1, 1), ..node });
        self.pending.push(Pending::default());
    }

    fn add_single(&mut self, parent: usize, member: u32, budget: Budget) {
        self.add(parent, self.tree.label(member), vec![member], (1, 1), budget);
    }

    fn add(
        &mut self,
        parent: usize,
        key: Key,
        members: Vec<u32>,
        copies: (u32, u32),
        budget: Budget,
    ) {
        let (tree, tally) = (self.tree, &mut self.tally);
        members.iter().for_each(|&member| tally.add(tree.term.wrap(member as usize)));
        let wrap = tally.take(members.len(), (budget.kinds / 4).max(4));
        members.iter().for_each(|&member| tally.add(tree.term.atoms(member as usize)));
        let content = tally.take(members.len(), budget.kinds);
        let first = members[0];
        let value = |at: usize| Some(tree.values.get(members[at] as usize)?.unwrap_or(f64::NAN));
        let values = sampled(members.len(), MOST_VALUES).map_while(value).collect();
        self.nodes.push(Node {
            key,
            label: tree.label(first),
            parent: parent as u32,
            members: members.len() as u32,
            copies,
            varied: members.iter().any(|&member| tree.of(member).exact != tree.of(first).exact),
            wrap,
            content,
            values,
            ..Node::default()
        });
        self.pending.push(Pending { members, budget });
    }

    fn expand(&mut self, at: usize, full: bool) {
        let Pending { members, mut budget } = std::mem::take(&mut self.pending[at]);
        let tree = self.tree;
        let mut children: Vec<u32> =
            members.iter().flat_map(|&member| tree.children(member)).collect();
        if children.is_empty() {
            return;
        }
        let full = full && !tree.of(members[0]).pinned;
        if full || budget.levels == 0 {
            self.nodes[at].hidden = members.iter().map(|&member| tree.of(member).inside).sum();
            return;
        }
        let mut gap = None;
        if budget.seek && at != 0 && members.len() == 1 {
            gap = nest::gap(tree, members[0], budget.levels);
            budget.seek = false;
        }
        budget.levels -= 1;
        if let Some(nest::Gap { first, skipped, aside: hidden, resume }) = gap {
            children.retain(|&child| child != first);
            let (key, label) = (mix(self.nodes[at].key), tree.label(first));
            let parent = at as u32;
            self.add_blank(Node { key, label, parent, skipped, hidden, ..Node::default() });
            let inner = Budget { levels: budget.levels - 1, ..budget };
            self.add_single(self.nodes.len() - 1, resume, inner);
        }
        self.add_children(at, children, budget);
    }

    fn add_children(&mut self, at: usize, children: Vec<u32>, budget: Budget) {
        let parents = self.nodes[at].members as usize;
        let few = children.len() <= budget.singles;
        let (singles, rest): (Vec<u32>, Vec<u32>) = children
            .iter()
            .partition(|&&child| parents == 1 && (few || self.tree.of(child).pinned));
        let detail = Detail { singles: budget.singles, ..self.detail };
        let crowds =
            if rest.is_empty() { Vec::new() } else { crowd::crowds(self.tree, rest, detail) };
        let shown = (singles.len() + crowds.len()).max(1);
        let share = |whole: usize, least: usize| (2 * whole / (shown + 1)).max(least.min(whole));
        let budget = Budget {
            singles: share(budget.singles, 4),
            kinds: share(budget.kinds, self.detail.kinds / 8 + 4),
            ..budget
        };
        for child in singles {
            self.add_single(at, child, budget);
        }
        for crowd::Crowd { class, members } in crowds {
            if parents == 1 && members.len() == 1 {
                self.add_single(at, members[0], budget);
            } else {
                let copies = crowd::copies(self.tree, &members, parents);
                self.add(at, mix(self.nodes[at].key) ^ class, members, copies, budget);
            }
        }
    }
}

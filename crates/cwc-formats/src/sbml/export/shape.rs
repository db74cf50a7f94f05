//! A side of a rule with every compartment written out, and whether a rule keeps them all.

use cwc_core::{Atoms, OpenTerm, Store, Variable};

/// Compartments in one side of a rule.
const MAX_NODES: usize = 200;

pub const WRAP: usize = 0;
pub const CONTENT: usize = 1;

#[derive(Default)]
pub struct ShapeNode {
    pub parent: usize,
    pub children: Vec<usize>,
    /// On the wrap and in the content.
    pub atoms: [Atoms; 2],
    pub variables: [Vec<(Variable, u64)>; 2],
}

/// The nodes of an open term under their own numbers, and then its ground compartments.
pub struct Shape {
    pub nodes: Vec<ShapeNode>,
    /// Whether a compartment with variables stands more than once.
    repeats: bool,
}

impl Shape {
    /// `None` if it has too many compartments.
    pub fn new(term: &OpenTerm, store: &Store) -> Option<Shape> {
        let written = term.nodes.iter().map(|node| ShapeNode {
            parent: node.parent,
            children: node.children.clone(),
            atoms: [node.wrap.clone(), node.ground.atoms.clone()],
            variables: [node.wrap_variables.clone(), node.term_variables.clone()],
        });
        let mut nodes: Vec<_> = written.collect();
        let mut contents: Vec<_> = term.nodes.iter().map(|node| &node.ground).collect();
        let mut parent = 0;
        while let Some(content) = contents.get(parent) {
            for (id, copies) in content.compartments.iter() {
                for _ in 0..copies.min(MAX_NODES as u64) {
                    let atoms = [store[id].wrap.clone(), store[id].content.atoms.clone()];
                    nodes[parent].children.push(contents.len());
                    nodes.push(ShapeNode { parent, atoms, ..ShapeNode::default() });
                    contents.push(&store[id].content);
                }
                (nodes.len() <= MAX_NODES).then_some(())?;
            }
            parent += 1;
        }
        let repeats = term.nodes.iter().any(|node| node.copies != 1);
        (nodes.len() <= MAX_NODES).then_some(Shape { nodes, repeats })
    }

    /// For each node of `right`, the node that it continues; `None` if the rule does more than
    /// change atoms.
    pub fn continued_by(&self, right: &Shape) -> Option<Vec<usize>> {
        let classes = classes(&[self, right], |a, b| a.variables == b.variables);
        (classes[0][0] == classes[1][0] && !right.repeats).then_some(())?;
        let mut origins = vec![0];
        for (at, node) in right.nodes.iter().enumerate().skip(1) {
            let siblings = self.nodes[origins[node.parent]].children.iter().copied();
            let free =
                siblings.filter(|old| classes[0][*old] == classes[1][at] && !origins.contains(old));
            // Any of these gives a congruent term, but the like wrap keeps each species in its place.
            origins.push(free.min_by_key(|&old| self.nodes[old].atoms[WRAP] != node.atoms[WRAP])?);
        }
        Some(origins)
    }

    /// A number for each node, equal for those that are the same but for their variables.
    pub fn skeletons(&self) -> Vec<usize> {
        classes(&[self], |a, b| a.atoms == b.atoms).swap_remove(0)
    }
}

/// Numbers the nodes of each shape. Two share a number if they are `alike` and their children pair up.
fn classes(shapes: &[&Shape], alike: fn(&ShapeNode, &ShapeNode) -> bool) -> Vec<Vec<usize>> {
    let mut known: Vec<(&ShapeNode, Vec<usize>)> = Vec::new();
    let mut all = Vec::new();
    for shape in shapes {
        let mut numbers = vec![0; shape.nodes.len()];
        for (at, node) in shape.nodes.iter().enumerate().rev() {
            let mut inner: Vec<_> = node.children.iter().map(|&child| numbers[child]).collect();
            inner.sort_unstable();
            let class = known.iter().position(|class| class.1 == inner && alike(class.0, node));
            numbers[at] = class.unwrap_or(known.len());
            known.extend(class.is_none().then_some((node, inner)));
        }
        all.push(numbers);
    }
    all
}

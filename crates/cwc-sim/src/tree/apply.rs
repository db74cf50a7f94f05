//! Carries out the edits of a rule.

use cwc_core::{CompartmentId, Store};

use super::edits::{Edit, Script};
use super::keys::Key;
use super::nodes::Nodes;
use super::plan::Plan;
use crate::rewrite::Side;

/// What a variable stands for.
#[derive(Clone, Debug, Default)]
struct Binding {
    atoms: Vec<(Key, f64)>,
    compartments: Vec<usize>,
}

/// Room to work in, kept so that a step allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Editor {
    /// The compartment in each seat.
    pub seats: Vec<usize>,
    bindings: Vec<Binding>,
    atoms: Vec<(Key, f64)>,
    /// Compartments still to copy, and where each copy goes.
    pending: Vec<(usize, usize)>,
}

impl Editor {
    pub fn new(plan: &Plan) -> Editor {
        let most = |size: fn(&Script) -> usize| plan.scripts.iter().map(size).max().unwrap_or(0);
        Editor {
            seats: vec![0; most(|script| script.seats)],
            bindings: vec![Binding::default(); most(|script| script.variables)],
            ..Editor::default()
        }
    }

    /// Stops short, with `None`, if the term gets too many compartments.
    #[inline]
    pub fn apply(
        &mut self,
        plan: &Plan,
        store: &Store,
        nodes: &mut Nodes,
        script: &Script,
    ) -> Option<()> {
        for edit in &script.edits {
            match *edit {
                Edit::Add { seat, key, copies } => nodes.add(plan, self.seats[seat], key, copies),
                _ => self.restructure(plan, store, nodes, edit)?,
            }
        }
        Some(())
    }

    #[inline(never)]
    fn restructure(
        &mut self,
        plan: &Plan,
        store: &Store,
        nodes: &mut Nodes,
        edit: &Edit,
    ) -> Option<()> {
        match *edit {
            Edit::Add { .. } => {}
            Edit::Detach { seat } => nodes.detach(plan, self.seats[seat]),
            Edit::Take { seat, side, variable, remove } => {
                self.bindings[variable].take(plan, nodes, self.seats[seat], side, remove);
            }
            Edit::Discard { variable } => {
                self.bindings[variable]
                    .compartments
                    .iter()
                    .for_each(|&node| nodes.destroy(plan, node));
            }
            Edit::Destroy { seat } => nodes.destroy(plan, self.seats[seat]),
            Edit::Create { seat } => self.seats[seat] = nodes.create(plan)?,
            Edit::Put { seat, variable, copies, moves } => {
                let node = self.seats[seat];
                for &(key, count) in &self.bindings[variable].atoms {
                    nodes.add(plan, node, key, count * copies as f64);
                }
                for at in 0..self.bindings[variable].compartments.len() {
                    let child = self.bindings[variable].compartments[at];
                    if moves {
                        nodes.attach(plan, child, node);
                    }
                    self.copy(plan, nodes, child, node, copies - u64::from(moves))?;
                }
            }
            Edit::Build { seat, ground, copies } => {
                build(plan, store, nodes, (ground, copies, self.seats[seat]))?
            }
            Edit::Attach { seat, parent } => {
                nodes.attach(plan, self.seats[seat], self.seats[parent])
            }
            Edit::Repeat { seat, copies } => {
                let node = self.seats[seat];
                self.copy(plan, nodes, node, nodes.list[node].parent as usize, copies)?;
            }
        }
        Some(())
    }

    fn copy(
        &mut self,
        plan: &Plan,
        nodes: &mut Nodes,
        original: usize,
        parent: usize,
        copies: u64,
    ) -> Option<()> {
        for _ in 0..copies {
            self.pending.push((original, parent));
            while let Some((original, parent)) = self.pending.pop() {
                let copy = nodes.create(plan)?;
                self.atoms.clear();
                nodes.site(original).atoms(&mut self.atoms);
                self.atoms.iter().for_each(|&(key, count)| nodes.add(plan, copy, key, count));
                self.pending.extend(nodes.site(original).children().map(|child| (child, copy)));
                nodes.attach(plan, copy, parent);
            }
        }
        Some(())
    }
}

impl Binding {
    fn take(&mut self, plan: &Plan, nodes: &mut Nodes, node: usize, side: Side, remove: bool) {
        self.atoms.clear();
        self.compartments.clear();
        nodes.site(node).atoms(&mut self.atoms);
        self.atoms.retain(|&(key, _)| plan.keys.meaning(key).side == side);
        if remove {
            self.atoms.iter().rev().for_each(|&(key, count)| nodes.add(plan, node, key, -count));
        }
        if side == Side::Content && nodes.list[node].brood.is_some() {
            self.compartments.extend(nodes.site(node).children());
            if remove {
                nodes.orphan_children(plan, node);
            }
        }
    }
}

/// Makes copies of a compartment of the model's store in a content.
fn build(
    plan: &Plan,
    store: &Store,
    nodes: &mut Nodes,
    first: (CompartmentId, u64, usize),
) -> Option<()> {
    let mut pending = vec![first];
    while let Some((id, copies, parent)) = pending.pop() {
        for _ in 0..copies {
            let (node, ground) = (nodes.create(plan)?, &store[id]);
            nodes.fill(plan, node, [ground.wrap.as_slice(), ground.content.atoms.as_slice()]);
            nodes.attach(plan, node, parent);
            pending
                .extend(ground.content.compartments.iter().map(|(id, copies)| (id, copies, node)));
        }
    }
    Some(())
}

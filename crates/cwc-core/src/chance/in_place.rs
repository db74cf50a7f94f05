//! A drawn right side carried out on compartments that have identities. What the rule keeps stays
//! where it is, and a compartment in a share moves with its label.

use super::{Dice, Drawn};
use crate::rewrite::{Side, kept};
use crate::{Atom, Atoms, Pattern};

/// A tree of numbered compartments that can be edited.
pub trait Membranes {
    /// The atoms on one side of a compartment.
    fn atoms(&mut self, node: usize, side: Side) -> Atoms;
    /// The compartments directly inside one.
    fn children(&mut self, node: usize) -> Vec<usize>;
    /// Adds copies of an atom, or removes some that are there.
    fn add(&mut self, node: usize, side: Side, atom: Atom, copies: f64);
    /// A new empty compartment, in no content yet. The error is a clause that names a limit.
    fn create(&mut self) -> Result<usize, String>;
    /// Puts a compartment that is in no content into one.
    fn attach(&mut self, node: usize, parent: usize);
    /// Takes a compartment out of its content.
    fn detach(&mut self, node: usize);
    /// Ends a compartment that is in no content, and all that is inside it.
    fn destroy(&mut self, node: usize);
}

/// What a variable stands for.
#[derive(Clone, Default)]
struct Value {
    atoms: Atoms,
    compartments: Vec<usize>,
    /// Whether it is to be left where it is, for its use in the compartment that binds it.
    stays: bool,
    /// Whether the right side has it anywhere else.
    travels: bool,
    /// Whether its compartments have a place, so that any further use takes copies.
    is_placed: bool,
}

fn add_all(tree: &mut dyn Membranes, node: usize, side: Side, atoms: &Atoms, times: f64) {
    atoms.iter().for_each(|(atom, copies)| tree.add(node, side, atom, copies as f64 * times));
}

fn copy(tree: &mut dyn Membranes, node: usize, parent: usize, times: u64) -> Result<(), String> {
    for _ in 0..times {
        let mut pending = vec![(node, parent)];
        while let Some((original, parent)) = pending.pop() {
            let copy = tree.create()?;
            for side in Side::BOTH {
                let atoms = tree.atoms(original, side);
                add_all(tree, copy, side, &atoms, 1.0);
            }
            for child in tree.children(original) {
                pending.push((child, copy));
            }
            tree.attach(copy, parent);
        }
    }
    Ok(())
}

impl Drawn {
    /// Replaces a match of `left`, whose nodes took the compartments `matched`. Those that its ground
    /// compartments took must be gone already. The error is a clause that says what went wrong.
    pub fn replace(
        &self,
        left: &Pattern,
        matched: &[usize],
        tree: &mut dyn Membranes,
        dice: &mut dyn Dice,
    ) -> Result<(), String> {
        let (right, bound) = (&self.term.nodes, binders(left));
        let kept = self.kept(left, &bound);
        let mut values = vec![Value::default(); bound.len()];
        for (node, &old) in right.iter().zip(&kept) {
            for &(variable, copies) in node.wrap_variables.iter().chain(&node.term_variables) {
                let value = &mut values[variable.index()];
                let stays = !value.stays && old == Some(bound[variable.index()].0);
                value.stays |= stays;
                value.travels |= copies > u64::from(stays);
            }
        }
        self.shares.iter().for_each(|share| values[share.variable.index()].travels = true);
        take_apart(left, matched, &bound, &mut values, tree);
        for old in (1..left.nodes.len()).filter(|&old| !kept.contains(&Some(old))) {
            tree.destroy(matched[old]);
        }

        let mut made = Vec::new();
        for old in &kept {
            made.push(match *old {
                Some(old) => matched[old],
                None => tree.create()?,
            });
        }
        for (at, node) in right.iter().enumerate() {
            for side in Side::BOTH {
                add_all(tree, made[at], side, side.atoms(node), 1.0);
                for &(variable, mut copies) in side.variables(node) {
                    let value = &mut values[variable.index()];
                    if kept[at] == Some(bound[variable.index()].0) {
                        copies -= u64::from(std::mem::take(&mut value.stays));
                    }
                    if copies > 0 {
                        value.put(made[at], side, copies, tree)?;
                    }
                }
            }
        }
        for (variable, value) in values.iter().enumerate() {
            self.deal_value(variable, value, &made, tree, dice)?;
        }
        // Inner ones first, so that each is whole before it is repeated.
        for (at, node) in right.iter().enumerate().skip(1).rev() {
            tree.attach(made[at], made[node.parent]);
            copy(tree, made[at], made[node.parent], node.copies - 1)?;
        }
        Ok(())
    }

    /// For each node, the left node whose label it keeps. A share carries a label on as its variable would.
    fn kept(&self, left: &Pattern, bound: &[(usize, Side)]) -> Vec<Option<usize>> {
        if self.shares.is_empty() {
            return kept(left, &self.term, bound);
        }
        let mut term = self.term.clone();
        for share in &self.shares {
            let node = &mut term.nodes[share.node];
            match share.side {
                Side::Wrap => node.wrap_variables.push((share.variable, 1)),
                Side::Content => node.term_variables.push((share.variable, 1)),
            }
        }
        kept(left, &term, bound)
    }

    /// Gives the shares their items, and ends the compartments that go nowhere.
    fn deal_value(
        &self,
        variable: usize,
        value: &Value,
        made: &[usize],
        tree: &mut dyn Membranes,
        dice: &mut dyn Dice,
    ) -> Result<(), String> {
        for (atom, copies) in value.atoms.iter() {
            Drawn::deal(&self.shares, variable, copies, dice, &mut |share, dealt| {
                tree.add(made[share.node], share.side, atom, dealt as f64)
            })?;
        }
        for &child in &value.compartments {
            let mut home = None;
            Drawn::deal(&self.shares, variable, 1, dice, &mut |share, _| {
                home = Some(made[share.node])
            })?;
            match (home, value.is_placed) {
                (Some(home), true) => copy(tree, child, home, 1)?,
                (Some(home), false) => tree.attach(child, home),
                (None, true) => {}
                (None, false) => tree.destroy(child),
            }
        }
        Ok(())
    }
}

impl Value {
    fn put(
        &mut self,
        node: usize,
        side: Side,
        copies: u64,
        tree: &mut dyn Membranes,
    ) -> Result<(), String> {
        add_all(tree, node, side, &self.atoms, copies as f64);
        let moves = !std::mem::replace(&mut self.is_placed, true);
        for &child in &self.compartments {
            if moves {
                tree.attach(child, node);
            }
            copy(tree, child, node, copies - u64::from(moves))?;
        }
        Ok(())
    }
}

/// For each variable, the node and the side that bind it.
fn binders(left: &Pattern) -> Vec<(usize, Side)> {
    let mut bound = Vec::new();
    for (at, node) in left.nodes.iter().enumerate() {
        for side in Side::BOTH {
            for (variable, _) in side.variables(node) {
                bound.resize(bound.len().max(variable.index() + 1), (0, Side::Content));
                bound[variable.index()] = (at, side);
            }
        }
    }
    bound
}

/// Leaves in the matched compartments only the values that stay, and notes the others.
fn take_apart(
    left: &Pattern,
    matched: &[usize],
    bound: &[(usize, Side)],
    values: &mut [Value],
    tree: &mut dyn Membranes,
) {
    for (at, node) in left.nodes.iter().enumerate().rev() {
        for side in Side::BOTH {
            add_all(tree, matched[at], side, side.atoms(node), -1.0);
        }
        if at > 0 {
            tree.detach(matched[at]);
        }
    }
    for (value, &(at, side)) in values.iter_mut().zip(bound) {
        value.is_placed = value.stays;
        if value.travels || !value.stays {
            value.atoms = tree.atoms(matched[at], side);
            if side == Side::Content {
                value.compartments = tree.children(matched[at]);
            }
        }
        if !value.stays {
            add_all(tree, matched[at], side, &value.atoms, -1.0);
            value.compartments.iter().for_each(|&child| tree.detach(child));
        }
    }
}

//! Carries out the edits of a rule.

use cwc_core::CompartmentId;
use cwc_core::rewrite::Side;

use super::arena::Arena;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::edits::{Edit, Script};
use crate::exact::tree::compile::keys::{CHILDREN, Key};
use crate::exact::tree::compile::merges::Merge;

/// What a variable stands for.
#[derive(Clone, Debug, Default)]
struct Binding {
    atoms: Vec<(Key, f64)>,
    compartments: Vec<usize>,
}

/// Scratch space, kept so that a step allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Editor {
    /// The compartment of each node of the rule: first those of its left side, then of its right.
    pub embedding: Vec<usize>,
    bindings: Vec<Binding>,
    atoms: Vec<(Key, f64)>,
    /// Compartments still to copy, and where each copy goes.
    pending: Vec<(usize, usize)>,
}

impl Editor {
    pub fn new(rules: &CompiledRules) -> Editor {
        let most = |size: fn(&Script) -> usize| rules.scripts.iter().map(size).max().unwrap_or(0);
        Editor {
            embedding: vec![0; most(|script| script.nodes).max(2)],
            bindings: vec![Binding::default(); most(|script| script.variables)],
            ..Editor::default()
        }
    }

    /// The script that leaves the most compartments where they are, if it is not the rule's own.
    #[inline(never)]
    pub fn best_merge<'a>(&self, arena: &mut Arena, merges: &'a [Merge]) -> Option<&'a Script> {
        let size = |index: usize| arena.view(self.embedding[index]).count(CHILDREN);
        let (mut best, mut most) = (None, 0.0);
        for merge in merges {
            let saved = size(merge.moved) - size(merge.kept);
            if saved > most {
                (best, most) = (Some(merge), saved);
            }
        }
        let merge = best?;
        let (a, b) = (self.embedding[merge.kept], self.embedding[merge.moved]);
        (arena.list[a].label, arena.list[b].label) = (arena.list[b].label, arena.list[a].label);
        Some(&merge.script)
    }

    /// Stops short, with `None`, if the term gets too many compartments.
    #[inline]
    pub fn apply(
        &mut self,
        rules: &CompiledRules,
        arena: &mut Arena,
        script: &Script,
    ) -> Option<()> {
        for edit in &script.edits {
            match *edit {
                Edit::Add { index, key, copies } => {
                    arena.add(rules, self.embedding[index], key, copies)
                }
                _ => self.restructure(rules, arena, edit)?,
            }
        }
        Some(())
    }

    #[inline(never)]
    fn restructure(&mut self, rules: &CompiledRules, arena: &mut Arena, edit: &Edit) -> Option<()> {
        match *edit {
            Edit::Add { .. } => {}
            Edit::Detach { index } => arena.detach(rules, self.embedding[index]),
            Edit::Take { index, side, variable, remove } => {
                self.bindings[variable].take(rules, arena, self.embedding[index], side, remove);
            }
            Edit::Discard { variable } => {
                self.bindings[variable]
                    .compartments
                    .iter()
                    .for_each(|&node| arena.destroy(rules, node));
            }
            Edit::Destroy { index } => arena.destroy(rules, self.embedding[index]),
            Edit::Create { index } => self.embedding[index] = arena.create(rules)?,
            Edit::Put { index, variable, copies, moves } => {
                let node = self.embedding[index];
                for &(key, count) in &self.bindings[variable].atoms {
                    arena.add(rules, node, key, count * copies as f64);
                }
                for at in 0..self.bindings[variable].compartments.len() {
                    let child = self.bindings[variable].compartments[at];
                    if moves {
                        arena.attach(rules, child, node);
                    }
                    self.copy(rules, arena, child, node, copies - u64::from(moves))?;
                }
            }
            Edit::Build { index, ground, copies } => {
                build(rules, arena, (ground, copies, self.embedding[index]))?
            }
            Edit::Attach { index, parent } => {
                arena.attach(rules, self.embedding[index], self.embedding[parent])
            }
            Edit::Repeat { index, copies } => {
                let node = self.embedding[index];
                self.copy(rules, arena, node, arena.list[node].parent as usize, copies)?;
            }
        }
        Some(())
    }

    fn copy(
        &mut self,
        rules: &CompiledRules,
        arena: &mut Arena,
        original: usize,
        parent: usize,
        copies: u64,
    ) -> Option<()> {
        for _ in 0..copies {
            self.pending.push((original, parent));
            while let Some((original, parent)) = self.pending.pop() {
                let copy = arena.create(rules)?;
                self.atoms.clear();
                arena.view(original).atoms(&mut self.atoms);
                self.atoms.iter().for_each(|&(key, count)| arena.add(rules, copy, key, count));
                self.pending.extend(arena.view(original).children().map(|child| (child, copy)));
                arena.attach(rules, copy, parent);
            }
        }
        Some(())
    }
}

impl Binding {
    fn take(
        &mut self,
        rules: &CompiledRules,
        arena: &mut Arena,
        node: usize,
        side: Side,
        remove: bool,
    ) {
        self.atoms.clear();
        self.compartments.clear();
        arena.view(node).atoms(&mut self.atoms);
        self.atoms.retain(|&(key, _)| rules.keys.atom_key(key).side == side);
        if remove {
            self.atoms.iter().rev().for_each(|&(key, count)| arena.add(rules, node, key, -count));
        }
        if side == Side::Content && arena.list[node].children.is_some() {
            self.compartments.extend(arena.view(node).children());
            if remove {
                arena.detach_children(rules, node);
            }
        }
    }
}

/// Makes copies of a compartment of the model's store in a content.
fn build(
    rules: &CompiledRules,
    arena: &mut Arena,
    first: (CompartmentId, u64, usize),
) -> Option<()> {
    let mut pending = vec![first];
    while let Some((id, copies, parent)) = pending.pop() {
        for _ in 0..copies {
            let (node, ground) = (arena.create(rules)?, &rules.model.store[id]);
            arena.fill(rules, node, [ground.wrap.as_slice(), ground.content.atoms.as_slice()]);
            arena.attach(rules, node, parent);
            pending
                .extend(ground.content.compartments.iter().map(|(id, copies)| (id, copies, node)));
        }
    }
    Some(())
}

//! A labelled term that can be edited in place, and the events that need it.

use crate::chance::{Dice, Membranes, Template};
use crate::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_DEPTH};
use crate::rewrite::{Side, unfolded};
use crate::{
    Atom, Atoms, Label, LabelledTerm, Leaf, Matches, Node, OpenTerm, Place, Rule, RunError, Store,
    Term,
};

/// A [`LabelledTerm`] taken apart. Its nodes keep their numbers.
#[derive(Debug)]
pub struct EditableTerm {
    nodes: Vec<Entry>,
    /// How many of them have not been ended.
    alive: usize,
    last_label: Label,
}

#[derive(Debug, Default)]
struct Entry {
    label: Label,
    parent: usize,
    /// Its position among its parent's children.
    slot: usize,
    sides: [Atoms; 2],
    children: Vec<usize>,
}

impl EditableTerm {
    /// New compartments get labels beyond those of the term.
    pub fn new(term: &LabelledTerm) -> EditableTerm {
        let mut made = EditableTerm { nodes: Vec::new(), alive: term.nodes().len(), last_label: 0 };
        for node in term.nodes() {
            let sides = [term.wrap(node), term.atoms(node)].map(|it| it.iter().copied().collect());
            made.nodes.push(Entry { label: term.label(node), sides, ..Entry::default() });
            made.last_label = made.last_label.max(term.label(node));
            if node > 0 {
                made.attach(node, term.parent(node));
            }
        }
        made
    }

    /// The term as it is now, if it is within the limits.
    pub fn finish(&self) -> Result<LabelledTerm, RunError> {
        let (mut term, mut order, mut at) = (LabelledTerm::default(), vec![(0, 0, 0)], 0);
        while let Some(&(node, parent, depth)) = order.get(at) {
            let Entry { label, sides: [wrap, atoms], children, .. } = &self.nodes[node];
            if depth > MAX_DEPTH {
                return Err(RunError::TooDeep);
            } else if wrap.iter().chain(atoms.iter()).any(|entry| entry.1 > MAX_COPIES) {
                return Err(RunError::TooManyCopies);
            }
            term.push(*label, parent, wrap.iter(), atoms.iter());
            children.iter().for_each(|&child| order.push((child, at, depth + 1)));
            at += 1;
        }
        Ok(term)
    }

    fn is_in(&self, place: Place, node: usize) -> bool {
        place.admits((node > 0).then_some(&self.nodes[node].sides[0]))
    }

    /// `add`: draws the term for each content of the place.
    pub(crate) fn put(
        &mut self,
        term: &Template,
        place: Place,
        outer: &dyn Fn(Leaf) -> f64,
        dice: &mut dyn Dice,
    ) -> Result<(), String> {
        let nothing = OpenTerm { nodes: vec![Node::default()] };
        for node in 0..self.nodes.len() {
            if self.is_in(place, node) {
                term.draw(outer, dice)?.replace(&nothing, &[node], self, dice)?;
            }
        }
        Ok(())
    }

    /// `each`: replaces the compartments that match, inner ones first. Its counts read `before`,
    /// which is the term that this was made from.
    pub(crate) fn replace_each(
        &mut self,
        rule: &Rule,
        before: &LabelledTerm,
        store: &mut Store,
        outer: &dyn Fn(Leaf) -> f64,
        dice: &mut dyn Dice,
    ) -> Result<(), String> {
        let chance = rule.chance.as_ref().expect("`each` always has a template");
        let (left, (top, ids)) = (unfolded(&rule.left, store, 2), before.erase_each(store));
        let clause = |error: RunError| error.to_string();
        // A content is copied once for all its compartments, which lie side by side in the list.
        let mut around = (0, None, top.clone());
        for node in before.nodes().skip(1).rev() {
            let parent = before.parent(node);
            if !self.is_in(rule.place, parent) {
                continue;
            }
            let mut alone = Term::default();
            alone.compartments.add(ids[node - 1], 1);
            let found = Matches::default().next(store, &rule.left, &alone).map_err(clause)?;
            let Some(found) = found else { continue };
            if around.0 != parent {
                around = match parent.checked_sub(1).map(|at| &store[ids[at]]) {
                    Some(it) => (parent, Some(it.wrap.clone()), it.content.clone()),
                    None => (0, None, top.clone()),
                };
            }
            let bound = rule.instantiation(store, &alone, &found);
            let counts = rule.chance_counts(store, around.1.as_ref(), &around.2, &bound);
            let drawn = chance.draw(&counts.map_err(clause)?, outer, dice)?;
            drawn.replace(&left, &[parent, node], self, dice)?;
        }
        Ok(())
    }
}

impl Membranes for EditableTerm {
    fn atoms(&mut self, node: usize, side: Side) -> Atoms {
        self.nodes[node].sides[side as usize].clone()
    }

    fn children(&mut self, node: usize) -> Vec<usize> {
        self.nodes[node].children.clone()
    }

    fn add(&mut self, node: usize, side: Side, atom: Atom, copies: f64) {
        let atoms = &mut self.nodes[node].sides[side as usize];
        atoms.set(atom, (atoms.count(atom) as f64 + copies) as u64);
    }

    fn create(&mut self) -> Result<usize, String> {
        if self.alive as u64 > MAX_COMPARTMENTS {
            return Err(RunError::TooManyCompartments.to_string());
        }
        (self.alive, self.last_label) = (self.alive + 1, self.last_label + 1);
        self.nodes.push(Entry { label: self.last_label, ..Entry::default() });
        Ok(self.nodes.len() - 1)
    }

    fn attach(&mut self, node: usize, parent: usize) {
        let slot = self.nodes[parent].children.len();
        (self.nodes[node].parent, self.nodes[node].slot) = (parent, slot);
        self.nodes[parent].children.push(node);
    }

    fn detach(&mut self, node: usize) {
        let Entry { parent, slot, .. } = self.nodes[node];
        self.nodes[parent].children.swap_remove(slot);
        if let Some(&moved) = self.nodes[parent].children.get(slot) {
            self.nodes[moved].slot = slot;
        }
    }

    fn destroy(&mut self, node: usize) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            pending.append(&mut std::mem::take(&mut self.nodes[node]).children);
            self.alive -= 1;
        }
    }
}

//! A reduction carried out on the labelled term, so that the diagram can follow each compartment.

use cwc_core::{
    Atoms, CompartmentId, Label, LabelledTerm, Model, Node, Reduction, Rule, Term, Variable,
};

use super::Stepper;
use super::reactants::Reactants;

/// Something still to be written into the new term.
#[derive(Clone, Copy)]
enum Part {
    /// A node of the old term, with all that is in it.
    Old(usize),
    /// A node of the right side.
    Open(usize),
    New(CompartmentId),
}

struct Rewriter<'a> {
    stepper: &'a Stepper,
    rule: &'a Rule,
    reactants: Reactants,
    bound: Vec<Term>,
    /// Whether each old node has passed its label on. A copy then gets a fresh one.
    inherited: Vec<bool>,
    last_label: Label,
    pending: std::collections::VecDeque<(Part, usize)>,
    out: LabelledTerm,
}

impl Stepper {
    pub(super) fn rewritten(&self, model: &Model, reduction: &Reduction) -> LabelledTerm {
        let rule = &model.rules[reduction.rule];
        let mut rewriter = Rewriter {
            stepper: self,
            rule,
            reactants: self.reactants(model, reduction),
            bound: rule.instantiation(&self.store, self.content(reduction), &reduction.found),
            inherited: vec![false; self.children.len()],
            last_label: self
                .labelled
                .nodes()
                .map(|node| self.labelled.label(node))
                .max()
                .unwrap_or(0),
            pending: [(Part::Old(0), 0)].into(),
            out: LabelledTerm::default(),
        };
        while let Some((part, parent)) = rewriter.pending.pop_front() {
            rewriter.write(part, parent);
        }
        rewriter.out
    }
}

impl Rewriter<'_> {
    fn write(&mut self, part: Part, parent: usize) {
        let Stepper { labelled, children, store, .. } = self.stepper;
        match part {
            Part::Old(old) => {
                let (label, wrap) = (self.label(Some(old)), labelled.wrap(old).iter().copied());
                if old == self.reactants.matched[0] {
                    return self.write_open(
                        self.rule.right.outermost(),
                        label,
                        parent,
                        &wrap.collect(),
                    );
                }
                let new = self.out.push(label, parent, wrap, labelled.atoms(old).iter().copied());
                self.pending.extend(children[old].iter().map(|&child| (Part::Old(child), new)));
            }
            Part::Open(at) => {
                let node = &self.rule.right.nodes[at];
                let label = self.label(self.predecessor(node));
                self.write_open(node, label, parent, &node.instantiate_wrap(&self.bound));
            }
            Part::New(id) => {
                let ground = &self.reactants.ground;
                let label = self.label(
                    ground
                        .iter()
                        .copied()
                        .find(|&old| self.stepper.ids[old - 1] == id && !self.inherited[old]),
                );
                let new = self.out.push(
                    label,
                    parent,
                    store[id].wrap.iter(),
                    store[id].content.atoms.iter(),
                );
                store[id]
                    .content
                    .compartments
                    .iter()
                    .for_each(|(inner, copies)| self.queue(Part::New(inner), new, copies));
            }
        }
    }

    fn write_open(&mut self, node: &Node, label: Label, parent: usize, wrap: &Atoms) {
        let mut atoms = node.ground.atoms.clone();
        node.term_variables.iter().for_each(|&(variable, copies)| {
            atoms.add_all(&self.bound[variable.index()].atoms, copies)
        });
        let new = self.out.push(label, parent, wrap.iter(), atoms.iter());
        node.children.iter().for_each(|&child| {
            self.queue(Part::Open(child), new, self.rule.right.nodes[child].copies)
        });
        node.ground
            .compartments
            .iter()
            .for_each(|(id, copies)| self.queue(Part::New(id), new, copies));
        for &(variable, copies) in &node.term_variables {
            for &child in self
                .binder(variable)
                .map_or(&[][..], |at| &self.stepper.children[self.reactants.matched[at]])
            {
                if !self.reactants.taken[child] {
                    self.queue(Part::Old(child), new, copies);
                }
            }
        }
    }

    fn queue(&mut self, part: Part, parent: usize, copies: u64) {
        self.pending.extend((0..copies).map(|_| (part, parent)));
    }

    /// The pattern node that binds a variable.
    fn binder(&self, variable: Variable) -> Option<usize> {
        self.rule
            .left
            .nodes
            .iter()
            .position(|node| [node.wrap_variable(), node.term_variable()].contains(&Some(variable)))
    }

    /// The old compartment whose membrane this one has, or whose content if no other has its membrane.
    fn predecessor(&self, node: &Node) -> Option<usize> {
        let keeps_membrane = |at: usize| {
            let wrap = self.rule.left.nodes[at].wrap_variable();
            self.rule
                .right
                .nodes
                .iter()
                .any(|right| right.wrap_variables.iter().any(|entry| Some(entry.0) == wrap))
        };
        let by_wrap = node.wrap_variables.iter().filter_map(|entry| self.binder(entry.0));
        let by_content = node
            .term_variables
            .iter()
            .filter_map(|entry| self.binder(entry.0))
            .filter(|&at| at > 0 && !keeps_membrane(at));
        by_wrap
            .chain(by_content)
            .map(|at| self.reactants.matched[at])
            .find(|&old| !self.inherited[old])
    }

    fn label(&mut self, old: Option<usize>) -> Label {
        match old {
            Some(old) if !std::mem::replace(&mut self.inherited[old], true) => {
                self.stepper.labelled.label(old)
            }
            _ => {
                self.last_label += 1;
                self.last_label
            }
        }
    }
}

//! Variables that do something else than their author may think.

use cwc_core::rewrite::{Rewrite, Side, skeletons};
use cwc_core::{Atom, Model, Node};

use super::{Linter, MAX_EACH, Sources, compartments};
use crate::Diagnostic;
use crate::ast::{Item, ItemKind, Tree};
use crate::check::has_children;

/// Hints at variables whose value a rule throws away. That is often meant, so they are no warnings.
pub fn dropped_variables<'t>(
    tree: &'t Tree<'t>,
    model: &Model,
    sources: &Sources<'t>,
) -> Vec<Diagnostic> {
    let mut hints = Vec::new();
    for (rule, source) in model.rules.iter().zip(&sources.rules) {
        let mut is_used = vec![false; rule.variables.len()];
        for node in &rule.right.nodes {
            node.wrap_variables
                .iter()
                .chain(&node.term_variables)
                .for_each(|entry| is_used[entry.0.index()] = true);
        }
        if hints.len() >= MAX_EACH || rule.variables.len() > 100 || !is_used.contains(&false) {
            continue;
        }
        let is_dropped = |item: &Item| match &item.kind {
            ItemKind::Variable(name) => rule
                .variables
                .iter()
                .zip(&is_used)
                .any(|(variable, used)| variable.name == name.text && !used),
            _ => false,
        };
        let (left, _) = source.sides();
        let inner = compartments(tree, left);
        let items = inner.iter().flat_map(|each| each.sides).flatten().chain(left);
        hints.extend(items.filter(|item| is_dropped(item)).map(|item| {
            let text = &tree.source[item.span.clone()];
            let message =
                format!("`{text}` is not on the right side, so all that it holds is lost");
            Diagnostic::warning(item.span.clone(), message, "write it there too if it should stay")
        }));
    }
    hints
}

impl Linter<'_, '_> {
    /// Patterns side by side that match two compartments in two ways, but in one if all their
    /// variables are empty.
    pub(super) fn halved_rates(&self) -> Vec<Diagnostic> {
        let rewrites = self.reach.rewrites.iter().enumerate();
        self.some(rewrites, |it| it.1.rule.span.start, |(number, Rewrite { rule, .. })| {
            let nodes = &rule.left.nodes;
            if !(3..=super::reach::MAX_NODES).contains(&nodes.len()) {
                return None;
            }
            let (skeletons, matched) = (skeletons(&rule.left), self.reach.rule_matches(number, true)?);
            let is_open = |at: usize| Side::BOTH.iter().any(|side| !side.variables(&nodes[at]).is_empty());
            let is_pair = |&(a, b): &(usize, usize)| {
                nodes[a].parent == nodes[b].parent
                    && skeletons[a] == skeletons[b]
                    && (is_open(a) || is_open(b))
                    && matched[a].iter().any(|&kind| matched[b].contains(&kind) && self.two_can_equal(kind, &nodes[a]))
            };
            (1..nodes.len()).flat_map(|a| (1..a).map(move |b| (a, b))).find(is_pair)?;
            Some(Diagnostic::warning(
                self.sources.rules[number].arrow().clone(),
                "the rate of this rule halves when two compartments leave their variables empty, as they can here",
                "swapping them then changes nothing, so the pair counts once, not twice; for one rate throughout, \
                 give the compartments an atom that no rule touches, as in `(cell | DNA)`",
            ))
        })
    }

    /// Whether two compartments of a kind start as just what the node names, or decay to that.
    fn two_can_equal(&self, number: usize, node: &Node) -> bool {
        let kind = &self.reach.kinds[number];
        let Some([wrap, content]) = &kind.written else { return false };
        let mut extra =
            content.iter().filter(|&(atom, copies)| copies != node.ground.atoms.count(atom));
        (kind.copies > 1 || self.reach.grows)
            && !has_children(node)
            && *wrap == node.wrap
            && content.contains(&node.ground.atoms)
            && extra.all(|(atom, _)| self.decays(atom, number) && !self.is_supplied(atom, number))
    }

    /// Whether a rule takes an atom out of a kind's content by itself, and leaves nothing there.
    fn decays(&self, atom: Atom, kind: usize) -> bool {
        self.some_rule_changes(kind, &|old, new| {
            old.ground.atoms.as_slice() == [(atom, 1)]
                && new.ground.is_empty()
                && !has_children(old)
                && !has_children(new)
        })
    }

    /// Whether a rule adds an atom to a kind's content, so that it seldom runs out.
    fn is_supplied(&self, atom: Atom, kind: usize) -> bool {
        self.some_rule_changes(kind, &|old, new| {
            new.ground.atoms.count(atom) > old.ground.atoms.count(atom)
        })
    }

    /// Whether a rule can rewrite a compartment of a kind in a way that `is_change` accepts.
    fn some_rule_changes(&self, kind: usize, is_change: &dyn Fn(&Node, &Node) -> bool) -> bool {
        self.reach.rewrites.iter().enumerate().any(|(number, Rewrite { rule, kept, .. })| {
            let can_match = |at: usize| {
                self.reach.rule_matches(number, true).is_some_and(|found| found[at].contains(&kind))
            };
            kept.iter().zip(&rule.right.nodes).any(|(&old, new)| {
                old.is_some_and(|at| is_change(&rule.left.nodes[at], new) && can_match(at))
            })
        })
    }
}

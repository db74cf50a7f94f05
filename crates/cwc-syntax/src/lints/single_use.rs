//! Exact patterns that match a compartment once, and never again.

use cwc_core::rewrite::{Rewrite, Side};
use cwc_core::{Action, Node};

use super::Linter;
use super::exact_patterns::Leftover;
use super::reach::{Kinds, TOP};
use crate::Diagnostic;
use crate::check::has_children;

fn size(side: Side, node: &Node) -> u64 {
    side.atoms(node).iter().fold(0, |sum, (_, copies)| sum.saturating_add(copies))
}

/// The right node that a left node lives on as.
fn successor(rewrite: &Rewrite, node: usize) -> Option<&Node> {
    let at = rewrite.kept.iter().position(|&kept| kept == Some(node))?;
    Some(&rewrite.rule.right.nodes[at])
}

impl Linter<'_, '_> {
    /// Rules such as `a (c |) => (c | a)`, which leave most of their reactant outside for good.
    pub(super) fn single_uses(&self) -> Vec<Diagnostic> {
        let rewrites = self.reach.rewrites.iter().enumerate();
        self.some(rewrites, |it| it.1.rule.span.start, |(number, rewrite)| {
            let (left, right) = (&rewrite.rule.left, &rewrite.rule.right);
            let ([outside, old], [_, new]) = (&left.nodes[..], &right.nodes[..]) else {
                return None;
            };
            let is_filled = |&side: &Side| {
                side.is_exact(left, 1)
                    && side.atoms(new).contains(side.atoms(old))
                    && outside.ground.atoms.iter().any(|(atom, _)| {
                        side.atoms(new).count(atom) > side.atoms(old).count(atom)
                    })
            };
            let side = Side::BOTH.into_iter().find(is_filled)?;
            let matched = self.reach.rule_matches(number, true)?;
            let is_stuck = rewrite.stays(1)
                && self.has_reactants_to_spare(outside, &matched)
                && !self.may_lose_atoms(side, &matched[1]);
            let part = if side == Side::Wrap { "wrap" } else { "content" };
            is_stuck.then(|| {
                self.with_variables(number, &[Leftover { node: 1, side, atom: None }], &|span, help| {
                    let message = format!(
                        "this rule fires only once for each compartment: a {part} without a variable must match exactly, and then holds more"
                    );
                    let help = format!("{help}; if once is meant, say so in the rate with a count of that variable");
                    Diagnostic::warning(span.clone(), message, help)
                })
            })
        })
    }

    /// Whether the top level has, or is given, more of each reactant than its compartments take.
    fn has_reactants_to_spare(&self, outside: &Node, matched: &[Kinds]) -> bool {
        let compartments = self.reach.copies(&matched[1]);
        let is_spare = |(atom, taken): (_, u64)| {
            let makes = |rule: &cwc_core::Rule| {
                let [old, new] = [&rule.left, &rule.right].map(|side| &side.outermost().ground);
                new.atoms.count(atom) > old.atoms.count(atom)
            };
            self.model.init.atoms.count(atom) / taken > compartments
                || self.model.rules.iter().any(makes)
        };
        self.reach.spend(self.model.rules.len());
        !self.reach.grows && matched[0].contains(&TOP) && outside.ground.atoms.iter().all(is_spare)
    }

    /// Whether a rule or an event may leave fewer atoms on one side of these compartments.
    fn may_lose_atoms(&self, side: Side, kinds: &Kinds) -> bool {
        let by_event = |action: &Action| match *action {
            Action::Set { place, .. } | Action::Add { place, copies: ..0, .. } => {
                side == Side::Content && !self.reach.contents(place).is_disjoint(kinds)
            }
            _ => false,
        };
        let by_rule = |(number, rewrite): (usize, &Rewrite)| {
            let matched = self.reach.rule_matches(number, true).unwrap_or_default();
            let mut nodes = rewrite.rule.left.nodes.iter().zip(&matched).enumerate();
            nodes.any(|(at, (old, own))| {
                !own.is_disjoint(kinds)
                    && successor(rewrite, at).is_some_and(|new| {
                        side.variables(old) != side.variables(new)
                            || size(side, new) < size(side, old)
                            || has_children(old)
                    })
            })
        };
        self.model.events.iter().flat_map(|event| &event.actions).any(by_event)
            || self
                .reach
                .rewrites
                .iter()
                .enumerate()
                .any(|rule| self.reach.is_exhausted() || by_rule(rule))
    }
}

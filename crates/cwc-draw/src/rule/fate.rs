//! What a rule does with each of its variables.

use cwc_core::chance::{Piece, Template};
use cwc_core::{Node, Rule, Variable};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fate {
    /// It stays with its compartment, wherever that goes.
    Kept,
    Moved,
    Copied,
    /// It has a share, or a number of copies that is worked out at the firing.
    Shared,
    Dropped,
}

fn variables(node: &Node) -> impl Iterator<Item = (Variable, u64)> + '_ {
    node.wrap_variables.iter().chain(&node.term_variables).copied()
}

/// By [`Variable::index`].
pub fn fates(rule: &Rule) -> Vec<Fate> {
    let mut homes = vec![0; rule.variables.len()];
    for (at, node) in rule.left.nodes.iter().enumerate() {
        variables(node).for_each(|(variable, _)| homes[variable.index()] = at);
    }
    let home = |entry: &(Variable, u64)| homes[entry.0.index()];
    let mut keeps_wrap = vec![false; rule.left.nodes.len()];
    for entry in rule.right.nodes.iter().flat_map(|node| &node.wrap_variables) {
        keeps_wrap[home(entry)] = true;
    }
    // The compartment of the left side that one of the right side carries on.
    let predecessor = |node: &Node| {
        let mut by_content = node.term_variables.iter().map(home);
        let by_wrap = || node.wrap_variables.iter().map(home);
        let by_both = by_content.clone().find(|&at| by_wrap().any(|other| other == at));
        by_both.or(by_wrap().next()).or(by_content.find(|&at| at > 0 && !keeps_wrap[at]))
    };
    let mut fates = vec![Fate::Dropped; homes.len()];
    let mut repeats = vec![1u64; rule.right.nodes.len()];
    for (at, node) in rule.right.nodes.iter().enumerate() {
        let carries_on = if at == 0 { Some(0) } else { predecessor(node) };
        if at > 0 {
            repeats[at] = repeats[node.parent].saturating_mul(node.copies);
        }
        for entry in variables(node) {
            let fate = &mut fates[entry.0.index()];
            *fate = match (*fate, repeats[at].saturating_mul(entry.1)) {
                (fate, 0) => fate,
                (Fate::Dropped, 1) if carries_on == Some(home(&entry)) => Fate::Kept,
                (Fate::Dropped, 1) => Fate::Moved,
                _ => Fate::Copied,
            };
        }
    }
    if let Some(chance) = &rule.chance {
        note_chance(&chance.right, &mut fates);
    }
    fates
}

/// A number before a variable may be a share; one before a compartment copies all that is in it.
fn note_chance(right: &Template, fates: &mut [Fate]) {
    let mut computed_until = 0;
    for (at, item) in right.items.iter().enumerate() {
        match item.piece {
            Piece::Copies { text: Some(_), .. } => computed_until = computed_until.max(item.end),
            Piece::Variable(variable) if at < computed_until => {
                let fate = &mut fates[variable.index()];
                if matches!(right.items[at - 1].piece, Piece::Copies { text: Some(_), .. }) {
                    *fate = Fate::Shared;
                } else if *fate != Fate::Shared {
                    *fate = Fate::Copied;
                }
            }
            _ => {}
        }
    }
}

//! What one step did, as far as two outlines tell: which atoms moved or reacted, and which
//! compartments divided or fused.

use cwc_core::Atom;

use super::figure::GlyphId;
use crate::Site;
use crate::outline::{Key, Node, Outline};

/// More changes than this are not one step, and would be a blur.
const MAX_CHANGES: usize = 24;

#[derive(Debug, Default, PartialEq)]
pub struct Change {
    /// New compartments, each with the one that it divided from.
    pub divisions: Vec<(Key, Key)>,
    /// Compartments that are gone, each with the one that it fused into.
    pub fusions: Vec<(Key, Key)>,
    pub moves: Vec<Move>,
}

/// Copies of an atom that moved. With no `from` they were made, and with no `to` used up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub atom: Atom,
    pub copies: f64,
    pub from: Option<GlyphId>,
    pub to: Option<GlyphId>,
}

impl Outline {
    fn node(&self, key: Key) -> Option<&Node> {
        self.nodes.iter().find(|node| node.key == key)
    }

    fn parent_key(&self, node: &Node) -> Key {
        self.nodes[node.parent as usize].key
    }
}

impl Change {
    pub fn between(old: &Outline, new: &Outline) -> Change {
        let (mut losses, mut gains) = (excess(old, new), excess(new, old));
        if losses.len() + gains.len() > MAX_CHANGES {
            (losses, gains) = (Vec::new(), Vec::new());
        }
        let mut moves = Vec::new();
        for (id, atom, copies) in losses {
            let mut loss = Move { atom, copies, from: Some(id), to: None };
            for gain in gains.iter_mut().filter(|gain| gain.1 == atom) {
                let copies = loss.copies.min(gain.2);
                moves.push(Move { copies, to: Some(gain.0), ..loss });
                (loss.copies, gain.2) = (loss.copies - copies, gain.2 - copies);
            }
            // What goes with its compartment, or comes with it, has not reacted.
            if new.node(id.key).is_some() {
                moves.push(loss);
            }
        }
        for (id, atom, copies) in gains {
            if old.node(id.key).is_some() {
                moves.push(Move { atom, copies, from: None, to: Some(id) });
            }
        }
        moves.retain(|moved| moved.copies > 0.0);
        let (divisions, fusions) = (counterparts(new, old, true), counterparts(old, new, false));
        Change { divisions, fusions, moves }
    }
}

fn total(node: Option<&Node>, site: Site, atom: Atom) -> f64 {
    let amount = node.and_then(|node| node.at(site).list.iter().find(|amount| amount.atom == atom));
    amount.map_or(0.0, |amount| amount.total)
}

/// The atoms that `this` has beyond `other`, in each wrap and content.
fn excess(this: &Outline, other: &Outline) -> Vec<(GlyphId, Atom, f64)> {
    let mut excess = Vec::new();
    for node in &this.nodes {
        let twin = other.node(node.key);
        for site in [Site::Wrap, Site::Content] {
            for amount in &node.at(site).list {
                let more = amount.total - total(twin, site, amount.atom);
                if more > 0.0 {
                    let id = GlyphId { key: node.key, site, slot: amount.atom.0.into() };
                    excess.push((id, amount.atom, more));
                }
            }
        }
    }
    excess
}

/// For each compartment that only `this` has, the sibling in `other` that it was, or is, part of.
/// With `copied`, that may be one which has not changed at all.
fn counterparts(this: &Outline, other: &Outline, copied: bool) -> Vec<(Key, Key)> {
    let alone = this.nodes.iter().filter(|node| other.node(node.key).is_none());
    let relative = |node: &Node| {
        let siblings = other.nodes.iter().skip(1);
        let siblings = siblings.filter(|whole| other.parent_key(whole) == this.parent_key(node));
        // No likeness says as much as a compartment that is inside both.
        let child = this.nodes.iter().skip(1).find(|child| this.parent_key(child) == node.key);
        let heir = child.and_then(|child| other.node(child.key)).map(|it| other.parent_key(it));
        let score = |whole: &Node| match heir {
            Some(heir) if heir == whole.key => u8::MAX,
            _ => similarity(node, whole, this.node(whole.key)),
        };
        let scored = siblings.map(|whole| (score(whole), whole.key));
        let (score, key) = scored.max()?;
        (score > u8::from(!copied)).then_some((node.key, key))
    };
    alone.take(MAX_CHANGES).filter_map(relative).collect()
}

/// How likely it is that `whole` is `part` and `rest` together; 1 if `part` is just a copy of it.
fn similarity(part: &Node, whole: &Node, rest: Option<&Node>) -> u8 {
    let wrap = || part.wrap.list.iter().map(|amount| amount.atom);
    let on = |node, atom| total(node, Site::Wrap, atom);
    let alike = wrap().any(|atom| on(Some(whole), atom) > 0.0) || part.wrap == whole.wrap;
    if wrap().any(|atom| on(Some(whole), atom) > on(rest, atom)) {
        3
    } else if alike
        && rest.is_none_or(|rest| (&rest.wrap, &rest.content) != (&whole.wrap, &whole.content))
    {
        2
    } else {
        u8::from(part.wrap == whole.wrap && part.content == whole.content)
    }
}

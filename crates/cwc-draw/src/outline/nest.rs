//! Finds the part of a deep nest that is worth showing, such as the head on a Turing tape.

use rustc_hash::FxHashMap;

use super::tree::Tree;

/// A stretch of a nest to leave out.
pub struct Gap {
    /// Its outermost compartment.
    pub first: u32,
    pub skipped: u32,
    /// The compartments that branch off along it.
    pub aside: u32,
    /// The compartment just inside it.
    pub resume: u32,
}

/// What to leave out inside `node` so that the most telling compartment lies within `levels`.
pub fn gap(tree: &Tree, node: u32, levels: u32) -> Option<Gap> {
    if levels < 2 || tree.of(node).height <= levels {
        return None;
    }
    let inward = |&node: &u32| {
        tree.children(node).max_by_key(|&child| (tree.of(child).pinned, tree.of(child).height))
    };
    let spine: Vec<u32> = std::iter::successors(Some(node), inward).collect();
    let pinned = spine.iter().rposition(|&node| tree.of(node).pinned);
    let target = pinned.unwrap_or_else(|| rarest(tree, &spine));
    let deepest = target as u32 + tree.of(spine[target]).height.min((levels - 1) / 2);
    // The gap itself takes one level.
    let skipped = deepest.checked_sub(levels).filter(|&excess| excess > 0)? + 1;
    let (first, resume) = (spine[1], spine[skipped as usize + 1]);
    let aside = tree.of(first).inside - tree.of(resume).inside - skipped;
    // In a bush, no one branch is worth hiding the others for.
    (pinned.is_some() || aside <= 3 * skipped).then_some(Gap { first, skipped, aside, resume })
}

/// The position of the compartment with the rarest atom. Among equals, loose atoms count before
/// wraps, and inner compartments before outer ones.
fn rarest(tree: &Tree, spine: &[u32]) -> usize {
    let last = spine.len() - 1;
    let marks = |at: usize| {
        let node = spine[at] as usize;
        // The two ends of a tape have markers of their own, which say nothing.
        let wrap = if at == 0 || at == last { &[] } else { tree.term.wrap(node) };
        let loose = tree.term.atoms(node).iter().map(|entry| u64::from(entry.0.0) * 2);
        loose.chain(wrap.iter().map(|entry| u64::from(entry.0.0) * 2 + 1))
    };
    let mut holders = FxHashMap::<u64, usize>::default();
    (0..=last).flat_map(marks).for_each(|mark| *holders.entry(mark).or_insert(0) += 1);
    let mut best = ((spine.len() / 3, 1), last);
    for at in 0..=last {
        for mark in marks(at) {
            let rarity = (holders[&mark], mark % 2);
            if rarity <= best.0 {
                best = (rarity, at);
            }
        }
    }
    best.1
}

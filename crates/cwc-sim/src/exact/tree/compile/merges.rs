//! When two contents merge, the smaller one is moved, in whichever order the rule names them.

use cwc_core::Store;
use cwc_core::rewrite::Rewrite;

use super::edits::Script;
use super::keys::Keys;

/// The most of these for one rule.
const MAX_MERGES: usize = 8;

/// The edits of a rule with the parts of two left nodes exchanged, so that the content of `moved`
/// stays where it is. Exchanging their labels first gives the same labelled term.
#[derive(Debug)]
pub struct Merge {
    pub kept: usize,
    pub moved: usize,
    pub script: Script,
}

pub fn merges(rewrite: &Rewrite, keys: &Keys, store: &Store) -> Vec<Merge> {
    let mut merges = Vec::new();
    for (node, &kept) in rewrite.rule.right.nodes.iter().zip(&rewrite.kept).skip(1) {
        let Some(kept) = kept else { continue };
        for (variable, _) in &node.term_variables {
            let moved = rewrite.bound[variable.index()].0;
            if moved != kept && moved != 0 && merges.len() < MAX_MERGES {
                let mut exchanged = rewrite.clone();
                for old in exchanged.kept.iter_mut().flatten() {
                    if *old == kept || *old == moved {
                        *old = kept + moved - *old;
                    }
                }
                merges.push(Merge { kept, moved, script: Script::new(&exchanged, keys, store) });
            }
        }
    }
    merges
}

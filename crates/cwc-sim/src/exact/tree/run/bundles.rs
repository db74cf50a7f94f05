//! The rates of [`crate::exact::tree::compile::bundles`] in one content, and a choice among them.

use super::Tree;
use super::arena::Arena;
use super::prefetch::fetch;
use super::sparse::{Sparse, Table};
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::bundles::{Bundles, Summary};
use crate::exact::tree::compile::index::{Formula, Index};
use crate::exact::tree::compile::keys::{DEFERRED, Key};
use crate::sum_tree::pick;

/// The rate of a bundle, on its way into the sums.
#[derive(Clone, Copy, Debug)]
pub struct NewRate {
    first: u32,
    group: u32,
    leaf: u32,
    rate: f64,
}

/// The counts of one content.
#[derive(Clone, Copy)]
struct Counts<'a> {
    dense: &'a [f64],
    sparse: &'a Table,
}

impl Counts<'_> {
    #[inline(always)]
    fn count(self, key: Key) -> f64 {
        self.dense.get(key as usize).copied().unwrap_or_else(|| self.sparse.get(key))
    }
}

impl Arena {
    /// For a content whose formulas have been looked at.
    #[inline(always)]
    fn parts(&self, node: usize) -> (Counts<'_>, &Sparse) {
        let view = self.view(node);
        let sparse = view.node.sparse.as_ref().expect("an index gives every content its tables");
        (Counts { dense: view.dense, sparse: &sparse.counts }, sparse)
    }
}

impl Summary {
    /// `shared` is the count of the shared reactant. Nothing here branches on the kind of channel,
    /// which no processor could predict.
    #[inline(always)]
    fn rate(&self, shared: f64, counts: Counts) -> f64 {
        const TAKEN_AND_MOST: [[f64; 2]; 3] = [[0.0, 1.0], [0.0, f64::MAX], [1.0, f64::MAX]];
        let [taken, most] = TAKEN_AND_MOST[self.order as usize];
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let other = least(counts.count(self.other) - taken, most);
        shared * other * least(counts.count(self.marker), 1.0) * self.scale
    }
}

impl Bundles {
    /// The rate of each channel in a bundle that follows mass action.
    #[inline(always)]
    fn rates<'a>(&'a self, first: usize, counts: Counts<'a>) -> impl Iterator<Item = f64> + 'a {
        let Summary { shared, channels, .. } = self.summaries[first];
        let shared = counts.count(shared);
        self.summaries[first..][..channels.into()].iter().map(move |each| each.rate(shared, counts))
    }
}

/// The number under which a content notes the root of a group.
#[inline(always)]
fn root_entry(rules: &CompiledRules, group: usize) -> u32 {
    (rules.columns.len() + rules.groups[group].channels.start) as u32
}

impl Tree {
    /// Works out the bundles on the agenda, and takes them off it.
    #[inline(never)]
    pub(super) fn update_bundles(&mut self, rules: &CompiledRules, index: &Index, node: usize) {
        // Everything is asked for before anything is read, so that the waits for memory overlap.
        let (bundles, sparse, agenda) =
            (&index.bundles, self.arena.parts(node).1, &mut self.agenda);
        let (mut others, mut last) = (0, (u32::MAX, 0, 0));
        for place in 0..agenda.found.len() {
            let number = agenda.found[place];
            let Formula::Channel(at) = rules.formula(number) else {
                (agenda.found[others], others) = (number, others + 1);
                continue;
            };
            if agenda.is_first_meeting(number) {
                let Summary { shared, group, leaf, .. } = bundles.summaries[at];
                if group != last.0 {
                    let root = sparse.active.get(root_entry(rules, group as usize));
                    last = (group, root as usize, bundles.height(group as usize));
                }
                if let (_, root @ 1.., height) = last {
                    sparse.rates.prefetch(root - 1, height, leaf as usize);
                }
                sparse.counts.prefetch(shared);
                for each in bundles.summaries[at..].first_chunk::<3>().into_iter().flatten() {
                    sparse.counts.prefetch(each.other);
                }
                agenda.rates.push(NewRate { first: at as u32, group, leaf, rate: 0.0 });
            }
        }
        agenda.found.truncate(others);
        for place in 0..self.agenda.rates.len() {
            let at = self.agenda.rates[place].first as usize;
            self.agenda.rates[place].rate = match bundles.summaries[at].scale {
                0.0 => self.rate(rules, &rules.channels[at], node),
                _ => bundles.rates(at, self.arena.parts(node).0).fold(0.0, |sum, rate| sum + rate),
            };
        }
        // The bundles of one group mostly follow each other, so its rate is passed on once.
        for rates in self.agenda.rates.chunk_by(|a, b| a.group == b.group) {
            let (group, sparse) = (rates[0].group as usize, self.arena.sparse(node));
            let entry = root_entry(rules, group);
            let root = match (sparse.active.get(entry) as u32).checked_sub(1) {
                Some(root) => root as usize,
                None if rates.iter().all(|each| each.rate == 0.0) => continue,
                None => {
                    let root = sparse.rates.grow();
                    sparse.active.set(entry, root as f64 + 1.0);
                    root
                }
            };
            let (height, mut total) = (bundles.height(group), None);
            for &NewRate { leaf, rate, .. } in rates {
                total = sparse.rates.set(root, height, leaf as usize, rate).or(total);
            }
            if let Some(total) = total {
                self.arena.set_group(group, node, total);
            }
        }
        self.agenda.rates.clear();
    }

    /// Takes a step by a channel that is a simple reaction, and then gives its rule.
    #[inline(never)]
    pub(super) fn react(
        &mut self,
        rules: &CompiledRules,
        index: &Index,
        channel: usize,
        node: usize,
    ) -> Option<usize> {
        let reaction = &index.bundles.reactions[channel];
        reaction.changes().next()?;
        for (key, _) in reaction.changes() {
            self.arena.parts(node).1.counts.prefetch(key);
            index.readers(key).first().into_iter().for_each(fetch);
        }
        self.arena.list[node].changes = DEFERRED;
        for (key, copies) in reaction.changes() {
            self.arena.add(rules, node, key, copies);
        }
        Some(reaction.rule as usize)
    }

    /// The channel of a group whose interval holds `target`.
    #[inline(never)]
    pub(super) fn choose_bundled(
        &self,
        rules: &CompiledRules,
        bundles: &Bundles,
        (group, node): (usize, usize),
        mut target: f64,
    ) -> usize {
        let (counts, sparse) = self.arena.parts(node);
        let root = sparse.active.get(root_entry(rules, group)) as usize - 1;
        let leaf = sparse.rates.pick(root, bundles.height(group), &mut target);
        let first = bundles.firsts[group][leaf] as usize;
        bundles.reactions[first..].iter().step_by(2).take(2).for_each(|it| fetch(&it.rule));
        match bundles.summaries[first].channels {
            1 => first,
            _ => first + pick(bundles.rates(first, counts), target),
        }
    }
}

//! Finds the few formulas that a change can affect, where there are too many to ask each one.
//!
//! A *formula* is a column, a channel or a pattern count, numbered in that order. A *signal* is
//! something that formulas read: a key, the sum of a column, or one of two broad changes. In the
//! lists of an index, the first channel of a bundle stands for all of them.

use super::CompiledRules;
use super::bundles::{Bundles, Reaction};
use super::columns::Source;
use super::keys::{CHILDREN, DEEP, FIRST_ATOM, GLOBAL, Key};
use super::weight::{ChildPatterns, Test, Weight};

pub type Signal = u32;

/// An exact count below this has a list of its own among the anchors.
const MAX_EXACT: f64 = 4096.0;

#[derive(Clone, Copy)]
pub enum Formula {
    Column(usize),
    Channel(usize),
    /// For [`CompiledRules::pattern_count`].
    Count(usize),
}

/// Formulas by their *anchor*: a count without which they are zero. That finds all that can be
/// above zero in a compartment, from what the compartment holds.
#[derive(Debug, Default)]
pub struct Anchors {
    /// By key, and then by the exact count that is needed, with 0 for any.
    lists: Vec<Vec<Vec<u32>>>,
    pub unanchored: Vec<u32>,
}

/// The formulas that every step keeps up to date.
#[derive(Debug)]
pub struct Index {
    /// The lists of the formulas that read each signal, one after another, and where each starts.
    readers: Vec<u32>,
    starts: Vec<u32>,
    /// For new compartments, most of whose atoms' readers are zero.
    pub anchors: Anchors,
    pub bundles: Bundles,
    /// For each count, the groups whose factor or guards read it.
    pub groups: Vec<Vec<u32>>,
}

impl CompiledRules {
    #[inline(always)]
    pub fn formula(&self, number: u32) -> Formula {
        let Some(at) = (number as usize).checked_sub(self.columns.len()) else {
            return Formula::Column(number as usize);
        };
        at.checked_sub(self.channels.len()).map_or(Formula::Channel(at), Formula::Count)
    }

    pub fn formulas(&self) -> u32 {
        let counts = self.pattern_counts.len() + self.sampled_counts.len();
        (self.columns.len() + self.channels.len() + counts) as u32
    }

    pub fn has_indexed_formulas(&self) -> bool {
        self.index.is_some() || !self.sampled_counts.is_empty()
    }

    /// Whether only samples read a formula.
    pub fn is_sampled(&self, number: u32) -> bool {
        match self.formula(number) {
            Formula::Column(at) => at >= self.stepped_columns,
            Formula::Channel(_) => false,
            Formula::Count(at) => at >= self.pattern_counts.len(),
        }
    }

    pub fn column_signal(&self, column: usize) -> Signal {
        (self.keys.len() + column) as Signal
    }

    /// The signals of [`DEEP`] and [`GLOBAL`].
    pub fn broad_signals(&self) -> [(u64, Signal); 2] {
        let first = self.column_signal(self.columns.len());
        [(DEEP, first), (GLOBAL, first + 1)]
    }

    /// The weights whose product a formula is.
    fn weights(&self, number: u32) -> Vec<&Weight> {
        match self.formula(number) {
            Formula::Column(at) => match &self.columns[at].source {
                Source::Weight(weight) => vec![weight],
                Source::Product(columns) => {
                    columns.iter().map(|&column| self.weights(column as u32)[0]).collect()
                }
            },
            Formula::Channel(at) => vec![&self.channels[at].weight],
            Formula::Count(at) => vec![&self.pattern_count(at).0.weight],
        }
    }

    fn signals(&self, weight: &Weight, signals: &mut Vec<Signal>) {
        let mut weights = vec![weight];
        while let Some(weight) = weights.pop() {
            signals.extend(&weight.singles);
            signals.extend(weight.required.iter().map(|each| each.key));
            let broad = self.broad_signals().into_iter().filter(|each| weight.reads & each.0 != 0);
            signals.extend(broad.map(|each| each.1));
            let guard = weight.factor.as_ref().and_then(|factor| factor.guard.as_ref());
            for inside in [Some(&weight.inside), guard].into_iter().flatten() {
                inside.each_column_read(&mut |column| signals.push(self.column_signal(column)));
            }
            if let Some(factor) = &weight.factor {
                weights.extend(factor.own_counts());
                signals.extend((!factor.reported.is_empty()).then_some(CHILDREN));
            }
        }
    }

    /// The keys that a formula needs, each with its exact count or 0.
    fn needs(&self, number: u32) -> Vec<(Key, usize)> {
        let mut needs = Vec::new();
        for weight in self.weights(number) {
            needs.extend(weight.singles.iter().map(|&key| (key, 0)));
            for each in &weight.required {
                if each.key >= FIRST_ATOM && each.copies > 0.0 {
                    let is_listed = each.test == Test::Exactly && each.copies < MAX_EXACT;
                    needs.push((each.key, if is_listed { each.copies as usize } else { 0 }));
                }
            }
            if weight.inside != ChildPatterns::Nothing {
                needs.push((CHILDREN, 0));
            }
        }
        needs
    }
}

impl Anchors {
    /// Anchors each of the `wanted` formulas at whichever of its needs the fewest others share.
    pub fn new(rules: &CompiledRules, wanted: &dyn Fn(u32) -> bool) -> Anchors {
        let (mut all, mut anchors) = (Anchors::default(), Anchors::default());
        for number in (0..rules.formulas()).filter(|&number| wanted(number)) {
            for need in rules.needs(number) {
                all.list(need).push(number);
            }
        }
        for number in (0..rules.formulas()).filter(|&number| wanted(number)) {
            match rules.needs(number).into_iter().min_by_key(|&need| all.list(need).len()) {
                Some(need) => anchors.list(need).push(number),
                None => anchors.unanchored.push(number),
            }
        }
        anchors
    }

    #[inline(never)]
    fn list(&mut self, (key, count): (Key, usize)) -> &mut Vec<u32> {
        self.lists.resize(self.lists.len().max(key as usize + 1), Vec::new());
        let lists = &mut self.lists[key as usize];
        lists.resize(lists.len().max(count + 1), Vec::new());
        &mut lists[count]
    }

    /// Appends the formulas that are anchored at a count, which is above zero.
    pub fn at(&self, key: Key, count: f64, found: &mut Vec<u32>) {
        let Some(lists) = self.lists.get(key as usize) else { return };
        for list in [lists.first(), lists.get(count as usize)].into_iter().flatten() {
            found.extend_from_slice(list);
        }
    }
}

impl Index {
    #[inline(always)]
    pub fn readers(&self, signal: Signal) -> &[u32] {
        let [start, end] = [signal, signal + 1].map(|at| self.starts[at as usize] as usize);
        &self.readers[start..end]
    }

    pub fn signals(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn new(rules: &CompiledRules, mut bundles: Bundles) -> Index {
        for channel in &rules.channels {
            bundles.reactions.push(Reaction::new(channel, &rules.scripts[channel.rule]));
        }
        let listed = |number: u32| match rules.formula(number) {
            Formula::Channel(at) => (rules.columns.len() + bundles.first(at)) as u32,
            _ => number,
        };
        let mut readers = vec![Vec::new(); rules.broad_signals()[1].1 as usize + 1];
        for number in (0..rules.formulas()).filter(|&number| !rules.is_sampled(number)) {
            let mut signals = Vec::new();
            for weight in rules.weights(number) {
                rules.signals(weight, &mut signals);
            }
            for signal in signals {
                let list = &mut readers[signal as usize];
                if list.last() != Some(&listed(number)) {
                    list.push(listed(number));
                }
            }
        }
        let mut groups = vec![Vec::new(); rules.counts];
        for (at, group) in (0..).zip(&rules.groups) {
            for &count in
                super::counts_read(&rules.model, &group.factor).iter().chain(&group.guards)
            {
                groups[count].push(at);
            }
        }
        // What only multiplies the sums of columns is found when those sums change.
        let waits =
            |weight: &&Weight| weight.inside != ChildPatterns::Nothing && weight.factor.is_none();
        let wanted = |number| !rules.is_sampled(number) && !rules.weights(number).iter().any(waits);
        let mut anchors = Anchors::new(rules, &wanted);
        for list in anchors.lists.iter_mut().flatten() {
            list.iter_mut().for_each(|number| *number = listed(*number));
        }
        let (mut all, mut starts) = (Vec::new(), vec![0]);
        for list in readers {
            all.extend_from_slice(&list);
            starts.push(all.len() as u32);
        }
        Index { readers: all, starts, anchors, bundles, groups }
    }
}

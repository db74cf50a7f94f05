//! Gathers the channels of a large model into *bundles*: a few that follow mass action and share a
//! reactant. A content keeps one rate for a bundle, so a change in that reactant alters one sum
//! instead of several, and the rates of a content take less of the processor's cache.

use cwc_core::rewrite::Side;

use super::channels::Channel;
use super::edits::{Edit, Script};
use super::keys::{KINDS, Key};
use super::weight::{ChildPatterns, Requirement, Test, Weight};

/// A change in a second reactant works out the whole bundle, so that must stay small.
const MAX_CHANNELS: usize = 6;

/// What an update needs of a channel, small enough for thousands to stay in the processor's cache.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Unless it is zero, the rate is this times the count of `shared`, times that of `other` as
    /// `order` says, wherever `marker` is.
    pub scale: f64,
    pub shared: Key,
    pub other: Key,
    pub marker: Key,
    pub order: Order,
    /// In the first channel of a bundle, how many it has. In the others, 0.
    pub channels: u8,
    pub group: u32,
    /// The place of its bundle in the group.
    pub leaf: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Order {
    /// There is no other reactant. `other` is one that is there whenever `shared` is.
    #[default]
    First,
    Second,
    /// The other reactant is a second copy of the shared one.
    Twice,
}

impl Summary {
    /// The reactant that more channels read is the shared one.
    fn new(channel: &Channel, readers: &[u32]) -> Option<Summary> {
        let Weight { singles, required, inside, factor, scale, top_only, .. } = &channel.weight;
        if *inside != ChildPatterns::Nothing
            || factor.is_some()
            || *top_only
            || channel.by_reference
        {
            return None;
        }
        let present = KINDS[Side::Content as usize];
        let (marker, required) = match required.split_last() {
            Some((last, rest)) if *last == Requirement::new(last.key, Test::AtLeast, 1) => {
                (last.key, rest)
            }
            _ => (present, &required[..]),
        };
        let (shared, other, order, scale) = match (&singles[..], required) {
            (&[only], []) => (only, present, Order::First, *scale),
            (&[a, b], []) if readers[a as usize] < readers[b as usize] => {
                (b, a, Order::Second, *scale)
            }
            (&[a, b], []) => (a, b, Order::Second, *scale),
            ([], &[pair]) if pair == Requirement::new(pair.key, Test::Choose, 2) => {
                (pair.key, pair.key, Order::Twice, 0.5 * scale)
            }
            _ => return None,
        };
        Some(Summary { scale, shared, other, marker, order, ..Summary::default() })
            .filter(|summary| summary.scale > 0.0)
    }
}

/// All that a step needs of a channel that only changes a few counts in its content. Its script
/// would say the same, but from several places in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reaction {
    pub rule: u32,
    keys: [Key; 4],
    /// Ends at the first zero.
    copies: [i8; 4],
}

impl Reaction {
    /// One with no changes, unless the channel is that simple.
    pub fn new(channel: &Channel, script: &Script) -> Reaction {
        let none = Reaction { rule: channel.rule as u32, ..Reaction::default() };
        let is_simple = channel.choices.is_empty() && !channel.by_reference && !script.is_drawn;
        let mut reaction = none;
        for (at, edit) in script.edits.iter().enumerate() {
            match *edit {
                Edit::Add { index: 0, key, copies }
                    if is_simple && at < 4 && (1.0..128.0).contains(&copies.abs()) =>
                {
                    (reaction.keys[at], reaction.copies[at]) = (key, copies as i8);
                }
                _ => return none,
            }
        }
        reaction
    }

    #[inline(always)]
    pub fn changes(&self) -> impl Iterator<Item = (Key, f64)> {
        let changes = self.keys.iter().zip(&self.copies).take_while(|change| *change.1 != 0);
        changes.map(|(&key, &copies)| (key, copies.into()))
    }
}

/// The bundles of all groups.
#[derive(Debug, Default)]
pub struct Bundles {
    /// By channel.
    pub summaries: Vec<Summary>,
    pub reactions: Vec<Reaction>,
    /// For each group, the first channel of each of its bundles.
    pub firsts: Vec<Vec<u32>>,
}

impl Bundles {
    /// Adds a group, and puts its channels in the order of their bundles.
    pub fn add(&mut self, channels: &mut Vec<Channel>, readers: &[u32]) {
        // By their shared reactant, after all that have none.
        let mut lists: Vec<Vec<(Summary, Channel)>> = vec![Vec::new()];
        let mut keys = Vec::new();
        for channel in channels.drain(..) {
            let summary = Summary::new(&channel, readers);
            let list = summary.map_or(0, |summary| {
                keys.resize(keys.len().max(summary.shared as usize + 1), 0);
                if keys[summary.shared as usize] == 0 {
                    keys[summary.shared as usize] = lists.len();
                    lists.push(Vec::new());
                }
                keys[summary.shared as usize]
            });
            let (list, summary) = (&mut lists[list], summary.unwrap_or_default());
            // Those with another reactant come first, where an update looks for counts to fetch.
            let seconds = list.partition_point(|entry| entry.0.order == Order::Second);
            let last = list.len();
            list.push((summary, channel));
            if summary.order == Order::Second {
                list.swap(seconds, last);
            }
        }
        let (group, mut firsts) = (self.firsts.len() as u32, Vec::new());
        for (at, list) in lists.into_iter().enumerate() {
            let (most, all) = (if at == 0 { 1 } else { MAX_CHANNELS }, list.len());
            for (place, (mut summary, channel)) in list.into_iter().enumerate() {
                if place % most == 0 {
                    summary.channels = most.min(all - place) as u8;
                    firsts.push(self.summaries.len() as u32);
                }
                self.summaries.push(Summary { group, leaf: firsts.len() as u32 - 1, ..summary });
                channels.push(channel);
            }
        }
        self.firsts.push(firsts);
    }

    /// The first channel of the bundle that a channel is in.
    pub fn first(&self, channel: usize) -> usize {
        let Summary { group, leaf, .. } = self.summaries[channel];
        self.firsts[group as usize][leaf as usize] as usize
    }

    /// The levels below the root in a tree of a group's bundles, eight to a block.
    #[inline(always)]
    pub fn height(&self, group: usize) -> usize {
        ((self.firsts[group].len() - 1) | 1).ilog2() as usize / 3
    }
}

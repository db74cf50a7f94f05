//! The total rate, and the choice of the next step: a group, a content, a channel, then compartments
//! from the outside in.

use cwc_core::{Place, RunError};

use super::Tree;
use super::channels::Channel;
use super::mirror::{Mirror, Plain};
use super::nodes::TOP;
use super::plan::Plan;
use super::shape::Inside;
use crate::Program;
use crate::random::Random;
use crate::rewrite::Side;
use crate::sums::pick;

/// The rate of a channel, or of a whole rule by the plain definition, in one content.
pub struct Share<'a> {
    pub channel: &'a Channel,
    pub plain: bool,
    pub node: usize,
    pub rate: f64,
}

impl Tree {
    /// The rate of a group; not finite if only [`Tree::shares`] can tell.
    #[inline(always)]
    fn group_rate(&self, plan: &Plan, group: usize) -> f64 {
        let (weight, factor) =
            (self.top[group] + self.nodes.inner.total(group), self.factors[group]);
        if factor >= 0.0 && factor.is_finite() {
            return weight * factor;
        }
        let matched =
            || plan.groups[group].guards.iter().any(|&count| self.nodes.counts[count] != 0.0);
        if weight != 0.0 || (!factor.is_finite() && matched()) { f64::NAN } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn kept_total(&self, plan: &Plan) -> f64 {
        (0..plan.groups.len()).fold(0.0, |total, group| total + self.group_rate(plan, group))
    }

    /// Goes through every rule in every content, using the plain definition wherever a factor is no
    /// rate. That is mostly an error, but two negative factors make a sound rate.
    #[inline(never)]
    pub(super) fn shares<'a>(
        &self,
        program: &Program,
        plan: &'a Plan,
        time: f64,
        each: &mut dyn FnMut(Share<'a>),
    ) -> Result<f64, RunError> {
        let mut channels = vec![Vec::new(); program.rewrites().len()];
        for (group, &factor) in plan.groups.iter().zip(&self.factors) {
            let members = plan.chunks[group.chunks.clone()]
                .iter()
                .flat_map(|chunk| &plan.channels[chunk.channels.clone()]);
            members.for_each(|channel| channels[channel.rule].push((channel, factor)));
        }
        let (nodes, mut mirror, mut total) = (&self.nodes, Mirror::default(), 0.0);
        let mut plain = Plain { mirror: &mut mirror, plan, nodes, store: &program.model().store };
        let mut shares = Vec::new();
        for (channels, rewrite) in channels.iter().zip(program.rewrites()) {
            for node in (0..nodes.list.len())
                .filter(|&node| nodes.in_use(node) && self.admits(plan, rewrite.rule.place, node))
            {
                let mut sound = true;
                for &(channel, factor) in channels {
                    let rate = channel.shape.weight(nodes.site(node)) * factor;
                    sound &= rate == 0.0 || (rate > 0.0 && rate.is_finite() && !channel.plain);
                    shares.push(Share { channel, plain: false, node, rate });
                }
                if !sound {
                    let rate = plain.rate(node, &rewrite.rule, time)?;
                    shares = vec![Share { channel: channels[0].0, plain: true, node, rate }];
                }
                for share in shares.drain(..).filter(|share| share.rate > 0.0) {
                    total = rewrite.rule.checked_rate(total + share.rate, 1.0, time)?;
                    each(share);
                }
            }
        }
        Ok(total)
    }

    pub(super) fn admits(&self, plan: &Plan, place: Place, node: usize) -> bool {
        match place {
            Place::Anywhere => true,
            Place::Top => node == TOP,
            Place::Inside(atom) => {
                self.nodes.site(node).count(plan.keys.key(atom, Side::Wrap)) > 0.0
            }
        }
    }

    /// Chooses by the kept rates, whose total must be finite and above zero.
    #[inline(always)]
    pub(super) fn choose<'a>(
        &mut self,
        program: &Program,
        plan: &'a Plan,
        random: &mut Random,
    ) -> Share<'a> {
        let column = match plan.groups.len() {
            1 => 0,
            groups => pick(
                (0..groups).map(|group| self.group_rate(plan, group)),
                random.below(self.total),
            ),
        };
        let (top, inner) = (self.top[column], self.nodes.inner.total(column));
        let target = random.below(top + inner);
        let (node, target) = if target < top || inner == 0.0 {
            (TOP, target)
        } else {
            let node = self.ahead.content(&self.nodes, column, random);
            (node, random.below(self.nodes.inner.get(column, node)))
        };
        let chunks = plan.groups[column].chunks.clone();
        let rates = &self.nodes.cells[node * self.nodes.stride + plan.keys.dense..][chunks.clone()];
        let at = pick(rates.iter().copied(), target);
        let (rate, channels) =
            (rates[at], &plan.channels[plan.chunks[chunks.start + at].channels.clone()]);
        let channel = match channels {
            [channel] => channel,
            _ => &channels[self.choose_channel(program, plan, channels, node, random.below(rate))],
        };
        Share { channel, plain: channel.plain, node, rate }
    }

    #[inline(never)]
    fn choose_channel(
        &mut self,
        program: &Program,
        plan: &Plan,
        channels: &[Channel],
        node: usize,
        target: f64,
    ) -> usize {
        pick(channels.iter().map(|channel| self.rate(program, plan, channel, node)), target)
    }

    /// Chooses among the [`Tree::shares`].
    #[inline(never)]
    pub(super) fn choose_slowly<'a>(
        &self,
        program: &Program,
        plan: &'a Plan,
        time: f64,
        random: &mut Random,
    ) -> Result<Share<'a>, RunError> {
        let (mut target, mut chosen) = (random.below(self.total), None);
        self.shares(program, plan, time, &mut |share| {
            if target >= 0.0 {
                target -= share.rate;
                chosen = Some(share);
            }
        })?;
        chosen.ok_or(RunError::TooManyMatches)
    }

    /// Seats a match of a channel in the content in the first seat.
    #[inline(always)]
    pub(super) fn draw(&mut self, channel: &Channel, random: &mut Random) {
        let seats = &mut self.editor.seats;
        for draw in &channel.draws {
            let Some(brood) = &self.nodes.list[seats[draw.parent]].brood else { continue };
            match &draw.inside {
                Inside::Nothing => {}
                &Inside::One(column) => {
                    seats[draw.children[0]] =
                        brood.member(self.ahead.place(&self.nodes, brood, column, random));
                }
                Inside::Several(siblings) => {
                    for (&child, place) in draw.children.iter().zip(siblings.draw(
                        &self.nodes,
                        brood,
                        &mut self.ahead,
                        random,
                    )) {
                        seats[child] = brood.member(place as usize);
                    }
                }
            }
        }
    }
}

//! Rates that do not split into factors: steps are drawn from an upper bound, and accepted with the
//! true rate over that bound, which is exact.
//!
//! A bound holds while all that it reads from outside its compartment stays in a *window*. That is
//! a total, or a count in another compartment of the match, whose window spans all compartments
//! that could take that part. Leaving a window costs a pass through the term, and a wide one costs
//! rejections, so the width is adjusted until neither outweighs the other.

use std::cell::Cell;

use cwc_core::{Leaf, RunError};

use super::Tree;
use super::arena::{Arena, TOP};
use super::node::NodeView;
use crate::clock::Clock;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::channels::Channel;
use crate::exact::tree::compile::interval::{Interval, range};
use crate::exact::tree::compile::keys::DEFERRED;
use crate::exact::tree::compile::weight::RateFactor;

/// The limits of [`Windows::slack`].
const MOST_SLACK: f64 = 0.5;
const LEAST_SLACK: f64 = 1.0 / (1 << 24) as f64;

#[derive(Clone, Debug)]
pub struct Windows {
    /// By count.
    totals: Vec<Interval>,
    /// For each count in another compartment, its window and the values that it has had.
    remote: Vec<(Interval, Cell<Interval>)>,
    /// How far a window reaches beyond its values, as a share of them.
    slack: f64,
    /// Whether any does.
    has_slack: bool,
    is_left: Cell<bool>,
    is_too_wide: bool,
    /// Since the windows were set.
    rejections: usize,
}

impl Windows {
    pub fn new(rules: &CompiledRules) -> Windows {
        Windows {
            totals: vec![Interval::EMPTY; rules.windowed_counts.last().map_or(0, |last| last + 1)],
            remote: vec![(Interval::EMPTY, Cell::new(Interval::EMPTY)); rules.remote_counts],
            slack: MOST_SLACK / 16.0,
            has_slack: false,
            is_left: Cell::new(false),
            is_too_wide: false,
            rejections: 0,
        }
    }

    #[inline(never)]
    fn around(&mut self, values: Interval) -> Interval {
        if !(values.high - values.low).is_finite() {
            return values;
        }
        let [below, above] = [values.low.abs(), values.high.abs()].map(|size| {
            // A small count gets some room too, since it cannot move by less than one.
            if size.floor() == size {
                (self.slack * (size + 4.0)).floor()
            } else {
                self.slack * size
            }
        });
        self.has_slack |= below + above > 0.0 && self.slack > LEAST_SLACK;
        let low = values.low - below;
        Interval {
            low: if values.low < 0.0 { low } else { low.max(0.0) },
            high: values.high + above,
        }
    }
}

impl RateFactor {
    /// Notes the counts here that a factor in another compartment reads.
    #[inline(never)]
    pub(super) fn report(&self, view: NodeView) {
        let windows = &view.arena.windows;
        for (remote, weight) in &self.reported {
            let (value, (window, seen)) =
                (weight.value_out_of_line(view), &windows.remote[*remote]);
            seen.set(seen.get().with(value));
            windows.is_left.set(windows.is_left.get() || !window.contains(value));
        }
    }

    /// Not a number unless every value within the windows is a rate.
    #[inline(never)]
    pub(super) fn bound(&self, view: NodeView) -> f64 {
        let (windows, mut is_unmatched) = (&view.arena.windows, false);
        let values = range(&self.expr, &mut |leaf| {
            let values = match leaf {
                Leaf::Count(count) => windows.totals[count],
                Leaf::Local(local) => match self.remote[local] {
                    Some(remote) => windows.remote[remote.window].0,
                    None => Interval::point(self.locals[local].value_out_of_line(view)),
                },
                leaf => Interval::point(view.arena.global(leaf)),
            };
            is_unmatched |= values.is_empty();
            values
        });
        match values {
            _ if is_unmatched => 0.0,
            _ if values.is_rate() => values.high,
            _ => f64::NAN,
        }
    }
}

/// The true rate of a match over its bound.
fn acceptance(channel: &Channel, arena: &Arena, embedding: &[usize]) -> f64 {
    let mut share = 1.0;
    for (at, factor) in &channel.bounded {
        let value = factor.value_with(arena, &|local| {
            embedding[factor.remote[local].map_or(*at, |remote| remote.node)]
        });
        share *= value / factor.bound(arena.view(embedding[*at]));
    }
    share
}

impl Tree {
    /// Sets the windows anew if one is left or they are too wide.
    #[inline(never)]
    pub(super) fn update_windows(&mut self, rules: &CompiledRules) {
        let Arena { windows, counts, list, .. } = &mut self.arena;
        let is_outside = |&count: &usize| {
            let (window, value) = (windows.totals[count], counts[count]);
            !(window.contains(value) || (window.low.is_nan() && value.is_nan()))
        };
        if std::mem::take(&mut windows.is_too_wide) {
            windows.slack = (windows.slack / 2.0).max(LEAST_SLACK);
        } else if !windows.is_left.get() && !rules.windowed_counts.iter().any(is_outside) {
            return;
        } else if 4 * windows.rejections < list.len() {
            windows.slack = (windows.slack * 2.0).min(MOST_SLACK);
        }
        if !windows.remote.is_empty() {
            windows.remote.iter().for_each(|remote| remote.1.set(Interval::EMPTY));
            self.update_everywhere(rules);
        }
        let Arena { windows, counts, .. } = &mut self.arena;
        (windows.has_slack, windows.rejections) = (false, 0);
        for &count in &rules.windowed_counts {
            windows.totals[count] = windows.around(Interval::point(counts[count]));
        }
        for at in 0..windows.remote.len() {
            windows.remote[at].0 = windows.around(windows.remote[at].1.get());
        }
        windows.is_left.set(false);
        self.update_everywhere(rules);
    }

    /// Draws steps until one is accepted, and leaves its time in `clock.next`. So no pause can fall
    /// between a rejection and the next try.
    ///
    /// Says whether the bounds were of use. If not, no step comes before `self.idle_until`.
    #[inline(never)]
    pub(super) fn draw_by_rejection(
        &mut self,
        rules: &CompiledRules,
        clock: &mut Clock,
    ) -> Result<bool, RunError> {
        let (mut time, pass) = (clock.time, self.arena.list.len() + 32);
        for _ in 0..64 * pass {
            self.total = self.cached_total(rules);
            if self.total.is_finite() {
                time = clock.random.after(time, self.total);
                if time == f64::INFINITY || self.try_step(rules, clock) {
                    clock.next = time;
                    return Ok(true);
                }
                self.arena.charge(4);
                self.arena.windows.rejections += 1;
                if self.arena.windows.rejections < pass {
                    continue;
                }
            } else if !self.arena.windows.has_slack {
                break;
            }
            (self.arena.windows.is_too_wide, self.arena.list[TOP].changes) = (true, DEFERRED);
            self.propagate(rules, TOP, false)?;
        }
        self.idle_until = time;
        Ok(false)
    }

    fn try_step(&mut self, rules: &CompiledRules, clock: &mut Clock) -> bool {
        let (channel, node) = self.choose(rules, &mut clock.random);
        self.accepted = (channel, node);
        let channel = &rules.channels[channel];
        if channel.bounded.is_empty() {
            return true;
        }
        self.editor.embedding[0] = node;
        self.embed(channel, &mut clock.random);
        clock.random.below(1.0) < acceptance(channel, &self.arena, &self.editor.embedding)
    }
}

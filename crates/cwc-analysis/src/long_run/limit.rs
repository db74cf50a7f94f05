//! The limit of the distribution, and its description.

use cwc_core::Leaf;

use super::components::{Components, Kind};
use super::exploration::Exploration;
use super::stationary::{absorption, stationary};
use super::{Fate, LongRun};
use crate::moments::{Distribution, Spread, distribution, order_by, spread};
use crate::rows::Rows;
use crate::space::Space;
use crate::task::Meter;
use crate::{Error, StateText};

/// The fates and the terms that are listed.
const LISTED: usize = 20;

/// A [`Fate`] whose likeliest state is only a number.
#[derive(Clone, Copy, Debug)]
pub struct BottomComponent {
    pub probability: f64,
    pub states: u32,
    pub likeliest: u32,
    pub truncated: bool,
}

/// The limit of the distribution over the states explored so far.
#[derive(Default)]
pub struct LimitDistribution {
    pub masses: Vec<(u32, f64)>,
    pub fates: Vec<BottomComponent>,
    pub settling_time: f64,
    pub lost: f64,
    pub error: f64,
}

impl LimitDistribution {
    /// Over states that were explored breadth first.
    pub async fn new(exploration: &Exploration, meter: &Meter) -> Result<Self, Error> {
        let (rows, states) = (&exploration.rows, exploration.space.len());
        // Late components that lead only to unexplored states are most likely cut-off pieces of larger ones.
        let core = (exploration.verdicts.len() as u32).div_ceil(2);
        let components = Components::new(rows, states, 0, core, meter).await;
        let end = |state| {
            let ended = components.kind(state) != Kind::Transient;
            ended.then_some(components.of[state as usize] as usize)
        };
        let (entered, settling_time) =
            absorption(rows, states, components.kinds.len(), &end, meter).await?;
        let mut limit = LimitDistribution {
            settling_time,
            error: entered.error,
            ..LimitDistribution::default()
        };
        for (component, &probability) in entered.shares.iter().enumerate() {
            match components.kinds[component] {
                Kind::Transient => {}
                Kind::Unexplored => limit.lost += probability,
                Kind::Bottom => {
                    limit.add(exploration, &components, component, probability, meter).await?
                }
            }
        }
        Ok(limit)
    }

    async fn add(
        &mut self,
        exploration: &Exploration,
        components: &Components,
        component: usize,
        probability: f64,
        meter: &Meter,
    ) -> Result<(), Error> {
        let found = components.members(component);
        let order = order_by(&mut found.iter().map(|&state| f64::from(state)));
        let members: Vec<_> = order.iter().map(|&at| found[at]).collect();
        let inside = stationary(&exploration.rows, &members, meter).await?;
        let (mut likeliest, mut truncated) = ((0, 0.0), false);
        for (&state, &share) in members.iter().zip(&inside.shares) {
            let leaks = |&target: &u32| components.kind(target) == Kind::Unexplored;
            if exploration.rows.targets(state).iter().any(leaks) {
                self.lost += probability * share;
                truncated = true;
            }
            if share > likeliest.1 {
                likeliest = (state, share);
            }
            self.masses.push((state, probability * share));
        }
        self.error += probability * inside.error;
        let (states, likeliest) = (members.len() as u32, likeliest.0);
        self.fates.push(BottomComponent { probability, states, likeliest, truncated });
        meter.spend(200).await;
        Ok(())
    }

    /// All but the number of states, and whether they are complete.
    pub async fn describe(
        &self,
        space: &mut Space,
        rows: &Rows,
        meter: &Meter,
    ) -> Result<LongRun, Error> {
        let observables = self.observables(space, meter).await?;
        let text = |state| StateText::new(&space.model, &space.store, &space.state(state), 10_000);
        let fate = |&at: &usize| {
            let BottomComponent { probability, states, likeliest, truncated } = self.fates[at];
            let dead_end = rows.targets(likeliest).is_empty();
            Fate { probability, states, truncated, dead_end, likeliest: text(likeliest) }
        };
        let term = |&at: &usize| (text(self.masses[at].0), self.masses[at].1);
        let fates = order_by(&mut self.fates.iter().map(|fate| -fate.probability));
        let mut terms: Vec<usize> = Vec::new();
        for (at, entry) in self.masses.iter().enumerate() {
            terms.insert(terms.partition_point(|&other| self.masses[other].1 >= entry.1), at);
            terms.truncate(LISTED);
        }
        Ok(LongRun {
            fates: fates.iter().take(LISTED).map(fate).collect(),
            components: self.fates.len() as u32,
            settling_time: self.settling_time,
            likeliest: terms.iter().map(term).collect(),
            observables,
            lost: self.lost,
            error: self.error,
            ..LongRun::default()
        })
    }

    async fn observables(
        &self,
        space: &mut Space,
        meter: &Meter,
    ) -> Result<Vec<Option<(Spread, Distribution)>>, Error> {
        let model = space.model.clone();
        let mut points = vec![Vec::new(); model.observables.len()];
        for (nth, &(state, mass)) in self.masses.iter().enumerate() {
            let state = space.state(state);
            let counts = space.counts(&state)?;
            for (points, observable) in points.iter_mut().zip(&model.observables) {
                points.push((observable.expr.value(&state.params, &counts, 0.0), mass));
                if nth % 65_536 == 65_535 {
                    *points = distribution(std::mem::take(points));
                }
            }
            meter.spend(space.take_effort()).await;
        }
        let described = points.into_iter().zip(&model.observables).map(|(points, observable)| {
            let timeless = observable.expr.leaves().all(|leaf| leaf != Leaf::Time);
            timeless.then(|| (spread(&points), distribution(points)))
        });
        Ok(described.collect())
    }
}

//! Where a run ends up: in one of the chain's bottom components, and there in equilibrium.

pub(crate) mod components;
mod elimination;
mod iteration;
pub(crate) mod stationary;
pub(crate) mod survey;

use std::rc::Rc;

use cwc_core::{Leaf, Model};
use serde::{Deserialize, Serialize};

use crate::moments::{Distribution, Spread, distribution, order_by, spread};
use crate::task::Meter;
use crate::{Allowance, Error, Task};
use components::{Components, Kind};
use stationary::{absorption, stationary};
use survey::{NEGLIGIBLE, Survey};

/// The fates and the terms that are listed.
const LISTED: usize = 20;

/// A chain's behaviour as the time goes to infinity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LongRun {
    /// The likeliest bottom components, likeliest first.
    pub fates: Vec<Fate>,
    /// The bottom components in all.
    pub components: u32,
    /// The mean time until a run enters one.
    pub settling_time: f64,
    /// The likeliest terms as source, with their long-run probabilities, likeliest first.
    pub terms: Vec<(String, f64)>,
    /// For each observable; `None` for one that reads the time.
    pub observables: Vec<Option<(Spread, Distribution)>>,
    pub states: u32,
    /// If not, transitions to unexplored states were left out and the result is an estimate.
    pub complete: bool,
    /// The probability of leaving the explored states, or of being on their edge.
    pub lost: f64,
    /// An estimate of the numerical error, summed over all the probabilities.
    pub error: f64,
}

/// A set of states that a run never leaves once it has entered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fate {
    pub probability: f64,
    pub states: u32,
    /// Whether it is one state with no step at all.
    pub dead_end: bool,
    /// Its likeliest term, as source.
    pub term: String,
}

/// Absorption and long-run probabilities.
pub fn long_run(model: Rc<Model>, allowance: Allowance) -> Task<LongRun> {
    Task::new(|meter| async move {
        let mut survey = Survey::new(model, allowance.limits)?;
        loop {
            survey.widen(None, &meter).await?;
            let limit = Limit::new(&survey, &meter).await?;
            if limit.lost <= NEGLIGIBLE || survey.is_over() && limit.lost <= allowance.lost {
                return limit.describe(&mut survey, &meter).await;
            } else if survey.is_over() {
                return Err(Error::Unsettled { lost: limit.lost, states: survey.space.len() });
            }
        }
    })
}

/// The limit of the distribution over the states explored so far.
#[derive(Default)]
struct Limit {
    masses: Vec<(u32, f64)>,
    /// Each bottom component's probability, size and likeliest state.
    fates: Vec<(f64, u32, u32)>,
    settling_time: f64,
    lost: f64,
    error: f64,
}

impl Limit {
    async fn new(survey: &Survey, meter: &Meter) -> Result<Limit, Error> {
        let (rows, states) = (&survey.rows, survey.space.len());
        // Late components that lead only beyond are most likely cut-off pieces of larger ones.
        let core = (survey.verdicts.len() as u32).div_ceil(2);
        let components = Components::new(rows, states, core, meter).await;
        let end = |state| {
            let ended = components.kind(state) != Kind::Transient;
            ended.then_some(components.of[state as usize] as usize)
        };
        let (entered, settling_time) =
            absorption(rows, states, components.kinds.len(), &end, meter).await?;
        let mut limit = Limit { settling_time, error: entered.error, ..Limit::default() };
        for (component, &probability) in entered.shares.iter().enumerate() {
            match components.kinds[component] {
                Kind::Transient => {}
                Kind::Beyond => limit.lost += probability,
                Kind::Bottom => {
                    limit.add(survey, &components, component, probability, meter).await?
                }
            }
        }
        Ok(limit)
    }

    async fn add(
        &mut self,
        survey: &Survey,
        components: &Components,
        component: usize,
        probability: f64,
        meter: &Meter,
    ) -> Result<(), Error> {
        let found = components.members(component);
        let order = order_by(&mut found.iter().map(|&state| f64::from(state)));
        let members: Vec<_> = order.iter().map(|&at| found[at]).collect();
        let inside = stationary(&survey.rows, &members, meter).await?;
        let mut likeliest = (0, 0.0);
        for (&state, &share) in members.iter().zip(&inside.shares) {
            let leaks = |&target: &u32| components.kind(target) == Kind::Beyond;
            if survey.rows.targets(state).iter().any(leaks) {
                self.lost += probability * share;
            }
            if share > likeliest.1 {
                likeliest = (state, share);
            }
            self.masses.push((state, probability * share));
        }
        self.error += probability * inside.error;
        self.fates.push((probability, members.len() as u32, likeliest.0));
        meter.spend(200).await;
        Ok(())
    }

    async fn describe(self, survey: &mut Survey, meter: &Meter) -> Result<LongRun, Error> {
        let observables = self.observables(survey, meter).await?;
        let space = &survey.space;
        let text = |state| {
            space.model.alphabet.term_text_within(&space.store, &space.state(state).term, 10_000)
        };
        let fate = |&at: &usize| {
            let (probability, states, likeliest) = self.fates[at];
            let dead_end = survey.rows.targets(likeliest).is_empty();
            Fate { probability, states, dead_end, term: text(likeliest) }
        };
        let term = |&at: &usize| (text(self.masses[at].0), self.masses[at].1);
        let fates = order_by(&mut self.fates.iter().map(|fate| -fate.0));
        let terms = order_by(&mut self.masses.iter().map(|entry| -entry.1));
        Ok(LongRun {
            fates: fates.iter().take(LISTED).map(fate).collect(),
            components: self.fates.len() as u32,
            settling_time: self.settling_time,
            terms: terms.iter().take(LISTED).map(term).collect(),
            observables,
            states: space.len(),
            complete: survey.is_complete(),
            lost: self.lost,
            error: self.error,
        })
    }

    async fn observables(
        &self,
        survey: &mut Survey,
        meter: &Meter,
    ) -> Result<Vec<Option<(Spread, Distribution)>>, Error> {
        let model = survey.space.model.clone();
        let mut points = vec![Vec::new(); model.observables.len()];
        for (nth, &(state, mass)) in self.masses.iter().enumerate() {
            let state = survey.space.state(state);
            let counts = survey.space.counts(&state)?;
            for (points, observable) in points.iter_mut().zip(&model.observables) {
                points.push((observable.expr.value(&state.params, &counts, 0.0), mass));
                if nth % 65_536 == 65_535 {
                    *points = distribution(std::mem::take(points));
                }
            }
            meter.spend(survey.space.bill()).await;
        }
        let described = points.into_iter().zip(&model.observables).map(|(points, observable)| {
            let timeless = observable.expr.leaves().all(|leaf| leaf != Leaf::Time);
            timeless.then(|| (spread(&points), distribution(points)))
        });
        Ok(described.collect())
    }
}

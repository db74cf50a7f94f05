//! The long run over the states of a region, and how often each is visited.

use super::equilibrium::{Equilibrium, NONE, breadth_first, dissection_work, likeliest, tolerance};
use super::region::Region;
use crate::long_run::components::{Components, Kind};
use crate::long_run::elimination::normalised;
use crate::long_run::limit::{BottomComponent, LimitDistribution};
use crate::long_run::multilevel::Target;
use crate::long_run::stationary::{Restarting, refine};
use crate::rows::Rows;
use crate::task::Meter;

/// A component with more than this on its edge is only a piece of something larger.
const MAX_EDGE: f64 = 0.01;

pub struct Round {
    pub limit: LimitDistribution,
    /// The part of the lost probability that leaves the region before it settles.
    pub strayed: f64,
    /// How far the result moves if what leaves the region comes back at the anchors.
    pub doubt: f64,
    /// For each state: the mean visits of a run that has yet to settle; or else its long-run
    /// probability, raised for a state that is left unusually fast.
    pub visits: Vec<f64>,
    components: Components,
}

impl Round {
    pub async fn solve(region: &mut Region, meter: &Meter) -> Round {
        let states = region.space.len();
        let mut round = Round {
            limit: LimitDistribution::default(),
            strayed: 0.0,
            doubt: 0.0,
            visits: vec![0.0; states as usize],
            components: Components::new(&region.rows, states, region.start, 0, meter).await,
        };
        let mut equilibria = round.classify(region, meter).await;
        let mut entered = round.absorb(region, meter).await;
        for (component, &probability) in entered.iter().enumerate() {
            if round.components.kinds[component] == Kind::Unexplored {
                round.strayed += probability;
            }
        }
        round.limit.lost = round.strayed;
        while let Some((component, equilibrium)) = equilibria.pop() {
            let probability = entered[component];
            let is_anchored =
                |&anchor: &u32| round.components.of[anchor as usize] == component as u32;
            let weight = if region.anchors.iter().any(is_anchored) { 1.0 } else { probability };
            if round.components.kinds[component] == Kind::Bottom {
                round.add_fate(&equilibrium, probability);
                round.pass_on(&region.rows, &equilibrium, weight, &mut entered);
            } else {
                // All that enters a piece leaves it again.
                round.pass_on(
                    &region.rows,
                    &equilibrium,
                    weight / equilibrium.edge_visits,
                    &mut entered,
                );
            }
            for (at, &state) in equilibrium.members.iter().enumerate() {
                round.visits[state as usize] = weight * equilibrium.visits[at];
                region.guesses[state as usize] = weight.max(1e-30)
                    * equilibrium.second_shares.get(at).unwrap_or(&equilibrium.shares[at]);
            }
            meter.spend(50 + 30 * equilibrium.members.len() as u64).await;
        }
        // A run may go there for good, however seldom.
        if region.anchors.iter().any(|&anchor| round.kind(anchor) == Kind::Unexplored) {
            round.doubt = 1.0;
        }
        round
    }

    pub fn kind(&self, state: u32) -> Kind {
        self.components.kind(state)
    }

    /// The most visited state, if it and `state` lead to one another and to no bottom component.
    pub fn centre_around(&self, state: u32) -> Option<u32> {
        let centre = likeliest(&self.visits);
        let is_joined = self.components.of[centre] == self.components.of[state as usize];
        (is_joined && self.kind(state) != Kind::Transient).then_some(centre as u32)
    }

    /// Solves each component that leads to no bottom one, and counts it as one if it holds a run.
    async fn classify(&mut self, region: &Region, meter: &Meter) -> Vec<(usize, Equilibrium)> {
        let (mut equilibria, mut places) = (Vec::new(), vec![NONE; self.visits.len()]);
        for component in 0..self.components.kinds.len() {
            let members = self.components.members(component);
            let of = |state: u32| self.components.of[state as usize] as usize;
            let is_explored = |&target: &u32| {
                of(target) != component && self.components.kind(target) != Kind::Unexplored
            };
            meter.spend(30 * members.len() as u64).await;
            self.components.kinds[component] = if !region.rows.has(members[0]) {
                Kind::Unexplored
            } else if self.components.outlets(component).iter().any(is_explored) {
                Kind::Transient
            } else {
                let first = members.iter().copied().min().unwrap_or_default();
                let is_member = |state| of(state) == component;
                let members = breadth_first(&region.rows, first, &is_member, &mut places);
                let equilibrium = Equilibrium::new(region, members, &places, meter).await;
                equilibrium.members.iter().for_each(|&state| places[state as usize] = NONE);
                let holds = equilibrium.edge_visits <= MAX_EDGE;
                equilibria.push((component, equilibrium));
                if holds { Kind::Bottom } else { Kind::Unexplored }
            };
        }
        equilibria
    }

    /// The probability that each component is the first one entered that is not transient.
    async fn absorb(&mut self, region: &mut Region, meter: &Meter) -> Vec<f64> {
        let components = &self.components;
        let mut entered = vec![0.0; components.kinds.len()];
        let is_transient = |state| components.kind(state) == Kind::Transient;
        if !is_transient(region.start) {
            entered[components.of[region.start as usize] as usize] = 1.0;
            return entered;
        }
        let mut places = vec![NONE; self.visits.len()];
        let members = breadth_first(&region.rows, region.start, &is_transient, &mut places);
        let chain = Restarting::new(&region.rows, region.space.len(), &members, meter).await;
        let tolerance = |shares: &[f64]| {
            let mut flows = [0.0; 2];
            for &(from, to, rate) in &chain.outlets {
                flows[usize::from(components.kind(to) == Kind::Unexplored)] += shares[from] * rate;
            }
            tolerance(flows[1] / (flows[0] + flows[1]))
        };
        let target = Target { emphasis: &chain.ending, tolerance: &tolerance };
        let guess = members.iter().map(|&state| region.guesses[state as usize]).collect();
        let (logs, error) =
            refine(&chain.rows, guess, &target, dissection_work(region), meter).await;
        let (flows, time) = chain.outcome(&logs);
        for (outlet, flow) in chain.outlets.iter().zip(flows) {
            entered[components.of[outlet.1 as usize] as usize] += flow;
        }
        for (&state, share) in members.iter().zip(normalised(&logs).0) {
            region.guesses[state as usize] = share;
            self.visits[state as usize] = share * time.min(1e300) * region.rows.exit_rate(state);
        }
        (self.limit.settling_time, self.limit.error) = (time, error);
        entered
    }

    fn add_fate(&mut self, equilibrium: &Equilibrium, probability: f64) {
        let Equilibrium { members, shares, edge, error, doubt, on_edge, .. } = equilibrium;
        let masses = members.iter().zip(shares).map(|(&state, share)| (state, probability * share));
        self.limit.masses.extend(masses);
        self.limit.fates.push(BottomComponent {
            probability,
            states: members.len() as u32,
            likeliest: members[likeliest(shares)],
            truncated: !on_edge.is_empty(),
        });
        self.limit.lost += probability * edge;
        self.limit.error += probability * error;
        self.doubt += probability * doubt;
    }

    /// Hands the visits of a component's edge to the pieces beyond it, to guide the exploration.
    fn pass_on(&self, rows: &Rows, from: &Equilibrium, weight: f64, entered: &mut [f64]) {
        let of = |state: u32| self.components.of[state as usize] as usize;
        for (state, visits) in from.on_edge.iter().map(|&at| (from.members[at], from.visits[at])) {
            let outward = || rows.exits(state).filter(|exit| of(exit.0) != of(state));
            let total: f64 = outward().map(|exit| exit.1).sum();
            outward().for_each(|(to, rate)| entered[of(to)] += weight * visits * (rate / total));
        }
    }
}

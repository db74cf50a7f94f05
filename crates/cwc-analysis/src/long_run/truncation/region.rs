//! The states that have been explored, in any order.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::walk::step;
use crate::long_run::exploration::Exploration;
use crate::rows::Rows;
use crate::space::{Edge, Space};
use crate::task::Meter;
use crate::{Cut, Error};

/// The steps of the runs that are followed at one go.
pub const MAX_STEPS: u64 = 1_000_000;

/// What came of following runs.
pub struct Stretch {
    pub end: u32,
    /// The last state that was explored already.
    pub met_again: u32,
    pub new_states: u32,
    pub restarts: u32,
}

pub struct Region {
    pub space: Space,
    pub rows: Rows,
    /// State 0, or after pruning a likely state that leads back to it.
    pub start: u32,
    /// The states that have lost their rows.
    pruned: Vec<u32>,
    may_prune: bool,
    /// For each explored state, its probability up to a factor, from which an iteration starts.
    pub guesses: Vec<f64>,
    /// A state in each place where runs stay, once more than one is known.
    pub anchors: Vec<u32>,
    /// Seeded, so that a model always gets the same answer.
    pub random: Xoshiro256PlusPlus,
    /// Whether a limit has ended the exploration.
    pub is_full: bool,
    /// States whose terms are past the limits of the language.
    oversized: Vec<u32>,
    edges: Vec<Edge>,
}

impl Region {
    pub fn new(Exploration { space, rows, .. }: Exploration) -> Region {
        Region {
            guesses: vec![1.0; space.len() as usize],
            space,
            rows,
            start: 0,
            pruned: Vec::new(),
            may_prune: true,
            anchors: Vec::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            is_full: false,
            oversized: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub fn is_complete(&self) -> bool {
        (0..self.space.len()).all(|state| self.rows.has(state))
    }

    /// Whether no further state can be explored.
    pub fn is_exhausted(&self) -> bool {
        let unexplored = (0..self.space.len()).filter(|&state| !self.rows.has(state));
        self.is_full || unexplored.count() == self.oversized.len()
    }

    /// Gives a state its row, and says whether it is new and the limits allowed it.
    pub fn explore(&mut self, state: u32, guess: f64) -> Result<bool, Error> {
        if self.is_full || self.rows.has(state) {
            return Ok(false);
        }
        let Err(place) = self.oversized.binary_search(&state) else { return Ok(false) };
        match self.space.expand(state, &mut self.edges)? {
            Some(Cut::Term(_) | Cut::Draw) => self.oversized.insert(place, state),
            Some(_) => self.is_full = true,
            None => {
                let bytes = self.rows.set(state, &self.edges);
                self.space.reserve(bytes + self.solver_bytes(state));
                self.guesses.resize(self.space.len() as usize, 0.0);
                self.guesses[state as usize] = guess;
            }
        }
        Ok(self.rows.has(state))
    }

    /// The solver holds several more copies of each row, and many vectors.
    fn solver_bytes(&self, state: u32) -> usize {
        280 + 48 * self.rows.targets(state).len()
    }

    /// The states that have rows.
    pub fn len(&self) -> u32 {
        (0..self.space.len()).filter(|&state| self.rows.has(state)).count() as u32
    }

    /// Takes their rows from the states that have fewer than `least` visits, as have all that
    /// lead to them; and starts at `centre`.
    pub fn prune(&mut self, visits: &[f64], least: f64, centre: u32) {
        if !self.may_prune {
            return;
        }
        self.start = centre;
        let mut is_kept = vec![false; self.space.len() as usize];
        for (state, _) in (0..).zip(visits).filter(|entry| *entry.1 >= least) {
            is_kept[state as usize] = true;
            self.rows.targets(state).iter().for_each(|&target| is_kept[target as usize] = true);
        }
        for (state, is_kept) in (0..).zip(is_kept) {
            if !is_kept && self.rows.has(state) {
                self.space.release(self.solver_bytes(state));
                self.rows.unset(state);
                self.pruned.push(state);
            }
        }
    }

    pub fn is_pruned(&self) -> bool {
        self.start != 0 || !self.pruned.is_empty()
    }

    /// Undoes all pruning for good.
    pub async fn stop_pruning(&mut self, meter: &Meter) -> Result<(), Error> {
        (self.may_prune, self.start) = (false, 0);
        for state in std::mem::take(&mut self.pruned) {
            self.explore(state, self.guesses[state as usize])?;
            meter.spend(self.space.take_effort()).await;
        }
        Ok(())
    }

    /// Explores up to `budget` new states along a run `from` a state, and then along runs from the
    /// start, each until it `has_settled`.
    pub async fn follow_runs(
        &mut self,
        from: u32,
        has_settled: &dyn Fn(u32) -> bool,
        budget: u32,
        meter: &Meter,
    ) -> Result<Stretch, Error> {
        let mut stretch = Stretch { end: from, met_again: from, new_states: 0, restarts: 0 };
        for _ in 0..MAX_STEPS {
            let next = step(&self.rows, stretch.end, &mut self.random);
            stretch.restarts += u32::from(next.is_none_or(has_settled));
            let next = next.unwrap_or(self.start);
            let guess = self.guesses.get(stretch.end as usize).copied().unwrap_or(0.0);
            if self.explore(next, guess)? {
                stretch.new_states += 1;
            } else {
                stretch.met_again = next;
            }
            stretch.end = if has_settled(next) { self.start } else { next };
            meter.report(self.space.len(), None);
            meter.spend(30 + self.space.take_effort()).await;
            if stretch.new_states >= budget || self.is_full {
                break;
            }
        }
        Ok(stretch)
    }
}

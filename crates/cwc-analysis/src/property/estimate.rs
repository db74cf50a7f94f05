use std::ops::{AddAssign, Range};

use cwc_core::events::Moment;
use cwc_core::{Condition, Formula, Property, RunError, number_text};
use cwc_sim::{Program, Simulation, Stop};
use serde::{Deserialize, Serialize};

use super::interval::lower_bound;
use super::traps::Traps;
use crate::goal::{Verdict, conditions, judge, reads_time};

/// Steps after which a run is given up as undecided, with a time bound and without.
const MAX_STEPS: [u64; 2] = [100_000_000, 1_000_000];

/// Steps in undecided runs after which no more runs are started.
const MAX_UNDECIDED_STEPS: u64 = 10_000_000;

/// The runs so far, by what they say of a property.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Estimate {
    /// In which the property holds.
    pub satisfied: u64,
    /// In which it fails.
    pub violated: u64,
    /// Given up after too many steps.
    pub undecided: u64,
}

impl AddAssign for Estimate {
    fn add_assign(&mut self, other: Estimate) {
        self.satisfied += other.satisfied;
        self.violated += other.violated;
        self.undecided += other.undecided;
    }
}

impl Estimate {
    /// All of them.
    pub fn runs(&self) -> u64 {
        self.satisfied + self.violated + self.undecided
    }

    /// The share of runs that satisfy the property, if all were decided.
    pub fn share(&self) -> Option<f64> {
        (self.undecided == 0 && self.runs() > 0).then(|| self.satisfied as f64 / self.runs() as f64)
    }

    /// The 95% Clopper–Pearson interval. Undecided runs count against each end.
    pub fn interval(&self) -> (f64, f64) {
        (lower_bound(self.satisfied, self.runs()), 1.0 - lower_bound(self.violated, self.runs()))
    }

    /// Such as `0.25 (0.2415 to 0.2587 with 95% confidence, 10000 runs)`.
    pub fn text(&self) -> String {
        let (lower, upper) = self.interval();
        let scale = 10_f64.powi((2.5 - libm::log10(upper - lower)).clamp(3.0, 12.0) as i32);
        let [lower, upper] = [(lower * scale).floor(), (upper * scale).ceil()];
        let (lower, upper) = (number_text(lower / scale), number_text(upper / scale));
        let range = format!("{lower} to {upper} with 95% confidence, {} runs", self.runs());
        match self.share() {
            Some(share) => format!("{} ({range})", number_text((share * scale).round() / scale)),
            None => format!("{range}, of which {} stayed undecided", self.undecided),
        }
    }
}

/// Estimates the probability of a property by simulation, looking at every state of every run.
pub struct Estimator {
    program: Program,
    property: Property,
    seed: u64,
    runs: Range<u64>,
    estimate: Estimate,
    /// The steps that may still go to undecided runs.
    patience: u64,
    traps: Option<Traps>,
    monitored: Option<MonitoredRun>,
}

/// A run, and the state that it was in before its latest change.
struct MonitoredRun {
    run: Simulation,
    changes: u64,
    /// Whether the present state has yet to be read at the present instant.
    fresh: bool,
    params: Vec<f64>,
    counts: Vec<f64>,
}

impl Estimator {
    /// The runs are the first `runs` of the ensemble with this seed.
    pub fn new(program: Program, property: Property, seed: u64, runs: u64) -> Estimator {
        let part = Estimator::part(program, property, seed, 0..runs);
        Estimator { patience: MAX_UNDECIDED_STEPS, traps: Some(Traps::default()), ..part }
    }

    /// Some of the runs, for another thread. It ends with its first undecided run, and does not
    /// look for traps, which depends on all earlier runs.
    ///
    /// If no run stays undecided, parts add up to the estimate of [`Estimator::new`]. With a time
    /// bound they also do so up to the first that does, where that estimate ends too.
    pub fn part(program: Program, property: Property, seed: u64, runs: Range<u64>) -> Estimator {
        let (estimate, patience) = (Estimate::default(), 1);
        Estimator {
            program,
            property,
            seed,
            runs,
            estimate,
            patience,
            traps: None,
            monitored: None,
        }
    }

    /// The runs so far.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// Takes about `steps` more steps, and says whether the estimate is final.
    pub fn work(&mut self, steps: u64) -> Result<bool, RunError> {
        if let method @ cwc_core::Method::Ode = self.program.model().method() {
            return Err(RunError::in_method(
                method,
                0.0,
                "has no probabilities; use `method exact`",
            ));
        }
        let most = MAX_STEPS[usize::from(self.property.within.is_none())];
        let negated = matches!(self.property.formula, Formula::Always(_));
        let mut spent = 0;
        while !self.runs.is_empty() && self.patience > 0 {
            if spent >= steps {
                return Ok(false);
            }
            spent += 1;
            let Some(monitored) = &mut self.monitored else {
                let end = self.property.within.unwrap_or(0.0);
                cwc_core::events::check_occurrences(self.program.model(), end)?;
                let run = Simulation::new(&self.program, self.seed, self.runs.start)?;
                spent += 10 + run.compartments();
                let (params, counts) = (Vec::new(), Vec::new());
                self.monitored =
                    Some(MonitoredRun { run, changes: 0, fresh: true, params, counts });
                continue;
            };
            let verdict = monitored.step(&self.property)?;
            // Without a time bound, nothing else would end a run that circles for ever.
            let is_due = verdict == Verdict::Open
                && self.property.within.is_none()
                && monitored.changes >= 64
                && monitored.changes.is_power_of_two();
            let trapped = self.traps.as_mut().is_some_and(|traps| {
                is_due && traps.has_caught(&monitored.run, &self.property.formula, &mut spent)
            });
            match if trapped { Verdict::Blocked } else { verdict } {
                Verdict::Open if monitored.changes < most => continue,
                Verdict::Open => {
                    self.estimate.undecided += 1;
                    self.patience = self.patience.saturating_sub(most);
                }
                verdict if (verdict == Verdict::Reached) != negated => self.estimate.satisfied += 1,
                _ => self.estimate.violated += 1,
            }
            self.monitored = None;
            self.runs.start += 1;
        }
        Ok(true)
    }
}

impl MonitoredRun {
    /// Reads the present state for as long as it lasts. Running out of time counts as blocked.
    fn step(&mut self, property: &Property) -> Result<Verdict, RunError> {
        let (now, within) = (self.run.time(), property.within.unwrap_or(f64::INFINITY));
        if !self.run.program().model().events.is_empty() {
            while self.run.advance(now, 1_000)? == Stop::Budget {}
        }
        self.run.params().clone_into(&mut self.params);
        self.run.counts().clone_into(&mut self.counts);
        let look = |moment| judge(&property.formula, &self.params, &self.counts, moment);
        if self.fresh && look(Moment::At(now)) != Verdict::Open {
            return Ok(look(Moment::At(now)));
        }
        let steps = self.run.steps();
        let stop = self.run.advance(within, 1)?;
        let end = if stop == Stop::Budget { self.run.time() } else { within };
        self.changes += 1;
        // An event that fires just after `now` leaves the time where it is.
        self.fresh = end > now || self.run.steps() > steps;
        let mut verdict = Verdict::Open;
        if reads_time(&property.formula) {
            verdict = self.wait(&property.formula, now, end);
            if verdict == Verdict::Open && stop != Stop::Budget && end.is_finite() {
                verdict = look(Moment::At(end));
            }
        }
        Ok(if verdict == Verdict::Open && stop != Stop::Budget {
            Verdict::Blocked
        } else {
            verdict
        })
    }

    /// Reads the formula at every turn strictly between two times.
    fn wait(&self, formula: &Formula, mut time: f64, end: f64) -> Verdict {
        let look = |moment| judge(formula, &self.params, &self.counts, moment);
        let mut verdict = Verdict::Open;
        while time < end && verdict == Verdict::Open {
            verdict = look(Moment::After(time));
            let turn =
                |condition: &Condition| condition.truth(&self.params, &self.counts, time).until;
            time = conditions(formula).map(turn).fold(end, f64::min);
            if time < end && verdict == Verdict::Open {
                verdict = look(Moment::At(time));
            }
        }
        verdict
    }
}

use cwc_core::{LabelledTerm, RunError};

use crate::Program;
use crate::clock::Clock;
use crate::engine::Engine;
use crate::events::{Effect, Schedule};
use crate::random::Random;

/// Why [`Simulation::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The run is at the time asked for, and the events due at that time have fired.
    Time,
    /// The budget is used up. The time is that of the last step or event.
    Budget,
    /// No rule applies and no event is pending. The time is that of the last step or event.
    Stuck,
}

/// One run of a model. A clone goes on exactly as the original does, so it serves as a checkpoint.
#[derive(Clone, Debug)]
pub struct Simulation {
    program: Program,
    engine: Engine,
    clock: Clock,
    schedule: Schedule,
    params: Vec<f64>,
    failure: Option<RunError>,
}

impl Simulation {
    /// Run number `run` of the ensemble with this seed, at time 0 and before any event.
    pub fn new(program: &Program, seed: u64, run: u64) -> Result<Simulation, RunError> {
        Simulation::start(program, None, program.model().param_values(), Random::new(seed, run))
    }

    /// Goes on from any term, keeping its labels. Events up to `time` count as done.
    pub fn resume(
        program: &Program,
        term: &LabelledTerm,
        time: f64,
        params: &[f64],
        seed: u64,
        run: u64,
    ) -> Result<Simulation, RunError> {
        Simulation::start(program, Some((term, time)), params.to_vec(), Random::new(seed, run))
    }

    fn start(
        program: &Program,
        from: Option<(&LabelledTerm, f64)>,
        params: Vec<f64>,
        random: Random,
    ) -> Result<Simulation, RunError> {
        let model = program.model();
        let (term, time) = from.unzip();
        Ok(Simulation {
            program: program.clone(),
            engine: Engine::new(model, term)?,
            clock: Clock {
                random,
                time: time.unwrap_or(0.0),
                next: None,
                steps: 0,
                firings: vec![0; model.rules.len()],
                last_rule: None,
            },
            schedule: Schedule::new(model, time),
            params,
            failure: None,
        })
    }

    /// Runs up to the time `until`, which may be infinite, doing at most `max_steps` units of work.
    ///
    /// A step is one unit, or more if it is unusually costly, and so is a round of events. With a
    /// budget of 1, exactly one step or one round happens unless the time comes first. After an
    /// error the run stays where it is and gives that error again.
    pub fn advance(&mut self, until: f64, mut max_steps: u64) -> Result<Stop, RunError> {
        self.forget_last_rule();
        self.spend(until, &mut max_steps)
    }

    pub(crate) fn forget_last_rule(&mut self) {
        self.clock.last_rule = None;
    }

    pub(crate) fn spend(&mut self, until: f64, budget: &mut u64) -> Result<Stop, RunError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let until = until.max(self.clock.time);
        self.proceed(until, budget).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn proceed(&mut self, until: f64, budget: &mut u64) -> Result<Stop, RunError> {
        while *budget > 0 {
            if self.schedule.next <= self.clock.time {
                self.fire_events(budget)?;
                continue;
            }
            if self.schedule.turning {
                if until == self.clock.time {
                    return Ok(Stop::Time);
                }
                self.schedule.leave(self.clock.time);
                continue;
            }
            let (model, steps) = (self.program.model(), self.clock.steps);
            let horizon = until.min(self.schedule.next.next_down());
            self.engine.run(model, &self.params, &mut self.clock, horizon, budget)?;
            if self.clock.steps > steps {
                if !model.events.is_empty() {
                    self.schedule.next = self.clock.time;
                }
            } else if self.schedule.next <= until.min(f64::MAX) {
                self.clock.time = self.schedule.next;
            } else if self.clock.next == Some(f64::INFINITY) && self.schedule.next == f64::INFINITY
            {
                return Ok(Stop::Stuck);
            } else {
                self.clock.time = until;
                return Ok(Stop::Time);
            }
        }
        Ok(Stop::Budget)
    }

    /// One round: the events that are due together.
    fn fire_events(&mut self, budget: &mut u64) -> Result<(), RunError> {
        let (model, time) = (self.program.model(), self.clock.time);
        let counts = self.engine.counts();
        let due = self.schedule.due(model, &self.params, counts, time);
        if due.is_empty() {
            return Ok(());
        }
        let value = |expr: &cwc_core::Expr| expr.value(&self.params, counts, time);
        for effect in self.schedule.effects(model, &due, &value, (time, self.clock.steps))? {
            match effect {
                Effect::Atoms { atom, place, keep, add } => {
                    self.engine.edit(model, atom, place, &|count| (keep * count + add).max(0.0))?;
                }
                Effect::Param { param, value } => self.params[param] = value,
            }
        }
        // Waiting times have no memory, so the one drawn under the old rates is simply dropped.
        self.clock.next = None;
        *budget -= 1;
        Ok(())
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// How many times a rule has fired.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// The last rule that fired in the latest call of `advance`, if any did.
    pub fn last_rule(&self) -> Option<usize> {
        self.clock.last_rule
    }

    /// How often each rule has fired.
    pub fn firings(&self) -> &[u64] {
        &self.clock.firings
    }

    /// How often each event has fired.
    pub fn event_firings(&self) -> &[u64] {
        &self.schedule.firings
    }

    /// The values of the params now; events may have changed them.
    pub fn params(&self) -> &[f64] {
        &self.params
    }

    /// The values of [`cwc_core::Model::counts`] now.
    pub fn counts(&self) -> &[f64] {
        self.engine.counts()
    }

    /// Writes the value of each observable now.
    pub fn observables(&self, values: &mut [f64]) {
        self.observables_at(self.time(), values);
    }

    pub(crate) fn observables_at(&self, time: f64, values: &mut [f64]) {
        for (value, observable) in values.iter_mut().zip(&self.program.model().observables) {
            *value = observable.expr.value(&self.params, self.counts(), time);
        }
    }

    /// The total rate of each rule now, or the error that the next step would give.
    pub fn rule_rates(&self) -> Result<Vec<f64>, RunError> {
        self.engine.rule_rates(self.program.model(), &self.params, self.time())
    }

    /// How many compartments the term has, at all depths.
    pub fn compartments(&self) -> u64 {
        self.engine.compartments()
    }

    /// The term now. A compartment keeps its label for as long as the rules keep it.
    pub fn term(&self) -> LabelledTerm {
        self.engine.term()
    }

    /// Roughly the memory that a clone takes.
    pub fn size_in_bytes(&self) -> usize {
        let numbers = self.params.len() + self.firings().len() + self.counts().len();
        size_of::<Simulation>() + 8 * numbers + self.engine.size_in_bytes()
    }
}

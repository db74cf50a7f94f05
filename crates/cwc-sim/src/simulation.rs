use cwc_core::{Expr, LabelledTerm, Leaf, Op, RunError};

use crate::Program;
use crate::clock::Clock;
use crate::engine::Engine;
use crate::events::{Effect, Schedule};
use crate::flat::Flat;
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

/// Whether to take steps, or to stop with [`Stop::Budget`] just before the first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steps {
    Take,
    Hold,
}

impl Simulation {
    /// Run number `run` of the ensemble with this seed, at time 0 and before any event.
    pub fn new(program: &Program, seed: u64, run: u64) -> Result<Simulation, RunError> {
        let params = program.model().param_values();
        Ok(Simulation::start(
            program,
            Engine::new(program, &params)?,
            None,
            params,
            Random::new(seed, run),
        ))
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
        let engine = Engine::resume(program, term, params)?;
        Ok(Simulation::start(program, engine, Some(time), params.to_vec(), Random::new(seed, run)))
    }

    /// This run with another term, as if a step had led there: events that it sets off still fire.
    /// Its counts of steps and firings start again.
    pub fn steered(
        &self,
        term: &LabelledTerm,
        seed: u64,
        run: u64,
    ) -> Result<Simulation, RunError> {
        let resumed =
            Simulation::resume(&self.program, term, self.time(), &self.params, seed, run)?;
        Ok(Simulation { schedule: self.schedule.carried_over(self.time()), ..resumed })
    }

    pub(crate) fn start(
        program: &Program,
        engine: Engine,
        resumed: Option<f64>,
        params: Vec<f64>,
        random: Random,
    ) -> Simulation {
        Simulation {
            program: program.clone(),
            engine,
            clock: Clock::new(random, resumed.unwrap_or(0.0), program.model().rules.len()),
            schedule: Schedule::new(program.model(), resumed),
            params,
            failure: None,
        }
    }

    /// Runs up to the time `until`, which may be infinite, doing at most `max_steps` units of work.
    ///
    /// A step is one unit, or more if it is unusually costly, and so is a round of events. With a
    /// budget of 1, exactly one step or one round happens unless the time comes first. After an
    /// error the run stays where it is and gives that error again; a step that broke a limit may
    /// show in part.
    pub fn advance(&mut self, until: f64, mut max_steps: u64) -> Result<Stop, RunError> {
        self.forget_last_rule();
        self.spend(until, &mut max_steps, Steps::Take)
    }

    pub(crate) fn forget_last_rule(&mut self) {
        self.clock.last_rule = None;
    }

    pub(crate) fn spend(
        &mut self,
        until: f64,
        budget: &mut u64,
        steps: Steps,
    ) -> Result<Stop, RunError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let until = until.max(self.clock.time);
        self.proceed(until, budget, steps).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn proceed(&mut self, until: f64, budget: &mut u64, steps: Steps) -> Result<Stop, RunError> {
        while *budget > 0 {
            self.clock.check()?;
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
            let (before, horizon) = (self.clock.steps, until.min(self.before_event()));
            let allowed =
                if steps == Steps::Hold { 0 } else { self.clock.allowance().min(*budget) };
            let mut left = allowed;
            self.engine.run(&self.program, &mut self.clock, horizon, &mut left)?;
            *budget -= allowed - left;
            if self.clock.steps > before {
                self.stepped();
                *budget = budget.saturating_sub(self.schedule.cost);
            } else if self.clock.next <= horizon {
                break;
            } else if self.schedule.next <= until.min(f64::MAX) {
                self.clock.time = self.schedule.next;
            } else if self.clock.next.min(self.schedule.next) == f64::INFINITY {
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
        let value = |expr: &Expr| expr.value(&self.params, counts, time);
        let effects = self.schedule.effects(model, &due, &value, (time, self.clock.steps))?;
        for effect in &effects {
            if let Effect::Param { param, value } = *effect {
                self.params[param] = value;
            }
        }
        let work = self.engine.act(&self.program, &effects)?;
        *budget = budget.saturating_sub(1 + work + self.schedule.cost);
        // Waiting times have no memory, so the one drawn under the old rates is simply dropped.
        self.clock.next = f64::NAN;
        Ok(())
    }

    pub(crate) fn stepped(&mut self) {
        self.schedule.stepped(self.clock.time);
    }

    /// The last time at which a step comes before the next event. It is finite.
    pub(crate) fn before_event(&self) -> f64 {
        self.schedule.next.next_down()
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    pub(crate) fn flat_parts(&mut self) -> (&mut Flat, &mut Clock) {
        let Engine::Flat(flat) = &mut self.engine else {
            unreachable!("only a network runs in lanes")
        };
        (flat, &mut self.clock)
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
        values.iter_mut().zip(self.observables_at(self.time())).for_each(|(to, value)| *to = value);
    }

    pub(crate) fn observables_at(&self, time: f64) -> impl Iterator<Item = f64> {
        let counts = self.counts();
        self.program.model().observables.iter().map(move |each| match each.expr.ops[..] {
            [Op::Leaf(Leaf::Count(count))] => counts[count],
            _ => each.expr.value(&self.params, counts, time),
        })
    }

    /// The total rate of each rule now, or the error that the next step would give.
    pub fn rule_rates(&self) -> Result<Vec<f64>, RunError> {
        self.engine.rule_rates(&self.program, self.time())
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

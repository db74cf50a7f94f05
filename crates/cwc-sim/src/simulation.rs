use std::any::Any;

use cwc_core::chance::Sampler;
use cwc_core::events::{Deed, Effect, Moment, Round, Schedule, check_occurrences, starting_term};
use cwc_core::{LabelledTerm, Leaf, Op, RunError};

use crate::Program;
use crate::clock::Clock;
use crate::engine::Engine;
use crate::exact::tree::{Places, TreeEngine};
use crate::random::Random;

/// Why [`Simulation::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The run is at the time asked for, and the events due at that time have fired.
    Time,
    /// The budget is used up. The time is that of the last step or event.
    Budget,
    /// No rule applies and no event is pending, or an event has ended the run with `stop`. The time is that of the last step or event.
    Stuck,
}

/// One run of a model. A clone goes on exactly as the original does, so it serves as a checkpoint.
#[derive(Clone, Debug)]
pub struct Simulation {
    program: Program,
    engine: Box<dyn Engine>,
    clock: Clock,
    params: Vec<f64>,
    events: Events,
    event_firings: Vec<u64>,
    failure: Option<RunError>,
}

/// How far a run's events have come.
#[derive(Clone, Debug)]
struct Events {
    schedule: Schedule,
    /// When the schedule must be asked again.
    next: f64,
    /// The instant at which conditions are read as they are just after it.
    left_behind: Option<f64>,
}

/// Whether to take steps, or to stop with [`Stop::Budget`] just before the first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steps {
    Take,
    Hold,
    /// Takes them, but stops in that way whenever events may be due.
    Only,
}

fn clock(program: &Program, random: Random, time: f64) -> Clock {
    let mut clock = Clock::new(random, time, program.model().rules.len());
    clock.end = program.model().settings.until();
    clock
}

impl Simulation {
    /// Run number `run` of the ensemble with this seed, at time 0 and before any event.
    pub fn new(program: &Program, seed: u64, run: u64) -> Result<Simulation, RunError> {
        let (model, mut random) = (program.model(), Random::new(seed, run));
        let engine = if model.drawn_init().is_some() {
            let term = starting_term(model, &mut Sampler(&mut random))?;
            program.engine(Some((&term, &model.param_values())))?
        } else {
            program.engine(None)?
        };
        Ok(Simulation::start(program, engine, random))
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
        let (engine, random) = (program.engine(Some((term, params)))?, Random::new(seed, run));
        let schedule = Schedule::after(program.model(), params, engine.counts(), Moment::At(time));
        Ok(Simulation {
            clock: clock(program, random, time),
            params: params.to_vec(),
            events: Events { next: schedule.next_instant(), schedule, left_behind: None },
            ..Simulation::start(program, engine, random)
        })
    }

    /// This run with another term, as if a step had led there: events that it sets off still fire.
    /// Its counts of steps and firings start again.
    pub fn steered(
        &self,
        term: &LabelledTerm,
        seed: u64,
        run: u64,
    ) -> Result<Simulation, RunError> {
        let mut steered =
            Simulation::resume(&self.program, term, self.time(), &self.params, seed, run)?;
        steered.events = self.events.clone();
        steered.note_change();
        Ok(steered)
    }

    pub(crate) fn start(program: &Program, engine: Box<dyn Engine>, random: Random) -> Simulation {
        let (model, schedule) = (program.model(), Schedule::new(program.model()));
        Simulation {
            program: program.clone(),
            engine,
            clock: clock(program, random, 0.0),
            params: model.param_values(),
            events: Events { next: schedule.next_instant(), schedule, left_behind: None },
            event_firings: vec![0; model.events.len()],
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
        self.clock.last_rule = None;
        self.spend(until, &mut max_steps, Steps::Take)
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
            if self.has_stopped() {
                return Ok(Stop::Stuck);
            }
            self.clock.check()?;
            let time = self.clock.time;
            if self.events.next <= time {
                if steps == Steps::Only {
                    break;
                }
                if let Some(round) = self.next_round()? {
                    let work = self.fire(&round)?;
                    *budget = budget.saturating_sub(1 + work + self.program.event_cost());
                }
                continue;
            }
            if self.events.schedule.turns_just_after() {
                if until == time {
                    return Ok(Stop::Time);
                }
                (self.events.left_behind, self.events.next) = (Some(time), time);
                continue;
            }
            let (before, horizon) = (self.clock.steps, until.min(self.before_event()));
            let allowed =
                if steps == Steps::Hold { 0 } else { self.clock.allowance().min(*budget) };
            let mut left = allowed;
            self.engine.advance(&mut self.clock, horizon, &mut left)?;
            *budget -= allowed - left;
            if self.clock.steps > before || self.clock.time > time {
                self.note_change();
                *budget = budget.saturating_sub(self.program.event_cost());
            } else if self.clock.next <= horizon {
                break;
            } else if self.events.next <= until.min(f64::MAX) {
                self.clock.time = self.events.next;
            } else if self.clock.next.min(self.events.next) == f64::INFINITY
                && self.is_stuck(until)?
            {
                return Ok(Stop::Stuck);
            } else {
                self.clock.time = until;
                return Ok(Stop::Time);
            }
        }
        Ok(Stop::Budget)
    }

    /// Tells two causes of an infinite wait apart: no rule applies, or the rates are so small that
    /// the wait overflows. Then a run can reach any time, but no next step.
    fn is_stuck(&self, until: f64) -> Result<bool, RunError> {
        let rates = self.rule_rates()?;
        match rates.iter().position(|&rate| rate > 0.0) {
            None => Ok(true),
            Some(_) if until.is_finite() => Ok(false),
            Some(rule) => Err(RunError::BadRate {
                rule: self.program.model().rules[rule].name.clone(),
                time: self.time(),
                value: rates[rule],
            }),
        }
    }

    /// Makes the run fail if an event would repeat too often by the time `end`.
    pub(crate) fn plan_until(&mut self, end: f64) {
        if end.is_finite() {
            self.clock.end = end;
        }
        if let Err(error) = check_occurrences(self.program.model(), end) {
            self.failure.get_or_insert(error);
        }
    }

    /// Takes the events that are due together, if any are. The caller must fire them.
    pub(crate) fn next_round(&mut self) -> Result<Option<Round>, RunError> {
        let (Events { schedule, next, left_behind }, time) = (&mut self.events, self.clock.time);
        let moment =
            if *left_behind == Some(time) { Moment::After(time) } else { Moment::At(time) };
        let round = schedule.next_round(
            self.program.model(),
            &self.params,
            self.engine.counts_for_events(),
            moment,
            &mut Sampler(&mut self.clock.random),
        )?;
        *next = schedule.next_instant();
        Ok(round)
    }

    /// Gives the work that it took.
    pub(crate) fn fire(&mut self, round: &Round) -> Result<u64, RunError> {
        round.events.iter().for_each(|&event| self.event_firings[event] += 1);
        let (mut effects, mut work) = (Vec::new(), 0);
        for &deed in &round.deeds {
            match deed {
                Deed::Effect(effect) => {
                    if let Effect::Param(param, value) = effect {
                        self.params[param] = value;
                    }
                    effects.push(effect);
                }
                Deed::Restructure(event, action) => {
                    self.engine.apply(&std::mem::take(&mut effects))?;
                    let random = &mut self.clock.random;
                    if let Some(done) = self.engine.restructure(round, (event, action), random) {
                        work += done?;
                        continue;
                    }
                    // The engine is made anew, since another may suit the new compartments.
                    let (model, dice) =
                        (self.program.model(), &mut Sampler(&mut self.clock.random));
                    let term =
                        round.restructure(model, (event, action), &self.engine.term(), dice)?;
                    self.engine = self.program.engine(Some((&term, &self.params)))?;
                    work += 100 + 4 * (term.nodes().len() + model.rules.len()) as u64;
                }
                Deed::Stop => {}
            }
        }
        work += self.engine.apply(&effects)?;
        // Waiting times have no memory, so the one drawn under the old rates is simply dropped.
        self.clock.next = f64::NAN;
        Ok(work)
    }

    /// Has the conditions of events read again, since the term has changed.
    pub(crate) fn note_change(&mut self) {
        if self.program.has_conditions() {
            self.events.next = self.clock.time;
        }
    }

    /// The last time at which a step comes before the next event. It is finite.
    pub(crate) fn before_event(&self) -> f64 {
        self.events.next.next_down()
    }

    /// The engine and the clock, if the engine is of this type.
    pub(crate) fn parts<E: Engine>(&mut self) -> Option<(&mut E, &mut Clock)> {
        let engine: &mut dyn Any = &mut *self.engine;
        Some((engine.downcast_mut()?, &mut self.clock))
    }

    /// What it is a run of.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The time that it has reached.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// Whether an event has ended it with `stop`.
    pub fn has_stopped(&self) -> bool {
        self.events.schedule.has_stopped()
    }

    /// How many times a rule has fired. Under `ode` none ever does.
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
        &self.event_firings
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
        if self.has_stopped() {
            return Ok(vec![0.0; self.firings().len()]);
        }
        self.engine.rule_rates(self.time())
    }

    /// How many compartments the term has, at all depths.
    pub fn compartments(&self) -> u64 {
        self.engine.compartments()
    }

    /// The term now. A compartment keeps its label for as long as the rules keep it. Under `ode`
    /// its amounts are rounded.
    pub fn term(&self) -> LabelledTerm {
        self.engine.term()
    }

    /// Its compartments one by one; `None` while its steps cannot change them.
    #[doc(hidden)]
    pub fn places(&self) -> Option<Places<'_>> {
        let engine: &dyn Any = &*self.engine;
        engine.downcast_ref().map(TreeEngine::places)
    }

    /// Roughly the memory that a clone takes.
    pub fn size_in_bytes(&self) -> usize {
        let numbers = self.params.len() + self.firings().len() + self.program.model().counts.len();
        let events = 48 * self.event_firings.len();
        size_of::<Simulation>() + 8 * numbers + events + self.engine.size_in_bytes()
    }
}

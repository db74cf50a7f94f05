use cwc_core::{LabelledTerm, Model, RunError};
use cwc_sim::{Program, Recorder, Simulation, Stop};

use super::{Cause, Change, Phase, Progress};

/// Orders the states of one timeline: by the changes made by hand, the time, and all changes.
pub type Position = (u64, f64, u64);

/// A simulation that may have been steered by hand. A clone goes on exactly as the original does.
#[derive(Clone)]
pub struct Run {
    recorder: Recorder,
    /// What happened before the present simulation took over.
    earlier: Progress,
    /// How often it has been steered; each time, it goes on with other random numbers.
    changes_by_hand: u64,
    seed: u64,
    /// The changes that there had been when the present simulation had made `own_changes_then`.
    /// What is done by hand counts as one, with the events that it sets off.
    changes_then: u64,
    own_changes_then: u64,
    last_change: Option<Change>,
}

impl Run {
    pub fn new(program: &Program, seed: u64) -> Result<Run, RunError> {
        let model = program.model();
        let recorder = Recorder::new(Simulation::new(program, seed, 0)?, &model.settings);
        let earlier = Progress {
            firings: vec![0; model.rules.len()],
            event_firings: vec![0; model.events.len()],
            ..Progress::default()
        };
        Ok(Run {
            recorder,
            earlier,
            changes_by_hand: 0,
            seed,
            changes_then: 0,
            own_changes_then: 0,
            last_change: Some(Change { number: 0, steps: 0, time: 0.0, cause: Cause::Start }),
        })
    }

    /// Fires the events that are due, so that the stepper lists the steps of the real term. Gives
    /// the phase of the run then, which is `waiting` if it can go on.
    pub fn fire_due_events(&mut self, waiting: Phase) -> Phase {
        let fired = self.recorder.fire_due_events();
        self.own_changes_then = self.own_changes();
        match fired {
            Err(error) => Phase::Failed(error.into()),
            Ok(()) if self.is_finished() => Phase::Finished,
            Ok(()) => waiting,
        }
    }

    pub fn simulation(&self) -> &Simulation {
        self.recorder.simulation()
    }

    pub fn model(&self) -> &Model {
        self.simulation().program().model()
    }

    pub fn progress(&self) -> Progress {
        let sum =
            |earlier: &[u64], own: &[u64]| earlier.iter().zip(own).map(|(a, b)| a + b).collect();
        Progress {
            time: self.simulation().time(),
            firings: sum(&self.earlier.firings, self.simulation().firings()),
            event_firings: sum(&self.earlier.event_firings, self.simulation().event_firings()),
            by_hand: self.is_steered(),
        }
    }

    pub fn position(&self) -> Position {
        (self.changes_by_hand, self.simulation().time(), self.changes())
    }

    pub fn is_steered(&self) -> bool {
        self.changes_by_hand > 0
    }

    pub fn steps(&self) -> u64 {
        self.earlier.steps() + self.simulation().steps()
    }

    fn own_changes(&self) -> u64 {
        self.simulation().steps() + self.simulation().event_firings().iter().sum::<u64>()
    }

    /// How many steps and events there have been.
    pub fn changes(&self) -> u64 {
        self.changes_then + self.own_changes() - self.own_changes_then
    }

    /// Known only if it was made by itself.
    pub fn last_change(&self) -> Option<&Change> {
        self.last_change.as_ref().filter(|change| change.number == self.changes())
    }

    /// Whether its last change is known, and no time has passed since.
    pub fn is_at_its_change(&self) -> bool {
        self.last_change().is_some_and(|change| change.time == self.simulation().time())
    }

    /// From a replay that has come as far.
    pub fn learn_last_change(&mut self, replayed: &Run) {
        self.last_change.clone_from(&replayed.last_change);
    }

    fn name_change(&mut self, cause: Cause) {
        let (number, steps, time) = (self.changes(), self.steps(), self.simulation().time());
        self.last_change = Some(Change { number, steps, time, cause });
    }

    /// The number of samples taken.
    pub fn sampled(&self) -> u32 {
        self.recorder.samples_taken() as u32
    }

    pub fn is_finished(&self) -> bool {
        self.recorder.finished()
    }

    /// The run after a step of `rule` to this term, before the events that it sets off.
    pub fn stepped(&self, term: &LabelledTerm, rule: usize) -> Result<Run, RunError> {
        let simulation = self.simulation().steered(term, self.seed, self.changes_by_hand + 1)?;
        let mut run = self.continued_by(simulation);
        run.earlier.firings[rule] += 1;
        run.name_change(Cause::Chosen(rule));
        Ok(run)
    }

    /// The run in a state whose events have fired already.
    pub fn placed_in(&self, term: &LabelledTerm, params: &[f64]) -> Result<Run, RunError> {
        let (old, index) = (self.simulation(), self.changes_by_hand + 1);
        let resumed =
            Simulation::resume(old.program(), term, old.time(), params, self.seed, index)?;
        let mut run = self.continued_by(resumed);
        run.name_change(Cause::Placed);
        Ok(run)
    }

    fn continued_by(&self, simulation: Simulation) -> Run {
        Run {
            recorder: self.recorder.continued_by(simulation),
            earlier: self.progress(),
            changes_by_hand: self.changes_by_hand + 1,
            seed: self.seed,
            changes_then: self.changes() + 1,
            own_changes_then: 0,
            last_change: None,
        }
    }

    /// Advances to `until` or to the next sample, whichever is first, and adds that sample to `table`.
    pub fn advance(
        &mut self,
        until: f64,
        budget: u64,
        table: &mut Vec<f64>,
    ) -> Result<Stop, RunError> {
        let until = self.recorder.next_time().map_or(until, |due| due.min(until));
        self.recorder.advance(until, budget, table)
    }

    /// Like `advance`, but by one step or round of events at most, which it names.
    pub fn advance_once(&mut self, until: f64, table: &mut Vec<f64>) -> Result<Stop, RunError> {
        let (steps, fired) =
            (self.simulation().steps(), self.simulation().event_firings().to_vec());
        let stop = self.advance(until, 1, table);
        let simulation = self.simulation();
        let has_fired = |&event: &usize| simulation.event_firings()[event] > fired[event];
        let events: Vec<usize> = (0..fired.len()).filter(has_fired).collect();
        match simulation.last_rule() {
            Some(rule) if simulation.steps() > steps => self.name_change(Cause::Step(rule)),
            _ if !events.is_empty() => self.name_change(Cause::Events(events)),
            _ => {}
        }
        stop
    }
}

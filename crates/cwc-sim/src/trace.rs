use cwc_core::RunError;
use cwc_core::events::Round;

use crate::simulation::Steps;
use crate::{Simulation, Stop};

/// What changed a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A step of this rule, into [`cwc_core::Model::rules`].
    Step(usize),
    /// This one of [`cwc_core::Model::events`].
    Event(usize),
}

/// A [`Simulation`] that is followed one step or event at a time. That does not change its path.
///
/// ```
/// use cwc_sim::{Cause, Program, Simulation, Trace};
///
/// let model = cwc_syntax::compile("rule a => b\nevent at 2 do add a").unwrap();
/// let mut trace = Trace::new(Simulation::new(&Program::new(model), 1, 0).unwrap(), 100.0);
/// let mut causes = Vec::new();
/// while trace.advance(&mut |cause, _| causes.push(cause)).unwrap() {}
/// assert_eq!(causes, [Cause::Event(0), Cause::Step(0)]);
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    simulation: Simulation,
    until: f64,
}

impl Trace {
    /// Follows the run up to the time `until`.
    pub fn new(mut simulation: Simulation, until: f64) -> Trace {
        simulation.plan_until(until);
        Trace { simulation, until }
    }

    /// Takes the next step or round of events, and shows `visit` the run after each. Says whether
    /// there was one. After an error, the trace is of no further use.
    pub fn advance(&mut self, visit: &mut dyn FnMut(Cause, &Simulation)) -> Result<bool, RunError> {
        loop {
            let before = self.simulation.steps();
            let stop = self.simulation.spend(self.until, &mut 1, Steps::Only)?;
            if let Some(rule) = self.simulation.last_rule()
                && self.simulation.steps() > before
            {
                visit(Cause::Step(rule), &self.simulation);
                return Ok(true);
            }
            if stop != Stop::Budget {
                return Ok(false);
            }
            if let Some(round) = self.simulation.next_round()? {
                return self.fire(&round, visit).map(|()| true);
            }
        }
    }

    /// The run takes a round whole, as it does when it is not traced. A copy shows what lies between.
    fn fire(
        &mut self,
        round: &Round,
        visit: &mut dyn FnMut(Cause, &Simulation),
    ) -> Result<(), RunError> {
        let Some((&last, others)) = round.events.split_last() else { return Ok(()) };
        let (mut copy, mut deeds) = (None, round.deeds.iter().copied());
        for &event in others {
            let actions = self.simulation.program().model().events[event].actions.len();
            let own = deeds.by_ref().take(actions).collect();
            let copy = copy.get_or_insert_with(|| self.simulation.clone());
            copy.fire(&Round {
                events: vec![event],
                deeds: own,
                before: round.before.clone(),
                ..*round
            })?;
            visit(Cause::Event(event), copy);
        }
        self.simulation.fire(round)?;
        visit(Cause::Event(last), &self.simulation);
        Ok(())
    }

    /// The run, as far as it has come.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }
}

//! States that chance and `stop` add to a space.

use cwc_core::RunError;
use cwc_core::chance::Outcomes;
use cwc_core::events::{Schedule, State};

use super::Space;
use super::edit::Edit;
use super::packed::read_number;
use crate::Error;

/// What sets a state apart from the one with the same term and params. It is one more number after those.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// An event has ended the run, so nothing more happens.
    Stopped,
    /// It stands for all that lies beyond the cuts of unbounded draws, and can never be expanded.
    /// So whatever goes there counts as lost. Its term is that of state 0.
    Lost,
    /// See [`Space::has_drawn_start`].
    Start,
}

/// States with their probabilities.
pub type Masses = Vec<(u32, f64)>;

impl Space {
    /// Appends every state that the events which are due can make of what `before` gives.
    pub(super) fn event_outcomes(
        &mut self,
        schedule: &Schedule,
        masses: &mut Masses,
        before: &mut dyn FnMut(&mut Space, &mut Outcomes) -> Result<State, RunError>,
    ) -> Result<(), Error> {
        let (mut outcomes, first) = (Outcomes::default(), masses.len());
        while outcomes.advance() {
            let mut state = before(self, &mut outcomes)?;
            let mark = self.fire_events(&mut state, schedule.clone(), &mut outcomes)?;
            masses.push((self.intern(&state, &Edit::default(), mark), outcomes.probability()));
            if masses.len() > first + 1 {
                self.budget.charge(60, &self.store)?;
                self.check_states()?;
            }
        }
        if outcomes.lost() > 0.0 && !self.omits_lost {
            masses.push((self.lost_state(), outcomes.lost()));
        }
        Ok(())
    }

    pub(super) fn lost_state(&mut self) -> u32 {
        self.may_be_marked = true;
        self.intern(&self.state(0), &Edit::default(), Some(Mark::Lost))
    }

    /// Whether the state only stands for the outcomes that were cut off draws.
    pub fn is_lost(&self, number: u32) -> bool {
        self.mark(number) == Some(Mark::Lost)
    }

    /// Whether a run can be in the state, so that its term means something.
    pub fn is_term(&self, number: u32) -> bool {
        !matches!(self.mark(number), Some(Mark::Lost | Mark::Start))
    }

    pub(super) fn mark(&self, number: u32) -> Option<Mark> {
        if !self.may_be_marked {
            return None;
        }
        let mut bytes = self.states.get(number);
        let numbers = std::iter::from_fn(|| read_number(&mut bytes)).skip(self.changing.len());
        // The items of the term come in pairs.
        let (position, last) = numbers.enumerate().last()?;
        (position % 2 == 0).then(|| [Mark::Stopped, Mark::Lost, Mark::Start][last as usize])
    }
}

//! Where a chain starts: in one term, or in a distribution over terms.

use std::rc::Rc;

use cwc_core::Model;
use cwc_core::events::{Schedule, State, starting_term};

use super::chance::{Mark, Masses};
use super::edit::Edit;
use super::{Edge, Limits, Space};
use crate::Error;

/// The rate at which a drawn start is left, 2¹⁰⁰. No time that a model can tell passes there.
pub const START_RATE: f64 = (1_u128 << 100) as f64;

/// For `what`, which has no place for the probabilities of several starting terms.
pub fn require_one_start(model: &Rc<Model>, what: &'static str) -> Result<(), Error> {
    match Space::with_starts(model.clone(), Limits::states(1)) {
        Ok((space, _)) if space.len() == 1 => Ok(()),
        Ok(_) | Err(Error::TooManyStarts(_)) => Err(Error::DrawnStart(what)),
        Err(error) => Err(error),
    }
}

impl Space {
    /// A space whose start may be left to chance, and the states that it can start in.
    pub fn with_starts(model: Rc<Model>, limits: Limits) -> Result<(Space, Masses), Error> {
        let (mut space, mut starts) = (Space::empty(model.clone(), limits)?, Vec::new());
        let listed =
            space.event_outcomes(&Schedule::new(&model), &mut starts, &mut |space, dice| {
                let term = match model.drawn_init() {
                    Some(_) => starting_term(&model, dice)?.erase(&mut space.store),
                    None => model.init.clone(),
                };
                Ok(State { term, params: model.param_values() })
            });
        match listed {
            Err(Error::Incomplete(cut)) => Err(Error::TooManyStarts(cut)),
            listed => listed.map(|()| (space, starts)),
        }
    }

    /// A space in which every run starts in state 0.
    pub fn new(model: Rc<Model>, limits: Limits) -> Result<Space, Error> {
        let (drawn, masses) = Space::with_starts(model.clone(), limits)?;
        if drawn.len() == 1 {
            return Ok(drawn);
        }
        let (mut space, mut probabilities) =
            (Space::empty(model, limits)?, vec![0.0; drawn.len() as usize]);
        masses.iter().for_each(|&(state, mass)| probabilities[state as usize] += mass);
        let terms = (0..drawn.len()).filter(|&state| drawn.is_term(state));
        // The term of the largest draws, so that no start looks like growth from state 0.
        let largest = drawn.state(terms.clone().next_back().unwrap_or(0));
        space.intern(&largest, &Edit::default(), Some(Mark::Start));
        let mut starts = Vec::new();
        for state in terms {
            let probability = std::mem::take(&mut probabilities[state as usize]);
            let number = space.intern(&drawn.state(state), &Edit::default(), drawn.mark(state));
            // A product of many small probabilities can underflow, and the term is still possible.
            starts.push((number, probability.max(f64::MIN_POSITIVE)));
        }
        let starts = Some((starts, probabilities.iter().sum()));
        Ok(Space { starts, store: drawn.store, budget: drawn.budget, may_be_marked: true, ..space })
    }

    /// Whether state 0 is no term, but stands for the draws of `init` and of the events of time 0.
    /// Its edges then have no rule, and lead to each outcome at its share of [`START_RATE`]. So
    /// whatever follows a chain from state 0 follows it from their distribution.
    pub fn has_drawn_start(&self) -> bool {
        self.starts.is_some()
    }

    pub(super) fn list_starts(&mut self, edges: &mut Vec<Edge>) {
        let Some((starts, lost)) = &self.starts else { return };
        let edge = |(target, mass)| Edge { target, rule: u32::MAX, rate: START_RATE * mass };
        edges.extend(starts.iter().copied().map(edge));
        let lost = *lost;
        if lost > 0.0 && !self.omits_lost {
            edges.push(edge((self.lost_state(), lost)));
        }
    }
}

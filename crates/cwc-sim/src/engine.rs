//! What a method of simulation has to provide.

use std::any::Any;
use std::fmt::{self, Debug};
use std::panic::UnwindSafe;

use cwc_core::events::{Effect, Round};
use cwc_core::{LabelledTerm, RunError};

use crate::clock::Clock;
use crate::random::Random;

/// The term of one run, held in whichever way suits its method.
///
/// Events, samples, pauses and checkpoints are the business of [`crate::Simulation`], and so work
/// alike with every engine.
pub trait Engine: Any + Send + UnwindSafe {
    /// Follows the rules no further than the time `horizon`, while `budget` lasts.
    ///
    /// Returns early after a change that may have turned the condition of an event. If it changes
    /// nothing, it leaves the time of the next change in `clock.next`.
    fn advance(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError>;

    /// Carries out a round of events, and returns the work that took.
    fn apply(&mut self, effects: &[Effect]) -> Result<u64, RunError>;

    /// Does in place what [`Round::restructure`] does, and returns the work that took. With `None`
    /// it has done nothing, and is to be made anew.
    fn restructure(
        &mut self,
        _round: &Round,
        _action: (usize, usize),
        _random: &mut Random,
    ) -> Option<Result<u64, RunError>> {
        None
    }

    /// The values of [`cwc_core::Model::counts`].
    fn counts(&self) -> &[f64];

    /// The same, but only those that events read need be up to date.
    fn counts_for_events(&mut self) -> &[f64] {
        self.counts()
    }

    /// The total rate of each rule. `time` only goes into an error.
    fn rule_rates(&self, time: f64) -> Result<Vec<f64>, RunError>;

    fn compartments(&self) -> u64;

    fn term(&self) -> LabelledTerm;

    /// Roughly the memory that a copy takes.
    fn size_in_bytes(&self) -> usize;

    fn boxed_clone(&self) -> Box<dyn Engine>;
}

/// Through the trait, each engine's derived `Debug` would stay in every build.
impl Debug for dyn Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("counts", &self.counts()).finish_non_exhaustive()
    }
}

impl Clone for Box<dyn Engine> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

//! A formula as a race between two kinds of state.

use cwc_core::events::Moment;
use cwc_core::{Condition, Formula};

use crate::Error;
use crate::space::Space;

/// What one look at a run says. `always C` is looked at as `eventually not C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Open,
    /// The goal holds; for `always`, the condition is broken.
    Reached,
    /// The goal does not hold, and neither does the condition that had to hold until it did.
    Blocked,
}

pub fn conditions(formula: &Formula) -> impl Iterator<Item = &Condition> {
    let (first, second) = match formula {
        Formula::Eventually(condition) | Formula::Always(condition) => (condition, None),
        Formula::Until { hold, goal } => (hold, Some(goal)),
    };
    std::iter::once(first).chain(second)
}

pub fn judge(formula: &Formula, params: &[f64], counts: &[f64], moment: Moment) -> Verdict {
    let holds = |condition| moment.holds(condition, params, counts);
    match formula {
        Formula::Eventually(goal) | Formula::Until { goal, .. } if holds(goal) => Verdict::Reached,
        Formula::Always(hold) if !holds(hold) => Verdict::Reached,
        Formula::Until { hold, .. } if !holds(hold) => Verdict::Blocked,
        _ => Verdict::Open,
    }
}

pub fn judge_state(formula: &Formula, space: &mut Space, state: u32) -> Result<Verdict, Error> {
    if !space.is_term(state) {
        return Ok(Verdict::Open);
    }
    let state = space.state(state);
    Ok(judge(formula, &state.params, &space.counts(&state)?, space.moment))
}

pub fn reads_time(formula: &Formula) -> bool {
    conditions(formula).any(Condition::reads_time)
}

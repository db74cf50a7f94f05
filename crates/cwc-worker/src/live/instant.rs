//! What the page needs to know, to write an event that acts on the term on show.

use cwc_core::significant;
use cwc_sim::{Simulation, Stop};

use super::Instant;
use crate::check::params_read_in_a_run;

/// A time of so few digits was chosen by someone, and is not that of a step.
const ROUND_DIGITS: usize = 10;
/// The event comes within this part of the whole run, however long the next step takes.
const MOST_DELAY: f64 = 1e-4;
/// Events at the present instant that are passed in looking for the next step.
const MOST_ROUNDS: usize = 1000;

pub fn instant(simulation: &Simulation) -> Option<Instant> {
    let model = simulation.program().model();
    let params = model.params.iter().zip(simulation.params()).zip(params_read_in_a_run(model));
    let params = params.filter(|entry| entry.1).map(|((param, &now), _)| (param.name.clone(), now));
    Some(Instant { time: event_time(simulation)?, params: params.collect() })
}

/// An event goes before a step at the same instant. So this is the shortest decimal that is after
/// the last step and well before the next. `None` at the end of the run.
fn event_time(simulation: &Simulation) -> Option<f64> {
    let (now, until) = (simulation.time(), simulation.program().model().settings.until());
    if now >= until || significant(now, ROUND_DIGITS) == now {
        return (now < until).then_some(now);
    }
    let (mut ahead, horizon) = (simulation.clone(), (now + until * MOST_DELAY).min(until));
    for _ in 0..MOST_ROUNDS {
        if ahead.advance(horizon, 1) != Ok(Stop::Budget) || ahead.time() > now {
            break;
        }
    }
    let gap = if ahead.time() > now { ahead.time() } else { horizon } - now;
    let mut decimals = (1..=17).map(|digits| significant(now + gap / 20.0, digits));
    decimals.find(|&time| now < time && time <= now + gap / 10.0).or(Some(now.next_up()))
}

//! Bounded questions to ask in place of one that stays undecided.
//!
//! Each is tried on the chain before it is offered, with about a second's work.

use std::rc::Rc;

use cwc_core::{Formula, Model, Property, number_text, write_name};
use cwc_sim::{Program, Simulation, Stop};
use cwc_syntax::{Role, highlight};

use crate::explore::BreadthFirst;
use crate::long_run::openness::inventory;
use crate::property::bounds;
use crate::space::Space;
use crate::task::Meter;
use crate::transient::TransientSolver;
use crate::{Allowance, Error, Limits, Task, one_line, question};

/// The states among which to look for the atom that grows.
const SAMPLED_STATES: u32 = 2_000;

/// So many runs are tried, each with so many steps.
const TRIAL_RUNS: u64 = 10;
const TRIAL_STEPS: u64 = 100_000;

fn trial() -> Allowance {
    Allowance { limits: Limits::states(100_000), work: 5e8, ..Allowance::default() }
}

/// The model's end time, or else a round earlier one, up to which [`crate::solve`] is quick.
pub fn solvable_time(model: Rc<Model>) -> Task<Option<f64>> {
    Task::new(|meter| async move {
        Ok(time_within_reach(&model, None, model.settings.until(), &meter).await)
    })
}

/// Whether runs reach the model's end time so quickly that a thousand of them are no burden.
pub fn is_quick_to_simulate(model: &Model) -> bool {
    let (program, until) = (Program::new(model.clone()), model.settings.until());
    (0..TRIAL_RUNS).all(|run| {
        let stop =
            Simulation::new(&program, 0, run).and_then(|mut it| it.advance(until, TRIAL_STEPS));
        matches!(stop, Ok(Stop::Time | Stop::Stuck))
    })
}

/// Variants of a property of `source` that the chain decides, as text for [`question`]: one with a
/// time bound, and for `eventually` one that gives up once the term has grown large.
pub fn bounded_questions(
    source: String,
    overrides: Vec<(String, f64)>,
    text: String,
) -> Task<Vec<String>> {
    Task::new(|meter| async move {
        let read = |text: &str| {
            let asked = question(&source, &overrides, text).ok()?;
            Some((Rc::new(asked.model), asked.property))
        };
        let Some((model, property)) = read(&one_line(&text)) else { return Ok(Vec::new()) };
        let Property { formula, within, text, .. } = property;
        let (unbounded, mut found) = (without_time_bound(&text), Vec::new());
        let until = within.unwrap_or(model.settings.until());
        let time = time_within_reach(&model, Some(&formula), until, &meter).await;
        if let Some(time) = time.filter(|&time| Some(time) != within) {
            found.push(format!("{unbounded} within {}", number_text(time)));
        }
        if let Some(goal) = text.strip_prefix("eventually")
            && let Ok(Some((atom, start))) = growing_atom(&model, &meter).await
        {
            let least = libm::pow(10.0, libm::log10(2.0 * start as f64 + 10.0).ceil());
            for cap in [10.0 * least, least] {
                let text = format!("count({atom}) < {} until {}", number_text(cap), goal.trim());
                let Some((model, property)) = read(&text) else { break };
                let answer = bounds(model, property, trial(), meter.clone()).await;
                if answer.is_ok_and(|answer| answer.is_decided()) {
                    found.push(text);
                    break;
                }
            }
        }
        Ok(found)
    })
}

fn without_time_bound(text: &str) -> &str {
    const PREFIX: &str = "property p: ";
    let statement = format!("{PREFIX}{text}");
    let is_bound = |(span, role): &(cwc_core::Span, Role)| {
        *role == Role::Keyword && &statement[span.clone()] == "within"
    };
    let bound = highlight(&statement).into_iter().rfind(is_bound);
    bound.map_or(text, |(span, _)| text[..span.start - PREFIX.len()].trim_end())
}

/// `until`, or else the time of one digit that a trial has passed when it is refused.
async fn time_within_reach(
    model: &Rc<Model>,
    formula: Option<&Formula>,
    until: f64,
    meter: &Meter,
) -> Option<f64> {
    let solver =
        TransientSolver::new(model.clone(), formula.cloned(), until, trial(), meter.clone());
    let mut solver = solver.ok()?;
    match solver.advance(until, &[], &mut Vec::new()).await {
        Ok(()) => Some(until),
        Err(Error::Lost { .. } | Error::TooMuchWork { .. }) if solver.time > 0.0 => {
            let unit = libm::pow(10.0, libm::log10(solver.time).floor());
            Some(cwc_core::significant((solver.time / unit).floor() * unit, 1))
        }
        Err(_) => None,
    }
}

/// The atom that gains most copies near the start, as source, and its copies at the start.
async fn growing_atom(model: &Rc<Model>, meter: &Meter) -> Result<Option<(String, u64)>, Error> {
    let mut space = Space::timeless(model.clone(), Limits::states(SAMPLED_STATES))?;
    BreadthFirst::default().finish(&mut space, meter, &mut |_, _, _| {}).await?;
    let (start, mut most) = (inventory(&space, 0).0, (0, None));
    for state in 0..space.len() {
        for (atom, copies) in inventory(&space, state).0.iter() {
            let gain = copies.saturating_sub(start.count(atom));
            if gain > most.0 {
                most = (gain, Some(atom));
            }
        }
        meter.spend(500).await;
    }
    Ok(most.1.map(|atom| {
        let mut name = String::new();
        write_name(&mut name, model.alphabet.name(atom));
        (name, start.count(atom))
    }))
}

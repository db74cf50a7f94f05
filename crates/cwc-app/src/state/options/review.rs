//! Which options of a link the page understands.

use cwc_core::Model;
use cwc_formats::link::Link;
use cwc_lessons::{Lesson, PAGE_OPTION, built_in};
use cwc_worker::chain::MAX_DISTRIBUTIONS;

use super::{Pairs, plots};
use crate::state::live::SPEEDS;

/// Options that are named one by one when they are not understood.
const MOST_NAMED: usize = 5;

const CHAIN_PARTS: [&str; 5] = ["states", "reach", "curves", "long-run", "properties"];

// The lengths of the lists in which an option is a position.
pub const CHAIN_RUNS: usize = 4;
pub const CHAIN_TRIALS: usize = 5;
pub const ENSEMBLE_BANDS: usize = 3;
pub const ENSEMBLE_SURFACES: usize = 2;

/// Leaves out the options that cannot be understood, and gives a sentence about each.
pub fn review(options: &mut Pairs, tabs: &[&str]) -> Vec<String> {
    leave_out(options, &|key, value| fault(key, value, tabs))
}

/// A sentence about each of the options that another value for its key overrules.
pub fn review_repeats(options: &Pairs, tabs: &[&str]) -> Vec<String> {
    leave_out(&mut options.clone(), &|key, value| {
        let is_sound = |value: &str| fault(key, value, tabs).is_none();
        let (_, last) = options.iter().rfind(|other| other.0 == key && is_sound(&other.1))?;
        (last != value && is_sound(value)).then(|| format!("it also has “{key}={last:.40}”"))
    })
}

/// As [`review`], for positions in the lists that a model gives.
pub fn review_against(options: &mut Pairs, model: &Model) -> Vec<String> {
    leave_out(options, &|key, value| match key {
        "chain-curve" => position_fault(value, model.observables.len()),
        "chain-time" => {
            position_fault(value, 1 + MAX_DISTRIBUTIONS.min(model.settings.samples() as usize))
        }
        "ensemble-second" => {
            position_fault(value, model.sweeps.get(1).map_or(1, |it| it.values.len()))
        }
        plots::PHASE => {
            let is_curve = |name: &String| model.observables.iter().any(|it| it.name == *name);
            (!plots::names(value).iter().all(is_curve))
                .then(|| "the model has no such curves".to_owned())
        }
        _ => None,
    })
}

/// The same for the exercise of a lesson.
pub fn review_lesson(link: &mut Link) -> Vec<String> {
    let lesson = link.option("lesson").and_then(|it| Lesson::from_option(it).ok());
    let parts = lesson.map_or(0, |lesson| lesson.exercises.len());
    leave_out(&mut link.options, &|key, value| {
        let is_right = value.parse().is_ok_and(|number| (1..=parts).contains(&number));
        (key == PAGE_OPTION && !is_right).then(|| "the lesson has no such part".to_owned())
    })
}

fn position_fault(value: &str, len: usize) -> Option<String> {
    let last = len.saturating_sub(1);
    let is_right = value.parse().is_ok_and(|at: usize| at <= last);
    (!is_right).then(|| format!("it must be a whole number from 0 to {last}"))
}

fn leave_out(options: &mut Pairs, fault: &dyn Fn(&str, &str) -> Option<String>) -> Vec<String> {
    let mut complaints = Vec::new();
    options.retain(|(key, value)| {
        let Some(cause) = fault(key, value) else { return true };
        let equals = if value.is_empty() { "" } else { "=" };
        let option: String = format!("{key}{equals}{value}").chars().take(60).collect();
        complaints.push(format!("The link's “{option}” is left out: {cause}."));
        false
    });
    if complaints.len() > MOST_NAMED {
        let more = complaints.drain(MOST_NAMED..).count();
        complaints.push(format!("So are {more} more."));
    }
    complaints
}

pub(super) const UNKNOWN: &str = "there is no such option";

pub(super) fn fault(key: &str, value: &str, tabs: &[&str]) -> Option<String> {
    let one_of = |values: &[&str]| {
        (!values.contains(&value)).then(|| format!("it must be one of {}", values.join(", ")))
    };
    let unless = |is_right: bool, cause: &str| (!is_right).then(|| cause.to_owned());
    let is_whole = value.parse::<u64>().is_ok();
    match key {
        "seed" => {
            unless(is_whole, "a seed is a whole number of up to 19 digits, so this run has another")
        }
        "tab" => one_of(tabs),
        "speed" => one_of(&SPEEDS.iter().filter_map(|speed| speed.key).collect::<Vec<_>>()),
        "embed" if matches!(value, "" | "true" | "yes" | "on") => None,
        "embed" | "predict" | super::CELLS_COLOUR => one_of(&["0", "1"]),
        "chain" => one_of(&CHAIN_PARTS),
        "chain-runs" => position_fault(value, CHAIN_RUNS),
        "chain-trials" => position_fault(value, CHAIN_TRIALS),
        "ensemble-band" => position_fault(value, ENSEMBLE_BANDS),
        "ensemble-surface" => position_fault(value, ENSEMBLE_SURFACES),
        "chain-curve" | "chain-time" | "ensemble-second" | PAGE_OPTION => {
            unless(is_whole, "it must be a whole number")
        }
        "ensemble-time" => unless(value.parse::<f64>().is_ok(), "it must be a number"),
        "lesson" => {
            let is_known = value.contains('\n') || built_in().any(|(name, _)| name == value);
            unless(is_known, "there is no lesson of that name")
        }
        super::LESSON_WORK | super::CELLS_HISTOGRAM | "chain-reach" | "ensemble-curve" => None,
        plots::PHASE => {
            unless(plots::names(value).len() == 2, "it must be two names with a comma between")
        }
        _ if plots::is_key(key, "-log") => one_of(&["0", "1"]),
        _ if plots::is_key(key, "-hide") => None,
        _ => Some(UNKNOWN.to_owned()),
    }
}

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_DEPTH};
use crate::print::number_text;

/// Why a run, or the listing of a term's steps, cannot go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum RunError {
    /// A rate is negative, infinite or not a number; or a run without an end waits for one so small
    /// that the wait overflows.
    #[error(
        "the rate of rule `{rule}` is {} at time {}; {}",
        number_text(*value), number_text(*time), rate_problem(*value)
    )]
    BadRate {
        /// The rule's name.
        rule: String,
        /// When the rate was worked out.
        time: f64,
        /// What it came to.
        value: f64,
    },
    /// Past [`MAX_COPIES`].
    #[error(
        "the term would hold more than {MAX_COPIES} copies of an atom in one place, which is the limit"
    )]
    TooManyCopies,
    /// Past [`MAX_COMPARTMENTS`].
    #[error("the term would hold more than {MAX_COMPARTMENTS} compartments, which is the limit")]
    TooManyCompartments,
    /// Past [`MAX_DEPTH`].
    #[error("the term would nest more than {MAX_DEPTH} compartments deep, which is the limit")]
    TooDeep,
    /// Past [`crate::limits::MAX_MATCHES`] or [`crate::limits::MAX_MATCH_ATTEMPTS`].
    #[error(
        "a pattern can be tried in too many ways to list; use fewer compartments side by side in it"
    )]
    TooManyMatches,
    /// Past [`crate::limits::MAX_RUN_BYTES`].
    #[error(
        "the term would take more than {} GB of memory, which is the limit; use fewer compartments, or fewer different patterns",
        crate::limits::MAX_RUN_BYTES >> 30
    )]
    TooMuchMemory,
    /// The waits between steps are lost in the rounding of the time.
    #[error(
        "time stands still at {}: steps come too fast for the clock to tell them apart; lower the largest rates",
        number_text(*time)
    )]
    Stalled {
        /// Where the clock stands.
        time: f64,
    },
    /// An event has a value that it cannot use, or events never come to an end. It also carries a
    /// right side or a starting term that cannot be worked out, and the failure of a method: then
    /// `event` is the name of the rule, `init` or the name of the method, and `problem` is the whole message.
    #[error("{}{problem}", event_heading(event, *time, problem))]
    BadEvent {
        /// The event's name.
        event: String,
        /// When it fired.
        time: f64,
        /// The cause, as a clause of the message.
        problem: String,
    },
}

const IN_RULE: &str = "rule `";
const IN_INIT: &str = "`init`: ";
const IN_METHOD: &str = "the method `";

impl RunError {
    /// A right side that cannot be worked out. `time` is `None` outside a run.
    pub fn in_rule(rule: &str, time: Option<f64>, clause: &str) -> RunError {
        let when = time.map_or(String::new(), |time| format!(" at time {}", number_text(time)));
        let problem = format!("{IN_RULE}{rule}`{when}: {clause}");
        RunError::BadEvent { event: rule.to_owned(), time: time.unwrap_or(0.0), problem }
    }

    /// What a method cannot do. `predicate` follows its name.
    pub fn in_method(method: crate::Method, time: f64, predicate: &str) -> RunError {
        let problem = format!("{IN_METHOD}{}` {predicate}", method.name());
        RunError::BadEvent { event: method.name().into(), time, problem }
    }

    /// A starting term that cannot be drawn.
    pub fn in_init(clause: &str) -> RunError {
        RunError::BadEvent { event: "init".into(), time: 0.0, problem: IN_INIT.to_owned() + clause }
    }
}

fn event_heading(event: &str, time: f64, problem: &str) -> String {
    if [IN_RULE, IN_INIT, IN_METHOD].iter().any(|start| problem.starts_with(start)) {
        return String::new();
    }
    format!("event `{event}` at time {}: ", number_text(time))
}

fn rate_problem(value: f64) -> &'static str {
    if value > 0.0 && value.is_finite() {
        "that is so small that its next step lies beyond the largest time"
    } else {
        "a rate must be a finite number, zero or more"
    }
}

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_DEPTH};
use crate::print::number_text;

/// Why a run, or the listing of a term's steps, cannot go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum RunError {
    #[error(
        "the rate of rule `{rule}` is {} at time {}; a rate must be a finite number, zero or more",
        number_text(*value), number_text(*time)
    )]
    BadRate { rule: String, time: f64, value: f64 },
    #[error(
        "the term would hold more than {MAX_COPIES} copies of an atom in one place, which is the limit"
    )]
    TooManyCopies,
    #[error("the term would hold more than {MAX_COMPARTMENTS} compartments, which is the limit")]
    TooManyCompartments,
    #[error("the term would nest more than {MAX_DEPTH} compartments deep, which is the limit")]
    TooDeep,
    #[error(
        "a pattern can be tried in too many ways to list; use fewer compartments side by side in it"
    )]
    TooManyMatches,
    #[error(
        "the term would take more than {} GB of memory, which is the limit; use fewer compartments, or fewer different patterns",
        crate::limits::MAX_RUN_BYTES >> 30
    )]
    TooMuchMemory,
    #[error(
        "time stands still at {}: steps come too fast for the clock to tell them apart; lower the largest rates",
        number_text(*time)
    )]
    Stalled { time: f64 },
    #[error("event `{event}` at time {}: {problem}", number_text(*time))]
    BadEvent { event: String, time: f64, problem: String },
}

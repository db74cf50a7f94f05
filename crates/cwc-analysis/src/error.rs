use cwc_core::{RunError, number_text};
use serde::{Deserialize, Serialize};

/// Why a state was left without its steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Cut {
    #[error("the limit of {0} states was reached")]
    States(u32),
    #[error("the limit of {0} edges was reached")]
    Edges(u32),
    #[error("the terms fill the {0} MB of memory allowed")]
    Memory(u64),
    #[error("the terms have grown so large that their steps take too long to list")]
    Effort,
    #[error("{0}")]
    Term(RunError),
    #[error("a draw has no largest value, and is cut where less than 1e-12 is left")]
    Draw,
}

impl Cut {
    /// Whether it concerns one state, and leaves the others to explore.
    pub fn is_local(&self) -> bool {
        matches!(self, Cut::Term(_) | Cut::Draw)
    }
}

/// Why a question about the chain has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum Error {
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(
        "the rate of rule `{rule}` is {} in the reachable term `{term}`; a rate must be a finite number, zero or more",
        number_text(*value)
    )]
    BadRate { rule: String, value: f64, term: String },
    #[error("event `{event}` in the reachable term `{term}`: {problem}")]
    BadEvent { event: String, term: String, problem: String },
    #[error("in the reachable term `{term}`, {problem}")]
    BadRightSide { term: String, problem: String },
    #[error(
        "event `{0}` depends on the time, so the model has no single Markov chain; its exact curves and its properties with a time bound can still be computed"
    )]
    TimedEvent(String),
    #[error(
        "{0} compares the time with something that changes during a run, which only a simulation can follow"
    )]
    MovingInstant(String),
    #[error("{0} reads the time, which the states of the chain do not carry")]
    ReadsTime(String),
    #[error(
        "the start is drawn, and {0} needs a single starting term; let a rule draw it instead, as in `init go` with `rule go => [poisson(2)]*a @ 1e9`"
    )]
    DrawnStart(&'static str),
    #[error(
        "the draws at the start have too many outcomes: {0}; draw smaller numbers or fewer of them, or simulate"
    )]
    TooManyStarts(Cut),
    #[error("the chain is incomplete: {0}")]
    Incomplete(Cut),
    #[error(
        "a probability of {} is lost by time {}, too much to trust the result, because {cause}; take an earlier end time, or simulate",
        rough(*lost), rough(*time)
    )]
    Lost { lost: f64, time: f64, cause: String },
    #[error(
        "in the long run a probability of {} lies beyond the {states} states explored, too much to trust the result; the chain may never settle, so solve it up to a time instead",
        rough(*lost)
    )]
    Unsettled { lost: f64, states: u32 },
    #[error(
        "a run was still meeting new terms when the limit was reached, at {states} states; the chain may never settle, so solve it up to a time instead"
    )]
    Wandering { states: u32 },
    #[error(
        "the chain never settles: {0} is changed only by rules that fire at a constant rate, so nothing pulls it back; solve it up to a time instead"
    )]
    FreeWalk(String),
    #[error(
        "the long-run probabilities still moved by {} when the limit of {states} states was reached; the chain may never settle, so solve it up to a time instead",
        rough(*shift)
    )]
    Drifting { shift: f64, states: u32 },
    #[error(
        "a run can leave the likely states for those around `{term}` and stay there, too rarely for {states} states to tell which prevail in the long run; solve the chain up to a time instead"
    )]
    RareSwitch { term: String, states: u32 },
    #[error(
        "the exact solution would take too long, about {} operations: at time {} there are {states} likely states, and the fastest is left at rate {}; take an earlier end time, or simulate",
        rough(*work), rough(*time), rough(*rate)
    )]
    TooMuchWork { time: f64, states: u32, rate: f64, work: f64 },
    #[error(
        "the long-run equations of {states} states did not converge (error {}); solve the chain up to a time instead",
        rough(*error)
    )]
    NoConvergence { states: u32, error: f64 },
}

impl Error {
    /// Whether the same question may have an answer once it is bounded, in time or in size.
    pub fn calls_for_a_bound(&self) -> bool {
        !matches!(
            self,
            Error::Run(_)
                | Error::BadRate { .. }
                | Error::BadEvent { .. }
                | Error::BadRightSide { .. }
                | Error::MovingInstant(_)
                | Error::DrawnStart(_)
                | Error::TooManyStarts(_)
        )
    }
}

/// A number to `digits` significant digits, for reading.
pub fn rounded(value: f64, digits: usize) -> String {
    number_text(cwc_core::significant(value, digits))
}

fn rough(value: f64) -> String {
    if value.abs() >= 1e7 { format!("{value:.1e}") } else { rounded(value, 3) }
}

impl From<Cut> for Error {
    fn from(cut: Cut) -> Error {
        Error::Incomplete(cut)
    }
}

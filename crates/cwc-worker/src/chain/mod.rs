//! Questions about a model's Markov chain. A worker answers one at a time, and is ended to cancel it.

mod drawing;
mod jobs;
#[cfg(test)]
mod tests;
mod undecided;

use cwc_analysis::{Bounds, Cut, Estimate, LongRun, Progress, Solution, StateText, Summary};
use serde::{Deserialize, Serialize};

use crate::{Error, Next, Service, Turn};
pub use drawing::{Drawing, Line};
use jobs::Job;
pub use jobs::MAX_DISTRIBUTIONS;

/// The states that the page explores, and that it exports.
const MAX_STATES: u32 = 1_000_000;
const MAX_EXPORTED_STATES: u32 = 50_000;

const REPORT_MS: f64 = 100.0;

/// A question about a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// The text of the model.
    pub source: String,
    /// What is asked.
    pub query: Query,
}

/// The kinds of question.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Query {
    /// The states to open, as for [`cwc_analysis::graph::graph`], and the size of the viewport.
    Graph(Vec<u32>, [f64; 2]),
    /// The size of the whole chain.
    Count,
    /// A condition, or what follows the name in a `property` statement.
    Reach(String),
    /// The exact means, deviations and distributions over time.
    Solve,
    /// Where runs end up.
    LongRun,
    /// The probability of each property from the chain.
    Exact,
    /// The probability of each property from runs.
    Simulate {
        /// Fixes the runs.
        seed: u64,
        /// How many, for each property.
        runs: u64,
    },
    /// The chain as PRISM's explicit files.
    Prism,
    /// The chain as a Graphviz file.
    Dot,
}

/// Any number of `Working`, and then one of the others.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// With the answer so far, if that means anything.
    Working(Progress, Option<Answer>),
    /// The final answer.
    Done(Answer),
    /// Why there is none.
    Failed(Error),
}

/// The answer to each kind of [`Query`].
#[derive(Debug, Serialize, Deserialize)]
pub enum Answer {
    /// The opened states, laid out.
    Graph(Drawing),
    /// The size of the chain.
    Count(Summary),
    /// A path, or why there is none.
    Reach(Search),
    /// With the samples at which it has distributions.
    Solution(Solution, Vec<u32>),
    /// The limit distribution.
    LongRun(LongRun),
    /// For each property so far.
    Exact(Vec<Probability>),
    /// For each property.
    Estimates(Vec<Estimate>),
    /// The ending and the text of each file.
    Files(Vec<(String, String)>, Summary),
}

/// What the chain says of a property.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probability {
    /// Where it lies, or why that is not known.
    pub bounds: Result<Bounds, Error>,
    /// If it stays undecided: bounded properties that do not.
    pub suggestions: Vec<String>,
}

/// The outcome of a search for a state.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Search {
    /// Whether the state sought is one that breaks an `always`.
    pub is_counterexample: bool,
    /// About the text of the question.
    pub warnings: Vec<String>,
    /// The length of the shortest path, if there is one.
    pub length: Option<usize>,
    /// The states of that path, each with the rule that leads to it. A very long one lacks its start.
    pub path: Vec<(String, StateText)>,
    /// If there is no path: the states searched.
    pub states: u32,
    /// Why the search stopped early.
    pub cut: Option<Cut>,
    /// If it did: bounded properties that the chain decides.
    pub suggestions: Vec<String>,
}

/// The service that answers questions about the chain.
#[derive(Default)]
pub struct Analyst {
    job: Option<Box<dyn Job>>,
    reported: f64,
}

impl Service for Analyst {
    const NAME: &'static str = "chain";
    const IS_TOOL: bool = true;
    type Request = Request;
    type Reply = Reply;

    fn handle(&mut self, request: Request, turn: &mut Turn<'_, Reply>) {
        self.reported = turn.now_ms();
        self.job = None;
        match jobs::start(request) {
            Ok(job) => self.job = Some(job),
            Err(error) => turn.reply(Reply::Failed(error)),
        }
    }

    fn work(&mut self, turn: &mut Turn<'_, Reply>) -> Next {
        let Some(job) = &mut self.job else { return Next::Idle };
        while !turn.is_over() {
            if let Some(result) = job.advance() {
                turn.reply(result.map_or_else(Reply::Failed, Reply::Done));
                self.job = None;
                return Next::Idle;
            }
        }
        if turn.now_ms() - self.reported >= REPORT_MS {
            self.reported = turn.now_ms();
            turn.reply(job.report());
        }
        Next::Soon
    }
}

//! Questions about a model's Markov chain. A worker answers one at a time, and is ended to cancel it.

mod drawing;
mod jobs;
#[cfg(test)]
mod tests;

use cwc_analysis::{Bounds, Cut, Estimate, LongRun, Progress, Solution, Summary};
use serde::{Deserialize, Serialize};

use crate::{Next, Service, Turn};
pub use drawing::{Drawing, LINE_HEIGHT, Line};
use jobs::Job;

/// The states that the page explores, and that it exports.
pub const MAX_STATES: u32 = 1_000_000;
pub const MAX_EXPORTED_STATES: u32 = 50_000;

const REPORT_MS: f64 = 100.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub source: String,
    pub ask: Ask,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ask {
    /// The states to open, as for [`cwc_analysis::graph::graph`], and the room to draw them in.
    Graph(Vec<u32>, [f64; 2]),
    Count,
    /// A condition, or what follows the name in a `property` statement.
    Reach(String),
    Solve,
    LongRun,
    /// The probability of each property from the chain.
    Exact,
    /// The probability of each property from runs.
    Simulate {
        seed: u64,
        runs: u64,
    },
    Prism,
    Dot,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// With the answer so far, if that means anything.
    Working(Progress, Option<Answer>),
    Done(Answer),
    Failed(String),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Answer {
    Graph(Drawing),
    Count(Summary),
    Reach(Search),
    /// With the samples that its distributions are of.
    Solution(Solution, Vec<u32>),
    LongRun(LongRun),
    Exact(Vec<Result<Bounds, String>>),
    Estimates(Vec<Estimate>),
    /// The ending and the text of each file.
    Files(Vec<(String, String)>, Summary),
}

/// The outcome of a search for a state.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Search {
    /// Whether the state sought is one that breaks an `always`.
    pub is_counterexample: bool,
    pub warnings: Vec<String>,
    /// The length of the shortest path, if there is one.
    pub length: Option<usize>,
    /// The terms of that path, each with the rule that leads to it. A very long one lacks its start.
    pub path: Vec<(String, String)>,
    /// If there is no path: the states searched, and why the search stopped early.
    pub states: u32,
    pub cut: Option<Cut>,
}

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
        self.job = jobs::start(request).map_err(|cause| turn.reply(Reply::Failed(cause))).ok();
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

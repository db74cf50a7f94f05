//! The compartments of the live run over time. A worker of its own goes through the same run again,
//! so the live one is not held up, and a first visit loads none of this.

mod follow;
mod lineage;
mod rerun;
mod survey;
#[cfg(test)]
mod tests;

use cwc_core::{Label, RunError};
use cwc_draw::Survey;
use serde::{Deserialize, Serialize};

use self::follow::Follower;
pub use self::follow::{Curve, End, Mark, Trail};
use self::rerun::Rerun;
use self::survey::Surveyor;
use super::Steering;
use crate::{Error, Next, Service, Turn};

/// The least time between two reports.
const REPORT_MS: f64 = 100.0;

/// What the page tells a [`Watcher`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Request {
    /// Starts over.
    Watch(Watch),
    /// The time that the live run has reached.
    UpTo(f64),
}

/// A run, and what is wanted of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Watch {
    /// The text of the model.
    pub source: String,
    /// Fixes the run.
    pub seed: u64,
    /// What was done to it by hand.
    pub steerings: Vec<Steering>,
    /// What to look at.
    pub subject: Subject,
}

/// What a [`Watcher`] looks at.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    /// The `histogram` at this position in the source.
    Histogram(usize),
    /// The compartment that has this label after so many steps and events.
    Compartment(Label, u64),
}

/// All that is known so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    /// Of a histogram.
    Survey(Survey),
    /// Of a compartment.
    Trail(Trail),
}

trait Task {
    /// Works for a moment towards the time `until`. Says whether there was anything to do.
    fn work(&mut self, until: f64) -> Result<bool, RunError>;
    fn report(&self) -> Report;
}

/// The service that watches one histogram or one compartment.
#[derive(Default)]
pub struct Watcher {
    task: Option<Box<dyn Task>>,
    until: f64,
    has_news: bool,
    next_report_ms: f64,
}

fn task(Watch { source, seed, steerings, subject }: Watch) -> Result<Box<dyn Task>, Error> {
    let checked = cwc_syntax::read(&source, &[]);
    if checked.has_errors() {
        return Err(Error::InvalidModel);
    }
    let rerun = Rerun::new(checked.model, seed, steerings)?;
    Ok(match subject {
        Subject::Histogram(at) => {
            let histogram = checked.histograms.into_iter().nth(at).ok_or(Error::InvalidModel)?;
            Box::new(Surveyor::new(rerun, histogram.quantity))
        }
        Subject::Compartment(label, changes) => Box::new(Follower::new(rerun, label, changes)),
    })
}

impl Service for Watcher {
    const NAME: &'static str = "cells";
    const IS_TOOL: bool = true;
    type Request = Request;
    type Reply = Result<Report, Error>;

    fn handle(&mut self, request: Request, turn: &mut Turn<'_, Self::Reply>) {
        self.has_news = true;
        match request {
            Request::UpTo(time) => self.until = time,
            Request::Watch(watch) => {
                // Freed first: two large runs need not fit in memory together.
                self.task = None;
                self.task = task(watch).map_err(|error| turn.reply(Err(error))).ok();
                // The page keeps what it shows, so a short run is not seen to start again.
                self.next_report_ms = turn.now_ms() + REPORT_MS;
            }
        }
    }

    fn work(&mut self, turn: &mut Turn<'_, Self::Reply>) -> Next {
        let Some(task) = &mut self.task else { return Next::Idle };
        let mut is_busy = true;
        while is_busy && !turn.is_over() {
            match task.work(self.until) {
                Ok(has_worked) => is_busy = has_worked,
                Err(error) => {
                    turn.reply(Err(error.into()));
                    self.task = None;
                    return Next::Idle;
                }
            }
        }
        let wait = self.next_report_ms - turn.now_ms();
        if self.has_news && wait <= 0.0 {
            turn.reply(Ok(task.report()));
            (self.has_news, self.next_report_ms) = (is_busy, turn.now_ms() + REPORT_MS);
        }
        match (is_busy, self.has_news) {
            (true, _) => Next::Soon,
            (_, true) => Next::AfterMs(wait),
            _ => Next::Idle,
        }
    }
}

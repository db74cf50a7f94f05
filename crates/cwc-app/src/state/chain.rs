//! The questions about the model's Markov chain, which outlast a visit to another tab.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_worker::chain::Query;
use sycamore::prelude::*;

use super::job::Job;
use super::pool::Pool;

pub const TAB: &str = "chain";

#[derive(Default)]
pub struct Chain {
    pub graph: Job,
    pub count: Job,
    pub export: Job,
    pub reach: Job,
    pub solve: Job,
    pub long_run: Job,
    pub exact: Job,
    pub simulate: Job,
    /// The ensemble under the exact curves.
    pub sampled: Pool,
    /// The source that the graph is of, and the query for the states that the user has opened.
    pub graph_query: RefCell<Option<(Rc<str>, Query)>>,
    /// `None` fits the graph to its viewport.
    pub zoom: Signal<Option<f64>>,
    /// The state to bring into view.
    pub anchor: Cell<usize>,
    /// Whether `actions::chain::watch` has been called.
    pub is_watched: Cell<bool>,
}

impl Chain {
    pub fn jobs(&self) -> [&Job; 8] {
        let Chain { graph, count, export, reach, solve, long_run, exact, simulate, .. } = self;
        [graph, count, export, reach, solve, long_run, exact, simulate]
    }
}

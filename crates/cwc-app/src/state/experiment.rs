//! The ensemble or sweep that the model's text asks for.

use std::cell::Cell;

use cwc_core::Model;
use sycamore::prelude::*;

use super::pool::{Pool, Stage};

pub const TAB: &str = "ensemble";

#[derive(Default)]
pub struct Experiment {
    /// What the tab shows.
    pub shown: Pool,
    /// The model as it stands, for Export CSV while the tab shows a sweep.
    pub unswept: Pool,
    /// Whether the experiment starts again after an edit.
    pub follows_edits: Cell<bool>,
    /// Whether Run has brought up the tab for this model.
    pub has_opened_tab: Cell<bool>,
    /// Whether the runs are to be downloaded when they are in.
    pub wants_csv: Signal<bool>,
    /// The request that waits for the code that carries it out.
    pub waiting: Cell<Option<Request>>,
}

#[derive(Clone, Copy)]
pub enum Request {
    Start,
    Pause,
    Reset,
    Export,
}

impl Experiment {
    /// The pool that the status line and the main buttons speak of.
    pub fn active(&self) -> &Pool {
        let is_exporting = !matches!(self.unswept.stage.get_clone(), Stage::Idle | Stage::Done);
        if is_exporting { &self.unswept } else { &self.shown }
    }
}

pub fn is_experiment(model: &Model) -> bool {
    model.settings.runs() > 1 || !model.sweeps.is_empty()
}

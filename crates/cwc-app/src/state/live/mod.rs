//! The run that the page shows live.

mod machine;
mod speed;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use cwc_draw::{Census, Focus, Snapshot};
use cwc_teach::stepper::Explanation;
use cwc_worker::Error;
use cwc_worker::live::{History, Instant, Listing, LogPage, PAUSE_TO_READ, Phase, Progress, Shown};
use sycamore::prelude::*;

use crate::platform::reactive::{set_if_changed, set_if_replaced};
use crate::platform::workers::{Driver, Observer};
pub use machine::LiveRun;
pub use speed::{SPEEDS, speed_named};

pub const PLOT_TAB: &str = "plot";
pub const CELLS_TAB: &str = "cells";
pub const STEPPER_TAB: &str = "stepper";

/// Read its signals, and change it with `live.update(LiveRun::pause)` and the like.
pub type Live = Rc<Driver<LiveSignals>>;

#[derive(Default)]
pub struct LiveSignals {
    pub phase: Signal<Phase>,
    pub progress: Signal<Rc<Progress>>,
    /// Whether the starting term has yet to come, and takes a while.
    pub is_preparing: Signal<bool>,
    /// Where in the run the term on show lies.
    pub shown: Signal<Rc<Shown>>,
    /// What the user has entered in the diagram.
    pub focus: Signal<Focus>,
    /// The earlier time that the diagram shows.
    pub looking_at: Signal<Option<f64>>,
    /// The step that the user points at; its `highlight` is for the diagram.
    pub explanation: Signal<Option<Rc<Explanation>>>,
    /// Whether the stepper is going through its history by itself.
    pub is_replaying: Signal<bool>,
    /// The samples so far: a row each, with a value per observable.
    pub table: Signal<Vec<f64>>,
    pub samples: Signal<u32>,
    pub snapshot: Signal<Rc<Snapshot>>,
    /// The names of the snapshot's atoms.
    pub names: Signal<Rc<Vec<String>>>,
    /// The term that the snapshot shows.
    pub text: Signal<String>,
    /// The total rate of each rule in that term.
    pub rates: Signal<Rc<Vec<f64>>>,
    /// The values in that term of the histogram that is wanted.
    pub census: Signal<Option<Result<Rc<Census>, Error>>>,
    pub history: Signal<Rc<History>>,
    pub listing: Signal<Option<Rc<Listing>>>,
    /// These two are kept up only while they are wanted.
    pub log: Signal<Rc<LogPage>>,
    pub instant: Signal<Option<Rc<Instant>>>,
}

impl Observer for LiveSignals {
    type Machine = LiveRun;

    fn observe(&self, run: &mut LiveRun) {
        set_if_changed(self.phase, run.phase.clone());
        set_if_changed(self.progress, run.progress.clone());
        set_if_changed(self.is_preparing, run.is_preparing());
        set_if_changed(self.shown, run.shown.clone());
        set_if_changed(self.focus, run.focus.clone());
        set_if_changed(self.looking_at, run.looking_at);
        set_if_changed(self.is_replaying, run.is_replaying);
        set_if_replaced(self.explanation, &run.explanation);
        if run.has_lost_term() {
            let text = self.text.with(|text| text.replace(PAUSE_TO_READ, "the term is gone…"));
            set_if_changed(self.text, text);
        }
        let Some(frame) = run.frame.take() else { return };
        if !frame.rows.is_empty() || frame.samples != self.samples.get() {
            self.table.update(|table| {
                table.truncate(frame.first_sample as usize * run.observables());
                table.extend(frame.rows);
            });
            self.samples.set(frame.samples);
        }
        if let Some(picture) = frame.picture {
            if let Some(names) = picture.names {
                self.names.set(Rc::new(names));
            }
            self.snapshot.set(Rc::new(picture.snapshot));
            self.census.set(picture.census.map(|census| census.map(Rc::new)));
            self.rates.set(Rc::new(picture.rates));
            set_if_changed(self.text, picture.text);
        }
        if let Some(history) = frame.history {
            self.history.set(Rc::new(history));
            set_if_changed(self.listing, frame.listing.map(Rc::new));
            set_if_changed(self.instant, frame.instant.map(Rc::new));
        }
        if let Some(log) = frame.log {
            set_if_changed(self.log, Rc::new(log));
        }
    }
}

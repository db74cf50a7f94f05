//! From the text and the edits that are asked of it to a document: at once for a short source, and
//! in a worker for a long one.

#[cfg(test)]
mod tests;

use std::mem::take;
use std::rc::Rc;

use cwc_core::Model;
use cwc_worker::Error;
use cwc_worker::check::{self, Edit, Level, Outline, Problem, Refusal, Revision, revise};
use sycamore::prelude::*;

use super::document::{Document, LONGEST_READ_AT_ONCE};
use crate::platform::workers::{Driver, Machine, Observer, Outbox};

/// How long the typing, or a slider, must rest before a long source is checked.
const TYPING_MS: f64 = 400.0;
const SLIDING_MS: f64 = 100.0;

pub type Checker = Rc<Driver<CheckSignals>>;

#[derive(Default)]
pub struct CheckSignals {
    /// Fires when there is an outcome to take.
    pub answered: Signal<()>,
}

impl Observer for CheckSignals {
    type Machine = CheckMachine;

    fn observe(&self, machine: &mut CheckMachine) {
        if machine.outcome.is_some() {
            self.answered.set(());
        }
    }
}

pub struct Outcome {
    /// Its source is the very `Rc` that was given, unless an edit was made.
    pub document: Rc<Document>,
    /// All that were asked for, the refused ones too.
    pub edits: Vec<Edit>,
    pub refusals: Vec<Refusal>,
}

#[derive(Default)]
pub struct CheckMachine {
    /// The text that waits for the timer or the worker, and the edits to make in it.
    source: Option<Rc<str>>,
    edits: Vec<Edit>,
    outcome: Option<Outcome>,
    outbox: Outbox<Self>,
}

impl CheckMachine {
    /// Another model, to which the edits that were waiting do not apply.
    pub fn open(&mut self, source: Rc<str>, edit: Option<Edit>) {
        self.edits = edit.into_iter().collect();
        self.begin(source, 0.0);
    }

    /// The edits that are waiting will be made in this text instead.
    pub fn replace_text(&mut self, source: Rc<str>) {
        self.begin(source, TYPING_MS);
    }

    pub fn rewrite(&mut self, source: Rc<str>, edit: Edit) {
        self.edits.retain(|earlier| !edit.supersedes(earlier));
        self.edits.push(edit);
        self.begin(source, SLIDING_MS);
    }

    /// Waits no longer for more typing.
    pub fn hurry(&mut self) {
        if self.outbox.has_timer() {
            self.send();
        }
    }

    pub fn take_outcome(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }

    fn begin(&mut self, source: Rc<str>, delay_ms: f64) {
        // An ended worker sends nothing more, so no answer is ever about an older text.
        self.outbox.end(0);
        self.outbox.cancel_timer();
        (self.source, self.outcome) = (Some(source.clone()), None);
        // A slider can make a short family long.
        let mut params = Vec::new();
        for edit in &self.edits {
            if let Edit::Param(name, value) = edit {
                params.push((name.clone(), *value));
            }
        }
        if cwc_syntax::is_no_longer_than(LONGEST_READ_AT_ONCE, &source, &params) {
            self.finish(revise(&source, &self.edits));
        } else {
            self.outbox.set_timer(delay_ms, Self::send);
        }
    }

    fn send(&mut self) {
        self.outbox.cancel_timer();
        if let Some(source) = &self.source {
            self.outbox.send(0, (source.to_string(), self.edits.clone()));
        }
    }

    fn finish(&mut self, mut revision: Revision<Model>) {
        let Some(given) = self.source.take() else { return };
        let (source, refusals) = (revision.source.take(), take(&mut revision.refusals));
        let document = Document::new(source.map_or(given, Rc::from), revision);
        self.outcome = Some(Outcome { document, edits: take(&mut self.edits), refusals });
    }
}

impl Machine for CheckMachine {
    type Service = check::Checker;

    fn outbox(&mut self) -> &mut Outbox<Self> {
        &mut self.outbox
    }

    fn on_reply(&mut self, worker: usize, reply: Revision<Outline>) {
        // Only ending a worker gives its memory back.
        self.outbox.end(worker);
        let Revision { source, refusals, model, histograms, problems } = reply;
        self.finish(Revision { source, refusals, model: model.into_model(), histograms, problems });
    }

    fn give_up(&mut self, error: Error) {
        let cause = error.to_string();
        let problem =
            Problem::unchecked(Level::Error, format!("the model could not be checked: {cause}"));
        let refuse = |edit: &Edit| Refusal { edit: edit.clone(), cause: cause.clone() };
        let refusals = self.edits.iter().map(refuse).collect();
        self.finish(Revision {
            source: None,
            refusals,
            model: Model::default(),
            histograms: Vec::new(),
            problems: vec![problem],
        });
    }
}

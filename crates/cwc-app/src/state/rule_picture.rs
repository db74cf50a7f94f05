//! The picture of one rule at a time, laid out by a worker. Each view that shows one has its own.

use std::rc::Rc;

use cwc_draw::RulePicture;
use cwc_worker::Error;
use cwc_worker::rule_picture::{Illustrator, Subject};
use sycamore::prelude::*;

use crate::platform::reactive::{set_if_changed, set_if_replaced};
use crate::platform::workers::budget::Loss;
use crate::platform::workers::{Driver, Machine, Observer, Outbox};

/// How long the worker waits for the next request before it is ended.
const IDLE_MS: f64 = 10_000.0;
/// Pictures that are kept, so that a narrated run need not wait for each again.
const MOST_KEPT: usize = 64;

pub type RulePictures = Rc<Driver<PictureSignals>>;

#[derive(Default)]
pub struct PictureSignals {
    pub picture: Signal<Option<Rc<RulePicture>>>,
    /// Why there is none.
    pub error: Signal<Option<Error>>,
}

impl Observer for PictureSignals {
    type Machine = PictureMachine;

    fn observe(&self, machine: &mut PictureMachine) {
        // An answer can outlive the view that asked for it.
        if self.picture.is_alive() {
            set_if_replaced(self.picture, &machine.shown);
            set_if_changed(self.error, machine.error.clone());
        }
    }
}

#[derive(Default)]
pub struct PictureMachine {
    shown: Option<Rc<RulePicture>>,
    error: Option<Error>,
    source: Rc<str>,
    wanted: Option<Subject>,
    /// Of that source.
    kept: Vec<(Subject, Option<Rc<RulePicture>>)>,
    /// The source that the worker was last given, and what it is busy with.
    given: Rc<str>,
    sent: Option<Subject>,
    outbox: Outbox<Self>,
}

impl PictureMachine {
    pub fn show(&mut self, source: Rc<str>, subject: Subject) {
        if !Rc::ptr_eq(&source, &self.source) {
            (self.source, self.kept) = (source, Vec::new());
        }
        // While one rule is being typed, its last picture stays until the next is there.
        if self.wanted.replace(subject) != Some(subject) {
            self.shown = None;
        }
        self.error = None;
        self.catch_up();
    }

    fn catch_up(&mut self) {
        let Some(wanted) = self.wanted else { return };
        if let Some((_, picture)) = self.kept.iter().find(|entry| entry.0 == wanted) {
            self.shown = picture.clone();
        } else if self.sent.is_none() {
            let has_source = self.outbox.is_running(0) && Rc::ptr_eq(&self.given, &self.source);
            self.outbox.cancel_timer();
            self.outbox.send(0, ((!has_source).then(|| self.source.to_string()), wanted));
            (self.given, self.sent) = (self.source.clone(), Some(wanted));
        }
    }
}

impl Machine for PictureMachine {
    type Service = Illustrator;

    fn outbox(&mut self) -> &mut Outbox<Self> {
        &mut self.outbox
    }

    fn on_reply(&mut self, _: usize, picture: Option<RulePicture>) {
        if let Some(subject) = self.sent.take().filter(|_| Rc::ptr_eq(&self.given, &self.source)) {
            self.kept.insert(0, (subject, picture.map(Rc::new)));
            self.kept.truncate(MOST_KEPT);
        }
        self.outbox.set_timer(IDLE_MS, |machine| machine.outbox.end(0));
        self.catch_up();
    }

    fn needs_workers(&self) -> bool {
        self.sent.is_some()
    }

    fn loss(&self) -> Loss {
        Loss::Nothing
    }

    fn give_up(&mut self, error: Error) {
        (self.sent, self.shown, self.error) = (None, None, Some(error));
    }
}

#[cfg(test)]
mod tests {
    use cwc_worker::Death;

    use super::*;
    use crate::platform::workers::rig::Rig;

    fn show(rig: &mut Rig<PictureMachine>, source: &Rc<str>, rule: usize) {
        rig.update(|machine| machine.show(source.clone(), Subject { rule, both_ways: false }));
    }

    fn name(rig: &Rig<PictureMachine>) -> Option<&str> {
        rig.machine.shown.as_ref().map(|picture| picture.name.as_str())
    }

    #[test]
    fn only_the_latest_wish_is_shown_and_a_known_one_at_once() {
        let old: Rc<str> = "rule a: a => b\nrule b: b => c".into();
        let new: Rc<str> = "rule c: a => b\nrule d: b => c".into();
        let mut rig = Rig::default();
        show(&mut rig, &old, 0);
        show(&mut rig, &new, 0);
        rig.deliver();
        assert_ne!(name(&rig), Some("a"));
        rig.deliver();
        assert_eq!(name(&rig), Some("c"));
        show(&mut rig, &new, 1);
        assert_eq!(name(&rig), None);
        rig.deliver();
        show(&mut rig, &new, 0);
        assert_eq!(name(&rig), Some("c"));
        assert_eq!((rig.deliver(), rig.started), (0, 1));
    }

    #[test]
    fn a_new_worker_is_given_the_source_again() {
        let (source, mut rig) = ("rule a: a => b\nrule b: b => c".into(), Rig::default());
        show(&mut rig, &source, 0);
        rig.lose(0, Death::NotLoaded);
        assert_eq!(rig.machine.error, Some(Error::NotLoaded));
        for (rule, expected) in [(0, "a"), (1, "b")] {
            show(&mut rig, &source, rule);
            rig.deliver();
            rig.fire_timers();
            assert_eq!((name(&rig), rig.running()), (Some(expected), 0));
        }
    }
}

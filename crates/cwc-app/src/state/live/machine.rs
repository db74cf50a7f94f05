//! The page's end of the live run. It shows the effect of a click at once, and numbers its commands
//! so that frames which were already on their way cannot undo that.

use std::rc::Rc;

use cwc_analysis::StateText;
use cwc_draw::Focus;
use cwc_teach::stepper::Explanation;
use cwc_worker::Error;
use cwc_worker::live::{
    self, Command, Extras, Frame, Pace, Paging, Phase, Progress, Reply, Request, Shown,
};

use crate::platform::workers::budget::Loss;
use crate::platform::workers::{Machine, Outbox};
use crate::state::document::{Document, LONGEST_READ_AT_ONCE};

/// A worker that has not answered for this long is replaced by the next load, not waited for.
const TIMEOUT_MS: f64 = 500.0;

pub(super) const ANOTHER_PATH: &str = "With this event the model is simulated in another way, so the \
    part before it has changed too. It is as likely a run as the last, and links tell this one.";

#[derive(Default)]
pub struct LiveRun {
    pub(super) phase: Phase,
    pub(super) progress: Rc<Progress>,
    pub(super) shown: Rc<Shown>,
    pub(super) focus: Focus,
    pub(super) looking_at: Option<f64>,
    pub(super) explanation: Option<Rc<Explanation>>,
    pub(super) is_replaying: bool,
    /// The newest frame of this run, until its samples and picture are taken.
    pub(super) frame: Option<Frame>,
    /// The model and the seed that the worker has.
    loaded: Option<(Rc<Document>, u64)>,
    paging: Option<Paging>,
    extras: Extras,
    /// Whether no frame of the last load has come yet.
    awaits_term: bool,
    /// The steps that came before an intervention, while the run is on its way back there.
    expected_steps: Option<u64>,
    /// The numbers of the last command, of the last that changes the run, of the last look back,
    /// and of the last load.
    last_sent: u32,
    last_change: u32,
    last_look: u32,
    last_load: u32,
    answer: Answer,
    outbox: Outbox<Self>,
}

/// Whether the worker has answered the last change.
#[derive(Default, PartialEq)]
enum Answer {
    #[default]
    Received,
    Awaited,
    Overdue,
}

impl LiveRun {
    /// Goes to the starting term, and with a pace runs on from there.
    pub fn load(&mut self, document: Rc<Document>, seed: u64, pace: Option<Pace>) {
        if self.answer == Answer::Overdue {
            self.outbox.end(0);
        }
        self.outbox.end_large();
        if !self.outbox.is_running(0) {
            self.answer = Answer::Received;
        }
        self.phase = match pace {
            _ if !document.is_valid => Phase::Invalid,
            Some(_) => Phase::Running,
            None => Phase::Ready,
        };
        let steps = self.shown.steps;
        (self.progress, self.shown, self.focus) = Default::default();
        let source = document.source.to_string();
        self.loaded = Some((document, seed));
        self.change(Command::Load { source, seed, pace });
        (self.last_load, self.awaits_term) = (self.last_sent, true);
        self.expected_steps = matches!(pace, Some(Pace::UpToEvent(_))).then_some(steps);
        if self.extras != Extras::default() {
            self.send(Command::Want(self.extras));
        }
        if self.paging.is_some() {
            self.send(Command::List(self.paging.clone()));
        }
    }

    /// Starts, goes on or changes the pace, unless the term on show is the last of the run.
    pub fn run(&mut self, pace: Pace) {
        if matches!(self.phase, Phase::Ready | Phase::Paused | Phase::Running)
            || self.looking_at.is_some()
        {
            self.change(Command::Run(pace));
            self.phase = Phase::Running;
        }
    }

    pub fn pause(&mut self) {
        self.is_replaying = false;
        if self.phase == Phase::Running {
            self.change(Command::Pause);
            self.phase = Phase::Paused;
        }
    }

    /// Goes to the first of these states, and replays the steps through the others.
    pub fn walk(&mut self, states: Vec<StateText>) {
        let is_path = states.len() > 1;
        self.change(Command::Walk(states));
        self.is_replaying = is_path;
    }

    pub fn stop_replay(&mut self) {
        self.is_replaying = false;
    }

    pub fn set_focus(&mut self, focus: Focus) {
        self.focus = focus.clone();
        self.send(Command::Focus(focus));
    }

    /// Shows the term of an earlier time in the diagram, or with `None` the present one.
    pub fn look_back(&mut self, time: Option<f64>) {
        if time.is_some() {
            self.pause();
        }
        self.looking_at = time.map(|time| time.max(0.0)).filter(|&time| time < self.progress.time);
        self.send(Command::LookBack(self.looking_at));
        (self.last_look, self.explanation) = (self.last_sent, None);
    }

    /// Changes what frames are to hold.
    pub fn want(&mut self, change: impl FnOnce(&mut Extras)) {
        change(&mut self.extras);
        self.send(Command::Want(self.extras));
    }

    /// Which steps the stepper lists; `None` closes it.
    pub fn list_steps(&mut self, paging: Option<Paging>) {
        self.paging = paging.clone();
        self.send(Command::List(paging));
    }

    pub fn clear_explanation(&mut self) {
        self.explanation = None;
    }

    /// Sends a command that moves or stops the run, such as `Step`, `Take` or `GoTo`.
    pub fn change(&mut self, command: Command) {
        if !matches!(command, Command::Pause) {
            // Only the worker knows the time that these lead to.
            if !matches!(command, Command::Step | Command::Back | Command::Show(_)) {
                self.looking_at = None;
            }
            self.explanation = None;
            self.is_replaying &= matches!(command, Command::GoTo(_));
        }
        self.expected_steps = None;
        self.send(command);
        self.last_change = self.last_sent;
        if self.answer == Answer::Received {
            self.await_answer();
        }
    }

    /// Sends a command that leaves the run as it is, such as `Explain`.
    pub fn send(&mut self, command: Command) {
        if self.loaded.is_some() {
            self.last_sent += 1;
            self.outbox.send(0, Request(self.last_sent, command));
        }
    }

    /// Whether the starting term is slow to come. For a short wait, saying so would only flicker.
    pub(super) fn is_preparing(&self) -> bool {
        let is_long =
            |(document, _): &(Rc<Document>, u64)| document.source.len() > LONGEST_READ_AT_ONCE;
        self.awaits_term
            && (self.answer == Answer::Overdue || self.loaded.as_ref().is_some_and(is_long))
    }

    /// Whether the worker was given up, and the term with it.
    pub(super) fn has_lost_term(&self) -> bool {
        self.loaded.is_none() && matches!(self.phase, Phase::Failed(_))
    }

    /// The width of a sample.
    pub(super) fn observables(&self) -> usize {
        self.loaded.as_ref().map_or(0, |(document, _)| document.model.observables.len())
    }

    fn await_answer(&mut self) {
        self.answer = Answer::Awaited;
        self.outbox.set_timer(TIMEOUT_MS, |run| run.answer = Answer::Overdue);
    }

    fn on_frame(&mut self, mut frame: Frame) {
        self.outbox.on_next_frame(|run| run.send(Command::Drawn));
        if frame.command >= self.last_change {
            self.phase = frame.phase.clone();
            self.answer = Answer::Received;
            self.outbox.cancel_timer();
            if frame.command >= self.last_look {
                self.looking_at = frame.shown.earlier_time;
            }
            let expected = self.expected_steps.take_if(|_| frame.phase != Phase::Running);
            if expected.is_some_and(|steps| steps != frame.shown.steps) {
                self.outbox.notify(ANOTHER_PATH);
            }
        } else {
            // The worker is behind, but alive.
            self.await_answer();
        }
        if frame.command >= self.last_load {
            self.outbox.reset_deaths();
            self.progress = Rc::new(std::mem::take(&mut frame.progress));
            self.shown = Rc::new(std::mem::take(&mut frame.shown));
            (self.frame, self.awaits_term) = (Some(frame), false);
        }
    }
}

impl Machine for LiveRun {
    type Service = live::Live;
    const RESTART_NOTICE: Option<&'static str> = Some(
        "The simulation worker stopped unexpectedly, so another was started. Your model is unchanged.",
    );
    const CRASH: Error = Error::LiveWorkerDied;

    fn outbox(&mut self) -> &mut Outbox<Self> {
        &mut self.outbox
    }

    fn on_reply(&mut self, _: usize, reply: Reply) {
        match reply {
            Reply::Frame(frame) => self.on_frame(*frame),
            Reply::Explanation(explanation) if self.answer == Answer::Received => {
                self.explanation = Some(explanation.into())
            }
            // It is about a term that the run has since left.
            Reply::Explanation(_) => {}
        }
    }

    fn recover(&mut self, _: usize) {
        if let Some((document, seed)) = self.loaded.take() {
            self.load(document, seed, None);
        }
    }

    fn give_up(&mut self, error: Error) {
        (self.loaded, self.phase) = (None, Phase::Failed(error));
        (self.is_replaying, self.explanation, self.looking_at) = (false, None, None);
        (self.shown, self.awaits_term) = Default::default();
    }

    fn loss(&self) -> Loss {
        Loss::LiveRun
    }
}

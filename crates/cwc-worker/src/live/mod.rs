//! The run that the page shows live: its controls, its stepper and its past.

pub mod cells;
mod engines;
mod instant;
mod log;
mod messages;
mod past;
mod replay;
mod run;
mod session;
mod stepping;

use std::collections::VecDeque;
use std::task::Poll;

use cwc_core::{Alphabet, Histogram, LabelledTerm, Model, RunError, Store};
use cwc_draw::{Census, Focus, Snapshot};
use cwc_sim::Program;

use crate::{Next, Service, Turn};
pub use engines::Download;
use engines::Engines;
pub use messages::*;
use session::Session;

/// A running model spends at most one part in this many on pictures.
const WORK_PER_PICTURE: f64 = 12.0;
/// How often it looks whether the engines have arrived.
const POLL_MS: f64 = 10.0;
const LONGEST_TEXT: usize = 20_000;
/// While a run moves, larger terms are drawn, but neither printed nor are their steps listed.
const MOST_PRINTED_LIVE: usize = 2_000;
/// Of more compartments than this, a histogram is of a sample.
const MOST_VALUES: usize = 20_000;
/// What follows the number of compartments in place of such a term.
pub const PAUSE_TO_READ: &str = "pause to read the term…";

/// The service that simulates the run on show.
pub struct Live {
    engines: Engines,
    /// A load that waits for the engines, and the requests after it.
    held: Vec<Request>,
    session: Option<Session>,
    /// Without a session: why not, and the model whose starting term can still be shown.
    unloaded: (Phase, Option<Model>),
    histograms: Vec<Histogram>,
    focus: Focus,
    paging: Option<Paging>,
    extras: Extras,
    command: u32,
    /// Commands that start from the term on show, while a replay has yet to get there.
    waiting: VecDeque<Command>,
    /// Whether the page has yet to draw the last frame.
    is_drawing: bool,
    stale: Stale,
    next_picture_ms: f64,
}

/// What the page has yet to be told.
#[derive(Default)]
struct Stale {
    names: bool,
    picture: bool,
    /// The phase, the history or the listing; these never wait for the page to draw.
    state: bool,
}

/// With all engines at hand.
impl Default for Live {
    fn default() -> Live {
        Live::new(|| Box::pin(std::future::ready(Some(Program::new as _))))
    }
}

impl Service for Live {
    const NAME: &'static str = "live";
    type Request = Request;
    type Reply = Reply;

    fn handle(&mut self, Request(number, command): Request, turn: &mut Turn<'_, Reply>) {
        if matches!(command, Command::Load { .. }) {
            self.held.clear();
        } else if !self.held.is_empty() {
            return self.held.push(Request(number, command));
        }
        self.command = number;
        let is_replaying = self.session.as_ref().is_some_and(Session::is_replaying);
        match command {
            Command::Run(_) | Command::Step | Command::Back | Command::Take(_)
                if is_replaying || !self.waiting.is_empty() =>
            {
                self.waiting.push_back(command)
            }
            _ => self.obey(command, turn),
        }
    }

    fn work(&mut self, turn: &mut Turn<'_, Reply>) -> Next {
        if !self.held.is_empty() && self.engines.are_loading() {
            return Next::AfterMs(POLL_MS);
        }
        std::mem::take(&mut self.held).into_iter().for_each(|request| self.handle(request, turn));
        let mut next = self.simulate(turn);
        while !self.session.as_ref().is_some_and(Session::is_replaying)
            && let Some(command) = self.waiting.pop_front()
        {
            self.obey(command, turn);
            next = self.simulate(turn);
        }
        // The page keeps what it shows until there is another term to show.
        if self.session.as_ref().is_some_and(Session::is_replaying) {
            return next;
        }
        if !self.write_log(turn) {
            next = Next::Soon;
        }
        let is_busy = self.session.as_ref().is_some_and(Session::is_busy);
        let has_news = self.stale.picture
            && !self.is_drawing
            && (!is_busy || turn.now_ms() >= self.next_picture_ms);
        if self.stale.state || has_news {
            let frame = self.frame(turn, is_busy);
            turn.reply(Reply::Frame(Box::new(frame)));
            self.is_drawing = true;
        }
        next
    }
}

fn fail_on(result: Result<(), RunError>, session: &mut Session) {
    if let Err(error) = result {
        session.phase = Phase::Failed(error.into());
    }
}

impl Live {
    /// Calls `download` when a model first needs more than the engine for small networks.
    pub fn new(download: fn() -> Download) -> Live {
        Live {
            engines: Engines::new(download),
            held: Vec::new(),
            session: None,
            unloaded: Default::default(),
            histograms: Vec::new(),
            focus: Focus::default(),
            paging: None,
            extras: Extras::default(),
            command: 0,
            waiting: VecDeque::new(),
            is_drawing: false,
            stale: Stale::default(),
            next_picture_ms: 0.0,
        }
    }

    fn obey(&mut self, command: Command, turn: &mut Turn<'_, Reply>) {
        use Command::{Drawn, Explain, GoTo, List, Load, LookBack, Pause, Show, Walk, Want};
        self.stale.picture |= !matches!(command, Drawn | Explain(_) | List(_) | Want(_));
        self.stale.state |= !matches!(command, Drawn | Explain(_) | Command::Focus(_));
        if matches!(command, Load { .. } | Pause | GoTo(_) | Show(_) | LookBack(_) | Walk(_)) {
            self.waiting.clear();
        }
        match (command, &mut self.session) {
            (Command::Load { source, seed, pace }, _) => {
                if self.load(&source, seed).is_pending() {
                    self.held.push(Request(self.command, Load { source, seed, pace }));
                } else if let (Some(session), Some(pace)) = (&mut self.session, pace) {
                    session.start(Some(pace), turn.now_ms());
                }
            }
            (Command::Focus(focus), _) => self.focus = focus,
            (Command::List(paging), _) => self.paging = paging,
            (Command::Want(extras), _) => {
                self.stale.picture |= extras.histogram != self.extras.histogram;
                self.extras = extras;
            }
            (Command::Drawn, _) => self.is_drawing = false,
            (_, None) => {}
            (Command::Run(pace), Some(session)) => session.start(Some(pace), turn.now_ms()),
            (Command::Step, Some(session)) => session.start(None, turn.now_ms()),
            (Command::Back, Some(session)) => session.step_back(),
            (Command::Show(change), Some(session)) => session.show_change(change),
            (Command::Pause, Some(session)) => session.pause(),
            (Command::GoTo(moment), Some(session)) => session.go_to(moment),
            (Command::LookBack(time), Some(session)) => session.look_back(time),
            (Command::Take(choice), Some(session)) => fail_on(session.take(choice), session),
            (Command::Walk(states), Some(session)) => fail_on(session.walk(&states), session),
            (Command::Explain(choice), Some(session)) => {
                if let Some(explanation) = session.explain(choice) {
                    turn.reply(Reply::Explanation(Box::new(explanation)));
                }
            }
        }
        // Two quick clicks on Step are two steps.
        while self
            .session
            .as_ref()
            .is_some_and(|session| session.is_moving() && session.phase == Phase::Paused)
            && !turn.is_over()
        {
            self.simulate(turn);
        }
    }

    fn load(&mut self, source: &str, seed: u64) -> Poll<()> {
        // Freed first: two runs of a million compartments need not fit in memory together.
        self.session = None;
        self.focus = Focus::default();
        self.stale.names = true;
        let checked = cwc_syntax::read(source, &[]);
        if checked.has_errors() {
            self.unloaded = (Phase::Invalid, checked.init_is_valid.then_some(checked.model));
            return Poll::Ready(());
        }
        self.histograms = checked.histograms;
        self.engines.compile(checked.model).map(|program| {
            match program.and_then(|program| Ok(Session::new(&program, seed)?)) {
                Ok(session) => self.session = Some(session),
                Err(error) => self.unloaded = (Phase::Failed(error), None),
            }
        })
    }

    fn simulate(&mut self, turn: &Turn<'_, Reply>) -> Next {
        let Some(session) = &mut self.session else { return Next::Idle };
        while session.is_busy() {
            let before = session.run.position();
            let wait = session.work(&|| turn.now_ms());
            self.stale.picture |= session.run.position() != before || !session.is_busy();
            self.stale.state |=
                !session.is_busy() || (session.is_narrating() && session.run.changes() != before.2);
            match wait {
                Some(wait) => return Next::AfterMs(wait),
                None if turn.is_over() => return Next::Soon,
                None => {}
            }
        }
        Next::Idle
    }

    /// Works on the log if it is wanted, and says whether that is done.
    fn write_log(&mut self, turn: &Turn<'_, Reply>) -> bool {
        let is_wanted = |session: &&mut Session| {
            self.extras.log && (!session.is_moving() || session.is_narrating())
        };
        let Some(session) = self.session.as_mut().filter(is_wanted) else { return true };
        while !session.is_log_complete() {
            session.work_on_log(&|| turn.now_ms());
            if session.is_log_complete() {
                self.stale.state = true;
            } else if turn.is_over() {
                return false;
            }
        }
        true
    }

    fn frame(&mut self, turn: &Turn<'_, Reply>, is_busy: bool) -> Frame {
        let mut frame =
            Frame { command: self.command, phase: self.unloaded.0.clone(), ..Frame::default() };
        if std::mem::take(&mut self.stale.picture) {
            let began = turn.now_ms();
            frame.picture = self.picture(is_busy);
            self.next_picture_ms = began + (turn.now_ms() - began) * WORK_PER_PICTURE;
        }
        let state = std::mem::take(&mut self.stale.state);
        let Some(session) = &mut self.session else { return frame };
        (frame.phase, frame.progress) = (session.phase.clone(), session.run.progress());
        frame.shown = session.place_of_shown();
        (frame.first_sample, frame.samples) =
            (session.samples_sent.min(session.run.sampled()), session.run.sampled());
        let width = session.run.model().observables.len();
        frame.rows = session.table
            [frame.first_sample as usize * width..frame.samples as usize * width]
            .to_vec();
        session.samples_sent = frame.samples;
        if state {
            frame.history = Some(session.past.history(session.steerings()));
            let is_small = session.run.simulation().compartments() <= MOST_PRINTED_LIVE as u64;
            if !is_busy || (session.is_narrating() && is_small) {
                frame.listing = self.paging.as_ref().map(|paging| session.listing(paging));
            }
            if self.extras.log && (!is_busy || session.is_narrating()) && session.is_log_complete()
            {
                frame.log = Some(session.log.page(&session.past, &session.run));
            }
            if self.extras.instant && !is_busy {
                frame.instant = instant::instant(session.shown().simulation());
            }
        }
        frame
    }

    fn picture(&mut self, is_busy: bool) -> Option<Picture> {
        let (model, term, rates) = match &self.session {
            Some(session) => {
                let shown = session.shown().simulation();
                (session.run.model(), shown.term(), shown.rule_rates().unwrap_or_default())
            }
            None => {
                let model = self.unloaded.1.as_ref()?;
                (model, LabelledTerm::new(&model.store, &model.init), Vec::new())
            }
        };
        let histogram = self.extras.histogram.and_then(|at| self.histograms.get(at));
        let values = histogram.zip(self.session.as_ref()).map(|(histogram, session)| {
            histogram.quantity.of_each(&model.store, &term, session.shown().simulation().params())
        });
        let known = values.as_ref().and_then(|values| values.as_deref().ok()).unwrap_or_default();
        Some(Picture {
            snapshot: Snapshot::with_values(&term, &self.focus, known),
            census: values.map(|values| Ok(Census::of(&values?, MOST_VALUES))),
            names: std::mem::take(&mut self.stale.names).then(|| model.alphabet.names().to_vec()),
            text: text(&model.alphabet, &term, is_busy),
            rates,
        })
    }
}

fn text(alphabet: &Alphabet, term: &LabelledTerm, is_busy: bool) -> String {
    let compartments = term.nodes().len() - 1;
    if is_busy && compartments > MOST_PRINTED_LIVE {
        return format!("// {compartments} compartments; {PAUSE_TO_READ}");
    }
    let mut store = Store::default();
    let term = term.erase(&mut store);
    alphabet.term_text_within(&store, &term, if is_busy { LONGEST_TEXT / 20 } else { LONGEST_TEXT })
}

use cwc_analysis::StateText;
use cwc_draw::{Census, Focus, Snapshot};
use cwc_teach::stepper::{Choice, Explanation, Row};
use serde::{Deserialize, Serialize};

use crate::Error;

/// A command with its number, by which the page knows the frames that came after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request(pub u32, pub Command);

/// What the page tells the live worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    /// Starts over, with the whole term in focus. Of a model with errors, only the starting term is shown.
    Load {
        /// The text of the model.
        source: String,
        /// Fixes the run.
        seed: u64,
        /// Runs at once, so that no frame shows the start in between two finished runs.
        pace: Option<Pace>,
    },
    /// Starts or goes on from the term on show, or changes the pace.
    Run(Pace),
    /// Stops, and adds an entry to the history.
    Pause,
    /// Lets chance choose one step. From an earlier term, shows the step that followed it.
    Step,
    /// Shows the term before the last step or event.
    Back,
    /// Shows the term just after the [`Change`] with this number.
    Show(u64),
    /// Takes a step that the user chose, from the term on show.
    Take(Choice),
    /// Undoes or redoes up to this entry of [`Frame::history`].
    GoTo(usize),
    /// Goes to the first of these states, with the steps through the others ready to be redone.
    Walk(Vec<StateText>),
    /// Shows the term of an earlier time, or the present one again.
    LookBack(Option<f64>),
    /// What the diagram is to show.
    Focus(Focus),
    /// What the stepper wants listed whenever the run is at rest; `None` while it is closed.
    List(Option<Paging>),
    /// What else the page wants to be told.
    Want(Extras),
    /// Asks for a [`Reply::Explanation`].
    Explain(Choice),
    /// The page has drawn the last frame and can take another.
    Drawn,
}

/// How fast a run goes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pace {
    /// So many steps in a second of real time.
    StepsPerSecond(f64),
    /// The whole run takes at least this many seconds.
    Lasting(f64),
    /// As fast as it can.
    FlatOut,
    /// As fast as it can up to an event at this time, and then it pauses.
    UpToEvent(f64),
}

impl Pace {
    /// Whether it is slow enough for each step to be named.
    pub fn is_narrated(self) -> bool {
        matches!(self, Pace::StepsPerSecond(..=10.0))
    }
}

/// What a frame holds only on request, because it takes work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extras {
    /// [`Frame::log`]
    pub log: bool,
    /// [`Frame::instant`]
    pub instant: bool,
    /// [`Picture::census`], of the `histogram` at this position in the source.
    pub histogram: Option<usize>,
}

/// What a run is doing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    /// There is no model yet.
    #[default]
    Loading,
    /// The model has errors.
    Invalid,
    /// At the starting term.
    Ready,
    /// Moving at some pace.
    Running,
    /// At rest, and able to go on.
    Paused,
    /// At the end time.
    Finished,
    /// No rule applies.
    Stuck,
    /// Stopped by an error.
    Failed(Error),
}

/// What the live worker tells the page.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    /// Sent unasked, whenever there is news.
    Frame(Box<Frame>),
    /// The answer to [`Command::Explain`].
    Explanation(Box<Explanation>),
}

/// What has changed since the last frame.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frame {
    /// The number of the last command handled.
    pub command: u32,
    /// What the run is doing.
    pub phase: Phase,
    /// How far it has come.
    pub progress: Progress,
    /// Where on its way the term on show lies.
    pub shown: Shown,
    /// The samples from this number on replace those that the page has.
    pub first_sample: u32,
    /// How many there are in all.
    pub samples: u32,
    /// One row per sample, one value per observable.
    pub rows: Vec<f64>,
    /// Left out while making one would slow the run.
    pub picture: Option<Picture>,
    /// Left out while it is unchanged.
    pub history: Option<History>,
    /// Comes with the history, if it is wanted and the run is at rest or narrated.
    pub listing: Option<Listing>,
    /// Likewise, once it has been worked out.
    pub log: Option<LogPage>,
    /// Comes with the history, if it is wanted and the run is at rest before its end.
    pub instant: Option<Instant>,
}

/// What it takes to intervene in the term on show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Instant {
    /// When an event must be, to act on that term.
    pub time: f64,
    /// The params that a run reads, with their values then.
    pub params: Vec<(String, f64)>,
}

/// The place of a term in its run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shown {
    /// Its time, if the run has gone further.
    pub earlier_time: Option<f64>,
    /// The steps and events that led to it.
    pub changes: u64,
    /// How many of those were steps.
    pub steps: u64,
    /// The last of those, unless it went by too fast to be named.
    pub last: Option<Change>,
    /// Whether one of them was chosen by hand.
    pub by_hand: bool,
}

/// One step, or the events that were due together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// How many steps and events there have been with it.
    pub number: u64,
    /// How many of those were steps.
    pub steps: u64,
    /// When it happened.
    pub time: f64,
    /// What it was.
    pub cause: Cause,
}

/// How a run came by a term. Numbers are positions among the model's rules or events.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cause {
    /// It began there, once the events of time 0 had fired.
    Start,
    /// By a step that chance chose.
    Step(usize),
    /// By a step that the user chose, and the events that this set off.
    Chosen(usize),
    /// By these events.
    Events(Vec<usize>),
    /// It was put in a state of the Markov chain.
    Placed,
}

impl Cause {
    /// The rule, if it was a step.
    pub fn rule(&self) -> Option<usize> {
        match *self {
            Cause::Step(rule) | Cause::Chosen(rule) => Some(rule),
            _ => None,
        }
    }
}

/// The changes around the term on show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LogPage {
    /// Oldest first.
    pub entries: Vec<Change>,
    /// The number of the change before these, if there is one.
    pub earlier: Option<u64>,
    /// And of the one after them.
    pub later: Option<u64>,
}

/// How far a run has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// On the model's clock.
    pub time: f64,
    /// How often each rule has fired.
    pub firings: Vec<u64>,
    /// How often each event has.
    pub event_firings: Vec<u64>,
    /// Whether a step or a term was chosen by hand, so that the seed no longer tells the run.
    pub by_hand: bool,
}

impl Progress {
    /// The firings of all rules together.
    pub fn steps(&self) -> u64 {
        self.firings.iter().sum()
    }
}

/// The term that is shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// As much of it as can be drawn.
    pub snapshot: Snapshot,
    /// The names of the snapshot's atoms, in the first picture of a model.
    pub names: Option<Vec<String>>,
    /// The term as source, cut off with `…` if it is long.
    pub text: String,
    /// The total rate of each rule.
    pub rates: Vec<f64>,
    /// The values of the histogram that is wanted, or why they cannot be worked out.
    pub census: Option<Result<Census, Error>>,
}

/// What can be undone and redone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    /// A description of each, oldest first.
    pub entries: Vec<String>,
    /// The entry that the run is at.
    pub current: usize,
    /// What was done by hand on the way there.
    pub steerings: Vec<Steering>,
}

/// A change by hand. With all of them and the seed, a run can be told again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Steering {
    /// The steps and events before it.
    pub changes: u64,
    /// When it was made.
    pub time: f64,
    /// What it was.
    pub hand: Hand,
}

/// What the user can do to a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Hand {
    /// Take this step.
    Took(Choice),
    /// Put it in this state of the Markov chain.
    Placed(StateText),
}

/// Which part of the enabled steps to list.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Paging {
    /// The page of the list of enabled rules.
    pub rules: usize,
    /// A rule, and the page of its reductions. The other rules show their first.
    pub rows: Option<(usize, usize)>,
}

/// One page of the enabled steps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    /// Of all steps, listed or not.
    pub total_rate: f64,
    /// One for each rule on the page.
    pub groups: Vec<Group>,
    /// From 0.
    pub page: usize,
    /// Whether a page follows.
    pub more: bool,
    /// Why the steps cannot be listed.
    pub error: Option<Error>,
}

/// The reductions by one rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    /// Its position among the model's rules.
    pub rule: usize,
    /// Of all its reductions.
    pub rate: f64,
    /// One page of them.
    pub rows: Vec<Row>,
    /// From 0.
    pub page: usize,
    /// Whether a page follows.
    pub more: bool,
}

use cwc_draw::{Focus, Snapshot};
use cwc_teach::stepper::{Choice, Explanation, Row};
use serde::{Deserialize, Serialize};

/// A command with its number, by which the page knows the frames that have taken it in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request(pub u32, pub Command);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    /// Starts over. Of a model with errors, only the starting term is shown.
    Load {
        source: String,
        seed: u64,
    },
    Run(Pace),
    Pause,
    /// Lets chance choose one step.
    Step,
    Take(Choice),
    /// Undoes or redoes up to this entry of [`Frame::history`].
    GoTo(usize),
    /// Goes to the first of these terms, with the steps through the others ready to be redone.
    Walk(Vec<String>),
    /// Shows the term of an earlier time, or the present one again.
    LookBack(Option<f64>),
    Focus(Focus),
    /// What the stepper wants listed whenever the run is at rest; `None` while it is closed.
    List(Option<Paging>),
    Explain(Choice),
    /// The page has drawn the last frame and can take another.
    Drawn,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pace {
    StepsPerSecond(f64),
    /// The whole run takes at least this many seconds.
    Lasting(f64),
    FlatOut,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Loading,
    /// The model has errors.
    Invalid,
    Ready,
    Running,
    Paused,
    Finished,
    /// No rule applies.
    Stuck,
    Failed(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Frame(Box<Frame>),
    Explanation(Box<Explanation>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frame {
    /// The number of the last command handled.
    pub command: u32,
    pub phase: Phase,
    pub progress: Progress,
    /// The samples from this number on replace those that the page has.
    pub first_sample: u32,
    pub samples: u32,
    /// One row per sample, one value per observable.
    pub rows: Vec<f64>,
    /// Left out while making one would slow the run.
    pub picture: Option<Picture>,
    pub history: Option<History>,
    pub listing: Option<Listing>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub time: f64,
    /// How often each rule has fired.
    pub firings: Vec<u64>,
    /// How often each event has.
    pub event_firings: Vec<u64>,
    /// Whether a step or a term was chosen by hand, so that the seed no longer tells the run.
    pub by_hand: bool,
}

impl Progress {
    pub fn steps(&self) -> u64 {
        self.firings.iter().sum()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub snapshot: Snapshot,
    /// The names of the snapshot's atoms, in the first picture of a model.
    pub names: Option<Vec<String>>,
    /// The term as source, cut off with `…` if it is long.
    pub text: String,
    /// The total rate of each rule.
    pub rates: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    pub entries: Vec<String>,
    pub current: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Paging {
    /// The page of the list of enabled rules.
    pub rules: usize,
    /// A rule, and the page of its reductions. The other rules show their first.
    pub rows: Option<(usize, usize)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub total_rate: f64,
    pub groups: Vec<Group>,
    pub page: usize,
    pub more: bool,
    /// Why the steps cannot be listed.
    pub fault: Option<String>,
}

/// The reductions by one rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub rule: usize,
    pub rate: f64,
    pub rows: Vec<Row>,
    pub page: usize,
    pub more: bool,
}

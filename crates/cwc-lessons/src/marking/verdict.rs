//! What marking tells a student.

use cwc_core::{RunError, rounded};
use serde::{Deserialize, Serialize};

/// The mark for one goal of an exercise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    /// In the lesson's words.
    pub goal: String,
    /// What the model does instead, with code between backticks; `None` if the goal is met.
    pub miss: Option<String>,
    /// The case in which it goes wrong, if one term shows it.
    pub pictures: Vec<Picture>,
}

/// One part of a counterexample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// What it is a picture of.
    pub heading: String,
    /// As source; `None` where there are only words.
    pub term: Option<String>,
    /// Such as a rate.
    pub note: String,
}

impl Verdict {
    pub(super) fn new(goal: &str, miss: Option<Miss>) -> Verdict {
        let pictures = miss.as_ref().map(Miss::pictures).unwrap_or_default();
        Verdict { goal: goal.to_owned(), miss: miss.map(|miss| miss.to_string()), pictures }
    }
}

/// What a model does instead of meeting a goal. Terms are given as source.
#[derive(Debug, thiserror::Error)]
pub enum Miss {
    #[error("Line {line} has an error: {message}.")]
    Invalid { line: usize, message: String },
    #[error("It is longer than {0} kB.")]
    TooLong(usize),
    // The right term is only drawn, because its source may be the whole answer.
    #[error("The starting term is `{found}`.")]
    OtherStart { found: String, wanted: String },
    #[error("`{from}` can become `{other}`.")]
    NotStuck { from: String, other: String },
    #[error("No rule applies to `{from}`; it should become `{to}`.")]
    Stuck { from: String, to: String },
    #[error("`{from}` becomes `{other}`, and never `{to}`.")]
    OtherStep { from: String, other: String, to: String },
    #[error("`{from}` never becomes `{to}`.")]
    MissingStep { from: String, to: String },
    #[error("`{from}` can also become `{other}`.")]
    ExtraStep { from: String, other: String },
    #[error("`{from}` becomes `{to}` at rate {}, not {}.", rounded(*found), rounded(*wanted))]
    OtherRate { from: String, to: String, found: f64, wanted: f64 },
    #[error("By time {}, events make `{found}` of `{from}`, not `{wanted}`.", rounded(*time))]
    OtherEvents { from: String, time: f64, found: String, wanted: String },
    #[error(
        "By time {}, events {} the run from `{from}`, and they should{}.",
        rounded(*time), if *stops { "stop" } else { "do not stop" }, if *stops { " not" } else { "" }
    )]
    OtherEnd { from: String, time: f64, stops: bool },
    #[error("From time {} on: {miss}", rounded(*time))]
    Later { time: f64, miss: Box<Miss> },
    #[error("In `{term}` a run stops: {cause}.")]
    Stops { term: String, cause: RunError },
    #[error("In `{term}`, `{name}` is {}, not {}.", rounded(*found), rounded(*wanted))]
    OtherValue { name: String, term: String, found: f64, wanted: f64 },
    #[error("Over {runs} runs its mean at time {} is {}.", rounded(*time), rounded(*mean))]
    OtherMean { runs: u64, time: f64, mean: f64 },
    #[error("States: {states}. Dead ends: {dead_ends}.")]
    OtherChain { states: u32, dead_ends: u32 },
    #[error("The probability of `{name}` is {found}, not {low} to {high}.")]
    OtherProbability { name: String, found: String, low: f64, high: f64 },
    #[error("`{0}` should ask about all time, without `within`.")]
    TimeBound(String),
    #[error("There is no observable `{0}`.")]
    NoObservable(String),
    #[error("The observable `{0}` is not asked for; take it out before you check.")]
    ExtraObservable(String),
    #[error("There is no param `{0}`.")]
    NoParam(String),
    #[error("It has too many rules or steps to be compared.")]
    TooLarge,
    #[error("The lesson's own solution cannot be used, which is no fault of yours: {0}.")]
    BadSolution(String),
    #[error("There is no property `{0}`.")]
    NoProperty(String),
    #[error("A run takes more than {0} steps; something grows too fast.")]
    TooManySteps(u64),
    #[error("The chain has more than {0} states.")]
    TooManyStates(u32),
    #[error(transparent)]
    Run(#[from] RunError),
    /// The message about a term of the check that cannot be read.
    #[error("{0}")]
    BadTerm(String),
    /// The message of a [`cwc_analysis::Error`].
    #[error("{0}")]
    Analysis(String),
}

impl From<cwc_analysis::Error> for Miss {
    fn from(error: cwc_analysis::Error) -> Miss {
        Miss::Analysis(error.to_string())
    }
}

impl Miss {
    fn pictures(&self) -> Vec<Picture> {
        let picture = |heading: &str, (term, note): (Option<&String>, &str)| Picture {
            heading: heading.to_owned(),
            term: term.cloned(),
            note: note.to_owned(),
        };
        let three =
            |from: &String, yours: (Option<&String>, &str), wanted: (Option<&String>, &str)| {
                let given = picture("This term", (Some(from), ""));
                vec![given, picture("What yours does", yours), picture("What it should do", wanted)]
            };
        match self {
            Miss::OtherStart { found, wanted } => vec![
                picture("How yours starts", (Some(found), "")),
                picture("How it should start", (Some(wanted), "")),
            ],
            Miss::NotStuck { from, other } => three(from, (Some(other), ""), (None, "no step")),
            Miss::ExtraStep { from, other } => {
                three(from, (Some(other), ""), (None, "not this step"))
            }
            Miss::Stuck { from, to } => three(from, (None, "no step"), (Some(to), "")),
            Miss::MissingStep { from, to } => {
                three(from, (None, "only other steps"), (Some(to), ""))
            }
            Miss::OtherStep { from, other: found, to: wanted }
            | Miss::OtherEvents { from, found, wanted, .. } => {
                three(from, (Some(found), ""), (Some(wanted), ""))
            }
            Miss::OtherRate { from, to, found, wanted } => {
                let [found, wanted] =
                    [found, wanted].map(|rate| format!("at rate {}", rounded(*rate)));
                three(from, (Some(to), &found), (Some(to), &wanted))
            }
            Miss::OtherValue { name, term, found, wanted } => {
                let [found, wanted] =
                    [found, wanted].map(|it| format!("{name} = {}", rounded(*it)));
                three(term, (None, &found), (None, &wanted))
            }
            Miss::Later { miss, .. } => miss.pictures(),
            _ => Vec::new(),
        }
    }
}

use cwc_core::RunError;
use cwc_formats::OpenError;
use serde::{Deserialize, Serialize};

/// Why a worker has no result. Each message is worded to follow a colon on the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum Error {
    #[error("the model has errors; mend them first")]
    InvalidModel,
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Experiment(#[from] cwc_ensemble::Failure),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("the lesson has an error at {0}")]
    Lesson(#[from] cwc_lessons::Problem),
    #[error(
        "the result would hold {size} numbers, and the page's limit is {limit}; take fewer \
         samples, curves or swept values, or use `cwc` on the command line"
    )]
    TooManyNumbers { size: u64, limit: u64 },
    // These three cross as their messages, which keeps the code that words them out of the
    // page's own module.
    #[error("{0}")]
    Question(String),
    #[error("{0}")]
    Analysis(String),
    #[error("{0}")]
    Export(String),
    // The page raises these itself, when it gives up on a worker.
    #[error("the simulation worker keeps stopping; the model may be too large for this device")]
    LiveWorkerDied,
    #[error("the workers keep stopping; the model may be too large for this device")]
    SamplersDied,
    #[error("the worker stopped; the chain may be too large for this device")]
    AnalystDied,
    #[error("the worker stopped unexpectedly")]
    WorkerDied,
    #[error(
        "a part of the workbench could not be loaded; check the connection and try again, or \
         reload the page"
    )]
    NotLoaded,
    #[error(
        "this needs more than the {0} MB of memory that the page may use on this device; make the \
         model smaller or the run shorter, or use `cwc` on the command line"
    )]
    OutOfMemory(u32),
    #[error(
        "this and other work need more than the {0} MB of memory that the page may use on this \
         device; try again once the other work has ended"
    )]
    MemoryInUse(u32),
}

impl From<cwc_analysis::QuestionError> for Error {
    fn from(error: cwc_analysis::QuestionError) -> Error {
        Error::Question(error.to_string())
    }
}

impl From<cwc_analysis::Error> for Error {
    fn from(error: cwc_analysis::Error) -> Error {
        Error::Analysis(error.to_string())
    }
}

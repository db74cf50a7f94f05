//! How a command can end early, and the exit code of each way.

use std::process::ExitCode;

use crate::output::note;

pub type Result<T = ()> = std::result::Result<T, Error>;

/// Any `std::error::Error` converts to a [`Error::Fault`].
#[derive(Debug)]
pub enum Error {
    /// In the input or the run.
    Fault(String),
    /// A fault that has been shown already.
    Reported,
    Usage(String),
    /// The reader has seen enough, as with `| head`.
    ClosedPipe,
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Error {
        Error::Fault(error.to_string())
    }
}

impl Error {
    pub fn report(self) -> ExitCode {
        if let Error::Fault(message) | Error::Usage(message) = &self {
            note(&format!("error: {message}"));
        }
        ExitCode::from(match self {
            Error::ClosedPipe => 0,
            Error::Fault(_) | Error::Reported => 1,
            Error::Usage(_) => 2,
        })
    }
}

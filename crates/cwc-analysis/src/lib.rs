//! The continuous-time Markov chain of a CWC model, and the questions it can answer.
//!
//! ```
//! use cwc_analysis::{Limits, explore};
//!
//! let model = cwc_syntax::compile("init 3*a\nrule a => b").unwrap();
//! let summary = explore(model.into(), Limits::default()).finish().unwrap();
//! assert_eq!((summary.states, summary.transitions, summary.deadlocks), (4, 3, 1));
//! ```
//!
//! A state is a term modulo structural congruence. Each question is a [`Task`], which works in
//! slices so that its caller can show progress and cancel it.

#![warn(missing_docs)]

mod error;
mod explore;
mod export;
mod goal;
pub mod graph;
mod long_run;
mod moments;
mod property;
mod question;
mod reach;
mod rows;
mod shell;
mod solve;
mod space;
mod state_text;
mod suggestion;
mod task;
mod time;
mod transient;

pub use error::{Cut, Error, rounded};
pub use explore::{Summary, explore};
pub use export::{Prism, dot, prism, prism_command};
pub use long_run::{Fate, LongRun, long_run};
pub use moments::{Distribution, Spread};
pub use property::{Bounds, Estimate, Estimator, probability};
pub use question::{Question, QuestionError, one_line, property_text, question};
pub use reach::{Path, Reachability, reach};
pub use shell::shell_word;
pub use solve::{Solution, solve};
pub use space::Limits;
pub use state_text::StateText;
pub use suggestion::{bounded_questions, is_quick_to_simulate, solvable_time};
pub use task::{Progress, Task};
pub use transient::Allowance;

//! A student's work, how it is handed in, and the marks of a class.
//!
//! Nothing here is secret or signed: it is for homework, not for exams.

mod hand_in;
mod marks;
mod submission;
mod work;

pub use hand_in::{HandIn, is_hand_in};
pub use marks::{Mark, csv, mark};
pub use submission::{Content, Submission, holds_hand_in, submissions};
pub use work::{Answer, Viewed, Work};

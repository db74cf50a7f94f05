//! Lessons: Markdown files with exercises and questions, the marking of an answer by what it does,
//! and what a class hands in.
//!
//! ````
//! let text = "# Decay\n```model\ninit 9*a\n```\n```check\nsame # Each `a` decays.\n```\n\
//!             ```solution\ninit 9*a\nrule a => 0\n```";
//! let exercise = &cwc_lessons::Lesson::read(text).unwrap().exercises[0];
//! assert_eq!(exercise.mark("init 9*a\nrule a ~X |-> ~X @ 2/2")[0].miss, None);
//!
//! let verdicts = exercise.mark("init 9*a\nrule a => 0 @= 1");
//! assert_eq!(verdicts[0].miss.as_deref(), Some("`2*a` becomes `a` at rate 1, not 2."));
//! ````

#![warn(missing_docs)]

pub mod class;
mod lesson;
pub mod markdown;
mod marking;
mod review;

pub use lesson::question::{Choice, Expected, Question};
pub use lesson::{
    Exercise, Lesson, MAX_LESSON_BYTES, PAGE_OPTION, Passage, Problem, Task, built_in,
    built_in_titled, is_lesson,
};
pub use marking::{Picture, Verdict, is_solved};
pub use review::review;

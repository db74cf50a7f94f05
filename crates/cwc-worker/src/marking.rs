//! Marking, which runs the models of students and of teachers. Lessons are given as
//! [`Lesson::option`] writes them.

use cwc_lessons::class::{self, Content, Mark};
use cwc_lessons::{Lesson, Problem, Verdict, review};

use crate::{Error, Service, Turn};

/// Marks one exercise, given the lesson, the position of the exercise and the source of the answer.
#[derive(Default)]
pub struct Marker;

impl Service for Marker {
    const NAME: &'static str = "mark";
    const IS_TOOL: bool = true;
    type Request = (String, usize, String);
    type Reply = Result<Vec<Verdict>, Error>;

    fn handle(&mut self, (lesson, at, answer): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        let mark = |lesson: Lesson| lesson.exercises[at].mark(&answer);
        turn.reply(Lesson::from_option(&lesson).map(mark).map_err(Error::Lesson));
    }
}

/// Marks all that one student has handed in, by these lessons.
#[derive(Default)]
pub struct ClassMarker;

impl Service for ClassMarker {
    const NAME: &'static str = "mark-class";
    const IS_TOOL: bool = true;
    type Request = (Vec<String>, Content);
    type Reply = Result<Vec<Mark>, Error>;

    fn handle(&mut self, (lessons, content): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        let lessons: Result<Vec<_>, _> = lessons.iter().map(|it| Lesson::from_option(it)).collect();
        turn.reply(lessons.map(|lessons| class::mark(&lessons, &content)).map_err(Error::Lesson));
    }
}

/// Finds the problems in the text of a lesson that is being written.
#[derive(Default)]
pub struct Reviewer;

impl Service for Reviewer {
    const NAME: &'static str = "review";
    const IS_TOOL: bool = true;
    type Request = String;
    type Reply = Result<Vec<Problem>, Error>;

    fn handle(&mut self, text: String, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(Ok(review(&Lesson::read_leniently(&text))));
    }
}

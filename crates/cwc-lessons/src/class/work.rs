//! What a student has done in one lesson, as browsers store it and hand-ins carry it.
//!
//! ```text
//! lesson <key> <title>
//! exercise|question <number> unseen|seen|seen-later open|solved <answer>
//! ```
//!
//! In a title and an answer, `%` and the line break are percent-encoded.

use cwc_ensemble::one_line::{escape, unescape};
use serde::{Deserialize, Serialize};

use crate::{Lesson, Task};

/// Whether the student has looked at the solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Viewed {
    /// Not at all.
    #[default]
    No,
    /// Before solving it.
    Yes,
    /// Only after solving it.
    AfterSolving,
}

const VIEWED: [(Viewed, &str); 3] =
    [(Viewed::No, "unseen"), (Viewed::Yes, "seen"), (Viewed::AfterSolving, "seen-later")];

/// The state of one task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// What it answers.
    pub task: Task,
    /// A source or a reply; empty if there is none.
    pub text: String,
    /// Whether the solution was looked at.
    pub viewed: Viewed,
    /// Whether it has ever passed in the student's browser. Marking does not go by this.
    pub was_solved: bool,
}

/// The answers to one lesson.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Work {
    /// [`Lesson::key`].
    pub key: String,
    /// By which another version of the lesson is found.
    pub title: String,
    /// At most one for a task.
    pub answers: Vec<Answer>,
}

impl Work {
    /// Without any answer yet.
    pub fn new(lesson: &Lesson) -> Work {
        Work { key: lesson.key.clone(), title: lesson.title.clone(), answers: Vec::new() }
    }

    /// The state of a task, if it has been touched.
    pub fn get(&self, task: Task) -> Option<&Answer> {
        self.answers.iter().find(|answer| answer.task == task)
    }

    /// The state of a task, which is added if need be.
    pub fn entry(&mut self, task: Task) -> &mut Answer {
        let at = self.answers.iter().position(|answer| answer.task == task).unwrap_or_else(|| {
            self.answers.push(Answer {
                task,
                text: String::new(),
                viewed: Viewed::No,
                was_solved: false,
            });
            self.answers.len() - 1
        });
        &mut self.answers[at]
    }

    /// Notes that the solution of an exercise has been shown.
    pub fn view_solution(&mut self, exercise: usize) {
        let answer = self.entry(Task::Exercise(exercise));
        if answer.viewed == Viewed::No {
            answer.viewed = if answer.was_solved { Viewed::AfterSolving } else { Viewed::Yes };
        }
    }

    /// Whether the exercises were all solved unaided, or in a lesson without any the questions.
    pub fn completes(&self, lesson: &Lesson) -> bool {
        let mut tasks = lesson.tasks();
        if lesson.exercises.iter().any(|exercise| exercise.is_marked()) {
            tasks.retain(|task| matches!(task, Task::Exercise(_)));
        }
        let is_earned = |answer: &Answer| answer.was_solved && answer.viewed != Viewed::Yes;
        !tasks.is_empty() && tasks.iter().all(|&task| self.get(task).is_some_and(is_earned))
    }

    /// Takes in the same lesson's work from elsewhere. An answer that is here gives way only to a solved one.
    pub fn merge(&mut self, other: Work) {
        for answer in other.answers {
            let own = self.entry(answer.task);
            if own.text.is_empty() || answer.was_solved && !own.was_solved {
                own.text = answer.text;
            }
            if own.viewed == Viewed::No {
                own.viewed = answer.viewed;
            }
            own.was_solved |= answer.was_solved;
        }
    }

    /// Whole lines.
    pub fn encode(&self) -> String {
        let mut text = format!("lesson {} {}\n", self.key, escape(&self.title));
        for answer in &self.answers {
            let viewed = VIEWED.iter().find(|it| it.0 == answer.viewed).map_or("", |it| it.1);
            let state = if answer.was_solved { "solved" } else { "open" };
            text += &format!("{} {viewed} {state} {}\n", answer.task, escape(&answer.text));
        }
        text
    }

    /// Reads what several calls of [`Work::encode`] wrote.
    pub fn decode_all(text: &str) -> Option<Vec<Work>> {
        let mut all: Vec<Work> = Vec::new();
        for line in text.lines() {
            if let Some(rest) = line.strip_prefix("lesson ") {
                let (key, title) = rest.split_once(' ')?;
                all.push(Work { key: key.to_owned(), title: unescape(title), answers: Vec::new() });
            } else {
                all.last_mut()?.answers.push(Answer::decode(line)?);
            }
        }
        Some(all)
    }
}

impl Answer {
    fn decode(line: &str) -> Option<Answer> {
        let mut words = line.splitn(5, ' ');
        let (kind, at) = (words.next()?, words.next()?.parse::<u16>().ok()?.checked_sub(1)?.into());
        let task = match kind {
            "exercise" => Task::Exercise(at),
            "question" => Task::Question(at),
            _ => return None,
        };
        let (viewed, was_solved) = (words.next()?, words.next()? == "solved");
        let (viewed, _) = *VIEWED.iter().find(|it| it.1 == viewed)?;
        Some(Answer { task, text: unescape(words.next()?), viewed, was_solved })
    }
}

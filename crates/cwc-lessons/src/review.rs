//! Tries a lesson out for its author.

use cwc_syntax::line_and_column;

use crate::markdown::{Address, pictures};
use crate::{Exercise, Lesson, Problem, built_in_titled, is_solved};

/// In bytes of text, which pictures hardly let a link compress.
const LONGEST_TO_MAIL: usize = 50_000;

/// The lesson's own problems, and those that only marking its models shows.
pub fn review(lesson: &Lesson) -> Vec<Problem> {
    let mut problems = lesson.problems.clone();
    let mut add = |problem: Problem| problem.add_to(&mut problems);
    lesson.exercises.iter().flat_map(try_out).for_each(&mut add);
    for (offset, address) in pictures(&lesson.text) {
        let message = match Address::of(&address) {
            Address::Picture => continue,
            Address::OwnSite => "this picture shows only if its file is hosted beside the page",
            Address::OtherSite => "a picture from another site is shown as a link",
            Address::Fragment | Address::Refused => "this is not the address of a picture",
        };
        let (line, _) = line_and_column(&lesson.text, offset);
        add(Problem::warning(
            line,
            format!("{message}; Add a picture puts one in the lesson itself"),
        ));
    }
    for (line, _) in (1..).zip(lesson.text.lines()).filter(|it| it.1.trim().starts_with("~~~")) {
        add(Problem::warning(
            line,
            "a block between tildes is only shown; a lesson's own need backticks",
        ));
    }
    if built_in_titled(&lesson.title).is_some_and(|name| name != lesson.key) {
        add(Problem::warning(
            1,
            "a built-in lesson has this title; choose another, so that their answers are not confused",
        ));
    }
    if lesson.text.len() > LONGEST_TO_MAIL {
        let size = lesson.text.len() / 1000;
        add(Problem::warning(
            1,
            format!(
                "at {size} kB its link is too long for most mail and chat; use smaller pictures, or give out the file"
            ),
        ));
    }
    problems
}

fn try_out(exercise: &Exercise) -> Vec<Problem> {
    let mut problems = Vec::new();
    if !exercise.continues {
        // Mending it may be the exercise.
        problems.extend(error_in(&exercise.model, exercise.model_line, "the starting model"));
    }
    let Some(first) = exercise.checks.first() else {
        let message = "this solution has no `check` block, so nothing is marked";
        problems.extend(
            exercise.solution.as_ref().map(|_| Problem::warning(exercise.solution_line, message)),
        );
        return problems;
    };
    if let Some(solution) = &exercise.solution {
        if let Some(problem) = error_in(solution, exercise.solution_line, "the solution") {
            problems.push(problem);
            return problems;
        }
        for (check, verdict) in exercise.checks.iter().zip(exercise.mark(solution)) {
            let message = verdict.miss.map(|miss| format!("the solution fails this check. {miss}"));
            problems
                .extend(message.map(|it| Problem::warning(check.line, it.trim_end_matches('.'))));
        }
    }
    if is_solved(&exercise.mark(&exercise.model)) {
        problems.push(Problem::warning(
            first.line,
            "the starting model passes all these checks already",
        ));
    }
    problems
}

/// `opening` is the line of the block's fence.
fn error_in(source: &str, opening: usize, name: &str) -> Option<Problem> {
    let error = cwc_syntax::compile(source).err()?.into_iter().find(|it| it.is_error())?;
    let line = opening + line_and_column(source, error.span.start).0;
    Some(Problem::warning(line, format!("{name} has an error: {}", error.message)))
}

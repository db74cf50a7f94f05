mod class;
mod course;
mod format;
mod markdown;
mod marking;
mod mutants;

use cwc_lessons::{Exercise, Lesson};

fn lesson(name: &str) -> Lesson {
    Lesson::from_option(name).unwrap()
}

/// An exercise with these checks and this solution.
fn exercise(checks: &str, solution: &str) -> Exercise {
    let text = format!("# T\n```model\n```\n```check\n{checks}\n```\n```solution\n{solution}\n```");
    Lesson::read(&text).unwrap().exercises.remove(0)
}

fn misses(exercise: &Exercise, source: &str) -> Vec<String> {
    exercise.mark(source).into_iter().filter_map(|verdict| verdict.miss).collect()
}

/// The solution of a built-in lesson, with one text replaced.
fn changed(name: &str, old: &str, new: &str) -> (Exercise, String) {
    let exercise = lesson(name).exercises.remove(0);
    let solution = exercise.solution.clone().unwrap();
    assert!(solution.contains(old), "{name}: {old}");
    (exercise, solution.replacen(old, new, 1))
}

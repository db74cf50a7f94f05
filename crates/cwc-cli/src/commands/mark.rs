//! `cwc mark`.

use std::fs;
use std::path::{Path, PathBuf};

use cwc_formats::link::{self, Target};
use cwc_lessons::class::{self, Content, Submission};
use cwc_lessons::{Lesson, built_in, built_in_titled, review};

use crate::error::{Error, Result};
use crate::input::{read_input, unreadable};
use crate::output::{note, print, progress};

#[derive(clap::Args)]
pub struct Args {
    /// A lesson's file or link, a folder of lessons, the name of a built-in lesson, or `all` of those
    #[arg(value_name = "LESSON")]
    lesson: PathBuf,
    /// Hand-ins, models, links in quotes, files of links, folders of those, or - for standard input
    #[arg(value_name = "ANSWER", required = true)]
    answers: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result {
    let lessons = lessons(&args.lesson)?;
    if lessons.iter().all(|lesson| lesson.tasks().is_empty()) {
        return Err(Error::Fault(
            "there is nothing to mark: no lesson has a check or a question".into(),
        ));
    }
    let mut submissions = Vec::new();
    for path in &args.answers {
        for path in files(path)? {
            let (name, bytes) = read_input(&path)?;
            submissions.extend(class::submissions(&name, &bytes));
        }
    }
    submissions.iter().for_each(|submission| warn(submission, &lessons));
    let bar = progress(submissions.len() as u64);
    let mark = |submission: &Submission| class::mark(&lessons, &submission.content);
    let marks: Vec<_> = bar.wrap_iter(submissions.iter()).map(mark).collect();
    drop(bar);
    let rows = submissions
        .iter()
        .zip(&marks)
        .flat_map(|(it, marks)| marks.iter().map(move |mark| (it, mark)));
    print(class::csv(&lessons, rows))
}

/// One bad file is that student's mark, and no reason to withhold the others'.
fn warn(Submission { file, content }: &Submission, lessons: &[Lesson]) {
    match content {
        Content::Unreadable(cause) => note(&format!("{file}: warning: {cause}")),
        Content::HandIn(hand_in) => {
            // Answers to the rest of the course are to be expected beside those that are marked.
            let has_marks = lessons.iter().any(|it| hand_in.work_on(it, lessons).is_some());
            let is_built_in = |title: &&str| built_in_titled(title).is_some();
            let mut others = hand_in.unknown_lessons(lessons);
            others.retain(|title| !(has_marks && is_built_in(title)));
            if !others.is_empty() {
                note(&format!(
                    "{file}: warning: its answers to “{}” are not marked",
                    others.join("”, “")
                ));
            }
        }
        Content::Model(_) => {}
    }
}

/// The files in a folder, in the order of their names, or else the path itself.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path).map_err(|error| unreadable(path, &error))?.flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    // Course sites give each student a folder. A linked one could lead in a circle.
    paths.retain(|path| !(path.is_symlink() && path.is_dir()));
    Ok(paths.iter().map(|path| files(path)).collect::<Result<Vec<_>>>()?.concat())
}

fn lessons(path: &Path) -> Result<Vec<Lesson>> {
    let is_named =
        |name: &str| !path.exists() && (path == Path::new(name) || path == Path::new("all"));
    let named: Vec<_> = built_in().filter(|(name, _)| is_named(name)).collect();
    if !named.is_empty() {
        return named.iter().map(|(_, text)| Ok(Lesson::read(text)?)).collect();
    }
    let mut paths = files(path)?;
    if path.is_dir() {
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    } else if !path.exists() && path.extension().is_none() && path.to_str().is_some_and(is_word) {
        let names = built_in().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
        let path = path.display();
        return Err(Error::Fault(format!(
            "there is no lesson {path}; the built-in ones are {names}"
        )));
    }
    paths.iter().map(|path| lesson(path)).collect()
}

fn is_word(text: &str) -> bool {
    text != "-" && text.chars().all(|c| c.is_alphanumeric() || c == '-')
}

/// The lesson, after showing its problems.
fn lesson(path: &Path) -> Result<Lesson> {
    let (name, bytes) = read_input(path)?;
    let fault = |cause: &str| Error::Fault(format!("{name}: {cause}"));
    let (mut text, _) = cwc_formats::decode(&bytes).map_err(|note| fault(&note.message))?;
    if link::is_link(&text) {
        let address = link::read(link::split(text.trim()).1)?;
        let option = address.and_then(|address| match address.target {
            Target::Lesson(name) => Some(name),
            _ => address.options.into_iter().rfind(|it| it.0 == "lesson").map(|it| it.1),
        });
        text = Lesson::from_option(&option.ok_or_else(|| fault("the link holds no lesson"))?)?.text;
    }
    let lesson = Lesson::read_leniently(&text);
    let problems = review(&lesson);
    for problem in &problems {
        let severity = if problem.is_error { "error" } else { "warning" };
        note(&format!("{name}:{}: {severity}: {}", problem.line, problem.message));
    }
    if problems.iter().any(|problem| problem.is_error) { Err(Error::Reported) } else { Ok(lesson) }
}

//! From the blocks of a text to a lesson.

use super::blocks::{Block, Kind, blocks};
use super::check::{Check, Test};
use super::question::Question;
use super::{Exercise, Lesson, MAX_LESSON_BYTES, Passage, Problem, built_in, outline};

pub const LANGUAGES: [&str; 5] = ["model", "check", "solution", "hint", "question"];

pub fn read(text: &str) -> Lesson {
    let mut lesson = Lesson { exercises: vec![Exercise::default()], ..Lesson::default() };
    if text.len() > MAX_LESSON_BYTES {
        let limit = MAX_LESSON_BYTES / 1000;
        let message = format!("a lesson may have at most {limit} kB, pictures included");
        lesson.problems.push(Problem::error(1, message));
        return lesson;
    }
    lesson.text = text.to_owned();
    let blocks = blocks(text, &mut lesson.problems);
    let mut starts = outline::starts(&blocks).into_iter().peekable();
    let mut done = 0;
    for block in &blocks {
        while let Some(start) = starts.next_if(|&start| start <= block.bytes.start) {
            lesson.add_prose(done, start);
            let model = lesson.last().model.clone();
            lesson.exercises.push(Exercise { model, continues: true, ..Exercise::default() });
            done = done.max(start);
        }
        let questions = lesson.questions.len();
        if lesson.take(block) {
            lesson.add_prose(done, block.bytes.start);
            done = block.bytes.end;
            if lesson.questions.len() > questions {
                lesson.last().passages.push(Passage::Question(questions));
            }
        }
    }
    lesson.add_prose(done, text.len());
    lesson.require_parts();
    lesson.key = key(&lesson);
    lesson
}

fn key(lesson: &Lesson) -> String {
    // A clone on Windows may have other line ends.
    if let Some((name, _)) = built_in().find(|(_, text)| text.lines().eq(lesson.text.lines())) {
        return name.to_owned();
    }
    let named = format!("{}\n{}", lesson.title, lesson.exercises[0].model);
    format!("{:08x}", cwc_formats::checksum(&named))
}

impl Lesson {
    fn last(&mut self) -> &mut Exercise {
        self.exercises.last_mut().expect("a lesson starts with one exercise")
    }

    fn add_prose(&mut self, start: usize, end: usize) {
        if self.text.get(start..end).is_some_and(|prose| !prose.trim().is_empty()) {
            self.last().passages.push(Passage::Prose(start..end));
        }
    }

    /// Says whether the block has a meaning of its own. Any other is part of the prose.
    fn take(&mut self, block: &Block) -> bool {
        let (language, body) = match &block.kind {
            Kind::Heading { level: 1, text } if self.title.is_empty() => {
                self.title = (*text).to_owned();
                return true;
            }
            Kind::Heading { .. } => return false,
            Kind::Fenced { language, body } => (*language, body.clone()),
        };
        let (line, exercise) = (block.line, self.last());
        match language {
            "model" => {
                (exercise.model, exercise.model_line, exercise.continues) = (body, line, false)
            }
            "solution" => (exercise.solution, exercise.solution_line) = (Some(body), line),
            "hint" => exercise.hints.push(body),
            "check" => self.add_checks(&body, line),
            "question" => match Question::read(&body, line) {
                Ok(question) => self.questions.push(question),
                // Only a warning, as the first release showed any such block as code.
                Err(problem) => {
                    problem.add_to(&mut self.problems);
                    return false;
                }
            },
            _ => {
                self.suggest_language(language, line);
                return false;
            }
        }
        true
    }

    fn add_checks(&mut self, body: &str, opening: usize) {
        for (line, text) in (opening + 1..).zip(body.lines().map(str::trim)) {
            match Check::read(text, line) {
                _ if text.is_empty() => {}
                Ok(check) => self.last().checks.push(check),
                Err(cause) => Problem::error(line, format!("the check `{text}` {cause}"))
                    .add_to(&mut self.problems),
            }
        }
    }

    fn suggest_language(&mut self, language: &str, line: usize) {
        let lower = language.to_lowercase();
        let is_close =
            |known: &str| lower.starts_with(known) || strsim::osa_distance(&lower, known) == 1;
        if let Some(meant) = LANGUAGES.into_iter().find(|known| is_close(known)) {
            let message = format!(
                "students will see this `{language}` block as code; did you mean `{meant}`?"
            );
            Problem::warning(line, message).add_to(&mut self.problems);
        }
    }

    fn require_parts(&mut self) {
        let mut add = |line, message| Problem::error(line, message).add_to(&mut self.problems);
        if self.title.is_empty() {
            add(1, "a lesson starts with a title, as in `# Membranes`");
        }
        let is_quiz = !self.questions.is_empty() && !self.exercises[0].is_marked();
        if self.exercises.iter().all(|exercise| exercise.model_line == 0) && !is_quiz {
            add(
                1,
                "a lesson needs a model, in a block that starts with three backticks and `model`",
            );
        }
        for exercise in self.exercises.iter().filter(|exercise| exercise.solution.is_none()) {
            for check in exercise.checks.iter().filter(|it| matches!(it.test, Test::Same { .. })) {
                add(
                    check.line,
                    "`same` compares with this exercise's `solution` block, and there is none",
                );
            }
        }
    }
}

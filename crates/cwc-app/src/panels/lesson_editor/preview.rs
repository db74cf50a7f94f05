//! A lesson as students will read it, with the parts that they see only on request.

use cwc_lessons::markdown::Markdown;
use cwc_lessons::{Exercise, Lesson, Passage};
use sycamore::prelude::*;

use crate::state::document::LONGEST_READ_AT_ONCE;
use crate::widgets::question::{self, Reply};
use crate::widgets::{each, prose};

pub fn view(lesson: &Lesson) -> View {
    let (markdown, pages) = (Markdown::new(&lesson.text), lesson.exercises.len());
    each(lesson.exercises.iter().enumerate(), |(at, exercise)| {
        let part =
            if pages > 1 { format!(" · Part {} of {pages}", at + 1) } else { String::new() };
        let (title, body) = (lesson.title.clone(), page(lesson, &markdown, exercise));
        view! { section { h3 { (title) span(class="muted") { (part) } } (body) } }
    })
}

fn page(lesson: &Lesson, markdown: &Markdown, exercise: &Exercise) -> View {
    let source = Some(exercise.model.as_str())
        .filter(|it| cwc_syntax::is_no_longer_than(LONGEST_READ_AT_ONCE, it, &[]));
    let model = cwc_syntax::read(source.unwrap_or_default(), &[]).model;
    let text = each(&exercise.passages, |passage| match *passage {
        Passage::Prose(ref bytes) => {
            prose::prose(&model, markdown.tokens(&lesson.text[bytes.clone()]))
        }
        Passage::Question(at) => {
            let reply = Reply { text: String::new(), is_checked: false, keep: Box::new(|_, _| {}) };
            question::view(&model, markdown, &lesson.questions[at], &format!("preview-{at}"), reply)
        }
    });
    let aid = |heading: &'static str, body: View| view! { div(class="aid prose") { strong { (heading) } (body) } };
    let start = match exercise.continues {
        true => aid("The editor keeps the student’s last answer", View::new()),
        false => aid("The editor starts with", prose::code_block(&model, &exercise.model)),
    };
    let goals = exercise.is_marked().then(|| {
        let goals = each(exercise.goals(), |goal| {
            let goal = prose::line(goal);
            view! { li { (goal) } }
        });
        aid("Goals", view! { ul { (goals) } })
    });
    let hints =
        each(&exercise.hints, |hint| aid("Hint", prose::prose(&model, markdown.tokens(hint))));
    let solution =
        exercise.solution.as_ref().map(|it| aid("A solution", prose::code_block(&model, it)));
    view! { (text) (start) (goals) (hints) (solution) }
}

//! The table of marks: a row for each student, and a column for each task.

use std::rc::Rc;

use cwc_lessons::Task;
use cwc_lessons::class::{Content, Mark, Viewed};
use sycamore::prelude::*;

use crate::actions::class;
use crate::state::Bench;
use crate::state::course::Row;
use crate::widgets::{button, dynamic, each, keyed};

/// A lesson, and one of its tasks.
type Column = (usize, Task);

/// `shown` has the positions of the lessons.
pub fn view(bench: Bench, shown: ReadSignal<Vec<usize>>) -> View {
    let state = &bench.course.class;
    let key = move || (state.rows.get_clone(), state.lessons.get_clone(), shown.get_clone());
    let table = keyed(key, move |(rows, lessons, shown)| {
        let tasks = |&at: &usize| lessons[at].tasks().into_iter().map(move |task| (at, task));
        let columns: Rc<[Column]> = shown.iter().flat_map(tasks).collect();
        let titles = each(&shown, |&at| {
            let (title, width) = (lessons[at].title.clone(), lessons[at].tasks().len().to_string());
            view! { th(scope="colgroup", colspan=width) { (title) } }
        });
        let heads = each(columns.iter(), |&(_, task)| {
            let short = match task {
                Task::Exercise(at) => format!("E{}", at + 1),
                Task::Question(at) => format!("Q{}", at + 1),
            };
            view! { th(scope="col", title=task.to_string()) { (short) } }
        });
        let body = each(rows, |it| row(bench, it, columns.clone(), shown.clone()));
        let totals = dynamic(move || totals(bench, &columns, &shown));
        view! {
            table {
                thead {
                    tr { th(scope="col", rowspan="2") { "Student" } th(scope="col", rowspan="2") { "Solved" } (titles) td(rowspan="2") }
                    tr { (heads) }
                }
                tbody { (body) }
                tfoot { tr { th(scope="row") { "Solved by" } td {} (totals) td {} } }
            }
        }
    });
    view! {
        div(class="marks", tabindex="0", role="group", aria-label="Marks") { (table) }
        p(class="muted") { "E is an exercise and Q a question. ✓ solved · ✗ not yet · – no answer · * the solution was viewed first. Click a mark to open that answer." }
    }
}

fn row(bench: Bench, row: Rc<Row>, columns: Rc<[Column]>, shown: Vec<usize>) -> View {
    let (name, date, file) =
        (row.name().to_owned(), row.date().to_owned(), row.submission.file.clone());
    let is_later = |other: &Rc<Row>| other.name() == name && *other.date() > *date;
    let has_later = bench.course.class.rows.with(|rows| rows.iter().any(is_later));
    let date = if has_later { format!("{date}, not the latest") } else { date };
    let (watched, removed) = (row.clone(), row.clone());
    let is_marked = create_selector(move || {
        bench.course.class.marked.track();
        watched.marks.borrow().is_some()
    });
    let cells = keyed(move || is_marked.get(), move |_| cells(bench, &row, &columns, &shown));
    let remove =
        move || bench.course.class.rows.update(|rows| rows.retain(|it| !Rc::ptr_eq(it, &removed)));
    let remove = button("Remove", "quiet small muted", remove);
    view! {
        tr {
            th(scope="row", title=file) { (name) " " small(class="muted") { (date) } }
            (cells)
            td { (remove) }
        }
    }
}

fn cells(bench: Bench, row: &Rc<Row>, columns: &[Column], shown: &[usize]) -> View {
    let width = (1 + columns.len()).to_string();
    let across =
        |class: &'static str, body: View| view! { td(colspan=width, class=class) { (body) } };
    let marks = match (&row.submission.content, &*row.marks.borrow()) {
        (Content::Unreadable(cause), _) => {
            return across("bad across", format!("It cannot be read: {cause}.").into());
        }
        (_, None) => return across("muted across", "waiting…".into()),
        (_, Some(Err(cause))) => {
            let (row, text) = (row.clone(), format!("Not marked: {cause}. "));
            let again = button("Try again", "small", move || class::mark_again(bench, &row));
            return across("bad across", view! { (text) (again) });
        }
        _ => row.marks_for(shown).unwrap_or_default(),
    };
    let solved = || marks.iter().filter(|it| it.miss.is_none());
    let aided = match solved().filter(|it| it.viewed == Some(Viewed::Yes)).count() {
        0 => String::new(),
        aided => format!(" ({aided}*)"),
    };
    let score = format!("{} of {}{aided}", solved().count(), marks.len());
    let cells = each(columns, |&column| {
        let mark = marks.iter().find(|mark| (mark.lesson, mark.task) == column);
        let cell = mark.map(|mark| cell(bench, row.clone(), mark));
        view! { td { (cell) } }
    });
    view! { td(class="score") { (score) } (cells) }
}

fn cell(bench: Bench, row: Rc<Row>, mark: &Mark) -> View {
    let (sign, result, class) = match mark.miss {
        None if mark.viewed == Some(Viewed::Yes) => ("✓", "solved", "quiet warn"),
        None => ("✓", "solved", "quiet good"),
        Some(_) if mark.is_answered => ("✗", "not yet", "quiet bad"),
        Some(_) => ("–", "no answer", "quiet muted"),
    };
    let (star, viewed) =
        if mark.viewed == Some(Viewed::Yes) { ("*", ", solution viewed") } else { ("", "") };
    let Mark { lesson, task, .. } = *mark;
    let title = bench.course.class.lessons.with(|lessons| lessons[lesson].title.clone());
    let name = format!("{}, {title}, {task}: {result}{viewed}", row.name());
    let reason = mark.miss.as_ref().map(|miss| miss.replace('`', ""));
    view! {
        button(r#type="button", class=class, aria-label=name, title=reason, on:click=move |_| class::open_answer(bench, &row, lesson, task)) {
            (sign) (star)
        }
    }
}

fn totals(bench: Bench, columns: &[Column], shown: &[usize]) -> View {
    let state = &bench.course.class;
    state.marked.track();
    let marks: Vec<Mark> = state
        .rows
        .get_clone_untracked()
        .iter()
        .filter_map(|row| row.marks_for(shown))
        .flatten()
        .collect();
    each(columns, |&column| {
        let solved =
            marks.iter().filter(|it| (it.lesson, it.task) == column && it.miss.is_none()).count();
        view! { td { (solved.to_string()) } }
    })
}

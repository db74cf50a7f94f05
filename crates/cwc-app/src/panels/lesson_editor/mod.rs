//! The dialog in which a teacher writes a lesson: its text, its problems by line, and a preview.

mod preview;

use cwc_lessons::markdown::picture_definition;
use cwc_lessons::{Lesson, MAX_LESSON_BYTES, Problem};
use cwc_worker::marking::Reviewer;
use sycamore::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Event, File, HtmlTextAreaElement};

use super::deferred::{Panel, deferred};
use crate::actions::lessons;
use crate::actions::save::write_records;
use crate::platform::workers::call;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::widgets::{button, dynamic, each, keyed, prose};

pub const DIALOG: Panel = deferred!(view);

pub static NEW_LESSON: &str = include_str!("new-lesson.md");

/// How long typing must pause before the preview follows.
const PAUSE_MS: f64 = 300.0;
const MOST_LISTED: usize = 30;

#[derive(Clone, Copy)]
struct LessonEditor {
    bench: Bench,
    field: NodeRef,
    /// As of the last pause.
    lesson: Signal<Lesson>,
    /// `None` while its models are being tried.
    problems: Signal<Option<Vec<Problem>>>,
    /// About the last button that was pressed.
    message: Signal<String>,
}

fn view(bench: Bench) -> View {
    let (lesson, problems, message) = Default::default();
    let editor = LessonEditor { bench, field: create_node_ref(), lesson, problems, message };
    editor.refresh();
    on_mount(move || editor.field().set_value(&editor.text()));
    let problems = dynamic(move || editor.problem_list());
    let preview = keyed(move || editor.lesson.get_clone(), |lesson| preview::view(&lesson));
    let download = move || {
        files::download(&Lesson::read_leniently(&editor.text()).title, "md", &editor.text())
    };
    let add_picture = move || {
        files::choose(false, move |files| files.into_iter().for_each(|it| editor.add_picture(it)))
    };
    let is_unsaved = move || {
        editor.lesson.track();
        bench.course.records.borrow().has_unsaved()
    };
    let note = move || match editor.message.get_clone() {
        message if !message.is_empty() => message,
        _ if is_unsaved() => {
            "Not saved: this browser’s storage is full or blocked. Download it.".to_owned()
        }
        _ => String::new(),
    };
    view! {
        div(class="row") {
            (button("Open as a student", "accent", move || editor.open()))
            (button("Download", "", download))
            (button("Add a picture…", "", add_picture))
            span(class="bad", role="alert") { (note()) }
            span(class="muted last") { "Kept under Lessons as you type. To give it out, open it and press Share." }
        }
        div(class="lesson-editor") {
            div {
                textarea(r#ref=editor.field, aria-label="Lesson", "spellcheck"="false", autocapitalize="off", on:input=move |_: Event| editor.changed())
                div(class="lesson-problems", aria-live="polite") { (problems) }
            }
            div(class="lesson-preview", tabindex="0", role="group", aria-label="Preview") { (preview) }
        }
    }
}

impl LessonEditor {
    fn field(self) -> HtmlTextAreaElement {
        self.field.get().unchecked_into()
    }

    fn text(self) -> String {
        self.bench.course.writing.with_untracked(|writing| writing.1.clone())
    }

    fn changed(self) {
        let (writing, text) = (self.bench.course.writing, self.field().value());
        writing.update(|writing| writing.1.clone_from(&text));
        write_records(self.bench, |records| records.set_writing(&writing.get_clone().0, &text));
        self.message.set(String::new());
        browser::after(PAUSE_MS, move || {
            if self.lesson.is_alive() && self.text() == text {
                self.refresh();
            }
        });
    }

    fn refresh(self) {
        let text = self.text();
        self.lesson.set(Lesson::read_leniently(&text));
        call::<Reviewer, _>(text.clone(), move |result| {
            if self.problems.is_alive() && self.text() == text {
                let found = result.unwrap_or_else(|cause| {
                    let message = format!("its models were not tried: {cause}");
                    [
                        self.lesson.get_clone().problems,
                        vec![Problem { line: 1, is_error: false, message }],
                    ]
                    .concat()
                });
                self.problems.set(Some(found));
            }
        });
    }

    fn problem_list(self) -> View {
        let problems = match self.problems.get_clone() {
            None => return view! { p(class="muted") { "Trying the lesson…" } },
            Some(none) if none.is_empty() => {
                return view! { p(class="good") { "No problems found." } };
            }
            Some(problems) => problems,
        };
        let rows =
            each(problems.into_iter().take(MOST_LISTED), |Problem { line, is_error, message }| {
                let (kind, class) = if is_error {
                    ("Error", "quiet small bad")
                } else {
                    ("Warning", "quiet small warn")
                };
                let (place, message) = (
                    button(format!("{kind}, line {line}"), class, move || self.select(line)),
                    prose::line(&message),
                );
                view! { li { (place) div { (message) } } }
            });
        view! { ul(class="problems", aria-label="Problems of the lesson") { (rows) } }
    }

    fn select(self, line: usize) {
        let (field, text) = (self.field(), self.text());
        let units = |text: &str| text.encode_utf16().count() as u32;
        let before: String = text.split_inclusive('\n').take(line - 1).collect();
        let (start, length) = (units(&before), text.lines().nth(line - 1).map_or(0, units));
        // Taking the focus scrolls to a cursor, but not to a selection.
        let _ = field.set_selection_range(start, start);
        let _ = (field.blur(), field.focus());
        let _ = field.set_selection_range(start, start + length);
    }

    fn open(self) {
        match Lesson::read(&self.text()) {
            Ok(lesson) => lessons::open(self.bench, &lesson),
            Err(error) => {
                self.message.set(format!("Mend the error at line {} first.", error.line));
                self.select(error.line);
            }
        }
    }

    /// Puts its name at the cursor, and its bytes out of the way at the end.
    fn add_picture(self, file: File) {
        let room = MAX_LESSON_BYTES.saturating_sub(self.text().len() + 200) / 4 * 3;
        if file.size() > room as f64 {
            return self.message.set(format!(
                "This picture is too large: the lesson has room for {} kB more.",
                room / 1000
            ));
        }
        files::read(
            &file,
            Box::new(move |bytes| {
                if !self.message.is_alive() {
                    return;
                }
                let (field, text) = (self.field(), self.text());
                let label = (1..)
                    .map(|n| format!("picture-{n}"))
                    .find(|it| !text.contains(it))
                    .unwrap_or_default();
                let Some(definition) = bytes.and_then(|bytes| picture_definition(&label, &bytes))
                else {
                    return self
                        .message
                        .set("This is no PNG, JPEG, GIF, WebP or SVG file.".to_owned());
                };
                let _ = field.set_range_text(&format!("\n![Say what it shows][{label}]\n"));
                let (end, scrolled) = (field.text_length(), field.scroll_top());
                let _ =
                    field.set_range_text_with_start_and_end(&format!("\n\n{definition}"), end, end);
                field.set_scroll_top(scrolled);
                self.changed();
            }),
        );
    }
}

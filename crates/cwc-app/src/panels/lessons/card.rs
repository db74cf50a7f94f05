//! The open lesson: the text of one exercise, its hints and solution, and its buttons.

use std::rc::Rc;

use cwc_lessons::class::Viewed;
use cwc_lessons::markdown::Markdown;
use cwc_lessons::{Exercise, Lesson, Passage, Task, built_in, is_solved};
use cwc_worker::Error;
use cwc_worker::marking::Marker;
use sycamore::prelude::*;

use super::verdicts::{self, Marks};
use crate::actions::edit::edit_in_new_draft;
use crate::actions::lessons;
use crate::panels::deferred::{Panel, deferred};
use crate::platform::browser;
use crate::platform::workers::call;
use crate::state::{Bench, Dialog};
use crate::widgets::question::{self, Reply};
use crate::widgets::{button, dynamic, each, icon, icon_button, icons, keyed, prose, when};

pub const PANEL: Panel = deferred!(view);

/// The exercise on show, and what the student has asked to see of it.
#[derive(Clone, Copy)]
struct Card {
    bench: Bench,
    lesson: Signal<Rc<Lesson>>,
    page: usize,
    hints: Signal<usize>,
    /// Whether the student is being told what viewing the solution costs.
    warns: Signal<bool>,
    shows_solution: Signal<bool>,
    marks: Signal<Marks>,
    is_folded: Signal<bool>,
}

fn view(bench: Bench) -> View {
    keyed(
        move || bench.lesson.get_clone(),
        move |open| open.map(|it| Card::new(bench, it).view()).into(),
    )
}

impl Card {
    fn new(bench: Bench, lesson: Rc<Lesson>) -> Card {
        let page = bench.course.page.get().min(lesson.exercises.len() - 1);
        let (hints, warns, shows_solution, marks, is_folded) = Default::default();
        Card {
            bench,
            lesson: create_signal(lesson),
            page,
            hints,
            warns,
            shows_solution,
            marks,
            is_folded,
        }
    }

    fn exercise(self) -> Exercise {
        self.lesson.with(|lesson| lesson.exercises[self.page].clone())
    }

    fn view(self) -> View {
        let Card { bench, marks, is_folded, .. } = self;
        // A verdict on other text would mislead.
        create_effect(on(bench.source, move || marks.set(None)));
        create_effect(on(bench.course.takes_focus, move || {
            if bench.course.takes_focus.replace_silent(false) {
                browser::next_frame(|| browser::focus(".lesson-body"));
            }
        }));
        if bench.course.student.with(Option::is_some) && self.exercise().is_marked() {
            self.check();
        }
        let (head, text, aids, buttons) = (self.head(), self.text(), self.aids(), self.buttons());
        let verdicts = dynamic(move || verdicts::view(bench, marks.get_clone(), self.was_viewed()));
        view! {
            (head)
            div(class="lesson-body", tabindex="0", role="group", aria-labelledby="lesson-title", hidden=is_folded) {
                (text)
                div(aria-live="polite") { (aids) div(class="verdicts") { (verdicts) } }
            }
            div(class="row") { (buttons) }
        }
    }

    fn was_viewed(self) -> bool {
        let work = self.bench.course.work.get_clone_untracked();
        work.get(Task::Exercise(self.page)).is_some_and(|answer| answer.viewed == Viewed::Yes)
    }

    fn head(self) -> View {
        let (Card { bench, page, is_folded, .. }, lesson) = (self, self.lesson.get_clone());
        let kind = match (bench.course.student.get_clone(), lesson.position()) {
            (Some(student), _) => format!("{student}’s answer"),
            (_, Some(at)) => format!("Lesson {} of {}", at + 1, built_in().count()),
            _ => "Lesson".to_owned(),
        };
        let (title, pages) = (lesson.title.clone(), lesson.exercises.len());
        let pager = (pages > 1).then(|| {
            let turn =
                move |to: usize| lessons::turn_to(bench, &self.lesson.get_clone(), to % pages);
            view! {
                (icon_button(icons::BACK, "Previous part", move || turn(page + pages - 1)))
                span(class="muted lesson-part") { (format!("Part {} of {pages}", page + 1)) }
                (icon_button(icons::NEXT, "Following part", move || turn(page + 1)))
            }
        });
        let close = (!bench.env.embedded.get())
            .then(|| icon_button(icons::CLOSE, "Close the lesson", move || lessons::close(bench)));
        view! {
            div(class="lesson-head") {
                h2(id="lesson-title") { span(class="muted") { (kind) " · " } (title) }
                (pager)
                button(r#type="button", class="quiet square fold", aria-label="Text of the lesson", title="Fold or unfold the text",
                    aria-expanded=move || (!is_folded.get()).to_string(), on:click=move |_| is_folded.set(!is_folded.get())) {
                    (icon(icons::UP))
                }
                (close)
            }
        }
    }

    fn text(self) -> View {
        let (bench, lesson) = (self.bench, self.lesson.get_clone());
        let (model, markdown) = (bench.edited_model(), Markdown::new(&lesson.text));
        each(&lesson.exercises[self.page].passages, |passage| match *passage {
            Passage::Prose(ref bytes) => {
                prose::prose(&model, markdown.tokens(&lesson.text[bytes.clone()]))
            }
            Passage::Question(at) => {
                let (task, work) = (Task::Question(at), bench.course.work.get_clone());
                let keep = move |text: &str, is_right: bool| {
                    lessons::record(bench, &self.lesson.get_clone(), &|work| {
                        let answer = work.entry(task);
                        (answer.text, answer.was_solved) =
                            (text.to_owned(), answer.was_solved || is_right);
                    });
                };
                let answer = work.get(task);
                let reply = Reply {
                    text: answer.map(|it| it.text.clone()).unwrap_or_default(),
                    is_checked: answer.is_some_and(|it| {
                        it.was_solved || bench.course.student.with(Option::is_some)
                    }),
                    keep: Box::new(keep),
                };
                question::view(
                    &model,
                    &markdown,
                    &lesson.questions[at],
                    &format!("question-{at}"),
                    reply,
                )
            }
        })
    }

    /// The hints that have been asked for, and the solution.
    fn aids(self) -> View {
        let hints = each(self.exercise().hints.into_iter().enumerate(), |(at, hint)| {
            when(
                move || self.hints.get() > at,
                move || {
                    let tokens =
                        self.lesson.with(|lesson| Markdown::new(&lesson.text)).tokens(&hint);
                    let text = prose::prose(&self.bench.edited_model(), tokens);
                    view! { div(class="aid hint") { strong { "Hint" } (text) } }
                },
            )
        });
        let solution = when(
            move || self.shows_solution.get(),
            move || {
                let source = self.exercise().solution.unwrap_or_default();
                let code = prose::code_block(&self.bench.edited_model(), &source);
                view! {
                    div(class="aid solution prose", role="group", aria-label="Solution") {
                        strong { "A solution" } span(class="muted") { " · your own answer stays in the editor" } (code)
                    }
                }
            },
        );
        let warning = when(
            move || self.warns.get(),
            move || {
                let show = button("Show it anyway", "small", move || {
                    browser::focus(".lesson-body");
                    self.toggle_solution();
                    self.reveal(".lesson .solution");
                });
                view! { p(class="aid solution") { "If you look before you have solved it, your hand-in says so, and the lesson does not count as done. " (show) } }
            },
        );
        view! { (hints) (warning) (solution) }
    }

    fn toggle_solution(self) {
        lessons::record(self.bench, &self.lesson.get_clone(), &|work| {
            work.view_solution(self.page)
        });
        self.shows_solution.set(!self.shows_solution.get());
        self.warns.set(false);
    }

    fn buttons(self) -> Vec<View> {
        let (Card { bench, page, hints, shows_solution, .. }, exercise) = (self, self.exercise());
        let mut all = Vec::new();
        let is_own = bench.course.student.with(Option::is_none);
        if exercise.is_marked() {
            all.push(button(
                if is_own { "Check my answer" } else { "Check" },
                "small accent",
                move || self.check(),
            ));
        }
        if let total @ 1.. = exercise.hints.len() {
            let label =
                move || if (1..total).contains(&hints.get()) { "Another hint" } else { "Hint" };
            all.push(button(label, "quiet small", move || {
                hints.set((hints.get() + 1).min(total));
                self.reveal(".lesson .hint:not(:has(~ .hint))");
            }));
        }
        if exercise.solution.is_some() {
            let label =
                move || if shows_solution.get() { "Hide the solution" } else { "Show a solution" };
            all.push(button(label, "quiet small", move || {
                let answer = bench.course.work.with(|work| work.get(Task::Exercise(page)).cloned());
                let is_free =
                    !is_own || answer.is_some_and(|it| it.was_solved || it.viewed != Viewed::No);
                if is_free {
                    self.toggle_solution()
                } else {
                    self.warns.set(!self.warns.get())
                }
                self.reveal(".lesson .solution");
            }));
        }
        if is_own {
            all.push(button("Start over", "quiet small", move || {
                edit_in_new_draft(bench, &exercise.model)
            }));
        }
        all.extend(self.way_on(is_own));
        all
    }

    fn way_on(self, is_own: bool) -> Option<View> {
        let (Card { bench, page, .. }, lesson) = (self, self.lesson.get_clone());
        let next = lesson.position().map(|at| at + 1).filter(|&at| at < built_in().count());
        let class = "quiet small last";
        Some(match next {
            _ if !is_own => {
                button("Back to the marks", class, move || bench.dialog.set(Some(Dialog::Marks)))
            }
            _ if page + 1 < lesson.exercises.len() => {
                button("Next part", class, move || lessons::turn_to(bench, &lesson, page + 1))
            }
            _ if bench.env.embedded.get() => return None,
            Some(next) => button("Next lesson", class, move || lessons::go_to(bench, next)),
            None if lesson.tasks().is_empty() => return None,
            None => button("Hand in", class, move || bench.dialog.set(Some(Dialog::HandIn))),
        })
    }

    fn check(self) {
        let Card { bench, page, marks, .. } = self;
        let (lesson, source) = (self.lesson.get_clone(), bench.source.get_clone());
        if !bench.is_checking.get() && !bench.document.get_clone().is_valid {
            marks.set(Some(Err(Error::InvalidModel)));
            return self.reveal(".lesson .verdicts");
        }
        call::<Marker, _>((lesson.option().to_owned(), page, source.to_string()), move |result| {
            if !marks.is_alive() || !Rc::ptr_eq(&source, &bench.source.get_clone()) {
                return;
            }
            let passes = result.as_deref().is_ok_and(is_solved);
            lessons::record(bench, &lesson, &|work| {
                if passes {
                    let answer = work.entry(Task::Exercise(page));
                    (answer.text, answer.was_solved) = (source.to_string(), true);
                }
            });
            marks.set(Some(result));
            self.reveal(".lesson .verdicts");
        });
    }

    /// Scrolls the text, and nothing else, so that as much as fits of that part is in view.
    fn reveal(self, selector: &'static str) {
        self.is_folded.set(false);
        browser::next_frame(move || {
            if let (Some(body), Some(part)) =
                (browser::element(".lesson-body"), browser::element(selector))
            {
                body.set_scroll_top(part.offset_top() - 4);
            }
        });
    }
}

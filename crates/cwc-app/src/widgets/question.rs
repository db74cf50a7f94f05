//! A question in the text of a lesson.

use std::rc::Rc;

use cwc_core::Model;
use cwc_lessons::markdown::Markdown;
use cwc_lessons::{Choice, Expected, Question};
use sycamore::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{Event, KeyboardEvent};

use super::buttons::button;
use super::flow::{dynamic, each};
use super::prose;
use crate::platform::browser::field_value;

/// Gets each new reply, and whether it has been checked and found right.
type Keep = Box<dyn Fn(&str, bool)>;

/// Where a question starts from, and where its replies go.
pub struct Reply {
    pub text: String,
    pub is_checked: bool,
    pub keep: Keep,
}

/// `id` must be unique in the page.
pub fn view(
    model: &Model,
    markdown: &Markdown,
    question: &Question,
    id: &str,
    start: Reply,
) -> View {
    let (reply, is_checked) = (create_signal(start.text), create_signal(start.is_checked));
    let (stored, keep) = (create_signal(question.clone()), create_signal(Rc::new(start.keep)));
    let miss = move || stored.with(|question| question.miss(&reply.get_clone()));
    let change = move |text: String| {
        keep.get_clone()(&text, false);
        is_checked.set(false);
        reply.set(text);
    };
    let check = move || {
        keep.get_clone()(&reply.get_clone(), miss().is_none());
        is_checked.set(true);
    };
    let (choices, field) = match &question.expected {
        Expected::Choices(all) => (choices(all, id, *reply, change), View::new()),
        Expected::Number(..) => {
            let on_key = move |event: KeyboardEvent| {
                if event.key() == "Enter" {
                    check();
                }
            };
            let field = view! {
                input(r#type="text", autocomplete="off", aria-label="Your answer", value=reply.get_clone_untracked(),
                    on:input=move |event: Event| change(field_value(&event)), on:keydown=on_key)
            };
            (View::new(), field)
        }
    };
    let outcome = dynamic(move || match is_checked.get().then(miss) {
        None => View::new(),
        Some(None) => view! { strong(class="good") { "Right." } },
        Some(Some(feedback)) => {
            let feedback = prose::line(&feedback);
            view! { strong(class="bad") { "Not quite. " } (feedback) }
        }
    });
    let prompt = prose::prose(model, markdown.tokens(&question.prompt));
    let (label, labelled) = (id.to_owned(), id.to_owned());
    view! {
        div(class="aid question", role="group", aria-labelledby=labelled) {
            div(id=label) { (prompt) }
            (choices)
            div(class="row") { (field) (button("Check", "small", check)) span(aria-live="polite") { (outcome) } }
        }
    }
}

fn choices(
    all: &[Choice],
    id: &str,
    reply: ReadSignal<String>,
    change: impl Fn(String) + Copy + 'static,
) -> View {
    let (total, takes_several) = (all.len(), all.iter().filter(|it| it.is_right).count() > 1);
    let is_ticked = move |at| reply.with(|reply| Question::ticks(reply, at));
    each(all.iter().enumerate(), |(at, choice)| {
        let toggle = move |_: Event| {
            let ticks = |&other: &usize| {
                if takes_several { is_ticked(other) != (other == at) } else { other == at }
            };
            change(
                (0..total)
                    .filter(ticks)
                    .map(|it| (it + 1).to_string())
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        };
        let (kind, name) =
            (if takes_several { "checkbox" } else { "radio" }, format!("{id}-choice"));
        let text = prose::line(&choice.text);
        view! {
            label {
                input(r#type=kind, name=name, prop:checked=move || JsValue::from(is_ticked(at)), on:change=toggle)
                span { (text) }
            }
        }
    })
}

//! What the parts of the tab share.

use cwc_core::{LabelledTerm, Model, Store};
use cwc_draw::{Kinds, palette};
use sycamore::prelude::*;

use super::charts::Curve;
use crate::actions::chain::add_property;
use crate::state::Bench;
use crate::widgets::{self, button, dynamic, each, select};

/// A longer or larger term has no miniature, which could show little of it anyway.
const MAX_PICTURED: (usize, u64) = (5_000, 2_000);

const CURVE: &str = "chain-curve";

/// The observable that the user has chosen; `None` if the model has none.
pub fn chosen_curve(bench: Bench, model: &Model) -> Option<Curve> {
    let at = bench.options.position(CURVE, model.observables.len()).unwrap_or(0);
    let name = model.observables.get(at)?.name.clone();
    Some(Curve { name, at, slot: palette::curve_slots(model)[at] })
}

pub fn curve_choice(bench: Bench) -> View {
    let names = move || cwc_ensemble::csv::names(&bench.model());
    let chosen = move || chosen_curve(bench, &bench.model()).map_or(0, |curve| curve.at);
    select("Observable", names, chosen, move |at| bench.options.set(CURVE, at))
}

/// A term, given as source, unless it is too large for a miniature.
pub fn pictured(model: &Model, text: &str) -> Option<LabelledTerm> {
    if text.len() > MAX_PICTURED.0 {
        return None;
    }
    let (mut alphabet, mut store) = (model.alphabet.clone(), Store::default());
    let term = cwc_syntax::read_term(text, &mut alphabet, &mut store).ok()?;
    (store.size(&term) <= MAX_PICTURED.1).then(|| LabelledTerm::new(&store, &term))
}

/// A term, given as source, as a small diagram.
pub fn miniature(bench: Bench, model: &Model, text: &str, size: [f64; 2]) -> View {
    let Some(term) = pictured(model, text) else {
        return view! { span(class="miniature muted") { "too large to draw" } };
    };
    let (names, kinds) = (model.alphabet.names().to_vec(), Kinds::of(model));
    dynamic(move || {
        let svg = widgets::miniature(&names, &kinds, &term, bench.env.theme.get(), size);
        view! { span(class="miniature", aria-hidden="true", dangerously_set_inner_html=svg) }
    })
}

/// The start of a long term.
pub fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(300);
    format!("{}{}", &text[..end], if end < text.len() { "…" } else { "" })
}

/// A message with its full stop, and its `code` set as such.
pub fn sentence(text: &str) -> View {
    let text = format!("{text}{}", if text.ends_with(['?', '.']) { "" } else { "." });
    each(text.split('`').map(str::to_owned).enumerate(), |(nth, part)| match nth % 2 {
        0 => part.into(),
        _ => view! { code { (part) } },
    })
}

/// Bounded properties to ask in place of an undecided question, each with a button that adds it.
pub fn suggestions(bench: Bench, questions: &[String]) -> View {
    each(questions.to_vec(), |question| {
        let text = question.clone();
        let add = button("Add as a property", "small", move || {
            if let Err(cause) = add_property(bench, &question) {
                bench.say(format!("Not added: {cause}."));
            }
        });
        view! { div(class="row") { span { "This has an answer: " code { (text) } } (add) } }
    })
}

/// A line of text to type, and the button that submits it, or the example if it is blank.
pub fn text_form(
    name: &'static str,
    action: &'static str,
    text: Signal<String>,
    example: String,
    submit: Box<dyn Fn(String)>,
) -> View {
    let suggested = example.clone();
    let submit = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let typed = text.get_clone();
        submit(if typed.trim().is_empty() { suggested.clone() } else { typed });
    };
    view! {
        form(class="chain-form", on:submit=submit) {
            input(r#type="text", aria-label=name, placeholder=example, "spellcheck"="false", autocomplete="off", autocapitalize="off", bind:value=text)
            button(r#type="submit", class="accent") { (action) }
        }
    }
}

/// A condition that makes sense in this model.
pub fn example(model: &Model) -> String {
    let mut name = String::new();
    let atom = model.alphabet.names().last();
    cwc_core::write_name(&mut name, atom.map_or("a", String::as_str));
    format!("count({name}) >= 2")
}

//! Beside the list: the step that is pointed at, or else the one that has just fired.

use std::rc::Rc;

use cwc_core::rounded;
use cwc_teach::stepper::{Choice, Explanation};
use cwc_worker::rule_picture::Subject;
use sycamore::prelude::*;

use super::predict::{Answer, Prediction};
use crate::panels::timeline::heading;
use crate::state::Bench;
use crate::state::rule_picture::RulePictures;
use crate::widgets::{coloured, copy_button, each, keyed, rule_picture, when};

const HINT: &str = "Point at a step to see where it matches and why it has its rate. Click it to take \
                    it; on a touch screen, tap twice.";

pub fn view(bench: Bench, prediction: Prediction, pictures: RulePictures) -> View {
    let live = &bench.live;
    let choice = create_selector(move || live.explanation.get_clone().map(|it| it.choice));
    let fired = move || live.shown.get_clone().last.as_ref()?.cause.rule();
    let rule = create_selector(move || choice.get().map(|choice| choice.rule).or_else(fired));
    let (picture, error) = (*pictures.picture, *pictures.error);
    create_effect(on((rule, bench.document), move || {
        if let Some(rule) = rule.get() {
            let source = bench.document.get_clone().source.clone();
            pictures.update(|it| it.show(source, Subject { rule, both_ways: false }));
        }
    }));
    let title = move || {
        let (model, shown) = (bench.edited_model(), live.shown.get_clone());
        match (choice.get(), &shown.last) {
            (Some(choice), _) => model.rules.get(choice.rule).map(|rule| rule.name.clone()),
            (None, last) => last.as_ref().map(|change| heading(&model, change)),
        }
    };
    let is_covered = create_selector(move || {
        choice.get().is_some_and(|it| prediction.hides(it, Answer::Result))
    });
    let figure = move || {
        let (drawing, save) = rule_picture(bench.env, "result", picture, error);
        let latex = copy_button("LaTeX", "quiet small", move || {
            let document = bench.document.get_clone();
            document.rule_latex(document.model.rules.get(rule.get()?)?.span.start)
        });
        let pointed = move || choice.get().unwrap_or(Choice { rule: 0, nth: 0 });
        let reveal = prediction.reveal_button(pointed, Answer::Result);
        view! {
            div(class="row") { h2 { (title().unwrap_or_default()) } div(class="tools", hidden=move || is_covered.get()) { (latex) (save) } }
            div(class="step-figure", hidden=move || is_covered.get()) { (drawing) }
            div(class="step-figure covered", hidden=move || !is_covered.get()) { (reveal) }
        }
    };
    let facts = move |explanation: Option<Rc<Explanation>>| match explanation {
        Some(explanation) => facts(bench, explanation, prediction),
        None => when(move || rule.get().is_none(), || view! { p(class="muted") { (HINT) } }),
    };
    let facts = keyed(move || live.explanation.get_clone(), facts);
    vec![when(move || rule.get().is_some(), figure), facts].into()
}

fn facts(bench: Bench, explanation: Rc<Explanation>, prediction: Prediction) -> View {
    let choice = explanation.choice;
    let cover = |answer, make: fn(Bench, &Explanation) -> View| {
        let explanation = explanation.clone();
        prediction.cover(choice, answer, move || make(bench, &explanation))
    };
    let (rate, values) = (cover(Answer::Rate, rate), cover(Answer::Values, values));
    let result = when(
        move || !prediction.hides(choice, Answer::Result),
        move || result(bench, &explanation),
    );
    view! { dl { dt { "Rate" } dd { (rate) } dt { "Values" } dd(class="values") { (values) } (result) } }
}

fn rate(_: Bench, explanation: &Explanation) -> View {
    let factors = each(&explanation.factors, |factor| {
        let (symbol, meaning) = (factor.symbol.clone(), factor.meaning.clone());
        view! { div(class="muted") { code { (symbol) } " " (meaning) } }
    });
    let alike = explanation.alike.map(|(others, rate)| {
        let others = match others {
            1 => "One other step gives".to_owned(),
            _ => format!("{others} other steps give"),
        };
        let text =
            format!("{others} the same term, so the rate to it is {} in all.", rounded(rate));
        view! { div(class="muted") { (text) } }
    });
    let working = explanation.working.clone();
    view! { code(class="working") { (working) } (factors) (alike) }
}

fn values(bench: Bench, explanation: &Explanation) -> View {
    let model = &bench.edited_model();
    let Some(rule) = model.rules.get(explanation.choice.rule) else { return View::new() };
    let binding = |(text, variable): (&String, &cwc_core::VariableInfo)| {
        let (text, note) =
            (coloured(model, text), if variable.implicit { " (left alone)" } else { "" });
        view! { div { (text) span(class="muted") { (note) } } }
    };
    match explanation.instantiation.as_slice() {
        [] => "no variables".into(),
        values => each(values.iter().zip(&rule.variables), binding),
    }
}

fn result(bench: Bench, explanation: &Explanation) -> View {
    let model = &bench.edited_model();
    let (from, to) = (coloured(model, &explanation.from), coloured(model, &explanation.to));
    view! {
        dt { "Result" }
        dd {
            details {
                summary(class="muted") { "The whole term, as text" }
                div { (from) } div { span(class="arrow") { "⟼ " } (to) }
            }
        }
    }
}

//! The probability of each property, by simulation and from the chain.

use std::rc::Rc;

use cwc_analysis::{Bounds, Estimate, one_line};
use cwc_core::{Model, Property};
use cwc_worker::chain::{Answer, Query};
use sycamore::prelude::*;

use super::common::{example, sentence, suggestions, text_form};
use super::job;
use crate::actions::chain::{add_property, keep_asking};
use crate::state::Bench;
use crate::state::job::{Job, Stage};
use crate::state::options::CHAIN_TRIALS;
use crate::widgets::{coloured, counted, dynamic, each, keyed, select};

const RUNS: [u64; CHAIN_TRIALS] = [100, 1_000, 10_000, 100_000, 1_000_000];
const LISTED: usize = 100;

pub fn part(bench: Bench) -> View {
    let chain = &bench.chain;
    let has_any = create_selector(move || !bench.model().properties.is_empty());
    let runs = move || bench.options.position("chain-trials", RUNS.len()).unwrap_or(2);
    keep_asking(bench, &chain.exact, move || has_any.get().then_some(Query::Exact));
    keep_asking(bench, &chain.simulate, move || {
        has_any.get().then(|| Query::Simulate { seed: bench.seed.get(), runs: RUNS[runs()] })
    });
    let entries = move |model: Rc<Model>| {
        each(model.properties.iter().take(LISTED).enumerate(), |(at, it)| entry(bench, at, it))
    };
    let list = keyed(move || bench.model(), entries);
    let labels = || RUNS.iter().map(|&runs| counted(runs, "run")).collect();
    let runs = select("Simulations", labels, runs, move |at| bench.options.set("chain-trials", at));
    view! {
        div(class="chain-page") {
            div(class="row") { h2 { "How likely is it?" } div(class="last", hidden=move || !has_any.get()) { (runs) } }
            p(class="muted", hidden=move || has_any.get()) {
                "A property says that a condition holds " code { "eventually" } ", " code { "always" } ", or " code { "until" }
                " another does, perhaps " code { "within" } " a time. It is a line of the model, so links carry it."
            }
            ul(class="chain-properties") { (list) }
            (form(bench))
        }
        (job::status(&chain.simulate, "Simulating"))
        (job::status(&chain.exact, "Solving"))
    }
}

/// Reads a job's answer, if it is about the present text.
fn current<T>(bench: Bench, job: &Job, read: &dyn Fn(&Answer) -> Option<T>) -> Option<T> {
    let source = &bench.last_valid.get_clone().source;
    read(&job.found.get_clone().filter(|found| found.document.source == *source)?.answer)
}

fn span((lower, upper): (f64, f64)) -> String {
    format!("left:{}%;width:{}%", 100.0 * lower, 100.0 * (upper - lower))
}

fn entry(bench: Bench, at: usize, property: &Property) -> View {
    let chain = &bench.chain;
    let solved = create_selector(move || {
        current(bench, &chain.exact, &|answer| match answer {
            Answer::Exact(all) => all.get(at).cloned(),
            _ => None,
        })
    });
    let exact = move || solved.get_clone().map(|solved| solved.bounds);
    let bounded = dynamic(move || {
        solved.get_clone().map(|solved| suggestions(bench, &solved.suggestions)).into()
    });
    let estimate = create_selector(move || {
        current(bench, &chain.simulate, &|answer| match answer {
            Answer::Estimates(all) => all.get(at).copied().filter(|estimate| estimate.runs() > 0),
            _ => None,
        })
    });
    let missing = |job: &Job| if job.stage.get_clone() == Stage::Working { "…" } else { "none" };
    let exact_text = dynamic(move || match exact() {
        Some(Ok(bounds)) => {
            let (text, note) = (bounds.text(), exact_note(&bounds));
            view! { strong { (text) } span(class="muted") { (note) } }
        }
        Some(Err(cause)) => {
            let cause = sentence(&format!("None: {cause}"));
            view! { span(class="muted") { (cause) } }
        }
        None => missing(&chain.exact).into(),
    });
    let label = move || match exact() {
        Some(Ok(bounds)) if !bounds.is_decided() => "Undecided",
        _ => "Exact",
    };
    let estimate_text = move || {
        estimate.get().map_or_else(|| missing(&chain.simulate).into(), |estimate| estimate.text())
    };
    let bounds =
        move || exact().and_then(Result::ok).map(|bounds| span((bounds.lower, bounds.upper)));
    let interval = move || span(estimate.get().as_ref().map_or((0.0, 1.0), Estimate::interval));
    let (name, text) = (property.name.clone(), coloured(&bench.model(), &one_line(&property.text)));
    view! {
        li {
            p { strong { (name) } " " (text) }
            div(class="chain-gauge", aria-hidden="true") {
                span(class="interval", style=interval)
                span(class="exact", style=bounds, hidden=move || bounds().is_none())
            }
            dl { dt(class="exact") { (label()) } dd { (exact_text) } dt(class="interval") { "Simulated" } dd { (estimate_text()) } }
            (bounded)
        }
    }
}

fn exact_note(bounds: &Bounds) -> String {
    let states = counted(bounds.states.into(), "state");
    match bounds.upper - bounds.lower {
        0.0 => format!(" (over {states})"),
        gap => {
            format!(" (truncated to {states}, which leaves {} open)", cwc_analysis::rounded(gap, 1))
        }
    }
}

fn form(bench: Bench) -> View {
    let (text, problem) = (create_signal(String::new()), create_signal(None));
    let model = untrack(|| bench.model());
    let until = cwc_core::number_text(model.settings.until());
    let example = format!("eventually {} within {until}", example(&model));
    let add = move |typed: String| {
        let added = add_property(bench, &typed);
        if added.is_ok() {
            text.set(String::new());
        }
        problem.set(added.err().map(|cause| format!("Not added: {cause}")));
    };
    let form = text_form("New property", "Add property", text, example, Box::new(add));
    let problem = dynamic(move || {
        let text = problem.get_clone().as_deref().map(sentence);
        text.map(|text| view! { p(class="bad", role="alert") { (text) } }).into()
    });
    view! { (form) (problem) }
}

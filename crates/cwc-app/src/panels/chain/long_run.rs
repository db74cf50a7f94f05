//! Where runs end up.

use std::rc::Rc;

use cwc_analysis::{LongRun, StateText, rounded};
use cwc_worker::chain::{Answer, Query};
use sycamore::prelude::*;

use super::common::{chosen_curve, curve_choice, excerpt, miniature};
use super::job;
use crate::actions::chain::keep_asking;
use crate::actions::run::walk;
use crate::state::Bench;
use crate::state::job::Found;
use crate::widgets::{coloured, counted, each, plot};

const CARDS: usize = 6;

pub fn part(bench: Bench) -> View {
    let job = &bench.chain.long_run;
    keep_asking(bench, job, || Some(Query::LongRun));
    view! { (job::status(job, "Solving")) div(class="chain-page") { (job::answer(bench, job, answer)) } }
}

/// What the cards show, as a heading and a sentence.
fn outline(limit: &LongRun) -> (&'static str, String) {
    let time = match limit.settling_time {
        0.0 => String::new(),
        time => format!(", after a mean time of {}", rounded(time, 4)),
    };
    match limit.fates.as_slice() {
        [only] if only.dead_end => {
            ("Every run stops here", format!("It is a dead end, reached for certain{time}."))
        }
        [only] if only.states == 1 => {
            ("Every run stays here", format!("It is reached for certain{time}."))
        }
        [only] if limit.complete => {
            let states = counted(only.states.into(), "state");
            let text = format!("Every run comes to move among the same {states}{time}.");
            ("Where a run spends its time", text + " The likeliest:")
        }
        [_] => ("Where a run spends its time", "The likeliest states:".into()),
        _ => {
            let listed = if limit.components as usize > CARDS { " The likeliest:" } else { "" };
            let fates = counted(limit.components.into(), "fate");
            let text =
                format!("There are {fates}, each a state or a set of states that is never left.");
            ("Where a run ends up", format!("{text} A run meets one{time}.{listed}"))
        }
    }
}

fn card(bench: Bench, found: &Found, state: &StateText, probability: f64, note: String) -> View {
    let picture = miniature(bench, &found.document.model, &state.term, [190.0, 110.0]);
    let (text, state) = (excerpt(&state.term), state.clone());
    let (caption, style) =
        (coloured(&found.document.model, &text), format!("--chance:{}%", 100.0 * probability));
    let probability = rounded(probability, 4);
    view! {
        li {
            button(r#type="button", title=text, on:click=move |_| walk(bench, vec![state.clone()])) {
                (picture) (caption)
                span(class="chance", style=style) { strong { (probability) } span(class="muted") { (note) } }
            }
        }
    }
}

fn cards(bench: Bench, found: &Found, limit: &LongRun) -> View {
    if limit.components == 1 {
        let terms = limit.likeliest.iter().take(CARDS);
        return each(terms, |(state, chance)| card(bench, found, state, *chance, String::new()));
    }
    let fate = |fate: &cwc_analysis::Fate| {
        let note = match fate.states {
            _ if fate.dead_end => "dead end".into(),
            states if fate.truncated => format!("1 of over {states}"),
            1 => "for good".into(),
            states => format!("1 of {states}"),
        };
        card(bench, found, &fate.likeliest, fate.probability, note)
    };
    each(limit.fates.iter().take(CARDS), fate)
}

fn answer(bench: Bench, found: &Rc<Found>) -> View {
    let Answer::LongRun(limit) = &found.answer else { return View::new() };
    let ((heading, lead), cards) = (outline(limit), cards(bench, found, limit));
    let (states, error) =
        (counted(limit.states.into(), "state"), rounded(limit.error.max(1e-15), 1));
    let (class, accuracy) = if limit.complete {
        ("muted", format!("Solved over all {states}, with an error of about {error}."))
    } else {
        let lost = limit.lost_text(1);
        let text =
            format!("Truncated to {states}, so this is an estimate: a probability of {lost}");
        ("warn", format!("{text} lies at their edge, and the numerical error is about {error}."))
    };
    let observable = observable(bench, found.clone());
    view! {
        h2 { (heading) }
        p(class="muted") { (lead) }
        ul(class="chain-cards") { (cards) }
        (observable)
        p(class=class) { (accuracy) }
    }
}

fn observable(bench: Bench, found: Rc<Found>) -> View {
    let chosen = create_memo(move || {
        let Answer::LongRun(limit) = &found.answer else { return None };
        let curve = chosen_curve(bench, &found.document.model)?;
        let (spread, distribution) = limit.observables[curve.at].as_ref()?;
        let (mean, deviation) = (rounded(spread.mean, 6), rounded(spread.deviation, 6));
        let text = format!("mean {mean}, deviation {deviation}");
        Some((text, curve.distribution(distribution, None)))
    });
    let text =
        move || chosen.get_clone().map_or("has no long-run value".to_owned(), |chosen| chosen.0);
    let chart = move || chosen.get_clone().map(|chosen| chosen.1).unwrap_or_default();
    view! {
        div(class="row") { (curve_choice(bench)) span { (text()) } }
        div(class="chain-figure") { (plot(bench.env, "limit distribution", chart)) }
    }
}

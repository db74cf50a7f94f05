//! The steps that the current term allows, rule by rule and page by page.

use std::rc::Rc;

use cwc_core::rounded;
use cwc_teach::stepper::{ROWS_PER_PAGE, Row};
use cwc_worker::live::{Command, Group, Listing, Paging, Phase};
use sycamore::prelude::*;
use web_sys::PointerEvent;

use super::focus::keep_focus;
use super::predict::{Answer, Prediction};
use crate::state::Bench;
use crate::state::live::{LiveRun, SPEEDS};
use crate::widgets::{coloured, each, icon_button, icons, keyed, message, percent};

pub fn view(bench: Bench, prediction: Prediction) -> View {
    let phase = bench.live.phase;
    let is_running = create_selector(move || phase.get_clone() == Phase::Running);
    let is_racing = create_selector(move || {
        is_running.get()
            && !(SPEEDS[bench.speed.get()].pace.is_narrated()
                && bench.live.listing.with(Option::is_some))
    });
    let is_invalid = create_selector(move || phase.get_clone() == Phase::Invalid);
    let listing = move || bench.live.listing.get_clone().filter(|_| !is_invalid.get());
    let shown = move |(is_racing, listing): (bool, Option<Rc<Listing>>)| {
        keep_focus(".step-list");
        let note = match &listing {
            _ if is_racing && SPEEDS[bench.speed.get()].pace.is_narrated() => {
                "Pause to list the steps.".to_owned()
            }
            _ if is_racing => {
                "Pause to list the steps, or slow down to 10 steps/s to follow them.".to_owned()
            }
            None => return View::new(),
            Some(listing) => match &listing.error {
                Some(error) => format!("The steps cannot be listed: {error}."),
                None if listing.groups.is_empty() => "No rule applies to this term.".to_owned(),
                None => return groups(bench, listing, prediction),
            },
        };
        let note = message(&note);
        view! { p(class="muted") { (note) } }
    };
    keyed(move || (is_racing.get(), listing()), shown)
}

fn groups(bench: Bench, listing: &Listing, prediction: Prediction) -> View {
    let groups = each(&listing.groups, |it| group(bench, it, listing, prediction));
    let label = format!("Rules, page {}", listing.page + 1);
    let paging = |rules| Paging { rules, rows: None };
    vec![groups, pager(bench, label.into(), listing.page, listing.more, &paging)].into()
}

/// `paging` says what to list for a page.
fn pager(
    bench: Bench,
    label: View,
    page: usize,
    more: bool,
    paging: &dyn Fn(usize) -> Paging,
) -> View {
    if page == 0 && !more {
        return View::new();
    }
    let arrow = |outline, name, paging: Paging| {
        icon_button(outline, name, move || {
            bench.live.update(|run| run.list_steps(Some(paging.clone())))
        })
    };
    let back = (page > 0).then(|| arrow(icons::BACK, "Previous page", paging(page - 1)));
    let next = more.then(|| arrow(icons::NEXT, "Next page", paging(page + 1)));
    view! { div(class="pager muted") { (back) (label) (next) } }
}

fn group(bench: Bench, group: &Group, listing: &Listing, prediction: Prediction) -> View {
    let model = bench.edited_model();
    let name = model.rules.get(group.rule).map_or("", |rule| &rule.name);
    let rows = each(&group.rows, |it| row(bench, name, it, listing.total_rate, prediction));
    let first = group.page * ROWS_PER_PAGE;
    let range = format!("{name}: {} to {}", first + 1, first + group.rows.len());
    let (rate, chance) = (rounded(group.rate), percent(group.rate, listing.total_rate));
    let label = View::from(move || match prediction.hides_totals() {
        true => range.clone(),
        false => format!("{range} of a total rate of {rate} ({chance})"),
    });
    let paging = |page| Paging { rules: listing.page, rows: Some((group.rule, page)) };
    let pager = pager(bench, label, group.page, group.more, &paging);
    view! { div(class="step-group") { (rows) (pager) } }
}

fn row(bench: Bench, rule: &str, row: &Row, total: f64, prediction: Prediction) -> View {
    let choice = row.choice;
    let is_shown = move || {
        bench.live.explanation.get_clone().is_some_and(|explanation| explanation.choice == choice)
    };
    let explain = move || {
        if !is_shown() {
            bench.live.update(|run| run.send(Command::Explain(choice)));
        }
    };
    let hover = move |event: PointerEvent| {
        if event.pointer_type() != "touch" {
            explain();
        }
    };
    // A finger cannot point, so its first tap only explains.
    let only_explains = create_signal(false);
    let press = move |event: PointerEvent| {
        only_explains.set(event.pointer_type() == "touch" && !is_shown())
    };
    let take = move |_| {
        // In a narrated run, the term may have moved on since this row was made.
        if bench.live.phase.get_clone() == Phase::Running {
            return bench.live.update(LiveRun::pause);
        }
        if only_explains.replace(false) {
            return explain();
        }
        bench.live.update(|run| run.change(Command::Take(choice)));
    };
    let (rule, place, reactants) =
        (rule.to_owned(), row.place.clone(), coloured(&bench.edited_model(), &row.reactants));
    let own = row.rate;
    let share = move || Some(own).filter(|_| !prediction.hides_totals());
    let tint = move || format!("--chance:{}%", 100.0 * share().unwrap_or(0.0) / total);
    let chance = move || share().map(|rate| percent(rate, total)).unwrap_or_default();
    let rate = move || match prediction.hides(choice, Answer::Rate) {
        true => "rate ?".to_owned(),
        false => format!("rate {}", rounded(own)),
    };
    view! {
        button(r#type="button", class=move || if is_shown() { "step shown" } else { "step" }, style=tint,
            data-group=choice.rule.to_string(), data-key=format!("{} {}", choice.rule, choice.nth),
            on:pointermove=hover, on:focus=move |_| explain(), on:pointerdown=press, on:click=take) {
            span(class="what") { strong { (rule) } " " (reactants) }
            span(class="figure") { (chance()) }
            span(class="what muted") { (place) }
            span(class="figure muted") { (rate()) }
        }
    }
}

//! Each step and event so far, to go back to.

use cwc_core::{number_text, significant};
use cwc_worker::live::{Cause, Change, Command, LogPage};
use sycamore::prelude::*;

use super::focus::keep_focus;
use crate::actions::run;
use crate::panels::timeline::name;
use crate::platform::browser;
use crate::state::Bench;
use crate::widgets::{button, each, grouped, keyed};

pub fn view(bench: Bench) -> View {
    let live = &bench.live;
    live.update(|run| run.want(|extras| extras.log = true));
    on_cleanup(move || live.update(|run| run.want(|extras| extras.log = false)));
    let current = create_selector(move || live.shown.get_clone().changes);
    create_effect(on((current, live.log), || on_mount(scroll_to_current)));
    let entries = keyed(
        move || live.log.get_clone(),
        move |log| {
            keep_focus(".history");
            page(bench, &log, current)
        },
    );
    view! {
        div(class="row") {
            h2 { "History" }
            (button("Download the trace", "quiet small", move || run::download_trace(bench)))
        }
        div(class="history", tabindex="-1") { (entries) }
    }
}

fn page(bench: Bench, log: &LogPage, current: ReadSignal<u64>) -> View {
    let turn = |label, to: Option<u64>| {
        to.map(|number| button(label, "quiet small muted", move || show(bench, number)))
    };
    let (earlier, later) = (turn("Earlier…", log.earlier), turn("Later…", log.later));
    let entries = each(&log.entries, |change| entry(bench, change, current));
    view! { (earlier) ol { (entries) } (later) }
}

fn show(bench: Bench, number: u64) {
    bench.live.update(|run| run.change(Command::Show(number)));
}

fn entry(bench: Bench, change: &Change, current: ReadSignal<u64>) -> View {
    let (text, number) = (name(&bench.edited_model(), &change.cause), change.number);
    let is_step = matches!(change.cause, Cause::Step(_) | Cause::Chosen(_));
    let step = if is_step { grouped(change.steps) } else { String::new() };
    // What is done by hand takes no time.
    let time = matches!(change.cause, Cause::Step(_) | Cause::Events(_)).then(|| {
        // The more steps there have been, the more digits it takes to tell neighbours apart.
        let digits = 3 + number.max(10).ilog10() as usize;
        let time = format!(" time {}", number_text(significant(change.time, digits)));
        view! { span(class="muted") { (time) } }
    });
    view! {
        li(data-step=step) {
            button(r#type="button", class="quiet small", data-key=number.to_string(),
                aria-current=move || (current.get() == number).then_some("step"),
                on:click=move |_| show(bench, number)) { span { (text) } (time) }
        }
    }
}

/// Only the list scrolls; on a phone the page must stay where it is.
fn scroll_to_current() {
    let entry = browser::element(".history [aria-current]");
    let (Some(list), Some(entry)) = (browser::element(".history"), entry) else { return };
    let (top, height) = (entry.offset_top(), entry.offset_height());
    list.set_scroll_top(list.scroll_top().max(top + 2 * height - list.client_height()).min(top));
}

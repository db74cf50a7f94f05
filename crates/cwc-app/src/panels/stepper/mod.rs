//! The stepper: every step that the current term allows, why, and the steps taken so far.

mod details;
mod focus;
mod history;
mod list;
mod predict;

use cwc_core::rounded;
use cwc_draw::Focus;
use cwc_teach::stepper::Explanation;
use cwc_worker::live::{Command, Paging, Phase};
use sycamore::prelude::*;

use super::deferred::deferred;
use super::tabs::Tab;
use crate::actions::run;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::live::{LiveRun, STEPPER_TAB};
use crate::state::rule_picture::RulePictures;
use crate::widgets::{button, grouped, keyed, when};
use predict::Prediction;

pub const TAB: Tab = Tab {
    key: STEPPER_TAB,
    label: "Stepper",
    shows_diagram: true,
    is_offered: |_| true,
    view: deferred!(view),
};

const REPLAY_MS: f64 = 1100.0;

fn view(bench: Bench) -> View {
    let live = &bench.live;
    let (shows_history, prediction) = (create_signal(false), Prediction::new(bench));
    let pictures = RulePictures::default();
    live.update(|run| run.list_steps(Some(Paging::default())));
    create_effect(move || point_at(bench, live.explanation.get_clone().as_deref()));
    replay(bench);
    on_cleanup(move || {
        live.update(|run| run.list_steps(None));
        // Signals must not change while the panel is being taken down.
        browser::after(0.0, move || {
            live.update(LiveRun::clear_explanation);
            point_at(bench, None);
        });
    });
    let go = move |label: &'static str, by: isize| {
        let target = move || {
            let history = live.history.get_clone();
            history.current.checked_add_signed(by).filter(|&entry| entry < history.entries.len())
        };
        let go = move |_| {
            live.update(LiveRun::stop_replay);
            if let Some(entry) = target() {
                live.update(|run| run.change(Command::GoTo(entry)));
            }
        };
        view! {
            button(r#type="button", class="small", aria-disabled=move || target().is_none().to_string(),
                on:click=go) { (label) }
        }
    };
    let total = move || match live.listing.get_clone().map_or(0.0, |listing| listing.total_rate) {
        rate if rate > 0.0 && bench.document.get_clone().is_valid => {
            format!("Total rate {}", rounded(rate))
        }
        _ => String::new(),
    };
    let total = keyed(
        move || prediction.hides_totals(),
        move |is_hidden| if is_hidden { prediction.reveal_all_button() } else { total.into() },
    );
    let beside = move |shows_history| match shows_history {
        true => history::view(bench),
        false => details::view(bench, prediction, pictures.clone()),
    };
    let beside = keyed(move || shows_history.get(), beside);
    let go_to_now = move || {
        browser::focus(".step-list");
        live.update(|run| run.look_back(None));
    };
    let now = when(
        move || live.looking_at.get().is_some(),
        move || button("Back to now", "small", go_to_now),
    );
    let steps = create_selector(move || live.shown.get_clone().steps);
    let is_running = create_selector(move || live.phase.get_clone() == Phase::Running);
    // A count that races would make the row jump.
    let count = move || {
        if is_running.get() { String::new() } else { format!(" ({})", grouped(steps.get())) }
    };
    view! {
        div(class="stepper") {
            div(class="row stepper-tools") {
                (button("Let chance choose", "small", move || run::step(bench)))
                (go("Undo", -1)) (go("Redo", 1))
                (prediction.switch(bench))
                button(r#type="button", class="quiet small",
                    aria-pressed=move || shows_history.get().to_string(),
                    on:click=move |_| shows_history.set(!shows_history.get())) { "History" (count()) }
                (now)
                span(class="muted last") { (total) }
            }
            div(class="step-list", tabindex="-1", role="group", aria-label="Enabled reductions") {
                (list::view(bench, prediction))
            }
            div(class="step-detail", tabindex="0", role="region", aria-label="Details") {
                (beside)
            }
        }
    }
}

/// Keeps the reactants visible in the diagram.
fn point_at(bench: Bench, explanation: Option<&Explanation>) {
    let single = explanation.map(|explanation| explanation.highlight.labels()).unwrap_or_default();
    let focus = bench.live.focus.get_clone_untracked();
    if focus.single != single {
        bench.live.update(|run| run.set_focus(Focus { single, ..focus }));
    }
}

/// While `is_replaying`, redoes one step after another.
fn replay(bench: Bench) {
    let live = &bench.live;
    create_effect(move || {
        let history = live.history.get_clone();
        if live.is_replaying.get() && history.current + 1 < history.entries.len() {
            browser::after(REPLAY_MS, move || {
                if live.is_replaying.get() && *live.history.get_clone() == *history {
                    live.update(|run| run.change(Command::GoTo(history.current + 1)));
                }
            });
        }
    });
}

//! The bar of run controls, and what its buttons do.

use cwc_core::number_text;
use cwc_worker::live::{Command, Pace, Phase};
use sycamore::prelude::*;

use crate::browser::{self, field_value};
use crate::ensemble::{self, Stage};
use crate::live::SPEEDS;
use crate::widgets::{icon, icon_button, icons, text_field};
use crate::workbench::Bench;

/// Whether the model can run. If not, takes the user to its first error.
pub fn is_ready(bench: Bench) -> bool {
    bench.check_now();
    let document = bench.document.get_clone_untracked();
    if let Some(error) = document.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        bench.shows_model.set(true);
        crate::editor::select(bench, &error.span);
    }
    document.is_sound
}

/// Whether the live run or an experiment is under way.
pub fn is_running(bench: Bench) -> bool {
    bench.live.phase.get_clone() == Phase::Running
        || ensemble::foremost(bench).stage.get_clone() == Stage::Running
}

pub fn run(bench: Bench) {
    if !is_ready(bench) {
        return;
    }
    match bench.live.phase.get_clone_untracked() {
        _ if ensemble::is_unfinished(bench) => {}
        Phase::Finished | Phase::Stuck if bench.seed_is_free() => bench.draw_seed(),
        Phase::Finished | Phase::Stuck | Phase::Failed(_) => bench.reset(),
        _ => {}
    }
    bench.run_at(SPEEDS[bench.live.speed.get_untracked()].pace);
    ensemble::run(bench);
}

pub fn pause(bench: Bench) {
    bench.pause();
    ensemble::pause(bench);
}

pub fn step(bench: Bench) {
    if is_ready(bench) {
        bench.pause();
        bench.command(Command::Step);
    }
}

pub fn reset(bench: Bench) {
    bench.check_now();
    bench.reset();
    ensemble::reset(bench);
}

/// After a slider has moved: the whole run at once, so that the curves follow the hand.
pub fn rerun(bench: Bench) {
    bench.check_now();
    bench.run_at(Pace::FlatOut);
    ensemble::start(bench);
}

/// Downloads what `cwc run` prints for this model and seed, finishing the run first if need be.
pub fn export_csv(bench: Bench, is_wanted: Signal<bool>) {
    if !is_ready(bench) || ensemble::export_csv(bench) {
        return;
    }
    if bench.live.progress.get_clone_untracked().by_hand {
        bench.reset();
    }
    bench.run_at(Pace::FlatOut);
    is_wanted.set(true);
}

/// The signal by which [`export_csv`] asks for a download when the run ends.
pub fn download_when_finished(bench: Bench) -> Signal<bool> {
    let is_wanted = create_signal(false);
    create_effect(move || {
        let phase = bench.live.phase.get_clone();
        if !is_wanted.get() || phase == Phase::Running {
            return;
        }
        is_wanted.set_silent(false);
        if let Phase::Failed(cause) = &phase {
            bench.say(format!("No CSV was written, because the run stopped: {cause}."));
        } else if matches!(phase, Phase::Finished | Phase::Stuck) {
            let model = &bench.sound.get_clone_untracked().model;
            let csv = bench.live.table.with_untracked(|table| {
                cwc_ensemble::csv::run(&cwc_ensemble::csv::names(model), &model.settings, table)
            });
            browser::download(
                &browser::file_name(&untrack(|| bench.title()), "csv"),
                "text/csv",
                csv.as_bytes(),
            );
        }
    });
    is_wanted
}

/// These are never disabled, so that they keep the keyboard's focus.
fn control(
    label: &'static str,
    outline: &'static str,
    keys: &'static str,
    is_primary: impl Fn() -> bool + 'static,
    action: impl Fn() + 'static,
) -> View {
    let class = move || if is_primary() { "primary" } else { "" };
    view! {
        button(r#type="button", class=class, title=keys, on:click=move |_| action()) {
            (icon(outline)) span { (label) }
        }
    }
}

pub fn bar(bench: Bench) -> View {
    let is_running = create_selector(move || is_running(bench));
    let buttons = vec![
        control("Run", icons::RUN, "Ctrl+Enter", move || !is_running.get(), move || run(bench)),
        control(
            "Pause",
            icons::PAUSE,
            "Ctrl+Enter",
            move || is_running.get(),
            move || pause(bench),
        ),
        control("Step", icons::STEP, "Ctrl+.", || false, move || step(bench)),
        control("Reset", icons::RESET, "Ctrl+Shift+Enter", || false, move || reset(bench)),
    ];
    let until = create_memo(move || number_text(bench.sound.get_clone().model.settings.until()));
    let seed = create_memo(move || bench.seed.get().to_string());
    view! {
        div(class="controls") {
            div(class="transport") { (buttons) }
            (speed(bench))
            div(class="settings") {
                (setting(bench, "Until", "until", until))
                (setting(bench, "Seed", "seed", seed))
                (icon_button(icons::DICE, "Draw a new seed", move || bench.draw_seed()))
            }
        }
    }
}

fn speed(bench: Bench) -> View {
    let speed = bench.live.speed;
    let choose = move |event: web_sys::Event| {
        speed.set(field_value(&event).parse().unwrap_or(0).min(SPEEDS.len() - 1));
        if bench.live.phase.get_clone() == Phase::Running {
            bench.run_at(SPEEDS[speed.get()].pace);
        }
    };
    view! {
        div(class="speed") {
            input(r#type="range", min="0", max=(SPEEDS.len() - 1).to_string(), aria-label="Speed",
                title="Speed",
                aria-valuetext=move || SPEEDS[speed.get()].label,
                    prop:value=move || wasm_bindgen::JsValue::from(speed.get()), on:input=choose)
            span(aria-hidden="true") { (SPEEDS[speed.get()].label) }
        }
    }
}

/// A field that rewrites one setting of `simulate`.
pub fn setting(
    bench: Bench,
    label: &'static str,
    setting: &'static str,
    value: ReadSignal<String>,
) -> View {
    let commit = move |text: String| {
        let errors =
            cwc_syntax::compile(&format!("simulate {setting} {text}")).err().unwrap_or_default();
        let fault = match errors.iter().find(|error| error.is_error()) {
            Some(error) => format!("{}; {}", error.message, error.help),
            None if text.trim().parse::<f64>().is_err() => "give one number".to_owned(),
            None => return bench.set_setting(setting, text.trim()),
        };
        bench.say(format!("{label}: {fault}."));
        // Puts the old value back in the field.
        bench.change(|| {
            bench.seed.update(|_| {});
            bench.sound.update(|_| {});
        });
    };
    view! {
        label { (label) (text_field("decimal", move || value.get_clone(), commit)) }
    }
}

//! The form that adds a term or sets a param at the time on show.

use cwc_core::number_text;
use cwc_worker::check::{Edit, Intervention};
use cwc_worker::live::Phase;
use sycamore::prelude::*;
use web_sys::{Event, KeyboardEvent};

use crate::actions::{edit, fields};
use crate::panels::deferred::{Panel, deferred};
use crate::platform::browser;
use crate::platform::reactive::transaction;
use crate::state::Bench;
use crate::state::live::LiveRun;
use crate::widgets::popover::Popover;
use crate::widgets::typed_numbers::Kind;
use crate::widgets::{button, dynamic, keyed, message, select, when};

const BODY: Panel = deferred!(body);

pub fn view(bench: Bench) -> View {
    let popover = Popover::new("intervene");
    let panel = popover.view(when(
        move || popover.is_open.get(),
        move || {
            provide_context(popover);
            BODY(bench)
        },
    ));
    let toggle = move |_| {
        bench.live.update(LiveRun::pause);
        popover.is_open.set(!popover.is_open.get());
    };
    view! {
        button(r#type="button", class="quiet small", title="Add atoms or compartments, or set a param at this time",
            aria-controls="intervene", aria-expanded=move || popover.is_open.get().to_string(),
            on:click=toggle) { "Intervene" }
        (panel)
    }
}

fn body(bench: Bench) -> View {
    let (live, popover) = (&bench.live, use_context::<Popover>());
    live.update(|run| run.want(|extras| extras.instant = true));
    on_cleanup(move || live.update(|run| run.want(|extras| extras.instant = false)));
    let obstacle = create_selector(move || match (live.phase.get_clone(), live.looking_at.get()) {
        (Phase::Running, _) => Some("Pause the run first."),
        _ if live.shown.get_clone().by_hand => Some(
            "A step was chosen by hand, which the source cannot tell. Go back to before it, or Reset.",
        ),
        (Phase::Finished | Phase::Failed(_), None) => Some(
            "The run is over. Go back to an earlier time first, by Back or by dragging along the plot.",
        ),
        _ => None,
    });
    let content = keyed(
        move || obstacle.get(),
        move |obstacle| match obstacle {
            Some(text) => view! { p { (text) } },
            None => when(move || live.instant.with(Option::is_some), move || form(bench, popover)),
        },
    );
    view! { (popover.close_button()) div { (content) } }
}

fn form(bench: Bench, popover: Popover) -> View {
    let instant = move || bench.live.instant.get_clone().unwrap_or_default();
    let (refusal, chosen) = (create_signal(String::new()), create_signal(0));
    // As one change, because the new source takes this form away, and the focus with it.
    let intervene = move |what| {
        transaction(|| match edit::try_rewrite(bench, Edit::Event(instant().time, what)) {
            Some(refused) => refusal.set(refused.to_string()),
            None => popover.close(),
        })
    };
    let add = move |typed: String| match typed.trim() {
        "" => refusal.set("Write what to add, as in `5*a b` or `(cell | a)`.".to_owned()),
        _ => intervene(Intervention::Add(typed)),
    };
    let param = move || instant().params.get(chosen.get()).cloned().unwrap_or_default();
    let set = move |typed: String| {
        let name = param().0;
        let read = fields::read(bench, &name, &typed, Kind::Real);
        if let Some(value) = read.and_then(|text| text.parse().ok()) {
            intervene(Intervention::SetParam(name, value));
        }
    };
    let mut example = "5*".to_owned();
    let model = bench.edited_model();
    cwc_core::write_name(&mut example, model.alphabet.names().first().map_or("a", String::as_str));
    let term = entry("Term to add", Box::new(move || example.clone()), "Add", add);
    let params = (!instant().params.is_empty()).then(|| {
        let names = move || instant().params.iter().map(|param| param.0.clone()).collect();
        let which = select("Param to set", names, move || chosen.get(), move |at| chosen.set(at));
        let now = move || format!("now {}", number_text(param().1));
        let value = entry("New value", Box::new(now), "Set", set);
        view! { div(class="entry") { (which) "=" (value) } }
    });
    on_mount(|| browser::focus("#intervene input"));
    view! {
        h2 { "At time " (number_text(instant().time)) }
        div(class="entry") { (term) }
        p(class="muted") { (message("Atoms and compartments, such as `2*(cell | a)`, go to the top level, or with `in m` into every compartment that has `m` on its wrap.")) }
        (params)
        p(class="bad", aria-live="polite") { (dynamic(move || message(&refusal.get_clone()))) }
        p(class="muted") { "This adds an event to the source, so a link tells the same run." }
    }
}

/// A field with the button that takes its text, as Enter does too.
fn entry(
    name: &'static str,
    example: Box<dyn Fn() -> String>,
    verb: &'static str,
    take: impl Fn(String) + Copy + 'static,
) -> View {
    let text = create_signal(String::new());
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Enter" {
            // The focus moves to a button, which this key must not press.
            event.prevent_default();
            take(text.get_clone());
        }
    };
    view! {
        input(r#type="text", autocomplete="off", autocapitalize="off", "spellcheck"="false", aria-label=name,
            placeholder=example(), on:keydown=on_key,
            on:input=move |event: Event| text.set(browser::field_value(&event)))
        (button(verb, "small accent", move || take(text.get_clone())))
    }
}

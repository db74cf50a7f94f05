//! A model's `histogram`: of the term on show, as the colours of the diagram, and over time.

use std::rc::Rc;

use cwc_draw::{Census, Graph, HistogramPlot, Shading, Spread, Survey, SurveyPlot};
use cwc_worker::live::cells::{Report, Subject};
use sycamore::prelude::*;

use super::watch::{extent, watch};
use super::{look_back, time_on_show};
use crate::platform::reactive::set_if_changed;
use crate::state::Bench;
use crate::state::options::{CELLS_COLOUR, CELLS_HISTOGRAM};
use crate::widgets::{dynamic, graph, message, select, when};

fn names(bench: Bench) -> Vec<String> {
    bench.last_valid.get_clone().histograms.clone()
}

/// Its position in the source, and its name.
fn chosen(bench: Bench) -> (usize, String) {
    let (names, wanted) = (names(bench), bench.options.get(CELLS_HISTOGRAM));
    let at = names.iter().position(|name| Some(name) == wanted.as_ref()).unwrap_or(0);
    (at, names.into_iter().nth(at).unwrap_or_default())
}

fn is_coloured(bench: Bench) -> bool {
    bench.options.get(CELLS_COLOUR).as_deref() != Some("0")
}

pub fn choices(bench: Bench) -> View {
    let choose = move |at: usize| bench.options.set(CELLS_HISTOGRAM, &names(bench)[at]);
    let list = move || select("Histogram", move || names(bench), move || chosen(bench).0, choose);
    let toggle = move |_| match is_coloured(bench) {
        true => bench.options.set(CELLS_COLOUR, 0),
        false => bench.options.remove(CELLS_COLOUR),
    };
    view! {
        (when(move || names(bench).len() > 1, list))
        button(r#type="button", class="quiet small", title="Colour the compartments of the diagram by their values",
            aria-pressed=move || is_coloured(bench).to_string(), on:click=toggle) { "Colour" }
    }
}

pub fn view(bench: Bench, spread: Signal<Spread>) -> View {
    let (live, chosen) = (&bench.live, create_selector(move || chosen(bench)));
    let ask = move |histogram| live.update(|run| run.want(|extras| extras.histogram = histogram));
    create_effect(move || ask(Some(chosen.get_clone().0)));
    on_cleanup(move || {
        ask(None);
        bench.shading.set(None);
    });
    // Names come with the first picture of every run.
    create_effect(on((chosen, live.names), move || spread.set(Spread::default())));
    let census =
        create_memo(move || live.census.get_clone().and_then(Result::ok).unwrap_or_default());
    create_effect(on(census, move || {
        set_if_changed(spread, spread.get_untracked().with(&census.get_clone()))
    }));
    let bins = create_selector(move || spread.get().with(&census.get_clone()).bins());
    create_effect(move || {
        let shading = Shading::new(&chosen.get_clone().1, bins.get().range());
        set_if_changed(bench.shading, is_coloured(bench).then_some(shading));
    });
    let mut top = 0.0;
    let bars = create_memo(move || {
        let census: Rc<Census> = census.get_clone();
        let mut bars = HistogramPlot::new(&chosen.get_clone().1, &census, bins.get(), top);
        (top, bars.is_shaded) = (bars.top, is_coloured(bench));
        Rc::new(bars) as Rc<dyn Graph>
    });
    let failure = create_selector(move || live.census.get_clone().and_then(Result::err));
    let bars = graph(bench.env, "histogram", bars, None);
    view! { div(class="cells-part") { (bars) (failure_note(failure)) } }
}

pub fn failure_note(failure: ReadSignal<Option<cwc_worker::Error>>) -> View {
    dynamic(move || match failure.get_clone() {
        Some(error) => {
            view! { p(class="plot-notes bad", role="alert") { (message(&format!("Not shown: {error}."))) } }
        }
        None => View::new(),
    })
}

/// The heat map.
pub fn over_time(bench: Bench, spread: Signal<Spread>) -> View {
    let (survey, chosen) =
        (create_signal(Rc::<Survey>::default()), create_selector(move || chosen(bench)));
    let take = move |report| {
        if let Report::Survey(new) = report {
            set_if_changed(spread, spread.get().joined(new.spread));
            survey.set(Rc::new(new));
        }
    };
    let failure = watch(bench, move || Subject::Histogram(chosen.get_clone().0), take);
    let plot = move || {
        let (survey, now) = (survey.get_clone(), extent(bench));
        let (name, until) = (chosen.get_clone().1, bench.model().settings.until());
        let caption = match now {
            0.0 => "Press Run to see it over time",
            _ if survey.reached < now - until / 10.0 => "Catching up with the run…",
            _ => "Share of the compartments",
        };
        SurveyPlot {
            name,
            survey,
            until,
            now,
            cursor: time_on_show(bench),
            caption: caption.into(),
        }
    };
    let drag = Box::new(move |pane, x| look_back(bench, plot().time_at(pane, x)));
    let map = create_memo(move || Rc::new(plot()) as Rc<dyn Graph>);
    let map = graph(bench.env, "heat map", map, Some(drag));
    view! { div(class="cells-part wide") { (map) (failure_note(failure)) } }
}

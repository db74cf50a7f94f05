//! The Cells tab: a histogram over compartments, and beside it all its times or the curves of the
//! compartment that is followed.

mod followed;
mod histogram;
mod watch;

use cwc_core::rounded;
use cwc_draw::Spread;
use sycamore::prelude::*;

use super::deferred::deferred;
use super::tabs::Tab;
use crate::state::Bench;
use crate::state::live::CELLS_TAB;
use crate::widgets::{Position, keyed, time_slider, when};

pub const TAB: Tab =
    Tab { key: CELLS_TAB, label: "Cells", shows_diagram: true, is_offered, view: deferred!(view) };

/// The positions of the slider of time.
const TIMES: usize = 200;

fn is_offered(bench: Bench) -> bool {
    has_histogram(bench) || bench.followed.get().is_some()
}

fn has_histogram(bench: Bench) -> bool {
    !bench.last_valid.get_clone().histograms.is_empty()
}

fn view(bench: Bench) -> View {
    // Of the whole run so far, so that going back in time moves no axis.
    let spread = create_signal(Spread::default());
    let (followed, has_histogram) = (
        create_selector(move || bench.followed.get()),
        create_selector(move || has_histogram(bench)),
    );
    let beside = move |(followed, has_histogram)| match followed {
        Some((label, changes)) => followed::view(bench, label, changes),
        None if has_histogram => histogram::over_time(bench, spread),
        None => View::new(),
    };
    let bar = move || {
        let parts = vec![histogram::choices(bench), slider(bench)];
        view! { div(class="cells-bar") { (parts) } }
    };
    let bar = when(move || has_histogram.get(), bar);
    let bars = when(move || has_histogram.get(), move || histogram::view(bench, spread));
    let beside = keyed(move || (followed.get(), has_histogram.get()), beside);
    view! { (bar) div(class="cells") { (bars) (beside) } }
}

/// The time that the diagram shows.
fn time_on_show(bench: Bench) -> f64 {
    bench.live.looking_at.get().unwrap_or(bench.live.progress.get_clone().time)
}

fn look_back(bench: Bench, time: f64) {
    bench.live.update(|run| run.look_back(Some(time)));
}

fn slider(bench: Bench) -> View {
    let end = move || bench.live.progress.get_clone().time;
    let position = create_selector(move || {
        let time = time_on_show(bench);
        let (at, last) = ((time / end() * TIMES as f64).round() as usize, TIMES);
        Position { at, last: if end() > 0.0 { last } else { 0 }, text: rounded(time) }
    });
    time_slider(position, Box::new(move |at| look_back(bench, at as f64 / TIMES as f64 * end())))
}

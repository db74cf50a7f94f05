//! One observable of the run against another.

use cwc_draw::{Chart, Kind, Series};
use sycamore::prelude::*;

use super::MOST_CURVES;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::options::plots::{self, PHASE};
use crate::widgets::{select, when};

/// The observables along x and y, if the phase plot is open. One that is gone gives way to another.
pub fn axes(bench: Bench) -> Option<[usize; 2]> {
    let (names, choices) = (plots::names(&bench.options.get(PHASE)?), choices(bench));
    let find = |axis: usize| choices.iter().position(|it| Some(it) == names.get(axis));
    let x = find(0).unwrap_or(usize::from(find(1) == Some(0)));
    (choices.len() > 1).then(|| [x, find(1).unwrap_or(usize::from(x == 0))])
}

fn choices(bench: Bench) -> Vec<String> {
    bench.model().observables.iter().take(MOST_CURVES).map(|it| it.name.clone()).collect()
}

fn choose(bench: Bench, axes: [usize; 2]) {
    let choices = choices(bench);
    bench.options.set(PHASE, plots::joined(&axes.map(|at| choices[at].clone())));
}

/// `curves` and `pinned` are against time.
pub fn chart([x, y]: [usize; 2], curves: &[Series], pinned: &[Series]) -> Chart {
    let (x, y) = (&curves[x], &curves[y]);
    let path = |all: &[Series], is_pinned| {
        let [across, up] = [x, y].map(|axis| all.iter().find(|it| it.name == axis.name));
        let kind = Kind::Path { times: up?.x.clone(), is_pinned };
        Some(Series::new("", y.slot, kind, across?.y.clone(), up?.y.clone()))
    };
    Chart {
        x_label: x.name.clone(),
        y_label: y.name.clone(),
        series: path(pinned, true).into_iter().chain(path(curves, false)).collect(),
        notes: vec!["Time runs from ○ to ●.".to_owned()],
        ..Chart::default()
    }
}

/// Stands in place of the legend.
pub fn axis_choice(bench: Bench) -> View {
    let list = |name, axis: usize| {
        let chosen = move || axes(bench).unwrap_or_default();
        let pick = move |at| {
            // Choosing what the other axis has swaps the two.
            let mut axes = chosen();
            if axes[1 - axis] == at {
                axes[1 - axis] = axes[axis];
            }
            axes[axis] = at;
            choose(bench, axes);
        };
        select(name, move || choices(bench), move || chosen()[axis], pick)
    };
    let (up, across) = (list("Vertical axis", 1), list("Horizontal axis", 0));
    view! { div(class="phase-axes") { (up) span(class="muted") { "against" } (across) } }
}

/// Whether the switch was pressed, and went away with its plot. The next one takes the focus.
#[derive(Clone, Copy)]
pub struct Switched(pub Signal<bool>);

/// The switch between the two plots, where there are two observables to choose from.
pub fn switch(bench: Bench, is_open: bool) -> View {
    let Switched(was_pressed) = use_context();
    if was_pressed.replace_silent(false) {
        browser::next_frame(|| browser::focus("#phase"));
    }
    let toggle = move |_| {
        was_pressed.set_silent(true);
        if is_open { bench.options.remove(PHASE) } else { choose(bench, [0, 1]) }
    };
    when(
        move || bench.model().observables.len() > 1,
        move || {
            view! {
                button(r#type="button", id="phase", class="quiet small",
                    title="Phase plot: one curve against another",
                    aria-pressed=is_open.to_string(), on:click=toggle) { "Phase" }
            }
        },
    )
}

//! The exact solution, drawn over an ensemble of as many runs as the user likes.

use cwc_analysis::{Solution, rounded};
use cwc_draw::Chart;
use cwc_ensemble::{Statistics, csv};
use cwc_worker::chain::{Answer, Query};
use cwc_worker::ensemble::Spec;
use sycamore::prelude::*;

use super::charts::Curve;
use super::common::{chosen_curve, curve_choice};
use super::job;
use crate::actions::chain::keep_asking;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::state::document::Document;
use crate::state::options::CHAIN_RUNS;
use crate::state::pool::{PoolMachine, Stage};
use crate::widgets::{
    Position, button, classes, counted, dynamic, grouped, message, plot, select, time_slider, when,
};

const RUNS: [u64; CHAIN_RUNS] = [10, 100, 1_000, 10_000];

/// What there is to draw. Both results are of one text, which may be an earlier one.
struct Shown<'a> {
    curve: Curve,
    document: &'a Document,
    exact: Option<(&'a Solution, &'a [u32])>,
    sampled: Option<&'a Statistics>,
}

fn chart(bench: Bench, make: &dyn Fn(Shown<'_>) -> Chart) -> Chart {
    let found = bench.chain.solve.found.get_clone();
    let results = bench.chain.sampled.results.get_clone();
    let document = match (&found, &results) {
        (Some(found), _) => found.document.clone(),
        (None, Some(results)) => results.document.clone(),
        (None, None) => bench.last_valid.get_clone(),
    };
    let exact = found.as_ref().and_then(|found| match &found.answer {
        Answer::Solution(solution, kept) => Some((solution, kept.as_slice())),
        _ => None,
    });
    let results = results.filter(|results| results.document.source == document.source);
    let coordinator = results.as_ref().map(|results| results.coordinator());
    let sampled = coordinator.as_ref().and_then(|coordinator| coordinator.statistics(0));
    let shown = |curve| make(Shown { curve, document: &document, exact, sampled });
    chosen_curve(bench, &document.model).map(shown).unwrap_or_default()
}

fn over_time(Shown { curve, document, exact, sampled }: Shown<'_>) -> Chart {
    let settings = document.model.settings;
    let times = (0..=settings.samples()).map(|sample| settings.sample_time(sample)).collect();
    curve.over_time(times, exact.map(|exact| exact.0), sampled)
}

/// The position of the chosen time among the samples at which distributions were kept.
fn chosen_stop(bench: Bench, kept: &[u32]) -> usize {
    bench.options.position("chain-time", kept.len()).unwrap_or(kept.len() - 1)
}

fn at_time(bench: Bench, Shown { curve, document, exact, sampled }: Shown<'_>) -> Chart {
    let (distribution, sample) = match exact {
        Some((solution, kept)) => {
            let at = chosen_stop(bench, kept);
            (solution.distributions[at][curve.at].as_slice(), kept[at])
        }
        None => (&[][..], document.model.settings.samples()),
    };
    curve.distribution(distribution, sampled.map(|sampled| (sampled, sample)))
}

pub fn part(bench: Bench) -> View {
    let (job, pool) = (&bench.chain.solve, &bench.chain.sampled);
    keep_asking(bench, job, || Some(Query::Solve));
    let chosen =
        create_selector(move || bench.options.position("chain-runs", RUNS.len()).unwrap_or(0));
    create_effect(move || {
        let document = bench.last_valid.get_clone();
        let (source, runs) = (document.source.to_string(), Some(RUNS[chosen.get()]));
        let spec = Spec { source, seed: bench.seed.get(), runs, sweep: false };
        browser::after(0.0, move || {
            if chosen.is_alive() {
                pool.update(|pool| pool.start(document, spec, browser::cores()));
            }
        });
    });
    on_cleanup(move || pool.update(PoolMachine::pause));
    let labels = || RUNS.iter().map(|&runs| format!("against {}", counted(runs, "run"))).collect();
    let choose = move |at| bench.options.set("chain-runs", at);
    let runs = select("Sampled ensemble", labels, move || chosen.get(), choose);
    let is_stale = move || job::is_stale(bench, job);
    let class = move || classes(&[("chain-answer chain-curves", true), ("stale", is_stale())]);
    view! {
        div(class="chain-bar") { div(class="row") { (curve_choice(bench)) (runs) } (sampling(bench)) }
        (job::status(job, "Solving"))
        div(class=class, inert=is_stale) {
            div(class="chain-figure") { (plot(bench.env, "exact curves", move || chart(bench, &over_time))) }
            (time_choice(bench))
            div(class="chain-figure") {
                (plot(bench.env, "distribution", move || chart(bench, &|shown| at_time(bench, shown))))
            }
        }
        div(class="chain-bar foot") { p(class="muted", aria-live="polite") { (dynamic(move || message(&accuracy(bench)))) } (dynamic(move || table_button(bench))) }
    }
}

/// How far the ensemble has come, while it is not whole.
fn sampling(bench: Bench) -> View {
    let pool = &bench.chain.sampled;
    let done = move || format!("{} so far", grouped(pool.progress.get().0));
    let stop = move || button("Stop sampling", "small", move || pool.update(PoolMachine::pause));
    let row = move || {
        let stop = when(|| pool.stage.get_clone() == Stage::Running, stop);
        view! { div(class="row chain-waits") { span(class="muted") { (done()) } (stop) } }
    };
    when(|| pool.stage.get_clone().is_unfinished(), row)
}

fn with_solution<T>(bench: Bench, read: impl Fn(&Document, &Solution, &[u32]) -> T) -> Option<T> {
    let found = bench.chain.solve.found.get_clone()?;
    let Answer::Solution(solution, kept) = &found.answer else { return None };
    Some(read(&found.document, solution, kept))
}

fn accuracy(bench: Bench) -> String {
    let text = with_solution(bench, |_, solution, _| {
        let states = counted(solution.states.into(), "state");
        if solution.lost == 0.0 {
            return format!("Solved over {states}, with no probability lost.");
        }
        format!("Solved over {states}, with a probability of {} lost.", rounded(solution.lost, 1))
    });
    let failure = match bench.chain.sampled.stage.get_clone() {
        Stage::Failed(cause) => format!(" The sampling stopped: {cause}."),
        _ => String::new(),
    };
    text.unwrap_or_default() + &failure
}

fn table_button(bench: Bench) -> View {
    let save = move || {
        with_solution(bench, |document, solution, _| {
            let (model, (means, deviations)) = (&document.model, solution.tables());
            let table = csv::ensemble(&csv::names(model), &model.settings, &means, &deviations);
            files::download(&format!("{} exact", bench.title()), "csv", &table);
        });
    };
    with_solution(bench, |_, _, _| button("Download table", "quiet small", save)).into()
}

fn time_choice(bench: Bench) -> View {
    let position = create_selector(move || {
        let stop = with_solution(bench, |_, solution, kept| {
            let at = chosen_stop(bench, kept);
            (at, kept.len() - 1, solution.times[kept[at] as usize])
        });
        let (at, last, time) = stop.unwrap_or_else(|| (0, 0, bench.model().settings.until()));
        Position { at, last, text: cwc_core::rounded(time) }
    });
    time_slider(position, Box::new(|at| bench.options.set("chain-time", at)))
}

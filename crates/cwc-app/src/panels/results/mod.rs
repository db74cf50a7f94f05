//! The dialog that downloads what `cwc run` prints with its further flags.

use cwc_core::number_text;
use cwc_worker::results::{Output, Printer, Request};
use sycamore::prelude::*;
use web_sys::Event;

use super::deferred::{Panel, deferred};
use crate::platform::workers::ViewWorker;
use crate::platform::{browser, device, files};
use crate::state::Bench;
use crate::widgets::typed_numbers::{self, Kind};
use crate::widgets::{button, counted, dynamic, message, select, when};

pub const DIALOG: Panel = deferred!(view);

/// No times for an empty field.
fn times(typed: &str, uses_comma: bool) -> Result<Vec<f64>, String> {
    let list = typed_numbers::read(typed, Kind::List, uses_comma).map_err(|it| it.to_string())?;
    let items = list.text.split([',', ' ']).filter(|item| !item.is_empty());
    items
        .map(|item| item.parse().map_err(|_| "list the times as in 1, 2.5, 10".to_owned()))
        .collect()
}

fn view(bench: Bench) -> View {
    let (typed, histogram) = (create_signal(String::new()), create_signal(0));
    // The file that is being made, and why the last was not.
    let (awaited, refusal) = (create_signal(None::<(String, &str)>), create_signal(String::new()));
    let worker = ViewWorker::<Printer>::new(move |reply| match (reply.flatten(), awaited.take()) {
        (Ok(text), Some((title, extension))) => files::download(&title, extension, &text),
        (Err(error), Some(_)) => refusal.set(format!("Nothing was written: {error}.")),
        (_, None) => {}
    });
    let worker = create_signal(worker);
    let names = move || bench.last_valid.get_clone().histograms.clone();
    let read = move || typed.with(|typed| times(typed, device::uses_decimal_comma()));
    let cancel = move || {
        worker.get_clone().cancel();
        awaited.set(None);
    };
    let download = move |output: Output| {
        cancel();
        let times = match read() {
            Ok(times) => times,
            Err(cause) => return refusal.set(format!("Nothing was written: {cause}.")),
        };
        let (what, extension) = match output {
            Output::Curves => ("curves".to_owned(), "csv"),
            Output::EachRun => ("each run".to_owned(), "csv"),
            Output::FinalTerm => ("final term".to_owned(), "txt"),
            Output::Histogram(at) => (names().into_iter().nth(at).unwrap_or_default(), "csv"),
        };
        refusal.set(String::new());
        awaited.set(Some((format!("{} {what}", bench.title()), extension)));
        let (source, seed) = (bench.source.get_clone().to_string(), bench.seed.get());
        worker.get_clone().send(Request { source, seed, times, output });
    };
    let row = move |label, output: Output, about: &str| {
        let about = message(about);
        let button = button(label, "", move || download(output.clone()));
        view! { (button) p { (about) } }
    };
    let histograms = when(
        move || !names().is_empty(),
        move || {
            let list = move || {
                select(
                    "Which histogram",
                    names,
                    move || histogram.get(),
                    move |at| histogram.set(at),
                )
            };
            view! {
                (button("Histogram", "", move || download(Output::Histogram(histogram.get()))))
                p { (when(move || names().len() > 1, list)) (message("How many compartments have each value, as a mean over the runs: `--histogram`")) }
            }
        },
    );
    let which = move || {
        let (runs, seed) = (counted(bench.model().settings.runs(), "run"), bench.seed.get());
        let by_hand = bench.live.progress.get_clone().by_hand;
        let caveat = if by_hand { ", without the steps chosen by hand" } else { "" };
        message(&format!("What `cwc run` prints for {runs} with seed {seed}{caveat}."))
    };
    let understood = move || match read() {
        Ok(times) if times.is_empty() => "Leave it empty for all samples.".to_owned(),
        Ok(times) => {
            let listed: Vec<_> = times.iter().take(12).map(|&time| number_text(time)).collect();
            format!("Read as {}{}", listed.join("; "), if times.len() > 12 { "; …" } else { "." })
        }
        Err(cause) => format!("Not understood: {cause}."),
    };
    let state = move || match awaited.with(Option::is_some) {
        true => view! { "Simulating… " (button("Cancel", "quiet small", cancel)) },
        false => view! { span(class="bad") { (message(&refusal.get_clone())) } },
    };
    view! {
        p(class="muted") { (dynamic(which)) }
        div(class="results") {
            label(r#for="result-times") { "Only at times" }
            div {
                input(id="result-times", r#type="text", autocomplete="off", placeholder="1, 2.5, 10",
                    on:input=move |event: Event| typed.set(browser::field_value(&event)))
                p(class="muted") { (understood()) }
            }
            (row("Curves", Output::Curves, "One run, or the means and deviations of several"))
            (row("Each run", Output::EachRun, "The curves of every run: `--each-run`"))
            (row("Final term", Output::FinalTerm, "Where the first run ends, to follow `init`: `--final-term`"))
            (histograms)
        }
        p(class="results-state", aria-live="polite") { (dynamic(state)) }
    }
}

#[cfg(test)]
mod tests {
    use super::times;

    #[test]
    fn times_are_read_as_lists_are_in_other_fields() {
        for typed in ["1, 2.5, 10", "1,2.5,10", "1 2.5 10", "1; 2,5; 10"] {
            assert_eq!(times(typed, false), Ok(vec![1.0, 2.5, 10.0]), "{typed}");
        }
        assert_eq!(times(" ", false), Ok(Vec::new()));
        assert!(times("soon", false).is_err());
    }
}

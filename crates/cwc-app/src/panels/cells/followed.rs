//! The curves of the compartment that is followed.

use std::rc::Rc;

use cwc_core::{Label, rounded};
use cwc_draw::{Chart, Data, Kind, Series, palette};
use cwc_worker::live::cells::{End, Mark, Report, Subject, Trail};
use sycamore::prelude::*;

use super::histogram::failure_note;
use super::watch::{extent, watch};
use super::{look_back, time_on_show};
use crate::actions::follow;
use crate::state::Bench;
use crate::widgets::{Cursor, counted, plot_with};

const MARKS: [(Mark, &str); 3] =
    [(Mark::Division, "division"), (Mark::Fusion, "fusion"), (Mark::Partition, "partition")];

pub fn view(bench: Bench, label: Label, changes: u64) -> View {
    let trail = create_signal(Rc::<Trail>::default());
    let take = move |report| {
        if let Report::Trail(new) = report {
            trail.set(Rc::new(new));
        }
    };
    let failure = watch(bench, move || Subject::Compartment(label, changes), take);
    let marked = create_selector(move || {
        let (trail, shown) = (trail.get_clone(), bench.live.shown.get_clone().changes);
        trail.line.iter().rfind(|entry| entry.0 <= shown).map_or(label, |entry| entry.1)
    });
    // Once following has ended or turned to another, the mark is no longer this view's.
    let mark = move |marked| {
        let is_marked = bench.live.focus.with_untracked(|focus| focus.followed != 0);
        if is_marked && bench.followed.get_untracked() == Some((label, changes)) {
            follow::mark(bench, marked);
        }
    };
    create_effect(move || mark(marked.get()));
    on_cleanup(move || mark(label));
    let end = move || bench.live.progress.get_clone().time;
    let cursor = Cursor {
        name: "Time shown in the diagram",
        time: Box::new(move || (end() > 0.0).then(|| time_on_show(bench))),
        end: Box::new(end),
        moved: Box::new(move |time| look_back(bench, time)),
        hint: create_selector(|| ""),
    };
    let chart =
        Box::new(move || chart(&trail.get_clone(), extent(bench), bench.model().settings.until()));
    let plot = plot_with(bench.env, "compartment's curves", chart, View::new(), Some(cursor));
    view! { div(class="cells-part wide") { (plot) (failure_note(failure)) } }
}

/// The trail up to the time `now`, which an undo may have taken back.
fn chart(trail: &Trail, now: f64, until: f64) -> Chart {
    let known = trail.times.partition_point(|&time| time <= now);
    let times: Data = Rc::new(trail.times[..known].to_vec());
    let mut series: Vec<Series> = Vec::new();
    for curve in &trail.curves {
        let name = format!("{}{}", curve.name, if curve.is_on_wrap { " on wrap" } else { "" });
        // Curves of one colour differ in their dashes.
        let mut slots = (palette::slot(curve.atom)..).step_by(palette::SLOTS);
        let slot = slots.find(|&slot| series.iter().all(|it| it.slot != slot)).unwrap_or(0);
        let values = Rc::new(curve.values[..known].to_vec());
        series.push(Series::new(&name, slot, Kind::Steps, times.clone(), values));
    }
    let mut counts = Vec::new();
    for (slot, (mark, name)) in MARKS.into_iter().enumerate() {
        let marks = trail.marks.iter().filter(|it| it.1 == mark && it.0 <= now);
        let times: Vec<f64> = marks.map(|it| it.0).collect();
        if !times.is_empty() {
            counts.push(counted(times.len() as u64, name));
            let gaps = Rc::new(vec![f64::NAN; times.len()]);
            series.push(Series::new(name, slot, Kind::Marks, Rc::new(times), gaps));
        }
    }
    let (x_label, y_label) = ("time".to_owned(), "count".to_owned());
    let notes = vec![story(trail, &counts, now, until)];
    Chart { x_label, y_label, x_range: (0.0, until), log_x: false, series, notes }
}

/// `counts` are those of its marks, in words.
fn story(trail: &Trail, counts: &[String], now: f64, until: f64) -> String {
    if trail.line.is_empty() || trail.reached < now - until / 10.0 {
        return "Working out its past…".to_owned();
    }
    let mut story = match trail.times.first().filter(|&&first| first <= now) {
        None => return "It is not in this run so far.".to_owned(),
        Some(0.0) => "Followed from the start".to_owned(),
        Some(&first) => format!("Followed since it came at time {}", rounded(first)),
    };
    if !counts.is_empty() {
        let more = if trail.has_more_marks { "more than " } else { "" };
        story += &format!(", through {more}{}", counts.join(" and "));
    }
    story += &match trail.end.filter(|end| end.0 <= now) {
        Some((time, End::Died)) => format!(". It died at time {}.", rounded(time)),
        Some((time, End::Fused)) => format!(". It fused into another at time {}.", rounded(time)),
        None => ".".to_owned(),
    };
    if trail.has_more_curves {
        story += &format!(" Only its first {} atoms are drawn.", trail.curves.len());
    }
    story
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_told_of_what_lies_beyond_the_present() {
        let trail = Trail {
            line: vec![(0, 1)],
            times: vec![1.0, 2.0, 3.0, 4.0],
            marks: vec![(2.0, Mark::Division), (3.0, Mark::Division)],
            end: Some((4.0, End::Fused)),
            reached: f64::INFINITY,
            ..Trail::default()
        };
        let told = |now| chart(&trail, now, 10.0).notes.concat();
        assert_eq!(told(0.5), "It is not in this run so far.");
        assert_eq!(told(2.5), "Followed since it came at time 1, through 1 division.");
        assert!(told(9.0).ends_with("through 2 divisions. It fused into another at time 4."));
    }
}

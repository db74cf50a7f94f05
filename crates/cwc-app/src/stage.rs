//! Where the diagram and the live plot meet the workbench.

use std::rc::Rc;

use cwc_draw::Pace;
use cwc_worker::live::Phase;
use sycamore::prelude::*;

use crate::plot::{self, Cursor};
use crate::workbench::Bench;
use crate::{browser, curves, diagram};

/// An event is acted out if there are at least so many seconds for it, and takes this share of them.
const SLOW: f64 = 0.09;
const ACTING: f64 = 0.9;

pub fn diagram(bench: Bench) -> View {
    let live = &bench.live;
    let (mut names, mut events, mut pace) = (Rc::default(), 0, Pace::Cut);
    diagram::view(bench, move || {
        let progress = live.progress.get_clone();
        let now = progress.steps() + progress.event_firings.iter().sum::<u64>();
        let passed = now.abs_diff(std::mem::replace(&mut events, now));
        // Names come with the first snapshot of every run.
        let old_names = std::mem::replace(&mut names, live.names.get_clone());
        let (seconds, phase) = (live.seconds_per_step(), live.phase.get_clone());
        pace = match passed {
            _ if !Rc::ptr_eq(&old_names, &names) => Pace::Cut,
            1 if seconds >= SLOW => Pace::Event(ACTING * seconds),
            _ if seconds < SLOW && phase == Phase::Running => Pace::Fast,
            _ if (pace == Pace::Fast || passed > 1) && phase != Phase::Paused && seconds < SLOW => {
                Pace::Tidy
            }
            _ => Pace::Glide,
        };
        pace
    })
}

pub fn plot(bench: Bench) -> View {
    let live = &bench.live;
    let end = move || live.progress.get_clone().time;
    let cursor = Cursor {
        name: "Time shown in the diagram",
        time: Box::new(move || live.looking_at.get().or(Some(end()).filter(|&end| end > 0.0))),
        end: Box::new(end),
        moved: Box::new(move |time| bench.look_back(Some(time))),
    };
    // The other tabs speak of the present term, and have no way back to it.
    on_cleanup(move || {
        if live.looking_at.get_untracked().is_some() {
            browser::after(0.0, move || bench.look_back(None));
        }
    });
    let chart = Box::new(move || curves::chart(bench));
    plot::plot_with(bench, "plot", chart, curves::tools(bench), Some(cursor))
}

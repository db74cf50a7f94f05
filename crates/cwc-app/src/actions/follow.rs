//! Following one compartment of the live run.

use cwc_core::Label;
use cwc_draw::Focus;
use sycamore::prelude::*;

use crate::platform::reactive::{set_if_changed, transaction};
use crate::state::Bench;
use crate::state::live::{CELLS_TAB, PLOT_TAB};

/// Follows a compartment of the term on show. Only the Plot tab gives way to its curves.
pub fn start(bench: Bench, label: Label) {
    transaction(|| {
        if bench.live.focus.get_clone().followed != label {
            mark(bench, label);
            bench.followed.set(Some((label, bench.live.shown.get_clone().changes)));
        }
        if bench.tab.get() == PLOT_TAB {
            bench.tab.set(CELLS_TAB);
        }
    });
}

pub fn stop(bench: Bench) {
    transaction(|| {
        mark(bench, 0);
        if bench.tab.get() == CELLS_TAB && bench.last_valid.get_clone().histograms.is_empty() {
            bench.tab.set(PLOT_TAB);
        }
    });
}

/// Marks in the diagram the followed compartment, or one of its ancestors.
pub fn mark(bench: Bench, followed: Label) {
    let focus = bench.live.focus.get_clone_untracked();
    if focus.followed != followed {
        bench.live.update(|run| run.set_focus(Focus { followed, ..focus }));
    }
}

/// Following ends with the mark, which a new run takes away.
pub fn watch(bench: Bench) {
    create_effect(move || {
        if bench.live.focus.with(|focus| focus.followed == 0) {
            set_if_changed(bench.followed, None);
        }
    });
}

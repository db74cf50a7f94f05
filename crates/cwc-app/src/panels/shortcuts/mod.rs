//! The dialog of keyboard shortcuts.

use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::actions::shortcuts::SHORTCUTS;
use crate::state::Bench;
use crate::widgets::each;

pub const DIALOG: Panel = deferred!(view);

fn view(_: Bench) -> View {
    let rows =
        each(SHORTCUTS, |(keys, what, _)| view! { tr { td { kbd { (keys) } } td { (what) } } });
    view! {
        div(class="prose") {
            table { tbody { (rows) } }
            p(class="muted") { "On a Mac, ⌘ does for Ctrl. With the focus on the diagram or the plot, + and − zoom and the arrow keys move." }
        }
    }
}

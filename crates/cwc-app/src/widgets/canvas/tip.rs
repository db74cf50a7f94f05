//! The read-out next to the pointer.

use cwc_draw::{Row, Section, palette};
use sycamore::prelude::*;

use super::Canvas;
use crate::widgets::flow::{dynamic, each};

/// How far it keeps from the pointer, in pixels.
const GAP: f64 = 14.0;

pub fn view(canvas: Canvas) -> View {
    dynamic(move || {
        let (Some(tip), size) = (canvas.tip(), canvas.size.get()) else { return View::new() };
        let (side, inset) = match tip.anchor.x {
            x if x < size.width / 2.0 => ("left", x + GAP),
            x => ("right", size.width - x + GAP),
        };
        // Shifted up by the same share of its own height, it stays within the canvas.
        let down = (100.0 * tip.anchor.y / size.height).clamp(0.0, 100.0);
        let width = size.width - inset;
        let style =
            format!("{side}:{inset}px;max-width:{width}px;top:{down}%;translate:0 -{down}%");
        let sections = each(tip.sections, |it| section(canvas, it));
        let hint = if tip.enter.is_some() { "Click to follow, double-click to enter" } else { "" };
        view! {
            div(class="tip", style=style) { strong { (tip.title) } (sections) small { (hint) } }
        }
    })
}

fn section(canvas: Canvas, Section { heading, rows }: Section) -> View {
    let row = |Row { slot, name, value }| {
        let colour = slot.map_or("none", |slot| palette::fill(canvas.env.theme.get(), slot));
        view! { p { i(style=format!("background:{colour}")) span { (name) } b { (value) } } }
    };
    let rows = each(rows, row);
    view! { small { (heading) } (rows) }
}

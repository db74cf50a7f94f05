//! The line that marks a time, such as the one that the diagram shows. Dragging along the plot moves it.

use std::rc::Rc;

use cwc_core::rounded;
use sycamore::prelude::*;
use web_sys::KeyboardEvent;

use super::Curves;

pub struct Cursor {
    /// For screen readers.
    pub name: &'static str,
    /// Where it is, if there is a past to move it through. It follows the signals that this reads.
    pub time: Box<dyn Fn() -> Option<f64>>,
    /// The latest time that it can go to.
    pub end: Box<dyn Fn() -> f64>,
    pub moved: Box<dyn Fn(f64)>,
    /// What the plot says while it has no curves.
    pub hint: ReadSignal<&'static str>,
}

pub fn view(curves: Rc<Curves>) -> View {
    let Some(name) = curves.cursor.as_ref().map(|cursor| cursor.name) else { return View::new() };
    let follower = curves.clone();
    // The time, the end, and the style that puts the line in its place.
    let state = create_memo(move || {
        follower.laid_out.track();
        let cursor = follower.cursor.as_ref()?;
        let (time, plot) = ((cursor.time)()?, follower.plot.borrow());
        let (x, area) = (plot.pixel_of(time), plot.area());
        // Out of view it waits at the edge, where it can still be reached by keyboard.
        let within = x.clamp(area.x, area.right());
        let line = if (within - x).abs() < 1.0 { "" } else { ";--stem:0" };
        Some((time, (cursor.end)(), follower.vertical_at(within) + line))
    });
    let now = move || state.get_clone().unwrap_or_default();
    let key = move |event: KeyboardEvent| {
        let (time, end, _) = now();
        let step = end / 100.0 / curves.plot.borrow().zoom();
        let time = match event.key().as_str() {
            "ArrowLeft" | "ArrowDown" => time - step,
            "ArrowRight" | "ArrowUp" => time + step,
            "PageDown" => time - 10.0 * step,
            "PageUp" => time + 10.0 * step,
            "Home" => 0.0,
            "End" | "Escape" => end,
            _ => return,
        };
        event.prevent_default();
        if let Some(cursor) = &curves.cursor {
            (cursor.moved)(time);
        }
    };
    view! {
        div(class="time-cursor", hidden=move || state.with(Option::is_none), style=move || now().2) {
            div(role="slider", tabindex="0", aria-label=name, aria-valuemin="0",
                aria-valuemax=move || now().1.to_string(), aria-valuenow=move || now().0.to_string(),
                aria-valuetext=move || rounded(now().0), on:keydown=key)
        }
    }
}

//! Plots of a [`Chart`] and of a heat map.
//!
//! Each fills a parent that is a flex column or has a height, and is at least 11 rem tall.

mod cursor;
mod graph;
mod heat;
mod legend;

use std::cell::Cell;
use std::rc::Rc;

use cwc_draw::{Chart, Entry, Pane, Plot, Point, Scene, Theme, Tip};
use sycamore::prelude::*;

use super::canvas::{Canvas, Environment, Gesture, Picture, SharedPlot};
use super::flow::dynamic;
use crate::platform::reactive::set_if_changed;
pub use cursor::Cursor;
pub use graph::graph;
pub use heat::heat_map;

/// The presses of an arrow key that take the read-out across the plot.
const KEY_STEPS: f64 = 50.0;

const KEYS: &str = "Left and right arrows read out values. Plus and minus zoom, and 0 fits.";

struct Curves {
    canvas: Canvas,
    plot: SharedPlot,
    /// The newest chart, until it is shown.
    pending: Cell<Option<Chart>>,
    /// What the canvas was last painted for; `None` once the plot has changed.
    painted: Cell<Option<(Pane, Theme)>>,
    pointer: Cell<Option<Point>>,
    /// How far along the path of a phase plot the keys have taken the read-out.
    along: Cell<Option<f64>>,
    cursor: Option<Cursor>,
    legend: Signal<Vec<Entry>>,
    notes: Signal<String>,
    is_log: Signal<bool>,
    /// Set whenever the axes may have moved.
    laid_out: Signal<()>,
}

/// A plot that follows the signals that `chart` reads.
///
/// `name`, such as "plot" or "histogram", goes into the names of its buttons and files, and must
/// differ from that of other plots.
pub fn plot(env: Environment, name: &'static str, chart: impl Fn() -> Chart + 'static) -> View {
    plot_with(env, name, Box::new(chart), View::new(), None)
}

/// A [`plot`] with further buttons for its bar, and a time cursor.
pub fn plot_with(
    env: Environment,
    name: &'static str,
    chart: Box<dyn Fn() -> Chart>,
    tools: View,
    cursor: Option<Cursor>,
) -> View {
    let canvas = Canvas::new(env, name);
    let curves = Rc::new(Curves {
        canvas,
        plot: env.plot(name),
        pending: Cell::new(None),
        painted: Cell::new(None),
        pointer: Cell::new(None),
        along: Cell::new(None),
        cursor,
        legend: Signal::default(),
        notes: Signal::default(),
        is_log: Signal::default(),
        laid_out: Signal::default(),
    });
    let follower = curves.clone();
    create_effect(move || {
        env.plots.track();
        follower.cursor.iter().for_each(|cursor| cursor.hint.track());
        follower.pending.set(Some(chart()));
        canvas.redraw();
    });
    let (picture, notes): (Rc<dyn Picture>, _) = (curves.clone(), curves.notes);
    let own =
        vec![log_button(curves.clone()), canvas.zoom_buttons(&picture), canvas.save_menu(&picture)];
    let (legend, overlay) =
        (legend::view(curves.clone()), vec![hairline(curves.clone()), cursor::view(curves)]);
    let surface = canvas.view(picture, KEYS, overlay.into());
    view! {
        div(class="plot") {
            div(class="plot-bar") { (legend) div(class="tools") { (tools) (own) } }
            p(class="plot-notes", hidden=move || notes.with(String::is_empty)) { (notes.get_clone()) }
            (surface)
        }
    }
}

fn log_button(curves: Rc<Curves>) -> View {
    let is_log = curves.is_log;
    let toggle = move |_| curves.change(&|plot| plot.set_log(!plot.is_log()));
    view! {
        button(r#type="button", class="quiet small", title="Logarithmic scale",
            aria-pressed=move || is_log.get().to_string(), on:click=toggle) { "Log" }
    }
}

/// Marks the x of the read-out. It is no part of the canvas, so that pointing paints nothing.
fn hairline(curves: Rc<Curves>) -> View {
    dynamic(move || match curves.canvas.tip() {
        Some(Tip { anchor: Point { x, y }, .. }) if curves.plot.borrow().is_phase() => {
            view! { div(class="spot", style=format!("left:{x}px;top:{y}px")) }
        }
        Some(tip) => {
            let style = curves.vertical_at(tip.anchor.x);
            view! { div(class="hairline", style=style) }
        }
        None => View::new(),
    })
}

impl Curves {
    fn change(&self, change: &dyn Fn(&mut Plot)) {
        let mut plot = self.plot.borrow_mut();
        change(&mut plot);
        let (legend, is_log) = (plot.legend(), plot.is_log());
        drop(plot);
        // Switches answer at once, not with the next frame.
        set_if_changed(self.legend, legend);
        set_if_changed(self.is_log, is_log);
        self.painted.set(None);
        self.canvas.redraw();
    }

    /// The style of a line from the top of the plot to its x axis.
    fn vertical_at(&self, x: f64) -> String {
        let area = self.plot.borrow().area();
        format!("left:{x}px;top:{}px;height:{}px", area.y, area.height)
    }

    fn point(&self, pointer: Option<Point>) {
        self.pointer.set(pointer);
        self.canvas.show_tip(pointer.and_then(|at| self.plot.borrow().tip(at)));
    }

    /// Moves the read-out of a phase plot through time.
    fn key_along_path(&self, key: &str) -> bool {
        let part = match (key, self.along.get()) {
            ("Home", _) | ("ArrowRight", None) => 0.0,
            ("End", _) | ("ArrowLeft", None) => 1.0,
            ("ArrowRight", Some(part)) => (part + 1.0 / KEY_STEPS).min(1.0),
            ("ArrowLeft", Some(part)) => (part - 1.0 / KEY_STEPS).max(0.0),
            _ => return false,
        };
        self.along.set(Some(part));
        let tip = self.plot.borrow().tip_along(part);
        self.pointer.set(tip.as_ref().map(|tip| tip.anchor));
        self.canvas.speak_tip(tip);
        true
    }

    /// Moves the read-out, and at either end of a zoomed plot the curves.
    fn key(&self, key: &str) -> bool {
        if self.plot.borrow().is_phase() {
            return self.key_along_path(key);
        }
        let area = self.plot.borrow().area();
        let x = match (key, self.pointer.get()) {
            ("Home", _) | ("ArrowRight", None) => area.x,
            ("End", _) | ("ArrowLeft", None) => area.right(),
            ("ArrowRight", Some(at)) => at.x + area.width / KEY_STEPS,
            ("ArrowLeft", Some(at)) => at.x - area.width / KEY_STEPS,
            _ => return false,
        };
        let within = x.clamp(area.x, area.right());
        if within != x {
            self.change(&|plot| plot.pan(within - x));
        }
        self.point(Some(Point::new(within, area.centre().y)));
        self.canvas.speak_tip(self.canvas.tip());
        true
    }
}

impl Picture for Curves {
    fn frame(&self, pane: Pane, _: f64) -> Option<Scene> {
        let (pending, theme) = (self.pending.take(), self.canvas.env.theme.get());
        if self.painted.replace(Some((pane, theme))) == Some((pane, theme)) && pending.is_none() {
            return None;
        }
        let mut plot = self.plot.borrow_mut();
        if let Some(cursor) = &self.cursor {
            plot.hint = cursor.hint.get();
        }
        plot.set_pane(pane);
        if let Some(chart) = pending {
            plot.set_chart(chart);
        }
        set_if_changed(self.legend, plot.legend());
        set_if_changed(self.notes, plot.notes());
        set_if_changed(self.is_log, plot.is_log());
        self.laid_out.set(());
        self.canvas.show_tip(self.pointer.get().and_then(|at| plot.tip(at)));
        self.canvas.report(plot.summary(), plot.zoom());
        Some(plot.scene(theme))
    }

    fn handle(&self, gesture: Gesture) -> bool {
        match (gesture, self.cursor.as_ref().filter(|cursor| (cursor.time)().is_some())) {
            (Gesture::Point(pointer), _) => self.point(pointer),
            (Gesture::Drag { to, .. }, Some(cursor)) => {
                let time = self.plot.borrow().x_at(to.x);
                self.point(None);
                (cursor.moved)(time);
            }
            (Gesture::Drag { by, .. } | Gesture::Pan(by), _) => self.change(&|plot| plot.pan(by.x)),
            (Gesture::Zoom(factor, at), _) => self.change(&|plot| plot.zoom_by(factor, at)),
            (Gesture::Fit | Gesture::Open(_), _) => {
                self.change(&|plot| plot.zoom_by(0.0, Point::default()))
            }
            (Gesture::Tap(_), _) => {}
            (Gesture::Key(key), _) => return self.key(key),
        }
        true
    }

    fn figure(&self) -> Scene {
        self.plot.borrow().figure(self.canvas.env.theme.get())
    }
}

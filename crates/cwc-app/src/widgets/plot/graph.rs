//! A picture with axes that has no state of its own, such as a histogram over compartments.

use std::cell::Cell;
use std::rc::Rc;

use cwc_draw::{Graph, Pane, Point, Scene};
use sycamore::prelude::*;

use crate::widgets::canvas::{Canvas, Environment, Gesture, Picture};

/// Takes the pane, and how far from its left a drag has come.
pub type Drag = Box<dyn Fn(Pane, f64)>;

struct Shown {
    canvas: Canvas,
    graph: ReadSignal<Rc<dyn Graph>>,
    drag: Option<Drag>,
    pane: Cell<Pane>,
    pointer: Cell<Option<Point>>,
}

/// `name` goes into the names of its button and its files.
pub fn graph(
    env: Environment,
    name: &'static str,
    graph: ReadSignal<Rc<dyn Graph>>,
    drag: Option<Drag>,
) -> View {
    let (canvas, (pane, pointer)) = (Canvas::new(env, name), Default::default());
    let picture: Rc<dyn Picture> = Rc::new(Shown { canvas, graph, drag, pane, pointer });
    create_effect(move || {
        graph.track();
        canvas.redraw();
    });
    let save = canvas.save_menu(&picture);
    let surface = canvas.view(picture, "Arrows read out the values.", View::new());
    view! { div(class="plot graph") { (surface) div(class="tools") { (save) } } }
}

impl Shown {
    /// The middle of the cell that lies so many from the one that is read out.
    fn moved(&self, across: f64, down: f64) -> Point {
        let (area, columns, rows) = self.graph.get_clone().grid(self.pane.get());
        let along = |at: Option<f64>, by: f64, (start, length): (f64, f64), cells: usize| {
            let size = length / cells as f64;
            let cell = at.map_or(0.0, |at| ((at - start) / size).floor() + by);
            start + size * (cell.clamp(0.0, cells as f64 - 1.0) + 0.5)
        };
        let at = self.pointer.get();
        Point::new(
            along(at.map(|at| at.x), across, (area.x, area.width), columns),
            along(at.map(|at| at.y), down, (area.y, area.height), rows),
        )
    }
}

impl Picture for Shown {
    fn frame(&self, pane: Pane, _: f64) -> Option<Scene> {
        self.pane.set(pane);
        let graph = self.graph.get_clone();
        self.canvas.report(graph.summary(), 1.0);
        self.canvas.show_tip(self.pointer.get().and_then(|at| graph.tip(pane, at)));
        Some(graph.scene(pane, self.canvas.env.theme.get()))
    }

    fn handle(&self, gesture: Gesture) -> bool {
        let pointer = match (gesture, &self.drag) {
            (Gesture::Point(pointer), _) => pointer,
            (Gesture::Drag { to, .. }, Some(drag)) => {
                drag(self.pane.get(), to.x);
                None
            }
            (Gesture::Drag { to, .. }, None) => Some(to),
            (Gesture::Key("ArrowLeft"), _) => Some(self.moved(-1.0, 0.0)),
            (Gesture::Key("ArrowRight"), _) => Some(self.moved(1.0, 0.0)),
            (Gesture::Key("ArrowUp"), _) => Some(self.moved(0.0, -1.0)),
            (Gesture::Key("ArrowDown"), _) => Some(self.moved(0.0, 1.0)),
            _ => return false,
        };
        self.pointer.set(pointer);
        let tip = pointer.and_then(|at| self.graph.get_clone().tip(self.pane.get(), at));
        match gesture {
            Gesture::Key(_) => self.canvas.speak_tip(tip),
            _ => self.canvas.show_tip(tip),
        }
        true
    }

    fn figure(&self) -> Scene {
        self.graph.get_clone().scene(self.pane.get(), self.canvas.env.theme.get())
    }
}

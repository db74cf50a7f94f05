use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_draw::{HeatMap, HeatPlot, Pane, Scene};
use sycamore::prelude::*;

use crate::canvas::{Canvas, Gesture, Picture};
use crate::workbench::Bench;

struct Heat {
    canvas: Canvas,
    map: RefCell<HeatMap>,
    pane: Cell<Pane>,
    /// The column and the row that are read out.
    chosen: Cell<Option<(usize, usize)>>,
}

/// A heat map that follows the signals that `map` reads. `tools` are further buttons for its bar.
pub fn heat_map(bench: Bench, map: impl Fn() -> HeatMap + 'static, tools: View) -> View {
    let canvas = Canvas::new(bench, "heat map");
    let heat = Rc::new(Heat {
        canvas,
        map: RefCell::default(),
        pane: Cell::default(),
        chosen: Cell::new(None),
    });
    let picture: Rc<dyn Picture> = heat.clone();
    create_effect(move || {
        heat.map.replace(map());
        canvas.redraw();
    });
    let save = canvas.save_menu(&picture);
    let surface = canvas.view(picture, "Arrows read out the cells.", View::new());
    view! { div(class="plot") { div(class="plot-bar") { div(class="tools") { (tools) (save) } } (surface) } }
}

impl Picture for Heat {
    fn frame(&self, pane: Pane, _: f64) -> Option<Scene> {
        self.pane.set(pane);
        let map = self.map.borrow();
        let plot = HeatPlot::new(&map, pane);
        self.canvas.report(plot.summary(), 1.0);
        self.canvas.show_tip(self.chosen.get().and_then(|cell| plot.tip(cell)));
        Some(plot.scene(self.canvas.bench.theme.get()))
    }

    fn handle(&self, gesture: Gesture) -> bool {
        let map = self.map.borrow();
        let plot = HeatPlot::new(&map, self.pane.get());
        let step =
            |at: usize, by: isize, cells: usize| at.saturating_add_signed(by).min(cells.max(1) - 1);
        let moved = |across, up| {
            let moved = |(x, y)| (step(x, across, map.x.len()), step(y, up, map.y.len()));
            Some(self.chosen.get().map_or((0, 0), moved))
        };
        let chosen = match gesture {
            Gesture::Point(pointer) => pointer.and_then(|at| plot.cell_at(at)),
            Gesture::Drag { to, .. } => plot.cell_at(to),
            Gesture::Key("ArrowLeft") => moved(-1, 0),
            Gesture::Key("ArrowRight") => moved(1, 0),
            Gesture::Key("ArrowUp") => moved(0, 1),
            Gesture::Key("ArrowDown") => moved(0, -1),
            _ => return false,
        };
        self.chosen.set(chosen);
        let show =
            if matches!(gesture, Gesture::Key(_)) { Canvas::speak_tip } else { Canvas::show_tip };
        show(self.canvas, chosen.and_then(|cell| plot.tip(cell)));
        true
    }

    fn figure(&self) -> Scene {
        HeatPlot::new(&self.map.borrow(), self.pane.get()).scene(self.canvas.bench.theme.get())
    }
}

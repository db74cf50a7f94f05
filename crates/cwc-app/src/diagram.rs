//! The diagram of the live term.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_core::Label;
use cwc_draw::{Diagram, Focus, Pace, Pane, Point, Scene};
use sycamore::prelude::*;

use crate::canvas::{self, Canvas, Gesture, Picture, put};
use crate::widgets::{button, dynamic, grouped};
use crate::workbench::Bench;

/// What one press of an arrow key pans by, in pixels.
const NUDGE: f64 = 60.0;

const KEYS: &str = "N and P go through the compartments, Enter enters one and Backspace leaves it. \
                    Plus and minus zoom, arrows pan, and 0 fits.";

struct Live {
    canvas: Canvas,
    diagram: RefCell<Diagram>,
    /// How the newest snapshot follows the one on the canvas, until it is shown.
    news: Cell<Option<Pace>>,

    pointer: Cell<Option<Point>>,
    /// The depth of the entered compartment, and where leaving it leads.
    entered: Signal<Option<(u32, Label)>>,
}

/// `pace` is called for every new snapshot.
pub fn view(bench: Bench, mut pace: impl FnMut() -> Pace + 'static) -> View {
    let (canvas, entered) = (Canvas::new(bench, "diagram"), Signal::default());
    let live = Rc::new(Live {
        canvas,
        diagram: RefCell::new(Diagram::new(Pane::default())),
        news: Cell::new(None),

        pointer: Cell::new(None),
        entered,
    });
    let picture: Rc<dyn Picture> = live.clone();
    create_effect(move || {
        bench.live.snapshot.track();
        let pace = untrack(&mut pace);
        // A snapshot that only repeats the last must not undo how that one was to be shown.
        let lasts = |&unshown: &Pace| {
            unshown == Pace::Cut || (pace == Pace::Glide && unshown != Pace::Fast)
        };
        live.news.set(live.news.get().filter(lasts).or(Some(pace)));
        canvas.redraw();
    });
    create_effect(move || {
        bench.live.explanation.track();
        canvas.redraw();
    });
    let tools = vec![canvas.zoom_buttons(&picture), canvas.save_menu(&picture)];
    let surface = canvas.view(picture, KEYS, View::new());
    view! {
        div(class="diagram") { (way_out(bench, entered)) (surface) div(class="tools") { (tools) } }
    }
}

fn enter(bench: Bench, root: Label) {
    bench.set_focus(Focus { root, ..bench.live.focus.get_clone_untracked() });
}

fn way_out(bench: Bench, entered: Signal<Option<(u32, Label)>>) -> View {
    let is_inside = create_selector(move || entered.get().is_some());
    let place = move || entered.get().unwrap_or_default();
    dynamic(move || match is_inside.get() {
        false => View::new(),
        true => view! {
            div(class="way-out") {
                (button("Whole term", "small", move || enter(bench, 0)))
                (button("Outwards", "small", move || enter(bench, place().1)))
                span(class="muted") { "depth " (grouped(place().0.into())) }
            }
        },
    })
}

impl Live {
    fn scene(&self, diagram: &Diagram, now: f64) -> Scene {
        let bench = self.canvas.bench;
        let explanation = bench.live.explanation.get_clone();
        diagram.scene(bench.theme.get(), explanation.as_ref().map(|it| &it.highlight), now)
    }

    fn key(&self, diagram: &mut Diagram, key: &str) -> bool {
        let step = match key {
            "n" | "N" => 1,
            "p" | "P" => -1,
            "ArrowRight" | "ArrowDown" if !self.canvas.is_zoomed() => 1,
            "ArrowLeft" | "ArrowUp" if !self.canvas.is_zoomed() => -1,
            _ => 0,
        };
        let go =
            |label: Option<Label>| label.into_iter().for_each(|it| enter(self.canvas.bench, it));
        match key {
            _ if step != 0 => {
                self.pointer.set(None);
                self.canvas.speak_tip(Some(diagram.choose_next(step)));
            }
            "ArrowLeft" => diagram.pan(NUDGE, 0.0),
            "ArrowRight" => diagram.pan(-NUDGE, 0.0),
            "ArrowUp" => diagram.pan(0.0, NUDGE),
            "ArrowDown" => diagram.pan(0.0, -NUDGE),
            "Enter" => go(self.canvas.tip().and_then(|tip| tip.enter)),
            "Backspace" => go(diagram.entered().map(|place| place.1)),
            _ => return false,
        }
        true
    }
}

impl Picture for Live {
    fn frame(&self, pane: Pane, now: f64) -> Option<Scene> {
        let (live, mut diagram) = (&self.canvas.bench.live, self.diagram.borrow_mut());
        diagram.set_pane(pane);
        let is_due = |pace: &Pace| *pace != Pace::Fast || !diagram.is_resting(now);
        if let Some(pace) = self.news.get().filter(is_due) {
            let (snapshot, names) = (live.snapshot.get_clone(), live.names.get_clone());
            diagram.show(&snapshot, &names, &live.focus.get_clone(), pace, now);
            self.news.set(None);
        }
        match self.pointer.get() {
            None if self.canvas.tip().is_some() => {
                self.canvas.show_tip(Some(diagram.choose_next(0)))
            }
            pointer => self.canvas.show_tip(diagram.choose_at(pointer)),
        }
        if diagram.is_moving(now) || self.news.get().is_some() {
            self.canvas.redraw();
        }
        put(self.entered, diagram.entered());
        self.canvas.report(diagram.summary(), diagram.zoom());
        Some(self.scene(&diagram, now))
    }

    fn handle(&self, gesture: Gesture) -> bool {
        let mut diagram = self.diagram.borrow_mut();
        if !matches!(gesture, Gesture::Key(_)) {
            self.pointer.set(None);
            self.canvas.show_tip(None);
        }
        match gesture {
            Gesture::Point(pointer) => self.pointer.set(pointer),
            Gesture::Drag { by, .. } | Gesture::Pan(by) => diagram.pan(by.x, by.y),
            Gesture::Zoom(factor, at) => diagram.zoom_by(factor, at, canvas::seconds()),
            Gesture::Fit => diagram.zoom_by(0.0, Point::default(), canvas::seconds()),
            Gesture::Open(at) => match diagram.choose_at(Some(at)).and_then(|tip| tip.enter) {
                Some(label) => enter(self.canvas.bench, label),
                None => diagram.zoom_by(0.0, at, canvas::seconds()),
            },
            Gesture::Key(key) if !self.key(&mut diagram, key) => return false,
            Gesture::Key(_) => {}
        }
        self.canvas.redraw();
        true
    }

    fn figure(&self) -> Scene {
        let mut diagram = self.diagram.borrow_mut();
        diagram.choose_at(None);
        self.scene(&diagram, f64::INFINITY)
    }
}

//! The live term, as a diagram and as text.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_core::Label;
use cwc_draw::{Diagram, Focus, Kinds, Pace, Pane, Point, Scene, Tip};
use cwc_worker::live::{self, Phase};
use sycamore::prelude::*;

use crate::actions::follow;
use crate::platform::browser::{self, seconds};
use crate::platform::reactive::set_if_changed;
use crate::state::Bench;
use crate::state::live::SPEEDS;
use crate::widgets::canvas::{Canvas, Gesture, Picture};
use crate::widgets::{button, coloured, copy_button, dynamic, grouped, when};

/// A step is animated if there are at least so many seconds for it, and takes this share of them.
const SLOW: f64 = 0.09;
const ANIMATED: f64 = 0.9;

/// What one press of an arrow key pans by, in pixels.
const NUDGE: f64 = 60.0;

/// How long a click waits for a second one, in milliseconds.
const DOUBLE_CLICK: f64 = 400.0;

const KEYS: &str = "N and P go through the compartments, Enter enters one and Backspace leaves it. \
                    F follows one, or stops following. Plus and minus zoom, arrows pan, and 0 fits.";

struct LiveDiagram {
    bench: Bench,
    canvas: Canvas,
    diagram: RefCell<Diagram>,
    /// How the newest snapshot follows the one on the canvas, until it is shown.
    pending: Cell<Option<Pace>>,
    pointer: Cell<Option<Point>>,
    /// Counts clicks, so that one can tell whether it was the last.
    clicks: Signal<u32>,
    /// The depth of the entered compartment, and where leaving it leads.
    entered: Signal<Option<(u32, Label)>>,
}

pub fn view(bench: Bench) -> View {
    let (canvas, entered) = (Canvas::new(bench.env, "diagram"), Signal::default());
    let (diagram, (pending, pointer)) =
        (RefCell::new(Diagram::new(Pane::default())), Default::default());
    let clicks = Signal::default();
    let live = Rc::new(LiveDiagram { bench, canvas, diagram, pending, pointer, clicks, entered });
    let mut pace = pacer(bench);
    let picture: Rc<dyn Picture> = live.clone();
    create_effect(move || {
        bench.live.snapshot.track();
        let pace = untrack(&mut pace);
        // A snapshot that only repeats the last must not undo how that one was to be shown.
        let lasts = |&unshown: &Pace| {
            unshown == Pace::Cut || (pace == Pace::Glide && unshown != Pace::Fast)
        };
        live.pending.set(live.pending.get().filter(lasts).or(Some(pace)));
        canvas.redraw();
    });
    create_effect(move || {
        bench.live.explanation.track();
        bench.shading.track();
        canvas.redraw();
    });
    let tools = vec![canvas.zoom_buttons(&picture), canvas.save_menu(&picture)];
    let surface = canvas.view(picture, KEYS, View::new());
    view! {
        div(class="diagram") { (exit_buttons(bench, entered)) (surface) div(class="tools") { (tools) } }
    }
}

/// Says for each new snapshot how it is to follow the last.
fn pacer(bench: Bench) -> impl FnMut() -> Pace {
    let live = &bench.live;
    let (mut names, mut changes, mut pace) = (Rc::default(), 0, Pace::Cut);
    move || {
        let shown = live.shown.get_clone();
        let passed = shown.changes.abs_diff(std::mem::replace(&mut changes, shown.changes));
        // Names come with the first snapshot of every run.
        let old_names = std::mem::replace(&mut names, live.names.get_clone());
        let phase = live.phase.get_clone();
        let seconds = match (&phase, SPEEDS[bench.speed.get()].pace) {
            _ if shown.last.is_some() && phase != Phase::Running && passed == 1 => 0.7,
            _ if live.looking_at.get().is_some() => 0.0,
            (Phase::Paused | Phase::Ready, _) => 0.7,
            (Phase::Running | Phase::Stuck | Phase::Finished, live::Pace::StepsPerSecond(rate)) => {
                1.0 / rate
            }
            _ => 0.0,
        };
        pace = match passed {
            _ if !Rc::ptr_eq(&old_names, &names) => Pace::Cut,
            1 if seconds >= SLOW => Pace::Step(ANIMATED * seconds),
            _ if seconds >= SLOW || phase == Phase::Paused => Pace::Glide,
            _ if phase == Phase::Running => Pace::Fast,
            _ if pace == Pace::Fast || passed > 1 => Pace::Tidy,
            _ => Pace::Glide,
        };
        pace
    }
}

/// The term that the diagram shows, as source.
pub fn term_strip(bench: Bench) -> View {
    let whole = move || {
        let text = bench.live.text.get_clone();
        if text.ends_with('…') {
            bench.say("This term is too long to copy whole.");
            return None;
        }
        Some(text)
    };
    view! {
        div(class="term-strip") {
            div(class="term-text", tabindex="0", role="region", aria-label="Current term") {
                (dynamic(move || coloured(&bench.edited_model(), &bench.live.text.get_clone())))
            }
            (when(move || bench.followed.get().is_some(), move || {
                button("Stop following", "small accent", move || {
                    browser::focus(".diagram canvas");
                    follow::stop(bench);
                })
            }))
            (copy_button("Copy", "quiet small", whole))
            (copy_button("LaTeX", "quiet small", move || Some(cwc_syntax::term_latex(&whole()?))))
        }
    }
}

fn enter(bench: Bench, root: Label) {
    let focus = Focus { root, ..bench.live.focus.get_clone() };
    bench.live.update(|run| run.set_focus(focus));
}

fn exit_buttons(bench: Bench, entered: Signal<Option<(u32, Label)>>) -> View {
    let place = move || entered.get().unwrap_or_default();
    let buttons = move || {
        view! {
            div(class="exit-buttons") {
                (button("Whole term", "small", move || enter(bench, 0)))
                (button("Outwards", "small", move || enter(bench, place().1)))
                span(class="muted") { "depth " (grouped(place().0.into())) }
            }
        }
    };
    when(move || entered.get().is_some(), buttons)
}

impl LiveDiagram {
    fn scene(&self, diagram: &Diagram, now: f64) -> Scene {
        let explanation = self.bench.live.explanation.get_clone();
        diagram.scene(self.bench.env.theme.get(), explanation.as_ref().map(|it| &it.highlight), now)
    }

    /// Follows the compartment, unless a second click comes. Either click ends the wait of another.
    fn click(&self, compartment: Option<Label>) {
        let (bench, clicks, own) = (self.bench, self.clicks, self.clicks.get() + 1);
        clicks.set(own);
        if let Some(label) = compartment {
            browser::after(DOUBLE_CLICK, move || {
                if clicks.get() == own {
                    follow::start(bench, label);
                }
            });
        }
    }

    fn key(&self, diagram: &mut Diagram, key: &str) -> bool {
        let step = match key {
            "n" | "N" => 1,
            "p" | "P" => -1,
            "ArrowRight" | "ArrowDown" if !self.canvas.is_zoomed() => 1,
            "ArrowLeft" | "ArrowUp" if !self.canvas.is_zoomed() => -1,
            _ => 0,
        };
        match key {
            _ if step != 0 => {
                self.pointer.set(None);
                self.canvas.speak_tip(Some(diagram.choose_next(step)));
            }
            "ArrowLeft" => diagram.pan(NUDGE, 0.0),
            "ArrowRight" => diagram.pan(-NUDGE, 0.0),
            "ArrowUp" => diagram.pan(0.0, NUDGE),
            "ArrowDown" => diagram.pan(0.0, -NUDGE),
            "Enter" if let Some(Tip { enter: Some(label), .. }) = self.canvas.tip() => {
                enter(self.bench, label)
            }
            "Backspace" if let Some((_, outer)) = diagram.entered() => enter(self.bench, outer),
            "Enter" | "Backspace" => {}
            "f" | "F" => match self.canvas.tip().and_then(|tip| tip.enter) {
                Some(label) if label != self.bench.live.focus.get_clone().followed => {
                    follow::start(self.bench, label)
                }
                _ => follow::stop(self.bench),
            },
            _ => return false,
        }
        true
    }
}

impl Picture for LiveDiagram {
    fn frame(&self, pane: Pane, now: f64) -> Option<Scene> {
        let (live, mut diagram) = (&self.bench.live, self.diagram.borrow_mut());
        diagram.set_pane(pane);
        diagram.set_shading(self.bench.shading.get_clone(), now);
        let is_due = |pace: &Pace| *pace != Pace::Fast || !diagram.is_resting(now);
        if let Some(pace) = self.pending.get().filter(is_due) {
            let (snapshot, names) = (live.snapshot.get_clone(), live.names.get_clone());
            if pace == Pace::Cut {
                diagram.set_kinds(Kinds::of(&self.bench.model()));
            }
            diagram.show(&snapshot, &names, &live.focus.get_clone(), pace, now);
            self.pending.set(None);
        }
        match self.pointer.get() {
            None if self.canvas.tip().is_some() => {
                self.canvas.show_tip(Some(diagram.choose_next(0)))
            }
            pointer => self.canvas.show_tip(diagram.choose_at(pointer)),
        }
        if diagram.is_moving(now) || self.pending.get().is_some() {
            self.canvas.redraw();
        }
        set_if_changed(self.entered, diagram.entered());
        self.canvas.report(diagram.summary(), diagram.zoom());
        Some(self.scene(&diagram, now))
    }

    fn handle(&self, gesture: Gesture) -> bool {
        let mut diagram = self.diagram.borrow_mut();
        if !matches!(gesture, Gesture::Key(_) | Gesture::Tap(_)) {
            self.pointer.set(None);
            self.canvas.show_tip(None);
        }
        match gesture {
            Gesture::Point(pointer) => self.pointer.set(pointer),
            Gesture::Drag { by, .. } | Gesture::Pan(by) => diagram.pan(by.x, by.y),
            Gesture::Zoom(factor, at) => diagram.zoom_by(factor, at, seconds()),
            Gesture::Fit => diagram.zoom_by(0.0, Point::default(), seconds()),
            Gesture::Tap(at) => self.click(diagram.choose_at(Some(at)).and_then(|tip| tip.enter)),
            Gesture::Open(at) => {
                self.click(None);
                match diagram.choose_at(Some(at)).and_then(|tip| tip.enter) {
                    Some(label) => enter(self.bench, label),
                    None => diagram.zoom_by(0.0, at, seconds()),
                }
            }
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

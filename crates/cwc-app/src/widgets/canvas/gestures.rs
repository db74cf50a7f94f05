//! Turns what mice, fingers and keys do on a canvas into a few gestures.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_draw::Point;
use wasm_bindgen::prelude::*;
use web_sys::{Element, Event, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::{Canvas, Picture};
use crate::platform::browser;

/// What one press of a key or a button zooms by.
pub const ZOOM_STEP: f64 = 1.5;
/// A press that moves less than this, in pixels, is a tap.
const SLOP: f64 = 4.0;

/// Points are pixels from the top left of the canvas.
#[derive(Clone, Copy)]
pub enum Gesture<'a> {
    /// A mouse rests here or a finger has tapped; `None` when that is over.
    Point(Option<Point>),
    Drag {
        to: Point,
        by: Point,
    },
    /// A drag with Shift or with two fingers, or a sideways scroll.
    Pan(Point),
    Zoom(f64, Point),
    Fit,
    /// A click or a tap, which may yet turn out to be half of a double one.
    Tap(Point),
    /// A double click.
    Open(Point),
    Key(&'a str),
}

struct Tracker {
    canvas: Canvas,
    picture: Rc<dyn Picture>,
    /// The pointers that are down, and where each was last.
    held: RefCell<Vec<(i32, Point)>>,
    is_dragging: Cell<bool>,
}

pub fn listen(canvas: Canvas, picture: Rc<dyn Picture>) {
    let Some(element) = canvas.element() else { return };
    let (held, is_dragging) = Default::default();
    let tracker = Rc::new(Tracker { canvas, picture, held, is_dragging });
    let pointer = ["pointerdown", "pointermove", "pointerup", "pointercancel", "pointerleave"];
    for name in pointer.into_iter().chain(["wheel", "dblclick", "keydown", "blur"]) {
        let tracker = tracker.clone();
        browser::listen_in_view(&element, name, move |event| tracker.follow(&event));
    }
    // On iOS a tap elsewhere does not blur the canvas.
    browser::on_press(move |target| {
        if canvas.tip().is_some() && !element.contains(Some(&target)) {
            tracker.picture.handle(Gesture::Point(None));
        }
    });
}

impl Tracker {
    fn follow(&self, event: &Event) {
        let Some(element) = self.canvas.element() else { return };
        let at = || {
            let mouse: &MouseEvent = event.unchecked_ref();
            let (x, y) = (f64::from(mouse.client_x()), f64::from(mouse.client_y()));
            let frame = element.get_bounding_client_rect();
            Point::new(x - frame.left(), y - frame.top())
        };
        let used = match event.type_().as_str() {
            "wheel" => self.wheel(event.unchecked_ref(), &element, at()),
            "keydown" => self.key(event.unchecked_ref()),
            "dblclick" => self.picture.handle(Gesture::Open(at())),
            "blur" => self.picture.handle(Gesture::Point(None)),
            name => return self.pointer(name, event.unchecked_ref(), &element, at()),
        };
        if used {
            event.prevent_default();
        }
    }

    fn pointer(&self, name: &str, event: &PointerEvent, element: &Element, at: Point) {
        let (id, mut held) = (event.pointer_id(), self.held.borrow_mut());
        let own = held.iter().position(|pointer| pointer.0 == id);
        let send = |gesture| _ = self.picture.handle(gesture);
        match (name, own) {
            ("pointerdown", None) if event.button() == 0 => {
                let _ = element.set_pointer_capture(id);
                self.is_dragging.set(!held.is_empty());
                held.push((id, at));
            }
            ("pointermove", None) => send(Gesture::Point(Some(at))),
            ("pointermove", Some(own))
                if self.is_dragging.get() || at.distance(held[own].1) > SLOP =>
            {
                self.is_dragging.set(true);
                let from = std::mem::replace(&mut held[own].1, at);
                let by = Point::new(at.x - from.x, at.y - from.y);
                match held.iter().find(|pointer| pointer.0 != id) {
                    Some(&(_, other)) => {
                        let factor = at.distance(other).max(SLOP) / from.distance(other).max(SLOP);
                        send(Gesture::Zoom(factor, from.towards(other, 0.5)));
                        send(Gesture::Pan(Point::default().towards(by, 0.5)));
                    }
                    None if event.shift_key() => send(Gesture::Pan(by)),
                    None => send(Gesture::Drag { to: at, by }),
                }
            }
            ("pointerup" | "pointercancel", Some(own)) => {
                held.remove(own);
                let is_tap = name == "pointerup" && !self.is_dragging.get();
                send(Gesture::Point(is_tap.then_some(at)));
                if is_tap {
                    send(Gesture::Tap(at));
                }
            }
            // A finger always leaves, and what it tapped should stay.
            ("pointerleave", _) if event.pointer_type() != "touch" => send(Gesture::Point(None)),
            _ => {}
        }
    }

    /// The wheel zooms, except where it is needed to scroll: there it takes Ctrl, as a pinch sends.
    fn wheel(&self, event: &WheelEvent, element: &Element, at: Point) -> bool {
        let pixels = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
        let (x, y) = (event.delta_x() * pixels, event.delta_y() * pixels);
        let is_zoomed = self.canvas.is_zoomed();
        if x.abs() > y.abs() {
            return is_zoomed && self.picture.handle(Gesture::Pan(Point::new(-x, 0.0)));
        }
        let mut around = std::iter::successors(element.parent_element(), |it| it.parent_element());
        let is_framed = self.canvas.env.embedded.get();
        let scrolls = y > 0.0 || is_framed || around.any(|it| it.scroll_top() > 0);
        let rate = if event.ctrl_key() { 0.01 } else { 0.0025 };
        let factor = js_sys::Math::exp((-y * rate).clamp(-0.5, 0.5));
        (event.ctrl_key() || is_zoomed || !scrolls)
            && self.picture.handle(Gesture::Zoom(factor, at))
    }

    fn key(&self, event: &KeyboardEvent) -> bool {
        let key = event.key();
        let centre = self.canvas.tip().map_or(self.canvas.centre(), |tip| tip.anchor);
        let gesture = match key.as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return false,
            "+" | "=" => Gesture::Zoom(ZOOM_STEP, centre),
            "-" | "−" => Gesture::Zoom(1.0 / ZOOM_STEP, centre),
            "0" => Gesture::Fit,
            "Escape" if self.canvas.tip().is_some() => Gesture::Point(None),
            key => Gesture::Key(key),
        };
        self.picture.handle(gesture)
    }
}

//! What the diagram and the plots share: a canvas that is drawn at most once a frame and only on
//! change, its gestures, its read-out and its buttons.

mod environment;
mod gestures;
mod paint;
mod tip;
mod tools;

use std::rc::Rc;

use cwc_draw::{Pane, Point, Rect, Scene, Size, Tip};
use sycamore::prelude::*;
use sycamore::web::window;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, ResizeObserver};

use crate::platform::browser::{self, seconds};
use crate::platform::reactive::{set_if_changed, transaction};
pub use environment::{Environment, SharedPlot};
pub use gestures::Gesture;
pub use tools::save_menu;

/// The page's type size, in pixels, at which pictures have theirs.
const USUAL_FONT: f64 = 14.0;
/// The least scale of their text in presentation mode.
const PRESENTING: f64 = 1.35;
/// After a slow frame the next waits so many times as long, which leaves the page time to answer.
const BACKOFF: f64 = 2.0;

/// What is on a canvas. Its methods run inside a [`transaction`].
pub trait Picture {
    /// Catches up with its signals, and gives a scene if there is a new one. `now` is in seconds.
    fn frame(&self, pane: Pane, now: f64) -> Option<Scene>;
    /// Whether the gesture was used; if not, it is the browser's.
    fn handle(&self, gesture: Gesture) -> bool;
    /// The scene to export.
    fn figure(&self) -> Scene;
}

#[derive(Clone, Copy)]
pub struct Canvas {
    pub env: Environment,
    /// For the names of buttons and files: "diagram", "plot".
    name: &'static str,
    node: NodeRef,
    wanted: Signal<()>,
    /// What is on it, and at which density of pixels.
    painted: Signal<(Scene, f64)>,
    size: Signal<Size>,
    tip: Signal<Option<Tip>>,
    /// For screen readers: the last read-out asked for by key, and the text alternative.
    spoken: Signal<String>,
    summary: Signal<String>,
    is_zoomed: Signal<bool>,
}

impl Canvas {
    pub fn new(env: Environment, name: &'static str) -> Canvas {
        Canvas {
            env,
            name,
            node: create_node_ref(),
            wanted: Signal::default(),
            painted: Signal::default(),
            size: Signal::default(),
            tip: Signal::default(),
            spoken: Signal::default(),
            summary: create_signal(name.to_owned()),
            is_zoomed: Signal::default(),
        }
    }

    /// Asks for one call of [`Picture::frame`].
    pub fn redraw(self) {
        self.wanted.set(());
    }

    /// Says what is now on the canvas.
    pub fn report(self, summary: String, zoom: f64) {
        set_if_changed(self.summary, summary);
        set_if_changed(self.is_zoomed, zoom > 1.0);
    }

    pub fn show_tip(self, tip: Option<Tip>) {
        set_if_changed(self.tip, tip);
    }

    pub fn speak_tip(self, tip: Option<Tip>) {
        set_if_changed(self.spoken, tip.as_ref().map(Tip::text).unwrap_or_default());
        self.show_tip(tip);
    }

    pub fn tip(self) -> Option<Tip> {
        self.tip.get_clone()
    }

    pub fn is_zoomed(self) -> bool {
        self.is_zoomed.get()
    }

    /// As it was last drawn.
    pub fn size(self) -> ReadSignal<Size> {
        *self.size
    }

    pub fn centre(self) -> Point {
        Rect::from(self.size.get()).centre()
    }

    fn element(self) -> Option<HtmlCanvasElement> {
        self.node.try_get().map(JsCast::unchecked_into)
    }

    /// The canvas, with `overlay` on top of it. `keys` tells screen readers how it is worked.
    pub fn view(self, picture: Rc<dyn Picture>, keys: &'static str, overlay: View) -> View {
        self.keep_drawn(picture.clone());
        on_mount(move || {
            self.watch_size();
            gestures::listen(self, picture);
        });
        let class = move || if self.is_zoomed() { "surface zoomed" } else { "surface" };
        view! {
            div(class=class) {
                canvas(r#ref=self.node, role="img", tabindex="0", aria-label=self.summary,
                    "aria-description"=keys)
                (overlay)
                (tip::view(self))
                div(class="visually-hidden", aria-live="polite") { (self.spoken.get_clone()) }
            }
        }
    }

    fn keep_drawn(self, picture: Rc<dyn Picture>) {
        let (is_requested, not_before) = (create_signal(false), create_signal(0.0));
        create_effect(move || {
            self.wanted.track();
            self.env.theme.track();
            self.env.presenting.track();
            if is_requested.replace_silent(true) {
                return;
            }
            let picture = picture.clone();
            browser::next_frame(move || {
                if !self.wanted.is_alive() {
                    return;
                }
                is_requested.set_silent(false);
                let now = seconds();
                if now < not_before.get() {
                    return self.redraw();
                }
                self.draw(&*picture, now);
                not_before.set_silent(now + (1.0 + BACKOFF) * (seconds() - now));
            });
        });
    }

    fn draw(self, picture: &dyn Picture, now: f64) {
        let Some(element) = self.element() else { return };
        let size = Size::new(element.client_width().into(), element.client_height().into());
        if size.width == 0.0 || size.height == 0.0 {
            return;
        }
        set_if_changed(self.size, size);
        let style = window().get_computed_style(&element).ok().flatten();
        let font = style.and_then(|style| style.get_property_value("font-size").ok());
        let font = font.and_then(|font| font.trim_end_matches("px").parse().ok());
        let least = if self.env.presenting.get() { PRESENTING } else { 0.5 };
        let motion = browser::media_query("(prefers-reduced-motion: reduce)");
        let text_scale = (font.unwrap_or(USUAL_FONT) / USUAL_FONT).max(least);
        let pane = Pane { size, text_scale, still: motion.is_some_and(|query| query.matches()) };
        let (scene, density) = (picture.frame(pane, now), window().device_pixel_ratio());
        self.painted.update_silent(|painted| {
            let scene = scene.filter(|scene| *scene != painted.0);
            if scene.is_some() || density != painted.1 {
                *painted = (scene.unwrap_or_else(|| std::mem::take(&mut painted.0)), density);
                paint::paint(&element, &painted.0, density);
            }
        });
    }

    fn watch_size(self) {
        let resized = Closure::<dyn Fn()>::new(move || transaction(|| self.redraw()));
        let observer = ResizeObserver::new(resized.as_ref().unchecked_ref());
        if let (Some(element), Ok(observer)) = (self.element(), observer) {
            observer.observe(&element);
            on_cleanup(move || {
                observer.disconnect();
                drop(resized);
            });
        }
    }
}

//! The picture of a rule, on a canvas that can be saved like the diagram's.

use std::cell::Cell;
use std::rc::Rc;

use cwc_draw::{Pane, RulePicture, Scene};
use cwc_worker::Error;
use sycamore::prelude::*;

use super::canvas::{Canvas, Environment, Gesture, Picture};
use super::flow::dynamic;
use super::message::message;
use crate::platform::reactive::set_if_changed;

struct Drawing {
    canvas: Canvas,
    picture: ReadSignal<Option<Rc<RulePicture>>>,
    /// In pixels; styles decide how much of it to grant.
    height_needed: Signal<f64>,
    /// The picture that it was worked out for.
    measured: Cell<*const RulePicture>,
}

/// The picture, and the button that saves it. `name` goes into the names of that button and its files.
pub fn rule_picture(
    env: Environment,
    name: &'static str,
    picture: ReadSignal<Option<Rc<RulePicture>>>,
    error: ReadSignal<Option<Error>>,
) -> (View, View) {
    let canvas = Canvas::new(env, name);
    create_effect(move || {
        picture.track();
        canvas.redraw();
    });
    let fault = dynamic(move || match error.get_clone() {
        Some(error) => view! { p(class="muted") { (message(&format!("No picture: {error}."))) } },
        None => View::new(),
    });
    let (height_needed, measured) = (create_signal(0.0), Cell::new(std::ptr::null()));
    let drawing: Rc<dyn Picture> = Rc::new(Drawing { canvas, picture, height_needed, measured });
    let save = canvas.save_menu(&drawing);
    let surface = canvas.view(drawing, "", fault);
    let style = move || format!("--needed:{}px", height_needed.get());
    (view! { div(class="rule-picture", style=style) { (surface) } }, save)
}

impl Picture for Drawing {
    fn frame(&self, pane: Pane, _: f64) -> Option<Scene> {
        let Some(picture) = self.picture.get_clone() else {
            return Some(RulePicture::blank(self.canvas.env.theme.get(), pane));
        };
        // Only once, or a scroll bar that the height brings could take it away again.
        if self.measured.replace(Rc::as_ptr(&picture)) != Rc::as_ptr(&picture) {
            set_if_changed(self.height_needed, picture.height_needed(pane).ceil());
        }
        let stop = if picture.caption.is_empty() { "" } else { ": " };
        let summary = format!("Rule {}, before and after{stop}{}", picture.name, picture.caption);
        self.canvas.report(summary, 1.0);
        Some(picture.scene(self.canvas.env.theme.get(), pane))
    }

    fn handle(&self, _: Gesture) -> bool {
        false
    }

    fn figure(&self) -> Scene {
        let figure = |picture: Rc<RulePicture>| picture.figure(self.canvas.env.theme.get());
        self.picture.get_clone().map(figure).unwrap_or_default()
    }
}

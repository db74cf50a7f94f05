//! The picture of a rule, on a canvas that can be saved like the diagram's.

use std::rc::Rc;

use cwc_draw::{Pane, RulePicture, Scene};
use cwc_worker::Error;
use sycamore::prelude::*;

use super::canvas::{Canvas, Environment, Gesture, Picture};
use super::flow::dynamic;
use super::message::message;

struct Drawing {
    canvas: Canvas,
    picture: ReadSignal<Option<Rc<RulePicture>>>,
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
    let drawing: Rc<dyn Picture> = Rc::new(Drawing { canvas, picture });
    let save = canvas.save_menu(&drawing);
    let surface = canvas.view(drawing, "", fault);
    (view! { div(class="rule-picture") { (surface) } }, save)
}

impl Picture for Drawing {
    fn frame(&self, pane: Pane, _: f64) -> Option<Scene> {
        let Some(picture) = self.picture.get_clone() else {
            return Some(RulePicture::blank(self.canvas.env.theme.get(), pane));
        };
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

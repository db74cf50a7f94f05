//! The buttons beside a canvas.

use std::rc::Rc;

use cwc_draw::Scene;
use sycamore::prelude::*;
use sycamore::web::window;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FocusEvent, HtmlCanvasElement, KeyboardEvent, MouseEvent, Node};

use super::gestures::ZOOM_STEP;
use super::{Canvas, Environment, Gesture, Picture, paint};
use crate::platform::reactive::transaction;
use crate::platform::{browser, files};
use crate::widgets::buttons::{button, icon};

const PLUS: &str = "M12 6v12M6 12h12";
const MINUS: &str = "M6 12h12";
const FIT: &str = "M5 9V5h4M15 5h4v4M19 15v4h-4M9 19H5v-4";
const SAVE: &str = "M12 5v10M8 11l4 4 4-4M6 19h12";

/// Pixels of a PNG to one of the page: enough for a slide or a handout.
const PRINT_DENSITY: f64 = 3.0;

impl Canvas {
    pub fn zoom_buttons(self, picture: &Rc<dyn Picture>) -> View {
        let tool = |outline, action: &str, factor: f64| {
            let (picture, name) = (picture.clone(), format!("{action} the {}", self.name));
            let press = move |_| {
                let gesture =
                    if factor > 0.0 { Gesture::Zoom(factor, self.centre()) } else { Gesture::Fit };
                transaction(|| _ = picture.handle(gesture));
            };
            let (title, is_idle) =
                (name.clone(), move || (factor < 1.0 && !self.is_zoomed()).to_string());
            view! {
                button(r#type="button", class="quiet tool", aria-label=name, title=title,
                    aria-disabled=is_idle, on:click=press) { (icon(outline)) }
            }
        };
        let (closer, further) =
            (tool(PLUS, "Zoom into", ZOOM_STEP), tool(MINUS, "Zoom out of", 1.0 / ZOOM_STEP));
        vec![closer, further, tool(FIT, "Fit", 0.0)].into()
    }

    pub fn save_menu(self, picture: &Rc<dyn Picture>) -> View {
        let picture = picture.clone();
        save_menu(self.env, self.name, Rc::new(move || picture.figure()))
    }
}

/// A button that offers a figure as SVG and as PNG. `name` goes into its name and those of the files.
pub fn save_menu(env: Environment, name: &'static str, figure: Rc<dyn Fn() -> Scene>) -> View {
    let (is_open, menu) = (create_signal(false), create_node_ref());
    let choice = |label: &'static str, save: fn(&Scene, &str)| {
        let figure = figure.clone();
        button(label, "quiet small", move || {
            let title = format!("{} {name}", env.title.get_clone());
            save(&figure(), &title);
            is_open.set(false);
        })
    };
    let choices = vec![choice("SVG", save_svg), choice("PNG", save_png)];
    let leave = move |event: FocusEvent| {
        let next = event.related_target().map(JsCast::unchecked_into::<Node>);
        // Hiding the focused button ends the focus too, in the middle of that change.
        if is_open.get_untracked() && !menu.get().contains(next.as_ref()) {
            is_open.set(false);
        }
    };
    // Safari gives a tapped button no focus, so there is none to lose.
    browser::on_press(move |target| {
        if is_open.get() && !menu.get().contains(Some(&target)) {
            is_open.set(false);
        }
    });
    let escape = move |event: KeyboardEvent| is_open.set(is_open.get() && event.key() != "Escape");
    // Safari gives a clicked button no focus, so the menu would close before the click.
    let keep_focus = |event: MouseEvent| event.prevent_default();
    let name = move || format!("Save the {name} as an image");
    view! {
        div(class="save", r#ref=menu, on:focusout=leave, on:keydown=escape) {
            button(r#type="button", class="quiet tool", aria-label=name(), title=name(),
                aria-expanded=move || is_open.get().to_string(),
                on:click=move |_| is_open.set(!is_open.get())) { (icon(SAVE)) }
            div(hidden=move || !is_open.get(), on:mousedown=keep_focus) { (choices) }
        }
    }
}

fn save_svg(scene: &Scene, title: &str) {
    files::download(title, "svg", &scene.svg());
}

fn save_png(scene: &Scene, title: &str) {
    let canvas: HtmlCanvasElement = browser::create_element("canvas");
    let name = files::file_name(title, "png");
    paint::paint(&canvas, scene, window().device_pixel_ratio().max(PRINT_DENSITY));
    let done = Closure::once_into_js(move |blob: Option<Blob>| {
        if let Some(blob) = blob {
            files::download_blob(&name, &blob);
        }
    });
    let _ = canvas.to_blob(done.unchecked_ref());
}

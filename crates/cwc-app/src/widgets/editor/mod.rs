//! The text widget of `web/editor.ts`. On this side, all positions are in bytes.

mod language;
mod positions;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use cwc_core::{Model, Span};
use cwc_worker::check::{Level, Problem};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use language::{Language, to_js};
use positions::{Units, byte_offset, difference};

#[wasm_bindgen(js_namespace = cwcHost)]
extern "C" {
    #[wasm_bindgen(js_name = Editor)]
    type Widget;
    #[wasm_bindgen(constructor, js_class = Editor)]
    fn new(parent: &web_sys::Node, language: Language) -> Widget;
    #[wasm_bindgen(method)]
    fn open(this: &Widget, text: &str);
    #[wasm_bindgen(method)]
    fn replace(this: &Widget, from: usize, to: usize, insert: &str);
    #[wasm_bindgen(method, js_name = showProblems)]
    fn show_problems(this: &Widget, problems: JsValue);
    #[wasm_bindgen(method, js_name = pointAt)]
    fn point_at(this: &Widget, from: usize, to: usize, scrolls: bool);
    #[wasm_bindgen(method)]
    fn select(this: &Widget, from: usize, to: usize);
    #[wasm_bindgen(method)]
    fn cursor(this: &Widget) -> usize;
    #[wasm_bindgen(method, js_name = linesBeside)]
    fn lines_beside(this: &Widget, is_below: bool) -> f64;
    #[wasm_bindgen(method, js_name = typeText)]
    fn type_text(this: &Widget, text: &str);
    #[wasm_bindgen(method)]
    fn undo(this: &Widget, redoes: bool);
}

#[derive(Serialize)]
struct Underline {
    from: usize,
    to: usize,
    severity: &'static str,
    message: String,
}

/// A handle to the editor. Until it is mounted, its methods do nothing.
#[derive(Default)]
pub struct Editor {
    widget: OnceCell<Widget>,
    /// What the widget holds.
    text: RefCell<Rc<str>>,
}

impl Editor {
    pub fn mount(
        &'static self,
        parent: &web_sys::Node,
        model: impl Fn() -> Rc<Model> + 'static,
        on_typing: impl Fn(&str) + 'static,
    ) {
        let on_typing = Box::new(move |text: &str| {
            self.text.replace(text.into());
            on_typing(text);
        });
        let _ =
            self.widget.set(Widget::new(parent, Language { model: Box::new(model), on_typing }));
    }

    /// Shows `text`: as an edit that can be undone, or afresh if it `is_new`.
    pub fn show(&self, text: Rc<str>, is_new: bool) {
        let Some(widget) = self.widget.get() else { return };
        let old = self.text.replace(text.clone());
        if is_new {
            widget.open(&text);
        } else if old != text {
            let ((range, insert), mut units) = (difference(&old, &text), Units::of(&old));
            widget.replace(units.at(range.start), units.at(range.end), insert);
        }
    }

    pub fn underline(&self, problems: &[Problem]) {
        let (Some(widget), text) = (self.widget.get(), self.text.borrow().clone()) else { return };
        let mut units = Units::of(&text);
        let problems = problems.iter().filter(|it| !it.span.is_empty()).map(|it| Underline {
            from: units.at(it.span.start),
            to: units.at(it.span.end),
            severity: match it.level {
                Level::Error => "error",
                Level::Warning => "warning",
                Level::Hint => "hint",
            },
            message: format!("{}\n{}", it.message, it.help),
        });
        widget.show_problems(to_js(&problems.collect::<Vec<_>>()));
    }

    /// Marks a range, or none if it is empty, without taking the focus.
    pub fn point_at(&self, span: &Span, scrolls: bool) {
        self.with_range(span, &|widget, from, to| widget.point_at(from, to, scrolls));
    }

    pub fn select(&self, span: &Span) {
        self.with_range(span, &Widget::select);
    }

    /// As if from the keyboard.
    pub fn type_text(&self, text: &str) {
        self.widget.get().inspect(|widget| widget.type_text(text));
    }

    pub fn undo(&self) {
        self.widget.get().inspect(|widget| widget.undo(false));
    }

    pub fn redo(&self) {
        self.widget.get().inspect(|widget| widget.undo(true));
    }

    pub fn cursor(&self) -> usize {
        byte_offset(&self.text.borrow(), self.widget.get().map_or(0, Widget::cursor))
    }

    /// How many lines of the editor's box lie above the cursor, and how many below it.
    pub fn lines_around_cursor(&self) -> (f64, f64) {
        self.widget.get().map_or((0.0, 0.0), |it| (it.lines_beside(false), it.lines_beside(true)))
    }

    fn with_range(&self, span: &Span, act: &dyn Fn(&Widget, usize, usize)) {
        let (Some(widget), text) = (self.widget.get(), self.text.borrow().clone()) else { return };
        let mut units = Units::of(&text);
        act(widget, units.at(span.start), units.at(span.end));
    }
}

//! The text widget of `web/editor.ts`, and the language support that it calls back for.

use cwc_core::Model;
use cwc_draw::palette;
use cwc_syntax::Role;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::positions::Units;
use crate::workbench::{Bench, Document};

#[wasm_bindgen(js_namespace = cwcHost)]
extern "C" {
    #[derive(Clone)]
    pub type Editor;
    #[wasm_bindgen(constructor)]
    pub fn new(parent: &web_sys::Node, language: Language) -> Editor;
    #[wasm_bindgen(method)]
    pub fn open(this: &Editor, text: &str);
    #[wasm_bindgen(method)]
    pub fn replace(this: &Editor, from: usize, to: usize, insert: &str);
    #[wasm_bindgen(method, js_name = showProblems)]
    fn show_problems(this: &Editor, problems: JsValue);
    #[wasm_bindgen(method, js_name = pointAt)]
    pub fn point_at(this: &Editor, from: usize, to: usize);
    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, from: usize, to: usize);
    #[wasm_bindgen(method)]
    pub fn cursor(this: &Editor) -> usize;
}

#[derive(Serialize)]
struct Mark {
    from: usize,
    to: usize,
    class: String,
}

#[derive(Serialize)]
struct Problem {
    from: usize,
    to: usize,
    severity: &'static str,
    message: String,
}

#[derive(Serialize)]
struct Completions {
    from: usize,
    options: Vec<Choice>,
}

#[derive(Serialize)]
struct Choice {
    label: String,
    detail: &'static str,
}

fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

pub fn class_of(role: &Role, model: &Model) -> String {
    let class = match role {
        Role::Atom(name) => {
            return model
                .alphabet
                .get(name)
                .map_or("atom".to_owned(), |atom| format!("atom atom-{}", palette::slot(atom)));
        }
        Role::Keyword => "keyword",
        Role::Declared => "declared",
        Role::Variable => "variable",
        Role::Number => "number",
        Role::Arrow => "arrow",
        Role::Comment => "comment",
    };
    class.to_owned()
}

#[wasm_bindgen]
pub struct Language {
    bench: Bench,
    on_typing: Box<dyn Fn(&str)>,
}

impl Language {
    pub fn new(bench: Bench, on_typing: Box<dyn Fn(&str)>) -> Language {
        Language { bench, on_typing }
    }
}

#[wasm_bindgen]
impl Language {
    pub fn changed(&self, text: &str) {
        (self.on_typing)(text);
    }

    pub fn highlight(&self, text: &str) -> JsValue {
        let (document, mut units) = (self.bench.document.get_clone_untracked(), Units::of(text));
        let marks = cwc_syntax::highlight(text).into_iter();
        let marks = marks.map(|(span, role)| Mark {
            from: units.at(span.start),
            to: units.at(span.end),
            class: class_of(&role, &document.model),
        });
        to_js(&marks.collect::<Vec<_>>())
    }

    pub fn complete(&self, before: &str) -> JsValue {
        let (start, found) =
            cwc_syntax::complete(before, &self.bench.document.get_clone_untracked().model);
        let options = found
            .into_iter()
            .map(|found| Choice { label: found.text, detail: found.detail })
            .collect();
        to_js(&Completions { from: Units::of(before).at(start), options })
    }
}

impl Editor {
    pub fn underline(&self, document: &Document) {
        let mut units = Units::of(&document.source);
        let problems =
            document.diagnostics.iter().filter(|diagnostic| !diagnostic.span.is_empty()).map(
                |diagnostic| Problem {
                    from: units.at(diagnostic.span.start),
                    to: units.at(diagnostic.span.end),
                    severity: if diagnostic.is_error() { "error" } else { "warning" },
                    message: format!("{}\n{}", diagnostic.message, diagnostic.help),
                },
            );
        self.show_problems(to_js(&problems.collect::<Vec<_>>()));
    }
}

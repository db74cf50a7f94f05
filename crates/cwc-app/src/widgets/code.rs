//! Terms and rules outside the editor: as coloured text, and as small diagrams.

use cwc_core::{LabelledTerm, Model};
use cwc_draw::{Focus, Kinds, Snapshot, Theme, palette};
use cwc_syntax::{Role, highlight};
use sycamore::prelude::*;

/// Beyond this, colouring costs more than it helps.
const MOST_COLOURED: usize = 1500;

/// The CSS class of a word. Atoms take their colours from `model`.
pub fn class_of(role: &Role, model: &Model) -> String {
    match role {
        Role::Atom(name) if let Some(atom) = model.alphabet.get(name) => {
            return format!("atom atom-{}", palette::slot(atom));
        }
        Role::Atom(_) => "atom",
        Role::Keyword => "keyword",
        Role::Declared => "declared",
        Role::Variable => "variable",
        Role::Number => "number",
        Role::Arrow => "arrow",
        Role::Comment => "comment",
    }
    .to_owned()
}

/// Source text with the editor's colours.
pub fn coloured(model: &Model, text: &str) -> View {
    let (mut parts, mut done) = (Vec::new(), 0);
    let mut roles = highlight(&text[..text.floor_char_boundary(MOST_COLOURED)]);
    roles.sort_by_cached_key(|(span, _)| span.start);
    for (span, role) in roles {
        if let Some(before) = text.get(done..span.start) {
            let (class, word) = (class_of(&role, model), text[span.clone()].to_owned());
            parts.extend([View::from(before.to_owned()), view! { span(class=class) { (word) } }]);
            done = span.end;
        }
    }
    parts.push(text[done..].to_owned().into());
    view! { code(class="term") { (parts) } }
}

/// A term as a small diagram in SVG, `size` pixels wide and high.
pub fn miniature(
    names: &[String],
    kinds: &Kinds,
    term: &LabelledTerm,
    theme: Theme,
    size: [f64; 2],
) -> String {
    let snapshot = Snapshot::of(term, &Focus::default());
    cwc_draw::miniature(&snapshot, names, kinds, theme, size[0], size[1])
}

//! The editor, kept in step with the workbench's source.

mod positions;
mod problems;
mod widget;

use std::cell::RefCell;
use std::rc::Rc;

use cwc_core::Span;
use sycamore::prelude::*;

use crate::workbench::Bench;
use crate::{browser, controls};
use positions::{Units, byte_offset, difference};
pub use widget::class_of;
use widget::{Editor, Language};

thread_local! {
    static EDITOR: RefCell<Option<Editor>> = const { RefCell::new(None) };
}

fn editor() -> Option<Editor> {
    EDITOR.with_borrow(Clone::clone)
}

pub fn pane(bench: Bench) -> View {
    let node = create_node_ref();
    on_mount(move || mount(bench, &node.get()));
    view! { div(class="editor", r#ref=node) (problems::list(bench)) }
}

fn mount(bench: Bench, parent: &web_sys::Node) {
    // What the widget holds, and which of the opened models that is.
    let held: Rc<RefCell<(Rc<str>, u32)>> = Rc::default();
    let typed = held.clone();
    let on_typing = move |text: &str| {
        typed.borrow_mut().0 = text.into();
        bench.edit(text);
    };
    let editor = Editor::new(parent, Language::new(bench, Box::new(on_typing)));
    EDITOR.set(Some(editor.clone()));
    create_effect(move || {
        let (source, opened, document) =
            (bench.source.get_clone(), bench.opened.get(), bench.document.get_clone());
        let (old, was_opened) = held.replace((source.clone(), opened));
        if opened != was_opened {
            editor.open(&source);
        } else if old != source {
            let ((range, insert), mut units) = (difference(&old, &source), Units::of(&old));
            editor.replace(units.at(range.start), units.at(range.end), insert);
        }
        if Rc::ptr_eq(&document.source, &source) {
            editor.underline(&document);
        }
    });
    create_effect(move || in_units(bench, &bench.pointed.get_clone(), Editor::point_at));
}

fn in_units(bench: Bench, span: &Span, act: fn(&Editor, usize, usize)) {
    let source = bench.source.get_clone_untracked();
    let mut units = Units::of(&source);
    editor().inspect(|editor| act(editor, units.at(span.start), units.at(span.end)));
}

pub fn select(bench: Bench, span: &Span) {
    in_units(bench, span, Editor::select);
}

pub fn format(bench: Bench) {
    let source = bench.source.get_clone();
    match cwc_syntax::format(&source) {
        Ok(tidy) if *tidy == *source => {}
        Ok(tidy) => bench.edit(&tidy),
        Err(_) => {
            controls::is_ready(bench);
            bench.say("A model with errors cannot be formatted; mend them first.");
        }
    }
}

pub fn copy_rule(bench: Bench) {
    let source = bench.source.get_clone();
    match editor()
        .and_then(|editor| cwc_syntax::rule_latex(&source, byte_offset(&source, editor.cursor())))
    {
        Some(latex) => browser::copy(&latex.clone(), move |done| {
            bench.say(if done { format!("Copied: {latex}") } else { latex })
        }),
        None => bench.say("Put the cursor in a rule first."),
    }
}

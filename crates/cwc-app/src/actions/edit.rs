//! Changes to the source and the seed. Each starts the live run over, once the source is checked.

use std::rc::Rc;

use cwc_worker::check::{Edit, Refusal};
use cwc_worker::live::Pace;
use sycamore::prelude::*;

use super::experiment;
use super::save::{save, save_options};
use crate::platform::browser;
use crate::platform::reactive::{set_if_changed, transaction};
use crate::state::Bench;
use crate::state::check::{CheckMachine, Outcome};
use crate::state::document::Document;

/// Takes the answers of the worker that checks long sources, and has each document linted.
pub fn watch(bench: Bench) {
    create_effect(on(bench.checker.answered, move || {
        transaction(|| report(bench, accept_outcome(bench)));
    }));
    create_effect(on((bench.document, bench.shows_source), move || {
        if bench.shows_source.get() {
            bench.linter.update(|linter| linter.lint(bench.document.get_clone()));
        }
    }));
}

/// Replaces the source, and saves it.
pub fn edit(bench: Bench, source: &str) {
    transaction(|| {
        let source: Rc<str> = source.into();
        bench.source.set(source.clone());
        report(bench, check(bench, |checker| checker.replace_text(source)));
        save(bench);
    });
}

/// Replaces the text in a new draft, so that the one being edited stays as it is.
pub fn edit_in_new_draft(bench: Bench, source: &str) {
    bench.drafts.borrow_mut().leave();
    edit(bench, source);
}

/// Makes an edit and saves it, or says why not.
pub fn rewrite(bench: Bench, edit: Edit) {
    report(bench, try_rewrite(bench, edit));
}

/// Gives the refusal if it comes at once. One that comes from the worker is shown as a notice.
pub fn try_rewrite(bench: Bench, edit: Edit) -> Option<Refusal> {
    let mut refusal = None;
    transaction(|| {
        refusal = check(bench, |checker| checker.rewrite(bench.source.get_clone(), edit))
    });
    refusal
}

/// Shows the source of another model. Call it in a transaction.
pub(super) fn open(bench: Bench, source: Rc<str>, seed: Option<u64>) {
    bench.after_check.take();
    bench.saves_after_check.set(false);
    bench.source.set(source.clone());
    check(bench, |checker| checker.open(source, seed.map(Edit::LinkSeed)));
    if bench.is_checking.get() {
        load(bench, Rc::default(), None);
    }
}

/// Call it in a transaction.
fn check(bench: Bench, request: impl FnOnce(&mut CheckMachine)) -> Option<Refusal> {
    let mut outcome = None;
    bench.checker.update(|checker| {
        request(checker);
        outcome = checker.take_outcome();
    });
    set_if_changed(bench.is_checking, outcome.is_none());
    accept(bench, outcome?)
}

fn accept_outcome(bench: Bench) -> Option<Refusal> {
    let mut outcome = None;
    bench.checker.update(|checker| outcome = checker.take_outcome());
    let outcome = outcome?;
    bench.is_checking.set(false);
    accept(bench, outcome)
}

/// Gives the last refusal.
fn accept(bench: Bench, Outcome { document, edits, mut refusals }: Outcome) -> Option<Refusal> {
    let is_rewritten = !Rc::ptr_eq(&document.source, &bench.source.get_clone());
    let has_made = |is_kind: fn(&Edit) -> bool| is_rewritten && edits.iter().any(is_kind);
    if is_rewritten {
        bench.source.set(document.source.clone());
    }
    let old = bench.document.get_clone();
    if !Rc::ptr_eq(&document.source, &old.source) || document.is_valid != old.is_valid {
        // The whole run at once, so that the curves follow a slider.
        let pace = has_made(|edit| matches!(edit, Edit::Param(..))).then_some(Pace::FlatOut);
        let event = edits.iter().rev().find_map(|edit| match *edit {
            Edit::Event(time, _) if is_rewritten => Some(Pace::UpToEvent(time)),
            _ => None,
        });
        load(bench, document, pace.or(event));
    }
    if bench.saves_after_check.take() || has_made(|edit| !matches!(edit, Edit::LinkSeed(_))) {
        save(bench);
    }
    if has_made(|edit| matches!(edit, Edit::Param(..) | Edit::Sweep(..))) {
        experiment::start(bench);
    }
    if !bench.after_check.borrow().is_empty() {
        // By then the effects of the new document have run.
        browser::after(0.0, || bench.after_check.take().iter().for_each(|action| action(bench)));
    }
    refusals.pop()
}

fn report(bench: Bench, refusal: Option<Refusal>) {
    if let Some(refusal) = refusal {
        bench.say(refusal.to_string());
        show_first_error(bench);
    }
}

/// With a pace, the model runs at once.
fn load(bench: Bench, document: Rc<Document>, pace: Option<Pace>) {
    if let Some(seed) = document.model.settings.seed {
        set_if_changed(bench.seed, seed);
    }
    if document.is_valid {
        // The old curves stay until new ones come, unless their columns no longer fit.
        if bench.model().observables.len() != document.model.observables.len() {
            bench.live.table.set(Vec::new());
            bench.live.samples.set(0);
        }
        bench.last_valid.set(document.clone());
    }
    set_if_changed(bench.env.title, document.title().to_owned());
    bench.document.set(document);
    restart(bench, pace);
}

/// Back to the starting term, with the same seed; with a pace, the run goes on from there.
pub(super) fn restart(bench: Bench, pace: Option<Pace>) {
    let (document, seed) = (bench.document.get_clone(), bench.seed.get());
    bench.live.update(|run| run.load(document, seed, pace));
}

/// Whether the document is that of the text. If not, `retry` is called when it is.
fn require_checked(bench: Bench, retry: fn(Bench)) -> bool {
    let is_checking = bench.is_checking.get();
    if is_checking {
        bench.after_check.borrow_mut().push(retry);
        bench.checker.update(CheckMachine::hurry);
    }
    !is_checking
}

/// Whether the model can run now. If it is still being checked, `retry` is called afterwards; if
/// it has errors, the user is taken to the first.
pub fn require_valid(bench: Bench, retry: fn(Bench)) -> bool {
    if !require_checked(bench, retry) {
        return false;
    }
    show_first_error(bench);
    bench.document.get_clone().is_valid
}

fn show_first_error(bench: Bench) {
    if let Some(error) = bench.document.get_clone().first_error() {
        bench.shows_source.set(true);
        bench.editor.select(&error.span);
    }
}

/// Rewrites one setting of `simulate`.
pub fn set_setting(bench: Bench, setting: &str, value: &str) {
    rewrite(bench, Edit::Setting(setting.to_owned(), value.to_owned()));
}

/// Draws another seed. If the model has none of its own, a pace runs it at once.
pub fn draw_seed(bench: Bench, pace: Option<Pace>) {
    if !require_checked(bench, |bench| draw_seed(bench, None)) {
        return;
    }
    transaction(|| {
        let seed = browser::random_number();
        if bench.edited_model().settings.seed.is_some() {
            return set_setting(bench, "seed", &seed.to_string());
        }
        bench.seed.set(seed);
        bench.seed_was_drawn.set(true);
        restart(bench, pace);
        save_options(bench);
    });
}

pub fn format(bench: Bench) {
    rewrite(bench, Edit::Format);
}

/// Copies the rule at the cursor as LaTeX.
pub fn copy_rule(bench: Bench) {
    if !require_checked(bench, copy_rule) {
        return;
    }
    match bench.document.get_clone().rule_latex(bench.editor.cursor()) {
        Some(latex) => browser::copy(&latex.clone(), move |done| {
            bench.say(if done { format!("Copied: {latex}") } else { latex })
        }),
        None => bench.say("Put the cursor in a rule first."),
    }
}

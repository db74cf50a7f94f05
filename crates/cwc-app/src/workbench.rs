//! The state of the page. The source text is the one truth: sliders and fields rewrite it, and
//! everything else follows from it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_core::{Model, Span};
use cwc_draw::{Series, Theme};
use cwc_formats::link::Link;
use cwc_syntax::Diagnostic;
use cwc_teach::lesson::Lesson;
use sycamore::prelude::*;

use crate::browser;
use crate::dialogs::Dialog;
use crate::layout::Tab;
use crate::library::Library;
use crate::live::{Live, SPEEDS};

/// A longer source is checked when typing pauses, not at every key.
const LONGEST_CHECKED_AT_ONCE: usize = 30_000;

/// The workbench lives as long as the page, so closures share it by reference.
pub type Bench = &'static Workbench;

/// A source, and what it means.
#[derive(Default)]
pub struct Document {
    pub source: Rc<str>,
    /// If the source has errors, only what could be read.
    pub model: Model,
    pub diagnostics: Vec<Diagnostic>,
    pub is_sound: bool,
}

/// A lesson, with the text that links and drafts carry it as.
pub struct OpenLesson {
    pub lesson: Lesson,
    pub text: String,
    /// The name of a built-in lesson.
    pub name: Option<&'static str>,
}

pub struct Workbench {
    /// The text in the editor. Change it through [`Workbench::edit`].
    pub source: Signal<Rc<str>>,
    /// The latest source that has been checked.
    pub document: Signal<Rc<Document>>,
    /// The latest one without errors, so that panels hold still while a line is half typed.
    pub sound: Signal<Rc<Document>>,
    /// The model's own seed, or else one that was drawn or came with a link.
    pub seed: Signal<u64>,
    /// Counts the models opened, as opposed to edited.
    pub opened: Signal<u32>,
    pub lesson: Signal<Option<Rc<OpenLesson>>>,
    /// Options of the link that opened the model, and of any link to it. Panels keep here the view
    /// settings that a link should restore.
    pub options: RefCell<Vec<(String, String)>>,
    pub live: Live,
    pub ensembles: crate::ensemble::Ensembles,
    pub chain: crate::chain::Chain,
    pub library: Library,
    /// Curves kept from an earlier run.
    pub pinned: Signal<Vec<Series>>,
    /// Time courses from a dropped table.
    pub measured: Signal<Vec<Series>>,
    /// A range of the source to mark in the editor.
    pub pointed: Signal<Span>,
    pub tab: Signal<Tab>,
    pub dialog: Signal<Option<Dialog>>,
    pub notice: Signal<Option<String>>,
    pub theme: Signal<Theme>,
    pub presenting: Signal<bool>,
    pub embedded: Signal<bool>,
    pub shows_model: Signal<bool>,
    /// Whether nobody chose `seed`: not so for one that came with a link.
    pub seed_was_drawn: Cell<bool>,
    is_batching: Cell<bool>,
    scope: sycamore::reactive::NodeHandle,
}

impl Workbench {
    pub fn new() -> Bench {
        Box::leak(Box::new(Workbench {
            source: Signal::default(),
            document: Signal::default(),
            sound: Signal::default(),
            seed: Signal::default(),
            opened: Signal::default(),
            lesson: Signal::default(),
            options: RefCell::default(),
            live: Live::default(),
            ensembles: Default::default(),
            chain: Default::default(),
            library: Library::default(),
            pinned: Signal::default(),
            measured: Signal::default(),
            pointed: Signal::default(),
            tab: Signal::default(),
            dialog: Signal::default(),
            notice: Signal::default(),
            theme: Signal::default(),
            presenting: Signal::default(),
            embedded: Signal::default(),
            shows_model: create_signal(true),
            seed_was_drawn: Cell::new(true),
            is_batching: Cell::new(false),
            scope: use_current_scope(),
        }))
    }

    /// Changes several signals as one. Callbacks from timers, workers and scripts must come in
    /// through this, since they run outside any reactive scope.
    pub fn change(&self, change: impl FnOnce()) {
        let mut change = Some(change);
        self.change_erased(&mut || change.take().into_iter().for_each(|change| change()));
    }

    fn change_erased(&self, change: &mut dyn FnMut()) {
        if self.is_batching.replace(true) {
            return change();
        }
        self.scope.run_in(|| {
            batch(|| {
                untrack(change);
                self.is_batching.set(false);
            });
        });
    }

    /// Shows a message until it is dismissed.
    pub fn say(&self, message: impl Into<String>) {
        self.notice.set(Some(message.into()));
    }

    pub fn option(&self, key: &str) -> Option<String> {
        self.options.borrow().iter().rfind(|option| option.0 == key).map(|option| option.1.clone())
    }

    pub fn set_option(&self, key: &str, value: Option<String>) {
        let mut options = self.options.borrow_mut();
        options.retain(|option| option.0 != key);
        options.extend(value.map(|value| (key.to_owned(), value)));
    }

    /// The model's title, or a stand-in.
    pub fn title(&self) -> String {
        self.document
            .get_clone()
            .model
            .title
            .clone()
            .filter(|title| !title.trim().is_empty())
            .unwrap_or_else(|| "Untitled".to_owned())
    }

    /// What a link must carry to bring back this page.
    pub fn link(&self) -> Link {
        self.set_option("seed", Some(self.seed.get_untracked().to_string()));
        self.set_option(
            "tab",
            Some(self.tab.get_untracked())
                .filter(|&tab| tab != Tab::default())
                .map(|tab| tab.key().to_owned()),
        );
        self.set_option("speed", SPEEDS[self.live.speed.get_untracked()].key.map(str::to_owned));
        Link {
            source: self.source.get_clone_untracked().to_string(),
            options: self.options.borrow().clone(),
        }
    }

    /// Replaces the model. Saving is the library's business: open through [`crate::library`].
    pub fn show(&'static self, link: Link) {
        self.change(|| {
            self.options.replace(link.options);
            let given = self.option("seed").and_then(|seed| seed.parse().ok());
            self.seed_was_drawn.set(given.is_none());
            self.seed.set(given.unwrap_or_else(browser::draw_seed));
            self.tab.set(Tab::named(self.option("tab").as_deref()));
            self.live.choose_speed(self.option("speed").as_deref());
            self.embedded.set(self.option("embed").is_some_and(|value| value != "0"));
            self.shows_model.set(!self.embedded.get());
            self.lesson.set(crate::lessons::named_in_options(self));
            self.pinned.set(Vec::new());
            self.measured.set(Vec::new());
            self.live.focus.set(Default::default());
            self.sound.set(Rc::default());
            self.source.set(link.source.into());
            self.opened.set(self.opened.get() + 1);
            self.check();
            if let Some(seed) = given.filter(|&seed| seed != self.seed.get()) {
                self.source.set(
                    cwc_syntax::edit::set_setting(
                        &self.source.get_clone(),
                        "seed",
                        Some(&seed.to_string()),
                    )
                    .into(),
                );
                self.check();
            }
        });
    }

    /// Changes the source, saves it, and starts the run over.
    pub fn edit(&'static self, source: &str) {
        self.change(|| {
            let source: Rc<str> = source.into();
            self.source.set(source.clone());
            if source.len() <= LONGEST_CHECKED_AT_ONCE {
                self.check();
            } else {
                browser::after(400.0, move || {
                    if Rc::ptr_eq(&source, &self.source.get_clone_untracked()) {
                        self.check_now();
                    }
                });
            }
            crate::library::save(self);
        });
    }

    /// Brings `document` up to the text, for an action that must not use an older one.
    pub fn check_now(&'static self) {
        self.change(|| {
            if !Rc::ptr_eq(&self.document.get_clone().source, &self.source.get_clone()) {
                self.check();
            }
        });
    }

    fn check(&'static self) {
        let source = self.source.get_clone();
        let checked = cwc_syntax::check(&source, &[]);
        let is_sound = !checked.has_errors();
        let document = Rc::new(Document {
            source,
            model: checked.model,
            diagnostics: checked.diagnostics,
            is_sound,
        });
        if let Some(seed) = document.model.settings.seed.filter(|&seed| seed != self.seed.get()) {
            self.seed.set(seed);
        }
        if is_sound {
            // The old curves stay until new ones come, unless their columns no longer fit.
            if self.sound.replace(document.clone()).model.observables.len()
                != document.model.observables.len()
            {
                self.live.table.set(Vec::new());
                self.live.samples.set(0);
            }
        }
        self.document.set(document);
        self.reset();
    }

    /// Rewrites one setting of `simulate`.
    pub fn set_setting(&'static self, setting: &str, value: &str) {
        self.edit(&cwc_syntax::edit::set_setting(
            &self.source.get_clone_untracked(),
            setting,
            Some(value),
        ));
    }

    pub fn draw_seed(&'static self) {
        self.change(|| {
            let seed = browser::draw_seed();
            if self.document.get_clone().model.settings.seed.is_some() {
                return self.set_setting("seed", &seed.to_string());
            }
            self.seed.set(seed);
            self.seed_was_drawn.set(true);
            self.reset();
            crate::library::save_options(self);
        });
    }

    /// Whether nobody chose the seed, so that running again may show another run.
    pub fn seed_is_free(&self) -> bool {
        self.seed_was_drawn.get()
            && self.document.get_clone_untracked().model.settings.seed.is_none()
    }
}

//! The state of the page, without any view. The source text is the one truth: sliders and fields
//! rewrite it, and everything else follows from it.

pub mod address;
pub mod backup;
pub mod chain;
pub mod check;
pub mod course;
pub mod document;
pub mod drafts;
pub mod experiment;
pub mod job;
pub mod lint;
pub mod live;
pub mod options;
pub mod pinned;
pub mod pool;
pub mod rule_picture;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_core::{Label, Model, Span};
use cwc_draw::{Series, Shading};
use cwc_formats::link::Link;
use cwc_lessons::Lesson;
use sycamore::prelude::*;

use crate::platform::storage::{Local, Persistence};
use crate::platform::workers::Notices;
use crate::widgets::canvas::Environment;
use crate::widgets::editor::Editor;
use document::Document;

/// The workbench lives as long as the page, so closures share it by reference.
pub type Bench = &'static Workbench;

type Perform = fn(Bench, experiment::Request);

/// One is open at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Examples,
    Lessons,
    HandIn,
    Marks,
    LessonEditor,
    Files,
    Results,
    Syntax,
    Shortcuts,
}

#[derive(Default)]
pub struct Workbench {
    /// The text in the editor. Change it through `actions::edit`.
    pub source: Signal<Rc<str>>,
    /// The latest source that has been checked.
    pub document: Signal<Rc<Document>>,
    /// The latest one without errors, so that panels hold still while a line is half typed.
    pub last_valid: Signal<Rc<Document>>,
    pub checker: check::Checker,
    pub linter: lint::Linter,
    /// Whether a worker has yet to bring `document` up to the text, and to the edits asked of it.
    pub is_checking: Signal<bool>,
    /// What was asked for in the meantime, such as Run.
    pub after_check: RefCell<Vec<fn(Bench)>>,
    pub saves_after_check: Cell<bool>,
    /// The model's own seed, or else one that was drawn or came with a link.
    pub seed: Signal<u64>,
    /// Whether nobody chose `seed`: not so for one that came with a link.
    pub seed_was_drawn: Cell<bool>,
    /// Counts the models opened, as opposed to edited.
    pub opened: Signal<u32>,
    pub options: options::Options,
    pub lesson: Signal<Option<Rc<Lesson>>>,
    pub course: course::Course,
    pub drafts: RefCell<drafts::Drafts<Local>>,
    /// The ids of the drafts that the storage has refused.
    pub unsaved: Signal<Vec<String>>,
    pub persistence: Persistence,

    pub live: live::Live,
    /// Into [`live::SPEEDS`].
    pub speed: Signal<usize>,
    /// Whether the live run is to be downloaded when it ends.
    pub wants_csv: Signal<bool>,
    /// The label that the followed compartment has after so many steps and events.
    pub followed: Signal<Option<(Label, u64)>>,
    /// How the diagram colours its compartments, while a histogram is on show.
    pub shading: Signal<Option<Shading>>,
    pub pinned: Signal<Option<Rc<pinned::Pinned>>>,
    /// Time courses from a dropped table.
    pub measured: Signal<Vec<Series>>,
    pub experiment: experiment::Experiment,
    /// What carries out its requests, once that code has loaded.
    pub perform: Cell<Option<Perform>>,
    pub chain: chain::Chain,

    pub editor: Editor,
    /// A range of the source to mark in the editor.
    pub pointed: Signal<Span>,
    /// Whether the user has switched off the picture of the rule at the cursor.
    pub hides_rule_card: Signal<bool>,
    /// The theme, the modes and the model's title.
    pub env: Environment,
    pub shows_source: Signal<bool>,
    /// The keys of all tabs, the default first, and that of the open one.
    pub tabs: Vec<&'static str>,
    pub tab: Signal<&'static str>,
    pub dialog: Signal<Option<Dialog>>,
    pub notice: Signal<Option<String>>,
}

impl Workbench {
    pub fn new(tabs: Vec<&'static str>) -> Bench {
        let bench = Box::leak(Box::new(Workbench { tabs, ..Workbench::default() }));
        provide_context(Notices(bench.notice));
        bench
    }

    /// The last model without errors.
    pub fn model(&self) -> Rc<Model> {
        self.last_valid.get_clone().model.clone()
    }

    /// What gives atoms their colours. Reading it is not tracked, so typing remakes no view.
    pub fn edited_model(&self) -> Rc<Model> {
        self.document.get_clone_untracked().model.clone()
    }

    /// The model's title, or a stand-in.
    pub fn title(&self) -> String {
        self.env.title.get_clone()
    }

    /// Shows a message until it is dismissed.
    pub fn say(&self, message: impl Into<String>) {
        self.notice.set(Some(message.into()));
    }

    /// Takes a file for the table of marks, and shows that.
    pub fn receive_answers(&self, name: String, bytes: Vec<u8>) {
        self.course.class.inbox.update(|inbox| inbox.push((name, bytes)));
        if self.dialog.get() != Some(Dialog::Marks) {
            self.dialog.set(Some(Dialog::Marks));
        }
    }

    /// What a link must carry to bring back this page.
    pub fn link(&self) -> Link {
        let (mut options, tab) = (self.options.all(), self.tab.get());
        options::set(&mut options, "seed", Some(&self.seed.get().to_string()));
        options::set(&mut options, "tab", (tab != self.tabs[0]).then_some(tab));
        options::set(&mut options, "speed", live::SPEEDS[self.speed.get()].key);
        options::plots::record(self.env, &mut options);
        Link { source: self.source.get_clone().to_string(), options }
    }
}

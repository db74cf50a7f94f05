//! A source, and what it means.

use std::rc::Rc;

use cwc_core::Model;
use cwc_worker::check::{Problem, Revision};

/// A source that is longer, with its families written out, is never read on the page's own thread.
pub const LONGEST_READ_AT_ONCE: usize = 30_000;

/// In bytes. A title is laid out whole, and stored with its draft.
const LONGEST_TITLE: usize = 1_000;

#[derive(Default)]
pub struct Document {
    pub source: Rc<str>,
    /// Fit to show, not to run: of a long source, only its [`cwc_worker::check::Outline`]. If the
    /// source has errors, only what could be read.
    pub model: Rc<Model>,
    /// The names of its histograms.
    pub histograms: Vec<String>,
    /// Errors first. Those of a short source lack the lints, which [`super::lint`] adds.
    pub problems: Vec<Problem>,
    pub is_valid: bool,
}

impl Document {
    pub fn new(source: Rc<str>, revision: Revision<Model>) -> Rc<Document> {
        let Revision { model, histograms, problems, .. } = revision;
        let is_valid = !problems.iter().any(Problem::is_error);
        Rc::new(Document { source, model: Rc::new(model), histograms, problems, is_valid })
    }

    #[cfg(test)]
    pub fn check(source: Rc<str>) -> Rc<Document> {
        let revision = cwc_worker::check::revise(&source, &[]);
        Document::new(source, revision)
    }

    pub fn first_error(&self) -> Option<&Problem> {
        self.problems.iter().find(|problem| problem.is_error())
    }

    /// The model's title, or a stand-in.
    pub fn title(&self) -> &str {
        let title = self.model.title.as_deref().filter(|title| !title.trim().is_empty());
        title.map_or("Untitled", |title| &title[..title.floor_char_boundary(LONGEST_TITLE)])
    }

    /// The rule at that offset, as LaTeX. Of a long source, only that rule is read.
    pub fn rule_latex(&self, offset: usize) -> Option<String> {
        if self.source.len() <= LONGEST_READ_AT_ONCE {
            return cwc_syntax::rule_latex(&self.source, offset);
        }
        let mut spans = self.model.rules.iter().map(|rule| rule.span.clone());
        let span = spans.find(|span| (span.start..=span.end).contains(&offset))?;
        cwc_syntax::rule_latex(
            self.source.get(span).filter(|it| it.len() <= LONGEST_READ_AT_ONCE)?,
            0,
        )
    }
}

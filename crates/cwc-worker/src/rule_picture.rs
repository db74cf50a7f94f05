//! Lays out pictures of rules, which keeps that code and long sources out of the page's own module.

use cwc_core::Model;
use cwc_draw::RulePicture;
use serde::{Deserialize, Serialize};

use crate::{Service, Turn};

/// Which picture is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// Whether a reversible statement gets both its arrows.
    pub both_ways: bool,
}

/// Draws a rule of the source that came last; one comes along only when it has changed.
#[derive(Default)]
pub struct Illustrator(Option<Model>);

impl Service for Illustrator {
    const NAME: &'static str = "rule";
    const IS_TOOL: bool = true;
    type Request = (Option<String>, Subject);
    type Reply = Option<RulePicture>;

    fn handle(&mut self, (source, subject): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        if let Some(source) = source {
            // Freed first, so that two long models need not fit in memory together.
            self.0 = None;
            self.0 = Some(cwc_syntax::read(&source, &[]).model);
        }
        let draw = |model| RulePicture::of(model, subject.rule, subject.both_ways);
        turn.reply(self.0.as_ref().and_then(draw));
    }
}

//! Rewriting and checking a source. The page calls [`revise`] itself for a short source, and gives
//! a long one to a [`Checker`].

mod edit;
mod intervention;
mod outline;
mod problem;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use cwc_core::Model;
use serde::{Deserialize, Serialize};

use crate::{Service, Turn};
pub use edit::{Edit, Refusal};
pub use intervention::Intervention;
pub(crate) use intervention::params_read_in_a_run;
pub use outline::Outline;
pub use problem::{Level, Problem};

/// What has come of a source and some edits. `M` is the model, or its [`Outline`].
#[derive(Serialize, Deserialize)]
pub struct Revision<M> {
    /// The new source, if an edit was made.
    pub source: Option<String>,
    /// The edits that were not made.
    pub refusals: Vec<Refusal>,
    /// With errors, only what could be read.
    pub model: M,
    /// The names of its histograms.
    pub histograms: Vec<String>,
    /// Errors first, then warnings, then hints.
    pub problems: Vec<Problem>,
}

/// Makes the edits in order, and reads the result, without the lints.
pub fn revise(source: &str, edits: &[Edit]) -> Revision<Model> {
    revise_with(source, edits, cwc_syntax::read)
}

type Reader = fn(&str, &[(String, f64)]) -> cwc_syntax::Checked;

fn revise_with(source: &str, edits: &[Edit], read: Reader) -> Revision<Model> {
    let (mut text, mut refusals) = (Cow::Borrowed(source), Vec::new());
    for edit in edits {
        match edit.apply(&text) {
            Ok(Some(rewritten)) => text = rewritten.into(),
            Ok(None) => {}
            Err(cause) => refusals.push(Refusal { edit: edit.clone(), cause }),
        }
    }
    let checked = read(&text, &[]);
    let problems = problem::list(&text, &checked);
    let source = if let Cow::Owned(rewritten) = text { Some(rewritten) } else { None };
    let histograms = checked.histograms.iter().map(|it| it.name.clone()).collect();
    Revision { source, refusals, model: checked.model, histograms, problems }
}

/// Does what [`revise`] does, with the lints, and sends back only the outline of the model.
#[derive(Default)]
pub struct Checker;

impl Service for Checker {
    const NAME: &'static str = "check";
    const IS_TOOL: bool = true;
    type Request = (String, Vec<Edit>);
    type Reply = Revision<Outline>;

    fn handle(&mut self, (source, edits): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        let Revision { source, refusals, model, histograms, problems } =
            revise_with(&source, &edits, cwc_syntax::check);
        let model = Outline::of(model, !problems.iter().any(Problem::is_error));
        turn.reply(Revision { source, refusals, model, histograms, problems });
    }
}

/// Lists all problems of a short source, the lints included.
#[derive(Default)]
pub struct Linter;

impl Service for Linter {
    const NAME: &'static str = "lint";
    const IS_TOOL: bool = true;
    type Request = String;
    type Reply = Vec<Problem>;

    fn handle(&mut self, source: String, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(problem::list(&source, &cwc_syntax::check(&source, &[])));
    }
}

//! Single jobs that may take long on a large input, and so stay off the page's thread.

use cwc_formats::measurements::{self, Measurements};
use cwc_formats::{OpenError, Opened, sbml};
use cwc_teach::Verdict;
use cwc_teach::lesson::{Lesson, is_lesson};
use serde::{Deserialize, Serialize};

use crate::{Next, Service, Turn};

#[derive(Default)]
pub struct Errands;

#[derive(Serialize, Deserialize)]
pub enum Errand {
    /// A model, a lesson or a table of measurements.
    Open {
        name: String,
        bytes: Vec<u8>,
    },
    ExportSbml(String),
    Mark {
        lesson: String,
        source: String,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Done {
    Opened(Opened),
    Measured(Measurements),
    Exported(String),
    Marked(Vec<Verdict>),
}

impl Service for Errands {
    const NAME: &'static str = "errands";
    const IS_TOOL: bool = true;
    type Request = Errand;
    type Reply = Result<Done, String>;

    fn handle(&mut self, errand: Errand, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(run(errand));
    }

    fn work(&mut self, _: &mut Turn<'_, Self::Reply>) -> Next {
        Next::Idle
    }
}

fn run(errand: Errand) -> Result<Done, String> {
    let model = |source: &str| {
        cwc_syntax::compile(source).map_err(|_| "the model has errors; mend them first".to_owned())
    };

    Ok(match errand {
        Errand::Open { name, bytes } => open(&name, &bytes).map_err(|error| error.to_string())?,
        Errand::ExportSbml(source) => {
            Done::Exported(sbml::export(&model(&source)?).map_err(|error| error.to_string())?)
        }
        Errand::Mark { lesson, source } => {
            Done::Marked(cwc_teach::mark(&Lesson::read(&lesson)?, &model(&source)?))
        }
    })
}

/// Content tells a table from a model. The name only decides whose error a faulty file gets.
fn open(name: &str, bytes: &[u8]) -> Result<Done, OpenError> {
    let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    let model = cwc_formats::open(bytes);
    let is_model = |opened: &Opened| {
        is_lesson(&opened.source)
            || cwc_syntax::compile(&opened.source)
                .is_ok_and(|model| !model.alphabet.names().is_empty())
    };
    if extension != "cwc" && !model.as_ref().is_ok_and(is_model) {
        let table = measurements::read(bytes);
        if table.is_ok()
            || matches!(extension.as_str(), "csv" | "tsv" | "dat" | "xls" | "xlsx" | "ods")
        {
            return table.map(Done::Measured);
        }
    }
    model.map(Done::Opened)
}

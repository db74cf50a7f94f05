//! Single jobs that may take long on a large input, and so stay off the page's thread.

use cwc_formats::{OpenError, Opened};
use cwc_teach::Verdict;
use cwc_teach::lesson::Lesson;
use serde::{Deserialize, Serialize};

use crate::{Next, Service, Turn};

#[derive(Default)]
pub struct Errands;

#[derive(Serialize, Deserialize)]
pub enum Errand {
    Open(Vec<u8>),
    Mark { lesson: String, source: String },
}

#[derive(Serialize, Deserialize)]
pub enum Done {
    Opened(Opened),
    Marked(Vec<Verdict>),
}

impl Service for Errands {
    const NAME: &'static str = "errands";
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
    let cause = |error: OpenError| error.to_string();
    Ok(match errand {
        Errand::Open(bytes) => Done::Opened(cwc_formats::open(&bytes).map_err(cause)?),
        Errand::Mark { lesson, source } => {
            Done::Marked(cwc_teach::mark(&Lesson::read(&lesson)?, &model(&source)?))
        }
    })
}

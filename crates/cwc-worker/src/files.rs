//! Importing and exporting. Each may take long on a large input, and so has a service
//! that gives one reply to each request.

use cwc_core::Model;
use cwc_formats::link::{self, Link};
use cwc_formats::measurements::{self, Measurements};
use cwc_formats::{OpenError, Opened, sbml};
use cwc_lessons::is_lesson;
use serde::{Deserialize, Serialize};

use crate::{Error, Service, Turn};

const TABLE_EXTENSIONS: [&str; 6] = ["csv", "tsv", "dat", "xls", "xlsx", "ods"];

/// Reads a file, given its name and its bytes.
#[derive(Default)]
pub struct Importer;

/// What a file turned out to hold.
#[derive(Serialize, Deserialize)]
pub enum Imported {
    /// A model or a lesson.
    Text(Opened),
    /// A table of time courses.
    Table(Measurements),
}

impl Service for Importer {
    const NAME: &'static str = "import";
    const IS_TOOL: bool = true;
    type Request = (String, Vec<u8>);
    type Reply = Result<Imported, Error>;

    fn handle(&mut self, (name, bytes): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(import(&name, &bytes).map_err(Error::Open));
    }
}

/// Writes a source as SBML.
#[derive(Default)]
pub struct SbmlExporter;

impl Service for SbmlExporter {
    const NAME: &'static str = "export";
    const IS_TOOL: bool = true;
    type Request = String;
    type Reply = Result<String, Error>;

    fn handle(&mut self, source: String, turn: &mut Turn<'_, Self::Reply>) {
        let export = |model| sbml::export(&model).map_err(|error| Error::Export(error.to_string()));
        turn.reply(compile(&source).and_then(export));
    }
}

/// Compresses a link, and gives its fragment.
#[derive(Default)]
pub struct LinkWriter;

impl Service for LinkWriter {
    const NAME: &'static str = "link";
    const IS_TOOL: bool = true;
    type Request = Link;
    type Reply = Result<String, Error>;

    fn handle(&mut self, link: Link, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(Ok(link::encode(&link)));
    }
}

fn compile(source: &str) -> Result<Model, Error> {
    cwc_syntax::compile(source).map_err(|_| Error::InvalidModel)
}

/// Content tells a table from a model. The name only decides whose error a faulty file gets.
fn import(name: &str, bytes: &[u8]) -> Result<Imported, OpenError> {
    let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    let model = cwc_formats::open(bytes);
    let is_model = |opened: &Opened| {
        is_lesson(&opened.source)
            || cwc_syntax::compile(&opened.source)
                .is_ok_and(|model| !model.alphabet.names().is_empty())
    };
    if extension != "cwc" && !model.as_ref().is_ok_and(is_model) {
        let table = measurements::read(bytes);
        if table.is_ok() || TABLE_EXTENSIONS.contains(&extension.as_str()) {
            return table.map(Imported::Table);
        }
    }
    model.map(Imported::Text)
}

//! Tells the format of a model file, and turns it into CWC source.

use cwc_core::{Method, Settings};
use serde::{Deserialize, Serialize};

use crate::omex::Archive;
use crate::{Note, OpenError, legacy, link, sbml, text};

/// The kinds of model file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    /// This project's own language.
    Cwc,
    /// SBML core, Level 2 or 3, alone or in an OMEX archive.
    Sbml,
    /// The format of the `scwc` simulator.
    Scwc,
    /// The format of the University of Turin's CWC Simulator.
    Turin,
    /// A link to the page that holds a model.
    Link,
}

impl Format {
    /// As in "converted from …".
    pub fn name(self) -> &'static str {
        match self {
            Format::Cwc => "CWC",
            Format::Sbml => "SBML",
            Format::Scwc => "the scwc format",
            Format::Turin => "the CWC Simulator's format",
            Format::Link => "a link",
        }
    }
}

/// A model file as CWC source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opened {
    /// A CWC file's own text, with `\n` line ends and not yet checked, or else the translation.
    pub source: String,
    /// What the file was.
    pub format: Format,
    /// Warnings, to be shown to the user.
    pub notes: Vec<Note>,
}

/// How to convert an SBML model. They have no effect on other formats.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes<'a> {
    /// With none, it is `exact` if the file counts molecules, and otherwise `ode`.
    pub method: Option<Method>,
    /// Molecules to each unit of the file's amounts. It becomes the param `system_size`.
    pub system_size: Option<f64>,
    /// Ids, and `[id]` for concentrations, that must be observables or params of the source.
    pub columns: &'a [String],
}

/// Reads a model file of any supported format and encoding, both told by content.
pub fn open(bytes: &[u8]) -> Result<Opened, OpenError> {
    open_with(bytes, &Wishes::default())
}

/// The same, with a say in how SBML is converted.
pub fn open_with(bytes: &[u8], wishes: &Wishes) -> Result<Opened, OpenError> {
    if let Some(archive) = Archive::new(bytes) {
        let (source, notes) = archive.open(wishes)?;
        return Ok(Opened { source, format: Format::Sbml, notes });
    }
    let (text, guess) = text::decode(bytes)?;
    let mut opened = if link::is_link(&text) {
        let (source, notes) = link::open(&text)?;
        Opened { source, format: Format::Link, notes }
    } else if is_xml(&text) {
        let (source, notes) = sbml::import::import(&text, wishes, Settings::default())?;
        Opened { source, format: Format::Sbml, notes }
    } else if legacy::has_a_section(&text) {
        legacy::import(&text)?
    } else {
        Opened { source: text, format: Format::Cwc, notes: Vec::new() }
    };
    opened.notes.splice(..0, guess);
    Ok(opened)
}

/// A line of CWC can start with `<` only as part of an arrow.
fn is_xml(text: &str) -> bool {
    let is_tag = |rest: &str| !rest.starts_with(['=', '-']);
    text.trim_start().strip_prefix('<').is_some_and(is_tag)
        || text.lines().any(|line| line.trim_start().starts_with("<sbml"))
}

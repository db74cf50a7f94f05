//! What sliders, fields and forms do to a source.

use std::fmt;

use cwc_core::Model;
use cwc_syntax::edit::{set_link_seed, set_param, set_setting, set_sweeps};
use serde::{Deserialize, Serialize};

use super::intervention::{Intervention, with_event};

/// A rewrite that goes by names and not by positions, so that it still fits after more typing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    /// Gives a param a value.
    Param(String, f64),
    /// Gives a setting of `simulate` a value.
    Setting(String, String),
    /// Puts the seed of a link in place of the model's own, if it has one.
    LinkSeed(u64),
    /// Replaces the first or the second `sweep` statement, or removes it.
    Sweep(usize, Option<String>),
    /// Adds a question as a `property` statement.
    Property(String),
    /// Adds an `event` statement for that time.
    Event(f64, Intervention),
    /// Formats the source.
    Format,
}

/// An edit that was not made. It displays as a whole message.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    /// What was asked for.
    pub edit: Edit,
    /// Worded to follow a colon.
    pub cause: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.edit {
            Edit::Param(name, _) | Edit::Setting(name, _) => write!(f, "`{name}` was not set"),
            Edit::LinkSeed(_) => write!(f, "The link's seed was not set"),
            Edit::Sweep(..) => write!(f, "Sweep"),
            Edit::Property(question) => write!(f, "`{question}` was not added"),
            Edit::Event(..) => write!(f, "No event was added"),
            Edit::Format => write!(f, "The source cannot be formatted"),
        }?;
        write!(f, ": {}.", self.cause.trim_end_matches('.'))
    }
}

impl Edit {
    /// Whether this one leaves no trace of an earlier one.
    pub fn supersedes(&self, earlier: &Edit) -> bool {
        match (self, earlier) {
            (Edit::Param(name, _), Edit::Param(other, _))
            | (Edit::Setting(name, _), Edit::Setting(other, _)) => name == other,
            _ => false,
        }
    }

    /// The new source, or `None` if there is nothing to do, or else the cause of a refusal.
    pub(super) fn apply(&self, source: &str) -> Result<Option<String>, String> {
        Ok(match self {
            Edit::Param(name, value) => {
                Some(set_param(source, name, *value).ok_or("no such param can be read")?)
            }
            Edit::Setting(setting, value) => Some(set_setting(source, setting, Some(value))),
            Edit::LinkSeed(seed) => set_link_seed(source, *seed, false),
            Edit::Sweep(nth, statement) => Some(with_sweep(source, *nth, statement.as_deref())?),
            Edit::Property(question) => Some(with_property(source, question)?),
            Edit::Event(time, what) => Some(with_event(source, &compile(source)?, *time, what)?),
            Edit::Format => {
                let tidy = cwc_syntax::format(source).map_err(|_| invalid())?;
                (tidy != source).then_some(tidy)
            }
        })
    }
}

fn invalid() -> String {
    crate::Error::InvalidModel.to_string()
}

fn compile(source: &str) -> Result<Model, String> {
    cwc_syntax::compile(source).map_err(|_| invalid())
}

/// Refused if the model would then have an error.
fn with_sweep(source: &str, nth: usize, statement: Option<&str>) -> Result<String, String> {
    let sweeps = compile(source)?.sweeps;
    let written = |at: usize| sweeps.get(at).map(|sweep| &source[sweep.span.clone()]);
    let statements = (0..2).filter_map(|at| if at == nth { statement } else { written(at) });
    let source = set_sweeps(source, &statements.map(str::to_owned).collect::<Vec<_>>());
    match cwc_syntax::read(&source, &[]).diagnostics.iter().find(|found| found.is_error()) {
        Some(error) => Err(format!("{}; {}", error.message, error.help)),
        None => Ok(source),
    }
}

fn with_property(source: &str, question: &str) -> Result<String, String> {
    let properties = compile(source)?.properties;
    let asked = cwc_analysis::property_text(source, question).map_err(|error| error.to_string())?;
    let is_free = |name: &String| properties.iter().all(|other| other.name != *name);
    let name = (1..).map(|nth| format!("question{nth}")).find(is_free).unwrap_or_default();
    let gap = if source.ends_with('\n') { "" } else { "\n" };
    Ok(format!("{source}{gap}property {name}: {asked}\n"))
}

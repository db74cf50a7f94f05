//! From the command line to a checked model.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use cwc_analysis::shell_word;
use cwc_core::{Method, Model, number_text};
use cwc_formats::{Format, MAX_FILE_BYTES, Note, Wishes, link};
use cwc_syntax::edit::set_setting;

use crate::diagnostics;
use crate::error::{Error, Result};
use crate::output::note;

/// The arguments that every command with a model takes.
#[derive(Clone, clap::Args)]
pub struct ModelArgs {
    /// A CWC, SBML, OMEX or older CWC file, a link in quotes, or - for standard input
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Give a param another value (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, f64)>,
    /// How to run the model: exact or ode [default: the model's, or exact]
    #[arg(long, value_name = "METHOD", value_parser = method)]
    method: Option<Method>,
    /// Make a deterministic SBML model stochastic, with N molecules to each unit of its amounts
    #[arg(long, value_name = "N", value_parser = system_size)]
    system_size: Option<f64>,
}

/// A model file as CWC source, not yet checked.
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub format: Format,
}

impl ModelArgs {
    /// The same flags for another file.
    pub fn at(&self, path: &Path) -> ModelArgs {
        ModelArgs { path: path.to_owned(), ..self.clone() }
    }

    /// The model as a Markov chain, after showing its diagnostics.
    pub fn load(&self) -> Result<Model> {
        self.open_as_chain()?.check(&self.set)
    }

    /// The start of a shell command that puts another question to this model.
    pub fn command(&self, name: &str) -> String {
        let path = shell_word(&self.path.to_string_lossy());
        let setting = |(name, value): &(String, f64)| {
            format!(" --set {}", shell_word(&format!("{name}={}", number_text(*value))))
        };
        let size = self.system_size.map(|size| format!(" --system-size {}", number_text(size)));
        format!(
            "cwc {name} {path}{}{}",
            size.unwrap_or_default(),
            self.set.iter().map(setting).collect::<String>()
        )
    }

    pub fn open(&self) -> Result<Source> {
        self.open_with_columns(&[])
    }

    /// Has an observable made for each of these ids, if the file is SBML.
    pub fn open_with_columns(&self, columns: &[String]) -> Result<Source> {
        let (method, system_size) = (self.method, self.system_size);
        let mut source = self.open_as(&Wishes { method, system_size, columns })?;
        if let Some(method) = method.filter(|_| source.format != Format::Sbml)
            && (method != Method::Exact || source.text.contains("method"))
        {
            source.text = set_setting(&source.text, "method", Some(method.name()));
        }
        Ok(source)
    }

    /// For a command that is about the steps of a model, whichever method it names.
    pub fn open_as_chain(&self) -> Result<Source> {
        if self.method == Some(Method::Ode) {
            let message = "this command is about the Markov chain; leave out --method ode";
            return Err(Error::Usage(message.to_owned()));
        }
        let wishes =
            Wishes { method: Some(Method::Exact), system_size: self.system_size, columns: &[] };
        let mut source = self.open_as(&wishes)?;
        if source.text.contains("method") {
            let checked = cwc_syntax::read(&source.text, &self.set);
            if checked.model.method() != Method::Exact && !checked.has_errors() {
                checked.model.check_has_steps()?;
                source.text = set_setting(&source.text, "method", None);
            }
        }
        Ok(source)
    }

    fn open_as(&self, wishes: &Wishes) -> Result<Source> {
        let (name, bytes) = read_input(&self.path)?;
        let show = |severity: &str, notes: &[Note]| {
            for Note { line, column, message } in notes {
                note(&format!("{name}:{line}:{column}: {severity}: {message}"));
            }
        };
        let opened = cwc_formats::open_with(&bytes, wishes).map_err(|refusal| {
            show("error", &refusal.errors);
            Error::Reported
        })?;
        show("warning", &opened.notes);
        if wishes.system_size.is_some() && opened.format != Format::Sbml {
            return Err(Error::Usage(format!("--system-size is for SBML, and {name} is not")));
        }
        // Lines and columns from here on are those of the translation.
        let name = if opened.format == Format::Cwc { name } else { format!("{name} (as CWC)") };
        Ok(Source { name, text: opened.source, format: opened.format })
    }
}

impl Source {
    /// The model, after showing its diagnostics.
    pub fn check(&self, overrides: &[(String, f64)]) -> Result<Model> {
        Ok(self.check_in_full(overrides)?.model)
    }

    /// The same, with what the source holds besides.
    pub fn check_in_full(&self, overrides: &[(String, f64)]) -> Result<cwc_syntax::Checked> {
        let checked = cwc_syntax::check(&self.text, overrides);
        diagnostics::show(&self.name, &self.text, &checked.diagnostics);
        if checked.has_errors() { Err(Error::Reported) } else { Ok(checked) }
    }

    /// The text with the values of `overrides` written into it.
    pub fn with_params(&self, overrides: &[(String, f64)]) -> Result<String> {
        overrides.iter().try_fold(self.text.clone(), |text, (name, value)| {
            cwc_syntax::edit::set_param(&text, name, *value).ok_or_else(|| {
                Error::Fault(format!(
                    "`{name}` is declared by a family, so its value cannot be written into the text"
                ))
            })
        })
    }
}

/// What messages call a file, a link or standard input, and its bytes.
pub fn read_input(path: &Path) -> Result<(String, Vec<u8>)> {
    if let Some(text) = path.to_str().filter(|text| link::is_link(text))
        && !path.exists()
    {
        return Ok(("<link>".to_owned(), text.into()));
    }
    let mut bytes = Vec::new();
    reader(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path, &error))?;
    Ok((display_name(path), bytes))
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn reader(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::Fault(format!("cannot read {}: {error}", display_name(path)))
}

fn method(text: &str) -> std::result::Result<Method, &'static str> {
    Method::named(text).ok_or("the methods are exact and ode")
}

fn system_size(text: &str) -> std::result::Result<f64, &'static str> {
    let size = text.parse().ok().filter(|size: &f64| size.is_finite() && *size > 0.0);
    size.ok_or("the system size must be a finite number above zero")
}

/// Reads `NAME=VALUE`. The name may itself hold `=`, and needs no quotes.
pub fn assignment(text: &str) -> std::result::Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as NAME=VALUE, such as k=0.5")?;
    let name = name.trim();
    let name = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(name);
    match value.trim().parse::<f64>() {
        _ if name.is_empty() => Err("the name before `=` is missing".to_owned()),
        Ok(number) if number.is_finite() => Ok((name.to_owned(), number)),
        _ => Err(format!("`{value}` is not a finite number, such as 5, 0.25 or 1e-4")),
    }
}

//! `cwc fmt`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cwc_formats::Format;

use crate::diagnostics;
use crate::error::{Error, Result};
use crate::input::{ModelArgs, is_standard_input};
use crate::output::{note, print};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("in_place").args(["write", "check"]))]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// More files, with --write or --check
    #[arg(value_name = "MORE", requires = "in_place")]
    more: Vec<PathBuf>,
    /// Rewrite the files instead of printing
    #[arg(long)]
    write: bool,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result {
    let paths = || std::iter::once(&args.model.path).chain(&args.more);
    if args.write && paths().any(|path| is_standard_input(path)) {
        return Err(Error::Usage("--write needs a file, not standard input".to_owned()));
    }
    let mut outcome = Ok(());
    for path in paths() {
        match format(&args.model.at(path), args) {
            Err(Error::Fault(message)) => {
                note(&format!("error: {message}"));
                outcome = Err(Error::Reported);
            }
            other => outcome = outcome.and(other),
        }
    }
    outcome
}

fn format(file: &ModelArgs, args: &Args) -> Result {
    let source = file.open()?;
    let name = file.path.display();
    if source.format != Format::Cwc && (args.write || args.check) {
        let format = source.format.name();
        return Err(Error::Fault(format!(
            "{name} is not CWC source; translate it from {format} with `cwc convert --to cwc`"
        )));
    }
    source.check(&file.set)?;
    let text = source.with_params(&file.set)?;
    let formatted = cwc_syntax::format(&text).map_err(|errors| {
        diagnostics::show(&source.name, &text, &errors);
        Error::Reported
    })?;
    match formatted != source.text {
        true if args.check => Err(Error::Fault(format!("{} is not formatted", source.name))),
        true if args.write => replace(&file.path, &formatted)
            .map_err(|error| Error::Fault(format!("cannot write {name}: {error}"))),
        false if args.check || args.write => Ok(()),
        _ => print(formatted),
    }
}

/// Writes beside the file and then renames, so that a full disk cannot cut the model short.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(permissions)?;
    draft.persist(&path).map(drop).map_err(|refusal| refusal.error)
}

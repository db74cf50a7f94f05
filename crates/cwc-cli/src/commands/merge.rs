//! `cwc merge`.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use cwc_core::limits::MAX_SOURCE_BYTES;
use cwc_core::number_text;
use cwc_ensemble::{Merge, Slice, SliceError, SliceReader};

use crate::error::{Error, Result};
use crate::input::{assignment, display_name, reader, unreadable};
use crate::output::{note, print};

/// No line of a slice is longer than an escaped name.
const MAX_LINE_BYTES: u64 = 3 * MAX_SOURCE_BYTES as u64;

#[derive(clap::Args)]
pub struct Args {
    /// Files from `cwc run --slice`, or - for standard input; each may hold several slices
    #[arg(value_name = "SLICE", required = true)]
    paths: Vec<PathBuf>,
    /// Give the result of the runs that are there, even if some are missing
    #[arg(long)]
    allow_gaps: bool,
    /// Insist that the slices were computed with this value of a param (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
}

pub fn run(args: &Args) -> Result {
    let mut merge: Option<Merge> = None;
    for path in &args.paths {
        read(path, &mut |name, slice| {
            check_params(name, &slice, &args.set)?;
            match &mut merge {
                Some(merge) => merge.add(name, &slice)?,
                None => merge = Some(Merge::new(name, slice)),
            }
            Ok(())
        })?;
    }
    let merge = merge.filter(|merge| merge.statistics().runs() > 0);
    let merge = merge.ok_or_else(|| Error::Fault("the slices hold no runs".to_owned()))?;
    match merge.missing() {
        Some(runs) if args.allow_gaps => {
            let held = merge.statistics().runs();
            note(&format!(
                "warning: no slice holds {runs}; this is the result of the other {held}"
            ));
        }
        Some(runs) => {
            let advice = "add the missing slices, or accept fewer runs with --allow-gaps";
            return Err(Error::Fault(format!("no slice holds {runs}; {advice}")));
        }
        None => {}
    }
    print(merge.csv())
}

/// Hands over each slice of a file, with a name for it.
fn read(path: &Path, found: &mut dyn FnMut(&str, Slice) -> Result) -> Result {
    let mut file = BufReader::new(reader(path).map_err(|error| unreadable(path, &error))?);
    let name = |number: usize| match number {
        1 => display_name(path),
        _ => format!("slice {number} of {}", display_name(path)),
    };
    let refuse = |number, error: SliceError| Error::Fault(format!("{}: {error}", name(number)));
    let (mut slices, mut number, mut bytes) = (SliceReader::default(), 1, Vec::new());
    loop {
        bytes.clear();
        let length = file.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes);
        if length.map_err(|error| unreadable(path, &error))? == 0 {
            return slices.finish().map_err(|error| refuse(number, error));
        }
        let line = String::from_utf8_lossy(&bytes);
        let completed = slices.line(line.trim_end_matches(['\n', '\r']));
        if let Some(slice) = completed.map_err(|error| refuse(number, error))? {
            found(&name(number), slice)?;
            number += 1;
        }
    }
}

fn check_params(name: &str, slice: &Slice, expected: &[(String, f64)]) -> Result {
    for (param, value) in expected {
        let problem = match slice.param(param) {
            Some(own) if own == *value => continue,
            Some(own) => format!("`{param}` = {}, not {}", number_text(own), number_text(*value)),
            None => format!("a model that has no param `{param}`"),
        };
        return Err(Error::Fault(format!("{name} was computed with {problem}")));
    }
    Ok(())
}

//! `cwc sweep`.

use std::time::Instant;

use cwc_core::Model;
use cwc_ensemble::{Axis, Experiment, choose_columns};

use crate::error::{Error, Result};
use crate::input::{ModelArgs, Source};
use crate::output::{self, print, progress};
use crate::pool;
use crate::settings::{ColumnArgs, SamplingArgs};

/// Points are computed and printed a group at a time, so memory does not grow with their number.
const MAX_GROUP_POINTS: u64 = 256;
const MAX_GROUP_CELLS: u64 = 4_000_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// A param to sweep in place of the model's `sweep` statements, written as in one:
    /// k=5,20 or "k=0.1 to 10 points 9 log" (once or twice)
    #[arg(long, value_name = "NAME=VALUES")]
    over: Vec<String>,
    #[command(flatten)]
    sampling: SamplingArgs,
    #[command(flatten)]
    columns: ColumnArgs,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open_with_columns(&args.columns.columns)?;
    let mut model = source.check(&args.model.set)?;
    choose_columns(&mut model, &args.columns.columns)?;
    let axes = axes(args, &source, &model)?;
    let given = args.sampling.given(&model)?;
    let experiment = Experiment::new(&source.text, &args.model.set, &model, given, axes);
    let experiment = args.columns.of(experiment);
    let (points, runs) = (experiment.points(), experiment.settings().runs());
    let group = (MAX_GROUP_CELLS / experiment.cells().max(1)).clamp(1, MAX_GROUP_POINTS) as usize;
    let bar = progress(points as u64 * runs).with_message(format!("of {points} × {runs} runs"));
    let (started, mut steps, mut stuck) = (Instant::now(), 0, 0);
    for first in (0..points).step_by(group) {
        let group = first..points.min(first + group);
        let computed =
            pool::compute(&experiment, group.clone(), 0..runs, args.sampling.threads(), &bar)?;
        stuck += computed.stuck;
        for (point, statistics) in group.zip(computed.statistics) {
            steps += statistics.steps();
            let header = if point == 0 { experiment.sweep_header() } else { String::new() };
            bar.suspend(|| print(header + &experiment.sweep_rows(point, &statistics)))?;
        }
    }
    drop(bar);
    pool::note_stuck(stuck, points as u64 * runs);
    if args.sampling.stats {
        output::stats(steps, started.elapsed());
    }
    Ok(())
}

/// The axes of the flags, or else those of the model that `--set` does not pin to one value.
fn axes(args: &Args, source: &Source, model: &Model) -> Result<Vec<Axis>> {
    let is_set = |axis: &Axis| args.model.set.iter().any(|(name, _)| *name == axis.param);
    if args.over.is_empty() {
        let mut axes = Axis::of(model);
        axes.retain(|axis| !is_set(axis));
        if axes.is_empty() {
            return Err(Error::Usage(format!(
                "{} has no `sweep` of a param that is not set; add one, or give --over k=5,20",
                source.name
            )));
        }
        return Ok(axes);
    }
    let axes = flag_axes(&args.over, model)?;
    match axes.iter().find(|axis| is_set(axis)) {
        Some(axis) => {
            Err(Error::Usage(format!("`{}` is given to both --set and --over", axis.param)))
        }
        None => Ok(axes),
    }
}

/// Reads the flags as `sweep` statements beside the model's params, so that both have one syntax.
fn flag_axes(flags: &[String], model: &Model) -> Result<Vec<Axis>> {
    let mut text = String::new();
    for param in &model.params {
        text += &format!("param {} = {:e}\n", cwc_core::quote(&param.name), param.value);
    }
    for flag in flags {
        text += &format!("sweep {}\n", flag.replace(['\n', '\r'], " "));
    }
    let errors = match cwc_syntax::compile(&text) {
        Ok(swept) => return Ok(Axis::of(&swept)),
        Err(diagnostics) => diagnostics.into_iter().filter(|found| found.is_error()),
    };
    let causes: Vec<_> = errors.map(|error| format!("{}; {}", error.message, error.help)).collect();
    Err(Error::Usage(format!("in --over: {}", causes.join("\n"))))
}

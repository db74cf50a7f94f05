//! `cwc run`.

use std::ops::Range;
use std::time::Instant;

use cwc_core::limits::{MAX_SAMPLES, MAX_TABLE_CELLS};
use cwc_core::{Histogram, Method, Model, Quantity, number_text};
use cwc_ensemble::{Experiment, Slice, TraceCsv, choose_columns, csv, final_term};
use cwc_sim::{Program, Recorder, SampleTimes, Simulation};
use cwc_syntax::Checked;

use crate::error::{Error, Result};
use crate::input::ModelArgs;
use crate::output::{self, note, print, progress};
use crate::settings::{ColumnArgs, SamplingArgs};
use crate::{per_run, pool};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    sampling: SamplingArgs,
    #[command(flatten)]
    columns: ColumnArgs,
    /// Compute only part I of N equal parts, or runs FIRST to LAST, and print a slice for `cwc merge`
    #[arg(long, value_name = "I/N|FIRST-LAST", value_parser = part, group = "output")]
    slice: Option<Part>,
    /// Print `time,rule,A,B`: a row for the start of one run, and one after every step and event
    #[arg(long, group = "output")]
    trace: bool,
    /// Print `run,time,A,B`: every run of an ensemble
    #[arg(long, group = "output")]
    each_run: bool,
    /// Print the last term of one run, as source
    #[arg(long, group = "output")]
    final_term: bool,
    /// Print `time,value,count` for a `histogram` of the model, as a mean over the runs
    #[arg(long, value_name = "NAME", group = "output")]
    histogram: Option<String>,
    /// Print rows at these times only, and end at the last
    #[arg(long, value_name = "T1,T2,…", value_parser = times, conflicts_with_all = ["slice", "trace"])]
    times: Option<SampleTimes>,
}

fn times(text: &str) -> std::result::Result<SampleTimes, String> {
    let times: Option<Vec<f64>> = text.split(',').map(|time| time.trim().parse().ok()).collect();
    let times = times.filter(|times| times.len() <= MAX_SAMPLES as usize);
    times.and_then(|times| SampleTimes::chosen(&times)).ok_or_else(|| {
        format!("list up to {MAX_SAMPLES} times, zero or more and in order, as in 1,2.5,10")
    })
}

/// Of a trace, which is printed as it is made because it has no bound.
const BYTES_AT_ONCE: usize = 1 << 16;

/// Both forms count from 1.
#[derive(Clone, Copy)]
enum Part {
    Share { index: u64, of: u64 },
    Runs { first: u64, last: u64 },
}

fn part(text: &str) -> std::result::Result<Part, &'static str> {
    let pair = |separator| {
        let (a, b) = text.split_once(separator)?;
        Some((a.parse().ok()?, b.parse().ok()?)).filter(|&(a, b): &(u64, u64)| 1 <= a && a <= b)
    };
    let share = pair('/').map(|(index, of)| Part::Share { index, of });
    let runs = pair('-').map(|(first, last)| Part::Runs { first, last });
    share
        .or(runs)
        .ok_or("write 3/8 for the third of eight parts, or 1-500 for those runs; both count from 1")
}

impl Part {
    fn runs(self, total: u64) -> Result<Range<u64>> {
        match self {
            Part::Share { index, of } => {
                let bound = |parts| (u128::from(total) * u128::from(parts) / u128::from(of)) as u64;
                Ok(bound(index - 1)..bound(index))
            }
            Part::Runs { first, last } if last <= total => Ok(first - 1..last),
            Part::Runs { last, .. } => Err(Error::Usage(format!(
                "the slice ends at run {last}, but the ensemble has {total}; \
                 give the size of the whole with --runs"
            ))),
        }
    }
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open_with_columns(&args.columns.columns)?;
    let Checked { mut model, histograms, .. } = source.check_in_full(&args.model.set)?;
    choose_columns(&mut model, &args.columns.columns)?;
    let is_ode = model.method() == Method::Ode;
    for (is_given, flag, lack) in [
        (args.trace, "--trace", "no steps"),
        (args.final_term, "--final-term", "real amounts, which a term cannot hold"),
        (args.histogram.is_some(), "--histogram", "real amounts, which cannot be tallied"),
    ] {
        if is_given && is_ode {
            let message = format!("{flag} needs `--method exact`: a run of `ode` has {lack}");
            return Err(Error::Usage(message));
        }
    }
    let quantity = args.histogram.as_ref().map(|name| named(&histograms, name)).transpose()?;
    if args.slice.is_some() && !is_ode && args.sampling.seed.or(model.settings.seed).is_none() {
        let message = "all slices of an ensemble must share a seed; give one with --seed";
        return Err(Error::Usage(message.to_owned()));
    }
    if args.trace && args.sampling.runs > Some(1) {
        return Err(Error::Usage("a trace is of one run; leave out --runs".to_owned()));
    }
    if args.final_term && args.sampling.runs > Some(1) {
        return Err(Error::Usage("a final term is of one run; leave out --runs".to_owned()));
    }
    if args.slice.is_none() && !model.sweeps.is_empty() {
        note("the model's `sweep` is left out; `cwc sweep` follows it");
    }
    let given = args.sampling.given(&model)?;
    let experiment = Experiment::new(&source.text, &args.model.set, &model, given, Vec::new());
    let experiment = sampled(args, args.columns.of(experiment))?;
    let (started, threads) = (Instant::now(), args.sampling.threads());
    let (text, steps) = match (args.slice, experiment.settings().runs()) {
        _ if args.trace => (String::new(), trace(&experiment, model)?),
        _ if args.each_run => {
            (String::new(), per_run::each_run(&experiment, &Program::new(model), threads)?)
        }
        _ if let Some(quantity) = quantity => {
            per_run::histogram(&experiment, &Program::new(model), quantity, threads)?
        }
        (None, runs) if runs == 1 || args.final_term => single(args, &experiment, model)?,
        _ => ensemble(args, &experiment, &model)?,
    };
    let elapsed = started.elapsed();
    print(text)?;
    if args.sampling.stats {
        output::stats(steps, elapsed);
    }
    Ok(())
}

fn named<'h>(histograms: &'h [Histogram], name: &str) -> Result<&'h Quantity> {
    let found = histograms.iter().find(|histogram| histogram.name == name);
    found.map(|histogram| &histogram.quantity).ok_or_else(|| {
        let names = Vec::from_iter(histograms.iter().take(20).map(|it| it.name.as_str()));
        let help = match names[..] {
            [] => {
                "declare one, as in `histogram name = count(a in ~X) for (cell ~x | ~X)`".to_owned()
            }
            _ => format!("it has `{}`", names.join("`, `")),
        };
        Error::Fault(format!("the model has no histogram `{name}`; {help}"))
    })
}

/// The experiment at the times of `--times`, if there are any.
fn sampled(args: &Args, experiment: Experiment) -> Result<Experiment> {
    let Some(times) = &args.times else { return Ok(experiment) };
    if args.sampling.time.until.is_some_and(|until| times.iter().any(|time| time > until)) {
        return Err(Error::Usage(
            "one of --times lies after the end; leave out --until".to_owned(),
        ));
    }
    let experiment = experiment.at_times(times.clone());
    if experiment.cells() > MAX_TABLE_CELLS {
        return Err(Error::Fault(format!(
            "so many times are more than the limit of {MAX_TABLE_CELLS} numbers; \
             list fewer, or choose curves with `observe`"
        )));
    }
    Ok(experiment)
}

/// The CSV or the last term of the first run, and its number of steps.
fn single(args: &Args, experiment: &Experiment, model: Model) -> Result<(String, u64)> {
    let (times, runs) = (experiment.times(), experiment.settings().runs());
    if runs > 1 {
        note(&format!("this is the last term of the first of the model's {runs} runs"));
    }
    let end = times.iter().last().unwrap_or_default();
    let start = Simulation::new(&Program::new(model), experiment.seed(), 0)?;
    let mut recorder = Recorder::new(start, times.clone());
    let bar = progress(1000);
    let mut table = Vec::new();
    while !recorder.finished() {
        recorder.advance(f64::INFINITY, pool::BUDGET, &mut table)?;
        let simulation = recorder.simulation();
        bar.set_position((simulation.time() / end * 1000.0) as u64);
        if simulation.steps() > 0 {
            bar.set_message(format!("{} steps", simulation.steps()));
        }
    }
    drop(bar);
    let simulation = recorder.simulation();
    if recorder.stuck() {
        note(&format!("no rule applies from time {} on", number_text(simulation.time())));
    }
    let text = match args.final_term {
        true => final_term(simulation),
        false => csv::run(experiment.names(), times.clone(), &table),
    };
    Ok((text, simulation.steps()))
}

/// Prints the trace of the first run, up to its end or its failure. Gives its number of steps.
fn trace(experiment: &Experiment, model: Model) -> Result<u64> {
    let settings = experiment.settings();
    if settings.runs() > 1 {
        note(&format!("this is the trace of the first of the model's {} runs", settings.runs()));
    }
    let mut trace = TraceCsv::new(model, experiment.seed(), settings.until())?;
    loop {
        let mut text = String::new();
        let is_complete = trace.write(&mut text, BYTES_AT_ONCE);
        print(text)?;
        if is_complete? {
            return Ok(trace.steps());
        }
    }
}

/// The CSV of all runs or the slice of some, and their number of steps.
fn ensemble(args: &Args, experiment: &Experiment, model: &Model) -> Result<(String, u64)> {
    let settings = experiment.settings();
    let runs = args.slice.map_or(Ok(0..settings.runs()), |part| part.runs(settings.runs()))?;
    let count = runs.end - runs.start;
    let bar = progress(count).with_message(format!("of {count} runs"));
    let mut computed =
        pool::compute(experiment, 0..1, runs.clone(), args.sampling.threads(), &bar)?;
    drop(bar);
    pool::note_stuck(computed.stuck, count);
    let statistics = computed.statistics.remove(0);
    let steps = statistics.steps();
    let text = match args.slice {
        Some(_) => Slice::new(model, settings, runs, statistics).to_string(),
        None => statistics.csv_at(experiment.names(), settings.runs(), experiment.times().clone()),
    };
    Ok((text, steps))
}

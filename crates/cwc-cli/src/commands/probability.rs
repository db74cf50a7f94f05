//! `cwc probability`.

use std::rc::Rc;

use clap::value_parser;
use cwc_analysis::{Bounds, Estimate, rounded};
use cwc_core::Property;
use cwc_core::limits::MAX_RUNS;
use cwc_sim::Program;
use serde_json::json;

use crate::analysis::{AllowanceArgs, finish, properties, suggest_bounds};
use crate::error::{Error, Result};
use crate::estimation::estimate;
use crate::input::ModelArgs;
use crate::output::{note, print, printable};
use crate::settings::{ThreadArgs, draw_seed};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// A property's name, or one such as 'eventually count(a) > 3 within 10' [default: each]
    property: Option<String>,
    /// Use only this method [default: both]
    #[arg(long, value_name = "METHOD")]
    by: Option<Method>,
    /// The number of runs to simulate
    #[arg(long, value_name = "R", default_value_t = 10_000, value_parser = value_parser!(u64).range(1..=MAX_RUNS))]
    runs: u64,
    /// The seed [default: the model's, or one is drawn and shown]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    allowance: AllowanceArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Compute it from the Markov chain
    Chain,
    /// Estimate it from runs
    Simulation,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open_as_chain()?;
    let (model, properties) = properties(&args.model, &source, args.property.as_deref())?;
    let seed = match args.seed.or(model.settings.seed) {
        _ if args.by == Some(Method::Chain) => None,
        None => Some(draw_seed()?),
        seed => seed,
    };
    let (program, model) = (Program::new(model.clone()), Rc::new(model));
    for property in properties {
        let task =
            cwc_analysis::probability(model.clone(), property.clone(), args.allowance.allowance());
        let solved = (args.by != Some(Method::Simulation)).then(|| finish(task));
        let suggest = || suggest_bounds(&args.model, &source, &property);
        let exact = match solved {
            Some(Err(refusal)) if args.by == Some(Method::Chain) => {
                let is_too_large = refusal.calls_for_a_bound();
                Error::from(refusal).report();
                if is_too_large {
                    suggest();
                }
                return Err(Error::Reported);
            }
            Some(Err(refusal)) => {
                note(&format!("no exact answer: {refusal}"));
                None
            }
            solved => solved.transpose()?,
        };
        let simulate = |seed| estimate(&program, &property, seed, args.runs, args.threads.count());
        let estimate = seed.map(simulate).transpose()?;
        let write = if args.json { object } else { text };
        print(write(&property, exact, estimate))?;
        let is_decided = exact.is_some_and(|exact| exact.is_decided())
            || estimate.is_some_and(|estimate| estimate.undecided == 0);
        if !is_decided {
            suggest();
        }
    }
    Ok(())
}

fn object(property: &Property, exact: Option<Bounds>, estimate: Option<Estimate>) -> String {
    let simulated = estimate.map(|estimate| {
        let ((lower, upper), Estimate { satisfied, violated, undecided }) =
            (estimate.interval(), estimate);
        json!({
            "satisfied": satisfied, "violated": violated, "undecided": undecided,
            "lower": lower, "upper": upper,
        })
    });
    let Property { name, text, .. } = property;
    json!({"name": name, "property": text, "exact": exact, "simulated": simulated}).to_string()
        + "\n"
}

fn text(property: &Property, exact: Option<Bounds>, estimate: Option<Estimate>) -> String {
    let mut out = format!("{}: {}\n", property.name, property.text);
    if let Some(exact) = exact {
        let error = rounded(exact.upper - exact.lower + exact.error, 1);
        let label = if exact.is_decided() { "exact" } else { "undecided" };
        out += &format!("  {label:10} {} (error {error}, {} states)\n", exact.text(), exact.states);
    }
    if let Some(estimate) = estimate {
        out += &format!("  simulated  {}\n", estimate.text());
    }
    printable(&out)
}

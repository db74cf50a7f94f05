//! `cwc probability`.

use std::rc::Rc;

use clap::value_parser;
use cwc_analysis::{Bounds, Estimate, Estimator, rounded};
use cwc_core::Property;
use cwc_core::limits::MAX_RUNS;
use cwc_sim::Program;
use serde_json::json;

use crate::analysis::{AllowanceArgs, finish, properties};
use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::{note, print, printable, progress};
use crate::settings::draw_seed;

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
    let (model, properties) = properties(&args.model, args.property.as_deref())?;
    let seed = match args.seed.or(model.settings.seed) {
        _ if args.by == Some(Method::Chain) => None,
        None => Some(draw_seed()?),
        seed => seed,
    };
    let (program, model) = (Program::new(model.clone()), Rc::new(model));
    for property in properties {
        let task =
            cwc_analysis::probability(model.clone(), property.clone(), args.allowance.allowance());
        let exact = match args.by {
            Some(Method::Simulation) => None,
            Some(Method::Chain) => Some(finish(task)?),
            None => {
                finish(task).inspect_err(|error| note(&format!("no exact answer: {error}"))).ok()
            }
        };
        let estimator =
            seed.map(|seed| Estimator::new(program.clone(), property.clone(), seed, args.runs));
        let estimate = estimator.map(|estimator| simulate(estimator, args.runs)).transpose()?;
        let write = if args.json { object } else { text };
        print(write(&property, exact, estimate))?;
    }
    Ok(())
}

fn simulate(mut estimator: Estimator, runs: u64) -> Result<Estimate> {
    let bar = progress(runs);
    while !estimator.work(500_000)? {
        bar.set_position(estimator.estimate().runs());
        bar.set_message(estimator.estimate().text());
    }
    Ok(estimator.estimate())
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
        out += &format!("  exact      {} (error {error}, {} states)\n", exact.text(), exact.states);
    }
    if let Some(estimate) = estimate {
        out += &format!("  simulated  {}\n", estimate.text());
    }
    printable(&out)
}

//! `cwc long-run`.

use cwc_analysis::{Fate, LongRun, rounded};
use serde_json::json;

use super::solve::print_distributions;
use crate::analysis::{AllowanceArgs, finish, with_ways_forward};
use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::{note, print, printable};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print observable,value,probability instead
    #[arg(long, conflicts_with = "json")]
    distribution: bool,
    #[command(flatten)]
    allowance: AllowanceArgs,
}

pub fn run(args: &Args) -> Result {
    let model = std::rc::Rc::new(args.model.load()?);
    let names = cwc_ensemble::csv::names(&model);
    let found = finish(cwc_analysis::long_run(model.clone(), args.allowance.allowance()))
        .map_err(|refusal| with_ways_forward(&args.model, model, &refusal))?;
    note(&format!("{} states; numerical error about {}", found.states, rounded(found.error, 1)));
    if !found.complete {
        let lost = found.lost_text(2);
        note(&format!("warning: the chain is truncated, with probability {lost} at its edge"));
    }
    let described = names.iter().zip(&found.observables);
    let described = described.filter_map(|(name, found)| Some((name, found.as_ref()?)));
    if args.distribution {
        return print_distributions(&mut described.map(|(name, found)| (name, &found.1)));
    }
    if args.json {
        let observables: Vec<_> = described
            .map(|(name, (spread, _))| json!({"name": name, "mean": spread.mean, "sd": spread.deviation}))
            .collect();
        let LongRun { fates, components, settling_time, states, complete, lost, error, .. } =
            &found;
        let fate = |fate: &Fate| {
            json!({
                "probability": fate.probability, "states": fate.states, "dead_end": fate.dead_end,
                "term": fate.likeliest.term,
            })
        };
        let fates: Vec<_> = fates.iter().map(fate).collect();
        let object = json!({
            "fates": fates, "components": components, "settling_time": settling_time,
            "observables": observables,
            "states": states, "complete": complete, "lost": lost, "error": error,
        });
        return print(format_args!("{object}\n"));
    }
    let mut out = fates(&found);
    for (name, (spread, _)) in described {
        let (mean, deviation) = (rounded(spread.mean, 6), rounded(spread.deviation, 6));
        out += &format!("{name}: mean {mean}, sd {deviation}\n");
    }
    print(printable(&out))
}

fn fates(found: &LongRun) -> String {
    let mut out = String::new();
    for Fate { probability, states, truncated, dead_end, likeliest } in &found.fates {
        let kind = match states {
            _ if *dead_end => "ends in".to_owned(),
            _ if *truncated => {
                format!("moves among {states} explored states and others, most often")
            }
            1 => "stays in".to_owned(),
            _ => format!("moves among {states} states, most often"),
        };
        out += &format!("probability {}: {kind} {}\n", rounded(*probability, 6), likeliest.term);
    }
    if let more @ 1.. = found.components as usize - found.fates.len() {
        out += &format!("and {more} less likely fates\n");
    }
    if found.settling_time > 0.0 {
        out += &format!("mean time to get there: {}\n", rounded(found.settling_time, 6));
    }
    out
}

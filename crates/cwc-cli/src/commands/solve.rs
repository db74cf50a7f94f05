//! `cwc solve`.

use std::rc::Rc;

use cwc_analysis::{Distribution, rounded};
use cwc_core::number_text;
use cwc_ensemble::csv;

use crate::analysis::{AllowanceArgs, finish};
use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::{note, print};
use crate::settings::TimeArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    time: TimeArgs,
    /// Print observable,value,probability at the end time instead
    #[arg(long)]
    distribution: bool,
    #[command(flatten)]
    allowance: AllowanceArgs,
}

pub fn run(args: &Args) -> Result {
    let model = Rc::new(args.model.load()?);
    let mut settings = args.time.settings(&model)?;
    let mut marks = Vec::new();
    if args.distribution {
        (settings.samples, marks) = (Some(1), vec![1]);
    }
    let names = csv::names(&model);
    let solution = finish(cwc_analysis::solve(model, settings, marks, args.allowance.allowance()))?;
    let lost = rounded(solution.lost, 2);
    note(&format!("{} states; probability lost to truncation: {lost}", solution.states));
    if let Some(last) = solution.distributions.last() {
        return print_distributions(&mut names.iter().zip(last));
    }
    let (means, deviations) = solution.tables();
    print(csv::ensemble(&names, &settings, &means, &deviations))
}

pub fn print_distributions(named: &mut dyn Iterator<Item = (&String, &Distribution)>) -> Result {
    let mut out = String::from("observable,value,probability\n");
    for (name, distribution) in named {
        let name = csv::field(name);
        for &(value, probability) in distribution {
            out += &format!("{name},{},{}\n", number_text(value), number_text(probability));
        }
    }
    print(out)
}

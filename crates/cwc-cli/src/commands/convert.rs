//! `cwc convert`.

use super::explore;
use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The format to print
    #[arg(long, value_name = "FORMAT")]
    to: Target,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// CWC source
    Cwc,
    /// The Markov chain's transitions, as PRISM's explicit .tra file
    Prism,
    /// The Markov chain for Graphviz
    Dot,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open()?;
    let model = source.check(&args.model.set)?;
    match args.to {
        Target::Prism => explore::print_prism(model),
        Target::Dot => explore::print_dot(model, cwc_analysis::Limits::default()),
        Target::Cwc => print(source.with_params(&args.model.set)),
    }
}

//! `cwc convert`.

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
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open()?;
    source.check(&args.model.set)?;
    match args.to {
        Target::Cwc => print(source.with_params(&args.model.set)),
    }
}

//! `cwc check`.

use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::note;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open()?;
    let model = source.check(&args.model.set)?;
    let counted = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    note(&format!(
        "{}: ok, with {}, {} and {}",
        source.name,
        counted(model.rules.len(), "rule"),
        counted(model.params.len(), "param"),
        counted(model.observables.len(), "observable"),
    ));
    Ok(())
}

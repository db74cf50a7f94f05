//! `cwc convert`.

use cwc_formats::sbml::{self, ExportError};

use super::explore;
use crate::error::{Error, Result};
use crate::input::{ModelArgs, Source};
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
    /// SBML Level 3 Version 2, if the compartment structure is fixed
    Sbml,
    /// The Markov chain's transitions, as PRISM's explicit .tra file
    Prism,
    /// The Markov chain for Graphviz
    Dot,
}

pub fn run(args: &Args) -> Result {
    let source = match args.to {
        Target::Cwc => args.model.open()?,
        _ => args.model.open_as_chain()?,
    };
    let model = source.check(&args.model.set)?;
    match args.to {
        Target::Sbml => print(sbml::export(&model).map_err(|error| unexportable(&source, &error))?),
        Target::Prism => explore::print_prism(model),
        Target::Dot => explore::print_dot(model, explore::drawable()),
        Target::Cwc => print(source.with_params(&args.model.set)?),
    }
}

fn unexportable(source: &Source, error: &ExportError) -> Error {
    let mut place = source.name.clone();
    if let ExportError::ChangesStructure { span, .. } | ExportError::Unsupported { span, .. } =
        error
    {
        let (line, column) = cwc_syntax::line_and_column(&source.text, span.start);
        place += &format!(":{line}:{column}");
    }
    Error::Fault(format!("{place}: {error}"))
}

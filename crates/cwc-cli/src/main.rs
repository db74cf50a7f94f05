//! `cwc`, the command line of the CWC workbench.

mod analysis;
mod commands;
mod diagnostics;
mod error;
mod estimation;
mod input;
mod output;
mod per_run;
mod pool;
mod settings;

use std::process::ExitCode;

use clap::Parser;

/// Simulate and analyse models in the Stochastic Calculus of Wrapped Compartments
#[derive(Parser)]
#[command(name = "cwc", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error.report(),
    }
}

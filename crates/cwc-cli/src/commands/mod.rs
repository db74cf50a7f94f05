//! One module per subcommand, each with its `Args` and a `run`.

mod check;
mod convert;
mod explore;
mod fmt;
mod long_run;
mod mark;
mod merge;
mod probability;
mod reach;
mod run;
mod solve;
mod steps;
mod sweep;

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Report a model's errors and warnings
    Check(check::Args),
    /// List every step that the starting term can take
    Steps(steps::Args),
    /// Simulate one run or an ensemble, and print CSV
    Run(run::Args),
    /// Simulate an ensemble for each value of one or two params, and print tidy CSV
    Sweep(sweep::Args),
    /// Combine the slices of an ensemble into the CSV of the whole
    Merge(merge::Args),
    /// Count the states and transitions of the Markov chain, or export it
    Explore(explore::Args),
    /// Say whether a condition can ever hold, with a shortest path to it
    Reach(reach::Args),
    /// Compute the means and deviations of an ensemble exactly, and print CSV
    Solve(solve::Args),
    /// Compute where runs end up, and the observables' long-run means
    LongRun(long_run::Args),
    /// Find the probability of each property, exactly and by simulation
    Probability(probability::Args),
    /// Print a model in another format
    Convert(convert::Args),
    /// Lay out CWC source in the standard way, keeping comments
    Fmt(fmt::Args),
    /// Mark answers to a lesson, and print CSV
    Mark(mark::Args),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Command::Check(args) => check::run(&args),
            Command::Steps(args) => steps::run(&args),
            Command::Run(args) => run::run(&args),
            Command::Sweep(args) => sweep::run(&args),
            Command::Merge(args) => merge::run(&args),
            Command::Explore(args) => explore::run(&args),
            Command::Reach(args) => reach::run(&args),
            Command::Solve(args) => solve::run(&args),
            Command::LongRun(args) => long_run::run(&args),
            Command::Probability(args) => probability::run(&args),
            Command::Convert(args) => convert::run(&args),
            Command::Fmt(args) => fmt::run(&args),
            Command::Mark(args) => mark::run(&args),
        }
    }
}

//! What `cwc run` prints of an ensemble in place of its means: every run, or a histogram.

use std::ops::Range;
use std::thread;

use cwc_core::Quantity;
use cwc_ensemble::{EachRunCsv, Experiment, Tallier, Tally};
use cwc_sim::{Batch, Program};

use crate::error::Result;
use crate::output::{print, progress};
use crate::pool::BUDGET;

/// The numbers that all threads together hold as text before they are printed.
const CELLS_AT_ONCE: u64 = 8_000_000;

const MAX_SHARE: u64 = 16 * Batch::LANES as u64;

/// Prints the runs as they come, up to one that fails. Gives their number of steps.
pub fn each_run(experiment: &Experiment, program: &Program, threads: usize) -> Result<u64> {
    print(EachRunCsv::header(experiment))?;
    let compute = |runs| {
        let (mut csv, mut text) = (EachRunCsv::new(experiment, program, runs), String::new());
        let steps = csv.write(&mut text, u64::MAX).map(|_| csv.steps());
        (text, steps)
    };
    let mut steps = 0;
    in_order(experiment, threads, &compute, &mut |(text, taken)| {
        print(text)?;
        steps += taken?;
        Ok(())
    })?;
    Ok(steps)
}

/// The CSV of a histogram, and the number of steps.
pub fn histogram(
    experiment: &Experiment,
    program: &Program,
    quantity: &Quantity,
    threads: usize,
) -> Result<(String, u64)> {
    let compute = |runs| -> Result<Tally> {
        let (mut tallier, mut tally) =
            (Tallier::new(experiment, program, quantity, runs), Tally::default());
        while !tallier.work(&mut tally, BUDGET)? {}
        Ok(tally)
    };
    let mut total = Tally::default();
    in_order(experiment, threads, &compute, &mut |tally| Ok(total.merge(&tally?)?))?;
    Ok((total.csv(experiment), total.steps()))
}

/// Shares the runs out among threads, a round at a time, and hands on the results in their order.
fn in_order<T: Send>(
    experiment: &Experiment,
    threads: usize,
    compute: &(dyn Fn(Range<u64>) -> T + Sync),
    take: &mut dyn FnMut(T) -> Result,
) -> Result {
    let runs = experiment.settings().runs();
    let cells = experiment.cells() + 2 * experiment.times().iter().len() as u64;
    let affordable = (CELLS_AT_ONCE / cells).max(1);
    let threads = (threads as u64).min(affordable);
    let share = runs.div_ceil(threads).min(affordable / threads).min(MAX_SHARE);
    let bar = progress(runs).with_message(format!("of {runs} runs"));
    let shares = (0..runs).step_by(share as usize).map(|first| first..runs.min(first + share));
    let mut shares = shares.peekable();
    while shares.peek().is_some() {
        thread::scope(|scope| {
            let start = |runs: Range<u64>| {
                (runs.clone(), thread::Builder::new().spawn_scoped(scope, move || compute(runs)))
            };
            let round: Vec<_> = shares.by_ref().take(threads as usize).map(start).collect();
            round.into_iter().try_for_each(|(runs, thread)| {
                let result = match thread {
                    Ok(thread) => thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it)),
                    // The system has refused a thread.
                    Err(_) => compute(runs.clone()),
                };
                bar.set_position(runs.end);
                bar.suspend(|| take(result))
            })
        })?;
    }
    Ok(())
}

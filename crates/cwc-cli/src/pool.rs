//! The runs of an experiment, spread over threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use cwc_ensemble::{Experiment, Failure, Schedule, Statistics, Task};
use cwc_sim::{Batch, Program};
use indicatif::ProgressBar;

use crate::output::note;

/// Steps between looks at the progress bar and at other threads' failures.
pub const BUDGET: u64 = 200_000;

const MAX_TASK_RUNS: u64 = 4096;

/// A thread takes some 160 bytes per number of a table, so this is about 8 GB for them all.
const MAX_CELLS_OF_ALL_THREADS: u64 = 50_000_000;

pub struct Computed {
    /// For each point.
    pub statistics: Vec<Statistics>,
    /// The runs that reached a term to which no rule applies.
    pub stuck: u64,
}

/// Computes `runs` at each of `points`, or finds the first failure. `bar` counts runs.
pub fn compute(
    experiment: &Experiment,
    points: Range<usize>,
    runs: Range<u64>,
    threads: usize,
    bar: &ProgressBar,
) -> Result<Computed, Failure> {
    let useful = (runs.end - runs.start) * points.len() as u64;
    let affordable = MAX_CELLS_OF_ALL_THREADS / experiment.cells().max(1);
    let threads = (threads as u64).min(useful).min(affordable).max(1) as usize;
    let pool = Pool {
        experiment,
        first_point: points.start,
        points: points.clone().map(|_| (OnceLock::new(), Mutex::new(empty(experiment)))).collect(),
        schedule: Mutex::new(Schedule::new(points, runs, threads)),
        stuck: AtomicU64::new(0),
        bar,
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, || pool.work());
        }
        pool.work();
    });
    if let Some(failure) = lock(&pool.schedule).failure() {
        return Err(failure.clone());
    }
    let totals = pool.points.iter().map(|(_, total)| std::mem::take(&mut *lock(total)));
    Ok(Computed { statistics: totals.collect(), stuck: pool.stuck.into_inner() })
}

pub fn note_stuck(stuck: u64, runs: u64) {
    if stuck > 0 {
        note(&format!("no rule applies by the end of {stuck} of the {runs} runs"));
    }
}

type Point = (OnceLock<Result<Program, Failure>>, Mutex<Statistics>);

struct Pool<'a> {
    experiment: &'a Experiment,
    first_point: usize,
    points: Vec<Point>,
    schedule: Mutex<Schedule>,
    stuck: AtomicU64,
    bar: &'a ProgressBar,
}

impl Pool<'_> {
    fn work(&self) {
        let next = || lock(&self.schedule).take(MAX_TASK_RUNS);
        while let Some(task) = next() {
            if let Err(failure) = self.finish(&task) {
                lock(&self.schedule).fail(failure);
            }
        }
    }

    fn finish(&self, task: &Task) -> Result<(), Failure> {
        let experiment = self.experiment;
        let (program, total) = &self.points[task.point - self.first_point];
        let program = program.get_or_init(|| experiment.program(task.point)).clone()?;
        let mut batch =
            Batch::new(&program, experiment.times().clone(), experiment.seed(), task.runs.clone());
        let (mut statistics, mut done) = (empty(experiment), false);
        while !done && lock(&self.schedule).needs(task) {
            let before = statistics.runs();
            done = batch
                .work(BUDGET, &mut |_, table, steps| statistics.add(table, steps))
                .map_err(|error| experiment.failure(task.point, &error))?;
            self.bar.inc(statistics.runs() - before);
        }
        self.stuck.fetch_add(batch.stuck(), Ordering::Relaxed);
        lock(total).merge(&statistics);
        Ok(())
    }
}

fn empty(experiment: &Experiment) -> Statistics {
    Statistics::new(experiment.times().iter().len() as u32 - 1, experiment.names().len())
}

/// A panic in another thread ends the program when the scope closes, so it needs no handling here.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! An earlier state of the run, worked out again from a checkpoint.

use cwc_sim::Stop;

use super::past::Past;
use super::run::Run;

/// Samples that one call may pass, so that a quiet run yields too.
const MOST_SAMPLES: usize = 256;

/// Where a replay goes. It must not lie beyond the present.
#[derive(Clone, Copy)]
pub enum Goal {
    Time(f64),
    /// Just after so many changes. Events that are due together cannot be parted, so it may be more.
    AtLeast(u64),
    /// The same, but it may be fewer.
    AtMost(u64),
}

impl Goal {
    /// Whether going on from this run leads there.
    fn lies_ahead_of(self, run: &Run) -> bool {
        match self {
            Goal::Time(time) => run.simulation().time() <= time,
            Goal::AtLeast(changes) | Goal::AtMost(changes) => {
                run.changes() < changes || (run.changes() == changes && run.is_at_its_change())
            }
        }
    }
}

pub struct Replay {
    pub run: Run,
    goal: Goal,
    pub has_arrived: bool,
}

impl Replay {
    /// Goes on from `earlier` if no checkpoint is nearer.
    pub fn new(goal: Goal, past: &Past, present: &Run, earlier: Option<Replay>) -> Replay {
        let checkpoint = past.last_checkpoint(present, &|run| goal.lies_ahead_of(run));
        let is_nearer =
            |run: &Run| run.position() >= checkpoint.position() && goal.lies_ahead_of(run);
        let earlier = earlier.map(|replay| replay.run).filter(is_nearer);
        Replay { run: earlier.unwrap_or_else(|| checkpoint.clone()), goal, has_arrived: false }
    }

    /// Takes about `stride` steps towards the goal.
    pub fn work(&mut self, past: &Past, present: &Run, stride: u64) {
        let mut samples = Vec::new();
        for _ in 0..MOST_SAMPLES {
            samples.clear();
            let before = self.run.changes();
            let stop = match self.goal {
                Goal::Time(time) => self.run.advance(time, stride, &mut samples),
                Goal::AtLeast(changes) | Goal::AtMost(changes) if before >= changes => {
                    Ok(Stop::Stuck)
                }
                Goal::AtLeast(changes) | Goal::AtMost(changes) => {
                    // One unit of work can fire every event, and the last change is to be named.
                    match (changes - before - 1) / self.run.model().events.len().max(1) as u64 {
                        0 => self.run.advance_once(f64::INFINITY, &mut samples),
                        safe => self.run.advance(f64::INFINITY, safe.min(stride), &mut samples),
                    }
                }
            };
            let after = self.run.changes();
            self.has_arrived = match self.goal {
                Goal::AtMost(changes) if after > changes && after > before => {
                    return *self = Replay::new(Goal::AtMost(before), past, present, None);
                }
                _ if matches!(stop, Err(_) | Ok(Stop::Stuck)) || self.run.is_finished() => true,
                Goal::Time(time) => stop == Ok(Stop::Time) && self.run.simulation().time() >= time,
                Goal::AtLeast(changes) | Goal::AtMost(changes) => after >= changes,
            };
            if self.has_arrived || after > before {
                return;
            }
        }
    }
}

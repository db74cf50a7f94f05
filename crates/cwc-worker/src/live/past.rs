//! What a run remembers, in bounded memory: moments to undo to, and checkpoints to replay from.

use std::rc::Rc;

use super::run::Run;
use super::{History, Phase, Steering};
use crate::memory;

const MOST_MOMENTS: usize = 1000;
const MOST_CHECKPOINTS: usize = 256;

pub struct Moment {
    pub run: Rc<Run>,
    pub phase: Phase,
    description: String,
}

struct Checkpoint {
    run: Rc<Run>,
    /// Replay cannot cross a step taken by hand, so the checkpoint after one is never thinned out.
    needed: bool,
}

pub struct Past {
    moments: Vec<Moment>,
    current: usize,
    checkpoints: Vec<Checkpoint>,
    /// Steps between checkpoints. It doubles each time they are thinned.
    spacing: u64,
}

/// For the moments, and as much again for the checkpoints.
fn most_bytes() -> usize {
    (memory::limit() as usize / 16).min(64) << 20
}

fn is_too_much<'a>(runs: impl ExactSizeIterator<Item = &'a Rc<Run>>, most: usize) -> bool {
    let count = runs.len();
    count > 1
        && (count > most
            || runs.map(|run| run.simulation().size_in_bytes()).sum::<usize>() > most_bytes())
}

impl Past {
    pub fn new(start: &Run, phase: &Phase, description: &str) -> Past {
        let run = Rc::new(start.clone());
        let moment =
            Moment { run: run.clone(), phase: phase.clone(), description: description.to_owned() };
        Past {
            moments: vec![moment],
            current: 0,
            checkpoints: vec![Checkpoint { run, needed: true }],
            spacing: 2000,
        }
    }

    pub fn history(&self, steerings: Vec<Steering>) -> History {
        History {
            entries: self.moments.iter().map(|moment| moment.description.clone()).collect(),
            current: self.current,
            steerings,
        }
    }

    pub fn present(&self) -> &Moment {
        &self.moments[self.current]
    }

    pub fn go_to(&mut self, moment: usize) -> &Moment {
        self.current = moment.min(self.moments.len() - 1);
        self.present()
    }

    /// Forgets what could be redone, because the run is about to take another way.
    pub fn branch(&mut self) {
        self.moments.truncate(self.current + 1);
        let present = self.present().run.clone();
        self.checkpoints.retain(|checkpoint| checkpoint.run.position() <= present.position());
        if self.checkpoints.is_empty() {
            self.checkpoints.push(Checkpoint { run: present, needed: true });
        }
    }

    /// Makes an earlier state the present, in place of the moments since.
    pub fn rewind(&mut self, run: &Run, description: String) {
        self.moments.retain(|moment| moment.run.position() <= run.position());
        if self.moments.last().is_none_or(|last| last.run.position() < run.position()) {
            self.moments.push(Moment {
                run: Rc::new(run.clone()),
                phase: Phase::Paused,
                description,
            });
        }
        self.current = self.moments.len() - 1;
    }

    pub fn remember(&mut self, run: &Run, phase: &Phase, description: String) {
        let run = Rc::new(run.clone());
        if run.position().0 > self.present().run.position().0 {
            self.keep(Checkpoint { run: run.clone(), needed: true });
        }
        self.moments.push(Moment { run, phase: phase.clone(), description });
        while is_too_much(self.moments.iter().map(|moment| &moment.run), MOST_MOMENTS) {
            self.moments.remove(0);
        }
        self.current = self.moments.len() - 1;
    }

    /// Takes a checkpoint if one is due. Copying must cost little beside the steps since the last.
    pub fn note(&mut self, run: &Run) {
        let last = self.checkpoints.last().map_or(0, |last| last.run.simulation().steps());
        let since = run.simulation().steps().saturating_sub(last);
        if since >= self.spacing {
            let size = run.simulation().size_in_bytes();
            if since >= size as u64 / 16 && size < most_bytes() / 2 {
                self.keep(Checkpoint { run: Rc::new(run.clone()), needed: false });
            }
        }
    }

    fn keep(&mut self, checkpoint: Checkpoint) {
        self.checkpoints.push(checkpoint);
        while is_too_much(
            self.checkpoints.iter().map(|checkpoint| &checkpoint.run),
            MOST_CHECKPOINTS,
        ) {
            let (before, mut spare) = (self.checkpoints.len(), false);
            self.checkpoints.retain(|checkpoint| {
                spare ^= !checkpoint.needed;
                checkpoint.needed || !spare
            });
            if self.checkpoints.len() == before {
                self.checkpoints.remove(0);
            } else {
                self.spacing = self.spacing.saturating_mul(2);
            }
        }
    }

    /// As far back as it can replay.
    pub fn start(&self) -> &Run {
        &self.checkpoints[0].run
    }

    /// The last checkpoint on the way to the present that is early enough, or else the first.
    pub fn last_checkpoint(&self, present: &Run, is_early: &dyn Fn(&Run) -> bool) -> &Run {
        let mut runs = self.checkpoints.iter().map(|checkpoint| &*checkpoint.run);
        runs.rfind(|run| is_early(run) && run.position() <= present.position())
            .unwrap_or(self.start())
    }
}

//! The steps and events around the term on show. A run keeps no record of them, so they are replayed.

use super::past::Past;
use super::replay::{Goal, Replay};
use super::run::Run;
use super::{Change, LogPage};

const CHANGES_PER_PAGE: u64 = 100;

#[derive(Default)]
pub struct Log {
    page: u64,
    entries: Vec<Change>,
    /// The number of the first change that is not listed yet.
    next: u64,
    replay: Option<Replay>,
}

impl Log {
    /// Turns to the page of the run on show, and says whether all of it is listed.
    pub fn turn_to(&mut self, shown: &Run, present: &Run) -> bool {
        let page = shown.changes() / CHANGES_PER_PAGE;
        if page != self.page {
            *self = Log { page, next: page * CHANGES_PER_PAGE, ..Log::default() };
        }
        self.next > present.changes() || self.next / CHANGES_PER_PAGE > page
    }

    /// Forgets what came after this run, which is about to take another way.
    pub fn branch(&mut self, run: &Run) {
        self.entries.retain(|entry| entry.number <= run.changes());
        self.next = self.next.min(run.changes() + 1).max(self.page * CHANGES_PER_PAGE);
        self.replay.take_if(|replay| replay.run.position() > run.position());
    }

    /// Works towards the next entry.
    pub fn work(&mut self, past: &Past, present: &Run, stride: u64) {
        let earlier = self.replay.take();
        let replay = Replay::new(Goal::AtLeast(self.next), past, present, earlier);
        let replay = self.replay.insert(replay);
        replay.work(past, present, stride);
        if replay.has_arrived {
            let change = replay.run.last_change().filter(|change| change.number >= self.next);
            self.entries.extend(change.cloned());
            self.next = self.next.max(replay.run.changes()) + 1;
        }
    }

    pub fn page(&self, past: &Past, present: &Run) -> LogPage {
        let (first, end) = (self.page * CHANGES_PER_PAGE, (self.page + 1) * CHANGES_PER_PAGE);
        let entries = self.entries.iter().filter(|entry| entry.number <= present.changes());
        LogPage {
            entries: entries.cloned().collect(),
            earlier: (first > past.start().changes()).then(|| first - 1),
            later: Some(self.next.max(end)).filter(|&next| next <= present.changes()),
        }
    }
}

//! One run of one model, as the controls drive it.

use cwc_core::{RunError, rounded};
use cwc_sim::{Program, Stop};
use cwc_teach::stepper::Stepper;

use super::log::Log;
use super::past::Past;
use super::replay::{Goal, Replay};
use super::run::Run;
use super::{Pace, Phase, Shown, Steering};

pub struct Session {
    pub run: Run,
    pub phase: Phase,
    pub past: Past,
    /// Every sample of this timeline, those that an undo has hidden included.
    pub table: Vec<f64>,
    /// The samples that the page has and that still hold.
    pub samples_sent: u32,
    /// The run at an earlier time, on its way there or arrived.
    pub replay: Option<Replay>,
    pub log: Log,
    /// Those of this timeline, with what an undo has hidden.
    pub steerings: Vec<Steering>,
    motion: Option<Motion>,
    /// Made when the stepper first asks about the term on show.
    pub stepper: Option<Stepper>,
    /// Steps per look at the clock.
    stride: u64,
}

/// How the run is moving, and since when.
struct Motion {
    /// `None` is a single step.
    pace: Option<Pace>,
    since_ms: f64,
    from_time: f64,
    from_count: u64,
}

/// What a pace counts. In a narrated run an event takes its turn like a step.
fn count(run: &Run, pace: Option<Pace>) -> u64 {
    if pace.is_some_and(Pace::is_narrated) { run.changes() } else { run.simulation().steps() }
}

impl Session {
    pub fn new(program: &Program, seed: u64) -> Result<Session, RunError> {
        let mut run = Run::new(program, seed)?;
        let phase = run.fire_due_events(Phase::Ready);
        let past = Past::new(&run, &phase, "The starting term");
        Ok(Session {
            run,
            phase,
            past,
            table: Vec::new(),
            samples_sent: 0,
            replay: None,
            log: Log::default(),
            steerings: Vec::new(),
            motion: None,
            stepper: None,
            stride: 1,
        })
    }

    /// Sets the run going from the term on show; with no pace, for one step.
    pub fn start(&mut self, pace: Option<Pace>, now_ms: f64) {
        if pace.is_some() {
            self.rewind();
        } else if self.shown().changes() < self.run.changes() {
            return self.show(Some(Goal::AtLeast(self.shown().changes() + 1)));
        } else {
            self.pause();
            self.show(None);
        }
        let time = self.run.simulation().time();
        if !matches!(self.phase, Phase::Ready | Phase::Paused | Phase::Running)
            || matches!(pace, Some(Pace::UpToEvent(event)) if event <= time)
        {
            return;
        }
        if self.motion.is_none() {
            self.branch();
        }
        let from_count = count(&self.run, pace);
        self.motion = Some(Motion { pace, since_ms: now_ms, from_time: time, from_count });
        self.phase = if pace.is_some() { Phase::Running } else { Phase::Paused };
    }

    /// Makes the term on show the present one. Chance will take the same way from there.
    pub fn rewind(&mut self) {
        if let Some(replay) = self.replay.take() {
            (self.run, self.phase) = (replay.run, Phase::Paused);
            let time = rounded(self.run.simulation().time());
            self.past.rewind(&self.run, format!("Going back to time {time}"));
            self.branch();
        }
    }

    pub fn pause(&mut self) {
        if self.motion.is_some() {
            self.stop(Phase::Paused);
        }
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub fn is_narrating(&self) -> bool {
        self.motion.as_ref().and_then(|motion| motion.pace).is_some_and(Pace::is_narrated)
    }

    pub fn is_replaying(&self) -> bool {
        self.replay.as_ref().is_some_and(|replay| !replay.has_arrived)
    }

    pub fn is_busy(&self) -> bool {
        self.is_moving() || self.is_replaying()
    }

    /// The run whose term is on show.
    pub fn shown(&self) -> &Run {
        self.replay.as_ref().map_or(&self.run, |replay| &replay.run)
    }

    /// What was done by hand up to the present.
    pub fn steerings(&self) -> Vec<Steering> {
        self.steerings[..self.run.position().0 as usize].to_vec()
    }

    pub fn place_of_shown(&self) -> Shown {
        let run = self.shown();
        Shown {
            earlier_time: self.replay.as_ref().map(|_| run.simulation().time()),
            changes: run.changes(),
            steps: run.steps(),
            last: run.last_change().cloned(),
            by_hand: run.is_steered(),
        }
    }

    pub fn branch(&mut self) {
        self.past.branch();
        self.log.branch(&self.run);
        self.table.truncate(self.run.sampled() as usize * self.run.model().observables.len());
        self.samples_sent = self.samples_sent.min(self.run.sampled());
        (self.stepper, self.replay) = (None, None);
    }

    fn stop(&mut self, phase: Phase) {
        (self.phase, self.motion, self.stepper) = (phase, None, None);
        let (before, now) = (self.past.present().run.progress(), self.run.progress());
        let fired = now.firings.iter().zip(&before.firings).position(|(now, before)| now > before);
        let event = now
            .event_firings
            .iter()
            .zip(&before.event_firings)
            .position(|(now, before)| now > before);
        let what = match (now.steps() - before.steps(), fired) {
            (1, Some(rule)) => format!("{}, by chance", self.run.model().rules[rule].name),
            (0, _) if let Some(event) = event => {
                format!("The event {}", self.run.model().events[event].name)
            }
            (0, _) if self.phase == Phase::Stuck => "No rule applies".to_owned(),
            (0, _) => "Time passes".to_owned(),
            (steps, _) => format!("{steps} steps by chance"),
        };
        self.past.remember(&self.run, &self.phase, format!("{what} (time {})", rounded(now.time)));
    }

    /// Works for a moment. Says how many milliseconds to wait if the pace allows no more yet.
    pub fn work(&mut self, clock: &dyn Fn() -> f64) -> Option<f64> {
        let began = clock();
        let wait = if self.motion.is_some() { self.advance(began) } else { self.replay_on() };
        self.adapt_stride(clock() - began, wait.is_none());
        wait
    }

    /// Steps differ a millionfold in cost, so the stride finds its own length.
    fn adapt_stride(&mut self, took_ms: f64, has_worked: bool) {
        match took_ms {
            ..1.0 if has_worked => self.stride = (self.stride * 2).min(1 << 17),
            4.0.. => self.stride = (self.stride / 4).max(1),
            _ => {}
        }
    }

    /// Whether the log lists all of the page of the term on show.
    pub fn is_log_complete(&mut self) -> bool {
        let shown = self.replay.as_ref().map_or(&self.run, |replay| &replay.run);
        self.log.turn_to(shown, &self.run)
    }

    pub fn work_on_log(&mut self, clock: &dyn Fn() -> f64) {
        let began = clock();
        self.log.work(&self.past, &self.run, self.stride);
        self.adapt_stride(clock() - began, true);
    }

    fn advance(&mut self, now_ms: f64) -> Option<f64> {
        let &Motion { pace, since_ms, from_time, from_count } = self.motion.as_ref()?;
        let seconds = (now_ms - since_ms) / 1000.0;
        let (mut until, mut budget) = (f64::INFINITY, self.stride);
        match pace {
            None | Some(Pace::FlatOut) => {}
            Some(Pace::UpToEvent(time)) => until = time.next_down(),
            Some(Pace::Lasting(whole)) => {
                until = from_time + self.run.model().settings.until() * (seconds / whole)
            }
            Some(Pace::StepsPerSecond(rate)) => {
                let owed = 1.0 + seconds * rate - (count(&self.run, pace) - from_count) as f64;
                if owed < 1.0 {
                    return Some((1.0 - owed) / rate * 1000.0);
                }
                budget = budget.min(owed as u64);
            }
        }
        let one_by_one = pace.is_none_or(Pace::is_narrated);
        let mut left = if one_by_one { 1 } else { budget };
        self.stepper = None;
        // Samples without a step between them count too, or a quiet run would never yield.
        for _ in 0..self.stride.min(256) {
            let before = self.run.simulation().steps();
            let stop = match one_by_one {
                true => self.run.advance_once(until, &mut self.table),
                false => self.run.advance(until, left, &mut self.table),
            };
            left = left.saturating_sub(self.run.simulation().steps() - before);
            match stop {
                Err(error) => self.stop(Phase::Failed(error.into())),
                Ok(Stop::Stuck) => self.stop(Phase::Stuck),
                Ok(_) if self.run.is_finished() => self.stop(Phase::Finished),
                Ok(stop) if pace.is_none() && (stop == Stop::Budget || left == 0) => {
                    self.stop(Phase::Paused)
                }
                Ok(Stop::Time) if self.run.simulation().time() >= until => match &mut self.motion {
                    // The event is then a single step, and so gets its name.
                    Some(motion) if matches!(pace, Some(Pace::UpToEvent(_))) => motion.pace = None,
                    _ => return Some(16.0),
                },
                Ok(Stop::Time) if left > 0 => continue,
                Ok(_) => {}
            }
            break;
        }
        self.past.note(&self.run);
        None
    }

    pub fn look_back(&mut self, time: Option<f64>) {
        if time.is_some() {
            self.pause();
        }
        self.show(time.filter(|&time| time < self.run.simulation().time()).map(Goal::Time));
    }

    pub fn step_back(&mut self) {
        self.show_change(self.shown().changes().saturating_sub(1));
    }

    pub fn show_change(&mut self, number: u64) {
        self.pause();
        self.show(Some(Goal::AtMost(number.min(self.run.changes()))));
    }

    /// Shows an earlier term, or the present one.
    fn show(&mut self, goal: Option<Goal>) {
        let earlier = self.replay.take();
        self.replay = goal.map(|goal| Replay::new(goal, &self.past, &self.run, earlier));
        self.stepper = None;
    }

    fn replay_on(&mut self) -> Option<f64> {
        let replay = self.replay.as_mut()?;
        replay.work(&self.past, &self.run, self.stride);
        if replay.has_arrived && replay.run.position() == self.run.position() {
            self.run.learn_last_change(&replay.run);
            self.replay = None;
        }
        None
    }

    pub fn go_to(&mut self, moment: usize) {
        self.pause();
        let moment = self.past.go_to(moment);
        (self.run, self.phase) = ((*moment.run).clone(), moment.phase.clone());
        (self.stepper, self.replay) = (None, None);
    }
}

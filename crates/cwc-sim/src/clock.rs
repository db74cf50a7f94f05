use cwc_core::RunError;

use crate::random::Random;

/// Steps between two checks that time is passing. A shorter burst of instant steps does no harm.
const WINDOW: u64 = 1 << 23;

/// The part of a run that every engine moves on in the same way.
#[derive(Clone, Debug)]
pub struct Clock {
    pub random: Random,
    pub time: f64,
    /// When the term next changes: infinite if never, and not a number until it is drawn. Keeping
    /// it makes a pause leave no trace.
    pub next: f64,
    /// When the run is expected to end. It may go on beyond that.
    pub end: f64,
    pub steps: u64,
    pub firings: Vec<u64>,
    pub last_rule: Option<usize>,
    /// The steps and the time at the last check.
    checked: (u64, f64),
}

impl Clock {
    pub fn new(random: Random, time: f64, rules: usize) -> Clock {
        let firings = vec![0; rules];
        Clock {
            random,
            time,
            next: f64::NAN,
            end: time,
            steps: 0,
            firings,
            last_rule: None,
            checked: (0, time),
        }
    }

    /// Notes a step of `rule`.
    #[inline(always)]
    pub fn fired(&mut self, rule: usize) {
        self.steps += 1;
        self.firings[rule] += 1;
        self.last_rule = Some(rule);
    }

    /// The steps that may be taken before [`Clock::check`] is due again.
    pub fn allowance(&self) -> u64 {
        self.checked.0 + WINDOW - self.steps
    }

    /// Fails once the mean wait between steps is lost in the rounding of the time.
    pub fn check(&mut self) -> Result<(), RunError> {
        if self.allowance() == 0 {
            if self.time - self.checked.1 <= self.time * f64::EPSILON * WINDOW as f64 {
                return Err(RunError::Stalled { time: self.time });
            }
            self.checked = (self.steps, self.time);
        }
        Ok(())
    }
}

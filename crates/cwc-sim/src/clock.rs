use crate::random::Random;

/// The part of a run that every engine moves on in the same way.
#[derive(Clone, Debug)]
pub struct Clock {
    pub random: Random,
    pub time: f64,
    /// When the next step comes, once that is drawn. Keeping it makes a pause leave no trace.
    pub next: Option<f64>,
    pub steps: u64,
    pub firings: Vec<u64>,
    pub last_rule: Option<usize>,
}

impl Clock {
    /// Notes that `rule` has fired at the time drawn.
    #[inline]
    pub fn fired(&mut self, rule: usize) {
        self.next = None;
        self.steps += 1;
        self.firings[rule] += 1;
        self.last_rule = Some(rule);
    }
}

//! The instants at which events and conditions change a chain.

use cwc_core::{Action, Condition, Event, Leaf, Model, Op, Trigger};

use crate::Error;

/// When a condition is read. `time > 5` is false at 5 and true after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    At(f64),
    /// From just after this instant up to the next at which a condition turns.
    After(f64),
}

impl Moment {
    pub fn time(self) -> f64 {
        let (Moment::At(time) | Moment::After(time)) = self;
        time
    }

    pub fn holds(self, condition: &Condition, params: &[f64], counts: &[f64]) -> bool {
        let truth = condition.truth(params, counts, self.time());
        if matches!(self, Moment::At(_)) { truth.now } else { truth.just_after }
    }
}

/// The occurrences of `at time every period` around `now`.
fn occurrences(time: f64, every: Option<f64>, now: f64) -> impl Iterator<Item = f64> {
    let first = every.map_or(0.0, |every| ((now - time) / every).floor() - 1.0).max(0.0);
    (0..5).map(move |more| cwc_core::occurrence(time, every.or(Some(0.0)), first + f64::from(more)))
}

pub fn occurs_at(time: f64, every: Option<f64>, now: f64) -> bool {
    occurrences(time, every, now).any(|occurrence| occurrence == now)
}

fn event_conditions(model: &Model) -> impl Iterator<Item = (&str, &Condition)> {
    model.events.iter().filter_map(|event| match &event.trigger {
        Trigger::When { condition, .. } => Some((event.name.as_str(), condition)),
        Trigger::At { .. } => None,
    })
}

/// The first instant after `now` at which an event is due or a condition turns.
pub fn next_instant(model: &Model, conditions: &[&Condition], now: f64) -> f64 {
    let (params, counts) = (model.param_values(), vec![0.0; model.counts.len()]);
    let conditions = event_conditions(model).map(|entry| entry.1).chain(conditions.iter().copied());
    let turns = conditions.map(|condition| condition.truth(&params, &counts, now).until);
    let timed = model.events.iter().filter_map(|event| match event.trigger {
        Trigger::At { time, every } => occurrences(time, every, now).find(|&next| next > now),
        Trigger::When { .. } => None,
    });
    turns.chain(timed).fold(f64::INFINITY, f64::min)
}

/// Whether a value differs from state to state. `changing` are the params that events set.
pub fn reads_state(leaf: Leaf, changing: &[usize]) -> bool {
    match leaf {
        Leaf::Param(param) => changing.contains(&param),
        leaf => matches!(leaf, Leaf::Count(_)),
    }
}

/// Whether the condition turns at instants that differ from state to state, as `time > count(a)`.
pub fn turns_with_the_state(condition: &Condition, changing: &[usize]) -> bool {
    let mut found = false;
    // Whether each part moves with the time, and whether it reads the state.
    condition.expr().fold(|op, parts: &mut [(bool, bool)]| {
        let moves = parts.iter().any(|part| part.0);
        let reads = parts.iter().any(|part| part.1);
        match op {
            Op::Leaf(leaf) => (leaf == Leaf::Time, reads_state(leaf, changing)),
            Op::Binary(op) if op.is_comparison() => {
                found |= moves && reads;
                (false, reads)
            }
            _ => (moves, reads),
        }
    });
    found
}

/// Whether a step's outcome can depend on when it is taken.
pub fn steps_read_time(model: &Model) -> bool {
    event_conditions(model).any(|entry| entry.1.reads_time())
}

/// Whether an event that a step can set off puts the time into a count or a param.
fn stamps_the_time(event: &Event, changing: &[usize]) -> bool {
    let Trigger::When { condition, .. } = &event.trigger else { return false };
    let reads_time = |action: &Action| match action {
        Action::Set { value, .. } | Action::SetParam { value, .. } => {
            value.leaves().any(|leaf| leaf == Leaf::Time)
        }
        Action::Add { .. } => false,
    };
    condition.expr().leaves().any(|leaf| reads_state(leaf, changing))
        && event.actions.iter().any(reads_time)
}

/// Refuses events that do not leave one chain between instants known in advance.
pub fn require_fixed_instants(model: &Model, changing: &[usize]) -> Result<(), Error> {
    if let Some(event) = model.events.iter().find(|event| stamps_the_time(event, changing)) {
        return Err(Error::ReadsTime(format!("an action of event `{}`", event.name)));
    }
    match event_conditions(model).find(|entry| turns_with_the_state(entry.1, changing)) {
        Some((name, _)) => Err(Error::MovingInstant(format!("event `{name}`"))),
        None => Ok(()),
    }
}

/// Refuses events that make the chain change with the time.
pub fn require_timeless(model: &Model) -> Result<(), Error> {
    let timed = |event: &&Event| match &event.trigger {
        Trigger::At { time, every } => *time > 0.0 || every.is_some(),
        Trigger::When { condition, .. } => condition.reads_time(),
    };
    model
        .events
        .iter()
        .find(timed)
        .map_or(Ok(()), |event| Err(Error::TimedEvent(event.name.clone())))
}

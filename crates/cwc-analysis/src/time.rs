//! The instants at which events and conditions change a chain.

use cwc_core::events::{Moment, Schedule, conditions};
use cwc_core::{Action, Condition, Event, Leaf, Model, Op, Trigger};

use crate::Error;

/// The first instant after `now` at which an event is due or one of `asked` turns. It is the same in
/// every state, so any counts will do.
pub fn next_instant(model: &Model, asked: &[&Condition], now: f64) -> f64 {
    let (params, counts) = (model.param_values(), vec![0.0; model.counts.len()]);
    let turns = asked.iter().map(|condition| condition.truth(&params, &counts, now).until);
    turns
        .fold(Schedule::after(model, &params, &counts, Moment::After(now)).next_instant(), f64::min)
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
    conditions(model).any(|entry| entry.1.reads_time())
}

/// Whether an event that a step can set off puts the time into a count or a param.
fn stores_the_time(event: &Event, changing: &[usize]) -> bool {
    let Trigger::When { condition, .. } = &event.trigger else { return false };
    let reads_time = |action: &Action| {
        action.exprs().iter().any(|value| value.leaves().any(|leaf| leaf == Leaf::Time))
    };
    condition.expr().leaves().any(|leaf| reads_state(leaf, changing))
        && event.actions.iter().any(reads_time)
}

/// Refuses events that do not leave one chain between instants known in advance.
pub fn require_fixed_instants(model: &Model, changing: &[usize]) -> Result<(), Error> {
    if let Some(event) = model.events.iter().find(|event| stores_the_time(event, changing)) {
        return Err(Error::ReadsTime(format!("an action of event `{}`", event.name)));
    }
    match conditions(model).find(|entry| turns_with_the_state(entry.1, changing)) {
        Some((event, _)) => Err(Error::MovingInstant(format!("event `{}`", event.name))),
        None => Ok(()),
    }
}

/// Refuses events that make the chain change with the time.
pub fn require_timeless(model: &Model) -> Result<(), Error> {
    let timed = |event: &&Event| match &event.trigger {
        Trigger::At { time, every } => *time > 0.0 || every.is_some(),
        Trigger::When { condition, .. } => condition.reads_time(),
        Trigger::Init => false,
    };
    model
        .events
        .iter()
        .find(timed)
        .map_or(Ok(()), |event| Err(Error::TimedEvent(event.name.clone())))
}

/// Refuses curves that would have to know when a run was stopped.
pub fn require_no_passage_time(model: &Model) -> Result<(), Error> {
    let mut actions = model.events.iter().flat_map(|event| &event.actions);
    let timed = model.observables.iter().find(|it| it.expr.leaves().any(|it| it == Leaf::Time));
    match timed.filter(|_| actions.any(|action| matches!(action, Action::Stop))) {
        Some(curve) => {
            Err(Error::ReadsTime(format!("after `stop`, the observable `{}`", curve.name)))
        }
        None => Ok(()),
    }
}

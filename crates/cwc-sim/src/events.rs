//! When a model's events are due, and what they do.

use cwc_core::{Action, Atom, Event, Model, Place, RunError, Trigger, number_text, occurrence};

/// Rounds of events at one instant, with no step between them, that count as endless.
const MAX_ROUNDS: u32 = 100_000;

/// An [`Action`] with its value worked out.
pub enum Effect {
    Atoms { atom: Atom, place: Place, change: Change },
    Param { param: usize, value: f64 },
}

#[derive(Clone, Copy)]
pub enum Change {
    To(f64),
    By(f64),
}

impl Change {
    pub fn of(self, count: f64) -> f64 {
        match self {
            Change::To(value) => value,
            Change::By(copies) if count + copies > 0.0 => count + copies,
            Change::By(_) => 0.0,
        }
    }
}

/// For each param, whether an event sets it.
pub fn settable_params(model: &Model) -> Vec<bool> {
    let mut settable = vec![false; model.params.len()];
    for action in model.events.iter().flat_map(|event| &event.actions) {
        if let Action::SetParam { param, .. } = *action {
            settable[param] = true;
        }
    }
    settable
}

#[derive(Clone, Debug)]
enum State {
    /// The number of the next occurrence.
    Timed(f64),
    /// Whether the condition held when it was last looked at.
    Held(bool),
}

/// The state of a run's events.
#[derive(Clone, Debug)]
pub struct Schedule {
    states: Vec<State>,
    pub firings: Vec<u64>,
    /// The next instant at which something may be due, if the term stays as it is.
    pub next: f64,
    /// Whether a condition turns just after the present instant, as `time > 5` does at 5.
    pub turning: bool,
    conditional: bool,
    /// What a look at all the events costs, in units of a budget.
    pub cost: u64,
    /// The instant that conditions have already left behind.
    left: f64,
    /// The instant and the step of the latest round, and how many rounds they have seen.
    cascade: (f64, u64, u32),
}

/// The number of the first occurrence after `now`.
fn first_after(time: f64, every: Option<f64>, now: f64) -> f64 {
    let guess = every.map_or(0.0, |every| ((now - time) / every).floor() - 1.0).max(0.0);
    let mut near = (0..4).map(|more| guess + f64::from(more));
    near.find(|&number| occurrence(time, every, number) > now).unwrap_or(guess + 4.0)
}

fn size(event: &Event) -> usize {
    let action = |action: &Action| match action {
        Action::Set { value, .. } | Action::SetParam { value, .. } => value.ops.len(),
        Action::Add { .. } => 1,
    };
    event.actions.iter().map(action).sum::<usize>()
        + match &event.trigger {
            Trigger::When { condition, .. } => condition.expr().ops.len(),
            Trigger::At { .. } => 1,
        }
}

impl Schedule {
    /// With `resumed`, whatever is due up to that time counts as done.
    pub fn new(model: &Model, resumed: Option<f64>) -> Schedule {
        let state = |event: &Event| match event.trigger {
            Trigger::At { time, every } => {
                State::Timed(resumed.map_or(0.0, |now| first_after(time, every, now)))
            }
            Trigger::When { at_start, .. } => State::Held(!at_start || resumed.is_some()),
        };
        Schedule {
            states: model.events.iter().map(state).collect(),
            firings: vec![0; model.events.len()],
            next: if model.events.is_empty() { f64::INFINITY } else { resumed.unwrap_or(0.0) },
            turning: false,
            conditional: model
                .events
                .iter()
                .any(|event| matches!(event.trigger, Trigger::When { .. })),
            cost: model.events.iter().map(size).sum::<usize>() as u64 / 64,
            left: f64::NAN,
            cascade: (f64::NAN, 0, 0),
        }
    }

    /// The same state for a run whose term was changed from outside at `time`.
    pub fn carried_over(&self, time: f64) -> Schedule {
        let mut schedule = Schedule { firings: vec![0; self.firings.len()], ..self.clone() };
        schedule.stepped(time);
        schedule
    }

    /// Asks for a new look at the conditions, since a step was taken at `time`.
    pub fn stepped(&mut self, time: f64) {
        if self.conditional {
            self.next = time;
        }
    }

    /// Lets conditions be read just after `time` from here on.
    pub fn leave(&mut self, time: f64) {
        (self.left, self.next) = (time, time);
    }

    /// Takes the events that are due at `time`. If there are any, `next` stays at `time`, since
    /// they may set off others.
    pub fn due(&mut self, model: &Model, params: &[f64], counts: &[f64], time: f64) -> Vec<usize> {
        let mut due = Vec::new();
        (self.next, self.turning) = (f64::INFINITY, false);
        for (at, (event, state)) in model.events.iter().zip(&mut self.states).enumerate() {
            match (&event.trigger, state) {
                (&Trigger::At { time: first, every }, State::Timed(number)) => {
                    if occurrence(first, every, *number) <= time {
                        *number += 1.0;
                        due.push(at);
                    }
                    self.next = self.next.min(occurrence(first, every, *number));
                }
                (Trigger::When { condition, .. }, State::Held(held)) => {
                    let truth = condition.truth(params, counts, time);
                    let holds = if time == self.left { truth.just_after } else { truth.now };
                    if holds && !*held {
                        due.push(at);
                    }
                    *held = holds;
                    self.turning |= holds != truth.just_after;
                    self.next = self.next.min(truth.until);
                }
                _ => unreachable!("each state is made from its trigger"),
            }
        }
        if !due.is_empty() {
            self.next = time;
        }
        due
    }

    /// Works out what one round of events does, before any of them acts.
    pub fn effects(
        &mut self,
        model: &Model,
        due: &[usize],
        value: &dyn Fn(&cwc_core::Expr) -> f64,
        (time, steps): (f64, u64),
    ) -> Result<Vec<Effect>, RunError> {
        let same = (self.cascade.0, self.cascade.1) == (time, steps);
        self.cascade = (time, steps, if same { self.cascade.2 + 1 } else { 1 });
        let mut effects = Vec::new();
        for &at in due {
            let event = &model.events[at];
            let bad = |problem| RunError::BadEvent { event: event.name.clone(), time, problem };
            if self.cascade.2 > MAX_ROUNDS {
                return Err(bad("events keep setting one another off, so no time passes".into()));
            }
            for action in &event.actions {
                effects.push(effect(model, action, value).map_err(bad)?);
            }
            self.firings[at] += 1;
        }
        Ok(effects)
    }
}

fn effect(
    model: &Model,
    action: &Action,
    value: &dyn Fn(&cwc_core::Expr) -> f64,
) -> Result<Effect, String> {
    match *action {
        Action::Add { atom, place, copies } => {
            Ok(Effect::Atoms { atom, place, change: Change::By(copies as f64) })
        }
        Action::Set { atom, place, value: ref expr } => {
            let count = Action::count(model.alphabet.name(atom), value(expr))?;
            Ok(Effect::Atoms { atom, place, change: Change::To(count) })
        }
        Action::SetParam { param, value: ref expr } => match value(expr) {
            value if value.is_finite() => Ok(Effect::Param { param, value }),
            value => Err(format!(
                "it sets the param `{}` to {}, and a param must be a finite number",
                model.params[param].name,
                number_text(value)
            )),
        },
    }
}

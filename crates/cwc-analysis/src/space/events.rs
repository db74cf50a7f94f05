//! What a model's events do to a state. They take no time, so the chain has only the states in
//! which none is due.

use cwc_core::{Action, Atom, Compartment, Event, Model, Place, Store, Term, Trigger, observe};
use rustc_hash::FxHashMap;

use super::{Space, State};
use crate::Error;
use crate::time::{Moment, occurs_at};

/// Rounds of events at one instant that count as endless.
const MAX_ROUNDS: u32 = 100_000;

/// The params that events set, in order.
pub fn changing_params(model: &Model) -> Vec<usize> {
    let actions = || model.events.iter().flat_map(|event| &event.actions);
    let is_set = |at: &usize| {
        actions().any(|action| matches!(action, Action::SetParam { param, .. } if param == at))
    };
    (0..model.params.len()).filter(is_set).collect()
}

/// Which events' triggers hold. A timed event's holds at its instants only.
pub fn triggers(model: &Model, params: &[f64], counts: &[f64], moment: Moment) -> Vec<bool> {
    let holds = |event: &Event| match (&event.trigger, moment) {
        (Trigger::When { condition, .. }, _) => moment.holds(condition, params, counts),
        (&Trigger::At { time, every }, Moment::At(now)) => occurs_at(time, every, now),
        (Trigger::At { .. }, Moment::After(_)) => false,
    };
    model.events.iter().map(holds).collect()
}

impl Space {
    /// Fires the events whose triggers hold and did not in `held`, until there are none.
    pub(super) fn settle(&mut self, state: &mut State, held: &[bool]) -> Result<(), Error> {
        let model = self.model.clone();
        let mut held = held.to_vec();
        for round in 0.. {
            let counts = self.counts(state)?;
            let holds = triggers(&model, &state.params, &counts, self.moment);
            let turned = |at: &usize| holds[*at] && !held[*at];
            let due = (0..holds.len()).filter(turned).map(|at| &model.events[at]);
            let mut next = None;
            for event in due {
                let next = next.get_or_insert_with(|| state.clone());
                let fired = match round {
                    MAX_ROUNDS => Err("events keep setting one another off".to_owned()),
                    _ => self.fire(event, (&state.params, &counts), next),
                };
                fired.map_err(|problem| Error::BadEvent {
                    event: event.name.clone(),
                    term: self.excerpt(&state.term),
                    problem,
                })?;
            }
            let Some(next) = next else { break };
            self.store.check(&next.term)?;
            (*state, held) = (next, holds);
        }
        Ok(())
    }

    /// Values are read from `params` and `counts`, which are as they were before this round.
    fn fire(
        &mut self,
        event: &Event,
        (params, counts): (&[f64], &[f64]),
        state: &mut State,
    ) -> Result<(), String> {
        let time = self.moment.time();
        for action in &event.actions {
            match *action {
                Action::Add { atom, place, copies } => {
                    let add = |count: u64| count.saturating_add_signed(copies);
                    state.term = changed(&mut self.store, &state.term, atom, place, &add);
                }
                Action::Set { atom, place, ref value } => {
                    let value = value.value(params, counts, time);
                    let whole = Action::count(self.model.alphabet.name(atom), value)?;
                    let set = |_| whole as u64;
                    state.term = changed(&mut self.store, &state.term, atom, place, &set);
                }
                Action::SetParam { param, ref value } => {
                    // Adding zero makes one state of 0 and -0.
                    state.params[param] = value.value(params, counts, time) + 0.0;
                    if !state.params[param].is_finite() {
                        let name = &self.model.params[param].name;
                        return Err(format!("it sets the param `{name}` to no finite number"));
                    }
                }
            }
        }
        Ok(())
    }

    /// The values of the model's counts.
    pub fn counts(&mut self, state: &State) -> Result<Vec<f64>, Error> {
        let (model, store, term) = (&self.model, &self.store, &state.term);
        let levels = 1 + super::edit::width(term) + u64::from(store.depth(term));
        self.budget.effort += 100 + levels * (15 + 10 * model.counts.len() as u64);
        Ok(observe(model, store, term)?)
    }
}

/// `term` with a new count of `atom` in every content of `place`.
fn changed(
    store: &mut Store,
    term: &Term,
    atom: Atom,
    place: Place,
    count: &dyn Fn(u64) -> u64,
) -> Term {
    let mut ids = FxHashMap::default();
    let content = |ids: &FxHashMap<_, _>, old: &Term, here: bool| {
        let inner = old.compartments.iter().map(|(id, n)| (*ids.get(&id).unwrap_or(&id), n));
        let mut new = Term { atoms: old.atoms.clone(), compartments: inner.collect() };
        if here {
            new.atoms.set(atom, count(old.atoms.count(atom)));
        }
        new
    };
    if place != Place::Top {
        for (id, _) in store.census(term) {
            let wrap = store[id].wrap.clone();
            let content = content(&ids, &store[id].content, place.admits(Some(&wrap)));
            ids.insert(id, store.intern(Compartment { wrap, content }));
        }
    }
    content(&ids, term, place.admits(None))
}

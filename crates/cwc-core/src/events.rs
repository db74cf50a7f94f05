//! The one definition of events: when they are due, and what they do.
//!
//! Events take no time and fire in rounds. A round holds all that are due together: they work out
//! their values first, and then act in the order of the source. Triggers are read again after each
//! round, so one event can set off another.
//!
//! A [`Schedule`] says what each round does, whatever holds the term. [`State::fire`] does it to a
//! canonical term, and the simulator's engines are tested against that.
//!
//! ```
//! use cwc_core::events::State;
//!
//! let source = "init 2*a\nevent e: at 0 do set a = 5\nevent f: when count(a) > 4 do add b";
//! let model = cwc_syntax::compile(source).unwrap();
//! let mut store = model.store.clone();
//! let start = State::start(&model, &mut store).unwrap();
//! assert_eq!(model.alphabet.term_text(&store, &start.term), "5*a b");
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::limits::MAX_OCCURRENCES;
use crate::quiet::Quiet;
use crate::time::{first_occurrence_after, occurrence};
use crate::{
    Action, Atom, Compartment, Condition, Event, Model, Place, RunError, Store, Term, Trigger,
    number_text, observe,
};

/// Rounds in a row that count as endless.
const MAX_ROUNDS: u32 = 100_000;

/// Up to so many triggers are read one by one.
const FEW_TRIGGERS: usize = 16;

/// When a condition is read. `time > 5` is false at 5 and true after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    /// At this very instant.
    At(f64),
    /// From just after this instant up to the next at which a condition turns.
    After(f64),
}

impl Moment {
    /// The instant itself.
    pub fn time(self) -> f64 {
        let (Moment::At(time) | Moment::After(time)) = self;
        time
    }

    /// Whether a condition is true at this moment.
    pub fn holds(self, condition: &Condition, params: &[f64], counts: &[f64]) -> bool {
        let truth = condition.truth(params, counts, self.time());
        if matches!(self, Moment::At(_)) { truth.now } else { truth.just_after }
    }
}

/// An [`Action`] with its value worked out.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// Changes the loose copies of an atom in every content of a place.
    Atoms(Atom, Place, Change),
    /// Gives a param a value.
    Param(usize, f64),
}

/// What an event does to one count.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// `set`
    To(f64),
    /// `add`, or with a negative number `remove`.
    By(f64),
}

impl Change {
    /// The new count, which is never below zero.
    pub fn apply(self, count: f64) -> f64 {
        match self {
            Change::To(value) => value,
            Change::By(copies) if count + copies > 0.0 => count + copies,
            Change::By(_) => 0.0,
        }
    }
}

/// The events that are due together.
#[derive(Debug)]
pub struct Round {
    /// Into [`Model::events`], ascending.
    pub events: Vec<usize>,
    /// In the order in which they act.
    pub effects: Vec<Effect>,
}

/// What a run remembers of one trigger.
#[derive(Clone, Debug)]
enum Memory {
    /// The number of the next occurrence of an `at`.
    Occurrence(f64),
    /// Whether the condition of a `when` held when it was last read.
    Held(bool),
}

/// Which of a model's events have yet to fire.
#[derive(Clone, Debug)]
pub struct Schedule {
    triggers: Vec<Memory>,
    /// Node 1 stands for all triggers, and nodes `2n` and `2n + 1` for the halves of node `n`.
    /// Empty if the triggers are few.
    tree: Vec<Quiet>,
    next_instant: f64,
    turns_just_after: bool,
    rounds_in_a_row: u32,
}

impl Schedule {
    /// Before the events of time 0.
    pub fn new(model: &Model) -> Schedule {
        Schedule::remembering(model, |trigger| match *trigger {
            Trigger::At { .. } => Memory::Occurrence(0.0),
            Trigger::When { at_start, .. } => Memory::Held(!at_start),
        })
    }

    /// For a term in which all that is due up to `moment` has fired.
    pub fn after(model: &Model, params: &[f64], counts: &[f64], moment: Moment) -> Schedule {
        let mut schedule = Schedule::remembering(model, |trigger| match *trigger {
            Trigger::At { time, every } => {
                Memory::Occurrence(first_occurrence_after(time, every, moment.time()))
            }
            Trigger::When { .. } => Memory::Held(true),
        });
        schedule.take_due(model, params, counts, moment);
        schedule
    }

    fn remembering(model: &Model, memory: impl Fn(&Trigger) -> Memory) -> Schedule {
        let leaves = model.events.len().div_ceil(FEW_TRIGGERS).next_power_of_two();
        let nodes = if leaves > 1 { 2 * leaves } else { 0 };
        Schedule {
            tree: (0..nodes).map(|_| Quiet::default()).collect(),
            triggers: model.events.iter().map(|event| memory(&event.trigger)).collect(),
            next_instant: if model.events.is_empty() { f64::INFINITY } else { 0.0 },
            turns_just_after: false,
            rounds_in_a_row: 0,
        }
    }

    /// When to ask for a round again if no step comes first; infinite for never.
    pub fn next_instant(&self) -> f64 {
        self.next_instant
    }

    /// Whether a condition turns just after the moment last read, as `time > 5` does at 5.
    pub fn turns_just_after(&self) -> bool {
        self.turns_just_after
    }

    /// Takes the events that are due, if any are. The caller carries out the effects and asks again.
    pub fn next_round(
        &mut self,
        model: &Model,
        params: &[f64],
        counts: &[f64],
        moment: Moment,
    ) -> Result<Option<Round>, RunError> {
        let (events, time) = (self.take_due(model, params, counts, moment), moment.time());
        if events.is_empty() {
            self.rounds_in_a_row = 0;
            return Ok(None);
        }
        self.rounds_in_a_row += 1;
        self.next_instant = time;
        let mut effects = Vec::new();
        for Event { name, actions, .. } in events.iter().map(|&event| &model.events[event]) {
            let bad = |problem| RunError::BadEvent { event: name.clone(), time, problem };
            if self.rounds_in_a_row > MAX_ROUNDS {
                return Err(bad("events keep setting one another off, so no time passes".into()));
            }
            for action in actions {
                effects.push(effect(model, action, params, counts, time).map_err(bad)?);
            }
        }
        Ok(Some(Round { events, effects }))
    }

    fn take_due(
        &mut self,
        model: &Model,
        params: &[f64],
        counts: &[f64],
        moment: Moment,
    ) -> Vec<usize> {
        let mut reading = Reading { model, params, counts, moment, due: Vec::new() };
        self.turns_just_after = false;
        self.next_instant = self.read(1, 0..model.events.len(), &mut reading);
        reading.due
    }

    /// Reads the triggers under a node of the tree, unless it is quiet, and gives their next instant.
    fn read(&mut self, node: usize, events: Range<usize>, reading: &mut Reading) -> f64 {
        let Reading { model, params, counts, moment, .. } = *reading;
        let time = moment.time();
        if let Some(quiet) = self.tree.get_mut(node) {
            if quiet.lasts(params, counts, time) {
                return quiet.until;
            }
            quiet.clear();
        }
        let (mut until, mut is_turning) = (f64::INFINITY, false);
        if events.len() > FEW_TRIGGERS {
            let middle = events.start + events.len() / 2;
            for (child, half) in
                [(2 * node, events.start..middle), (2 * node + 1, middle..events.end)]
            {
                until = until.min(self.read(child, half, reading));
                let (above, below) = self.tree.split_at_mut(child);
                above[node].include(&below[0]);
            }
            return until;
        }
        for at in events {
            let next = match (&model.events[at].trigger, &mut self.triggers[at]) {
                (&Trigger::At { time: first, every }, Memory::Occurrence(number)) => {
                    if occurrence(first, every, *number) <= time {
                        *number += 1.0;
                        reading.due.push(at);
                    }
                    occurrence(first, every, *number)
                }
                (Trigger::When { condition, .. }, Memory::Held(held)) => {
                    let truth = condition.truth(params, counts, time);
                    let holds =
                        if matches!(moment, Moment::At(_)) { truth.now } else { truth.just_after };
                    if holds && !*held {
                        reading.due.push(at);
                    }
                    *held = holds;
                    self.turns_just_after |= holds != truth.just_after;
                    is_turning |= truth.now != truth.just_after;
                    if let Some(quiet) = self.tree.get_mut(node) {
                        quiet.watch(condition, params, counts);
                    }
                    truth.until
                }
                _ => unreachable!("each memory is made from its trigger"),
            };
            until = until.min(next);
        }
        if let Some(quiet) = self.tree.get_mut(node) {
            quiet.until = if is_turning { time } else { until };
        }
        until
    }
}

/// What triggers are read against, and the events that were found due.
struct Reading<'a> {
    model: &'a Model,
    params: &'a [f64],
    counts: &'a [f64],
    moment: Moment,
    due: Vec<usize>,
}

/// The error says what is wrong with the action's value.
fn effect(
    model: &Model,
    action: &Action,
    params: &[f64],
    counts: &[f64],
    time: f64,
) -> Result<Effect, String> {
    match *action {
        Action::Add { atom, place, copies } => {
            Ok(Effect::Atoms(atom, place, Change::By(copies as f64)))
        }
        Action::Set { atom, place, ref value } => {
            let count =
                Action::count(model.alphabet.name(atom), value.value(params, counts, time))?;
            Ok(Effect::Atoms(atom, place, Change::To(count)))
        }
        Action::SetParam { param, ref value } => match value.value(params, counts, time) {
            // Adding zero makes one state of 0 and -0.
            value if value.is_finite() => Ok(Effect::Param(param, value + 0.0)),
            value => Err(format!(
                "it sets the param `{}` to {}, and a param must be a finite number",
                model.params[param].name,
                number_text(value)
            )),
        },
    }
}

/// Refuses at once a run to the time `end` in which an event would repeat practically for ever.
pub fn check_occurrences(model: &Model, end: f64) -> Result<(), RunError> {
    for Event { name, trigger, .. } in &model.events {
        if let Trigger::At { time, every: Some(period) } = *trigger
            && (end - time) / period >= MAX_OCCURRENCES as f64
        {
            let problem = format!(
                "every {} is more than {MAX_OCCURRENCES} times by time {}, which is the limit; \
                 choose a longer period, or a rule for what happens all the time",
                number_text(period),
                number_text(end)
            );
            return Err(RunError::BadEvent { event: name.clone(), time, problem });
        }
    }
    Ok(())
}

/// For each param, whether an event sets it.
pub fn changing_params(model: &Model) -> Vec<bool> {
    let mut changing = vec![false; model.params.len()];
    for action in model.events.iter().flat_map(|event| &event.actions) {
        if let Action::SetParam { param, .. } = *action {
            changing[param] = true;
        }
    }
    changing
}

/// Each `when` event with its condition.
pub fn conditions(model: &Model) -> impl Iterator<Item = (&Event, &Condition)> {
    model.events.iter().filter_map(|event| match &event.trigger {
        Trigger::When { condition, .. } => Some((event, condition)),
        Trigger::At { .. } => None,
    })
}

/// All that steps and events change.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// In a store that has grown from the model's.
    pub term: Term,
    /// The value of each of the model's params.
    pub params: Vec<f64>,
}

impl State {
    /// The model as written, before any event.
    pub fn initial(model: &Model) -> State {
        State { term: model.init.clone(), params: model.param_values() }
    }

    /// Where the first step starts from: the model once the events of time 0 have fired.
    pub fn start(model: &Model, store: &mut Store) -> Result<State, RunError> {
        let mut state = State::initial(model);
        state.fire(model, store, &mut Schedule::new(model), Moment::At(0.0))?;
        Ok(state)
    }

    /// Fires round after round until no event is due, and gives the number of rounds.
    pub fn fire(
        &mut self,
        model: &Model,
        store: &mut Store,
        schedule: &mut Schedule,
        moment: Moment,
    ) -> Result<u64, RunError> {
        let mut rounds = 0;
        while !model.events.is_empty()
            && let counts = observe(model, store, &self.term, &self.params)?
            && let Some(round) = schedule.next_round(model, &self.params, &counts, moment)?
        {
            for effect in round.effects {
                match effect {
                    Effect::Param(param, value) => self.params[param] = value,
                    Effect::Atoms(atom, place, change) => {
                        self.term = changed(store, &self.term, atom, place, change);
                        store.check(&self.term)?;
                    }
                }
            }
            rounds += 1;
        }
        Ok(rounds)
    }
}

/// `term` with a new count of `atom` in every content of `place`.
fn changed(store: &mut Store, term: &Term, atom: Atom, place: Place, change: Change) -> Term {
    let mut ids = FxHashMap::default();
    let content = |ids: &FxHashMap<_, _>, old: &Term, is_in_place: bool| {
        let inner = old.compartments.iter().map(|(id, n)| (*ids.get(&id).unwrap_or(&id), n));
        let mut new = Term { atoms: old.atoms.clone(), compartments: inner.collect() };
        if is_in_place {
            new.atoms.set(atom, change.apply(old.atoms.count(atom) as f64) as u64);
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

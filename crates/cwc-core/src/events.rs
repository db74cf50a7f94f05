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

use crate::chance::{Dice, NoDice};
use crate::limits::MAX_OCCURRENCES;
use crate::quiet::Quiet;
use crate::time::{first_occurrence_after, occurrence};
use crate::{
    Action, Atom, Compartment, Condition, EditableTerm, Event, Expr, LabelledTerm, Leaf, Method,
    Model, Place, RunError, Store, Term, Trigger, number_text, observe,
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

/// What one action of a round comes to.
#[derive(Clone, Copy, Debug)]
pub enum Deed {
    /// One that every engine can carry out in place.
    Effect(Effect),
    /// One for [`Round::restructure`]: an event, and which of its actions.
    Restructure(usize, usize),
    /// `stop`, which the [`Schedule`] has noted.
    Stop,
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
    /// One for each of their actions, in the order in which they act.
    pub deeds: Vec<Deed>,
    /// The params and the counts before the round, if a [`Deed::Restructure`] needs them.
    pub before: [Vec<f64>; 2],
    /// When it fires.
    pub time: f64,
}

impl Round {
    /// What the expressions of an action that [`Action::restructures`] read outside their match.
    pub fn outer(&self, leaf: Leaf) -> f64 {
        leaf.value(&self.before[0], &self.before[1], self.time)
    }

    /// What an action that [`Action::restructures`] makes of a term.
    pub fn restructure(
        &self,
        model: &Model,
        (event, action): (usize, usize),
        term: &LabelledTerm,
        dice: &mut dyn Dice,
    ) -> Result<LabelledTerm, RunError> {
        let (Event { name, actions, .. }, time) = (&model.events[event], self.time);
        let outer = |leaf| self.outer(leaf);
        let mut edited = EditableTerm::new(term);
        let done = match &actions[action] {
            Action::Put { term, place } => edited.put(term, *place, &outer, dice),
            Action::Each(rule) => {
                edited.replace_each(rule, term, &mut model.store.clone(), &outer, dice)
            }
            _ => Ok(()),
        };
        done.map_err(|problem| RunError::BadEvent { event: name.clone(), time, problem })?;
        edited.finish()
    }
}

/// The starting term of one run, with [`Model::drawn_init`] drawn.
pub fn starting_term(model: &Model, dice: &mut dyn Dice) -> Result<LabelledTerm, RunError> {
    let fixed = LabelledTerm::new(&model.store, &model.init);
    let Some(drawn) = model.drawn_init() else { return Ok(fixed) };
    let (mut edited, params) = (EditableTerm::new(&fixed), model.param_values());
    let done = edited.put(drawn, Place::Top, &|leaf| leaf.value(&params, &[], 0.0), dice);
    done.map_err(|clause| RunError::in_init(&clause))?;
    edited.finish()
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
    has_stopped: bool,
}

impl Schedule {
    /// Before the events of time 0.
    pub fn new(model: &Model) -> Schedule {
        Schedule::remembering(model, |trigger| match *trigger {
            Trigger::At { .. } | Trigger::Init => Memory::Occurrence(0.0),
            Trigger::When { at_start, .. } => Memory::Held(!at_start),
        })
    }

    /// For a term in which all that is due up to `moment` has fired.
    pub fn after(model: &Model, params: &[f64], counts: &[f64], moment: Moment) -> Schedule {
        let mut schedule = Schedule::remembering(model, |trigger| match *trigger {
            Trigger::At { time, every } => {
                Memory::Occurrence(first_occurrence_after(time, every, moment.time()))
            }
            Trigger::When { .. } | Trigger::Init => Memory::Held(true),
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
            has_stopped: false,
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

    /// Whether a round with `stop` has been taken. No other follows it.
    pub fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    /// Takes the events that are due, if any are. The caller carries out the deeds and asks again.
    pub fn next_round(
        &mut self,
        model: &Model,
        params: &[f64],
        counts: &[f64],
        moment: Moment,
        dice: &mut dyn Dice,
    ) -> Result<Option<Round>, RunError> {
        if self.has_stopped {
            return Ok(None);
        }
        let (events, time) = (self.take_due(model, params, counts, moment), moment.time());
        if events.is_empty() {
            self.rounds_in_a_row = 0;
            return Ok(None);
        }
        self.rounds_in_a_row += 1;
        self.next_instant = time;
        let (mut deeds, mut before) = (Vec::new(), [Vec::new(), Vec::new()]);
        for &event in &events {
            let Event { name, actions, .. } = &model.events[event];
            let bad = |problem| RunError::BadEvent { event: name.clone(), time, problem };
            if self.rounds_in_a_row > MAX_ROUNDS {
                return Err(bad("events keep setting one another off, so no time passes".into()));
            }
            for (at, action) in actions.iter().enumerate() {
                let mut value =
                    |expr: &Expr| expr.draw(&|leaf| leaf.value(params, counts, time), dice);
                deeds.push(match effect(model, action, &mut value).map_err(bad)? {
                    Some(effect) => Deed::Effect(effect),
                    None if action.restructures() => {
                        before = [params.to_vec(), counts.to_vec()];
                        Deed::Restructure(event, at)
                    }
                    None => {
                        self.has_stopped = true;
                        Deed::Stop
                    }
                });
            }
        }
        Ok(Some(Round { events, deeds, before, time }))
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
                    is_turning |= truth.now != truth.just_after || !condition.is_linear();
                    if let Some(quiet) = self.tree.get_mut(node) {
                        quiet.watch(condition, params, counts);
                    }
                    truth.until
                }
                (Trigger::Init, _) => f64::INFINITY,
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

/// `None` for an action that is no [`Effect`]. The error says what is wrong with the action's value.
fn effect(
    model: &Model,
    action: &Action,
    value_of: &mut dyn FnMut(&Expr) -> Result<f64, String>,
) -> Result<Option<Effect>, String> {
    match *action {
        Action::Add { atom, place, copies } => {
            Ok(Some(Effect::Atoms(atom, place, Change::By(copies as f64))))
        }
        Action::AddReal { atom, place, ref amount } => {
            let amount = finite(model.alphabet.name(atom), value_of(amount)?)?;
            Ok(Some(Effect::Atoms(atom, place, Change::By(amount))))
        }
        Action::Set { atom, place, ref value } if model.method() == Method::Ode => {
            let amount = finite(model.alphabet.name(atom), value_of(value)?)?;
            Ok(Some(Effect::Atoms(atom, place, Change::To(amount))))
        }
        Action::Set { atom, place, ref value } => {
            let count = Action::count(model.alphabet.name(atom), value_of(value)?)?;
            Ok(Some(Effect::Atoms(atom, place, Change::To(count))))
        }
        Action::Put { .. } | Action::Each(_) | Action::Stop | Action::Method(..) => Ok(None),
        Action::SetParam { param, ref value } => match value_of(value)? {
            // Adding zero makes one state of 0 and -0.
            value if value.is_finite() => Ok(Some(Effect::Param(param, value + 0.0))),
            value => Err(format!(
                "it sets the param `{}` to {}, and a param must be a finite number",
                model.params[param].name,
                number_text(value)
            )),
        },
    }
}

fn finite(atom: &str, amount: f64) -> Result<f64, String> {
    if amount.is_finite() {
        return Ok(amount);
    }
    Err(format!("its value for `{atom}` is {}, and an amount must be finite", number_text(amount)))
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
        Trigger::At { .. } | Trigger::Init => None,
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
    /// The model as written, before any event. It has no such state if its `init` draws, or if
    /// it [needs `ode`](Model::needs_ode).
    pub fn initial(model: &Model) -> Result<State, RunError> {
        model.check_has_steps()?;
        if let Some(draw) = model.drawn_init().and_then(|it| it.exprs().find_map(Expr::first_draw))
        {
            return Err(RunError::in_init(&format!(
                "it draws from `{}`, so there is no single starting term; simulate, solve the model up to a time, or let a rule draw it",
                draw.name()
            )));
        }
        Ok(State { term: model.init.clone(), params: model.param_values() })
    }

    /// Where the first step starts from: the model once the events of time 0 have fired.
    pub fn start(model: &Model, store: &mut Store) -> Result<State, RunError> {
        let mut state = State::initial(model)?;
        state.fire(model, store, &mut Schedule::new(model), Moment::At(0.0))?;
        Ok(state)
    }

    /// Fires round after round until no event is due, and gives the number of rounds. An event that
    /// leaves something to chance is an error.
    pub fn fire(
        &mut self,
        model: &Model,
        store: &mut Store,
        schedule: &mut Schedule,
        moment: Moment,
    ) -> Result<u64, RunError> {
        self.fire_with(model, store, schedule, moment, &mut NoDice)
    }

    /// The same, with dice for the draws and the shares.
    pub fn fire_with(
        &mut self,
        model: &Model,
        store: &mut Store,
        schedule: &mut Schedule,
        moment: Moment,
        dice: &mut dyn Dice,
    ) -> Result<u64, RunError> {
        let mut rounds = 0;
        while !model.events.is_empty()
            && let counts = observe(model, store, &self.term, &self.params)?
            && let Some(round) = schedule.next_round(model, &self.params, &counts, moment, dice)?
        {
            for &deed in &round.deeds {
                match deed {
                    Deed::Stop => {}
                    Deed::Restructure(event, action) => {
                        store.check(&self.term)?;
                        let term = LabelledTerm::new(store, &self.term);
                        let term = round.restructure(model, (event, action), &term, dice)?;
                        self.term = term.erase(store);
                    }
                    Deed::Effect(Effect::Param(param, value)) => self.params[param] = value,
                    Deed::Effect(Effect::Atoms(atom, place, mut change)) => {
                        // Under `ode` the schedule lets any amount through.
                        if let Change::To(value) = &mut change {
                            *value = Action::count(model.alphabet.name(atom), *value).map_err(
                                |problem| {
                                    let event = model.events[round.events[0]].name.clone();
                                    RunError::BadEvent { event, time: round.time, problem }
                                },
                            )?;
                        }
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

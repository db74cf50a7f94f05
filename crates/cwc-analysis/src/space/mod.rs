//! The reachable terms of a model, numbered as they are found.

mod atom_rule;
mod budget;
mod chance;
mod edit;
mod packed;
mod start;
mod step_cache;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use cwc_core::chance::Dice;
use cwc_core::events::{self, Moment, Schedule, State};
use cwc_core::{Expr, Leaf, Model, Rule, RunError, Store, Term, number_text, observe};

use crate::time::{require_fixed_instants, require_timeless};
use crate::{Cut, Error};
use budget::Budget;
pub use budget::Limits;
use chance::{Mark, Masses};
use edit::Edit;
use packed::{Packed, read_number, write_number};
pub use start::{START_RATE, require_one_start};
use step_cache::StepCache;

/// All the steps by one rule from one state to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub target: u32,
    pub rule: u32,
    pub rate: f64,
}

/// The distinct targets of a state's edges, each with the sum of its rates.
pub fn transitions(edges: &[Edge]) -> impl Iterator<Item = (u32, f64)> + '_ {
    let groups = edges.chunk_by(|a, b| a.target == b.target);
    groups.map(|group| (group[0].target, group.iter().map(|edge| edge.rate).sum()))
}

/// State 0 is the starting term, once the events of time 0 have fired. If that is left to chance,
/// see [`Space::has_drawn_start`].
pub struct Space {
    pub model: Rc<Model>,
    pub store: Store,
    /// The params that events set; they are part of a state.
    pub changing: Vec<usize>,
    /// When the steps that are listed take place. It matters only to events.
    pub moment: Moment,
    /// Whether what is cut off a draw is left out, instead of leading to a state of its own.
    pub omits_lost: bool,
    /// If the start is drawn, the states that it leads to, and the probability beyond the cuts.
    starts: Option<(Masses, f64)>,
    states: Packed,
    steps: StepCache,
    budget: Budget,
    reported_effort: u64,
    rules_read_counts: bool,
    /// Whether any state has a [`Mark`].
    may_be_marked: bool,
    has_conditions: bool,
    bytes: Vec<u8>,
}

impl Space {
    /// The space of a model whose chain is the same at all times.
    pub fn timeless(model: Rc<Model>, limits: Limits) -> Result<Space, Error> {
        require_timeless(&model)?;
        let mut space = Space::new(model, limits)?;
        space.moment = Moment::After(0.0);
        Ok(space)
    }

    fn empty(model: Rc<Model>, limits: Limits) -> Result<Space, Error> {
        let changes = events::changing_params(&model);
        let changing = Vec::from_iter((0..changes.len()).filter(|&param| changes[param]));
        require_fixed_instants(&model, &changing)?;
        let mut leaves = model.rules.iter().flat_map(Rule::exprs).flat_map(Expr::leaves);
        Ok(Space {
            model: model.clone(),
            store: model.store.clone(),
            steps: StepCache::new(&model, &changing),
            changing,
            moment: Moment::At(0.0),
            starts: None,
            states: Packed::default(),
            budget: Budget::new(limits),
            reported_effort: 0,
            omits_lost: false,
            may_be_marked: false,
            rules_read_counts: leaves.any(|leaf| matches!(leaf, Leaf::Count(_))),
            has_conditions: events::conditions(&model).next().is_some(),
            bytes: Vec::new(),
        })
    }

    pub fn len(&self) -> u32 {
        self.states.len()
    }

    /// Forgets the states from this number on.
    pub fn forget_from(&mut self, number: u32) {
        self.states.truncate(number);
    }

    /// The effort since the last call.
    pub fn take_effort(&mut self) -> u64 {
        self.budget.effort - std::mem::replace(&mut self.reported_effort, self.budget.effort)
    }

    /// Counts memory that the caller keeps for the states against the limit.
    pub fn reserve(&mut self, bytes: usize) {
        self.budget.bytes += bytes as u64;
    }

    /// The reverse of [`Space::reserve`].
    pub fn release(&mut self, bytes: usize) {
        self.budget.bytes = self.budget.bytes.saturating_sub(bytes as u64);
    }

    pub fn state(&self, number: u32) -> State {
        let mut bytes = self.states.get(number);
        let mut state = State { term: Term::default(), params: self.model.param_values() };
        for &param in &self.changing {
            state.params[param] = f64::from_bits(read_number(&mut bytes).unwrap_or(0).swap_bytes());
        }
        while let Some((code, copies)) = read_number(&mut bytes).zip(read_number(&mut bytes)) {
            edit::append(&self.store, &mut state.term, edit::from_code(code), copies);
        }
        state
    }

    /// The term as source, cut short if it is long.
    pub fn excerpt(&self, term: &Term) -> String {
        self.model.alphabet.term_text_within(&self.store, term, 200)
    }

    /// A state's term within `limit` bytes, and below it the params that events set.
    pub fn caption(&self, number: u32, limit: usize) -> String {
        match self.mark(number) {
            Some(Mark::Lost) => return "beyond the cut of a draw".to_owned(),
            Some(Mark::Start) => return "start".to_owned(),
            Some(Mark::Stopped) | None => {}
        }
        let state = self.state(number);
        let mut text = self.model.alphabet.term_text_within(&self.store, &state.term, limit);
        for &param in &self.changing {
            let (name, value) = (&self.model.params[param].name, number_text(state.params[param]));
            text += &format!("\n{name} = {value}");
        }
        if self.mark(number) == Some(Mark::Stopped) {
            text += "\nstopped";
        }
        text
    }

    fn intern(&mut self, state: &State, edit: &Edit, mark: Option<Mark>) -> u32 {
        self.bytes.clear();
        for &param in &self.changing {
            // Round numbers end in zeros, which then take no space.
            write_number(&mut self.bytes, state.params[param].to_bits().swap_bytes());
        }
        edit.apply(&state.term, |item, copies| {
            write_number(&mut self.bytes, edit::to_code(item));
            write_number(&mut self.bytes, copies);
        });
        if let Some(mark) = mark {
            write_number(&mut self.bytes, mark as u64);
        }
        self.states.intern(&self.bytes)
    }

    /// Lists the edges of a state by target and then rule, numbering the targets that are new.
    ///
    /// Gives the reason if a limit forbids that; the space is then as it was.
    pub fn expand(&mut self, number: u32, edges: &mut Vec<Edge>) -> Result<Option<Cut>, Error> {
        edges.clear();
        if let Some(mark) = self.mark(number) {
            if mark == Mark::Start {
                self.list_starts(edges);
            }
            return Ok((mark == Mark::Lost).then_some(Cut::Draw));
        }
        let state = self.state(number);
        let cut = self.within_limits(&state, &mut |space| space.list_edges(&state, edges))?;
        if cut.is_some() {
            edges.clear();
        }
        Ok(cut)
    }

    /// The values of the model's counts.
    pub fn counts(&mut self, state: &State) -> Result<Vec<f64>, Error> {
        self.budget.effort += self.counting_effort(&state.term);
        Ok(observe(&self.model, &self.store, &state.term, &state.params)?)
    }

    fn counting_effort(&self, term: &Term) -> u64 {
        let levels = 1 + edit::width(term) + u64::from(self.store.depth(term));
        100 + levels * (15 + 10 * self.model.counts.len() as u64)
    }

    /// Events take no time, so the chain has only the states in which none is due.
    fn fire_events(
        &mut self,
        state: &mut State,
        mut schedule: Schedule,
        dice: &mut dyn Dice,
    ) -> Result<Option<Mark>, Error> {
        let rounds =
            state.fire_with(&self.model, &mut self.store, &mut schedule, self.moment, dice);
        let rounds = rounds.map_err(|error| match error {
            RunError::BadEvent { event, problem, .. } => {
                Error::BadEvent { event, term: self.excerpt(&state.term), problem }
            }
            error => Error::Run(error),
        })?;
        self.budget.effort += (1 + rounds) * self.counting_effort(&state.term);
        self.may_be_marked |= schedule.has_stopped();
        Ok(schedule.has_stopped().then_some(Mark::Stopped))
    }

    /// What the events of `moment` make of a state in which none was due at `before`. The error is
    /// [`Error::Incomplete`] if a limit forbids the new state.
    pub fn after_events(&mut self, number: u32, before: Moment) -> Result<Masses, Error> {
        if self.mark(number).is_some() {
            return Ok(vec![(number, 1.0)]);
        }
        let (state, mut targets) = (self.state(number), Vec::new());
        let cut = self.within_limits(&state, &mut |space| {
            let counts = space.counts(&state)?;
            let schedule = Schedule::after(&space.model, &state.params, &counts, before);
            space.event_outcomes(&schedule, &mut targets, &mut |_, _| Ok(state.clone()))?;
            Ok(space.check_states()?)
        })?;
        cut.map_or(Ok(targets), |cut| Err(cut.into()))
    }

    fn within_limits(
        &mut self,
        state: &State,
        work: &mut dyn FnMut(&mut Space) -> Result<(), Error>,
    ) -> Result<Option<Cut>, Error> {
        let known = self.len();
        self.budget.effort_before = self.budget.effort;
        let result = self.store.check(&state.term).map_err(Error::Run).and_then(|()| work(self));
        let cut = match result {
            Ok(()) => return Ok(None),
            Err(Error::Incomplete(cut)) => cut,
            Err(Error::Run(RunError::BadRate { rule, value, .. })) => {
                return Err(Error::BadRate { rule, value, term: self.excerpt(&state.term) });
            }
            Err(Error::Run(RunError::BadEvent { problem, .. })) => {
                return Err(Error::BadRightSide { problem, term: self.excerpt(&state.term) });
            }
            Err(Error::Run(error)) => {
                if error == RunError::TooManyMatches {
                    self.budget.effort += self.budget.limits.effort / 8;
                }
                Cut::Term(error)
            }
            Err(error) => return Err(error),
        };
        self.states.truncate(known);
        Ok(Some(cut))
    }

    fn check_states(&self) -> Result<(), Cut> {
        if self.len() > self.budget.limits.states {
            return Err(Cut::States(self.budget.limits.states));
        }
        self.budget.check_memory(self.states.size_in_bytes())
    }

    fn list_edges(&mut self, state: &State, edges: &mut Vec<Edge>) -> Result<(), Error> {
        let model = self.model.clone();
        self.budget.charge(150, &self.store)?;
        let reads_counts = self.rules_read_counts || self.has_conditions;
        let counts = if reads_counts { self.counts(state)? } else { Vec::new() };
        let schedule = self
            .has_conditions
            .then(|| Schedule::after(&model, &state.params, &counts, self.moment));
        self.steps.list(&model, &mut self.store, &mut self.budget, state, &counts)?;
        let (listed, mut targets) = (std::mem::take(&mut self.steps.listed), Vec::new());
        for (partial, edit) in &listed {
            let rate = self.steps.rate(&model, *partial, &state.params, &counts)?;
            if rate == 0.0 || (self.omits_lost && partial.is_lost()) {
                continue;
            }
            let rule = partial.rule;
            if partial.is_lost() {
                edges.push(Edge { target: self.lost_state(), rule, rate });
            } else if let Some(schedule) = &schedule {
                self.event_outcomes(schedule, &mut targets, &mut |space, _| {
                    let term = edit.applied(&space.store, &state.term);
                    Ok(State { term, params: state.params.clone() })
                })?;
                let edge = |(target, probability)| Edge { target, rule, rate: rate * probability };
                edges.extend(targets.drain(..).map(edge).filter(|edge| edge.rate > 0.0));
            } else {
                edges.push(Edge { target: self.intern(state, edit, None), rule, rate });
            }
            self.budget.charge(60 + 3 * self.bytes.len() as u64, &self.store)?;
            self.check_states()?;
        }
        self.steps.listed = listed;
        merge(&model, edges)
    }
}

fn merge(model: &Model, edges: &mut Vec<Edge>) -> Result<(), Error> {
    edges.sort_unstable_by_key(|edge| u64::from(edge.target) << 32 | u64::from(edge.rule));
    edges.dedup_by(|next, kept| {
        let same = (next.target, next.rule) == (kept.target, kept.rule);
        if same {
            kept.rate += next.rate;
        }
        same
    });
    if let Some(edge) = edges.first() {
        let total = edges.iter().map(|edge| edge.rate).sum();
        model.rules[edge.rule as usize].checked_rate(1.0, total, 0.0)?;
    }
    Ok(())
}

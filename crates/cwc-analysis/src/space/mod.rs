//! The reachable terms of a model, numbered as they are found.

mod budget;
mod edit;
mod events;
mod moves;
mod packed;
mod shortcut;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use cwc_core::{Leaf, Model, RunError, Store, Term, Trigger, number_text};

use crate::time::{Moment, require_fixed_instants, require_timeless};
use crate::{Cut, Error};
use budget::Budget;
pub use budget::Limits;
use edit::Edit;
use moves::{Moves, Surroundings};
use packed::{Packed, read_number, write_number};

/// A term, and the params, which events may have changed.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub term: Term,
    pub params: Vec<f64>,
}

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

/// State 0 is the starting term, once the events of time 0 have fired.
pub struct Space {
    pub model: Rc<Model>,
    pub store: Store,
    /// The params that events set; they are part of a state.
    pub changing: Vec<usize>,
    /// When the steps that are listed take place. It matters only to events.
    pub moment: Moment,
    states: Packed,
    moves: Moves,
    budget: Budget,
    billed: u64,
    rates_read_counts: bool,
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

    pub fn new(model: Rc<Model>, limits: Limits) -> Result<Space, Error> {
        let changing = events::changing_params(&model);
        require_fixed_instants(&model, &changing)?;
        let mut leaves = model.rules.iter().flat_map(|rule| rule.rate.expr.leaves());
        let triggers = || model.events.iter().map(|event| &event.trigger);
        let mut space = Space {
            model: model.clone(),
            store: model.store.clone(),
            moves: Moves::new(&model, &changing),
            changing,
            moment: Moment::At(0.0),
            states: Packed::default(),
            budget: Budget::new(limits),
            billed: 0,
            rates_read_counts: leaves.any(|leaf| matches!(leaf, Leaf::Count(_))),
            has_conditions: triggers().any(|trigger| matches!(trigger, Trigger::When { .. })),
            bytes: Vec::new(),
        };
        let mut start = State { term: model.init.clone(), params: model.param_values() };
        let waits = |trigger: &Trigger| matches!(trigger, Trigger::When { at_start: false, .. });
        space.settle(&mut start, &triggers().map(waits).collect::<Vec<_>>())?;
        space.intern(&start, &Edit::default());
        Ok(space)
    }

    pub fn len(&self) -> u32 {
        self.states.len()
    }

    /// The effort since the last call.
    pub fn bill(&mut self) -> u64 {
        self.budget.effort - std::mem::replace(&mut self.billed, self.budget.effort)
    }

    /// Counts memory that the caller keeps for the states against the limit.
    pub fn reserve(&mut self, bytes: usize) {
        self.budget.bytes += bytes as u64;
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
        let state = self.state(number);
        let mut text = self.model.alphabet.term_text_within(&self.store, &state.term, limit);
        for &param in &self.changing {
            let (name, value) = (&self.model.params[param].name, number_text(state.params[param]));
            text += &format!("\n{name} = {value}");
        }
        text
    }

    fn intern(&mut self, state: &State, edit: &Edit) -> u32 {
        self.bytes.clear();
        for &param in &self.changing {
            // Round numbers end in zeros, which then take no room.
            write_number(&mut self.bytes, state.params[param].to_bits().swap_bytes());
        }
        edit.apply(&state.term, |item, copies| {
            write_number(&mut self.bytes, edit::to_code(item));
            write_number(&mut self.bytes, copies);
        });
        self.states.intern(&self.bytes)
    }

    /// Lists the edges of a state by target and then rule, numbering the targets that are new.
    ///
    /// Gives the reason if a limit forbids that; the space is then as it was.
    pub fn expand(&mut self, number: u32, edges: &mut Vec<Edge>) -> Result<Option<Cut>, Error> {
        edges.clear();
        let state = self.state(number);
        let cut = self.within_limits(&state, &mut |space| space.list_edges(&state, edges))?;
        if cut.is_some() {
            edges.clear();
        }
        Ok(cut)
    }

    /// The state that the events of `moment` make of one that was settled at `before`, or the
    /// reason why it cannot be held.
    pub fn pass(&mut self, number: u32, before: Moment) -> Result<Result<u32, Cut>, Error> {
        let (state, mut target) = (self.state(number), number);
        let cut = self.within_limits(&state, &mut |space| {
            let (counts, mut state) = (space.counts(&state)?, state.clone());
            let held = events::triggers(&space.model, &state.params, &counts, before);
            space.settle(&mut state, &held)?;
            target = space.intern(&state, &Edit::default());
            Ok(space.check_states()?)
        })?;
        Ok(cut.map_or(Ok(target), Err))
    }

    fn within_limits(
        &mut self,
        state: &State,
        work: &mut dyn FnMut(&mut Space) -> Result<(), Error>,
    ) -> Result<Option<Cut>, Error> {
        let known = self.len();
        self.budget.mark = self.budget.effort;
        let result = self.store.check(&state.term).map_err(Error::Run).and_then(|()| work(self));
        let cut = match result {
            Ok(()) => return Ok(None),
            Err(Error::Incomplete(cut)) => cut,
            Err(Error::Run(RunError::BadRate { rule, value, .. })) => {
                return Err(Error::BadRate { rule, value, term: self.excerpt(&state.term) });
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
        let reads_counts = self.rates_read_counts || self.has_conditions;
        let counts = if reads_counts { self.counts(state)? } else { Vec::new() };
        let held = events::triggers(&model, &state.params, &counts, self.moment);
        let around = Surroundings { params: &state.params, counts: &counts };
        self.moves.list(&model, &mut self.store, &mut self.budget, &state.term)?;
        let listed = std::mem::take(&mut self.moves.listed);
        for (pending, edit) in &listed {
            let rate = self.moves.rate(&model, *pending, &around)?;
            if rate == 0.0 {
                continue;
            }
            let target = if self.has_conditions {
                let term = edit.applied(&self.store, &state.term);
                let mut next = State { term, params: state.params.clone() };
                self.settle(&mut next, &held)?;
                self.intern(&next, &Edit::default())
            } else {
                self.intern(state, edit)
            };
            edges.push(Edge { target, rule: pending.rule, rate });
            self.budget.charge(60 + 3 * self.bytes.len() as u64, &self.store)?;
            self.check_states()?;
        }
        self.moves.listed = listed;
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

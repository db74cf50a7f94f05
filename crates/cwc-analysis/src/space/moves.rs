//! The steps of a term, remembered compartment by compartment.
//!
//! What can happen inside a compartment does not depend on where it lies, so it is worked out once
//! for all the states that hold it. [`cwc_core::steps`] is the plain definition.

use std::ops::Range;

use cwc_core::{
    Atoms, Compartment, CompartmentId, Leaf, Match, Matches, Model, Rule, Store, Term, Variable,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::budget::Budget;
use super::edit::{self, Edit};
use super::shortcut::Shortcut;
use crate::Error;
use crate::time::reads_state;

/// The memos are dropped at these sizes, since compartments that occur once would only fill them.
/// That of edits is a hash table, and pays only while it fits the processor's cache.
const MAX_MOVES: usize = 1 << 20;
const MAX_EDITS: usize = 14_000;

/// A rate as far as it is known without the whole term.
#[derive(Clone, Copy)]
pub struct Pending {
    pub rule: u32,
    /// Where its local counts begin in `Moves::locals`.
    locals: u32,
    /// With the value of the rate expression multiplied in, unless the rule's rate is open.
    weight: f64,
}

struct Plan {
    /// Whether the rate reads the whole term, or a param that an event sets.
    open: bool,
    /// Whether the rule passes the rest of the content through, so that what it does depends on
    /// the matched compartments alone.
    framed: bool,
    shortcut: Option<Shortcut>,
    /// The value of a rate that is the same for every match.
    constant: Option<f64>,
}

/// The variables of a state that open rates read.
pub struct Surroundings<'a> {
    pub params: &'a [f64],
    pub counts: &'a [f64],
}

pub struct Moves {
    plans: Vec<Plan>,
    params: Vec<f64>,
    /// For each compartment, the part of `inside` that lists what it can become.
    spans: Vec<Option<(u32, u32)>>,
    inside: Vec<(Pending, CompartmentId)>,
    locals: Vec<f64>,
    edits: FxHashMap<(u32, SmallVec<[CompartmentId; 4]>), Edit>,
    edited_items: usize,
    found: Vec<Match>,
    /// The steps of the content last listed.
    pub listed: Vec<(Pending, Edit)>,
}

fn is_framed(rule: &Rule) -> bool {
    let Some(rest) = rule.left.outermost().term_variable() else { return false };
    let is_rest = |entry: &&(Variable, u64)| entry.0 == rest;
    let uses = rule.right.nodes.iter().flat_map(|node| &node.term_variables).filter(is_rest);
    uses.count() == 1 && rule.right.outermost().term_variables.contains(&(rest, 1))
}

impl Moves {
    /// `changing` are the params that events set.
    pub fn new(model: &Model, changing: &[usize]) -> Moves {
        let params = model.param_values();
        let plan = |rule: &Rule| Plan {
            open: rule.rate.expr.leaves().any(|leaf| reads_state(leaf, changing)),
            framed: is_framed(rule),
            shortcut: Shortcut::new(rule),
            constant: rule
                .rate
                .expr
                .leaves()
                .all(|leaf| matches!(leaf, Leaf::Param(_)))
                .then(|| rule.rate.expr.value(&params, &[], 0.0)),
        };
        Moves {
            plans: model.rules.iter().map(plan).collect(),
            params,
            spans: Vec::new(),
            inside: Vec::new(),
            locals: Vec::new(),
            edits: FxHashMap::default(),
            edited_items: 0,
            found: Vec::new(),
            listed: Vec::new(),
        }
    }

    pub fn rate(&self, model: &Model, step: Pending, around: &Surroundings) -> Result<f64, Error> {
        let rule = &model.rules[step.rule as usize];
        let value = |leaf| match leaf {
            Leaf::Local(local) => self.locals[step.locals as usize + local],
            Leaf::Param(param) => around.params[param],
            Leaf::Count(count) => around.counts[count],
            Leaf::Time => f64::NAN,
        };
        let open = self.plans[step.rule as usize].open;
        let value = if open { rule.rate.expr.evaluate(value) } else { 1.0 };
        Ok(rule.checked_rate(step.weight, value, 0.0)?)
    }

    /// Fills `listed` with the steps of a whole term.
    pub fn list(
        &mut self,
        model: &Model,
        store: &mut Store,
        budget: &mut Budget,
        term: &Term,
    ) -> Result<(), Error> {
        if self.inside.len() + self.locals.len() > MAX_MOVES {
            self.spans.clear();
            self.inside.clear();
            self.locals.clear();
        }
        let mut waiting: Vec<_> = self.unknown(term).collect();
        while let Some(&id) = waiting.last() {
            let before = waiting.len();
            waiting.extend(self.unknown(&store[id].content));
            if waiting.len() == before {
                waiting.pop();
                if self.span(id).is_none() {
                    self.remember(model, store, budget, id)?;
                }
            }
        }
        self.list_content(model, store, budget, term, None)
    }

    fn span(&self, id: CompartmentId) -> Option<Range<usize>> {
        let (start, end) = (*self.spans.get(id.index())?)?;
        Some(start as usize..end as usize)
    }

    fn unknown(&self, term: &Term) -> impl Iterator<Item = CompartmentId> {
        term.compartments.iter().map(|entry| entry.0).filter(|&id| self.span(id).is_none())
    }

    fn remember(
        &mut self,
        model: &Model,
        store: &mut Store,
        budget: &mut Budget,
        id: CompartmentId,
    ) -> Result<(), Error> {
        let Compartment { wrap, content } = store[id].clone();
        self.list_content(model, store, budget, &content, Some(&wrap))?;
        let start = self.inside.len() as u32;
        for (pending, edit) in &self.listed {
            let edited = Compartment { wrap: wrap.clone(), content: edit.applied(store, &content) };
            self.inside.push((*pending, store.intern(edited)));
            budget.charge(250 + 20 * edit::width(&content), store)?;
        }
        if self.spans.len() <= id.index() {
            self.spans.resize(id.index() + 1, None);
        }
        self.spans[id.index()] = Some((start, self.inside.len() as u32));
        Ok(())
    }

    /// The compartments of `content` must be remembered already.
    fn list_content(
        &mut self,
        model: &Model,
        store: &mut Store,
        budget: &mut Budget,
        content: &Term,
        wrap: Option<&Atoms>,
    ) -> Result<(), Error> {
        self.listed.clear();
        for (index, rule) in model.rules.iter().enumerate() {
            if rule.place.admits(wrap) {
                self.list_rule(rule, index, store, budget, content)?;
            }
        }
        for (id, copies) in content.compartments.iter() {
            let inside = &self.inside[self.span(id).unwrap_or_default()];
            budget.charge(10 + 100 * inside.len() as u64, store)?;
            self.listed.extend(inside.iter().map(|&(pending, new)| {
                let weight = pending.weight * copies as f64;
                (Pending { weight, ..pending }, Edit::replacing(id, new))
            }));
        }
        Ok(())
    }

    fn list_rule(
        &mut self,
        rule: &Rule,
        index: usize,
        store: &mut Store,
        budget: &mut Budget,
        content: &Term,
    ) -> Result<(), Error> {
        let siblings = content.compartments.as_slice().len() as u64;
        budget.effort += 15 + 5 * siblings * (rule.left.nodes.len() as u64 - 1);
        let mut search = self.plans[index].shortcut.is_none().then(Matches::default);
        self.found.clear();
        if search.is_none() {
            Shortcut::matches(rule, store, content, &mut self.found);
            self.found.reverse();
        }
        while let Some(found) = match &mut search {
            Some(search) => search.next(store, &rule.left, content)?,
            None => self.found.pop(),
        } {
            if let Some(pending) = self.pending(rule, index, store, content, &found)? {
                let edit = self.edit(rule, index, store, budget, content, found);
                self.listed.push((pending, edit));
            }
            let counting = rule.rate.counts.len() as u64 * (200 + 20 * edit::width(content));
            budget.charge(120 + counting, store)?;
        }
        Ok(())
    }

    /// `None` if the rate forbids the step wherever it is.
    fn pending(
        &mut self,
        rule: &Rule,
        index: usize,
        store: &mut Store,
        content: &Term,
        found: &Match,
    ) -> Result<Option<Pending>, Error> {
        let mut pending = Pending { rule: index as u32, locals: 0, weight: rule.weight(found) };
        if self.plans[index].open {
            pending.locals = self.locals.len() as u32;
            self.locals.extend(rule.local_counts(store, content, found)?);
            return Ok(Some(pending));
        }
        let param = |leaf| if let Leaf::Param(at) = leaf { self.params[at] } else { f64::NAN };
        let value = match self.plans[index].constant {
            Some(value) => value,
            None => rule.rate_value(store, content, found, param)?,
        };
        pending.weight = rule.checked_rate(pending.weight, value, 0.0)?;
        Ok((pending.weight > 0.0).then_some(pending))
    }

    fn edit(
        &mut self,
        rule: &Rule,
        index: usize,
        store: &mut Store,
        budget: &mut Budget,
        content: &Term,
        found: Match,
    ) -> Edit {
        if let Some(shortcut) = &mut self.plans[index].shortcut {
            let (edit, effort) = shortcut.edit(rule, store, &found);
            budget.effort += effort;
            return edit;
        }
        if !self.plans[index].framed {
            budget.effort += 500 + 60 * edit::width(content);
            return Edit::between(content, &rule.rewrite(store, content, &found));
        }
        let key = (index as u32, found.compartments.clone());
        if let Some(edit) = self.edits.get(&key) {
            return edit.clone();
        }
        // In an empty content the rest is empty, so this is just what the rule makes.
        let made = rule.rewrite(store, &Term::default(), &found);
        let outermost = rule.left.outermost();
        let mut edit = Edit::between(&outermost.ground, &made);
        for &child in &outermost.children {
            edit.add(edit::compartment(found.compartments[child - 1]), -1);
        }
        let widths = found.compartments.iter().map(|&id| edit::width(&store[id].content));
        budget.effort += 300 + widths.map(|width| 300 + 40 * width).sum::<u64>();
        self.edited_items += edit.len().div_ceil(4).max(1);
        if self.edited_items > MAX_EDITS {
            self.edits.clear();
            self.edited_items = 0;
        }
        self.edits.insert(key, edit.clone());
        edit
    }
}

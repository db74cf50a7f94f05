//! The steps of a term, remembered compartment by compartment.
//!
//! What can happen inside a compartment does not depend on where it lies, so it is worked out once
//! for all the states that hold it. [`cwc_core::steps`] is the plain definition.

use std::ops::Range;

use cwc_core::events::State;
use cwc_core::{
    Atoms, Compartment, CompartmentId, Expr, Leaf, Match, Matches, Model, Rule, Store, Term,
    Variable,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atom_rule::AtomRule;
use super::budget::Budget;
use super::edit::{self, Edit};
use crate::Error;
use crate::time::reads_state;

/// The memos are dropped at these sizes, since compartments that occur once would only fill them.
/// That of edits is a hash table, and pays only while it fits the processor's cache.
const MAX_STEPS: usize = 1 << 20;
const MAX_EDITS: usize = 14_000;

/// A rate as far as it is known without the whole term.
#[derive(Clone, Copy)]
pub struct PartialRate {
    pub rule: u32,
    /// Where its local counts begin in `StepCache::locals`.
    locals: u32,
    /// With the value of the rate expression multiplied in, unless that reads the state.
    weight: f64,
}

/// In place of the local counts, which a rule with chance does not keep.
const LOST: u32 = u32::MAX;

impl PartialRate {
    /// Whether this is the rate of the outcomes that were cut off a draw.
    pub fn is_lost(self) -> bool {
        self.locals == LOST
    }
}

/// What is known of a rule before any term.
struct RuleTraits {
    /// Whether the rate reads the whole term, or a param that an event sets.
    reads_state: bool,
    /// Whether the rule passes the rest of the content through, so that what it does depends on
    /// the matched compartments alone.
    keeps_rest: bool,
    atom_rule: Option<AtomRule>,
    /// The value of a rate that is the same for every match.
    constant: Option<f64>,
}

/// One content whose steps are being listed, and what that may use.
struct Listing<'a> {
    store: &'a mut Store,
    budget: &'a mut Budget,
    wrap: Option<&'a Atoms>,
    content: &'a Term,
    /// The params and the counts of the whole state.
    outer: &'a dyn Fn(Leaf) -> f64,
}

pub struct StepCache {
    traits: Vec<RuleTraits>,
    params: Vec<f64>,
    /// If a rule with chance reads the state, the compartments that are remembered. What they can
    /// become then holds for one state only.
    of_this_state: Option<Vec<CompartmentId>>,
    /// For each compartment, the part of `inside` that lists what it can become.
    spans: Vec<Option<(u32, u32)>>,
    inside: Vec<(PartialRate, CompartmentId)>,
    locals: Vec<f64>,
    edits: FxHashMap<(u32, SmallVec<[CompartmentId; 4]>), Edit>,
    edited_items: usize,
    found: Vec<Match>,
    /// The steps of the content last listed.
    pub listed: Vec<(PartialRate, Edit)>,
}

fn keeps_rest(rule: &Rule) -> bool {
    let Some(rest) = rule.left.outermost().term_variable() else { return false };
    let is_rest = |entry: &&(Variable, u64)| entry.0 == rest;
    let uses = rule.right.nodes.iter().flat_map(|node| &node.term_variables).filter(is_rest);
    uses.count() == 1 && rule.right.outermost().term_variables.contains(&(rest, 1))
}

impl StepCache {
    /// `changing` are the params that events set.
    pub fn new(model: &Model, changing: &[usize]) -> StepCache {
        let params = model.param_values();
        let traits = |rule: &Rule| RuleTraits {
            reads_state: rule.chance.is_none()
                && rule.rate.expr.leaves().any(|leaf| reads_state(leaf, changing)),
            keeps_rest: keeps_rest(rule),
            atom_rule: AtomRule::new(rule),
            constant: rule
                .rate
                .expr
                .leaves()
                .all(|leaf| matches!(leaf, Leaf::Param(_)))
                .then(|| rule.rate.expr.value(&params, &[], 0.0)),
        };
        let drawing = model.rules.iter().filter(|rule| rule.chance.is_some());
        let mut leaves = drawing.flat_map(Rule::exprs).flat_map(Expr::leaves);
        StepCache {
            of_this_state: leaves.any(|leaf| reads_state(leaf, changing)).then(Vec::new),
            traits: model.rules.iter().map(traits).collect(),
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

    pub fn rate(
        &self,
        model: &Model,
        step: PartialRate,
        params: &[f64],
        counts: &[f64],
    ) -> Result<f64, Error> {
        let rule = &model.rules[step.rule as usize];
        let value = |leaf| match leaf {
            Leaf::Local(local) => self.locals[step.locals as usize + local],
            Leaf::Param(param) => params[param],
            Leaf::Count(count) => counts[count],
            Leaf::Time => f64::NAN,
        };
        let reads_state = self.traits[step.rule as usize].reads_state;
        let value = if reads_state { rule.rate.expr.evaluate(value) } else { 1.0 };
        Ok(rule.checked_rate(step.weight, value, 0.0)?)
    }

    /// Fills `listed` with the steps of a whole term.
    pub fn list(
        &mut self,
        model: &Model,
        store: &mut Store,
        budget: &mut Budget,
        State { term, params }: &State,
        counts: &[f64],
    ) -> Result<(), Error> {
        let outer = &|leaf| match leaf {
            Leaf::Param(param) => params[param],
            Leaf::Count(count) => counts[count],
            _ => f64::NAN,
        };
        if let Some(remembered) = &mut self.of_this_state {
            remembered.drain(..).for_each(|id| self.spans[id.index()] = None);
            self.inside.clear();
            self.locals.clear();
        } else if self.inside.len() + self.locals.len() > MAX_STEPS {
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
                    self.remember(model, store, budget, id, outer)?;
                }
            }
        }
        self.list_content(model, &mut Listing { store, budget, wrap: None, content: term, outer })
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
        outer: &dyn Fn(Leaf) -> f64,
    ) -> Result<(), Error> {
        let Compartment { wrap, content } = store[id].clone();
        self.list_content(
            model,
            &mut Listing { store, budget, wrap: Some(&wrap), content: &content, outer },
        )?;
        let start = self.inside.len() as u32;
        for (partial, edit) in &self.listed {
            let edited = Compartment { wrap: wrap.clone(), content: edit.applied(store, &content) };
            self.inside.push((*partial, store.intern(edited)));
            budget.charge(250 + 20 * edit::width(&content), store)?;
        }
        if self.spans.len() <= id.index() {
            self.spans.resize(id.index() + 1, None);
        }
        self.spans[id.index()] = Some((start, self.inside.len() as u32));
        self.of_this_state.iter_mut().for_each(|remembered| remembered.push(id));
        Ok(())
    }

    /// The compartments of `content` must be remembered already.
    fn list_content(&mut self, model: &Model, listing: &mut Listing) -> Result<(), Error> {
        self.listed.clear();
        for (index, rule) in model.rules.iter().enumerate() {
            if rule.place.admits(listing.wrap) {
                self.list_rule(rule, index, listing)?;
            }
        }
        for (id, copies) in listing.content.compartments.iter() {
            let inside = &self.inside[self.span(id).unwrap_or_default()];
            listing.budget.charge(10 + 100 * inside.len() as u64, listing.store)?;
            self.listed.extend(inside.iter().map(|&(partial, new)| {
                let weight = partial.weight * copies as f64;
                (PartialRate { weight, ..partial }, Edit::replacing(id, new))
            }));
        }
        Ok(())
    }

    fn list_rule(&mut self, rule: &Rule, index: usize, listing: &mut Listing) -> Result<(), Error> {
        let content = listing.content;
        let siblings = content.compartments.as_slice().len() as u64;
        listing.budget.effort += 15 + 5 * siblings * (rule.left.nodes.len() as u64 - 1);
        let mut search = self.traits[index].atom_rule.is_none().then(Matches::default);
        self.found.clear();
        if search.is_none() {
            AtomRule::matches(rule, listing.store, content, &mut self.found);
            self.found.reverse();
        }
        while let Some(found) = match &mut search {
            Some(search) => search.next(listing.store, &rule.left, content)?,
            None => self.found.pop(),
        } {
            if rule.chance.is_some() {
                self.list_outcomes(rule, index, listing, &found)?;
            } else if let Some(partial) = self.partial_rate(rule, index, listing, &found)? {
                let edit = self.edit(rule, index, listing, found);
                self.listed.push((partial, edit));
            }
            let counting = rule.rate.counts.len() as u64 * (200 + 20 * edit::width(content));
            listing.budget.charge(120 + counting, listing.store)?;
        }
        Ok(())
    }

    /// The steps of one match of a rule with chance. Its rate is worked out in full, since a right
    /// side need not make sense where the rate forbids it.
    fn list_outcomes(
        &mut self,
        rule: &Rule,
        index: usize,
        Listing { store, budget, wrap, content, outer }: &mut Listing,
        found: &Match,
    ) -> Result<(), Error> {
        let value = rule.rate_value(store, (*wrap, content), found, *outer)?;
        let rate = rule.checked_rate(rule.weight(found), value, 0.0)?;
        if rate == 0.0 {
            return Ok(());
        }
        let part =
            |locals, share: f64| PartialRate { rule: index as u32, locals, weight: rate * share };
        let lost =
            rule.outcomes(store, (*wrap, content), found, *outer, &mut |store, made, share| {
                self.listed.push((part(0, share), Edit::between(content, &made)));
                budget.charge(800 + 60 * edit::width(content), store).map_err(Error::from)
            })?;
        if lost > 0.0 {
            self.listed.push((part(LOST, lost), Edit::default()));
        }
        Ok(())
    }

    /// `None` if the rate forbids the step wherever it is.
    fn partial_rate(
        &mut self,
        rule: &Rule,
        index: usize,
        Listing { store, wrap, content, .. }: &mut Listing,
        found: &Match,
    ) -> Result<Option<PartialRate>, Error> {
        let mut partial = PartialRate { rule: index as u32, locals: 0, weight: rule.weight(found) };
        if self.traits[index].reads_state {
            partial.locals = self.locals.len() as u32;
            self.locals.extend(rule.local_counts(store, (*wrap, content), found)?);
            return Ok(Some(partial));
        }
        let param = |leaf| if let Leaf::Param(at) = leaf { self.params[at] } else { f64::NAN };
        let value = match self.traits[index].constant {
            Some(value) => value,
            None => rule.rate_value(store, (*wrap, content), found, param)?,
        };
        partial.weight = rule.checked_rate(partial.weight, value, 0.0)?;
        Ok((partial.weight > 0.0).then_some(partial))
    }

    fn edit(
        &mut self,
        rule: &Rule,
        index: usize,
        Listing { store, budget, content, .. }: &mut Listing,
        found: Match,
    ) -> Edit {
        if let Some(atom_rule) = &mut self.traits[index].atom_rule {
            let (edit, effort) = atom_rule.edit(rule, store, &found);
            budget.effort += effort;
            return edit;
        }
        if !self.traits[index].keeps_rest {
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

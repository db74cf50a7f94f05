//! The steps of one term, to look at and to take by hand.

mod chance;
mod explain;
mod reactants;
mod rewrite;

use cwc_core::events::{Moment, Schedule, State};
use cwc_core::{
    CompartmentId, LabelledTerm, Model, Reduction, Reductions, RunError, Store, Term, observe,
};
use cwc_syntax::paper_notation;
use serde::{Deserialize, Serialize};

pub use explain::{Explanation, Factor};

/// Rows of one rule that are shown at a time.
pub const ROWS_PER_PAGE: usize = 5;

/// Reductions that are compared when looking for one with a given outcome.
const MOST_SEARCHED: usize = 10_000;

/// The `nth` reduction by a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// From 0, in the order of [`Reductions`].
    pub nth: usize,
}

/// One line of the list of steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// Which step it is.
    pub choice: Choice,
    /// The compartment that the rule applies in, or the top level.
    pub place: String,
    /// What the left side matches, without the rest of the content.
    pub reactants: String,
    /// Of all the matches that it stands for.
    pub rate: f64,
}

/// The reductions of one labelled term.
pub struct Stepper {
    store: Store,
    labelled: LabelledTerm,
    /// What node `i + 1` of `labelled` erases to.
    ids: Vec<CompartmentId>,
    children: Vec<Vec<usize>>,
    term: Term,
    params: Vec<f64>,
    time: f64,
    reductions: Reductions,
}

impl Stepper {
    /// For a run that has this term and these params at this time.
    pub fn new(
        model: &Model,
        labelled: LabelledTerm,
        params: &[f64],
        time: f64,
    ) -> Result<Stepper, RunError> {
        let mut store = model.store.clone();
        let (term, ids) = labelled.erase_each(&mut store);
        let mut children = vec![Vec::new(); labelled.nodes().len()];
        labelled.nodes().skip(1).for_each(|node| children[labelled.parent(node)].push(node));
        let reductions = Reductions::new(model, &store, &term, params, time)?;
        Ok(Stepper {
            store,
            labelled,
            ids,
            children,
            term,
            params: params.to_vec(),
            time,
            reductions,
        })
    }

    /// One page of a rule's reductions, and whether more follow.
    pub fn page(
        &mut self,
        model: &Model,
        rule: usize,
        page: usize,
    ) -> Result<(Vec<Row>, bool), RunError> {
        let first = page * ROWS_PER_PAGE;
        let mut rows = Vec::new();
        let mut next = self.seek(model, Choice { rule, nth: first })?;
        while let Some(reduction) = next.as_ref().filter(|_| rows.len() < ROWS_PER_PAGE) {
            rows.push(self.row(model, Choice { rule, nth: first + rows.len() }, reduction));
            next = self.reductions.next(model, &mut self.store)?;
        }
        Ok((rows, next.is_some()))
    }

    /// The term after a step. Compartments that the rule keeps keep their labels.
    pub fn take(
        &mut self,
        model: &Model,
        choice: Choice,
    ) -> Result<Option<LabelledTerm>, RunError> {
        let Some(reduction) = self.seek(model, choice)? else { return Ok(None) };
        if let Some(chance) = &model.rules[choice.rule].chance {
            return Ok(Some(self.drawn(model, chance, &reduction)?.0));
        }
        // The plain outcome is checked against the limits before anything is written out.
        self.reductions.outcome(model, &mut self.store, &reduction)?;
        Ok(Some(self.rewritten(model, &reduction)))
    }

    /// A step that leads to a state, once the events that it sets off have fired. A rule with
    /// chance gives none, since choosing its step does not choose the outcome.
    pub fn choice_leading_to(
        &mut self,
        model: &Model,
        store: &Store,
        target: &State,
    ) -> Result<Option<Choice>, RunError> {
        let target = State { term: self.store.import(store, &target.term), ..target.clone() };
        let (moment, params) = (Moment::At(self.time), self.params.clone());
        let counts = observe(model, &self.store, &self.term, &params)?;
        let schedule = Schedule::after(model, &params, &counts, moment);
        let is_target = |store: &mut Store, term| {
            let mut state = State { term, params: params.clone() };
            state.fire(model, store, &mut schedule.clone(), moment).is_ok() && state == target
        };
        for rule in (0..model.rules.len()).filter(|&rule| model.rules[rule].chance.is_none()) {
            if let [(nth, _), ..] = self.leading_to(model, rule, &is_target, MOST_SEARCHED)?.0[..] {
                return Ok(Some(Choice { rule, nth }));
            }
        }
        Ok(None)
    }

    /// Those of a rule's first reductions whose outcome is wanted, with their rates, and whether
    /// the rule has no further ones.
    fn leading_to(
        &mut self,
        model: &Model,
        rule: usize,
        is_wanted: &dyn Fn(&mut Store, Term) -> bool,
        most: usize,
    ) -> Result<(Vec<(usize, f64)>, bool), RunError> {
        self.reductions.restart(rule..rule + 1);
        let mut found = Vec::new();
        for nth in 0..most {
            let Some(reduction) = self.reductions.next(model, &mut self.store)? else {
                return Ok((found, true));
            };
            let outcome = self.reductions.outcome(model, &mut self.store, &reduction);
            if outcome.is_ok_and(|term| is_wanted(&mut self.store, term)) {
                found.push((nth, reduction.rate));
            }
        }
        Ok((found, false))
    }

    fn seek(
        &mut self,
        model: &Model,
        Choice { rule, nth }: Choice,
    ) -> Result<Option<Reduction>, RunError> {
        self.reductions.restart(rule..(rule + 1).min(model.rules.len()));
        for _ in 0..nth {
            if self.reductions.next(model, &mut self.store)?.is_none() {
                return Ok(None);
            }
        }
        self.reductions.next(model, &mut self.store)
    }

    fn content(&self, reduction: &Reduction) -> &Term {
        self.reductions.contexts().content(&self.store, reduction.context)
    }

    fn row(&self, model: &Model, choice: Choice, reduction: &Reduction) -> Row {
        let outermost = model.rules[choice.rule].left.outermost();
        let mut reactants = outermost.ground.clone();
        outermost.children.iter().for_each(|child| {
            reactants.compartments.add(reduction.found.compartments[child - 1], 1)
        });
        let context = self.reductions.contexts().list()[reduction.context];
        let place = context.compartment.map_or("top level".to_owned(), |id| {
            format!("in ({} ⌋ …)", self.text(model, &self.store[id].wrap.clone().into(), 60))
        });
        Row { choice, place, reactants: self.text(model, &reactants, 120), rate: reduction.rate }
    }

    fn text(&self, model: &Model, term: &Term, limit: usize) -> String {
        paper_notation(&model.alphabet.term_text_within(&self.store, term, limit))
    }
}

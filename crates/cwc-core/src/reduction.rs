use rustc_hash::FxHashMap;

use crate::limits::MAX_MATCHES;
use crate::{
    Arrow, Atoms, Contexts, Count, Expr, Instantiation, Law, Leaf, LocalCount, Match, Matches,
    Model, Rule, RunError, Scope, Store, Term, count_matches,
};

/// The value of one of the model's counts in `term`.
fn count(store: &Store, term: &Term, count: &Count, params: &[f64]) -> Result<f64, RunError> {
    count_in(store, term, &store.census(term), count, params)
}

fn count_in(
    store: &Store,
    term: &Term,
    census: &[(crate::CompartmentId, u64)],
    count: &Count,
    params: &[f64],
) -> Result<f64, RunError> {
    let inner =
        census.iter().map(|&(id, copies)| (Some(&store[id].wrap), &store[id].content, copies));
    let mut sum = 0.0;
    for (wrap, content, copies) in std::iter::once((None, term, 1)).chain(inner) {
        let here = match count {
            Count::Everywhere(atom) => {
                (content.atoms.count(*atom) + wrap.map_or(0, |wrap| wrap.count(*atom))) as f64
            }
            _ if !count.place().admits(wrap) => 0.0,
            Count::Matches { pattern, .. } => count_matches(store, pattern, content)?,
            Count::Sum(quantity) => quantity.sum_in(store, content, params)?,
        };
        sum += here * copies as f64;
    }
    Ok(sum)
}

/// The values of all of [`Model::counts`] in `term`, ready for [`crate::Expr::value`].
pub fn observe(
    model: &Model,
    store: &Store,
    term: &Term,
    params: &[f64],
) -> Result<Vec<f64>, RunError> {
    let census = store.census(term);
    model.counts.iter().map(|count| count_in(store, term, &census, count, params)).collect()
}

impl Rule {
    /// The value of the rate expression for one match in a content, which has `wrap` around it.
    /// `outer` gives params and the model's counts.
    pub fn rate_value(
        &self,
        store: &mut Store,
        (wrap, content): (Option<&Atoms>, &Term),
        found: &Match,
        mut outer: impl FnMut(Leaf) -> f64,
    ) -> Result<f64, RunError> {
        let locals = self.local_counts(store, (wrap, content), found)?;
        Ok(self.rate.expr.evaluate(|leaf| match leaf {
            Leaf::Local(local) => locals[local],
            leaf => outer(leaf),
        }))
    }

    /// The values of [`crate::Rate::counts`] for one match.
    pub fn local_counts(
        &self,
        store: &mut Store,
        (wrap, content): (Option<&Atoms>, &Term),
        found: &Match,
    ) -> Result<Vec<f64>, RunError> {
        if self.rate.counts.is_empty() {
            return Ok(Vec::new());
        }
        let bound = self.instantiation(store, content, found);
        let counts = self.rate.counts.iter();
        counts.map(|local| self.local_count(local, store, wrap, content, &bound)).collect()
    }

    pub(crate) fn local_count(
        &self,
        local: &LocalCount,
        store: &mut Store,
        wrap: Option<&Atoms>,
        content: &Term,
        bound: &[Term],
    ) -> Result<f64, RunError> {
        let made;
        let scope = match (local.scope, self.arrow) {
            (Scope::Variable(variable), _) => &bound[variable.index()],
            (Scope::Before, Arrow::Whole | Arrow::Content) => content,
            (Scope::Wrap, _) => {
                made = wrap.cloned().unwrap_or_default().into();
                &made
            }
            (scope, arrow) => {
                let side = if scope == Scope::Before { &self.left } else { &self.right };
                made = match arrow {
                    Arrow::Wrap => side.nodes[1].instantiate_wrap(bound).into(),
                    _ => side.instantiate(store, bound),
                };
                &made
            }
        };
        count_matches(store, &local.pattern, scope)
    }

    /// The expressions of its rate and of its right side.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.rate.expr).chain(self.chance.iter().flat_map(|it| it.exprs()))
    }

    /// How many times the value of the rate expression counts for one match.
    pub fn weight(&self, found: &Match) -> f64 {
        match self.rate.law {
            Law::PerMatch => found.ways(),
            Law::Whole => found.compartment_ways,
        }
    }

    /// What each of the rule's variables stands for in one match.
    pub fn instantiation(&self, store: &Store, content: &Term, found: &Match) -> Instantiation {
        found.instantiation(store, &self.left, content, self.variables.len())
    }

    /// The paper's u: what the matched content becomes. A rule with chance has [`Rule::outcomes`] instead.
    pub fn rewrite(&self, store: &mut Store, content: &Term, found: &Match) -> Term {
        assert!(self.chance.is_none(), "a rule with chance has no single outcome");
        let bound = self.instantiation(store, content, found);
        self.right.instantiate(store, &bound)
    }

    /// `weight * value`, or the error for a value that is no rate.
    pub fn checked_rate(&self, weight: f64, value: f64, time: f64) -> Result<f64, RunError> {
        let bad = |value| Err(RunError::BadRate { rule: self.name.clone(), time, value });
        match weight * value {
            _ if value == 0.0 => Ok(0.0),
            _ if !value.is_finite() || value < 0.0 => bad(value),
            rate if rate.is_finite() => Ok(rate),
            rate => bad(rate),
        }
    }
}

/// One application of a rule: where, to what, and how fast.
#[derive(Clone, Debug, PartialEq)]
pub struct Reduction {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// Into [`Reductions::contexts`].
    pub context: usize,
    /// The match in that context's content.
    pub found: Match,
    /// The value of the rate expression.
    pub value: f64,
    /// That value times the rule's weight for the match and the copies of the context. Above zero.
    pub rate: f64,
}

/// A cursor over the reductions of one term, rule by rule. Nothing is built ahead.
#[derive(Clone, Debug)]
pub struct Reductions {
    contexts: Contexts,
    params: Vec<f64>,
    counts: Vec<f64>,
    time: f64,
    rules: std::ops::Range<usize>,
    context: usize,
    matches: Matches,
}

impl Reductions {
    /// `store` must have grown from the model's. `time` only goes into error messages.
    pub fn new(
        model: &Model,
        store: &Store,
        term: &Term,
        params: &[f64],
        time: f64,
    ) -> Result<Reductions, RunError> {
        model.check_has_steps()?;
        let mut counts = vec![f64::NAN; model.counts.len()];
        for leaf in model.rules.iter().flat_map(Rule::exprs).flat_map(Expr::leaves) {
            if let Leaf::Count(at) = leaf
                && counts[at].is_nan()
            {
                counts[at] = count(store, term, &model.counts[at], params)?;
            }
        }
        Ok(Reductions {
            contexts: Contexts::new(store, term),
            params: params.to_vec(),
            counts,
            time,
            rules: 0..model.rules.len(),
            context: 0,
            matches: Matches::default(),
        })
    }

    /// Starts again, with these rules only.
    pub fn restart(&mut self, rules: std::ops::Range<usize>) {
        (self.rules, self.context, self.matches) = (rules, 0, Matches::default());
    }

    /// The contexts of the term.
    pub fn contexts(&self) -> &Contexts {
        &self.contexts
    }

    /// The next reduction with a rate above zero, if there is one.
    pub fn next(
        &mut self,
        model: &Model,
        store: &mut Store,
    ) -> Result<Option<Reduction>, RunError> {
        let mut forbidden = 0;
        while !self.rules.is_empty() {
            let (index, context) = (self.rules.start, self.context);
            let rule = &model.rules[index];
            let Some(found) = self.next_match(rule, store)? else {
                self.matches = Matches::default();
                self.context = (context + 1) % self.contexts.list().len();
                self.rules.start += usize::from(self.context == 0);
                continue;
            };
            // The copy frees the store for `count(… in after)`; constant rates need neither.
            let (wrap, content) = if rule.rate.counts.is_empty() {
                (None, Term::default())
            } else {
                let wrap = self.contexts.wrap(store, context).cloned();
                (wrap, self.contexts.content(store, context).clone())
            };
            let around = (wrap.as_ref(), &content);
            let value = rule.rate_value(store, around, &found, |leaf| self.value(leaf))?;
            let weight = rule.weight(&found) * self.contexts.list()[context].copies as f64;
            let rate = rule.checked_rate(weight, value, self.time)?;
            if rate > 0.0 {
                return Ok(Some(Reduction { rule: index, context, found, value, rate }));
            }
            forbidden += 1;
            if forbidden > MAX_MATCHES {
                return Err(RunError::TooManyMatches);
            }
        }
        Ok(None)
    }

    fn next_match(&mut self, rule: &Rule, store: &Store) -> Result<Option<Match>, RunError> {
        if !rule.place.admits(self.contexts.wrap(store, self.context)) {
            return Ok(None);
        }
        self.matches.next(store, &rule.left, self.contexts.content(store, self.context))
    }

    /// Shows `visit` each whole term that a reduction can lead to, the paper's C\[u\], with its
    /// probability. A rule without [`Rule::chance`] has one. Returns the probability that is cut off.
    pub fn outcomes(
        &self,
        model: &Model,
        store: &mut Store,
        reduction: &Reduction,
        visit: &mut dyn FnMut(&mut Store, Term, f64) -> Result<(), RunError>,
    ) -> Result<f64, RunError> {
        let (rule, context) = (&model.rules[reduction.rule], reduction.context);
        let wrap = rule.chance.as_ref().and(self.contexts.wrap(store, context)).cloned();
        let content = self.contexts.content(store, context).clone();
        let mut fill = |store: &mut Store, made, probability| {
            let term = self.contexts.fill(store, context, made);
            store.check(&term)?;
            visit(store, term, probability)
        };
        let outer = |leaf| self.value(leaf);
        rule.outcomes(store, (wrap.as_ref(), &content), &reduction.found, &outer, &mut fill)
    }

    /// The whole term after a reduction by a rule without [`Rule::chance`].
    pub fn outcome(
        &self,
        model: &Model,
        store: &mut Store,
        reduction: &Reduction,
    ) -> Result<Term, RunError> {
        let content = self.contexts.content(store, reduction.context).clone();
        let rewritten = model.rules[reduction.rule].rewrite(store, &content, &reduction.found);
        let term = self.contexts.fill(store, reduction.context, rewritten);
        store.check(&term)?;
        Ok(term)
    }

    /// A param, or one of the model's counts that a rule reads.
    pub fn value(&self, leaf: Leaf) -> f64 {
        leaf.value(&self.params, &self.counts, self.time)
    }
}

/// All reductions by one rule that lead to one term.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// Summed over those reductions, each times the probability that it leads there.
    pub rate: f64,
    /// The whole next term.
    pub term: Term,
}

/// The items that the terms of one list of steps may hold together, about a gigabyte.
const MAX_LISTED_ITEMS: usize = 50_000_000;

/// Every step from `term`: one per rule and distinct next term, in the order of the rules.
pub fn steps(
    model: &Model,
    store: &mut Store,
    term: &Term,
    params: &[f64],
) -> Result<Vec<Step>, RunError> {
    let mut reductions = Reductions::new(model, store, term, params, 0.0)?;
    let mut steps: Vec<Step> = Vec::new();
    let mut positions = FxHashMap::default();
    let mut items = 0;
    while let Some(reduction) = reductions.next(model, store)? {
        let Reduction { rule, rate, context, .. } = reduction;
        reductions.outcomes(model, store, &reduction, &mut |store, term, probability| {
            let width =
                |term: &Term| 8 + term.atoms.as_slice().len() + term.compartments.as_slice().len();
            let around = reductions.contexts.path(context).map(|id| width(&store[id].content));
            items += width(&term) + around.sum::<usize>();
            if items > MAX_LISTED_ITEMS {
                return Err(RunError::TooManyMatches);
            }
            let rate = rate * probability;
            if rate == 0.0 {
                return Ok(());
            }
            let at = *positions.entry((rule, term.clone())).or_insert(steps.len());
            match steps.get_mut(at) {
                Some(step) => {
                    step.rate = model.rules[rule].checked_rate(1.0, step.rate + rate, 0.0)?
                }
                None => steps.push(Step { rule, rate, term }),
            }
            Ok(())
        })?;
    }
    Ok(steps)
}

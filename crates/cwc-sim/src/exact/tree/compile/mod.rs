//! Turns a model's rules and counts into formulas. Nothing here knows a run.

pub mod bundles;
pub mod channels;
pub mod columns;
mod constants;
pub mod edits;
pub mod factors;
pub mod index;
pub mod interval;
pub mod keys;
pub mod merges;
pub mod siblings;
mod sums;
pub mod weight;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use cwc_core::limits::{MAX_COMPARTMENTS, MAX_RUN_BYTES};
use cwc_core::rewrite::{Rewrite, unfolded};
use cwc_core::{Action, Count, Expr, Law, Leaf, Model, Place, RunError, events};

use self::bundles::Bundles;
use self::channels::{Channel, Compiler};
use self::columns::{Column, Columns, MAX_NODES, Source, compilable};
pub use self::constants::Bounds;
use self::constants::Constants;
use self::edits::{Script, depth};
use self::factors::may_fail;
use self::index::{Anchors, Index};
use self::keys::{Changes, DEEP, GLOBAL, Keys, column_bit};
use self::merges::{Merge, merges};
use self::weight::Weight;

/// Up to this many channels and columns, asking each whether it reads a change beats an [`Index`].
const MAX_UNINDEXED: usize = 40;

/// Up to this many counts that only samples read, each step keeps them up to date all the same.
const MAX_UNDEFERRED: usize = 4;

/// The channels that share a global factor, which multiplies their sum over the whole term.
#[derive(Debug, Default)]
pub struct Group {
    pub reads: Changes,
    pub channels: Range<usize>,
    pub factor: Option<Expr>,
    /// Counts of matches, as in [`weight::RateFactor::guard`].
    pub guards: Vec<usize>,
}

/// A count of the matches of a pattern, or a sum over the compartments that it matches.
#[derive(Debug)]
pub struct PatternCount {
    pub count: usize,
    pub weight: Weight,
    /// Whether its values are whole numbers, zero or more.
    pub integral: bool,
    /// The count, if it has to come from the reference matcher wherever `weight` is not zero.
    pub by_reference: Option<Count>,
}

/// An action `each`.
#[derive(Debug)]
pub struct Each {
    /// Its event, and which of that event's actions it is.
    pub action: (usize, usize),
    pub rewrite: Rewrite,
    /// Counts the compartments that it would replace, so that their sums lead to them.
    pub count: usize,
}

/// The rules and counts of a model, as the tree engine runs them.
#[derive(Debug)]
pub struct CompiledRules {
    pub model: Arc<Model>,
    pub rewrites: Vec<Rewrite>,
    pub each: Vec<Each>,
    pub keys: Keys,
    pub columns: Vec<Column>,
    /// How many of them each step keeps up to date. Only samples read the rest.
    pub stepped_columns: usize,
    /// The bits of all columns.
    pub column_bits: Changes,
    pub channels: Vec<Channel>,
    pub groups: Vec<Group>,
    /// Those that count below the top level too come first.
    pub pattern_counts: Vec<PatternCount>,
    /// How many values each content has in the sums over all contents: one for each group, and then
    /// one for each of the pattern counts that come first.
    pub content_columns: usize,
    /// Like `pattern_counts`, but worked out only when they are asked for.
    pub sampled_counts: Vec<PatternCount>,
    /// `content_columns`, and then those of the sampled counts.
    pub all_content_columns: usize,
    pub sampled_anchors: Anchors,
    /// For a model with many rules.
    pub index: Option<Index>,
    /// How many numbers each compartment has side by side: its dense counts and, without an index,
    /// the rate of each channel in its content.
    pub stride: usize,
    /// The model's counts, then the guards, and then those of `each`.
    pub counts: usize,
    /// One for each rule.
    pub scripts: Vec<Script>,
    /// For each rule, what may be used in place of its script.
    pub merges: Vec<Vec<Merge>>,
    /// How far down the reference matcher may look from a content; `None` if nothing needs it.
    pub reference_depth: Option<u32>,
    /// The counts that global factors read.
    pub factor_counts: Vec<usize>,
    /// The counts that share a factor with local ones, so that a change to one touches every content.
    pub non_separable_counts: Vec<usize>,
    /// Whether there is such a count, or such a param.
    pub has_non_separable: bool,
    /// Whether the weight of some channel is only a bound of its rate.
    pub is_bounded: bool,
    /// The counts that such bounds read, ascending, and how many counts in other compartments.
    pub windowed_counts: Vec<usize>,
    pub remote_counts: usize,
    /// The counts that the conditions of events read.
    pub condition_counts: Vec<usize>,
    pub max_nodes: usize,
    /// What a step costs beyond one unit of a budget, for the size of the formulas.
    pub step_cost: u64,
    constants: Constants,
    /// The rules with fewer constants, made when a run first needs them.
    next_stage: OnceLock<Arc<CompiledRules>>,
    /// The same with [`Bounds::All`] and with [`Bounds::None`].
    other_bounds: [OnceLock<Arc<CompiledRules>>; 2],
}

impl CompiledRules {
    pub fn new(model: &Arc<Model>, params: &[f64]) -> CompiledRules {
        CompiledRules::with(model, Constants::at_start(model, params))
    }

    /// These rules or, if they hold the param as a number, later ones in which it can change.
    pub fn with_variable(self: &Arc<Self>, param: usize) -> &Arc<CompiledRules> {
        let mut rules = self;
        while rules.constants.values[param].is_some() {
            let compile = || Arc::new(CompiledRules::with(&rules.model, rules.constants.next()));
            rules = rules.next_stage.get_or_init(compile);
        }
        rules
    }

    /// The same rules with bounds that come later in their list.
    pub fn with_bounds(&self, bounds: Bounds) -> &Arc<CompiledRules> {
        self.other_bounds[usize::from(bounds == Bounds::None)].get_or_init(|| {
            let mut constants = self.constants.clone();
            constants.bounds = bounds;
            Arc::new(CompiledRules::with(&self.model, constants))
        })
    }

    fn with(model: &Arc<Model>, constants: Constants) -> CompiledRules {
        let rewrite = |rule| Rewrite::new(rule, &model.store, MAX_NODES);
        let rewrites: Vec<_> = model.rules.iter().map(rewrite).collect();
        let keys = Keys::new(model, &rewrites);
        let mut compiler = Compiler {
            columns: Columns { keys: &keys, list: Vec::new() },
            store: &model.store,
            constants: constants.values.clone(),
            bounds: constants.bounds,
            remote_counts: 0,
        };
        let all: Vec<Channel> = rewrites
            .iter()
            .enumerate()
            .flat_map(|(at, rewrite)| compiler.channels(at, rewrite))
            .collect();
        let mut counts = model.counts.clone();
        // This decides which step a random number picks, so it must not depend on the events.
        let is_indexed = all.len() + compiler.columns.list.len() > MAX_UNINDEXED;
        let mut bundles = is_indexed.then(Bundles::default);
        let (channels, groups) = arrange(all, &rewrites, &keys, &mut counts, bundles.as_mut());
        let (first_of_each, each) = (counts.len(), each(model, &mut counts));
        let is_sampled = only_sampled(model, &counts);
        let stepped_counts =
            pattern_counts(&counts, first_of_each, &|at| !is_sampled[at], &mut compiler);
        let stepped_columns = compiler.columns.list.len();
        let sampled_counts =
            pattern_counts(&counts, first_of_each, &|at| is_sampled[at], &mut compiler);
        let (pattern_counts, columns) = (stepped_counts, compiler.columns.list);

        let inner =
            |counts: &[PatternCount]| counts.iter().filter(|each| !each.weight.top_only).count();
        let content_columns = groups.len() + inner(&pattern_counts);
        let all_content_columns = content_columns + inner(&sampled_counts);
        let stride = keys.dense + if is_indexed { 0 } else { channels.len() };
        let conditions = events::conditions(model).map(|(_, condition)| condition.expr());
        let reads =
            columns.iter().map(|column| column.reads).chain(groups.iter().map(|group| group.reads));
        let reads = reads.chain(pattern_counts.iter().map(|counted| counted.weight.reads));
        let operations: usize = model.rules.iter().map(|rule| 1 + rule.rate.expr.ops.len()).sum();
        let sparse = if is_indexed { 512 } else { 0 };
        let bytes = 64 + sparse + 8 * stride + 20 * (columns.len() + all_content_columns);
        let bounded = channels.iter().flat_map(|channel| &channel.bounded);
        let bounded: Vec<&Expr> = bounded.map(|(_, factor)| &factor.expr).collect();
        let mut rules = CompiledRules {
            is_bounded: !bounded.is_empty(),
            windowed_counts: counts_read(model, bounded),
            remote_counts: compiler.remote_counts,
            other_bounds: Default::default(),
            column_bits: (0..columns.len()).fold(0, |bits, column| bits | column_bit(column)),
            scripts: rewrites
                .iter()
                .map(|rewrite| Script::new(rewrite, &keys, &model.store))
                .collect(),
            merges: rewrites.iter().map(|rewrite| merges(rewrite, &keys, &model.store)).collect(),
            reference_depth: reference_depth(model, &channels, &pattern_counts),
            factor_counts: counts_read(
                model,
                groups.iter().filter_map(|group| group.factor.as_ref()),
            ),
            non_separable_counts: counts_read(model, per_content_exprs(model, &channels, &columns)),
            has_non_separable: reads.fold(0, |all, reads| all | reads) & GLOBAL != 0,
            condition_counts: counts_read(model, conditions),
            max_nodes: (MAX_RUN_BYTES / bytes as u64).clamp(1, MAX_COMPARTMENTS + 1) as usize,
            step_cost: (columns.len() + pattern_counts.len() + operations / 2) as u64 / 32,
            counts: counts.len(),
            model: model.clone(),
            next_stage: OnceLock::new(),
            constants,
            rewrites,
            each,
            keys,
            columns,
            channels,
            groups,
            pattern_counts,
            content_columns,
            stepped_columns,
            sampled_counts,
            all_content_columns,
            stride,
            sampled_anchors: Anchors::default(),
            index: None,
        };
        rules.sampled_anchors = Anchors::new(&rules, &|number| rules.is_sampled(number));
        rules.index = bundles.map(|bundles| Index::new(&rules, bundles));
        rules
    }

    /// One of `pattern_counts` and then `sampled_counts`, with its column among the contents' sums.
    pub fn pattern_count(&self, at: usize) -> (&PatternCount, usize) {
        match at.checked_sub(self.pattern_counts.len()) {
            None => (&self.pattern_counts[at], self.groups.len() + at),
            Some(at) => (&self.sampled_counts[at], self.content_columns + at),
        }
    }

    /// The error for a term with more than `max_nodes`.
    pub fn too_many(&self) -> RunError {
        if self.max_nodes as u64 > MAX_COMPARTMENTS {
            RunError::TooManyCompartments
        } else {
            RunError::TooMuchMemory
        }
    }
}

/// Sorts channels into groups, and adds the guards that the groups need to `counts`.
fn arrange(
    mut rest: Vec<Channel>,
    rewrites: &[Rewrite],
    keys: &Keys,
    counts: &mut Vec<Count>,
    mut bundles: Option<&mut Bundles>,
) -> (Vec<Channel>, Vec<Group>) {
    let mut readers = vec![0; keys.len()];
    for &key in rest.iter().flat_map(|channel| &channel.weight.singles) {
        readers[key as usize] += 1;
    }
    let (mut channels, mut groups) = (Vec::<Channel>::new(), Vec::new());
    while let Some(factor) = rest.first().map(|channel| channel.global.clone()) {
        let first = channels.len();
        let mut group = vec![rest.remove(0)];
        group.extend(rest.extract_if(.., |channel| channel.global == factor));
        if let Some(bundles) = &mut bundles {
            bundles.add(&mut group, &readers);
        }
        channels.append(&mut group);
        channels[first..].iter_mut().for_each(|channel| channel.group = groups.len());
        let mut guards = Vec::new();
        for channel in channels[first..]
            .iter()
            .filter(|channel| channel.weighted && factor.as_ref().is_some_and(may_fail))
        {
            let rule = &rewrites[channel.rule].rule;
            guards.push(counts.len());
            counts.push(Count::Matches { pattern: rule.left.clone(), place: rule.place });
        }
        let reads = channels[first..].iter().fold(0, |reads, channel| reads | channel.weight.reads);
        groups.push(Group { reads, channels: first..channels.len(), factor, guards });
    }
    (channels, groups)
}

/// The model's actions `each`, whose counts are added to `counts`.
fn each(model: &Model, counts: &mut Vec<Count>) -> Vec<Each> {
    let mut all = Vec::new();
    for (event, actions) in model.events.iter().map(|event| &event.actions).enumerate() {
        for (at, action) in actions.iter().enumerate() {
            if let Action::Each(rule) = action {
                let rewrite = Rewrite::new(rule, &model.store, 2);
                all.push(Each { action: (event, at), rewrite, count: counts.len() });
                counts.push(Count::Matches { pattern: rule.left.clone(), place: rule.place });
            }
        }
    }
    all
}

/// For each count, whether it can wait until a sample asks for it.
fn only_sampled(model: &Model, counts: &[Count]) -> Vec<bool> {
    // The reference matcher can fail, which must not depend on when samples are taken.
    let is_compiled = |count: &Count| {
        let fits = |pattern: &&_| compilable(&unfolded(pattern, &model.store, MAX_NODES));
        !matches!(count, Count::Everywhere(_)) && count.patterns().iter().all(fits)
    };
    let mut is_sampled: Vec<bool> = model.counts.iter().map(is_compiled).collect();
    for count in counts_read(model, exprs_of_a_run(model)) {
        is_sampled[count] = false;
    }
    if is_sampled.iter().filter(|&&is_sampled| is_sampled).count() <= MAX_UNDEFERRED {
        is_sampled.clear();
    }
    is_sampled.resize(counts.len(), false);
    is_sampled
}

/// Every expression that a rule or an event works out, on either side. A count that none of them
/// reads may be out of date between samples.
fn exprs_of_a_run(model: &Model) -> Vec<&Expr> {
    let mut exprs: Vec<&Expr> = model.rules.iter().map(|rule| &rule.rate.expr).collect();
    exprs.extend(events::conditions(model).map(|(_, condition)| condition.expr()));
    for action in model.events.iter().flat_map(|event| &event.actions) {
        exprs.extend(action.exprs());
    }
    for chance in model.rules.iter().filter_map(|rule| rule.chance.as_ref()) {
        exprs.extend(chance.exprs());
    }
    exprs
}

fn pattern_counts(
    counts: &[Count],
    first_of_each: usize,
    wanted: &dyn Fn(usize) -> bool,
    compiler: &mut Compiler,
) -> Vec<PatternCount> {
    let (mut inner, mut top) = (Vec::new(), Vec::new());
    for (count, counted) in counts.iter().enumerate().filter(|entry| wanted(entry.0)) {
        let place = counted.place();
        let (pattern, compiled, reads) = match counted {
            Count::Everywhere(_) => continue,
            Count::Matches { pattern, .. } => {
                let whole = Some(unfolded(pattern, compiler.store, MAX_NODES)).filter(compilable);
                let law = if count < first_of_each { Law::PerMatch } else { Law::Whole };
                let compile = |whole| compiler.columns.pattern(&whole, place, law, &[]).0;
                (pattern, whole.map(compile), DEEP)
            }
            Count::Sum(quantity) => (&quantity.pattern, compiler.sum(quantity), DEEP | GLOBAL),
        };
        let counted = PatternCount {
            count,
            integral: !matches!(counted, Count::Sum(_)),
            by_reference: compiled.is_none().then(|| counted.clone()),
            weight: compiled.unwrap_or_else(|| {
                let weight = compiler.columns.prefilter(pattern, place);
                Weight { reads: weight.reads | reads, ..weight }
            }),
        };
        if place == Place::Top { top.push(counted) } else { inner.push(counted) }
    }
    inner.append(&mut top);
    inner
}

fn reference_depth(
    model: &Model,
    channels: &[Channel],
    pattern_counts: &[PatternCount],
) -> Option<u32> {
    let depth = |pattern| depth(pattern, &model.store);
    let rules = channels
        .iter()
        .filter(|channel| channel.by_reference)
        .map(|channel| &model.rules[channel.rule]);
    let rules = rules.map(|rule| {
        depth(&rule.left)
            + rule.rate.counts.iter().map(|local| depth(&local.pattern)).max().unwrap_or(0)
    });
    let counts = pattern_counts.iter().filter_map(|counted| counted.by_reference.as_ref());
    // What a sum counts lies one level down.
    let counts = counts.flat_map(|count| {
        count.patterns().into_iter().enumerate().map(|(at, it)| depth(it) + u32::from(at > 0))
    });
    rules.chain(counts).max()
}

/// The expressions that are worked out exactly, content by content.
fn per_content_exprs<'a>(
    model: &'a Model,
    channels: &'a [Channel],
    columns: &'a [Column],
) -> Vec<&'a Expr> {
    let inner = columns.iter().filter_map(|column| match &column.source {
        Source::Weight(weight) => Some(weight),
        Source::Product(_) => None,
    });
    let weights = inner.chain(channels.iter().map(|channel| &channel.weight));
    let by_reference = channels
        .iter()
        .filter(|channel| channel.by_reference)
        .map(|channel| &model.rules[channel.rule].rate.expr);
    weights
        .filter_map(|weight| weight.factor.as_ref().filter(|factor| !factor.is_bounded))
        .map(|factor| &factor.expr)
        .chain(by_reference)
        .collect()
}

fn counts_read<'a>(model: &Model, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<usize> {
    let mut read = vec![false; model.counts.len()];
    for leaf in exprs.into_iter().flat_map(Expr::leaves) {
        if let Leaf::Count(count) = leaf {
            read[count] = true;
        }
    }
    (0..read.len()).filter(|&count| read[count]).collect()
}

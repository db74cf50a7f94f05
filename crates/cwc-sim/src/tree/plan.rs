use std::ops::Range;

use cwc_core::limits::{MAX_COMPARTMENTS, MAX_RUN_BYTES};
use cwc_core::{Count, Expr, Law, Leaf, Model, Pattern, Place, RunError, Trigger};

use super::channels::{Channel, Compiler};
use super::columns::{Column, Columns, Source, compilable};
use super::edits::Script;
use super::factors::may_fail;
use super::keys::{Changes, DEEP, GLOBAL, Keys, column_bit};
use super::shape::Shape;
use crate::events::settable_params;
use crate::rewrite::{Rewrite, depth, unfolded};

/// Some channels, whose joint rate in each content is kept. With few rules, each is on its own.
#[derive(Debug)]
pub struct Chunk {
    pub reads: Changes,
    pub channels: Range<usize>,
}

/// The channels that share a global factor, which multiplies their sum over the whole term.
#[derive(Debug, Default)]
pub struct Group {
    pub reads: Changes,
    pub chunks: Range<usize>,
    pub factor: Option<Expr>,
    /// Counts of matches, as in [`super::shape::Factor::guard`].
    pub guards: Vec<usize>,
}

/// A count of the matches of a pattern.
#[derive(Debug)]
pub struct Tally {
    pub count: usize,
    pub shape: Shape,
    /// The pattern, if the count has to come from the plain definition wherever `shape` is not zero.
    pub plain: Option<Pattern>,
}

/// A model compiled for the tree engine.
#[derive(Debug)]
pub struct Plan {
    pub keys: Keys,
    pub columns: Vec<Column>,
    pub column_bits: Changes,
    pub channels: Vec<Channel>,
    pub chunks: Vec<Chunk>,
    pub groups: Vec<Group>,
    /// Those that count below the top level too come first.
    pub tallies: Vec<Tally>,
    /// The groups and those tallies.
    pub inner_columns: usize,
    /// The model's counts, and then the guards.
    pub counts: usize,
    pub scripts: Vec<Script>,
    /// How far down the plain definition may look from a content; `None` if nothing needs it.
    pub reach: Option<u32>,
    /// The counts that global factors read.
    pub factor_counts: Vec<usize>,
    /// The counts that are tangled with local ones, so that a change to one touches every content.
    pub tangled_counts: Vec<usize>,
    /// Whether a param or a count is tangled.
    pub tangled: bool,
    pub condition_counts: Vec<usize>,
    pub max_nodes: usize,
    /// What a step costs beyond one unit of a budget, for the size of the plan.
    pub upkeep: u64,
}

impl Plan {
    pub fn new(model: &Model, rewrites: &[Rewrite], params: &[f64]) -> Plan {
        let keys = Keys::new(model, rewrites);
        let constants = params.iter().zip(settable_params(model));
        let mut compiler = Compiler {
            columns: Columns { keys: &keys, list: Vec::new() },
            store: &model.store,
            constants: constants.map(|(&value, settable)| (!settable).then_some(value)).collect(),
        };
        let all = rewrites
            .iter()
            .enumerate()
            .flat_map(|(at, rewrite)| compiler.channels(at, rewrite))
            .collect();
        let mut counts = model.counts.clone();
        let (channels, chunks, groups) = arrange(all, rewrites, &mut counts);
        let tallies = tallies(&counts, &mut compiler);
        let columns = compiler.columns.list;

        let inner_columns =
            groups.len() + tallies.iter().filter(|tally| !tally.shape.top_only).count();
        let conditions = model.events.iter().filter_map(|event| match &event.trigger {
            Trigger::When { condition, .. } => Some(condition.expr()),
            Trigger::At { .. } => None,
        });
        let reads =
            columns.iter().map(|column| column.reads).chain(groups.iter().map(|group| group.reads));
        let operations: usize = model.rules.iter().map(|rule| 1 + rule.rate.expr.ops.len()).sum();
        let bytes = 64 + 8 * (keys.dense + chunks.len()) + 20 * (columns.len() + inner_columns);
        Plan {
            column_bits: (0..columns.len()).fold(0, |bits, column| bits | column_bit(column)),
            scripts: rewrites
                .iter()
                .map(|rewrite| Script::new(rewrite, &keys, &model.store))
                .collect(),
            reach: reach(model, &channels, &tallies),
            factor_counts: counts_read(
                model,
                &mut groups.iter().filter_map(|group| group.factor.as_ref()),
            ),
            tangled_counts: counts_read(
                model,
                &mut tangled(model, &channels, &columns).into_iter(),
            ),
            tangled: reads.fold(0, |all, reads| all | reads) & GLOBAL != 0,
            condition_counts: counts_read(model, &mut conditions.into_iter()),
            max_nodes: (MAX_RUN_BYTES / bytes as u64).clamp(1, MAX_COMPARTMENTS + 1) as usize,
            upkeep: (columns.len() + tallies.len() + operations / 2) as u64 / 32,
            counts: counts.len(),
            keys,
            columns,
            channels,
            chunks,
            groups,
            tallies,
            inner_columns,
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

/// Sorts channels into groups and chunks, and adds the guards that the groups need to `counts`.
fn arrange(
    mut rest: Vec<Channel>,
    rewrites: &[Rewrite],
    counts: &mut Vec<Count>,
) -> (Vec<Channel>, Vec<Chunk>, Vec<Group>) {
    let size = if rest.len() <= 16 { 1 } else { rest.len().isqrt() / 2 };
    let (mut channels, mut chunks, mut groups) =
        (Vec::<Channel>::new(), Vec::<Chunk>::new(), Vec::new());
    while let Some(factor) = rest.first().map(|channel| channel.global.clone()) {
        let (first, first_chunk) = (channels.len(), chunks.len());
        channels.push(rest.remove(0));
        channels.extend(rest.extract_if(.., |channel| channel.global == factor));
        for start in (first..channels.len()).step_by(size) {
            let range = start..channels.len().min(start + size);
            let reads = channels[range.clone()]
                .iter()
                .fold(0, |reads, channel| reads | channel.shape.reads);
            chunks.push(Chunk { reads, channels: range });
        }
        let mut guards = Vec::new();
        for channel in channels[first..]
            .iter()
            .filter(|channel| channel.weighted && factor.as_ref().is_some_and(may_fail))
        {
            let rule = &rewrites[channel.rule].rule;
            guards.push(counts.len());
            counts.push(Count::Matches { pattern: rule.left.clone(), place: rule.place });
        }
        let reads = chunks[first_chunk..].iter().fold(0, |reads, chunk| reads | chunk.reads);
        groups.push(Group { reads, chunks: first_chunk..chunks.len(), factor, guards });
    }
    (channels, chunks, groups)
}

fn tallies(counts: &[Count], compiler: &mut Compiler) -> Vec<Tally> {
    let (mut inner, mut top) = (Vec::new(), Vec::new());
    for (count, counted) in counts.iter().enumerate() {
        let Count::Matches { ref pattern, place } = *counted else { continue };
        let pattern = unfolded(pattern, compiler.store);
        let tally = if compilable(&pattern) {
            Tally {
                count,
                shape: compiler.columns.pattern(&pattern, place, Law::PerMatch, &[]).0,
                plain: None,
            }
        } else {
            let mut shape = compiler.columns.gate(&pattern, place);
            shape.reads |= DEEP;
            Tally { count, shape, plain: Some(pattern) }
        };
        if place == Place::Top { &mut top } else { &mut inner }.push(tally);
    }
    inner.append(&mut top);
    inner
}

fn reach(model: &Model, channels: &[Channel], tallies: &[Tally]) -> Option<u32> {
    let depth = |pattern| depth(pattern, &model.store);
    let rules =
        channels.iter().filter(|channel| channel.plain).map(|channel| &model.rules[channel.rule]);
    let rules = rules.map(|rule| {
        depth(&rule.left)
            + rule.rate.counts.iter().map(|local| depth(&local.pattern)).max().unwrap_or(0)
    });
    rules.chain(tallies.iter().filter_map(|tally| tally.plain.as_ref().map(depth))).max()
}

/// The expressions that are worked out content by content.
fn tangled<'a>(model: &'a Model, channels: &'a [Channel], columns: &'a [Column]) -> Vec<&'a Expr> {
    let inner = columns.iter().filter_map(|column| match &column.source {
        Source::Shape(shape) => Some(shape),
        Source::Product(_) => None,
    });
    let shapes = inner.chain(channels.iter().map(|channel| &channel.shape));
    let plain = channels
        .iter()
        .filter(|channel| channel.plain)
        .map(|channel| &model.rules[channel.rule].rate.expr);
    shapes
        .filter_map(|shape| shape.factor.as_ref().map(|factor| &factor.expr))
        .chain(plain)
        .collect()
}

fn counts_read(model: &Model, exprs: &mut dyn Iterator<Item = &Expr>) -> Vec<usize> {
    let mut read = vec![false; model.counts.len()];
    for leaf in exprs.flat_map(Expr::leaves) {
        if let Leaf::Count(count) = leaf {
            read[count] = true;
        }
    }
    (0..read.len()).filter(|&count| read[count]).collect()
}

//! Compiles a [`Network`] into registers, propensities and straight-line code.

use std::sync::Arc;

use cwc_core::limits::MAX_COPIES;
use cwc_core::rewrite::{Rewrite, unfolded_size};
use cwc_core::{LabelledTerm, Leaf, Model, Op, events};
use cwc_network::{Network, Options};

use super::code::{CodeBuilder, Instruction, ONE, Operation, Register};
use super::dependencies::{DependencyGraph, dependency_graph};
use super::generated::Generation;
use super::match_counts::{Product, sums, total};

/// With more compartments than this and few rules, the tree engine is faster and smaller.
const MAX_COMPARTMENTS: usize = 64;

/// A model with more rules than this may well name its compartments one by one, as a lattice does.
const FEW_RULES: usize = 32;

/// The most reactions that one may affect, on average, in a network that is larger than its rules.
const MAX_AFFECTED: usize = 24;

/// Up to this many reactions, working out every rate after each step beats tracking which changed.
const MAX_DENSE: usize = 64;

/// How many changes of a reaction are applied without a loop.
const FIRST_CHANGES: usize = 4;

/// A reaction's rate: `a · b · k`.
#[derive(Clone, Copy, Debug)]
pub struct Propensity {
    pub k: f64,
    pub a: Register,
    pub b: Register,
}

impl Propensity {
    pub const ZERO: Propensity = Propensity { k: 0.0, a: ONE, b: ONE };

    #[inline(always)]
    pub fn value(self, registers: &[f64]) -> f64 {
        registers[self.a as usize] * registers[self.b as usize] * self.k
    }
}

#[derive(Clone, Debug)]
pub struct Reaction {
    pub rule: u32,
    /// The value of the rule's rate expression.
    pub value: Register,
    /// What registers gain, filled up with zeros for spare registers.
    pub first: [(Register, f64); FIRST_CHANGES],
    pub more: Vec<(Register, f64)>,
}

impl Reaction {
    pub fn changes(&self) -> impl Iterator<Item = (Register, f64)> + '_ {
        self.first.iter().chain(&self.more).copied().filter(|change| change.1 != 0.0)
    }

    pub fn change(&self, register: Register) -> f64 {
        self.changes().find(|change| change.0 == register).map_or(0.0, |change| change.1)
    }
}

/// Some registers, and the code that brings them up to date.
#[derive(Debug)]
pub struct Results {
    pub registers: Vec<Register>,
    pub code: Vec<Instruction>,
}

impl Results {
    fn new(builder: &CodeBuilder, registers: Vec<Register>) -> Results {
        Results { code: builder.needed(&registers), registers }
    }
}

#[derive(Debug)]
pub struct CompiledNetwork {
    pub model: Arc<Model>,
    pub source: Network,
    /// The value of each register in the term that it was made from.
    pub start: Vec<f64>,
    pub species: Vec<Register>,
    pub params: Vec<Register>,
    /// Those of the two that reactions and events write. All others are constant or follow from these.
    pub state: Vec<Register>,
    /// Without those whose rate is always zero.
    pub reactions: Vec<Reaction>,
    /// One for each reaction, and zeros up to a multiple of four.
    pub propensities: Vec<Propensity>,
    /// Computes what the propensities and `watched` read.
    pub code: Vec<Instruction>,
    /// The conditions of events need a new look only when one of these changes.
    pub watched: Vec<Register>,
    pub counts: Results,
    pub observables: Results,
    pub time: Register,
    /// What each reaction affects, in a sparse network.
    pub dependencies: Option<DependencyGraph>,
    /// The most that a step adds to a count.
    largest_gain: f64,
    pub generation: Generation,
}

/// The most compartments of a term that may be run as a network.
pub fn max_compartments(model: &Model) -> usize {
    MAX_COMPARTMENTS + if model.rules.len() > FEW_RULES { model.rules.len() } else { 0 }
}

/// Whether a network is about the size of its rules.
fn is_small(model: &Model, network: &Network) -> bool {
    network.compartments.len() <= MAX_COMPARTMENTS + 1
        && network.reactions.len() <= MAX_DENSE + 4 * model.rules.len()
}

/// The network of a term, unless the tree engine suits it better.
fn suitable_network(model: &Model, term: &LabelledTerm) -> Option<Network> {
    let compartments = term.nodes().len() - 1;
    // The search for reactions would find such a rule too, but perhaps only at its end.
    let restructures = |rule| !Rewrite::new(rule, &model.store, MAX_COMPARTMENTS).keeps_labels();
    if compartments > max_compartments(model)
        || (compartments > MAX_COMPARTMENTS && model.rules.iter().any(restructures))
    {
        return None;
    }
    let max_work = 2_000_000 + 4_000 * model.rules.len() + 2_000 * model.counts.len();
    let network = Network::new(model, term, Options { max_work, ..Options::default() }).ok()?;
    let is_suitable = |reaction: &cwc_network::Reaction| {
        let mut locals = model.rules[reaction.rule].rate.counts.iter();
        reaction.keeps_labels
            && locals.all(|local| unfolded_size(&local.pattern, &model.store) == 1)
    };
    let may_suit = is_small(model, &network) || model.rules.len() > FEW_RULES;
    (may_suit && network.reactions.iter().all(is_suitable)).then_some(network)
}

impl CompiledNetwork {
    /// `None` if the term is left to the tree engine.
    pub fn new(model: &Arc<Model>, term: &LabelledTerm, params: &[f64]) -> Option<CompiledNetwork> {
        let source = suitable_network(model, term)?;
        let mut builder = CodeBuilder::new();
        let mut register =
            |(value, varies)| if varies { builder.input(value) } else { builder.number(value) };
        let starts = source.species.iter().map(|species| (species.start as f64, species.varies));
        let species: Vec<Register> = starts.map(&mut register).collect();
        let params: Vec<Register> =
            params.iter().copied().zip(events::changing_params(model)).map(register).collect();
        let mut state = [&species[..], &params].concat();
        state.retain(|&register| builder.constant(register).is_none());
        let spare = [(); FIRST_CHANGES].map(|()| (builder.input(0.0), 0.0));
        let time = builder.input(0.0);
        let mut counts = Vec::new();
        for count in &source.counts {
            counts.push(total(count, &species, &params, &mut builder)?);
        }
        let leaf = |leaf| match leaf {
            Leaf::Param(param) => params[param],
            Leaf::Count(count) => counts[count],
            Leaf::Time | Leaf::Local(_) => time,
        };

        let (mut reactions, mut propensities) = (Vec::new(), Vec::new());
        for reaction in &source.reactions {
            let matches = Product::new(&reaction.propensity.matches, &species, &mut builder)?;
            let locals = sums(&reaction.propensity.locals, &species, &mut builder)?;
            let value = builder.rate(&model.rules[reaction.rule].rate.expr, &|name| match name {
                Leaf::Local(local) => locals[local],
                name => leaf(name),
            });
            if matches.scale != 0.0 && builder.constant(value) != Some(0.0) {
                propensities.push(propensity(&mut builder, &matches, value));
                let mut changes = reaction.changes.iter().map(|&(at, by)| (species[at], by));
                let first = spare.map(|spare| changes.next().unwrap_or(spare));
                let (rule, more) = (reaction.rule as u32, changes.collect());
                reactions.push(Reaction { rule, value, first, more });
            }
        }
        propensities.resize(reactions.len().next_multiple_of(4), Propensity::ZERO);

        let watched = watched(model, &mut builder, &leaf);
        let observables =
            model.observables.iter().map(|each| builder.expr(&each.expr, &leaf)).collect();
        let read = propensities.iter().flat_map(|propensity| [propensity.a, propensity.b]);
        let code = builder.needed(&read.chain(watched.iter().copied()).collect::<Vec<_>>());
        let graph = || dependency_graph(&reactions, &propensities, &code, builder.values.len());
        let dependencies = (reactions.len() > MAX_DENSE).then(graph);
        // Where cells share a medium, the tree keeps one product for a reaction in each of them.
        let is_entangled = |graph: &DependencyGraph| {
            let affected = (0..reactions.len()).map(|at| graph.after(at).reactions.len() as u64);
            affected.sum::<u64>() > (MAX_AFFECTED * reactions.len()) as u64
        };
        if !is_small(model, &source) && dependencies.as_ref().is_some_and(is_entangled) {
            return None;
        }
        let changes = reactions.iter().flat_map(Reaction::changes);
        Some(CompiledNetwork {
            largest_gain: changes.fold(1.0, |most, change| change.1.max(most)),
            generation: Generation::default(),
            dependencies,
            counts: Results::new(&builder, counts),
            observables: Results::new(&builder, observables),
            start: builder.values,
            model: model.clone(),
            source,
            species,
            params,
            state,
            reactions,
            propensities,
            code,
            watched,
            time,
        })
    }

    /// How many steps surely keep every count of a run within the limit.
    pub fn headroom(&self, registers: &[f64]) -> u64 {
        let counts = self.state.iter().map(|&register| registers[register as usize]);
        ((MAX_COPIES as f64 - counts.fold(0.0, f64::max)) / self.largest_gain) as u64
    }
}

fn propensity(builder: &mut CodeBuilder, matches: &Product, value: Register) -> Propensity {
    let k = builder.constant(value).map(|value| value * matches.scale / matches.divisor);
    match (k.filter(|k| *k > 0.0 && k.is_finite()), &matches.factors[..]) {
        (Some(k), []) => Propensity { k, a: ONE, b: ONE },
        (Some(k), &[a]) => Propensity { k, a, b: ONE },
        // A binomial may be infinite, and must then not meet a zero in a plain product.
        (Some(k), &[a, b]) if !matches.unbounded => Propensity { k, a, b },
        (Some(k), _) => Propensity { k, a: matches.of_factors(builder), b: ONE },
        (None, _) => {
            let matches = matches.value(builder);
            Propensity { k: 1.0, a: builder.binary(Operation::TimesRate, matches, value), b: ONE }
        }
    }
}

/// More conditions than this are not worked out at every step, since the schedule reads only those
/// that a change may have turned.
const MAX_COMPILED_CONDITIONS: usize = 256;

/// The largest parts of the events' conditions that do not read the time, or else their counts.
fn watched(
    model: &Model,
    builder: &mut CodeBuilder,
    leaf: &dyn Fn(Leaf) -> Register,
) -> Vec<Register> {
    let mut watched = Vec::new();
    let are_many = events::conditions(model).nth(MAX_COMPILED_CONDITIONS).is_some();
    let mut is_watched = vec![false; model.counts.len()];
    for (_, condition) in events::conditions(model) {
        if are_many {
            for read in condition.expr().leaves() {
                if let Leaf::Count(count) = read
                    && !std::mem::replace(&mut is_watched[count], true)
                {
                    watched.push(leaf(read));
                }
            }
            continue;
        }
        let whole = condition.expr().fold(|op, parts: &mut [Option<Register>]| {
            let timeless: Vec<Register> = parts.iter().flatten().copied().collect();
            if op != Op::Leaf(Leaf::Time) && timeless.len() == parts.len() {
                return Some(builder.op(op, &timeless, leaf));
            }
            watched.extend(timeless);
            None
        });
        watched.extend(whole);
    }
    watched.retain(|&register| builder.constant(register).is_none());
    watched
}

use cwc_core::{Atom, Label, LabelledTerm, Leaf, Model, Op, Trigger};

use super::code::{Coder, Instruction, ONE, Operation, Register};
use super::dependencies::{Updates, updates};
use super::formulas::{Formulas, Product};
use super::structure::{MAX_COMPARTMENTS, Seated, Structure};
use crate::events::settable_params;
use crate::rewrite::Rewrite;

/// Up to this many reactions, working out every rate after each step beats tracking which changed.
pub const DENSE: usize = 64;

/// How many changes of a reaction are applied without a loop.
pub const FIRST_CHANGES: usize = 4;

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
}

/// Some registers, and the code that brings them up to date.
#[derive(Debug)]
pub struct Results {
    pub registers: Vec<Register>,
    pub code: Vec<Instruction>,
}

impl Results {
    fn new(coder: &Coder, registers: Vec<Register>) -> Results {
        Results { code: coder.needed(&registers), registers }
    }
}

#[derive(Debug)]
pub struct Compartment {
    pub label: Label,
    pub parent: usize,
    /// The register of each atom on the wrap and in the content.
    pub sides: [Vec<(Atom, Register)>; 2],
}

/// A term of fixed structure with its rules, as a reaction network over registers.
#[derive(Debug)]
pub struct Network {
    pub compartments: Vec<Compartment>,
    pub start: Vec<f64>,
    /// The registers that reactions and events write. All others are constant or follow from these.
    pub state: Vec<Register>,
    pub params: Vec<Register>,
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
    /// What each reaction affects, in a network that is not dense.
    pub updates: Option<Updates>,
}

impl Network {
    /// `None` if the structure can change, or the network would be much larger than the rules.
    pub fn new(
        model: &Model,
        rewrites: &[Rewrite],
        term: &LabelledTerm,
        params: &[f64],
    ) -> Option<Network> {
        (term.nodes().len() <= MAX_COMPARTMENTS + 1).then_some(())?;
        let mut structure = Structure::new(model, term);
        let seated = structure.reactions(rewrites)?;
        (seated.len() <= DENSE + 4 * rewrites.len()).then_some(())?;

        let mut formulas = Formulas::new(structure);
        let params: Vec<Register> = (params.iter().zip(settable_params(model)))
            .map(
                |(&value, set)| {
                    if set { formulas.coder.input(value) } else { formulas.coder.number(value) }
                },
            )
            .collect();
        let mut state = [&formulas.slots[..], &params].concat();
        state.retain(|&register| formulas.coder.constant(register).is_none());
        let spare = [(); FIRST_CHANGES].map(|()| (formulas.coder.input(0.0), 0.0));
        let time = formulas.coder.input(0.0);
        let counts = model.counts.iter().map(|count| formulas.count(count, &model.store));
        let counts = counts.collect::<Option<Vec<_>>>()?;
        let leaf = |leaf| match leaf {
            Leaf::Param(param) => params[param],
            Leaf::Count(count) => counts[count],
            Leaf::Time | Leaf::Local(_) => time,
        };

        let (mut reactions, mut propensities) = (Vec::new(), Vec::new());
        for Seated { rule, seats, changes } in &seated {
            let (rewrite, written) = (&rewrites[*rule], &rewrites[*rule].rule);
            let matches = formulas.matches(&written.left, written.place, written.rate.law, seats);
            let value = formulas.rate(rewrite, seats, &leaf)?;
            if matches.scale != 0.0 && formulas.coder.constant(value) != Some(0.0) {
                propensities.push(propensity(&mut formulas, &matches, value));
                let mut changes = changes.iter().map(|&(slot, by)| (formulas.slots[slot], by));
                let first = spare.map(|spare| changes.next().unwrap_or(spare));
                reactions.push(Reaction {
                    rule: *rule as u32,
                    value,
                    first,
                    more: changes.collect(),
                });
            }
        }
        propensities.resize(reactions.len().next_multiple_of(4), Propensity::ZERO);

        let compartments = compartments(&formulas, term);
        let mut coder = formulas.coder;
        let watched = watched(model, &mut coder, &leaf);
        let observables =
            model.observables.iter().map(|each| coder.expr(&each.expr, &leaf)).collect();
        let read = propensities.iter().flat_map(|propensity| [propensity.a, propensity.b]);
        let code = coder.needed(&read.chain(watched.iter().copied()).collect::<Vec<_>>());
        let large = reactions.len() > DENSE;
        Some(Network {
            updates: large.then(|| updates(&reactions, &propensities, &code, coder.values.len())),
            counts: Results::new(&coder, counts),
            observables: Results::new(&coder, observables),
            start: coder.values,
            compartments,
            state,
            params,
            reactions,
            propensities,
            code,
            watched,
            time,
        })
    }
}

fn propensity(formulas: &mut Formulas, matches: &Product, value: Register) -> Propensity {
    let k = formulas.coder.constant(value).map(|value| value * matches.scale / matches.divisor);
    match (k.filter(|k| *k > 0.0 && k.is_finite()), &matches.factors[..]) {
        (Some(k), []) => Propensity { k, a: ONE, b: ONE },
        (Some(k), &[a]) => Propensity { k, a, b: ONE },
        // A binomial may be infinite, and must then not meet a zero in a plain product.
        (Some(k), &[a, b]) if !matches.unbounded => Propensity { k, a, b },
        (Some(k), factors) => Propensity { k, a: formulas.multiply(factors), b: ONE },
        (None, _) => {
            let weight = formulas.value(matches);
            Propensity { k: 1.0, a: formulas.coder.binary(Operation::Weigh, weight, value), b: ONE }
        }
    }
}

fn compartments(formulas: &Formulas, term: &LabelledTerm) -> Vec<Compartment> {
    let entry = |&slot: &usize| (formulas.structure.slots[slot].atom, formulas.slots[slot]);
    let compartment = |node: usize| Compartment {
        label: term.label(node),
        parent: term.parent(node),
        sides: [0, 1].map(|side| formulas.structure.sides[node][side].iter().map(entry).collect()),
    };
    term.nodes().map(compartment).collect()
}

/// The largest parts of the events' conditions that do not read the time.
fn watched(model: &Model, coder: &mut Coder, leaf: &dyn Fn(Leaf) -> Register) -> Vec<Register> {
    let mut watched = Vec::new();
    for event in &model.events {
        let Trigger::When { condition, .. } = &event.trigger else { continue };
        let whole = condition.expr().fold(|op, parts: &mut [Option<Register>]| {
            let timeless: Vec<Register> = parts.iter().flatten().copied().collect();
            if op != Op::Leaf(Leaf::Time) && timeless.len() == parts.len() {
                return Some(coder.op(op, &timeless, leaf));
            }
            watched.extend(timeless);
            None
        });
        watched.extend(whole);
    }
    watched.retain(|&register| coder.constant(register).is_none());
    watched
}

//! The propensities and counts of a network as expressions. `Leaf::Count` is a species here.

use std::cell::Cell;

use cwc_core::{Binary, Expr, Leaf, Op, Unary};
use cwc_network::{Exactly, Factor, MatchCount, Network, Propensity, Total};

use super::ExportError;
use crate::sbml::formula::{binary, choice, is, leaf, number, over, times, unary};

/// Copies of one atom in a pattern. The product that counts their choices must not overflow.
const MAX_ORDER: u64 = 15;

/// Copies of one atom whose choices are written out at all, with a factor for each.
const MAX_COPIES: u64 = 400;

/// Operations in all expressions together.
const MAX_OPERATIONS: usize = 20_000_000;

type Made = Result<Expr, ExportError>;

/// Conditions that must all hold; `None` if they never can.
type Guard = Option<Vec<Expr>>;

fn guarded(guard: Guard, value: Expr, otherwise: &Expr) -> Expr {
    let Some(tests) = guard else { return otherwise.clone() };
    match tests.into_iter().reduce(|all, test| binary(Binary::And, all, &test)) {
        None => value,
        Some(test) => choice(test, &value, otherwise),
    }
}

pub fn plus(value: Expr, offset: f64) -> Expr {
    match offset {
        0.0 => value,
        ..0.0 => binary(Binary::Sub, value, &number(-offset)),
        _ => binary(Binary::Add, value, &number(offset)),
    }
}

fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    let terms = terms.into_iter().filter(|term| !is(term, 0.0));
    terms.reduce(|sum, term| binary(Binary::Add, sum, &term)).unwrap_or(number(0.0))
}

/// MathML cannot round to the nearest.
fn rounded(value: Expr) -> Expr {
    let (down, up) = (
        unary(Unary::Ceil, plus(value.clone(), -0.5)),
        unary(Unary::Floor, plus(value.clone(), 0.5)),
    );
    choice(binary(Binary::Less, value, &number(0.0)), &down, &up)
}

/// `product` times C(count + shift, copies).
fn times_choices(product: Expr, species: usize, copies: u64, shift: f64) -> Made {
    let left = |taken: u64| plus(leaf(Leaf::Count(species)), shift - taken as f64);
    match copies {
        ..=MAX_ORDER => Ok(over(
            (0..copies).fold(product, |product, taken| times(product, &left(taken))),
            &number((1..=copies).product::<u64>() as f64),
        )),
        MAX_COPIES.. => Err(ExportError::TooLarge),
        // Dividing as it goes keeps the numbers small, and reads less well.
        _ => Ok((0..copies).fold(product, |product, taken| {
            times(product, &over(left(taken), &number(taken as f64 + 1.0)))
        })),
    }
}

pub struct Formulas<'n> {
    network: &'n Network,
    /// That of each of the model's counts.
    counts: Vec<Expr>,
    operations: Cell<usize>,
}

impl<'n> Formulas<'n> {
    pub fn new(network: &'n Network) -> Result<Self, ExportError> {
        let mut formulas = Formulas { network, counts: Vec::new(), operations: Cell::new(0) };
        for total in &network.counts {
            let count = match total {
                Total::Matches(terms) => formulas.sums(std::slice::from_ref(terms))?,
                Total::Sum(expr, terms) => terms
                    .iter()
                    .map(|term| formulas.kinetic_law(expr, term))
                    .collect::<Result<_, _>>()?,
            };
            formulas.counts.push(sum(count));
        }
        Ok(formulas)
    }

    pub fn spend(&self, operations: usize) -> Result<(), ExportError> {
        self.operations.set(self.operations.get() + operations);
        if self.operations.get() > MAX_OPERATIONS { Err(ExportError::TooLarge) } else { Ok(()) }
    }

    /// Adds `count op value` to a guard, or decides it now if the count never changes.
    fn require(&self, guard: &mut Guard, species: usize, op: Binary, value: f64) {
        let known = &self.network.species[species];
        if !known.varies && op.apply(known.start as f64, value) == 0.0 {
            *guard = None;
        } else if let (Some(tests), true) = (guard, known.varies) {
            tests.push(binary(op, leaf(Leaf::Count(species)), &number(value)));
        }
    }

    fn require_exactly(&self, guard: &mut Guard, counts: &Exactly) {
        counts.iter().for_each(|&(species, n)| self.require(guard, species, Binary::Equal, n));
    }

    /// `value` if there is no marker or that species is present, and else `otherwise`.
    pub fn if_marked(&self, marker: Option<usize>, value: Expr, otherwise: &Expr) -> Expr {
        let mut guard = Some(Vec::new());
        if let Some(species) = marker {
            self.require(&mut guard, species, Binary::Greater, 0.0);
        }
        guarded(guard, value, otherwise)
    }

    /// The `m!` of each symmetry, as a product with a factor for each condition that holds.
    fn symmetry(&self, matches: &MatchCount) -> Made {
        let mut divisor = number(1.0);
        for class in &matches.symmetries {
            let mut earlier = number(0.0);
            for condition in class {
                let mut guard = Some(Vec::new());
                self.require_exactly(&mut guard, condition);
                let holds = guarded(guard, number(1.0), &number(0.0));
                if !is(&earlier, 0.0) && !is(&holds, 0.0) {
                    self.spend(earlier.ops.len())?;
                    divisor = times(divisor, &plus(times(holds.clone(), &earlier), 1.0));
                }
                earlier = sum([earlier, holds]);
            }
        }
        Ok(divisor)
    }

    /// `value` times a number of matches.
    fn times_matches(&self, mut value: Expr, matches: &MatchCount) -> Made {
        // A rate that reads counts need not be a number where the reactants are missing.
        let reads_counts = value.leaves().any(|leaf| matches!(leaf, Leaf::Count(_)));
        let mut guard = Some(Vec::new());
        for factor in &matches.factors {
            match *factor {
                Factor::Choose { species, shift, copies } => {
                    if reads_counts {
                        self.require(&mut guard, species, Binary::GreaterEq, copies as f64 - shift);
                    }
                    value = times_choices(value, species, copies, shift)?;
                }
                Factor::AtLeast(species, copies) => {
                    self.require(&mut guard, species, Binary::GreaterEq, copies as f64)
                }
                Factor::Marker(species) => self.require(&mut guard, species, Binary::Greater, 0.0),
                Factor::Exactly(ref counts) => self.require_exactly(&mut guard, counts),
            }
        }
        let value = guarded(guard, over(value, &self.symmetry(matches)?), &number(0.0));
        self.spend(value.ops.len())?;
        Ok(value)
    }

    fn sums(&self, sums: &[Vec<MatchCount>]) -> Result<Vec<Expr>, ExportError> {
        let total = |terms: &Vec<MatchCount>| {
            let terms = terms.iter().map(|matches| self.times_matches(number(1.0), matches));
            Ok(sum(terms.collect::<Result<Vec<_>, ExportError>>()?))
        };
        sums.iter().map(total).collect()
    }

    /// One of the model's expressions over the species, given the formulas of its local counts.
    pub fn written_out(&self, expr: &Expr, locals: &[Expr]) -> Made {
        // Where each operand that is still to be used begins.
        let (mut ops, mut starts) = (Vec::new(), Vec::new());
        for op in &expr.ops {
            let start = starts.drain(starts.len() - op.arity()..).next().unwrap_or(ops.len());
            starts.push(start);
            let rounding;
            let part = match *op {
                Op::Leaf(Leaf::Count(count)) => &self.counts[count].ops,
                Op::Leaf(Leaf::Local(local)) => &locals[local].ops,
                Op::Unary(Unary::Round) => {
                    rounding = rounded(Expr { ops: ops.split_off(start) });
                    &rounding.ops
                }
                _ => std::slice::from_ref(op),
            };
            self.spend(part.len())?;
            ops.extend(part);
        }
        Ok(Expr { ops })
    }

    pub fn kinetic_law(&self, rate: &Expr, propensity: &Propensity) -> Made {
        let value = self.written_out(rate, &self.sums(&propensity.locals)?)?;
        self.times_matches(value, &propensity.matches)
    }
}

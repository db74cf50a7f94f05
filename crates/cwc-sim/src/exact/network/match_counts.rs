//! Compiles numbers of matches into arithmetic on the registers of the species.

use cwc_core::{Binary, Leaf, Op};
use cwc_network::{Factor, MatchCount, Total};

use super::code::{CodeBuilder, ONE, Operation, Register};

/// Up to this many copies, the ways to choose them are a plain product.
const MAX_ORDER: u64 = 4;

/// A number of matches: `factors` multiplied in order, times `scale`, over `divisor`.
pub struct Product {
    pub factors: Vec<Register>,
    pub scale: f64,
    pub divisor: f64,
    /// Whether a factor may be infinite.
    pub unbounded: bool,
}

impl Product {
    /// `species` has the register of each. `None` for symmetric patterns, whose embeddings the tree
    /// engine counts without listing them.
    pub fn new(
        matches: &MatchCount,
        species: &[Register],
        code: &mut CodeBuilder,
    ) -> Option<Product> {
        let mut product =
            Product { factors: Vec::new(), scale: 1.0, divisor: 1.0, unbounded: false };
        for factor in &matches.factors {
            match *factor {
                Factor::Choose { species: chosen, shift, copies } => {
                    let terms = vec![code.number(shift), species[chosen]];
                    product.choose(code.sum(terms), copies, code);
                }
                Factor::AtLeast(needed, copies) => {
                    product.times_op(Operation::AtLeast, species[needed], copies as f64, code)
                }
                Factor::Marker(marker) => {
                    product.times_op(Operation::AtLeast, species[marker], 1.0, code)
                }
                // Lower bounds and one comparison of the sum are cheaper than a comparison of each.
                Factor::Exactly(ref counts) => {
                    for &(wanted, copies) in counts.iter().filter(|entry| entry.1 != 0.0) {
                        product.times_op(Operation::AtLeast, species[wanted], copies, code);
                    }
                    let size = code.sum(counts.iter().map(|entry| species[entry.0]).collect());
                    let total = counts.iter().map(|entry| entry.1).sum();
                    product.times_op(Operation::Binary(Binary::Equal), size, total, code);
                }
            }
        }
        matches.symmetries.is_empty().then_some(product)
    }

    fn times(&mut self, factor: Register, code: &CodeBuilder) {
        match code.constant(factor) {
            Some(value) if value <= 0.0 || self.scale == 0.0 => self.scale = 0.0,
            Some(value) => self.scale *= value,
            None => self.factors.push(factor),
        }
    }

    fn times_op(
        &mut self,
        operation: Operation,
        count: Register,
        number: f64,
        code: &mut CodeBuilder,
    ) {
        self.times(code.with_number(operation, count, number), code);
    }

    /// Multiplies by the ways to choose `copies` of `count`.
    fn choose(&mut self, count: Register, copies: u64, code: &mut CodeBuilder) {
        if copies > MAX_ORDER {
            self.unbounded = true;
            return self.times_op(Operation::Binomial, count, copies as f64, code);
        }
        self.times(count, code);
        for taken in 1..copies {
            self.times_op(Operation::Sub, count, taken as f64, code);
            self.divisor *= (taken + 1) as f64;
        }
    }

    /// The product of the factors alone.
    pub fn of_factors(&self, code: &mut CodeBuilder) -> Register {
        let times = |product, factor| code.binary(Operation::TimesRate, product, factor);
        self.factors.iter().copied().reduce(times).unwrap_or(ONE)
    }

    pub fn value(&self, code: &mut CodeBuilder) -> Register {
        if self.scale == 0.0 || self.factors.is_empty() {
            return code.number(self.scale / self.divisor);
        }
        let value = self.of_factors(code);
        let value = code.with_number(Operation::TimesRate, value, self.scale);
        code.with_number(Operation::Div, value, self.divisor)
    }
}

/// The register of each of these sums; `None` as for [`Product::new`].
pub fn sums(
    sums: &[Vec<MatchCount>],
    species: &[Register],
    code: &mut CodeBuilder,
) -> Option<Vec<Register>> {
    let sum = |terms: &Vec<MatchCount>| {
        let value = |matches| Some(Product::new(matches, species, code)?.value(code));
        let terms = terms.iter().map(value).collect::<Option<_>>()?;
        Some(code.sum(terms))
    };
    sums.iter().map(sum).collect()
}

/// The register of one of the model's counts; `None` as for [`Product::new`].
pub fn total(
    total: &Total,
    species: &[Register],
    params: &[Register],
    code: &mut CodeBuilder,
) -> Option<Register> {
    let (expr, compartments) = match total {
        Total::Matches(terms) => return sums(std::slice::from_ref(terms), species, code)?.pop(),
        Total::Sum(expr, compartments) => (expr, compartments),
    };
    let mut terms = Vec::new();
    for compartment in compartments {
        let matches = Product::new(&compartment.matches, species, code)?.value(code);
        let locals = sums(&compartment.locals, species, code)?;
        let leaf = |leaf| match leaf {
            Leaf::Param(param) => params[param],
            Leaf::Local(local) => locals[local],
            _ => unreachable!("a quantity reads params and its own counts"),
        };
        // Not a product: where there is no match, the value need not be a number.
        let parts = [matches, code.expr(expr, &leaf), code.number(0.0)];
        terms.push(code.op(Op::If, &parts, &leaf));
    }
    Some(code.sum(terms))
}

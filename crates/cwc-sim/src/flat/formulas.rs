//! Turns the matches, rates and counts of a fixed structure into arithmetic on its slots.

use cwc_core::{Atom, Count, Law, Leaf, LocalCount, Pattern, Place, Store};

use super::code::{Coder, ONE, Operation, Register};
use super::structure::Structure;
use crate::rewrite::{Rewrite, Side, has_ground, unfolded};

/// A number of matches: `factors` multiplied in order, times `scale`, over `divisor`.
pub struct Product {
    pub factors: Vec<Register>,
    pub scale: f64,
    pub divisor: f64,
    /// Whether a factor may be infinite.
    pub unbounded: bool,
}

impl Product {
    fn one() -> Product {
        Product { factors: Vec::new(), scale: 1.0, divisor: 1.0, unbounded: false }
    }
}

pub struct Formulas {
    pub coder: Coder,
    pub structure: Structure,
    /// The register of each slot.
    pub slots: Vec<Register>,
}

impl Formulas {
    pub fn new(structure: Structure) -> Formulas {
        let mut coder = Coder::new();
        let slots = (structure.slots.iter())
            .map(
                |slot| if slot.varies { coder.input(slot.start) } else { coder.number(slot.start) },
            )
            .collect();
        Formulas { coder, structure, slots }
    }

    fn atom(&mut self, node: usize, side: Side, atom: Atom) -> Register {
        match self.structure.find(node, side, atom) {
            Some(slot) => self.slots[slot],
            None => self.coder.number(0.0),
        }
    }

    fn times(&self, product: &mut Product, factor: Register) {
        match self.coder.constant(factor) {
            Some(value) if value <= 0.0 || product.scale == 0.0 => product.scale = 0.0,
            Some(value) => product.scale *= value,
            None => product.factors.push(factor),
        }
    }

    fn test(&mut self, product: &mut Product, operation: Operation, count: Register, copies: u64) {
        let factor = self.coder.with_number(operation, count, copies as f64);
        self.times(product, factor);
    }

    /// The ways to choose `copies` of `count`.
    fn choose(&mut self, product: &mut Product, count: Register, copies: u64) {
        if copies > 4 {
            product.unbounded = true;
            return self.test(product, Operation::Binomial, count, copies);
        }
        self.times(product, count);
        for taken in 1..copies {
            self.test(product, Operation::Sub, count, taken);
            product.divisor *= (taken + 1) as f64;
        }
    }

    /// The matches of a seated pattern.
    pub fn matches(
        &mut self,
        pattern: &Pattern,
        place: Place,
        law: Law,
        seats: &[usize],
    ) -> Product {
        let equal = Operation::Binary(cwc_core::Binary::Equal);
        let mut product = Product::one();
        if let Place::Inside(atom) = place {
            let count = self.atom(seats[0], Side::Wrap, atom);
            self.test(&mut product, Operation::AtLeast, count, 1);
        }
        for (at, &seat) in seats.iter().enumerate() {
            for side in Side::BOTH {
                let wanted = side.atoms(&pattern.nodes[at]);
                for (atom, copies) in wanted.iter() {
                    let count = self.atom(seat, side, atom);
                    if law == Law::Whole || side.is_exact(pattern, at) {
                        self.test(&mut product, Operation::AtLeast, count, copies);
                    } else {
                        self.choose(&mut product, count, copies);
                    }
                }
                if side.is_exact(pattern, at) {
                    let all = self.structure.sides[seat][side as usize].iter();
                    let size = self.coder.sum(all.map(|&slot| self.slots[slot]).collect());
                    self.test(&mut product, equal, size, wanted.total());
                }
            }
        }
        product
    }

    /// The product of the factors alone.
    pub fn multiply(&mut self, factors: &[Register]) -> Register {
        let weigh = |product, factor| self.coder.binary(Operation::Weigh, product, factor);
        factors.iter().copied().reduce(weigh).unwrap_or(ONE)
    }

    pub fn value(&mut self, product: &Product) -> Register {
        if product.scale == 0.0 || product.factors.is_empty() {
            return self.coder.number(product.scale / product.divisor);
        }
        let value = self.multiply(&product.factors);
        let value = self.coder.with_number(Operation::Weigh, value, product.scale);
        self.coder.with_number(Operation::Div, value, product.divisor)
    }

    fn sum_of_matches(
        &mut self,
        pattern: &Pattern,
        place: Place,
        seatings: &[Vec<usize>],
    ) -> Register {
        let term = |seats: &Vec<usize>| {
            let product = self.matches(pattern, place, Law::PerMatch, seats);
            self.value(&product)
        };
        let terms = seatings.iter().map(term).collect();
        self.coder.sum(terms)
    }

    pub fn count(&mut self, count: &Count, store: &Store) -> Option<Register> {
        match *count {
            Count::Everywhere(atom) => {
                let nodes = 0..self.structure.children.len();
                let sides = nodes.flat_map(|node| Side::BOTH.map(|side| (node, side)));
                let terms = sides.map(|(node, side)| self.atom(node, side, atom)).collect();
                Some(self.coder.sum(terms))
            }
            Count::Matches { ref pattern, place } => {
                let pattern = unfolded(pattern, store);
                let seatings = self.structure.seatings(&pattern, place)?;
                Some(self.sum_of_matches(&pattern, place, &seatings))
            }
        }
    }

    /// `None` if it counts compartments, which is left to the tree engine.
    fn local_count(
        &mut self,
        local: &LocalCount,
        rewrite: &Rewrite,
        seats: &[usize],
    ) -> Option<Register> {
        if local.pattern.nodes.len() > 1 || has_ground(&local.pattern) {
            return None;
        }
        let (pool, mut product) = (rewrite.scope(local.scope), Product::one());
        for (atom, copies) in local.pattern.outermost().ground.atoms.iter() {
            let mut terms = vec![self.coder.number(pool.offset(atom))];
            for &(at, side, times) in &pool.rests {
                let count = self.atom(seats[at], side, atom);
                terms.push(self.coder.with_number(Operation::Mul, count, times));
            }
            let count = self.coder.sum(terms);
            self.choose(&mut product, count, copies);
        }
        Some(self.value(&product))
    }

    /// The value of the rate expression of a seated rule.
    pub fn rate(
        &mut self,
        rewrite: &Rewrite,
        seats: &[usize],
        outer: &dyn Fn(Leaf) -> Register,
    ) -> Option<Register> {
        let rate = &rewrite.rule.rate;
        let mut locals = Vec::new();
        for local in &rate.counts {
            locals.push(self.local_count(local, rewrite, seats)?);
        }
        Some(self.coder.rate(&rate.expr, &|leaf| match leaf {
            Leaf::Local(local) => locals[local],
            leaf => outer(leaf),
        }))
    }
}

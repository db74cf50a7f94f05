//! Compiles a sum over compartments. The value for each is a column, as a factor of a rate is.

use cwc_core::rewrite::unfolded;
use cwc_core::{Law, Place, Quantity};

use super::channels::Compiler;
use super::columns::{MAX_NODES, compilable};
use super::factors::simplified;
use super::weight::{RateFactor, Requirement, Test, Weight};

impl Compiler<'_> {
    /// The sum over the compartments in one content; `None` if it counts a pattern that columns
    /// cannot hold.
    pub fn sum(&mut self, quantity: &Quantity) -> Option<Weight> {
        let mut locals = Vec::new();
        for (side, pattern) in &quantity.counts {
            let pattern = Some(unfolded(pattern, self.store, MAX_NODES)).filter(compilable)?;
            let inside =
                self.columns.pattern(&pattern, Place::Anywhere, Law::PerMatch, &[]).0.inside;
            let mut required = Vec::new();
            for (atom, copies) in pattern.outermost().ground.atoms.iter() {
                let taken = side.atoms(&quantity.pattern.nodes[1]).count(atom);
                let choice =
                    Requirement::new(self.columns.keys.key(atom, *side), Test::Choose, copies);
                required.push(Requirement { offset: -(taken as f64), ..choice });
            }
            locals.push(Weight::new(required, inside, None));
        }
        let expr = simplified(&quantity.expr, &self.constants);
        let remote = vec![None; locals.len()];
        let factors =
            [None, Some(RateFactor { locals, remote, signed: true, ..RateFactor::new(expr) })];
        Some(self.columns.pattern(&quantity.pattern, quantity.place, Law::Whole, &factors).0)
    }
}

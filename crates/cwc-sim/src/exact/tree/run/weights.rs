//! The value of a compiled weight at one node.

use cwc_core::{Leaf, binomial};

use super::arena::Arena;
use super::node::NodeView;
use crate::exact::tree::compile::factors::evaluate;
use crate::exact::tree::compile::keys::CHILDREN;
use crate::exact::tree::compile::weight::{ChildPatterns, RateFactor, Requirement, Test, Weight};

impl Requirement {
    #[inline(always)]
    fn ways(self, view: NodeView) -> f64 {
        let count = view.count(self.key) + self.offset;
        match self.test {
            Test::Choose if self.copies == 1.0 => count,
            Test::Choose if self.copies == 2.0 => count * (count - 1.0) * 0.5,
            Test::Choose => binomial(count as u64, self.copies as u64),
            Test::AtLeast => f64::from(count >= self.copies),
            Test::Exactly => f64::from(count == self.copies),
        }
    }
}

impl ChildPatterns {
    #[inline(always)]
    fn value(&self, view: NodeView) -> f64 {
        match self {
            ChildPatterns::Nothing => 1.0,
            ChildPatterns::One(column) => view.sum(*column),
            ChildPatterns::Several(siblings) => siblings.value(view),
        }
    }
}

impl RateFactor {
    fn value(&self, view: NodeView) -> f64 {
        if self.is_bounded {
            return self.bound(view);
        }
        evaluate(&self.expr, &mut |leaf| match leaf {
            Leaf::Local(local) => self.locals[local].value(view),
            leaf => view.arena.global(leaf),
        })
    }

    /// The exact value, given the compartment in which each of its counts is taken.
    pub fn value_with(&self, arena: &Arena, node: &dyn Fn(usize) -> usize) -> f64 {
        evaluate(&self.expr, &mut |leaf| match leaf {
            Leaf::Local(local) => self.locals[local].value_out_of_line(arena.view(node(local))),
            leaf => arena.global(leaf),
        })
    }
}

impl Weight {
    /// Not finite if only the plain definition can tell, as when a factor is negative.
    #[inline(always)]
    pub fn value(&self, view: NodeView) -> f64 {
        let mut ways = f64::from(view.is_top || !self.top_only);
        for &key in &self.singles {
            ways *= view.count(key);
        }
        let weight = match self.inside {
            _ if !self.required.is_empty() || self.factor.is_some() => f64::NAN,
            ChildPatterns::Nothing => ways,
            ChildPatterns::One(column) => ways * view.sum(column),
            ChildPatterns::Several(_) => f64::NAN,
        };
        if weight.is_nan() { self.value_in_full(view, ways) } else { weight * self.scale }
    }

    /// The same, where the size of the code matters more than a call.
    #[inline(never)]
    pub fn value_out_of_line(&self, view: NodeView) -> f64 {
        self.value(view)
    }

    #[inline(never)]
    fn value_in_full(&self, view: NodeView, mut ways: f64) -> f64 {
        for each in &self.required {
            match each.ways(view) {
                0.0 => return 0.0,
                more => ways = if ways == 0.0 { ways } else { ways * more },
            }
        }
        if ways == 0.0 {
            return 0.0;
        }
        let inside = self.inside.value(view);
        let Some(factor) = &self.factor else {
            return if inside == 0.0 { 0.0 } else { ways * inside * self.scale };
        };
        // Not only where `inside` is above zero, since that may rest on the window in question.
        if !factor.reported.is_empty()
            && (matches!(self.inside, ChildPatterns::Nothing) || view.count(CHILDREN) > 0.0)
        {
            factor.report(view);
        }
        if inside == 0.0 {
            let matched = factor.guard.as_ref().is_some_and(|guard| guard.value(view) != 0.0);
            return if matched && !factor.value(view).is_finite() { f64::NAN } else { 0.0 };
        }
        match factor.value(view) {
            value if factor.signed => value,
            value if value < 0.0 => f64::NAN,
            value => ways * inside * self.scale * value.abs(),
        }
    }
}

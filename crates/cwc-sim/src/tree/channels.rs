//! Compiles a rule into channels, one for each summand of its rate.

use cwc_core::{Expr, Law, Leaf, LocalCount, Op, Place, Scope, Store};

use super::columns::{Columns, Draw, compilable};
use super::factors::{Part, Reach, product, simplified, split};
use super::keys::{DEEP, GLOBAL};
use super::shape::{Factor, Need, Shape, Test};
use crate::rewrite::{Rewrite, has_ground, unfolded};

#[derive(Debug)]
pub struct Channel {
    pub rule: usize,
    /// Its rate in a content, but for `global`.
    pub shape: Shape,
    pub draws: Vec<Draw>,
    /// The factor that is the same for every match.
    pub global: Option<Expr>,
    /// Whether a factor differs from match to match.
    pub weighted: bool,
    /// Whether the rate has to come from the plain definition, wherever `shape` is not zero.
    pub plain: bool,
}

pub struct Compiler<'a> {
    pub columns: Columns<'a>,
    pub store: &'a Store,
    /// The params that no event sets.
    pub constants: Vec<Option<f64>>,
}

impl Compiler<'_> {
    pub fn channels(&mut self, rule: usize, rewrite: &Rewrite) -> Vec<Channel> {
        let (left, rate) = (&rewrite.rule.left, &rewrite.rule.rate);
        let expr = simplified(&rate.expr, &self.constants);
        let reaches: Vec<Reach> =
            rate.counts.iter().map(|local| self.reach(local, rewrite)).collect();
        let summands = split(&expr, &reaches);
        if compilable(left) && summands.iter().flatten().all(|part| part.reach != Reach::Several) {
            return summands
                .iter()
                .map(|parts| self.channel(rule, rewrite, &expr, parts))
                .collect();
        }
        let mut shape = self.columns.gate(left, rewrite.rule.place);
        let global = expr.leaves().any(|leaf| !matches!(leaf, Leaf::Local(_)));
        shape.reads |= DEEP | if global { GLOBAL } else { 0 };
        vec![Channel { rule, shape, draws: Vec::new(), global: None, weighted: true, plain: true }]
    }

    fn channel(&mut self, rule: usize, rewrite: &Rewrite, expr: &Expr, parts: &[Part]) -> Channel {
        let is_constant = |part: &Part| part.reach == Reach::Nothing && !part.global;
        let scale = product(expr, parts, &is_constant)
            .map_or(1.0, |constant| constant.value(&[], &[], 0.0));
        // A constant that is no rate must be met only where there is a match, as any factor is.
        let scale = Some(scale).filter(|scale| *scale > 0.0 && scale.is_finite());
        let factor = |at: usize| {
            let wanted = |part: &Part| {
                part.reach == Reach::One(at) || (at == 0 && scale.is_none() && is_constant(part))
            };
            product(expr, parts, &wanted).map(|expr| self.factor(expr, rewrite))
        };
        let written = &rewrite.rule;
        let factors: Vec<Option<Factor>> = (0..written.left.nodes.len()).map(factor).collect();
        let (mut shape, draws) =
            self.columns.pattern(&written.left, written.place, written.rate.law, &factors);
        shape.scale = scale.unwrap_or(1.0);
        let global = product(expr, parts, &|part| part.reach == Reach::Nothing && part.global);
        Channel {
            rule,
            shape,
            draws,
            global,
            weighted: factors.iter().any(Option::is_some),
            plain: false,
        }
    }

    fn factor(&mut self, mut expr: Expr, rewrite: &Rewrite) -> Factor {
        let mut locals = Vec::new();
        for op in &mut expr.ops {
            if let Op::Leaf(Leaf::Local(local)) = op {
                locals.push(self.local(&rewrite.rule.rate.counts[*local], rewrite));
                *local = locals.len() - 1;
            }
        }
        Factor { expr, locals, guard: None }
    }

    fn reach(&self, local: &LocalCount, rewrite: &Rewrite) -> Reach {
        let [(at, _, 1.0)] = rewrite.scope(local.scope).rests[..] else { return Reach::Several };
        let atoms_only = local.pattern.nodes.len() == 1 && !has_ground(&local.pattern);
        // What is left for a variable depends on which compartments the patterns beside it took.
        let settled = match local.scope {
            Scope::Before => true,
            Scope::After => false,
            Scope::Variable(_) => rewrite.rule.left.nodes[at].children.is_empty(),
        };
        let fits = atoms_only || (settled && compilable(&unfolded(&local.pattern, self.store)));
        if fits { Reach::One(at) } else { Reach::Several }
    }

    /// A local count, as a weight at the one compartment that it reads.
    fn local(&mut self, local: &LocalCount, rewrite: &Rewrite) -> Shape {
        let (pattern, pool) = (unfolded(&local.pattern, self.store), rewrite.scope(local.scope));
        let inside = self.columns.pattern(&pattern, Place::Anywhere, Law::PerMatch, &[]).0.inside;
        let need = |(atom, copies)| {
            let key = self.columns.keys.key(atom, pool.rests[0].1);
            Need { offset: pool.offset(atom), ..Need::new(key, Test::Choose, copies) }
        };
        Shape::new(pattern.outermost().ground.atoms.iter().map(need).collect(), inside, None)
    }
}

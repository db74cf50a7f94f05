//! Compiles a rule into channels, one for each summand of its rate.

use cwc_core::rewrite::{Rewrite, Side, unfolded, unfolded_size};
use cwc_core::{Arrow, Atoms, Expr, Law, Leaf, LocalCount, Op, Place, Scope, Store};

use super::columns::{ChildChoice, Columns, MAX_NODES, compilable};
use super::constants::Bounds;
use super::factors::{Dependence, Part, product, simplified, split};
use super::keys::{DEEP, GLOBAL};
use super::weight::{RateFactor, Remote, Requirement, Test, Weight};

#[derive(Debug)]
pub struct Channel {
    pub rule: usize,
    pub group: usize,
    /// Its rate in a content, but for `global`.
    pub weight: Weight,
    pub choices: Vec<ChildChoice>,
    /// The factor that is the same for every match.
    pub global: Option<Expr>,
    /// Whether a factor differs from match to match.
    pub weighted: bool,
    /// Whether the rate has to come from the reference matcher, wherever `weight` is not zero.
    pub by_reference: bool,
    /// Whether [`Bounds::All`] would spare it that.
    pub awaits_bounds: bool,
    /// The factors of which `weight` holds only a bound, each with its node of the left side.
    pub bounded: Vec<(usize, RateFactor)>,
}

pub struct Compiler<'a> {
    pub columns: Columns<'a>,
    pub store: &'a Store,
    /// The params that are compiled in.
    pub constants: Vec<Option<f64>>,
    pub bounds: Bounds,
    /// How many windows have been given to counts in other compartments.
    pub remote_counts: usize,
}

impl Compiler<'_> {
    pub fn channels(&mut self, rule: usize, rewrite: &Rewrite) -> Vec<Channel> {
        let (left, rate) = (&rewrite.rule.left, &rewrite.rule.rate);
        let expr = simplified(&rate.expr, &self.constants);
        let dependences: Vec<Dependence> =
            rate.counts.iter().map(|local| self.dependence(local, rewrite)).collect();
        let mut summands = split(&expr, &dependences);
        let fits = |summands: &[Vec<Part>]| {
            compilable(left)
                && summands.iter().flatten().all(|part| part.dependence != Dependence::Several)
        };
        let is_separable = fits(&summands);
        summands.iter_mut().flatten().for_each(|part| part.assign_to_one(&expr, &dependences));
        if is_separable || (self.bounds == Bounds::All && fits(&summands)) {
            return summands
                .iter()
                .map(|parts| self.channel(rule, rewrite, &expr, parts))
                .collect();
        }
        let mut weight = self.columns.prefilter(left, rewrite.rule.place);
        let global = expr.leaves().any(|leaf| !matches!(leaf, Leaf::Local(_)));
        weight.reads |= DEEP | if global { GLOBAL } else { 0 };
        vec![Channel {
            rule,
            group: 0,
            weight,
            choices: Vec::new(),
            global: None,
            weighted: true,
            by_reference: true,
            awaits_bounds: self.bounds == Bounds::Totals && fits(&summands),
            bounded: Vec::new(),
        }]
    }

    fn channel(&mut self, rule: usize, rewrite: &Rewrite, expr: &Expr, parts: &[Part]) -> Channel {
        let is_constant = |part: &Part| part.dependence == Dependence::Nothing && !part.global;
        let scale = product(expr, parts, &is_constant)
            .map_or(1.0, |constant| constant.value(&[], &[], 0.0));
        // A constant that is no rate must be met only where there is a match, as any factor is.
        let scale = Some(scale).filter(|scale| *scale > 0.0 && scale.is_finite());
        let factor = |at: usize| {
            let wanted = |part: &Part| {
                part.dependence == Dependence::One(at)
                    || (at == 0 && scale.is_none() && is_constant(part))
            };
            product(expr, parts, &wanted).map(|expr| self.factor(expr, at, rewrite))
        };
        let written = &rewrite.rule;
        let mut factors: Vec<Option<RateFactor>> =
            (0..written.left.nodes.len()).map(factor).collect();
        let mut bounded = Vec::new();
        for at in 0..factors.len() {
            let Some(factor) = factors[at].clone().filter(|factor| factor.is_bounded) else {
                continue;
            };
            for (local, remote) in factor.locals.iter().zip(&factor.remote) {
                if let Some(Remote { node, window }) = *remote {
                    let other =
                        factors[node].get_or_insert_with(|| RateFactor::new(Expr::number(1.0)));
                    other.reported.push((window, local.clone()));
                }
            }
            bounded.push((at, factor));
        }
        let (mut weight, choices) =
            self.columns.pattern(&written.left, written.place, written.rate.law, &factors);
        weight.scale = scale.unwrap_or(1.0);
        let global =
            product(expr, parts, &|part| part.dependence == Dependence::Nothing && part.global);
        Channel {
            rule,
            group: 0,
            weight,
            choices,
            global,
            weighted: factors.iter().any(Option::is_some),
            by_reference: false,
            awaits_bounds: false,
            bounded,
        }
    }

    /// The factor that node `at` of the left side gets.
    fn factor(&mut self, expr: Expr, at: usize, rewrite: &Rewrite) -> RateFactor {
        let mut factor = RateFactor::new(expr);
        for op in &mut factor.expr.ops {
            factor.is_bounded |=
                self.bounds != Bounds::None && matches!(op, Op::Leaf(Leaf::Count(_)));
            let Op::Leaf(Leaf::Local(local)) = op else { continue };
            let counted = &rewrite.rule.rate.counts[*local];
            let node = ScopeAtoms::new(counted.scope, rewrite).map_or(at, |scope| scope.node);
            *local = factor.locals.len();
            factor.locals.push(self.local(counted, rewrite));
            factor.remote.push((node != at).then_some(Remote { node, window: self.remote_counts }));
            factor.is_bounded |= node != at;
            self.remote_counts += usize::from(node != at);
        }
        factor
    }

    fn dependence(&self, local: &LocalCount, rewrite: &Rewrite) -> Dependence {
        let Some(ScopeAtoms { node, .. }) = ScopeAtoms::new(local.scope, rewrite) else {
            return Dependence::Several;
        };
        // What is left for a variable depends on which compartments the patterns beside it took.
        let sees_all_children = match local.scope {
            Scope::Before => true,
            Scope::After | Scope::Wrap => false,
            Scope::Variable(_) => rewrite.rule.left.nodes[node].children.is_empty(),
        };
        let fits = unfolded_size(&local.pattern, self.store) == 1
            || (sees_all_children && compilable(&unfolded(&local.pattern, self.store, MAX_NODES)));
        if fits { Dependence::One(node) } else { Dependence::Several }
    }

    /// A local count, as a weight at the one compartment that it reads.
    fn local(&mut self, local: &LocalCount, rewrite: &Rewrite) -> Weight {
        let ScopeAtoms { node, side, written } =
            ScopeAtoms::new(local.scope, rewrite).expect("a factor reads one compartment");
        let pattern = unfolded(&local.pattern, self.store, MAX_NODES);
        let inside = self.columns.pattern(&pattern, Place::Anywhere, Law::PerMatch, &[]).0.inside;
        let each = |(atom, copies)| {
            let taken = side.atoms(&rewrite.rule.left.nodes[node]).count(atom);
            let offset = written.map_or(0, |atoms| atoms.count(atom)) as f64 - taken as f64;
            Requirement {
                offset,
                ..Requirement::new(self.columns.keys.key(atom, side), Test::Choose, copies)
            }
        };
        Weight::new(pattern.outermost().ground.atoms.iter().map(each).collect(), inside, None)
    }
}

/// The atoms in the scope of a local count: some that the rule writes out, and what its left side
/// leaves over on one side of one node.
struct ScopeAtoms<'a> {
    node: usize,
    side: Side,
    written: Option<&'a Atoms>,
}

impl ScopeAtoms<'_> {
    /// `None` for an `after` that is not made of exactly one variable.
    fn new(scope: Scope, Rewrite { rule, bound, .. }: &Rewrite) -> Option<ScopeAtoms<'_>> {
        let (at, side) =
            if rule.arrow == Arrow::Wrap { (1, Side::Wrap) } else { (0, Side::Content) };
        let ((node, side), written) = match scope {
            Scope::Before => ((at, side), Some(side.atoms(&rule.left.nodes[at]))),
            Scope::Variable(variable) => (bound[variable.index()], None),
            Scope::Wrap => ((0, Side::Wrap), None),
            Scope::After => {
                let &[(variable, 1)] = side.variables(&rule.right.nodes[at]) else { return None };
                (bound[variable.index()], Some(side.atoms(&rule.right.nodes[at])))
            }
        };
        Some(ScopeAtoms { node, side, written })
    }
}

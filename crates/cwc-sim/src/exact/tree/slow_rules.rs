//! Finds the rules whose steps cost more than the logarithm of the number of compartments.

use std::sync::Arc;

use cwc_core::rewrite::unfolded;
use cwc_core::{Leaf, Model, Rule};

use super::compile::channels::Channel;
use super::compile::columns::{MAX_NODES, compilable};
use super::compile::interval::{Interval, range};
use super::compile::siblings::MAX_IN_FORMULA;
use super::compile::{Bounds, CompiledRules};
use crate::exact::Exact;

/// A rule that makes steps slower the more compartments there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlowRule {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// What costs the time, as a clause.
    pub cause: &'static str,
    /// What to write instead.
    pub help: &'static str,
}

const LARGE_PATTERN: [&str; 2] = [
    "its left side has so many compartments that matches are counted by going through them all",
    "gather the compartments over several rules, each with at most 6 side by side and 63 in all",
];
const COUNTED_COMPARTMENTS: [&str; 2] = [
    "its rate has a count that must be taken anew for every match",
    "count in `before`, or in a variable with no compartment pattern beside it, and add or \
     subtract what the rule itself changes",
];
const NO_BOUND: [&str; 2] = [
    "its rate ties several compartments together and may be negative or undefined for some mix of \
     their counts, so every match may have to be tried",
    "put a difference in `max(0, …)` or `abs(…)` and keep divisors above zero, or write the rate as \
     a sum of products whose factors each read one compartment",
];

/// The rules of a model that cost more than a logarithm, in their order.
pub fn slow_rules(model: &Model) -> Vec<SlowRule> {
    let is_large = |rule: &Rule| {
        let left = unfolded(&rule.left, &model.store, MAX_NODES);
        !compilable(&left) || left.nodes.iter().any(|node| node.children.len() > MAX_IN_FORMULA)
    };
    let may_be_slow = |rule: &Rule| is_large(rule) || !rule.rate.counts.is_empty();
    if !model.rules.iter().any(may_be_slow) {
        return Vec::new();
    }
    let (model, params) = (Arc::new(model.clone()), model.param_values());
    if Exact::new(&model).network.is_some() {
        return Vec::new();
    }
    let mut causes: Vec<_> =
        model.rules.iter().map(|rule| is_large(rule).then_some(LARGE_PATTERN)).collect();
    for channel in &CompiledRules::new(&model, &params).with_bounds(Bounds::All).channels {
        let cause = &mut causes[channel.rule];
        if channel.by_reference {
            cause.get_or_insert(COUNTED_COMPARTMENTS);
        } else if lacks_bound(channel, &params) {
            cause.get_or_insert(NO_BOUND);
        }
    }
    let slow = |(rule, cause): (usize, Option<[&'static str; 2]>)| {
        cause.map(|[cause, help]| SlowRule { rule, cause, help })
    };
    causes.into_iter().enumerate().filter_map(slow).collect()
}

/// Whether a factor that reads several compartments may be no rate for ordinary counts.
fn lacks_bound(channel: &Channel, params: &[f64]) -> bool {
    let mut ordinary = |leaf| match leaf {
        Leaf::Param(param) => Interval::point(params[param]),
        _ => Interval { low: 1.0, high: 100.0 },
    };
    channel.bounded.iter().any(|(_, factor)| {
        factor.remote.iter().any(Option::is_some) && !range(&factor.expr, &mut ordinary).is_rate()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slow_shape_is_named_and_its_rewriting_is_not() {
        let pair = "(m | ~X) (m | ~Y) => (m | ~X ~Y) @";
        for (rule, expected) in [
            ("7*(m |) => b".to_owned(), Some(LARGE_PATTERN)),
            ("100*(m |) => b".to_owned(), Some(LARGE_PATTERN)),
            ("6*(m |) => b".to_owned(), None),
            (format!("{pair} count((m | ~W) in after)"), Some(COUNTED_COMPARTMENTS)),
            (format!("{pair} count((m | ~W)) - 1"), None),
            (format!("{pair} count(a in ~X) - count(a in ~Y)"), Some(NO_BOUND)),
            (format!("{pair} max(0, count(a in ~X) - count(a in ~Y))"), None),
            (format!("{pair} exp(count(a in ~X) - all)"), None),
        ] {
            let source =
                format!("init 200*(m |) (m | a)\nrule a => 0\nrule {rule}\nobserve all = count(a)");
            let expected = expected.map(|[cause, help]| SlowRule { rule: 1, cause, help });
            assert_eq!(
                slow_rules(&cwc_syntax::compile(&source).unwrap()),
                Vec::from_iter(expected),
                "{rule}"
            );
        }
    }
}

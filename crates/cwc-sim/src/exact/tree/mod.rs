//! The engine for any term. It keeps the compartments in a tree, with sums of their weights, so that
//! a step costs the logarithm of their number.
//!
//! [`compile`] turns the rules into formulas, once for a model. [`run`] holds one term, and keeps
//! the values of those formulas up to date.
//!
//! # From a rule to its sums
//!
//! ```text
//! init 10*a (m m | b) (m | 3*b) (n | b)
//! rule a (m ~x | b ~X) => (m ~x | a ~X) @ 0.5
//! ```
//!
//! **Compiling.** Each node of the left side becomes a *weight*: a formula for its matches at one
//! compartment. The inner node has the weight `#m · #b`. Such a weight is a *column*, because every
//! content keeps a table of them, with a row for each compartment inside it. The outermost node has
//! the weight `0.5 · #a · Σ column`, which is the rule's rate in a content. That is a *channel*.
//! The right side becomes three *edits*: one `a` less in the content, and one `b` less and one `a`
//! more in the compartment.
//!
//! **Running.** The top level keeps this column as a [`crate::sum_tree::SumTree`]:
//!
//! | Compartment | `#m · #b` |
//! |---|---|
//! | `(m m \| b)` | 2 |
//! | `(m \| 3*b)` | 3 |
//! | `(n \| b)` | 0 |
//! | Σ | 5 |
//!
//! So its rate is 0.5 · 10 · 5 = 25. The rates of all other contents, here three zeros, lie in one
//! more sum tree, whatever their depth.
//!
//! **A step** chooses a content by its rate, a channel in it, and then a compartment by its weight:
//! the second one, three times in five. That gives the *embedding*, a compartment for each node. The
//! edits mark what they change, and only formulas that read a mark are worked out again. The leaf
//! goes from 3 to 2, the sum to 4, and the rate to 0.5 · 9 · 4 = 18. No other compartment is touched,
//! although `#a` is a factor of every match.
//!
//! # Harder rules
//!
//! - A nested pattern has a weight that reads the sum of its own child's column.
//! - Patterns side by side must take different compartments: see [`compile::siblings`].
//! - A rate expression is split into factors that each read one compartment, and these join the
//!   weights: see [`compile::factors`]. A factor that reads only observables and params multiplies
//!   the sum of a whole *group* of channels.
//! - A factor that mixes a compartment with a total or with another compartment joins the weights
//!   as an upper bound, and a step is then accepted or rejected: see `run/rejection.rs`.
//! - What is left goes to the reference matcher, which is the plain definition of [`cwc_core`]
//!   applied to one content.
//! - With many rules, marks are too coarse, and [`compile::index`] finds what reads a change.
//!   Channels then share their sums: see [`compile::bundles`].

pub(crate) mod compile;
mod run;
mod slow_rules;

pub use compile::CompiledRules;
pub use run::{Places, TreeEngine};
pub use slow_rules::{SlowRule, slow_rules};

#[cfg(test)]
mod tests {
    use crate::tests::{on_tree, program};

    #[test]
    fn the_worked_example_has_its_rates() {
        let source = "init 10*a (m m | b) (m | 3*b) (n | b)
            rule a (m ~x | b ~X) => (m ~x | a ~X) @ 0.5";
        let mut run = on_tree(&program(source), 1, 0);
        assert_eq!(run.rule_rates(), Ok(vec![25.0]));
        run.advance(f64::INFINITY, 1).unwrap();
        // The weight of the first compartment falls by 2, and that of the second by 1.
        assert!([13.5, 18.0].contains(&run.rule_rates().unwrap()[0]));
    }
}

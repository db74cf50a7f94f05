//! Right sides that are worked out and drawn when their rule fires. They are not in the paper.
//!
//! A [`Template`] is a term whose numbers of copies are expressions. Working them out gives a
//! [`Drawn`] term: an ordinary right side, and the shares that are still to be dealt. Every random
//! number comes from a [`Dice`], so one definition serves a run, which has a [`Sampler`], and the
//! list of steps, which goes through all [`Outcomes`].
//!
//! ```
//! let model = cwc_syntax::compile("init (m | 2*a)\nrule (m | ~X) => 2*(n | 0.5*~X)").unwrap();
//! let mut store = model.store.clone();
//! let steps = cwc_core::steps(&model, &mut store, &model.init, &[]).unwrap();
//! let outcomes: Vec<_> =
//!     steps.iter().map(|step| (model.alphabet.term_text(&store, &step.term), step.rate)).collect();
//! assert_eq!(outcomes, [("(n | ) (n | 2*a)".into(), 0.5), ("2*(n | a)".into(), 0.5)]);
//! ```

mod draw;
mod in_place;
mod outcomes;
mod template;

pub use draw::{Dice, Distribution, Draw, NoDice, Sampler};
pub use in_place::Membranes;
pub use outcomes::{CUT, Outcomes};
pub use template::{Drawn, Item, Piece, Share, Template, shares_exceed_one};

use crate::{Atoms, Expr, Leaf, LocalCount, Match, Rule, RunError, Store, Term};

/// A right side with shares or computed copies.
#[derive(Clone, Debug)]
pub struct Chance {
    /// With the short arrows written out, as in [`Rule::right`].
    pub right: Template,
    /// The names after `with`, and their values. They are the first [`Leaf::Local`]s.
    pub named: Vec<(String, Expr)>,
    /// What the further [`Leaf::Local`]s count.
    pub counts: Vec<LocalCount>,
    /// The part after `with` as written, or nothing.
    pub with_text: String,
}

impl Chance {
    /// All its expressions.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.named.iter().map(|entry| &entry.1).chain(self.right.exprs())
    }

    /// The right side of one firing. `counts` are the values of [`Chance::counts`], and `outer` gives
    /// params and the model's counts. The error is a clause that says what went wrong.
    pub fn draw(
        &self,
        counts: &[f64],
        outer: &dyn Fn(Leaf) -> f64,
        dice: &mut dyn Dice,
    ) -> Result<Drawn, String> {
        let mut locals = vec![f64::NAN; self.named.len()];
        locals.extend_from_slice(counts);
        let read = |locals: &[f64], leaf| match leaf {
            Leaf::Local(local) => locals[local],
            leaf => outer(leaf),
        };
        for (at, (_, expr)) in self.named.iter().enumerate() {
            locals[at] = expr.draw(&|leaf| read(&locals, leaf), dice)?;
        }
        self.right.draw(&|leaf| read(&locals, leaf), dice)
    }
}

impl Rule {
    /// The values of [`Chance::counts`] for one match in a content, which has `wrap` around it.
    pub fn chance_counts(
        &self,
        store: &mut Store,
        wrap: Option<&Atoms>,
        content: &Term,
        bound: &[Term],
    ) -> Result<Vec<f64>, RunError> {
        let mut values = Vec::new();
        for local in self.chance.as_ref().map_or(&[][..], |chance| &chance.counts) {
            values.push(self.local_count(local, store, wrap, content, bound)?);
        }
        Ok(values)
    }

    /// Shows `visit` all that one match can make of its content, each with its probability. The same
    /// term may come more than once. Returns the probability that was [`CUT`] off unbounded draws.
    pub fn outcomes<E: From<RunError>>(
        &self,
        store: &mut Store,
        (wrap, content): (Option<&Atoms>, &Term),
        found: &Match,
        outer: &dyn Fn(Leaf) -> f64,
        visit: &mut dyn FnMut(&mut Store, Term, f64) -> Result<(), E>,
    ) -> Result<f64, E> {
        let bound = self.instantiation(store, content, found);
        let Some(chance) = &self.chance else {
            let made = self.right.instantiate(store, &bound);
            return visit(store, made, 1.0).map(|()| 0.0);
        };
        let counts = self.chance_counts(store, wrap, content, &bound)?;
        let mut outcomes = Outcomes::default();
        while outcomes.advance() {
            let made = chance
                .draw(&counts, outer, &mut outcomes)
                .and_then(|drawn| drawn.instantiate(store, &bound, &mut outcomes))
                .map_err(|problem| RunError::in_rule(&self.name, None, &problem))?;
            visit(store, made, outcomes.probability())?;
        }
        Ok(outcomes.lost())
    }
}

//! `e for P`, in `sum`, `mean` and `histogram`.

use cwc_core::rewrite::{self, unfolded, unfolded_size};
use cwc_core::{
    Binary, Count, Expr, Histogram, Leaf, Op, Pattern, Place, Quantity, Span, VariableKind,
};

use super::exprs::Usage;
use super::terms::Side;
use super::variables::Variables;
use super::{Checker, has_children};
use crate::Diagnostic;
use crate::ast::{self, Name};
use crate::diagnostic::{closest, excerpt};

pub const AGGREGATES: [&str; 2] = ["sum", "mean"];

/// What `e` can see of its compartment, and what it has counted so far.
pub struct QuantityScope<'t> {
    variables: Variables<'t>,
    counts: Vec<(rewrite::Side, Pattern)>,
}

impl<'t> Checker<'t> {
    pub(super) fn histogram(&mut self, name: &'t Name, quantity: &'t ast::Quantity) {
        if self.names.insert(("histogram", &name.text), name.span.start).is_some() {
            let message = format!("there is already a histogram called `{}`", name.text);
            self.error(&name.span, message, "remove or rename one of the two");
        }
        if let Some(quantity) = self.quantity(quantity) {
            self.histograms.push(Histogram { name: name.text.clone(), quantity });
        }
    }

    /// A mean is one sum over another, so nothing after this has to know of means.
    pub(super) fn aggregate(
        &mut self,
        function: &Name,
        quantity: &'t ast::Quantity,
        usage: &Usage<'_, 't>,
        ops: &mut Vec<Op>,
    ) -> Option<()> {
        let text = excerpt(&function.text);
        if !AGGREGATES.contains(&&*text) {
            let message = format!("`{text}` does not go over compartments");
            let error = Diagnostic::error(function.span.clone(), message, "write `sum` or `mean`");
            self.report(error.suggesting(closest(&text, AGGREGATES)));
            return None;
        }
        let refusal = match usage {
            Usage::Observable(_) | Usage::State => None,
            Usage::Constant => Some((
                "changes during a run, and this number is fixed before it",
                "use numbers and params here",
            )),
            Usage::Rate(_) => Some((
                "reads the whole term, and a rule reads its match",
                "give it a name with `observe`, and use that name here",
            )),
            Usage::Quantity(_) => Some((
                "cannot stand in a value for each compartment",
                "count what the compartment holds, as in `count((m ~y | a ~Y) in ~X)`",
            )),
        };
        if let Some((cause, help)) = refusal {
            return self.fail(&function.span, format!("a {text} {cause}"), help);
        }
        let quantity = self.quantity(quantity)?;
        let size = Quantity { expr: Expr::number(1.0), counts: Vec::new(), ..quantity.clone() };
        let mut sum = |of| Op::Leaf(Leaf::Count(self.count_number(Count::Sum(Box::new(of)))));
        ops.push(sum(quantity));
        if text == "mean" {
            ops.extend([sum(size), Op::Binary(Binary::Div)]);
        }
        Some(())
    }

    fn quantity(&mut self, quantity: &'t ast::Quantity) -> Option<Quantity> {
        let (term, span) = &quantity.pattern;
        let mut variables = Variables::default();
        let mut pattern = self.open_term(term, Side::Count, &mut variables)?;
        let store = &self.model.store;
        if !pattern.outermost().ground.atoms.is_empty() || unfolded_size(&pattern, store) != 2 {
            return self.fail(
                span,
                "after `for` comes one compartment, with no other inside it",
                "write it as in `for (cell ~x | ~X)`, and count what it holds `in ~X`",
            );
        }
        pattern.nodes[0].term_variables.push((variables.implicit(VariableKind::Term), 1));
        let pattern = unfolded(&pattern, store, 2);
        let place = quantity.place.as_ref().map_or(Place::Anywhere, |place| self.place(place));
        let mut scope = QuantityScope { variables, counts: Vec::new() };
        let expr = self.expr(quantity.value, &mut Usage::Quantity(&mut scope))?;
        Some(Quantity { pattern, place, expr, counts: scope.counts })
    }

    pub(super) fn count_in_compartment(
        &mut self,
        pattern: Pattern,
        scope: Option<&ast::Scope>,
        span: &Span,
        quantity: &mut QuantityScope<'t>,
    ) -> Option<Leaf> {
        let Some(ast::Scope::Variable(name)) = scope else {
            return self.fail(
                span,
                "a value for each compartment counts in a variable of its pattern",
                "write it as in `count(a in ~X) for (cell ~x | ~X)`",
            );
        };
        let side = match self.bound(name, &quantity.variables, None)?.1 {
            VariableKind::Term => rewrite::Side::Content,
            VariableKind::Wrap if has_children(pattern.outermost()) => {
                let message = "this counts compartments in a wrap, which holds atoms only";
                return self.fail(span, message, "count atoms, or count in a term variable");
            }
            VariableKind::Wrap => rewrite::Side::Wrap,
        };
        let count = (side, pattern);
        let known = quantity.counts.iter().take(256).position(|other| *other == count);
        Some(Leaf::Local(known.unwrap_or_else(|| {
            quantity.counts.push(count);
            quantity.counts.len() - 1
        })))
    }
}

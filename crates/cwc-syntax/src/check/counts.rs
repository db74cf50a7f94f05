//! `count(…)`, which reads the whole term in an observable and the match in a rate.

use cwc_core::{Atom, Count, Leaf, LocalCount, Node, Pattern, Place, Scope, Span, VariableKind};

use super::Checker;
use super::exprs::Usage;
use super::terms::Side;
use super::variables::Variables;
use crate::ast::{self, Binding, Name, Term};
use crate::diagnostic::written;

/// What a rate can see of its rule, and what it has counted so far.
pub struct RateScope<'t> {
    pub variables: Variables<'t>,
    pub on_wrap: bool,
    pub counts: Vec<LocalCount>,
    pub with: &'t [Binding],
    /// On the right side and after `with`, how many of its names have a value; `None` in the rate.
    pub named: Option<usize>,
    /// Whether the right side has shares or computed copies.
    pub is_drawn: bool,
}

/// Whether its content has a compartment, with variables or without.
pub fn has_children(node: &Node) -> bool {
    !node.children.is_empty() || !node.ground.compartments.is_empty()
}

pub fn single_atom(pattern: &Pattern) -> Option<Atom> {
    match pattern.outermost().ground.atoms.as_slice() {
        [(atom, 1)] if !has_children(pattern.outermost()) => Some(*atom),
        _ => None,
    }
}

impl<'t> Checker<'t> {
    pub(super) fn count_number(&mut self, count: Count) -> usize {
        *self.count_numbers.entry(count).or_insert_with_key(|count| {
            self.model.counts.push(count.clone());
            self.model.counts.len() - 1
        })
    }

    pub(super) fn place(&mut self, name: &'t Name) -> Place {
        if name.is("top") {
            return Place::Top;
        }
        self.sources.mentions.push(name);
        Place::Inside(self.model.alphabet.intern(&name.text))
    }

    pub(super) fn count(
        &mut self,
        term: &'t Term,
        scope: Option<&'t ast::Scope>,
        span: &Span,
        usage: &mut Usage<'_, 't>,
    ) -> Option<Leaf> {
        if matches!(usage, Usage::Constant) {
            return self.fail(
                span,
                "a count changes during a run, and this number is fixed before it",
                "use numbers and params here; counts belong in `observe`",
            );
        }
        if term.is_empty() {
            return self.fail(
                span,
                "there is nothing to count here",
                "name an atom or a pattern, as in `count(a)`",
            );
        }
        let mut variables = Variables::default();
        let mut pattern = self.open_term(term, Side::Count, &mut variables)?;
        pattern.nodes[0].term_variables.push((variables.implicit(VariableKind::Term), 1));
        if let Usage::Quantity(quantity) = usage {
            return self.count_in_compartment(pattern, scope, span, quantity);
        }
        if let Usage::Rate(rate) = usage {
            return self.local_count(pattern, scope, span, rate);
        }
        let count = match (scope, single_atom(&pattern)) {
            (None, Some(atom)) => Count::Everywhere(atom),
            (None, None) => Count::Matches { pattern, place: Place::Anywhere },
            (Some(ast::Scope::Name(name)), _) if !self.is_rate_scope(name) => {
                Count::Matches { pattern, place: self.place(name) }
            }
            (Some(ast::Scope::Name(name) | ast::Scope::Variable(name)), _) => {
                let message = format!(
                    "`{}` belongs to a match, so only a rate can count in it",
                    &self.tree.source[name.span.clone()]
                );
                return self.fail(
                    &name.span,
                    message,
                    "count `in top`, or `in m` for the compartments with an `m` on their wrap",
                );
            }
        };
        Some(Leaf::Count(self.count_number(count)))
    }

    fn is_rate_scope(&self, name: &Name) -> bool {
        (name.is("before") || name.is("after")) && self.model.alphabet.get(&name.text).is_none()
    }

    fn local_count(
        &mut self,
        pattern: Pattern,
        scope: Option<&ast::Scope>,
        span: &Span,
        rate: &mut RateScope<'t>,
    ) -> Option<Leaf> {
        let (scope, is_wrap) = match scope {
            None => (Scope::Before, rate.on_wrap),
            Some(ast::Scope::Name(name)) if name.is("before") => (Scope::Before, rate.on_wrap),
            Some(ast::Scope::Name(name)) if name.is("after") => {
                if rate.is_drawn || rate.named.is_some() {
                    let message = "`after` is not known until this rule's right side is worked out";
                    return self.fail(&name.span, message, "count in `before` or in a variable");
                }
                (Scope::After, rate.on_wrap)
            }
            Some(ast::Scope::Name(name)) if name.is("wrap") => {
                (if rate.on_wrap { Scope::Before } else { Scope::Wrap }, true)
            }
            Some(ast::Scope::Name(name)) => {
                let help = format!(
                    "to read another place, declare `observe total = count(… in {})` and use `total` in the rate",
                    written(&name.text)
                );
                return self.fail(
                    &name.span,
                    "a rate counts in `before`, `after`, `wrap` or a variable of its rule",
                    help,
                );
            }
            Some(ast::Scope::Variable(name)) => {
                let (variable, kind) = self.bound(name, &rate.variables, None)?;
                (Scope::Variable(variable), kind == VariableKind::Wrap)
            }
        };
        if is_wrap && has_children(pattern.outermost()) {
            return self.fail(
                span,
                "this counts compartments in a wrap, which holds atoms only",
                "count atoms, or count in a term variable",
            );
        }
        let count = LocalCount { pattern, scope };
        let known = rate.counts.iter().take(256).position(|other| *other == count);
        let first = if rate.named.is_some() { rate.with.len() } else { 0 };
        Some(Leaf::Local(
            first
                + known.unwrap_or_else(|| {
                    rate.counts.push(count);
                    rate.counts.len() - 1
                }),
        ))
    }
}

//! `simulate method`, and the real numbers of copies that `ode` allows.

use std::sync::Arc;

use cwc_core::limits::MAX_COPIES;
use cwc_core::rewrite::Side;
use cwc_core::{Action, Atom, Binary, Event, Expr, Leaf, Method, Op, Span, Trigger, number_text};

use super::chance::distribution;
use super::exprs::{Usage, is_whole};
use super::{Checker, terms};
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Item, ItemKind, Statement};
use crate::diagnostic::{closest, excerpt};
use crate::token::Word;

/// An atom that stands as one copy in the shape of its term.
pub struct RealItem<'t> {
    pub node: usize,
    pub side: Side,
    pub atom: Atom,
    pub item: &'t Item,
}

impl<'t> Checker<'t> {
    /// Comes before all else, whose meaning depends on it.
    pub(super) fn choose_method(&mut self, statements: &[(Statement, Span)]) {
        let mut is_set = false;
        for (statement, _) in statements {
            let Statement::Simulate(settings) = statement else { continue };
            for ((_, span), value) in settings.iter().filter(|it| it.0.0 == Word::Method) {
                let text = self.tree.text(*value);
                match Method::named(text) {
                    _ if is_set => {
                        self.error(span, "`method` is set twice", "remove one of the two")
                    }
                    Some(method) => self.method = method,
                    None => {
                        let message = format!("there is no method `{}`", excerpt(text));
                        let help = "the methods are `exact` and `ode`";
                        let error = Diagnostic::error(self.tree.span(*value), message, help);
                        self.report(error.suggesting(closest(text, Method::ALL.map(Method::name))));
                    }
                }
                is_set = true;
            }
        }
    }

    pub(super) fn is_ode(&self) -> bool {
        self.method == Method::Ode
    }

    /// Adds the event that will hold the method. It must be the first.
    pub(super) fn make_room_for_method(&mut self) {
        if self.method != Method::Exact && self.model.events.is_empty() {
            let (name, actions) = ("init".to_owned(), Vec::new());
            self.model.events.push(Event { name, trigger: Trigger::Init, actions, span: 0..0 });
        }
    }

    pub(super) fn keep_method(&mut self) {
        if self.method != Method::Exact {
            let amounts = Arc::new(std::mem::take(&mut self.amounts));
            self.model.events[0].actions.push(Action::Method(self.method, amounts));
        }
    }

    /// Notes that the text at `span` has no meaning in a Markov chain.
    pub(super) fn needs_ode(&mut self, what: &str, span: &Span) {
        if self.amounts.needs_ode.is_none() {
            let text = excerpt(&self.tree.source[span.clone()]);
            self.amounts.needs_ode = Some(format!("{what} `{text}`"));
        }
    }

    /// Whether an item is an atom whose copies may be real: they neither draw nor use `with`.
    pub(super) fn may_be_real(&self, item: &Item) -> bool {
        let is_chance = |&part: &ExprId| match &self.tree.exprs[part].0 {
            ExprKind::Call(name, _) => distribution(&name.text).is_some(),
            ExprKind::Name(name) => self.leeway.with.iter().any(|it| it.0.text == name.text),
            _ => false,
        };
        self.is_ode()
            && matches!(item.kind, ItemKind::Atom(_))
            && !item.factors.is_empty()
            && !item.factors.iter().any(|&factor| self.tree.postfix(factor).iter().any(is_chance))
    }

    /// The copies of an item that [`Checker::may_be_real`]; `Some(None)` if they are not whole.
    pub(super) fn real_or_whole(&mut self, item: &Item, side: terms::Side) -> Option<Option<u64>> {
        let span = self.tree.start(item)..item.span.end;
        if item.factors.iter().any(|&factor| self.is_computed(factor, self.leeway)) {
            self.needs_ode("the real number of copies in", &span);
            return Some(None);
        }
        let (mut value, is_amount) = (1.0, side == terms::Side::Ground && !self.leeway.reads_state);
        for &factor in &item.factors {
            let (formula, own) = self.formula(factor)?;
            value *= own;
            for leaf in formula.leaves().filter(|_| !is_amount) {
                if let Leaf::Param(param) = leaf {
                    self.params.built_in.push(param);
                }
            }
        }
        if is_whole(value) && (0.0..=MAX_COPIES as f64).contains(&value) {
            return Some(Some(value.round() as u64));
        }
        if !value.is_finite() || value < 0.0 && !is_amount && side != terms::Side::Right {
            let message = format!("a number of copies cannot be {}", number_text(value));
            let help = "it must be finite, and below zero only in `init` or on a right side";
            return self.fail(&span, message, help);
        }
        self.needs_ode("the real number of copies in", &span);
        Some(None)
    }

    /// The product of an item's factors.
    pub(super) fn real_copies(&mut self, item: &Item, usage: &mut Usage<'_, 't>) -> Option<Expr> {
        let mut ops = Vec::new();
        for (nth, &factor) in item.factors.iter().enumerate() {
            ops.extend(self.expr(factor, usage)?.ops);
            ops.extend((nth > 0).then_some(Op::Binary(Binary::Mul)));
        }
        Some(Expr { ops })
    }
}

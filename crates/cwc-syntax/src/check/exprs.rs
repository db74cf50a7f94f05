//! Expressions: names, functions, and what each position may read.

use cwc_core::limits::MAX_EXPRESSION_OPS;
use cwc_core::{Binary, Condition, Expr, Leaf, Op, Span, Unary, number_text};

use super::Checker;
use super::chance::{DRAWS, MAX_NAMES, distribution};
use super::counts::RateScope;
use super::quantities::{AGGREGATES, QuantityScope};
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Name};
use crate::diagnostic::{closest, excerpt, written};
use crate::lints::CountSource;
use crate::mistakes::{arithmetic_in_name, decimal_comma};

/// Operations in all expressions of a model together.
const MAX_MODEL_OPS: usize = 100 * MAX_EXPRESSION_OPS;

/// The functions of the language by name, but for `count`.
pub const FUNCTIONS: [(&str, Op); 24] = [
    ("if", Op::If),
    ("min", Op::Binary(Binary::Min)),
    ("max", Op::Binary(Binary::Max)),
    ("abs", Op::Unary(Unary::Abs)),
    ("exp", Op::Unary(Unary::Exp)),
    ("ln", Op::Unary(Unary::Ln)),
    ("log10", Op::Unary(Unary::Log10)),
    ("sqrt", Op::Unary(Unary::Sqrt)),
    ("floor", Op::Unary(Unary::Floor)),
    ("ceil", Op::Unary(Unary::Ceil)),
    ("round", Op::Unary(Unary::Round)),
    ("sin", Op::Unary(Unary::Sin)),
    ("cos", Op::Unary(Unary::Cos)),
    ("tan", Op::Unary(Unary::Tan)),
    ("asin", Op::Unary(Unary::Asin)),
    ("acos", Op::Unary(Unary::Acos)),
    ("atan", Op::Unary(Unary::Atan)),
    ("sinh", Op::Unary(Unary::Sinh)),
    ("cosh", Op::Unary(Unary::Cosh)),
    ("tanh", Op::Unary(Unary::Tanh)),
    ("asinh", Op::Unary(Unary::Asinh)),
    ("acosh", Op::Unary(Unary::Acosh)),
    ("atanh", Op::Unary(Unary::Atanh)),
    ("factorial", Op::Unary(Unary::Factorial)),
];

/// Whether the language takes `value` for a whole number. Rounding, as in `0.1 * 30`, is forgiven.
pub fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= (1e-12 * value.abs()).min(1e-3)
}

/// Where an expression stands, which decides what it may read.
pub enum Usage<'a, 't> {
    /// Worked out before the run, from params alone.
    Constant,
    /// The definition of the observable of this name.
    Observable(&'a str),
    /// A condition, or a value in an event.
    State,
    Rate(&'a mut RateScope<'t>),
    /// The value for each compartment.
    Quantity(&'a mut QuantityScope<'t>),
}

impl<'t> Checker<'t> {
    pub(super) fn expr(&mut self, expr: ExprId, usage: &mut Usage<'_, 't>) -> Option<Expr> {
        if self.has_given_up() {
            return None;
        }
        let (mut ops, mut valid) = (Vec::new(), true);
        for part in self.tree.postfix(expr) {
            valid &= self.part(part, usage, &mut ops).is_some();
            if ops.len() > MAX_EXPRESSION_OPS || self.ops + ops.len() > MAX_MODEL_OPS {
                let message = format!(
                    "this expression is too long: with its observables written out, one may have {MAX_EXPRESSION_OPS} operations and a model {MAX_MODEL_OPS}"
                );
                return self.fail(&self.tree.span(expr), message, "simplify it");
            }
            if !valid && self.at_diagnostic_limit() {
                break;
            }
        }
        self.ops += ops.len();
        if valid { Some(Expr { ops }) } else { None }
    }

    /// An expression of params alone, and its value.
    pub(super) fn formula(&mut self, expr: ExprId) -> Option<(Expr, f64)> {
        let formula = match self.tree.exprs[expr].0 {
            ExprKind::Number(value) if value.is_finite() => Expr::number(value),
            _ => {
                // It may be a number of copies in a count, in an expression that draws.
                let may_draw = std::mem::take(&mut self.may_draw);
                let formula = self.expr(expr, &mut Usage::Constant);
                self.may_draw = may_draw;
                formula?
            }
        };
        let value = formula.evaluate(|leaf| match leaf {
            Leaf::Param(param) => self.definitions.param_value(param).unwrap_or(f64::NAN),
            _ => f64::NAN,
        });
        Some((formula, value))
    }

    /// A constant that `accept` takes. `what` and `should` make the message if it does not.
    pub(super) fn constant_where(
        &mut self,
        expr: ExprId,
        what: &str,
        should: &str,
        accept: impl Fn(f64) -> bool,
    ) -> Option<f64> {
        let (formula, value) = self.formula(expr)?;
        for leaf in formula.leaves() {
            if let Leaf::Param(param) = leaf {
                self.params.built_in.push(param);
            }
        }
        if value.is_finite() && accept(value) {
            return Some(value);
        }
        let message = format!("{what} cannot be {}", number_text(value));
        self.fail(&self.tree.span(expr), message, format!("it must be {should}"))
    }

    /// A whole number in a range.  The params that it reads are marked as whole.
    pub(super) fn whole(&mut self, expr: ExprId, what: &str, least: u64, most: u64) -> Option<u64> {
        for part in self.tree.postfix(expr) {
            if let ExprKind::Name(name) = &self.tree.exprs[part].0
                && let Some(param) = self.definitions.param(&name.text)
                && let Some(param) = self.model.params.get_mut(param)
            {
                param.whole = true;
            }
        }
        let should = format!("a whole number from {least} to {most}");

        let accept =
            |value: f64| is_whole(value) && (least as f64..=most as f64).contains(&value.round());
        self.constant_where(expr, what, &should, accept).map(|value| value.round() as u64)
    }

    /// The condition of an event, which under `ode` may read the time in any way.
    pub(super) fn trigger_condition(&mut self, expr: ExprId) -> Option<Condition> {
        if !self.is_ode() {
            return self.condition(expr);
        }
        let value = self.expr(expr, &mut Usage::State)?;
        Condition::new(value.clone()).or_else(|| {
            self.needs_ode("the condition", &self.tree.span(expr));
            Some(Condition::pointwise(value))
        })
    }

    pub(super) fn condition(&mut self, expr: ExprId) -> Option<Condition> {
        let value = self.expr(expr, &mut Usage::State)?;
        Condition::new(value).or_else(|| {
            let message = "the instant at which this condition changes cannot be found exactly";
            self.fail(
                &self.tree.span(expr),
                message,
                "compare `time` directly, as in `time >= 25`, or after multiplying and adding only",
            )
        })
    }

    /// The mistake, if a comma follows `expr` that may be meant as its decimal point.
    pub(super) fn comma_after(&self, expr: ExprId) -> Option<Diagnostic> {
        decimal_comma(self.tree.source, self.tree.span(expr).end)
    }

    fn part(&mut self, part: ExprId, usage: &mut Usage<'_, 't>, ops: &mut Vec<Op>) -> Option<()> {
        let (kind, span) = &self.tree.exprs[part];
        match kind {
            ExprKind::Number(value) if value.is_finite() => ops.push(Op::Number(*value)),
            ExprKind::Number(_) => {
                return self.fail(span, "this number is too large", "the largest is about 1e308");
            }
            ExprKind::Unary(op, _) => ops.push(Op::Unary(*op)),
            ExprKind::Binary(op, ..) => ops.push(Op::Binary(*op)),
            ExprKind::Name(name) => return self.name(name, usage, ops),
            ExprKind::Call(name, arguments) => return self.call(name, arguments, span, ops),
            ExprKind::Aggregate(name, quantity) => {
                return self.aggregate(name, quantity, usage, ops);
            }
            ExprKind::Count(term, scope) if matches!(usage, Usage::Quantity(_)) => {
                ops.push(Op::Leaf(self.count(term, scope.as_ref(), span, usage)?));
            }
            ExprKind::Count(term, scope) => {
                let leaf = self.count(term, scope.as_ref(), span, usage)?;
                let rule = self.model.rules.len();
                if !matches!(usage, Usage::Rate(RateScope { named: Some(_), .. })) {
                    self.sources.counts.push(CountSource { span: span.clone(), term, leaf, rule });
                }
                ops.push(Op::Leaf(leaf));
            }
        }
        Some(())
    }

    fn call(
        &mut self,
        name: &Name,
        arguments: &[ExprId],
        span: &Span,
        ops: &mut Vec<Op>,
    ) -> Option<()> {
        if let Some(distribution) = distribution(&name.text) {
            return self.draw(distribution, arguments, span, ops);
        }
        let Some(&(_, op)) = FUNCTIONS.iter().find(|(function, _)| *function == name.text) else {
            let functions = FUNCTIONS.map(|(function, _)| function);
            let help = match name.text.as_str() {
                "log" => "write `ln` or `log10`".to_owned(),
                over if AGGREGATES.contains(&over) => {
                    format!("over compartments, write `{over}(count(a in ~X) for (cell ~x | ~X))`")
                }
                "pow" => "write `a ^ b`".to_owned(),
                known if self.definitions.param(known).is_some() => {
                    format!("to multiply, write `{} * (…)`", written(known))
                }
                _ => format!("the functions are `count`, `{}`", functions.join("`, `")),
            };
            let is_function = |part: &str| part == "count" || functions.contains(&part);
            let meant =
                arithmetic_in_name(&name.text, |part| is_function(part) || self.is_number(part))
                    .or_else(|| closest(&name.text, functions.into_iter().chain(["count"])))
                    .or_else(|| closest(&name.text, DRAWS.map(|draw| draw.name())));
            // What a `count` holds are atoms, so it is no fault that they are not numbers.
            if meant.as_ref().is_some_and(|meant| meant.ends_with("count")) {
                self.diagnostics.retain(|other| !span.contains(&other.span.start));
            }
            let message = format!("there is no function `{}`", excerpt(&name.text));
            self.report(Diagnostic::error(name.span.clone(), message, help).suggesting(meant));
            return None;
        };
        let comma = arguments.iter().find_map(|&argument| self.comma_after(argument));
        // In `max(a, 1,5)` the spaces show that the second comma is not like the first.
        let is_spaced = arguments
            .iter()
            .any(|&argument| self.tree.source[self.tree.span(argument).end..].starts_with(", "));
        match (op, arguments.len()) {
            (_, given) if given == op.arity() => ops.push(op),
            (Op::Binary(_), given @ 3..) if !is_spaced || comma.is_none() => {
                ops.extend(std::iter::repeat_n(op, given - 1));
            }
            _ if let Some(mistake) = comma => {
                self.report(mistake);
                return None;
            }
            (_, given) => {
                let (wanted, form) = [
                    ("one value", "x"),
                    ("two values or more", "a, b"),
                    ("three values", "condition, a, b"),
                ][op.arity() - 1];
                return self.fail(
                    &name.span,
                    format!("`{}` takes {wanted}, not {given}", name.text),
                    format!("write `{}({form})`", name.text),
                );
            }
        }
        Some(())
    }

    fn name(&mut self, name: &Name, usage: &Usage<'_, 't>, ops: &mut Vec<Op>) -> Option<()> {
        let text = name.text.as_str();
        if let Some(index) = self.indices.iter().position(|index| name.is(index)) {
            ops.push(Op::Leaf(Leaf::Local(index)));
            return Some(());
        }
        let observable = if name.is("time") { None } else { self.definitions.observable(text) };
        if let Some(param) = self.definitions.param(text) {
            // Its own error has been reported.
            self.definitions.param_value(param)?;
            match usage {
                Usage::Constant => ops.push(Op::Leaf(Leaf::Param(param))),
                _ if observable
                    .is_some_and(|it| !self.definitions.only_shows_param(it, self.tree))
                    && !matches!(usage, Usage::Observable(own) if *own == text) =>
                {
                    return self.fail(
                        &name.span,
                        format!("`{text}` is both a param and an observable"),
                        "rename one of the two",
                    );
                }
                _ => ops.push(Op::Leaf(Leaf::Param(param))),
            }
            return Some(());
        }
        if let Usage::Rate(scope) = usage
            && let Some(at) = scope.with.iter().take(MAX_NAMES).position(|it| it.0.text == text)
            && observable.is_none()
        {
            let (when, help) = match scope.named {
                Some(known) if at < known => {
                    ops.push(Op::Leaf(Leaf::Local(at)));
                    return Some(());
                }
                Some(_) => ("after this", "a value after `with` may use only those before it"),
                None => ("once the rule fires", "a rate cannot use the names after `with`"),
            };
            return self.fail(&name.span, format!("`{text}` is worked out {when}"), help);
        }
        let clock = Expr { ops: vec![Op::Leaf(Leaf::Time)] };
        // An observable with an error of its own has no meaning, and needs no second message.
        let meaning = match observable {
            Some(observable) => self.definitions.observable_expr(observable),
            None if name.is("time") => Some(&clock),
            None => {
                self.report(self.unknown(name, usage));
                return None;
            }
        };
        match usage {
            Usage::Constant => self.fail(
                &name.span,
                format!("`{text}` changes during a run, and this number is fixed before it"),
                "use numbers and params here",
            ),
            Usage::Quantity(_) => self.fail(
                &name.span,
                format!(
                    "a value for each compartment reads only params and counts in it, not `{text}`"
                ),
                "use it outside the `sum` or `mean`",
            ),
            Usage::Rate(scope) if meaning?.leaves().any(|leaf| leaf == Leaf::Time) => {
                if self.is_ode() && scope.named.is_none() {
                    ops.extend(&meaning?.ops);
                    self.needs_ode("a rate that follows the time through", &name.span);
                    return Some(());
                }
                let cause =
                    if name.is("time") { String::new() } else { format!(", and `{text}` does") };
                let (what, why) = match scope.named {
                    Some(_) => ("right side", ""),
                    None => ("rate", "write `simulate method ode`, under which it can; or "),
                };
                let help = format!(
                    "{why}change a param at set times, with `event name: at 10 do set param k = 2`"
                );
                self.fail(&name.span, format!("a {what} cannot depend on the time{cause}"), help)
            }
            _ => {
                ops.extend(&meaning?.ops);
                Some(())
            }
        }
    }

    /// Whether a name has a value in expressions.
    fn is_number(&self, name: &str) -> bool {
        self.definitions.param(name).is_some() || self.definitions.observable(name).is_some()
    }

    fn unknown(&self, name: &Name, usage: &Usage<'_, 't>) -> Diagnostic {
        let (span, text) = (name.span.clone(), excerpt(&written(&name.text)));
        let is_atom = self.model.alphabet.get(&name.text).is_some();
        let declare = format!("declare it with `param {text} = …`");
        if let Some(meant) = arithmetic_in_name(&name.text, |part| self.is_number(part)) {
            let message = format!("`{text}` is read as one name, and there is no such param");
            return Diagnostic::error(span, message, format!("write `{meant}`")).replaced_by(meant);
        }
        match usage {
            Usage::Constant if is_atom => Diagnostic::error(
                span,
                format!("`{text}` is an atom, not a param"),
                format!("a number of copies comes first, as in `5*{text}`; or {declare}"),
            ),
            Usage::Constant => self.no_such_param(name, &text),
            _ if is_atom => {
                let mass_action = if matches!(usage, Usage::Rate(_)) {
                    "; note that `@` already multiplies by the number of reactants"
                } else {
                    ""
                };
                Diagnostic::error(
                    span,
                    format!("`{text}` is an atom, not a number"),
                    format!("write `count({text})` for its number of copies{mass_action}"),
                )
                .replaced_by(format!("count({})", written(&name.text)))
            }
            _ => {
                let known =
                    self.definitions.param_names().chain(self.definitions.observable_names());
                let meant = closest(&name.text, known.chain(["time"]));
                let message = format!("there is no param or observable `{text}`");
                Diagnostic::error(span, message, declare).suggesting(meant)
            }
        }
    }
}

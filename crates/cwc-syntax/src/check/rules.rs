//! `rule`: each direction becomes one rule on a whole content.

use cwc_core::rewrite::unfolded_size;
use cwc_core::{
    Arrow, Expr, Law, Leaf, Node, OpenTerm, Place, Rate, RealCopies, Rule, Span, VariableKind,
    number_text,
};

use super::Checker;
use super::chance::Leeway;
use super::counts::RateScope;
use super::exprs::Usage;
use super::reals::RealItem;
use super::terms::Side;
use super::variables::Variables;
use crate::Diagnostic;
use crate::ast::{self, Binding, ExprId, Item, ItemKind, Name, Term};
use crate::lints::RuleSource;
use crate::token::ArrowKind;

/// One direction of a rule statement.
struct Direction<'t> {
    name: String,
    arrow: Arrow,
    left: &'t Term,
    right: &'t Term,
    rate: Option<(Law, ExprId)>,
    with: &'t [Binding],
    /// Whether it gets a template even if its right side is fixed.
    is_action: bool,
}

impl<'t> Checker<'t> {
    pub(super) fn rule(&mut self, name: Option<&'t Name>, rule: &'t ast::Rule, span: &Span) {
        let arrow = match rule.arrow.0 {
            ArrowKind::Whole => Arrow::Whole,
            ArrowKind::Content | ArrowKind::ContentBothWays => Arrow::Content,
            ArrowKind::Wrap | ArrowKind::WrapBothWays => Arrow::Wrap,
        };
        let reversible = rule.arrow.0.is_reversible();
        if let Some(name) = name {
            self.warn_if_name_repeats("rule", name);
        }
        self.rule_statements += 1;
        let name =
            name.map_or_else(|| format!("rule {}", self.rule_statements), |name| name.text.clone());
        self.check_number_of_rates(rule, reversible);
        if arrow == Arrow::Wrap && !self.check_atoms_only(rule) {
            return;
        }
        let place = rule.place.as_ref().map(|place| self.place(place));
        let rate = |nth: usize| {
            rule.rate.as_ref().and_then(|((law, _), rates)| Some((*law, *rates.get(nth)?)))
        };
        let forward = Direction {
            name: name.clone(),
            arrow,
            left: &rule.left,
            right: &rule.right,
            rate: rate(0),
            with: &rule.with,
            is_action: false,
        };
        let backward = Direction {
            name: format!("{name} (reverse)"),
            arrow,
            left: &rule.right,
            right: &rule.left,
            rate: rate(1),
            with: &[],
            is_action: false,
        };
        let Some(forward) = self.direction(forward, place, span) else { return };
        self.model.rules.push(forward);
        self.sources.rules.push(RuleSource { statement: rule, is_reverse: false });
        let before = self.diagnostics.len();
        let backward = if reversible { self.direction(backward, place, span) } else { None };
        for diagnostic in &mut self.diagnostics[before..] {
            if diagnostic.span.end <= rule.right.last().map_or(0, |item| item.span.end) {
                diagnostic.message.insert_str(0, "read from right to left, ");
            }
        }
        if let Some(backward) = backward {
            self.model.rules.push(backward);
            self.sources.rules.push(RuleSource { statement: rule, is_reverse: true });
        }
    }

    /// The action `each` of the event called `name`.
    pub(super) fn each(&mut self, name: &str, rule: &'t ast::Rule, span: &Span) -> Option<Rule> {
        let form = "write `each (m ~x | ~X) => …`";
        if rule.arrow.0 != ArrowKind::Content {
            let error =
                Diagnostic::error(rule.arrow.1.clone(), "the arrow of `each` is `=>`", form);
            self.report(error.replaced_by("=>"));
            return None;
        }
        let place = Some(rule.place.as_ref().map_or(Place::Top, |place| self.place(place)));
        let ast::Rule { left, right, with, .. } = rule;
        let (name, arrow) = (name.to_owned(), Arrow::Content);
        let direction = Direction { name, arrow, left, right, rate: None, with, is_action: true };
        let made = self.direction(direction, place, span)?;
        if unfolded_size(&made.left, &self.model.store) != 2
            || !made.left.outermost().ground.atoms.is_empty()
        {
            let start = left.first().map_or(rule.arrow.1.start, |first| self.tree.start(first));
            let end = left.last().map_or(rule.arrow.1.end, |last| last.span.end);
            let message = "`each` takes one compartment, with no compartment inside it";
            return self.fail(&(start..end), message, form);
        }
        Some(made)
    }

    fn check_number_of_rates(&mut self, rule: &ast::Rule, reversible: bool) {
        let Some((_, rates)) = &rule.rate else { return };
        let comma = rates.iter().find_map(|&rate| self.comma_after(rate));
        let span = self.tree.span(rates[0]).start..self.tree.span(rates[rates.len() - 1]).end;
        let problem = match (rates.len(), reversible, comma) {
            (2, true, Some(comma)) if self.tree.text(rates[0]) == "0" => Diagnostic::warning(
                span,
                "this is read as two rates, of which the forward one is 0",
                format!(
                    "for a decimal, {} and add a backward rate; for two rates, put a space after the comma",
                    comma.help
                ),
            ),
            (1, false, _) | (2, true, _) => return,
            (.., Some(comma)) => comma,
            (_, true, _) => Diagnostic::error(
                span,
                "a reversible rule has two rates",
                "write `@ forward, backward`",
            ),
            (_, false, _) => Diagnostic::error(
                span,
                "a one-way rule has one rate",
                "for a rule that goes both ways, use `<=>`, or `<->` on a wrap",
            ),
        };
        self.report(problem);
    }

    /// Says whether a rule on a wrap has nothing but atoms, and reports it if not.
    fn check_atoms_only(&mut self, rule: &ast::Rule) -> bool {
        let is_variable = |item: &Item| matches!(item.kind, ItemKind::Variable(_));
        let mut items = rule.left.iter().chain(&rule.right);
        if !items.any(|item| is_variable(item) || matches!(item.kind, ItemKind::Compartment(_))) {
            return true;
        }
        let (arrow, meant) = match rule.arrow.0 {
            ArrowKind::Wrap if rule.left.iter().any(is_variable) => ("->", "|->"),
            ArrowKind::Wrap => ("->", "=>"),
            _ => ("<->", "<=>"),
        };
        let message = format!(
            "`{arrow}` rewrites atoms on a wrap, so it cannot have compartments or variables"
        );
        let help = format!("use `{meant}` to rewrite a content");
        self.report(Diagnostic::error(rule.arrow.1.clone(), message, help).replaced_by(meant));
        false
    }

    fn direction(
        &mut self,
        direction: Direction<'t>,
        place: Option<Place>,
        span: &Span,
    ) -> Option<Rule> {
        let Direction { name, arrow, left, right: written, rate, with, is_action } = direction;
        let mut variables = Variables::default();
        let side = if arrow == Arrow::Whole { Side::WholeLeft } else { Side::Left };
        let left = self.open_term(left, side, &mut variables);
        let real_reactants = std::mem::take(&mut self.real_items);
        let right = self.shape(written, Side::Right, &mut variables, Leeway::in_run(with));
        let real_items = [real_reactants, std::mem::take(&mut self.real_items)];
        let mut scope = RateScope {
            variables,
            on_wrap: arrow == Arrow::Wrap,
            counts: Vec::new(),
            with,
            named: None,
            is_drawn: right.as_ref().is_some_and(|right| right.1),
        };
        let (law, expr, text) = match rate {
            Some((law, rate)) => (law, self.rate(rate, law, &mut scope)?, self.tree.text(rate)),
            None => (Law::PerMatch, Expr::number(1.0), "1"),
        };
        for (items, is_product) in real_items.into_iter().zip([false, true]) {
            for RealItem { mut node, mut side, atom, item } in items {
                if arrow == Arrow::Wrap {
                    (node, side) = (1, cwc_core::rewrite::Side::Wrap);
                }
                let value = self.real_copies(item, &mut Usage::Rate(&mut scope))?;
                let rule = self.model.rules.len();
                self.amounts.copies.push(RealCopies { rule, is_product, node, side, atom, value });
            }
        }
        let counts = std::mem::take(&mut scope.counts);
        let mut sides = [left?, right?.0];
        let from_nothing = sides[0].nodes.len() == 1 && sides[0].outermost().ground.is_empty();
        desugar(arrow, &mut sides, &mut scope.variables);
        sides.iter_mut().for_each(|side| side.nodes.shrink_to_fit());
        let [left, right] = sides;
        let chance = match scope.is_drawn || is_action || !with.is_empty() {
            true => Some(self.chance((written, with), arrow, &left, &mut scope)?),
            false => None,
        };
        Some(Rule {
            name,
            arrow,
            left,
            right,
            // Names that no number of copies uses leave the right side fixed.
            chance: chance.filter(|_| scope.is_drawn || is_action).map(Into::into),
            variables: scope.variables.list,
            rate: Rate { law, expr, counts, text: text.to_owned() },
            place: place.unwrap_or(if from_nothing { Place::Top } else { Place::Anywhere }),
            span: span.clone(),
        })
    }

    fn rate(&mut self, rate: ExprId, law: Law, scope: &mut RateScope<'t>) -> Option<Expr> {
        let expr = self.expr(rate, &mut Usage::Rate(scope))?;
        if expr.leaves().all(|leaf| matches!(leaf, Leaf::Param(_))) {
            let value = expr.evaluate(|leaf| match leaf {
                Leaf::Param(param) => self.model.params[param].value,
                _ => f64::NAN,
            });
            let span = self.tree.span(rate);
            if value.is_finite() && value < 0.0 && self.is_ode() && law == Law::Whole {
                self.needs_ode("the negative rate", &span);
            } else if value.is_finite() && value < 0.0 && self.is_ode() {
                let message =
                    format!("this rate is {}, so the rule runs backwards", number_text(value));
                self.warn(&span, message, "for a rate of either sign, write it whole after `@=`");
            } else if !value.is_finite() || value < 0.0 {
                let message = format!(
                    "this rate is {}, so a run stops as soon as the rule matches",
                    number_text(value)
                );
                self.warn(&span, message, "a rate must be a finite number, zero or more");
            } else if self.tree.text(rate) == "0" && self.comma_after(rate).is_none() {
                let message = "this rule can never fire: its rate is 0";
                self.warn(&span, message, "give it a rate above zero");
            }
        }
        Some(expr)
    }
}

/// Writes out what the short arrows stand for.
fn desugar(arrow: Arrow, sides: &mut [OpenTerm; 2], variables: &mut Variables<'_>) {
    if arrow == Arrow::Whole {
        return;
    }
    let rest = variables.implicit(VariableKind::Term);
    if arrow == Arrow::Wrap {
        let (wrap_rest, content) =
            (variables.implicit(VariableKind::Wrap), variables.implicit(VariableKind::Term));
        for side in sides.iter_mut() {
            let wrap = std::mem::take(&mut side.nodes[0].ground.atoms);
            side.nodes[0].children.push(1);
            side.nodes.push(Node {
                copies: 1,
                wrap,
                wrap_variables: vec![(wrap_rest, 1)],
                term_variables: vec![(content, 1)],
                ..Node::default()
            });
        }
    }
    for side in sides {
        side.nodes[0].term_variables.push((rest, 1));
    }
}

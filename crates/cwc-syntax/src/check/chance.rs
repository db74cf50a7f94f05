//! Shares, computed copies, draws and `with`.
//!
//! A term that may have them is first read like any other, each computed number standing as one
//! copy. That reports its mistakes and gives its shape. Only if it has one is it read again, as a template.

use cwc_core::chance::{Chance, Distribution, Draw, Item, Piece, Template, shares_exceed_one};
use cwc_core::limits::MAX_COPIES;
use cwc_core::rewrite::Side;
use cwc_core::{
    Action, Arrow, Event, Expr, Leaf, Op, OpenTerm, Place, Span, Trigger, Variable, number_text,
};

use super::Checker;
use super::counts::RateScope;
use super::exprs::{Usage, is_whole};
use super::terms;
use super::variables::Variables;
use crate::ast::{self, Binding, ExprId, ExprKind, ItemKind, Name};
use crate::diagnostic::excerpt;

/// The functions that draw.
pub const DRAWS: [Distribution; 5] = {
    use Distribution::*;
    [Poisson, Geometric, Binomial, Uniform, Normal]
};

pub fn distribution(name: &str) -> Option<Distribution> {
    DRAWS.into_iter().find(|draw| draw.name() == name)
}

/// What the numbers of copies in the term that is being read may do, besides reading params.
#[derive(Clone, Copy, Default)]
pub struct Leeway<'t> {
    draws: bool,
    pub reads_state: bool,
    pub with: &'t [Binding],
    /// Whether one has done so.
    is_used: bool,
}

impl<'t> Leeway<'t> {
    /// In `init`.
    pub fn at_start() -> Self {
        Leeway { draws: true, ..Leeway::default() }
    }

    /// On a right side, or after `add`.
    pub fn in_run(with: &'t [Binding]) -> Self {
        Leeway { draws: true, reads_state: true, with, is_used: false }
    }
}

/// What is still to be done for a template.
enum Task<'t> {
    /// With the product of the fixed numbers of copies around it; 0 if one is computed.
    Read(&'t ast::Item, Side, f64),
    /// Ends the template's item at this position.
    Close(usize),
}

impl<'t> Checker<'t> {
    /// The shape of a term, and whether it has a share or a computed number of copies.
    pub(super) fn shape(
        &mut self,
        term: &'t [ast::Item],
        side: terms::Side,
        variables: &mut Variables<'t>,
        leeway: Leeway<'t>,
    ) -> Option<(OpenTerm, bool)> {
        self.leeway = leeway;
        let shape = self.open_term(term, side, variables);
        let is_computed = std::mem::take(&mut self.leeway).is_used;
        Some((shape?, is_computed))
    }

    /// One number of copies of an item, or 1 if it is computed or a share.
    pub(super) fn factor(&mut self, item: &ast::Item, nth: usize) -> Option<u64> {
        let factor = item.factors[nth];
        if self.is_computed(factor, self.leeway)
            || (self.leeway.reads_state && self.share(item, nth)?.is_some())
        {
            self.leeway.is_used = true;
            return Some(1);
        }
        let (reported, may_share) = (self.diagnostics.len(), self.leeway.reads_state);
        let copies = self.whole(factor, "a number of copies", 0, MAX_COPIES);
        if let (true, ItemKind::Variable(_), Some(error)) =
            (may_share, &item.kind, self.diagnostics.get_mut(reported))
        {
            error.help += ", or a share between 0 and 1 that stands right before its variable";
        }
        if let (false, ItemKind::Atom(_), Some(error)) =
            (self.is_ode(), &item.kind, self.diagnostics.get_mut(reported))
            && error.message.starts_with("a number of copies")
        {
            error.help += "; real amounts need `simulate method ode`";
        }
        copies
    }

    pub(super) fn is_computed(&self, factor: ExprId, leeway: Leeway) -> bool {
        let varies = |&part: &ExprId| match &self.tree.exprs[part].0 {
            ExprKind::Call(name, _) => distribution(&name.text).is_some(),
            ExprKind::Name(name) if self.definitions.param(&name.text).is_none() => {
                leeway.reads_state
                    && (name.is("time")
                        || self.definitions.observable(&name.text).is_some()
                        || leeway.with.iter().any(|binding| binding.0.text == name.text))
            }
            ExprKind::Number(_) | ExprKind::Name(_) => false,
            ExprKind::Unary(..) | ExprKind::Binary(..) => false,
            _ => leeway.reads_state,
        };
        leeway.draws
            && !matches!(self.tree.exprs[factor].0, ExprKind::Number(_))
            && self.tree.postfix(factor).iter().any(varies)
    }

    /// The expression and the value of a factor of params alone, if that is a share.
    fn share(&mut self, item: &ast::Item, nth: usize) -> Option<Option<(Expr, f64)>> {
        if nth > 0 || !matches!(item.kind, ItemKind::Variable(_)) {
            return Some(None);
        }
        let (expr, value) = self.formula(item.factors[0])?;
        Some((value > 0.0 && value < 1.0 && !is_whole(value)).then_some((expr, value)))
    }

    /// An expression in which draws may stand.
    pub(super) fn drawing(&mut self, expr: ExprId, usage: &mut Usage<'_, 't>) -> Option<Expr> {
        self.may_draw = true;
        let expr = self.expr(expr, usage);
        self.may_draw = false;
        expr
    }

    /// A call of a distribution, whose arguments are the last of `ops`.
    pub(super) fn draw(
        &mut self,
        distribution: Distribution,
        arguments: &[ExprId],
        span: &Span,
        ops: &mut Vec<Op>,
    ) -> Option<()> {
        let name = distribution.name();
        if !self.may_draw {
            let message = format!("`{name}` is a draw, and this number cannot be random");
            let help = "draws stand in numbers of copies in `init` or on a right side, after `with`, and in the values of an event";
            return self.fail(span, message, help);
        }
        if arguments.len() != distribution.arity() {
            let wanted = ["one value", "two values"][distribution.arity() - 1];
            let message = format!("`{name}` takes {wanted}, not {}", arguments.len());
            let help = format!("write `{name}({})`", distribution.parameters());
            return self.fail(span, message, help);
        }
        // Only numbers that are written out are sure to be the same when the draw is made.
        let mut literals = Vec::new();
        for &argument in arguments {
            literals.extend(match self.tree.exprs[argument].0 {
                ExprKind::Number(value) => Some(value),
                ExprKind::Unary(op, operand) => match self.tree.exprs[operand].0 {
                    ExprKind::Number(value) => Some(op.apply(value)),
                    _ => None,
                },
                _ => None,
            });
        }
        if literals.len() == arguments.len()
            && let Err(clause) = Draw::new(distribution, &literals)
        {
            return self.fail(span, "this draw is impossible", clause);
        }
        ops.push(Op::Draw(distribution));
        Some(())
    }

    /// A term whose shape has been read without a mistake, on one side of a compartment.
    pub(super) fn template(
        &mut self,
        (term, side): (&'t [ast::Item], Side),
        leeway: Leeway<'t>,
        usage: &mut Usage<'_, 't>,
        items: &mut Vec<Item>,
    ) -> Option<()> {
        let mut tasks: Vec<_> = term.iter().rev().map(|it| Task::Read(it, side, 1.0)).collect();
        // The position after the last item that can differ from one copy of it to the next.
        let (mut random_until, mut sums) = (0, Vec::new());
        while let Some(task) = tasks.pop() {
            let (item, side, mut times) = match task {
                Task::Read(item, side, times) => (item, side, times),
                Task::Close(at) => {
                    items[at].end = items.len();
                    if let Piece::Copies { one_by_one, .. } = &mut items[at].piece {
                        *one_by_one = random_until > at + 1;
                    }
                    continue;
                }
            };
            let piece = match (&item.kind, &*usage) {
                (ItemKind::Atom(name), _) => Piece::Atom(self.model.alphabet.intern(&name.text)),
                (ItemKind::Variable(name), Usage::Rate(scope)) => {
                    Piece::Variable(self.bound(name, &scope.variables, None)?.0)
                }
                (ItemKind::Compartment(_), _) => Piece::Compartment,
                _ => continue,
            };
            for (nth, &factor) in item.factors.iter().enumerate().rev() {
                let mut text = Some(excerpt(self.tree.text(factor)).to_string());
                let expr = if self.is_computed(factor, leeway) {
                    times = 0.0;
                    self.computed_copies(factor, usage)?
                } else if self.is_ode() && matches!(piece, Piece::Atom(_)) && !leeway.reads_state {
                    text = None;
                    self.formula(factor)?.0
                } else if let (Some((expr, share)), Piece::Variable(variable)) =
                    (self.share(item, nth)?, &piece)
                {
                    sums.resize(sums.len().max(variable.index() + 1), 0.0);
                    sums[variable.index()] += share * times;
                    self.check_shares(item, sums[variable.index()])?;
                    expr
                } else {
                    let copies = self.whole(factor, "a number of copies", 0, MAX_COPIES)? as f64;
                    (text, times) = (None, times * copies);
                    Expr::number(copies)
                };
                let may_share = text.is_some() && nth == 0 && matches!(piece, Piece::Variable(_));
                if may_share || expr.first_draw().is_some() {
                    random_until = items.len() + 1;
                }
                tasks.push(Task::Close(items.len()));
                items.push(Item {
                    piece: Piece::Copies { expr, text, one_by_one: false },
                    side,
                    end: 0,
                });
            }
            tasks.push(Task::Close(items.len()));
            items.push(Item { piece, side, end: 0 });
            if let ItemKind::Compartment(number) = item.kind {
                let (wrap, content) = &self.tree.compartments[number];
                for (inside, side) in [(content, Side::Content), (wrap, Side::Wrap)] {
                    inside.iter().rev().for_each(|it| tasks.push(Task::Read(it, side, times)));
                }
            }
        }
        Some(())
    }

    fn computed_copies(&mut self, factor: ExprId, usage: &mut Usage<'_, 't>) -> Option<Expr> {
        let expr = self.drawing(factor, usage)?;
        let may_be_share = matches!(usage, Usage::Rate(_));
        if let Some(&Op::Draw(draw @ (Distribution::Uniform | Distribution::Normal))) =
            expr.ops.last().filter(|_| !may_be_share)
        {
            let message =
                format!("`{}` is continuous, and a number of copies is whole", draw.name());
            return self.fail(
                &self.tree.span(factor),
                message,
                "put `round(…)` or `floor(…)` around it",
            );
        }
        Some(expr)
    }

    fn check_shares(&mut self, item: &ast::Item, sum: f64) -> Option<()> {
        if !shares_exceed_one(sum) {
            return Some(());
        }
        let message = format!(
            "the shares of `{}` add up to {}, which is more than 1",
            excerpt(&self.tree.source[item.span.clone()]),
            number_text(cwc_core::significant(sum, 12))
        );
        let help = "each item goes to at most one share, and a repeated compartment repeats its shares; whole numbers copy";
        self.fail(&self.tree.span(item.factors[0]), message, help)
    }

    /// The right side of a rule as a template. `sides` are those of the rule, with the short arrow
    /// written out.
    pub(super) fn chance(
        &mut self,
        (right, with): (&'t [ast::Item], &'t [Binding]),
        arrow: Arrow,
        left: &OpenTerm,
        scope: &mut RateScope<'t>,
    ) -> Option<Chance> {
        let mut named = Vec::new();
        for (name, value) in with {
            self.check_new_name(name, &with[..named.len()])?;
            scope.named = Some(named.len());
            named.push((name.text.clone(), self.drawing(*value, &mut Usage::Rate(scope))?));
        }
        scope.named = Some(named.len());
        let (mut items, on_wrap) = (Vec::new(), arrow == Arrow::Wrap);
        let rest = |items: &mut Vec<Item>, variable: Option<Variable>, side| {
            let end = items.len() + 1;
            items.extend(variable.map(|it| Item { piece: Piece::Variable(it), side, end }));
        };
        if on_wrap {
            items.push(Item { piece: Piece::Compartment, side: Side::Content, end: 0 });
        }
        let side = if on_wrap { Side::Wrap } else { Side::Content };
        self.template((right, side), Leeway::in_run(with), &mut Usage::Rate(scope), &mut items)?;
        if on_wrap {
            rest(&mut items, left.nodes[1].wrap_variable(), Side::Wrap);
            rest(&mut items, left.nodes[1].term_variable(), Side::Content);
            items[0].end = items.len();
        }
        if arrow != Arrow::Whole {
            rest(&mut items, left.outermost().term_variable(), Side::Content);
        }
        let with_text = match (with.first(), with.last()) {
            (Some(first), Some(last)) => {
                self.tree.source[first.0.span.start..self.tree.span(last.1).end].to_owned()
            }
            _ => String::new(),
        };
        let counts = std::mem::take(&mut scope.counts);
        let chance = Chance { right: Template { items }, named, counts, with_text };
        let mut is_read = vec![false; with.len() + chance.counts.len()];
        for leaf in chance.exprs().flat_map(Expr::leaves) {
            if let Leaf::Local(local) = leaf {
                is_read[local] = true;
            }
        }
        if let Some(((name, _), _)) = with.iter().zip(is_read).find(|entry| !entry.1) {
            let help =
                format!("use it as a number of copies, as in `{}*a`, or remove it", name.text);
            self.warn(&name.span, format!("`{}` is never used", name.text), help);
        }
        Some(chance)
    }

    fn check_new_name(&mut self, name: &Name, earlier: &[Binding]) -> Option<()> {
        let taken_by = if earlier.len() == MAX_NAMES {
            let message = format!("`with` has more than {MAX_NAMES} names, which is the limit");
            return self.fail(&name.span, message, "write some of the values out");
        } else if self.definitions.param(&name.text).is_some() {
            "a param"
        } else if self.definitions.observable(&name.text).is_some() || name.is("time") {
            "a quantity"
        } else if earlier.iter().any(|other| other.0.text == name.text) {
            "a value"
        } else {
            return Some(());
        };
        let message = format!("there is already {taken_by} called `{}`", excerpt(&name.text));
        self.fail(&name.span, message, "choose another name")
    }

    /// The fixed part of one `init`. Its items with draws go to [`cwc_core::Model::drawn_init`].
    pub(super) fn starting_term(
        &mut self,
        term: &'t [ast::Item],
        span: &Span,
    ) -> Option<cwc_core::Term> {
        let leeway = Leeway::at_start();
        let shape = |checker: &mut Self, term| {
            let (mut shape, draws) =
                checker.shape(term, terms::Side::Ground, &mut Variables::default(), leeway)?;
            Some((shape.nodes.swap_remove(0).ground, draws))
        };
        if let (fixed, false) = shape(self, term)? {
            if self.is_ode() {
                let mut items = std::mem::take(&mut self.amounts.init.items);
                self.template((term, Side::Content), leeway, &mut Usage::Constant, &mut items)?;
                self.amounts.init.items = items;
            }
            return Some(fixed);
        }
        let mut items = self.model.drawn_init().map_or(Vec::new(), |known| known.items.clone());
        let mut fixed = cwc_core::Term::default();
        for item in term.chunks(1) {
            match shape(self, item)? {
                (ground, false) => fixed.add_all(&ground, 1),
                _ => {
                    self.template((item, Side::Content), leeway, &mut Usage::Constant, &mut items)?
                }
            }
        }
        let actions = vec![Action::Put { term: Template { items }, place: Place::Top }];
        let (name, span) = ("init".to_owned(), span.clone());
        self.model.events = vec![Event { name, trigger: Trigger::Init, actions, span }];
        Some(fixed)
    }
}

/// Names after one `with`. Each use of one searches them.
pub const MAX_NAMES: usize = 100;

//! Everything in a model that has a value, and what each becomes in CWC.
//!
//! As read, an expression names a quantity by `Leaf::Param`. Once resolved, `Leaf::Param` is a
//! param, and `Leaf::Count` an atom or an observable; both still hold the quantity's number.

use cwc_core::limits::MAX_EXPRESSION_OPS;
use cwc_core::{Expr, Leaf, Op};

use crate::note::Report;
use crate::sbml::formula::{self, leaf, number};
use crate::source::{Names, written};

/// Operations that one import may build. Functions that call functions can double at each level.
const BUDGET: usize = 10_000_000;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// Written out wherever it is read.
    #[default]
    Inline,
    Param,
    Atom,
    Observable,
}

/// The ways to resolve an expression.
#[derive(Clone, Copy)]
pub enum Form {
    /// Its value at time 0, from params.
    Start,
    /// During a run, from params, atoms and observables.
    Named,
    /// The same with the observables written out.
    Full,
}

#[derive(Default)]
pub struct Quantity {
    /// In the source.
    pub name: String,
    /// In messages, as in "parameter `k`".
    pub title: String,
    pub comment: String,
    /// Where the file defines it.
    pub at: usize,
    pub role: Role,
    /// Its value at time 0, if it has no rule or does not start by it.
    pub start: Option<Expr>,
    /// Its value at all times.
    pub rule: Option<Expr>,
    /// Its derivative, from a rate rule.
    pub rate: Option<Expr>,
    /// Whether the import added it to steer events.
    pub is_own: bool,
    /// Whether `start` stands in for a value that the file lacks.
    pub assumed: bool,
    pub constant: bool,
    pub set_by_event: bool,
    /// Whether an event may give it a value below zero.
    pub may_turn_negative: bool,
    /// Whether the file's mathematics reads it.
    pub read: bool,
    /// Whether the source must declare it.
    pub shown: bool,
    /// At time 0, once [`Quantities::resolve_all`] has run.
    pub value: f64,
    /// What stands for it in each [`Form`], once [`Quantities::resolve_all`] has run.
    pub forms: [Option<Expr>; 3],
}

impl Quantity {
    pub fn starts_as(&self) -> Option<&Expr> {
        self.start.as_ref().or(self.rule.as_ref())
    }
}

#[derive(Default)]
pub struct Quantities {
    pub list: Vec<Quantity>,
    pub names: Names,
    spent: usize,
}

pub fn symbol(quantity: usize) -> Expr {
    leaf(Leaf::Param(quantity))
}

pub fn quantity_of(leaf: Leaf) -> Option<usize> {
    match leaf {
        Leaf::Param(quantity) | Leaf::Count(quantity) => Some(quantity),
        Leaf::Local(_) | Leaf::Time => None,
    }
}

impl Quantities {
    pub fn add(&mut self, quantity: Quantity) -> usize {
        self.list.push(quantity);
        self.list.len() - 1
    }

    /// A param of our own that events set, added after the rest are resolved.
    pub fn add_flag(&mut self, preferred: &str, value: f64, at: usize, comment: &str) -> usize {
        let name = self.names.fresh(preferred);
        let (start, comment) = (Some(number(value)), comment.to_owned());
        let flag = Quantity { name, comment, at, start, value, ..Quantity::default() };
        self.add(Quantity { role: Role::Param, set_by_event: true, is_own: true, ..flag })
    }

    /// Accounts for building an expression of `size` operations.
    pub fn spend(&mut self, size: usize, at: usize, report: &mut Report<'_>) -> Option<()> {
        if self.spent > BUDGET {
            return None;
        }
        self.spent += size;
        if size > MAX_EXPRESSION_OPS || self.spent > BUDGET {
            self.spent = BUDGET + 1;
            let message = format!(
                "the mathematics is too large: with functions and rules written out, the limit is {MAX_EXPRESSION_OPS} operations in an expression and {BUDGET} in all"
            );
            return report.fail(at, message);
        }
        Some(())
    }

    pub fn resolve(
        &mut self,
        expr: &Expr,
        form: Form,
        at: usize,
        report: &mut Report<'_>,
    ) -> Option<Expr> {
        let mut ops = Vec::new();
        for &op in &expr.ops {
            match (op, form) {
                _ if ops.len() > MAX_EXPRESSION_OPS || self.spent > BUDGET => break,
                (Op::Leaf(Leaf::Param(read)), _) => {
                    ops.extend(&self.list[read].forms[form as usize].as_ref()?.ops);
                }
                (Op::Leaf(Leaf::Time), Form::Start) => ops.push(Op::Number(0.0)),
                _ => ops.push(op),
            }
        }
        self.spend(ops.len(), at, report)?;
        Some(Expr { ops })
    }

    /// The value at time 0, of an expression as read or resolved.
    pub fn value(&self, expr: &Expr) -> f64 {
        expr.evaluate(|leaf| quantity_of(leaf).map_or(0.0, |read| self.list[read].value))
    }

    /// Whether an expression in [`Form::Full`] keeps its value throughout a run.
    pub fn is_fixed(&self, expr: &Expr) -> bool {
        expr.leaves().all(|leaf| matches!(leaf, Leaf::Param(read) if !self.list[read].set_by_event))
    }

    /// A resolved expression as source.
    pub fn text(&mut self, expr: &Expr) -> String {
        formula::text(expr, &mut |leaf| match quantity_of(leaf) {
            Some(read) => self.name(read),
            None => "time".to_owned(),
        })
    }

    pub fn name(&mut self, quantity: usize) -> String {
        self.list[quantity].shown = true;
        written(&self.list[quantity].name)
    }

    /// A resolved expression as the number of copies before a `*`.
    pub fn copies_text(&mut self, expr: &Expr) -> String {
        let text = self.text(expr);
        if expr.ops.len() == 1 && !text.contains(' ') && !text.starts_with('-') {
            text
        } else {
            format!("[{text}]")
        }
    }

    /// So many copies of an atom, such as `5*a`.
    pub fn item_text(&mut self, copies: &Expr, atom: usize) -> String {
        let name = self.name(atom);
        if formula::is(copies, 1.0) { name } else { format!("{}*{name}", self.copies_text(copies)) }
    }

    /// Works out every value at time 0, and gives the order in which it did so.
    pub fn find_values(&mut self, report: &mut Report<'_>) -> Option<Vec<usize>> {
        let order = self.in_order(Quantity::starts_as, report)?;
        for &next in &order {
            let quantity = &self.list[next];
            let value = quantity.starts_as().map_or(f64::NAN, |start| self.value(start));
            self.list[next].value = value;
        }
        Some(order)
    }

    /// Works out the values, the roles and the forms. Gives each quantity after those it starts from.
    pub fn resolve_all(&mut self, report: &mut Report<'_>) -> Option<Vec<usize>> {
        let order = self.find_values(report)?;
        for next in self.in_order(|quantity| quantity.rule.as_ref(), report)? {
            self.resolve_for_run(next, report);
        }
        if report.has_errors() {
            return None;
        }
        for &next in &order {
            let quantity = &self.list[next];
            let form = match quantity.starts_as().cloned() {
                _ if quantity.role == Role::Param => symbol(next),
                Some(start) => self.resolve(&start, Form::Start, quantity.at, report)?,
                None => number(f64::NAN),
            };
            self.list[next].forms[Form::Start as usize] = Some(form);
        }
        Some(order)
    }

    /// Decides the role of one quantity, and what stands for it during a run.
    fn resolve_for_run(&mut self, next: usize, report: &mut Report<'_>) -> Option<()> {
        let (at, counted) = (self.list[next].at, leaf(Leaf::Count(next)));
        let (mut named, mut full) = (counted.clone(), counted.clone());
        if let Some(rule) = self.list[next].rule.clone() {
            full = self.resolve(&rule, Form::Full, at, report)?;
            // A parameter whose rule nothing reads is there to be looked at.
            let is_result = self.list[next].shown && !self.list[next].read;
            if self.list[next].role == Role::Param && (is_result || !self.is_fixed(&full)) {
                self.list[next].role = Role::Observable;
            }
            if self.list[next].role == Role::Inline {
                named = self.resolve(&rule, Form::Named, at, report)?;
            }
        }
        let quantity = &mut self.list[next];
        match quantity.role {
            // A param must be finite, but a part of an expression need not be.
            Role::Param if !quantity.value.is_finite() && !quantity.set_by_event => {
                (named, full) = (number(quantity.value), number(quantity.value));
                (quantity.role, quantity.start) = (Role::Inline, Some(number(quantity.value)));
            }
            Role::Param => (named, full) = (symbol(next), symbol(next)),
            _ => {}
        }
        quantity.forms = [None, Some(named), Some(full)];
        Some(())
    }

    /// The quantities, each after those that its `definition` reads.
    fn in_order(
        &self,
        definition: fn(&Quantity) -> Option<&Expr>,
        report: &mut Report<'_>,
    ) -> Option<Vec<usize>> {
        let reads = |quantity| {
            let leaves = definition(quantity).into_iter().flat_map(Expr::leaves);
            leaves
                .filter_map(|leaf| if let Leaf::Param(read) = leaf { Some(read) } else { None })
                .collect()
        };
        let uses: Vec<Vec<usize>> = self.list.iter().map(reads).collect();
        let (order, cycles) = cwc_core::dependency_order(&uses);
        if let Some(&(used, _)) = cycles.first() {
            let Quantity { title, at, .. } = &self.list[used];
            return report.fail(*at, format!("{title} is defined from itself (an algebraic loop)"));
        }
        Some(order)
    }
}

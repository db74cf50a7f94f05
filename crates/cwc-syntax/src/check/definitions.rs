//! Params and observables, which may use one another in any order.

use cwc_core::{Count, Expr, Leaf, Observable, Op, Param, Span, number_text};
use rustc_hash::FxHashMap;

use super::Checker;
use super::exprs::Usage;
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Name, Statement, Tree};
use crate::diagnostic::{closest, written};
use crate::token::Word;

/// The definitions of one kind. A value of `None` is a definition with an error in it.
#[derive(Default)]
struct Table<'t, T> {
    numbers: FxHashMap<&'t str, usize>,
    /// Statements that did not parse have no definition.
    sources: Vec<Option<(&'t Name, ExprId)>>,
    names: Vec<&'t str>,
    values: Vec<T>,
}

impl<'t, T: Default> Table<'t, T> {
    /// Says whether the name is new.
    fn declare(&mut self, name: &'t str, source: Option<(&'t Name, ExprId)>) -> bool {
        let new = !self.numbers.contains_key(name);
        if new {
            self.numbers.insert(name, self.names.len());
            self.names.push(name);
            self.sources.push(source);
            self.values.push(T::default());
        }
        new
    }
}

#[derive(Default)]
pub struct Definitions<'t> {
    params: Table<'t, Option<f64>>,
    observables: Table<'t, Option<Expr>>,
    /// For each param, one that is defined from it.
    dependants: FxHashMap<usize, &'t str>,
}

impl<'t> Definitions<'t> {
    pub fn declares_observables(&self) -> bool {
        !self.observables.names.is_empty()
    }

    pub fn param(&self, name: &str) -> Option<usize> {
        self.params.numbers.get(name).copied()
    }

    pub fn param_value(&self, param: usize) -> Option<f64> {
        self.params.values[param]
    }

    pub fn dependant(&self, param: usize) -> Option<&'t str> {
        self.dependants.get(&param).copied()
    }

    pub fn observable(&self, name: &str) -> Option<usize> {
        self.observables.numbers.get(name).copied()
    }

    /// Whether it is `observe k = k`, which gives a param a curve and leaves the name one meaning.
    pub fn only_shows_param(&self, observable: usize, tree: &Tree) -> bool {
        self.observables.sources[observable].is_some_and(|(own, expr)| {
            matches!(&tree.exprs[expr].0, ExprKind::Name(name) if name.text == own.text)
        })
    }

    pub fn observable_expr(&self, observable: usize) -> Option<&Expr> {
        self.observables.values[observable].as_ref()
    }

    pub fn param_names(&self) -> impl Iterator<Item = &'t str> {
        self.params.names.iter().copied()
    }

    pub fn observable_names(&self) -> impl Iterator<Item = &'t str> {
        self.observables.names.iter().copied()
    }
}

impl<'t> Checker<'t> {
    pub(super) fn define(
        &mut self,
        statements: &'t [(Statement, Span)],
        broken: &'t [(Option<Word>, String)],
        overrides: &[(String, f64)],
    ) {
        for (statement, _) in statements {
            let Definitions { params, observables, .. } = &mut self.definitions;
            let (name, kind, is_new) = match statement {
                Statement::Param(name, expr) => {
                    (name, "a param", params.declare(&name.text, Some((name, *expr))))
                }
                Statement::Observe(name, expr) => {
                    (name, "an observable", observables.declare(&name.text, Some((name, *expr))))
                }
                _ => continue,
            };
            if !is_new {
                let message = format!("there is already {kind} called `{}`", name.text);
                self.error(&name.span, message, "remove or rename one of the two");
            }
        }
        for (keyword, name) in broken {
            match keyword {
                // A misspelt keyword is most often `param`.
                Some(Word::Param) | None => self.definitions.params.declare(name, None),
                Some(Word::Observe) => self.definitions.observables.declare(name, None),
                _ => false,
            };
        }
        self.define_params(overrides);
        self.define_observables();
    }

    fn define_params(&mut self, overrides: &[(String, f64)]) {
        for (name, _) in overrides {
            if self.definitions.param(name).is_none() {
                let meant = closest(name, self.definitions.param_names());
                let help = meant
                    .map_or(format!("declare it with `param {} = …`", written(name)), |meant| {
                        format!("did you mean `{meant}`?")
                    });
                self.error(&(0..0), format!("the model has no param `{name}` to set"), help);
            }
        }
        let sources = self.definitions.params.sources.clone();
        let uses = self.uses(&sources, |name| self.definitions.param(&name.text));
        for param in self.in_order(&sources, &uses) {
            let Some((name, expr)) = sources[param] else { continue };
            if name.text == "time" {
                let message = "in expressions, `time` now means this param and not the clock";
                self.warn(&name.span, message, "rename it if the clock is needed");
            }
            let given =
                overrides.iter().rfind(|(set, _)| *set == name.text).map(|(_, value)| *value);
            if let Some((formula, own)) = self.formula(expr) {
                let value = given.unwrap_or(own);
                if value.is_finite() {
                    self.definitions.params.values[param] = Some(value);
                } else {
                    let message =
                        format!("the param `{}` comes to {}", name.text, number_text(value));
                    self.error(&self.tree.span(expr), message, "a param must be a finite number");
                }
                if given.is_none() && !uses[param].is_empty() {
                    self.params.derived.push((param, formula));
                }
            }
            self.definitions
                .dependants
                .extend(uses[param].iter().map(|&used| (used, name.text.as_str())));
        }
        for (param, (name, expr)) in sources.iter().flatten().enumerate() {
            let value = self.definitions.params.values[param].unwrap_or(f64::NAN);
            self.model.params.push(Param {
                name: name.text.clone(),
                value,
                span: self.tree.span(*expr),
                derived: !uses[param].is_empty(),
                whole: false,
            });
        }
    }

    fn define_observables(&mut self) {
        let sources = self.definitions.observables.sources.clone();
        let uses = self.uses(&sources, |name| {
            let shadowed = self.definitions.param(&name.text).is_some() || name.is("time");
            if shadowed { None } else { self.definitions.observable(&name.text) }
        });
        for observable in self.in_order(&sources, &uses) {
            if let Some((name, expr)) = sources[observable] {
                self.definitions.observables.values[observable] =
                    self.expr(expr, &mut Usage::Observable(&name.text));
            }
        }
        let table = &self.definitions.observables;
        for (name, expr) in table.names.iter().zip(&table.values) {
            let expr = expr.clone().unwrap_or_else(|| Expr::number(f64::NAN));
            let atom = match expr.ops[..] {
                [Op::Leaf(Leaf::Count(count))] => counted_atom(&self.model.counts[count]),
                _ => None,
            };
            self.model.observables.push(Observable { name: (*name).to_owned(), expr, atom });
        }
    }

    /// For each definition, the ones that it names.
    fn uses(
        &self,
        sources: &[Option<(&Name, ExprId)>],
        number: impl Fn(&Name) -> Option<usize>,
    ) -> Vec<Vec<usize>> {
        let named = |part: ExprId| match &self.tree.exprs[part].0 {
            ExprKind::Name(name) => number(name),
            _ => None,
        };
        let parts = |source: &Option<(&Name, ExprId)>| {
            source.map(|(_, expr)| self.tree.postfix(expr)).unwrap_or_default()
        };
        sources.iter().map(|source| parts(source).into_iter().filter_map(named).collect()).collect()
    }

    /// The definitions, each after those that it uses. Cycles are reported.
    fn in_order(&mut self, sources: &[Option<(&Name, ExprId)>], uses: &[Vec<usize>]) -> Vec<usize> {
        let (order, cycles) = cwc_core::dependency_order(uses);
        for (used, user) in cycles {
            if let (Some((name, _)), Some((other, _))) = (sources[used], sources[user]) {
                self.report(cycle(name, other));
            }
        }
        order
    }
}

fn cycle(name: &Name, through: &Name) -> Diagnostic {
    let (message, help) = if name.text == through.text {
        (
            format!("`{}` is defined from itself", name.text),
            format!("give it a value; an atom is counted with `count({})`", written(&name.text)),
        )
    } else {
        (
            format!("`{}` is defined from itself, through `{}`", name.text, through.text),
            "give one of them a value of its own".to_owned(),
        )
    };
    Diagnostic::error(name.span.clone(), message, help)
}

fn counted_atom(count: &Count) -> Option<cwc_core::Atom> {
    match count {
        Count::Everywhere(atom) => Some(*atom),
        Count::Matches { pattern, .. } => super::counts::single_atom(pattern),
        Count::Sum(_) => None,
    }
}

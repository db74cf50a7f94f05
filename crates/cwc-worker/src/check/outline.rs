//! The part of a model that the page shows. Workers get the source, and read the rest from that.

use cwc_core::{
    Action, Alphabet, Arrow, Atom, Condition, Event, Expr, Formula, Law, Leaf, Method, Model,
    Observable, Op, OpenTerm, Param, Place, Property, Rate, Rule, Settings, Span, Sweep, Trigger,
    VariableInfo, VariableKind,
};
use serde::{Deserialize, Serialize};

/// Of a list that serves only for colours and completion: the atoms, and with errors every list.
const MOST_NAMES: usize = 10_000;

/// A model's names, spans and settings, without its terms, patterns and expressions.
#[derive(Serialize, Deserialize)]
pub struct Outline {
    title: Option<String>,
    atoms: Vec<String>,
    /// Name, value, span, and whether it is derived and whole.
    params: Vec<(String, f64, Span, bool, bool)>,
    /// Name, span, and whether each variable is implicit.
    rules: Vec<(String, Span, Vec<bool>)>,
    /// Name, atom, and whether it is one count.
    observables: Vec<(String, Option<Atom>, bool)>,
    /// Name, span, and whether it only holds the method and the draws of `init`.
    events: Vec<(String, Span, bool)>,
    /// Name, time bound and text.
    properties: Vec<(String, Option<f64>, String)>,
    /// Param, values, span, and whether they are logarithmic and listed.
    sweeps: Vec<(usize, Vec<f64>, Span, bool, bool)>,
    /// End time, samples, runs and seed.
    settings: (Option<f64>, Option<u32>, Option<u64>, Option<u64>),
    is_ode: bool,
}

fn first<T, U>(most: usize, items: Vec<T>, convert: impl FnMut(T) -> U) -> Vec<U> {
    items.into_iter().take(most).map(convert).collect()
}

fn all<T, U>(items: Vec<T>, convert: impl FnMut(T) -> U) -> Vec<U> {
    items.into_iter().map(convert).collect()
}

impl Outline {
    pub(super) fn of(model: Model, is_valid: bool) -> Outline {
        let most = if is_valid { usize::MAX } else { MOST_NAMES };
        let Settings { until, samples, runs, seed } = model.settings;
        Outline {
            is_ode: model.method() == Method::Ode,
            title: model.title,
            atoms: model.alphabet.names().iter().take(MOST_NAMES).cloned().collect(),
            params: first(most, model.params, |it| {
                (it.name, it.value, it.span, it.derived, it.whole)
            }),
            rules: first(most, model.rules, |it| {
                (it.name, it.span, all(it.variables, |variable| variable.implicit))
            }),
            observables: first(most, model.observables, |it| {
                let is_count = it.is_count(&model.counts);
                (it.name, it.atom, is_count)
            }),
            events: first(most, model.events, |it| {
                (it.name, it.span, matches!(it.trigger, Trigger::Init))
            }),
            properties: first(most, model.properties, |it| (it.name, it.within, it.text)),
            sweeps: all(model.sweeps, |it| {
                (it.param, it.values, it.span, it.logarithmic, it.listed)
            }),
            settings: (until, samples, runs, seed),
        }
    }

    /// A model that is fit to show and not to run: all that the outline lacks is empty or zero.
    pub fn into_model(self) -> Model {
        let mut alphabet = Alphabet::default();
        self.atoms.iter().for_each(|name| _ = alphabet.intern(name));
        let (until, samples, runs, seed) = self.settings;
        Model {
            title: self.title,
            alphabet,
            store: Default::default(),
            init: Default::default(),
            params: all(self.params, |(name, value, span, derived, whole)| Param {
                name,
                value,
                span,
                derived,
                whole,
            }),
            rules: all(self.rules, |(name, span, implicit)| rule(name, span, implicit)),
            observables: all(self.observables, |(name, atom, is_count)| {
                let op = if is_count { Op::Leaf(Leaf::Count(0)) } else { Op::Number(0.0) };
                Observable { name, atom, expr: Expr { ops: vec![op] } }
            }),
            counts: Vec::new(),
            events: all(self.events, |(name, span, is_init)| {
                let trigger =
                    if is_init { Trigger::Init } else { Trigger::At { time: 0.0, every: None } };
                let ode = || Action::Method(Method::Ode, Default::default());
                let actions = (is_init && self.is_ode).then(ode).into_iter().collect();
                Event { name, span, trigger, actions }
            }),
            properties: all(self.properties, |(name, within, text)| {
                let never =
                    Condition::new(Expr::number(0.0)).expect("a constant is linear in time");
                Property { name, within, text, formula: Formula::Eventually(never) }
            }),
            sweeps: all(self.sweeps, |(param, values, span, logarithmic, listed)| Sweep {
                param,
                values,
                span,
                logarithmic,
                listed,
            }),
            settings: Settings { until, samples, runs, seed },
        }
    }
}

fn rule(name: String, span: Span, implicit: Vec<bool>) -> Rule {
    let variable =
        |implicit| VariableInfo { name: String::new(), kind: VariableKind::Term, implicit };
    let (counts, text) = (Vec::new(), String::new());
    Rule {
        name,
        span,
        variables: all(implicit, variable),
        arrow: Arrow::Whole,
        left: OpenTerm { nodes: Vec::new() },
        right: OpenTerm { nodes: Vec::new() },
        chance: None,
        rate: Rate { law: Law::PerMatch, expr: Expr::number(0.0), counts, text },
        place: Place::Anywhere,
    }
}

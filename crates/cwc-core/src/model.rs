use std::sync::Arc;

use crate::chance::Template;
use crate::{
    Alphabet, Atom, Condition, Expr, Method, Pattern, Place, Quantity, RealAmounts, Rule, Store,
    Term,
};

/// A range of bytes in the source.
pub type Span = std::ops::Range<usize>;

/// A CWC system with its starting term, and what to observe of it.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// What `model` says.
    pub title: Option<String>,
    /// The names of its atoms.
    pub alphabet: Alphabet,
    /// Holds the compartments of `init` and the ground compartments of rules and counts. Whoever
    /// makes further terms starts from a clone of it.
    pub store: Store,
    /// The starting term, before the events of time 0 and without [`Model::drawn_init`].
    pub init: Term,
    /// In the order of the source.
    pub params: Vec<Param>,
    /// In the order of the source, a reversible statement giving two.
    pub rules: Vec<Rule>,
    /// One per atom if the source declares none.
    pub observables: Vec<Observable>,
    /// What the [`crate::Leaf::Count`]s of all expressions count.
    pub counts: Vec<Count>,
    /// In the order of the source, which is the order in which they act.
    pub events: Vec<Event>,
    /// In the order of the source.
    pub properties: Vec<Property>,
    /// At most two.
    pub sweeps: Vec<Sweep>,
    /// What `simulate` says.
    pub settings: Settings,
}

impl Model {
    /// The values of the params at the start of a run.
    pub fn param_values(&self) -> Vec<f64> {
        self.params.iter().map(|param| param.value).collect()
    }

    /// The positions in [`Model::events`] of those that the source writes as events.
    pub fn written_events(&self) -> std::ops::Range<usize> {
        let holds_init = matches!(self.events.first(), Some(Event { trigger: Trigger::Init, .. }));
        holds_init.into()..self.events.len()
    }

    /// The items of `init` that have draws in them. Each run adds them to [`Model::init`].
    pub fn drawn_init(&self) -> Option<&Template> {
        match self.held().first()? {
            Action::Put { term, .. } => Some(term),
            _ => None,
        }
    }
}

/// A named number.
#[derive(Clone, Debug)]
pub struct Param {
    /// Without quotes.
    pub name: String,
    /// At the start of a run.
    pub value: f64,
    /// The defining expression.
    pub span: Span,
    /// Whether that expression uses other params.
    pub derived: bool,
    /// Whether it goes into a number of copies, or into another number that must be whole.
    pub whole: bool,
}

/// A curve.
#[derive(Clone, Debug)]
pub struct Observable {
    /// Without quotes.
    pub name: String,
    /// Reads params, the model's counts and the time.
    pub expr: Expr,
    /// The atom, if this is a plain count of one: the curve then takes its colour.
    pub atom: Option<Atom>,
}

impl Observable {
    /// Whether it is one `count`, and so never below zero. `counts` are the model's.
    pub fn is_count(&self, counts: &[Count]) -> bool {
        matches!(self.expr.ops[..], [crate::Op::Leaf(crate::Leaf::Count(count))]
            if !matches!(counts.get(count), Some(Count::Sum(_))))
    }
}

/// A quantity of the whole term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// The atom in all contents and on all wraps.
    Everywhere(Atom),
    /// The matches of a `=>` left side (its `~Z` written out) in the contents of a place.
    Matches {
        /// What is counted.
        pattern: Pattern,
        /// Where it is counted.
        place: Place,
    },
    /// The sum of a value over compartments. Unlike the others it reads params, and may be any number.
    Sum(Box<Quantity>),
}

impl Count {
    /// The contents in which it looks.
    pub fn place(&self) -> Place {
        match self {
            Count::Everywhere(_) => Place::Anywhere,
            Count::Matches { place, .. } => *place,
            Count::Sum(quantity) => quantity.place,
        }
    }

    /// What it looks for there, and then what it counts inside that.
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Count::Everywhere(_) => Vec::new(),
            Count::Matches { pattern, .. } => vec![pattern],
            Count::Sum(quantity) => {
                let mut patterns = vec![&quantity.pattern];
                quantity.counts.iter().for_each(|(_, pattern)| patterns.push(pattern));
                patterns
            }
        }
    }
}

/// What `simulate` says. The methods give the defaults for what it leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// The end time.
    pub until: Option<f64>,
    /// The intervals between samples, so one less than the samples.
    pub samples: Option<u32>,
    /// The size of an ensemble.
    pub runs: Option<u64>,
    /// Fixes all runs.
    pub seed: Option<u64>,
}

impl Settings {
    /// The end time, or 100.
    pub fn until(&self) -> f64 {
        self.until.unwrap_or(100.0)
    }

    /// The intervals between samples, or 1000.
    pub fn samples(&self) -> u32 {
        self.samples.unwrap_or(1000)
    }

    /// The number of runs, or 1.
    pub fn runs(&self) -> u64 {
        self.runs.unwrap_or(1)
    }

    /// The time of sample `index`, from 0 to `samples()`.
    pub fn sample_time(&self, index: u32) -> f64 {
        let (until, samples) = (self.until(), f64::from(self.samples()));
        let product = until * f64::from(index);
        match index {
            _ if index == self.samples() => until,
            // Multiplying first keeps round times round.
            _ if product.is_finite() => crate::time::as_meant(product / samples),
            _ => until / samples * f64::from(index),
        }
    }
}

/// An intervention from outside the calculus. [`crate::events`] defines what it does.
#[derive(Clone, Debug)]
pub struct Event {
    /// Without quotes.
    pub name: String,
    /// When it fires.
    pub trigger: Trigger,
    /// What it does, in order.
    pub actions: Vec<Action>,
    /// The whole statement.
    pub span: Span,
}

/// When an event fires.
#[derive(Clone, Debug)]
pub enum Trigger {
    /// At `time`, and then at `time + k * every`.
    At {
        /// Of the first occurrence.
        time: f64,
        /// The period, if it repeats.
        every: Option<f64>,
    },
    /// Each time the condition turns true, and with `at_start` also if it holds at time 0.
    When {
        /// Read after every step and every round of events.
        condition: Condition,
        /// False for `after start`.
        at_start: bool,
    },
    /// Never. The event is the first, and only holds [`Model::drawn_init`] and [`Model::method`].
    Init,
}

/// A change to every content in a place, to a param, or to the run.
#[derive(Clone, Debug)]
pub enum Action {
    /// The value must be a whole number, zero or more; under `ode`, any finite number.
    Set {
        /// Whose count is set.
        atom: Atom,
        /// The contents in which it is set.
        place: Place,
        /// The new count.
        value: Expr,
    },
    /// Removing more than there is leaves none.
    Add {
        /// Whose count changes.
        atom: Atom,
        /// The contents in which it changes.
        place: Place,
        /// Negative for `remove`.
        copies: i64,
    },
    /// Params defined from this one keep their starting values.
    SetParam {
        /// Into [`Model::params`].
        param: usize,
        /// Must come to a finite number.
        value: Expr,
    },
    /// `add` of a term with compartments or computed copies.
    Put {
        /// Drawn anew for each content.
        term: Template,
        /// The contents to which it is added.
        place: Place,
    },
    /// Applies a rule once to every compartment that its left side matches. That is one compartment
    /// with none inside it, and the rule has a [`Rule::chance`] even if its right side is fixed.
    Each(Box<Rule>),
    /// Ends the run, once the events that are due with this one have acted.
    Stop,
    /// `add` or `remove` of an amount that is not whole, under `ode`.
    AddReal {
        /// Whose amount changes.
        atom: Atom,
        /// The contents in which it changes.
        place: Place,
        /// Negative for `remove`.
        amount: Expr,
    },
    /// Does nothing. It is the last of a [`Trigger::Init`], and holds a method other than `exact`.
    Method(Method, Arc<RealAmounts>),
}

impl Action {
    /// The whole number, zero or more, that a value is meant to be: `0.1 * 30` is 3.
    pub fn whole(value: f64) -> Option<f64> {
        let whole = (value + 0.5).floor();
        (whole >= 0.0 && (value - whole).abs() <= 1e-13 * whole.max(1e3)).then_some(whole)
    }

    /// All the expressions that it works out.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Action::Set { value, .. } | Action::SetParam { value, .. } => vec![value],
            Action::Put { term, .. } => term.exprs().collect(),
            Action::Each(rule) => rule.chance.iter().flat_map(|chance| chance.exprs()).collect(),
            Action::AddReal { amount, .. } => vec![amount],
            Action::Add { .. } | Action::Stop | Action::Method(..) => Vec::new(),
        }
    }

    /// Whether it has a draw, or a number that may be a share.
    pub fn is_random(&self) -> bool {
        let may_share = |rule: &Rule| rule.chance.as_ref().is_some_and(|it| it.right.may_share());
        self.exprs().iter().any(|expr| expr.first_draw().is_some())
            || matches!(self, Action::Each(rule) if may_share(rule))
    }

    /// Whether it can change compartments.
    pub fn restructures(&self) -> bool {
        matches!(self, Action::Put { .. } | Action::Each(_))
    }

    /// The count that a `Set` of the atom `name` to `value` gives, or what is wrong with the value.
    pub fn count(name: &str, value: f64) -> Result<f64, String> {
        if let Some(whole) = Action::whole(value) {
            return Ok(whole);
        }
        let value = crate::number_text(value);
        Err(format!(
            "it sets `{name}` to {value}, and a count must be a whole number, zero or more"
        ))
    }
}

/// A question: how likely is a run to satisfy the formula?
#[derive(Clone, Debug)]
pub struct Property {
    /// Without quotes.
    pub name: String,
    /// What a run must satisfy.
    pub formula: Formula,
    /// The time bound; `None` asks about all time.
    pub within: Option<f64>,
    /// The statement after its name, as written.
    pub text: String,
}

/// A statement about a whole run.
#[derive(Clone, Debug)]
pub enum Formula {
    /// The condition holds at some time.
    Eventually(Condition),
    /// The condition holds all the time.
    Always(Condition),
    /// One condition comes to hold, and another holds until then.
    Until {
        /// Must hold on the way.
        hold: Condition,
        /// Must come to hold.
        goal: Condition,
    },
}

/// The values to try for one param.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    /// Into [`Model::params`].
    pub param: usize,
    /// In the order in which they are tried.
    pub values: Vec<f64>,
    /// Whether they are evenly spaced in the logarithm.
    pub logarithmic: bool,
    /// Whether the values are written as a list, and not as a range.
    pub listed: bool,
    /// The whole statement.
    pub span: Span,
}

use crate::{Alphabet, Atom, Condition, Expr, Pattern, Place, Rule, Store, Term};

/// A range of bytes in the source.
pub type Span = std::ops::Range<usize>;

/// A CWC system with its starting term, and what to observe of it.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub title: Option<String>,
    pub alphabet: Alphabet,
    /// Holds the compartments of `init` and the ground compartments of rules and counts. Whoever
    /// makes further terms starts from a clone of it.
    pub store: Store,
    pub init: Term,
    pub params: Vec<Param>,
    pub rules: Vec<Rule>,
    /// One per atom if the source declares none.
    pub observables: Vec<Observable>,
    /// What the [`crate::Leaf::Count`]s of all expressions count.
    pub counts: Vec<Count>,
    pub events: Vec<Event>,
    pub properties: Vec<Property>,
    /// At most two.
    pub sweeps: Vec<Sweep>,
    pub settings: Settings,
}

impl Model {
    /// The values of the params at the start of a run.
    pub fn param_values(&self) -> Vec<f64> {
        self.params.iter().map(|param| param.value).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub value: f64,
    /// The defining expression.
    pub span: Span,
    /// Whether that expression uses other params.
    pub derived: bool,
    /// Whether it goes into a number of copies, or into another number that must be whole.
    pub whole: bool,
}

#[derive(Clone, Debug)]
pub struct Observable {
    pub name: String,
    pub expr: Expr,
    /// The atom, if this is a plain count of one: the curve then takes its colour.
    pub atom: Option<Atom>,
}

/// A quantity of the whole term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// The atom in all contents and on all wraps.
    Everywhere(Atom),
    /// The matches of a `=>` left side (its `~Z` written out) in the contents of a place.
    Matches { pattern: Pattern, place: Place },
}

/// What `simulate` says. The methods give the defaults for what it leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub until: Option<f64>,
    pub samples: Option<u32>,
    pub runs: Option<u64>,
    pub seed: Option<u64>,
}

impl Settings {
    pub fn until(&self) -> f64 {
        self.until.unwrap_or(100.0)
    }

    pub fn samples(&self) -> u32 {
        self.samples.unwrap_or(1000)
    }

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

/// An intervention from outside the calculus.
///
/// Events due at one instant compute all their values first and then act in source order.
/// Conditions are looked at again afterwards, so one event can set off another.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: String,
    pub trigger: Trigger,
    pub actions: Vec<Action>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Trigger {
    /// At `time`, and then at `time + k * every`.
    At { time: f64, every: Option<f64> },
    /// Each time the condition turns true, and with `at_start` also if it holds at time 0.
    When { condition: Condition, at_start: bool },
}

/// A change to the loose atoms of every content in a place, or to a param.
#[derive(Clone, Debug)]
pub enum Action {
    /// The value must be a whole number, zero or more.
    Set { atom: Atom, place: Place, value: Expr },
    /// Removing more than there is leaves none.
    Add { atom: Atom, place: Place, copies: i64 },
    /// Params defined from this one keep their starting values.
    SetParam { param: usize, value: Expr },
}

impl Action {
    /// The count that a `Set` of the atom `name` to `value` gives, or what is wrong with the value.
    pub fn count(name: &str, value: f64) -> Result<f64, String> {
        let whole = (value + 0.5).floor();
        // `0.1 * 30` is meant to be 3.
        if whole >= 0.0 && (value - whole).abs() <= 1e-13 * whole.max(1e3) {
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
    pub name: String,
    pub formula: Formula,
    /// The time bound; `None` asks about all time.
    pub within: Option<f64>,
    /// The statement after its name, as written.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Eventually(Condition),
    Always(Condition),
    Until { hold: Condition, goal: Condition },
}

/// The values to try for one param.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub param: usize,
    pub values: Vec<f64>,
    pub logarithmic: bool,
    /// Whether the values are written as a list, and not as a range.
    pub listed: bool,
    /// The whole statement.
    pub span: Span,
}

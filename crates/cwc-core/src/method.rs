//! How a model is run, and what it may say only under `ode`.

use crate::chance::Template;
use crate::rewrite::Side;
use crate::{Action, Atom, Event, Expr, Model, RunError, Trigger};

/// What `simulate method` says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// The Markov chain, step by step.
    #[default]
    Exact,
    /// The limit of large numbers, in which amounts are real.
    Ode,
}

impl Method {
    /// All that there are.
    pub const ALL: [Method; 2] = [Method::Exact, Method::Ode];

    /// As it is written.
    pub fn name(self) -> &'static str {
        match self {
            Method::Exact => "exact",
            Method::Ode => "ode",
        }
    }

    /// The method that is written so.
    pub fn named(name: &str) -> Option<Method> {
        Method::ALL.into_iter().find(|method| method.name() == name)
    }
}

/// The numbers of a model under `ode` that terms cannot hold. In [`Model::init`] and in the sides
/// of rules, each that is not whole stands as one copy.
#[derive(Clone, Debug, Default)]
pub struct RealAmounts {
    /// The whole starting term. Its amounts read params, so they follow when those are rebound.
    pub init: Template,
    /// In the order of the rules.
    pub copies: Vec<RealCopies>,
    /// The first thing that has no meaning in a Markov chain, such as "the negative rate `-1`".
    pub needs_ode: Option<String>,
}

impl RealAmounts {
    /// Those of one rule.
    pub fn copies_in(&self, rule: usize) -> &[RealCopies] {
        let before = |rule| self.copies.partition_point(|copies| copies.rule < rule);
        &self.copies[before(rule)..before(rule + 1)]
    }
}

/// A number of copies in a rule that is not whole, or is worked out as the run goes.
#[derive(Clone, Debug)]
pub struct RealCopies {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// Whether it is on the right side.
    pub is_product: bool,
    /// Into the nodes of that side.
    pub node: usize,
    /// The wrap or the content of that node.
    pub side: Side,
    /// What it counts.
    pub atom: Atom,
    /// Reads what the rule's rate can read. If that is only params, it is fixed before the run.
    pub value: Expr,
}

impl Model {
    /// What the source says besides its events is held by the first one, which never fires.
    pub(crate) fn held(&self) -> &[Action] {
        match self.events.first() {
            Some(Event { trigger: Trigger::Init, actions, .. }) => actions,
            _ => &[],
        }
    }

    /// How it is to be run.
    pub fn method(&self) -> Method {
        match self.held().last() {
            Some(&Action::Method(method, _)) => method,
            _ => Method::Exact,
        }
    }

    /// `None` unless the method is `ode`.
    pub fn real_amounts(&self) -> Option<&RealAmounts> {
        match self.held().last()? {
            Action::Method(Method::Ode, amounts) => Some(amounts),
            _ => None,
        }
    }

    /// What it says that only `ode` gives a meaning, if anything.
    pub fn needs_ode(&self) -> Option<&str> {
        self.real_amounts()?.needs_ode.as_deref()
    }

    /// Fails, and names the cause, if it [needs `ode`](Model::needs_ode).
    pub fn check_has_steps(&self) -> Result<(), RunError> {
        let Some(what) = self.needs_ode() else { return Ok(()) };
        let predicate = format!(
            "alone gives a meaning to {what}, so the model has no steps and no Markov chain"
        );
        Err(RunError::in_method(Method::Ode, 0.0, &predicate))
    }
}

//! One node of a pattern, compiled to a weight: its matches at a compartment, times its factor of
//! the rate expression.

use cwc_core::{Expr, Leaf};

use super::keys::{Changes, GLOBAL, Key, NEW, column_bit, key_bit};
use super::siblings::Siblings;

/// What a pattern asks of one count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// The ways to choose the copies.
    Choose,
    AtLeast,
    Exactly,
}

/// One factor of a weight that reads one count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Requirement {
    pub key: Key,
    pub test: Test,
    pub copies: f64,
    /// Added to the count first.
    pub offset: f64,
}

impl Requirement {
    pub fn new(key: Key, test: Test, copies: u64) -> Requirement {
        Requirement { key, test, copies: copies as f64, offset: 0.0 }
    }
}

/// What the compartments inside must match.
#[derive(Clone, Debug, PartialEq)]
pub enum ChildPatterns {
    Nothing,
    /// One pattern, whose weights are this column.
    One(usize),
    Several(Box<Siblings>),
}

impl ChildPatterns {
    pub fn columns(&self) -> &[usize] {
        match self {
            ChildPatterns::Nothing => &[],
            ChildPatterns::One(column) => std::slice::from_ref(column),
            ChildPatterns::Several(siblings) => &siblings.columns,
        }
    }

    fn reads(&self) -> Changes {
        match self {
            ChildPatterns::Several(siblings) => siblings.reads(),
            _ => self.columns().iter().fold(0, |reads, &column| reads | column_bit(column)),
        }
    }
}

/// The part of a rate expression that reads one compartment.
#[derive(Clone, Debug, PartialEq)]
pub struct RateFactor {
    pub expr: Expr,
    /// What its [`Leaf::Local`]s count.
    pub locals: Vec<Weight>,
    /// The matches inside without their factors, if `expr` may be infinite or not a number. That is
    /// an error even where another factor is zero, but only where there is a match.
    pub guard: Option<ChildPatterns>,
    /// Whether it is the value in a sum over compartments, which unlike a rate may be negative.
    pub signed: bool,
}

impl RateFactor {
    fn reads(&self) -> Changes {
        let global = self.expr.leaves().any(|leaf| !matches!(leaf, Leaf::Local(_)));
        let own =
            self.guard.as_ref().map_or(0, ChildPatterns::reads) | if global { GLOBAL } else { 0 };
        self.locals.iter().fold(own, |reads, local| reads | local.reads)
    }
}

/// The product of its singles, its other requirements, its children, its factor and its scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Weight {
    /// What must change for its value to change.
    pub reads: Changes,
    /// The keys of which one copy is chosen.
    pub singles: Vec<Key>,
    pub required: Vec<Requirement>,
    pub inside: ChildPatterns,
    pub factor: Option<Box<RateFactor>>,
    /// A finite constant, above zero.
    pub scale: f64,
    pub top_only: bool,
}

impl Weight {
    pub fn new(
        mut required: Vec<Requirement>,
        inside: ChildPatterns,
        factor: Option<Box<RateFactor>>,
    ) -> Weight {
        let outer = NEW | inside.reads() | factor.as_ref().map_or(0, |factor| factor.reads());
        let reads = required.iter().fold(outer, |reads, each| reads | key_bit(each.key));
        let singles =
            required.extract_if(.., |each| *each == Requirement::new(each.key, Test::Choose, 1));
        let singles = singles.map(|each| each.key).collect();
        Weight { reads, singles, required, inside, factor, scale: 1.0, top_only: false }
    }
}

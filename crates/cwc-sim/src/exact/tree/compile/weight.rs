//! One node of a pattern, compiled to a weight: its matches at a compartment, times its factor of
//! the rate expression.

use cwc_core::{Expr, Leaf};

use super::keys::{CHILDREN, Changes, GLOBAL, Key, NEW, column_bit, key_bit};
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

    pub fn each_column_read(&self, each: &mut dyn FnMut(usize)) {
        match self {
            ChildPatterns::Nothing => {}
            ChildPatterns::One(column) => each(*column),
            ChildPatterns::Several(siblings) => siblings.each_column_read(each),
        }
    }

    fn reads(&self) -> Changes {
        let mut reads =
            if matches!(self, ChildPatterns::Several(_)) { key_bit(CHILDREN) } else { 0 };
        self.each_column_read(&mut |column| reads |= column_bit(column));
        reads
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
    /// Whether the weight holds only an upper bound of it.
    pub is_bounded: bool,
    /// For each of `locals`, where it is counted if that is in another compartment.
    pub remote: Vec<Option<Remote>>,
    /// The counts in this compartment that a factor in another reads, each with its window.
    pub reported: Vec<(usize, Weight)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Remote {
    /// Of the left side.
    pub node: usize,
    pub window: usize,
}

impl RateFactor {
    pub fn new(expr: Expr) -> RateFactor {
        let (locals, remote, reported) = Default::default();
        RateFactor { expr, locals, guard: None, signed: false, is_bounded: false, remote, reported }
    }

    /// The counts that it reads in its own compartment.
    pub fn own_counts(&self) -> Vec<&Weight> {
        let mut counts: Vec<&Weight> = self.reported.iter().map(|each| &each.1).collect();
        for (local, remote) in self.locals.iter().zip(&self.remote) {
            counts.extend(remote.is_none().then_some(local));
        }
        counts
    }

    fn reads(&self) -> Changes {
        let mut reads = self.guard.as_ref().map_or(0, ChildPatterns::reads);
        if self.is_bounded || self.expr.leaves().any(|leaf| !matches!(leaf, Leaf::Local(_))) {
            reads |= GLOBAL;
        }
        if !self.reported.is_empty() {
            reads |= GLOBAL | key_bit(CHILDREN);
        }
        self.own_counts().iter().fold(reads, |reads, local| reads | local.reads)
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

//! One node of a pattern, compiled to a weight: its matches at a compartment, times its share of
//! the rate expression.

use cwc_core::{Expr, Leaf, binomial};

use super::keys::{Changes, GLOBAL, Key, NEW, column_bit, key_bit};
use super::siblings::Siblings;
use super::site::Site;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// The ways to choose the copies.
    Choose,
    AtLeast,
    Exactly,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub key: Key,
    pub test: Test,
    pub copies: f64,
    /// Added to the count first.
    pub offset: f64,
}

impl Need {
    pub fn new(key: Key, test: Test, copies: u64) -> Need {
        Need { key, test, copies: copies as f64, offset: 0.0 }
    }

    #[inline(always)]
    fn ways(self, site: Site) -> f64 {
        let count = site.count(self.key) + self.offset;
        match self.test {
            Test::Choose if self.copies == 1.0 => count,
            Test::Choose if self.copies == 2.0 => count * (count - 1.0) * 0.5,
            Test::Choose => binomial(count as u64, self.copies as u64),
            Test::AtLeast => f64::from(count >= self.copies),
            Test::Exactly => f64::from(count == self.copies),
        }
    }
}

/// What the compartments inside must match.
#[derive(Clone, Debug, PartialEq)]
pub enum Inside {
    Nothing,
    One(usize),
    Several(Box<Siblings>),
}

impl Inside {
    #[inline(always)]
    fn weight(&self, site: Site) -> f64 {
        match self {
            Inside::Nothing => 1.0,
            Inside::One(column) => site.sum(*column),
            Inside::Several(siblings) => siblings.weight(site),
        }
    }

    pub fn columns(&self) -> &[usize] {
        match self {
            Inside::Nothing => &[],
            Inside::One(column) => std::slice::from_ref(column),
            Inside::Several(siblings) => &siblings.columns,
        }
    }

    fn reads(&self) -> Changes {
        match self {
            Inside::Several(siblings) => siblings.reads(),
            _ => self.columns().iter().fold(0, |reads, &column| reads | column_bit(column)),
        }
    }
}

/// The part of a rate expression that reads one compartment.
#[derive(Clone, Debug, PartialEq)]
pub struct Factor {
    pub expr: Expr,
    /// What its [`Leaf::Local`]s count.
    pub locals: Vec<Shape>,
    /// The matches inside without their factors, if `expr` may be infinite or not a number. That is
    /// an error even where another factor is zero, but only where there is a match.
    pub guard: Option<Inside>,
}

impl Factor {
    fn value(&self, site: Site) -> f64 {
        super::factors::evaluate(&self.expr, &mut |leaf| match leaf {
            Leaf::Local(local) => self.locals[local].weight(site),
            leaf => site.nodes.global(leaf),
        })
    }

    fn reads(&self) -> Changes {
        let global = self.expr.leaves().any(|leaf| !matches!(leaf, Leaf::Local(_)));
        let own = self.guard.as_ref().map_or(0, Inside::reads) | if global { GLOBAL } else { 0 };
        self.locals.iter().fold(own, |reads, local| reads | local.reads)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub reads: Changes,
    /// The keys of which one copy is chosen.
    singles: Vec<Key>,
    needs: Vec<Need>,
    pub inside: Inside,
    pub factor: Option<Box<Factor>>,
    /// A finite constant, above zero.
    pub scale: f64,
    pub top_only: bool,
}

impl Shape {
    pub fn new(mut needs: Vec<Need>, inside: Inside, factor: Option<Box<Factor>>) -> Shape {
        let outer = NEW | inside.reads() | factor.as_ref().map_or(0, |factor| factor.reads());
        let reads = needs.iter().fold(outer, |reads, need| reads | key_bit(need.key));
        let singles = needs.extract_if(.., |need| *need == Need::new(need.key, Test::Choose, 1));
        let singles = singles.map(|need| need.key).collect();
        Shape { reads, singles, needs, inside, factor, scale: 1.0, top_only: false }
    }

    /// Not finite if only the plain definition can tell, as when a factor is negative.
    #[inline(always)]
    pub fn weight(&self, site: Site) -> f64 {
        let mut ways = f64::from(site.is_top || !self.top_only);
        for &key in &self.singles {
            ways *= site.count(key);
        }
        let weight = match self.inside {
            _ if !self.needs.is_empty() || self.factor.is_some() => f64::NAN,
            Inside::Nothing => ways,
            Inside::One(column) => ways * site.sum(column),
            Inside::Several(_) => f64::NAN,
        };
        if weight.is_nan() { self.weight_in_full(site, ways) } else { weight * self.scale }
    }

    #[inline(never)]
    fn weight_in_full(&self, site: Site, mut ways: f64) -> f64 {
        for need in &self.needs {
            match need.ways(site) {
                0.0 => return 0.0,
                more => ways = if ways == 0.0 { ways } else { ways * more },
            }
        }
        if ways == 0.0 {
            return 0.0;
        }
        let inside = self.inside.weight(site);
        let Some(factor) = &self.factor else {
            return if inside == 0.0 { 0.0 } else { ways * inside * self.scale };
        };
        if inside == 0.0 {
            let matched = factor.guard.as_ref().is_some_and(|guard| guard.weight(site) != 0.0);
            return if matched && !factor.value(site).is_finite() { f64::NAN } else { 0.0 };
        }
        match factor.value(site) {
            value if value < 0.0 => f64::NAN,
            value => ways * inside * self.scale * value.abs(),
        }
    }
}

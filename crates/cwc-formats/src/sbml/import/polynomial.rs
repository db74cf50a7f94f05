//! Expressions multiplied out, to tell by algebra whether a kinetic law is mass action.

use cwc_core::{Binary, Expr, Leaf, Op, Unary};
use cwc_syntax::is_whole;

use crate::sbml::formula::{binary, fold_parts, number, over, tidy, times};

/// Past these, a part stays as it is written.
const MAX_TERMS: usize = 64;
const MAX_FACTORS: usize = 24;
const MAX_POWER: i32 = 16;
const MAX_OPS: usize = 2_000;

/// A number times powers of params, atoms and parts that cannot be multiplied out.
#[derive(Clone)]
struct Monomial<'e> {
    coefficient: f64,
    factors: Vec<(&'e [Op], i32)>,
}

/// A sum of unlike monomials.
#[derive(Clone)]
pub struct Polynomial<'e>(Vec<Monomial<'e>>);

/// A rate of `constant` times C(n, order) for each atom.
pub struct MassAction {
    pub constant: Expr,
    pub orders: Vec<(usize, u64)>,
}

fn varies(part: &[Op]) -> bool {
    part.iter().any(|op| matches!(op, Op::Leaf(Leaf::Count(_) | Leaf::Time)))
}

fn atom(atom: usize) -> [Op; 1] {
    [Op::Leaf(Leaf::Count(atom))]
}

impl<'e> Monomial<'e> {
    fn power_of(&self, factor: &[Op]) -> i32 {
        self.factors.iter().find(|own| own.0 == factor).map_or(0, |own| own.1)
    }

    fn is_like(&self, other: &Self) -> bool {
        self.factors.len() == other.factors.len()
            && self.factors.iter().all(|&(factor, power)| other.power_of(factor) == power)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut factors = self.factors.clone();
        for &(factor, power) in &other.factors {
            match factors.iter_mut().find(|own| own.0 == factor) {
                Some(own) => own.1 += power,
                None => factors.push((factor, power)),
            }
        }
        factors.retain(|factor| factor.1 != 0);
        let coefficient = self.coefficient * other.coefficient;
        let is_small =
            factors.len() <= MAX_FACTORS && factors.iter().all(|f| f.1.abs() <= MAX_POWER);
        (is_small && coefficient.is_normal()).then_some(Monomial { coefficient, factors })
    }

    fn expr(&self) -> Expr {
        let (coefficient, inverse) = (tidy(self.coefficient), 1.0 / self.coefficient);
        let divides =
            !self.factors.is_empty() && (2.0..1000.0).contains(&inverse) && is_whole(inverse);
        let (mut above, mut below) = if divides {
            (number(1.0), number(inverse.round()))
        } else {
            (number(coefficient), number(1.0))
        };
        for &(factor, power) in &self.factors {
            let mut factor = Expr { ops: factor.to_vec() };
            if power.abs() > 1 {
                factor = binary(Binary::Pow, factor, &number(power.abs().into()));
            }
            let side = if power > 0 { &mut above } else { &mut below };
            *side = times(side.clone(), &factor);
        }
        over(above, &below)
    }
}

impl<'e> Polynomial<'e> {
    /// `expr` must have its observables written out.
    pub fn of(expr: &'e Expr) -> Self {
        if expr.ops.len() > MAX_OPS {
            return Self::factor(&expr.ops);
        }
        let whole = fold_parts(expr, |part, operands: Vec<(&[Op], Self)>| {
            (part, Self::combined(part, &operands).unwrap_or_else(|| Self::factor(part)))
        });
        whole.1
    }

    fn number(coefficient: f64) -> Self {
        let term = Monomial { coefficient, factors: Vec::new() };
        Polynomial(if coefficient == 0.0 { Vec::new() } else { vec![term] })
    }

    fn factor(part: &'e [Op]) -> Self {
        Polynomial(vec![Monomial { coefficient: 1.0, factors: vec![(part, 1)] }])
    }

    fn as_number(&self) -> Option<f64> {
        match &self.0[..] {
            [] => Some(0.0),
            [only] if only.factors.is_empty() => Some(only.coefficient),
            _ => None,
        }
    }

    fn combined(part: &'e [Op], operands: &[(&'e [Op], Self)]) -> Option<Self> {
        let negated = |a: &Self| a.times(&Self::number(-1.0));
        let result = match (*part.last()?, operands) {
            (Op::Number(value), _) if value.is_finite() => Self::number(value),
            (Op::Unary(Unary::Neg), [(_, a)]) => negated(a)?,
            (Op::Binary(Binary::Add), [(_, a), (_, b)]) => a.clone().plus(b.0.clone())?,
            (Op::Binary(Binary::Sub), [(_, a), (_, b)]) => a.clone().plus(negated(b)?.0)?,
            (Op::Binary(Binary::Mul), [(_, a), (_, b)]) => a.times(b)?,
            (Op::Binary(Binary::Div), [(_, a), (divisor, b)]) => {
                a.times(&b.inverse().or_else(|| Self::factor(divisor).inverse())?)?
            }
            (Op::Binary(Binary::Pow), [(_, a), (_, b)]) => {
                let power =
                    b.as_number().filter(|n| n.fract() == 0.0 && n.abs() <= MAX_POWER.into())?;
                let base = if power < 0.0 { a.inverse()? } else { a.clone() };
                (0..power.abs() as u32)
                    .try_fold(Self::number(1.0), |product, _| product.times(&base))?
            }
            _ => return None,
        };
        // A sum of params reads better as it was written.
        (result.0.len() < 2 || varies(part)).then_some(result)
    }

    fn plus(mut self, terms: Vec<Monomial<'e>>) -> Option<Self> {
        for term in terms {
            match self.0.iter_mut().find(|own| own.is_like(&term)) {
                Some(own) => {
                    let sum = own.coefficient + term.coefficient;
                    // What is left of two equal terms is rounding.
                    own.coefficient =
                        if sum.abs() < 1e-14 * term.coefficient.abs() { 0.0 } else { sum };
                }
                None => self.0.push(term),
            }
        }
        self.0.retain(|term| term.coefficient != 0.0);
        (self.0.len() <= MAX_TERMS).then_some(self)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MAX_TERMS {
            return None;
        }
        let products = self.0.iter().flat_map(|a| other.0.iter().map(|b| a.times(b)));
        Self::number(0.0).plus(products.collect::<Option<_>>()?)
    }

    fn inverse(&self) -> Option<Self> {
        let [only] = &self.0[..] else { return None };
        let factors = only.factors.iter().map(|&(factor, power)| (factor, -power)).collect();
        Some(Polynomial(vec![Monomial { coefficient: 1.0 / only.coefficient, factors }]))
    }

    fn expr(&self) -> Expr {
        let terms = self.0.iter().map(Monomial::expr);
        terms.reduce(|sum, term| binary(Binary::Add, sum, &term)).unwrap_or(number(0.0))
    }

    /// The same value, with each count cancelled that both multiplies and divides it. `S * (P / S)`
    /// has no value without `S`, and yet the way back of a reaction is needed just then.
    pub fn cancelled(expr: &Expr) -> Option<Expr> {
        let mut divisors = Vec::new();
        fold_parts(expr, |part, operands: Vec<&[Op]>| {
            if let (Some(Op::Binary(Binary::Div)), &[_, below]) = (part.last(), &operands[..]) {
                divisors.extend((below.len() <= MAX_TERMS).then(|| Expr { ops: below.to_vec() }));
            }
            part
        });
        let whole = Polynomial::of(expr);
        let is_gone = |it| whole.0.iter().all(|term| term.power_of(&atom(it)) >= 0);
        let cancels = |divisor: &Expr| {
            let terms = Polynomial::of(divisor);
            let is_cancelled = |it| terms.vanishes_without(it) && is_gone(it);
            divisor.leaves().any(|leaf| matches!(leaf, Leaf::Count(it) if is_cancelled(it)))
        };
        divisors.iter().any(cancels).then(|| whole.expr())
    }

    /// Whether the count of an atom is a factor of the whole.
    pub fn vanishes_without(&self, counted: usize) -> bool {
        self.0.iter().all(|term| term.power_of(&atom(counted)) > 0)
    }

    /// The `c` of `count + c` (with `sign` 1) or of `count - c` (with -1), if it is made of params.
    pub fn offset_from(&self, counted: usize, sign: f64) -> Option<Expr> {
        let factor = atom(counted);
        let rest =
            self.clone().plus(vec![Monomial { coefficient: -1.0, factors: vec![(&factor, 1)] }])?;
        let is_fixed = rest.0.iter().flat_map(|term| &term.factors).all(|factor| !varies(factor.0));
        if is_fixed { Some(rest.times(&Polynomial::number(sign))?.expr()) } else { None }
    }

    /// The law as mass action, if the two are equal for all counts and all values of the params.
    pub fn mass_action(&self) -> Option<MassAction> {
        let mut orders: Vec<(&[Op], usize, i32)> = Vec::new();
        for &(factor, power) in self.0.iter().flat_map(|term| &term.factors) {
            match (factor, orders.iter_mut().find(|order| order.0 == factor)) {
                (_, Some(order)) => order.2 = order.2.max(power),
                (&[Op::Leaf(Leaf::Count(atom))], None) if power > 0 => {
                    orders.push((factor, atom, power))
                }
                _ if varies(factor) => return None,
                _ => {}
            }
        }
        // The terms of the highest order give the constant, and the rest must follow from it.
        let is_highest =
            |term: &&Monomial<'_>| orders.iter().all(|order| term.power_of(order.0) == order.2);
        let mut leading = Polynomial(self.0.iter().filter(is_highest).cloned().collect());
        leading.0.iter_mut().for_each(|term| term.factors.retain(|factor| !varies(factor.0)));
        let (mut expected, mut constant) = (leading.times(&Self::number(-1.0))?, leading);
        for &(factor, _, order) in &orders {
            for taken in 0..order {
                let left = Self::factor(factor).plus(Self::number(-f64::from(taken)).0)?;
                expected = expected.times(&left)?;
                constant = constant.times(&Self::number(f64::from(taken + 1)))?;
            }
        }
        let orders = orders.iter().map(|&(_, atom, order)| (atom, order as u64)).collect();
        let is_equal = expected.plus(self.0.clone())?.0.is_empty();
        is_equal.then(|| MassAction { constant: constant.expr(), orders })
    }
}

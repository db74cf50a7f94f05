//! What can be told of an expression's sign, and the two directions of a reversible law.

use cwc_core::{Binary, Expr, Leaf, Op, Unary};
use cwc_syntax::is_whole;

use super::quantities::Quantities;
use crate::sbml::formula::{binary, fold_parts, over, times, unary};

/// Taking a law apart copies its parts at every level.
const MAX_SPLIT_OPS: usize = 5_000;

/// What holds of a value in every state.
#[derive(Clone, Copy)]
pub struct Invariants {
    /// Its value, if it is made only of params that no event sets.
    constant: Option<f64>,
    pub whole: bool,
    pub never_negative: bool,
}

/// A value as `forward - backward`. `None` is zero.
#[derive(Default)]
pub struct Directions {
    pub forward: Option<Expr>,
    pub backward: Option<Expr>,
}

/// Judges expressions whose observables are written out.
pub struct Signs<'a> {
    pub quantities: &'a Quantities,
    /// The most copies of an atom that a reaction takes, in either direction.
    pub stoichiometry: &'a dyn Fn(usize) -> u64,
}

impl Signs<'_> {
    pub fn invariants(&self, expr: &Expr) -> Invariants {
        fold_parts(expr, |part, operands| self.invariants_of(part, &operands))
    }

    fn invariants_of(&self, part: &[Op], operands: &[Invariants]) -> Invariants {
        use {Binary::*, Unary::*};
        let op = part[part.len() - 1];
        let all = |from: usize, test: fn(&Invariants) -> bool| operands[from..].iter().all(test);
        let whole = match op {
            Op::Number(value) => is_whole(value),
            Op::Leaf(Leaf::Param(param)) => {
                let param = &self.quantities.list[param];
                is_whole(param.value) && !param.set_by_event
            }
            Op::Leaf(leaf) => leaf != Leaf::Time,
            Op::Unary(Not | Floor | Ceil | Round | Factorial) => true,
            Op::Unary(Neg | Abs) | Op::Binary(Add | Sub | Mul | Min | Max) => all(0, |a| a.whole),
            Op::Unary(_) | Op::Binary(Div | Pow) => false,
            Op::If => all(1, |a| a.whole),
            Op::Draw(draw) => !draw.is_continuous(),
            _ => true,
        };
        let values: Option<Vec<f64>> = operands.iter().map(|operand| operand.constant).collect();
        let constant = match op {
            Op::Leaf(Leaf::Param(param)) => {
                let param = &self.quantities.list[param];
                (!param.set_by_event).then_some(param.value)
            }
            Op::Leaf(_) => None,
            _ => values.map(|values| op.apply(&values, |_| f64::NAN)),
        };
        let never_negative = match (op, part) {
            _ if let Some(value) = constant => value >= 0.0,
            (Op::Leaf(Leaf::Param(param)), _) => {
                let param = &self.quantities.list[param];
                param.value >= 0.0 && !param.may_turn_negative
            }
            // The `X - 1` of `X * (X - 1)` counts the choices that are left, and is no net rate.
            (_, &[Op::Leaf(Leaf::Count(atom)), Op::Number(taken), Op::Binary(Sub)]) => {
                taken < (self.stoichiometry)(atom) as f64
            }
            (Op::Unary(Neg | Ln | Log10 | Sin | Cos | Tan) | Op::Binary(Sub), _) => false,
            (
                Op::Unary(Floor | Ceil | Round | Asin | Atan | Sinh | Tanh | Asinh | Atanh)
                | Op::Binary(Add | Mul | Div | Min),
                _,
            ) => all(0, |a| a.never_negative),
            (Op::Binary(Max), _) => operands.iter().any(|a| a.never_negative),
            (Op::Binary(Pow), _) => operands[0].never_negative || operands[1].constant == Some(2.0),
            (Op::If, _) => all(1, |a| a.never_negative),
            _ => true,
        };
        Invariants { constant, whole, never_negative }
    }

    /// The law as one rate less another, if it has that form, with any factors around it.
    pub fn directions(&self, law: &Expr) -> Option<Directions> {
        if law.ops.len() > MAX_SPLIT_OPS {
            return None;
        }
        let split = fold_parts(law, |part, operands: Vec<Part<'_>>| {
            let invariants: Vec<_> = operands.iter().map(|operand| operand.invariants).collect();
            let invariants = self.invariants_of(part, &invariants);
            let whole = || Expr { ops: part.to_vec() };
            let directions = match invariants.constant {
                _ if invariants.never_negative => Some(Directions::forward(whole())),
                Some(_) => Some(Directions::forward(unary(Unary::Neg, whole())).reversed()),
                None => combined(part[part.len() - 1], operands),
            };
            Part { ops: part, invariants, directions }
        });
        split.directions
    }
}

struct Part<'e> {
    ops: &'e [Op],
    invariants: Invariants,
    directions: Option<Directions>,
}

impl Part<'_> {
    /// As one side of a subtraction. A product stays whole: `k * (N - X)` is one direction's rate.
    fn side(self) -> Directions {
        let is_sum = matches!(self.ops.last(), Some(Op::Binary(Binary::Add | Binary::Sub)));
        let directions = self.directions.filter(|parts| is_sum || !parts.goes_both_ways());
        directions.unwrap_or_else(|| Directions::forward(Expr { ops: self.ops.to_vec() }))
    }
}

fn combined(op: Op, operands: Vec<Part<'_>>) -> Option<Directions> {
    let mut operands = operands.into_iter();
    let (a, b) = (operands.next()?, operands.next());
    match op {
        Op::Unary(Unary::Neg) => Some(a.directions?.reversed()),
        Op::Binary(Binary::Add) => Some(a.directions?.plus(b?.directions?)),
        Op::Binary(Binary::Sub) => Some(a.side().plus(b?.side().reversed())),
        Op::Binary(op @ (Binary::Mul | Binary::Div)) => {
            let (a, b) = (a.directions?, b?.directions?);
            if b.goes_both_ways() && (op == Binary::Div || a.goes_both_ways()) {
                return None;
            }
            let join = |a: &Option<Expr>, b: &Option<Expr>| {
                Some(if op == Binary::Mul { times } else { over }(a.clone()?, b.as_ref()?))
            };
            let by =
                |b| Directions { forward: join(&a.forward, b), backward: join(&a.backward, b) };
            Some(by(&b.forward).plus(by(&b.backward).reversed()))
        }
        _ => None,
    }
}

impl Directions {
    fn forward(rate: Expr) -> Self {
        Directions { forward: Some(rate), backward: None }
    }

    fn goes_both_ways(&self) -> bool {
        self.forward.is_some() && self.backward.is_some()
    }

    fn reversed(self) -> Self {
        Directions { forward: self.backward, backward: self.forward }
    }

    fn plus(self, other: Self) -> Self {
        let add = |a: Option<Expr>, b: Option<Expr>| match (a, b) {
            (Some(a), Some(b)) => Some(binary(Binary::Add, a, &b)),
            (a, b) => a.or(b),
        };
        Directions {
            forward: add(self.forward, other.forward),
            backward: add(self.backward, other.backward),
        }
    }
}

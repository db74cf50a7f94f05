//! Splits a rate expression into a sum of products whose factors each read one compartment, or only
//! the whole term, so that a change to one of them need not touch the others.

use std::ops::Range;

use cwc_core::{Binary, Expr, Leaf, Op, Unary};

const MAX_SUMMANDS: usize = 8;
const MAX_FACTORS: usize = 32;

/// The nodes of the left side that something reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dependence {
    Nothing,
    One(usize),
    Several,
}

#[derive(Clone, Debug)]
pub struct Part {
    ops: Range<usize>,
    inverted: bool,
    pub dependence: Dependence,
    /// Whether it reads a count of the whole term, or a param that can change.
    pub global: bool,
}

impl Part {
    /// If it reads several nodes, but each of its counts only one, leaves it to the last of them.
    pub fn assign_to_one(&mut self, expr: &Expr, locals: &[Dependence]) {
        let mut last = None;
        for op in &expr.ops[self.ops.clone()] {
            if let Op::Leaf(Leaf::Local(local)) = *op {
                let Dependence::One(node) = locals[local] else { return };
                last = last.max(Some(node));
            }
        }
        self.dependence = last.map_or(self.dependence, Dependence::One);
    }
}

/// The expression with `constants` for params, and all that is constant worked out.
pub fn simplified(expr: &Expr, constants: &[Option<f64>]) -> Expr {
    let mut ops: Vec<Op> = Vec::new();
    for &op in &expr.ops {
        let first = ops.len() - op.arity();
        let number = |op: &Op| if let Op::Number(number) = *op { Some(number) } else { None };
        let value = match op {
            Op::Leaf(Leaf::Param(param)) => constants[param],
            Op::Leaf(_) => None,
            _ => (ops[first..].iter().map(number).collect::<Option<Vec<f64>>>())
                .map(|operands| op.apply(&operands, |_| f64::NAN)),
        };
        ops.truncate(if value.is_some() { first } else { ops.len() });
        ops.push(value.map_or(op, Op::Number));
    }
    Expr { ops }
}

/// [`Expr::evaluate`], faster for the short expressions that rates have. Squares are products,
/// which may differ in the last bit.
#[inline]
pub fn evaluate(expr: &Expr, leaf: &mut dyn FnMut(Leaf) -> f64) -> f64 {
    const STACK: usize = 32;
    if expr.ops.len() > STACK {
        return expr.evaluate(leaf);
    }
    let (mut below, mut height, mut top) = ([0.0; STACK], 0, 0.0);
    for &op in &expr.ops {
        top = match op {
            Op::Number(_) | Op::Leaf(_) => {
                below[height % STACK] = top;
                height += 1;
                op.apply(&[], &mut *leaf)
            }
            Op::Draw(_) => unreachable!("no rate draws"),
            Op::Unary(op) => op.apply(top),
            Op::Binary(op) => {
                height -= 1;
                let first = below[height % STACK];
                if op == Binary::Pow && top == 2.0 { first * first } else { op.apply(first, top) }
            }
            Op::If => {
                height -= 2;
                if below[height % STACK] != 0.0 { below[(height + 1) % STACK] } else { top }
            }
        };
    }
    top
}

/// Whether the value could be infinite or not a number, short of overflow.
pub fn may_fail(expr: &Expr) -> bool {
    let before = |at: usize| at.checked_sub(1).map(|at| expr.ops[at]);
    expr.ops.iter().enumerate().any(|(at, op)| match op {
        Op::Number(number) => !number.is_finite(),
        Op::Binary(Binary::Div) => !matches!(before(at), Some(Op::Number(number)) if number != 0.0),
        Op::Binary(Binary::Pow)
        | Op::Unary(Unary::Exp | Unary::Ln | Unary::Log10 | Unary::Sqrt) => true,
        _ => false,
    })
}

/// The summands of `expr`, each as its factors. `locals` says what each local count reads.
pub fn split(expr: &Expr, locals: &[Dependence]) -> Vec<Vec<Part>> {
    let mut end = 0;
    let (_, summands) = expr.fold(|op, operands: &mut [(Part, Vec<Vec<Part>>)]| {
        end += 1;
        let mut whole = Part {
            ops: operands.first().map_or(end - 1, |first| first.0.ops.start)..end,
            inverted: false,
            dependence: if let Op::Leaf(Leaf::Local(local)) = op {
                locals[local]
            } else {
                Dependence::Nothing
            },
            global: matches!(op, Op::Leaf(Leaf::Param(_) | Leaf::Count(_))),
        };
        for (operand, _) in &*operands {
            whole.global |= operand.global;
            whole.dependence = match (whole.dependence, operand.dependence) {
                (Dependence::Nothing, dependence) | (dependence, Dependence::Nothing) => dependence,
                (a, b) if a == b => a,
                _ => Dependence::Several,
            };
        }
        let mixed = whole.dependence == Dependence::Several
            || (whole.global && whole.dependence != Dependence::Nothing);
        let summands = match (op, &*operands) {
            (Op::Binary(op), [(_, a), (_, b)]) if mixed => combine(op, a, b),
            _ => None,
        };
        (whole.clone(), summands.unwrap_or_else(|| vec![vec![whole]]))
    });
    summands
}

fn combine(op: Binary, a: &[Vec<Part>], b: &[Vec<Part>]) -> Option<Vec<Vec<Part>>> {
    let inverted = op == Binary::Div;
    let mut summands = Vec::new();
    if op == Binary::Add {
        summands = [a, b].concat();
    } else if op == Binary::Mul || (inverted && b.len() == 1) {
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let b =
                b.iter().map(|part| Part { inverted: part.inverted != inverted, ..part.clone() });
            summands.push(a.iter().cloned().chain(b).collect());
        }
    }
    let small =
        summands.len() <= MAX_SUMMANDS && summands.iter().all(|parts| parts.len() <= MAX_FACTORS);
    (small && !summands.is_empty()).then_some(summands)
}

/// The product of the parts that are `wanted`, if there are any.
pub fn product(expr: &Expr, parts: &[Part], wanted: &dyn Fn(&Part) -> bool) -> Option<Expr> {
    let mut ops = Vec::new();
    for part in parts.iter().filter(|part| wanted(part)) {
        if ops.is_empty() && part.inverted {
            ops.push(Op::Number(1.0));
        }
        let op = Op::Binary(if part.inverted { Binary::Div } else { Binary::Mul });
        let op = (!ops.is_empty()).then_some(op);
        ops.extend(expr.ops[part.ops.clone()].iter().copied().chain(op));
    }
    (!ops.is_empty()).then_some(Expr { ops })
}

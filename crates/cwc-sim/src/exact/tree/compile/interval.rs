//! Interval arithmetic: all values that an expression can take while its leaves stay in ranges.

use cwc_core::{Binary, Expr, Leaf, Op, Unary};

/// Both ends belong to it. If one is not finite, a value may be infinite or not a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

const UNKNOWN: Interval = Interval::point(f64::NAN);
const EITHER: Interval = Interval { low: 0.0, high: 1.0 };

impl Interval {
    pub const EMPTY: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub const fn point(value: f64) -> Interval {
        Interval { low: value, high: value }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The least interval that holds the value too.
    pub fn with(self, value: f64) -> Interval {
        Interval {
            low: Binary::Min.apply(self.low, value),
            high: Binary::Max.apply(self.high, value),
        }
    }

    /// Whether each of its values is a rate.
    pub fn is_rate(self) -> bool {
        self.low >= 0.0 && self.high.is_finite()
    }

    fn is_point(self) -> bool {
        self.low == self.high
    }

    fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// 1 where it is not zero.
    fn truth(self) -> Interval {
        match self {
            _ if self.is_point() => Interval::point(f64::from(self.low != 0.0)),
            _ if self.is_finite() && !self.contains(0.0) => Interval::point(1.0),
            _ => EITHER,
        }
    }
}

#[inline(never)]
pub fn range(expr: &Expr, leaf: &mut dyn FnMut(Leaf) -> Interval) -> Interval {
    expr.fold(|op, operands: &mut [Interval]| match op {
        Op::Number(number) => Interval::point(number),
        Op::Leaf(name) => leaf(name),
        Op::Draw(_) => unreachable!("no rate draws"),
        Op::Unary(op) => unary(op, operands[0]),
        Op::Binary(op) => binary(op, operands[0], operands[1]),
        Op::If => match operands[0].truth() {
            EITHER => operands[1].with(operands[2].low).with(operands[2].high),
            truth => operands[if truth.low != 0.0 { 1 } else { 2 }],
        },
    })
}

#[inline(never)]
fn unary(op: Unary, x: Interval) -> Interval {
    let x = if op == Unary::Not { x.truth() } else { x };
    let mut ends = Interval::EMPTY;
    for &end in &[x.low, x.high][usize::from(x.is_point())..] {
        ends = ends.with(op.apply(end));
    }
    let width = x.high - x.low;
    match op {
        _ if x.is_point() => ends,
        _ if !x.is_finite() => UNKNOWN,
        Unary::Abs | Unary::Cosh if x.contains(0.0) => ends.with(op.apply(0.0)),
        Unary::Factorial => UNKNOWN,
        Unary::Sin | Unary::Cos => {
            // Neither the slope nor the curvature is above 1.
            let bulge = (width / 2.0).min(width * width / 8.0 + f64::EPSILON);
            Interval { low: (ends.low - bulge).max(-1.0), high: (ends.high + bulge).min(1.0) }
        }
        // Within less than a period, it falls from end to end only across a pole.
        Unary::Tan if width > 3.0 || op.apply(x.low) != ends.low => UNKNOWN,
        _ => ends,
    }
}

#[inline(never)]
fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
    match op {
        Binary::And | Binary::Or => corners(op, a.truth(), b.truth()),
        _ if a.is_point() && b.is_point() => corners(op, a, b),
        _ if !a.is_finite() || !b.is_finite() => {
            if op.is_comparison() {
                EITHER
            } else {
                UNKNOWN
            }
        }
        Binary::Equal | Binary::NotEqual if a.low <= b.high && b.low <= a.high => EITHER,
        Binary::Div if b.contains(0.0) => UNKNOWN,
        Binary::Pow if a.low < 0.0 && !(b.is_point() && b.low.floor() == b.low) => UNKNOWN,
        Binary::Pow if a.low < 0.0 && a.high >= 0.0 => corners(op, a, b).with(op.apply(0.0, b.low)),
        _ => corners(op, a, b),
    }
}

/// The range of an operation that is monotone in each operand while the other is held.
#[inline(never)]
fn corners(op: Binary, a: Interval, b: Interval) -> Interval {
    let mut range = Interval::EMPTY;
    for &x in &[a.low, a.high][usize::from(a.is_point())..] {
        for &y in &[b.low, b.high][usize::from(b.is_point())..] {
            range = range.with(if op == Binary::Pow && y == 2.0 { x * x } else { op.apply(x, y) });
        }
    }
    range
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Pairs of operations, so that infinite and undefined operands are met too.
    #[test]
    fn a_finite_range_holds_every_value() {
        use {Binary::*, Unary::*};
        let unary = [Neg, Not, Abs, Exp, Ln, Log10, Sqrt, Floor, Ceil, Round, Sin, Cos, Tan];
        let binary = [
            Add, Sub, Mul, Div, Pow, Min, Max, Less, LessEq, Greater, GreaterEq, Equal, NotEqual,
            And, Or,
        ];
        let all = [&unary.map(Op::Unary)[..], &binary.map(Op::Binary), &[Op::If]].concat();
        let (mut random, mut finite) = (Random::new(1, 0), 0);
        let mut whole = |limit: usize| random.below(limit as f64) as usize;
        for _ in 0..40_000 {
            let (inner, outer) = (all[whole(all.len())], all[whole(all.len())]);
            let leaves = |range: std::ops::Range<usize>| range.map(|at| Op::Leaf(Leaf::Local(at)));
            let before = whole(outer.arity());
            let ops = leaves(0..before).chain(leaves(2..2 + inner.arity())).chain([inner]);
            let expr =
                Expr { ops: ops.chain(leaves(before + 1..outer.arity())).chain([outer]).collect() };
            // In halves, so that ends, zero and whole numbers are all hit.
            let boxes = [(); 5].map(|()| (whole(13) as f64 / 2.0 - 3.0, whole(3) * whole(5)));
            let of = |leaf| if let Leaf::Local(at) = leaf { boxes[at] } else { unreachable!() };
            let range = range(&expr, &mut |leaf| {
                Interval::point(of(leaf).0).with(of(leaf).0 + of(leaf).1 as f64 / 2.0)
            });
            for _ in (0..10).filter(|_| range.is_finite()) {
                let value = expr.evaluate(|leaf| of(leaf).0 + whole(of(leaf).1 + 1) as f64 / 2.0);
                let rounding = 1e-14 * value.abs();
                let holds = range.low <= value + rounding && value - rounding <= range.high;
                assert!(holds, "{expr:?} is {value} in {boxes:?}, not in {range:?}");
                finite += 1;
            }
        }
        assert!(finite > 250_000, "{finite}");
    }
}

use crate::{Binary, Expr, Leaf, Op, Unary};

/// A statement about counts and time whose changes can be found exactly.
///
/// Between two steps only the time moves. It may enter linearly (`2 * time - 1 > x`), so each
/// comparison turns at one known instant.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    expr: Expr,
    reads_time: bool,
    is_linear: bool,
}

/// A condition at one instant, if the term stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Truth {
    /// At the instant itself.
    pub now: bool,
    /// From just after this instant up to `until`. Differs from `now` for `time > 5` at 5.
    pub just_after: bool,
    /// The next instant at which to look again; infinite if only a step can change the answer.
    pub until: f64,
}

/// `offset + slope * time`.
#[derive(Clone, Copy)]
struct Line {
    offset: f64,
    slope: f64,
}

impl Condition {
    /// `None` if the expression is not linear in the time.
    pub fn new(expr: Expr) -> Option<Condition> {
        // Whether each part varies with the time between turning points; `None` if not linearly.
        let varies = expr.fold(|op, parts: &mut [Option<bool>]| {
            let part = |at: usize| parts.get(at).copied().unwrap_or(Some(false));
            let (a, b, c) = (part(0)?, part(1)?, part(2)?);
            match op {
                Op::Leaf(Leaf::Time) => Some(true),
                Op::Unary(Unary::Neg) | Op::Binary(Binary::Add | Binary::Sub) => Some(a || b),
                Op::Binary(Binary::Mul) if !(a && b) => Some(a || b),
                Op::Binary(Binary::Div) if !b => Some(a),
                Op::Binary(op) if op.is_comparison() => Some(false),
                Op::If if !a => Some(b || c),
                _ => (!a && !b).then_some(false),
            }
        });
        let reads_time = expr.leaves().any(|leaf| leaf == Leaf::Time);
        (varies == Some(false)).then_some(Condition { expr, reads_time, is_linear: true })
    }

    /// One that is not linear in the time. It is only ever read at an instant, so whoever moves the
    /// time on must find where it turns, as `ode` does.
    pub fn pointwise(expr: Expr) -> Condition {
        Condition { expr, reads_time: true, is_linear: false }
    }

    /// False if it is [`Condition::pointwise`].
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// The expression, which is true where it is not 0.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// Whether it can turn between steps.
    pub fn reads_time(&self) -> bool {
        self.reads_time
    }

    /// Its value at and after `time`, and how long that lasts.
    pub fn truth(&self, params: &[f64], counts: &[f64], time: f64) -> Truth {
        if !self.reads_time || !self.is_linear {
            let now = self.expr.value(params, counts, time) != 0.0;
            return Truth { now, just_after: now, until: f64::INFINITY };
        }
        let (now, _) = self.evaluate(params, counts, time, false);
        let (just_after, until) = self.evaluate(params, counts, time, true);
        Truth { now, just_after, until }
    }

    fn evaluate(&self, params: &[f64], counts: &[f64], time: f64, after: bool) -> (bool, f64) {
        let mut until = f64::INFINITY;
        let level = |offset| Line { offset, slope: 0.0 };
        let line = self.expr.fold(|op, parts: &mut [Line]| match (op, &*parts) {
            (Op::Leaf(Leaf::Time), _) => Line { offset: 0.0, slope: 1.0 },
            (Op::If, [test, yes, no]) => *(if test.offset != 0.0 { yes } else { no }),
            (Op::Binary(op), [a, b]) if op.is_comparison() && a.slope != b.slope => {
                // Comparing the time with the root, and not the two sides, is free of rounding.
                let root = (b.offset - a.offset) / (a.slope - b.slope);
                if root > time {
                    until = until.min(root);
                }
                let past = if after && time == root { 1.0 } else { time - root };
                level(op.apply(past * (a.slope - b.slope).signum(), 0.0))
            }
            _ => {
                let offsets = [0, 1].map(|at| parts.get(at).map_or(0.0, |part| part.offset));
                let offset = op.apply(&offsets, |leaf| leaf.value(params, counts, time));
                Line { offset, slope: slope(op, parts) }
            }
        });
        (line.offset != 0.0, until)
    }
}

fn slope(op: Op, parts: &[Line]) -> f64 {
    match (op, parts) {
        _ if parts.iter().all(|part| part.slope == 0.0) => 0.0,
        (Op::Unary(Unary::Neg), [a]) => -a.slope,
        (Op::Binary(op @ (Binary::Add | Binary::Sub)), [a, b]) => op.apply(a.slope, b.slope),
        (Op::Binary(Binary::Mul), [a, b]) => a.slope * b.offset + a.offset * b.slope,
        (Op::Binary(Binary::Div), [a, b]) => a.slope / b.offset,
        _ => 0.0,
    }
}

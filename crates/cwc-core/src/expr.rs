use smallvec::SmallVec;

use crate::chance::Distribution;
use crate::functions;

/// An arithmetic expression in postfix order. Observables that it names are written out.
///
/// Comparisons and logic give 1 or 0, and take any number but 0 as true.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// Each operation follows its operands.
    pub ops: Vec<Op>,
}

/// One operation of an [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// A literal.
    Number(f64),
    /// A param, a count or the time.
    Leaf(Leaf),
    /// Follows its operand.
    Unary(Unary),
    /// Follows its two operands.
    Binary(Binary),
    /// Follows its condition and its two branches.
    If,
    /// Follows its parameters. It has a value only in [`Expr::draw`].
    Draw(Distribution),
}

/// A value from outside the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    /// Into [`crate::Model::params`].
    Param(usize),
    /// Into [`crate::Model::counts`].
    Count(usize),
    /// Into [`crate::Rate::counts`], or the values of a [`crate::chance::Chance`].
    Local(usize),
    /// The time of the run.
    Time,
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `-x`
    Neg,
    /// `not x`
    Not,
    /// `abs(x)`
    Abs,
    /// `exp(x)`
    Exp,
    /// `ln(x)`
    Ln,
    /// `log10(x)`
    Log10,
    /// `sqrt(x)`
    Sqrt,
    /// `floor(x)`
    Floor,
    /// `ceil(x)`
    Ceil,
    /// `round(x)`, with halves away from zero.
    Round,
    /// `sin(x)`, in radians.
    Sin,
    /// `cos(x)`
    Cos,
    /// `tan(x)`
    Tan,
    /// `asin(x)`
    Asin,
    /// `acos(x)`
    Acos,
    /// `atan(x)`
    Atan,
    /// `sinh(x)`
    Sinh,
    /// `cosh(x)`
    Cosh,
    /// `tanh(x)`
    Tanh,
    /// `asinh(x)`
    Asinh,
    /// `acosh(x)`
    Acosh,
    /// `atanh(x)`
    Atanh,
    /// `factorial(n)`, of a whole number.
    Factorial,
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a / b`
    Div,
    /// `a ^ b`
    Pow,
    /// `min(a, b)`
    Min,
    /// `max(a, b)`
    Max,
    /// `a < b`
    Less,
    /// `a <= b`
    LessEq,
    /// `a > b`
    Greater,
    /// `a >= b`
    GreaterEq,
    /// `a == b`
    Equal,
    /// `a != b`
    NotEqual,
    /// `a and b`
    And,
    /// `a or b`
    Or,
}

// libm gives the same bits on every target, so a run is the same in the page and on the command line.
impl Unary {
    /// The value, with the same bits on every target.
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Neg => -x,
            Unary::Not => f64::from(x == 0.0),
            Unary::Abs => x.abs(),
            Unary::Exp => libm::exp(x),
            Unary::Ln => libm::log(x),
            Unary::Log10 => libm::log10(x),
            Unary::Sqrt => x.sqrt(),
            Unary::Floor => x.floor(),
            Unary::Ceil => x.ceil(),
            Unary::Round => libm::round(x),
            Unary::Sin => libm::sin(x),
            Unary::Cos => libm::cos(x),
            Unary::Tan => libm::tan(x),
            rare => rare.apply_rare(x),
        }
    }

    /// Kept apart, so that the loops into which `apply` is inlined stay small.
    #[inline(never)]
    fn apply_rare(self, x: f64) -> f64 {
        match self {
            Unary::Atan => libm::atan(x),
            Unary::Asin => functions::asin(x),
            Unary::Acos => functions::acos(x),
            Unary::Sinh => functions::sinh(x),
            Unary::Cosh => functions::cosh(x),
            Unary::Tanh => functions::tanh(x),
            Unary::Asinh => functions::asinh(x),
            Unary::Acosh => functions::acosh(x),
            Unary::Atanh => functions::atanh(x),
            _ => functions::factorial(x),
        }
    }
}

impl Binary {
    /// The value, with the same bits on every target.
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => libm::pow(a, b),
            // `f64::min` would hide a value that is not a number.
            Binary::Min => {
                if a < b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Binary::Max => {
                if a > b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Binary::Less => f64::from(a < b),
            Binary::LessEq => f64::from(a <= b),
            Binary::Greater => f64::from(a > b),
            Binary::GreaterEq => f64::from(a >= b),
            Binary::Equal => f64::from(a == b),
            Binary::NotEqual => f64::from(a != b),
            Binary::And => f64::from(a != 0.0 && b != 0.0),
            Binary::Or => f64::from(a != 0.0 || b != 0.0),
        }
    }

    /// Whether this is one of `< <= > >= == !=`.
    pub fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEq | Greater | GreaterEq | Equal | NotEqual)
    }
}

impl Op {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        match self {
            Op::Number(_) | Op::Leaf(_) => 0,
            Op::Unary(_) => 1,
            Op::Binary(_) => 2,
            Op::If => 3,
            Op::Draw(distribution) => distribution.arity(),
        }
    }

    /// The value of this operation on its operands.
    #[inline]
    pub fn apply(self, operands: &[f64], leaf: impl FnOnce(Leaf) -> f64) -> f64 {
        match self {
            Op::Number(number) => number,
            Op::Leaf(name) => leaf(name),
            Op::Unary(op) => op.apply(operands[0]),
            Op::Binary(op) => op.apply(operands[0], operands[1]),
            Op::If => operands[if operands[0] != 0.0 { 1 } else { 2 }],
            Op::Draw(_) => f64::NAN,
        }
    }
}

impl Expr {
    /// A constant.
    pub fn number(value: f64) -> Expr {
        Expr { ops: vec![Op::Number(value)] }
    }

    /// Builds a value from the leaves up. `combine` gets each operation with its operands' values.
    #[inline]
    pub fn fold<T>(&self, mut combine: impl FnMut(Op, &mut [T]) -> T) -> T {
        let mut stack = SmallVec::<[T; 8]>::new();
        for &op in &self.ops {
            let first = stack.len() - op.arity();
            let value = combine(op, &mut stack[first..]);
            stack.truncate(first);
            stack.push(value);
        }
        stack.pop().expect("an expression has a value")
    }

    /// The value, given that of each leaf.
    #[inline]
    pub fn evaluate(&self, mut leaf: impl FnMut(Leaf) -> f64) -> f64 {
        self.fold(|op, operands| op.apply(operands, &mut leaf))
    }

    /// The value where there is no match to read: in an observable, a condition or an event.
    pub fn value(&self, params: &[f64], counts: &[f64], time: f64) -> f64 {
        self.evaluate(|leaf| leaf.value(params, counts, time))
    }

    /// What it reads, in order and with repeats.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf> + '_ {
        self.ops.iter().filter_map(|op| match op {
            Op::Leaf(leaf) => Some(*leaf),
            _ => None,
        })
    }
}

impl Leaf {
    pub(crate) fn value(self, params: &[f64], counts: &[f64], time: f64) -> f64 {
        match self {
            Leaf::Param(param) => params[param],
            Leaf::Count(count) => counts[count],
            Leaf::Time => time,
            Leaf::Local(_) => f64::NAN,
        }
    }
}

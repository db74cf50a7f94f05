//! MathML's operators in terms of the language's.

use cwc_core::{Binary, Expr, Unary};

use crate::sbml::formula::{binary, choice, is, number, unary};

/// Whether an operator is a trigonometric function, its inverse, or the factorial.
pub fn is_circular(name: &str) -> bool {
    let plain = name.strip_prefix("arc").unwrap_or(name);
    ["sin", "cos", "tan", "sec", "csc", "cot", "factorial"].contains(&plain)
}

/// `None` if there is no such operator for this many operands. The qualifier of `root` or `log` is
/// the first operand.
pub fn apply(name: &str, operands: &[Expr]) -> Option<Expr> {
    use Binary::*;
    let chain = |op, empty: Option<f64>| match operands.split_first() {
        Some((first, rest)) => Some(rest.iter().fold(first.clone(), |a, b| binary(op, a, b))),
        None => empty.map(number),
    };
    let not = |a: &Expr| unary(Unary::Not, a.clone());
    let pair = |op, a: &Expr, b| binary(op, a.clone(), b);
    Some(match (name, operands) {
        ("plus", _) => chain(Add, Some(0.0))?,
        ("times", _) => chain(Mul, Some(1.0))?,
        ("and", _) => chain(And, Some(1.0))?,
        ("or", _) => chain(Or, Some(0.0))?,
        ("min", _) => chain(Min, None)?,
        ("max", _) => chain(Max, None)?,
        ("xor", []) => number(0.0),
        ("xor", [first, rest @ ..]) => {
            rest.iter().fold(first.clone(), |a, b| binary(NotEqual, unary(Unary::Not, a), &not(b)))
        }
        ("implies", [a, b]) => binary(Or, not(a), b),
        ("eq", _) => related(Equal, operands)?,
        ("lt", _) => related(Less, operands)?,
        ("leq", _) => related(LessEq, operands)?,
        ("gt", _) => related(Greater, operands)?,
        ("geq", _) => related(GreaterEq, operands)?,
        ("neq", [a, b]) => pair(NotEqual, a, b),
        ("minus", [a, b]) => pair(Sub, a, b),
        ("divide", [a, b]) => pair(Div, a, b),
        ("power", [a, b]) => pair(Pow, a, b),
        ("quotient", [a, b]) => quotient(a, b),
        ("rem", [a, b]) => pair(Sub, a, &pair(Mul, b, &quotient(a, b))),
        ("root", [degree, a]) if is(degree, 2.0) => unary(Unary::Sqrt, a.clone()),
        ("root", [degree, a]) => pair(Pow, a, &reciprocal(degree)),
        ("log", [base, a]) if is(base, 10.0) => unary(Unary::Log10, a.clone()),
        ("log", [base, a]) => binary(Div, ln(a.clone()), &ln(base.clone())),
        (_, [a]) => of_one(name, a)?,
        _ => return None,
    })
}

/// `a < b < c` is `a < b and b < c`.
fn related(op: Binary, operands: &[Expr]) -> Option<Expr> {
    let pairs = operands.windows(2).map(|pair| binary(op, pair[0].clone(), &pair[1]));
    pairs.reduce(|all, next| binary(Binary::And, all, &next))
}

/// MathML rounds towards zero.
fn quotient(a: &Expr, b: &Expr) -> Expr {
    let ratio = binary(Binary::Div, a.clone(), b);
    let negative = binary(Binary::Less, ratio.clone(), &number(0.0));
    choice(negative, &unary(Unary::Ceil, ratio.clone()), &unary(Unary::Floor, ratio))
}

fn reciprocal(a: &Expr) -> Expr {
    binary(Binary::Div, number(1.0), a)
}

fn ln(a: Expr) -> Expr {
    unary(Unary::Ln, a)
}

fn of_one(name: &str, a: &Expr) -> Option<Expr> {
    let op = match name {
        "minus" => Unary::Neg,
        "not" => Unary::Not,
        "abs" => Unary::Abs,
        "exp" => Unary::Exp,
        "ln" => Unary::Ln,
        "log" => Unary::Log10,
        "root" => Unary::Sqrt,
        "floor" => Unary::Floor,
        "ceiling" => Unary::Ceil,
        "sin" => Unary::Sin,
        "cos" => Unary::Cos,
        "tan" => Unary::Tan,
        "sec" => return of_one("cos", a).as_ref().map(reciprocal),
        "csc" => return of_one("sin", a).as_ref().map(reciprocal),
        "cot" => return of_one("tan", a).as_ref().map(reciprocal),
        "arcsin" => Unary::Asin,
        "arccos" => Unary::Acos,
        "arctan" => Unary::Atan,
        "sinh" => Unary::Sinh,
        "cosh" => Unary::Cosh,
        "tanh" => Unary::Tanh,
        "arcsinh" => Unary::Asinh,
        "arccosh" => Unary::Acosh,
        "arctanh" => Unary::Atanh,
        "factorial" => Unary::Factorial,
        "sech" => return of_one("cosh", a).as_ref().map(reciprocal),
        "csch" => return of_one("sinh", a).as_ref().map(reciprocal),
        "coth" => return of_one("tanh", a).as_ref().map(reciprocal),
        "arcsec" => return of_one("arccos", &reciprocal(a)),
        "arccsc" => return of_one("arcsin", &reciprocal(a)),
        "arccot" => return of_one("arctan", &reciprocal(a)),
        "arcsech" => return of_one("arccosh", &reciprocal(a)),
        "arccsch" => return of_one("arcsinh", &reciprocal(a)),
        "arccoth" => return of_one("arctanh", &reciprocal(a)),
        _ => return None,
    };
    Some(unary(op, a.clone()))
}

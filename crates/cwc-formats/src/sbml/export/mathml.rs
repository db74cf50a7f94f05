//! Expressions as MathML, which tells truth values from numbers.

use cwc_core::{Binary, Expr, Leaf, Op, Unary, number_text};

/// Readers of XML limit its depth, ours too.
const MAX_DEPTH: usize = 900;

#[derive(Default)]
struct Markup {
    text: String,
    /// The operator of the outermost `apply`, which is still open for more operands.
    open: Option<&'static str>,
    is_truth: bool,
    depth: usize,
}

impl Markup {
    /// The finished element, as a truth value or as a number.
    fn take(&mut self, truth: bool) -> String {
        let mut text = std::mem::take(&mut self.text);
        text += if self.open.is_some() { "</apply>" } else { "" };
        self.depth += if truth == self.is_truth { 0 } else { 2 };
        match (self.is_truth, truth) {
            (true, false) => piecewise(&text, &literal(1.0), &literal(0.0)),
            (false, true) => format!("<apply><neq/>{text}{}</apply>", literal(0.0)),
            _ => text,
        }
    }
}

fn piecewise(test: &str, yes: &str, no: &str) -> String {
    format!("<piecewise><piece>{yes}{test}</piece><otherwise>{no}</otherwise></piecewise>")
}

fn literal(value: f64) -> String {
    let text = number_text(value);
    match text.split_once('e') {
        Some((mantissa, exponent)) => {
            format!("<cn type=\"e-notation\">{mantissa}<sep/>{exponent}</cn>")
        }
        None => format!("<cn>{text}</cn>"),
    }
}

/// The element's name, whether its operands are truth values, and whether it gives one.
fn operator(op: Op) -> (&'static str, bool, bool) {
    use {Binary::*, Unary::*};
    let name = match op {
        Op::Unary(Not) => return ("not", true, true),
        Op::Binary(And) => return ("and", true, true),
        Op::Binary(Or) => return ("or", true, true),
        Op::Unary(Neg) | Op::Binary(Sub) => "minus",
        Op::Unary(Abs) => "abs",
        Op::Unary(Exp) => "exp",
        Op::Unary(Ln) => "ln",
        Op::Unary(Log10) => "log",
        Op::Unary(Sqrt) => "root",
        Op::Unary(Floor) => "floor",
        Op::Unary(Ceil) => "ceiling",
        Op::Unary(Sin) => "sin",
        Op::Unary(Cos) => "cos",
        Op::Unary(Tan) => "tan",
        Op::Unary(Asin) => "arcsin",
        Op::Unary(Acos) => "arccos",
        Op::Unary(Atan) => "arctan",
        Op::Unary(Sinh) => "sinh",
        Op::Unary(Cosh) => "cosh",
        Op::Unary(Tanh) => "tanh",
        Op::Unary(Asinh) => "arcsinh",
        Op::Unary(Acosh) => "arccosh",
        Op::Unary(Atanh) => "arctanh",
        Op::Unary(Factorial) => "factorial",
        Op::Binary(Add) => "plus",
        Op::Binary(Mul) => "times",
        Op::Binary(Div) => "divide",
        Op::Binary(Pow) => "power",
        Op::Binary(Min) => "min",
        Op::Binary(Max) => "max",
        Op::Binary(Less) => "lt",
        Op::Binary(LessEq) => "leq",
        Op::Binary(Greater) => "gt",
        Op::Binary(GreaterEq) => "geq",
        Op::Binary(Equal) => "eq",
        Op::Binary(NotEqual) => "neq",
        Op::Number(_) | Op::Leaf(_) | Op::If | Op::Draw(_) | Op::Unary(Round) => {
            unreachable!("not an operator of MathML")
        }
    };
    (name, false, matches!(op, Op::Binary(op) if op.is_comparison()))
}

/// A `math` element; `None` if it would nest too deep.
pub fn math<'a>(expr: &Expr, truth: bool, id: &dyn Fn(Leaf) -> &'a str) -> Option<String> {
    let mut too_deep = false;
    let mut whole = expr.fold(|op, parts: &mut [Markup]| {
        let plain = |text| Markup { text, ..Markup::default() };
        let mut made = match (op, &mut *parts) {
            _ if too_deep => Markup::default(),
            (Op::Number(value), _) => plain(literal(value)),
            (Op::Leaf(Leaf::Time), _) => plain(
                "<csymbol encoding=\"text\" definitionURL=\"http://www.sbml.org/sbml/symbols/time\">time</csymbol>".into(),
            ),
            (Op::Leaf(leaf), _) => plain(format!("<ci>{}</ci>", id(leaf))),
            (Op::If, [test, yes, no]) => plain(piecewise(&test.take(true), &yes.take(false), &no.take(false))),
            (Op::Binary(Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Min | Binary::Max), [a, b])
                if a.open == Some(operator(op).0) =>
            {
                a.text += &b.take(operator(op).1);
                return Markup { depth: a.depth.max(b.depth + 1), ..std::mem::take(a) };
            }
            (_, parts) => {
                let (name, takes_truth, is_truth) = operator(op);
                let mut text = format!("<apply><{name}/>");
                text.extend(parts.iter_mut().map(|part| part.take(takes_truth)));
                Markup { text, open: Some(name), is_truth, depth: 0 }
            }
        };
        made.depth = parts.iter().map(|part| part.depth).max().unwrap_or(0) + 1 + usize::from(op == Op::If);
        too_deep |= made.depth > MAX_DEPTH;
        made
    });
    let text = whole.take(truth);
    (!too_deep && whole.depth <= MAX_DEPTH)
        .then(|| format!("<math xmlns=\"http://www.w3.org/1998/Math/MathML\">{text}</math>"))
}

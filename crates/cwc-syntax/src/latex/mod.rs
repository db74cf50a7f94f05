//! Terms and rules for LaTeX's maths mode. They need `amsmath`, and nothing else.

mod names;

use std::borrow::Cow;

use cwc_core::{Binary, Law, Span, Unary};

use self::names::name;
use crate::ast::{ExprId, ExprKind, Item, ItemKind, Rule, Scope, Statement, Tree, Values};
use crate::family::{is_family, parse_family};
use crate::layout::statement_spans;
use crate::parse::parse;
use crate::token::ArrowKind;

/// A term, for LaTeX's maths mode.
pub fn term_latex(term: &str) -> String {
    let source = format!("init {term}");
    let parsed = parse(&source);
    match &parsed.statements[..] {
        [(Statement::Init(items), _)] => write(&parsed.tree, vec![Part::Term(items)]),
        _ => name(term),
    }
}

/// The rule statement at or before `offset`, for LaTeX's maths mode, unless it does not parse.
pub fn rule_latex(source: &str, offset: usize) -> Option<String> {
    let spans = statement_spans(source);
    let span = spans.into_iter().rfind(|span| span.start <= offset)?;
    if is_family(source, &span) {
        return family_latex(source, &span);
    }
    let parsed = parse(&source[span]);
    let [(Statement::Rule(_, rule), _)] = &parsed.statements[..] else { return None };
    Some(write(&parsed.tree, rule_parts(rule)))
}

fn family_latex(source: &str, span: &Span) -> Option<String> {
    let mut tree = Tree { source, ..Tree::default() };
    let family = parse_family(&mut tree, span).ok()?;
    let Statement::Rule(_, rule) = &family.statement else { return None };
    let mut parts = rule_parts(rule);
    for (index, values) in &family.loops {
        parts.push(text(format!(r" \quad \text{{for }} {} = ", name(&index.text))));
        match values {
            Values::Range { from, to, .. } => {
                parts.extend([unbracketed(*from), text(r",\dots,"), unbracketed(*to)])
            }
            Values::List(list) => {
                list.iter().for_each(|&value| parts.extend([unbracketed(value), text(",")]));
                parts.pop();
            }
        }
    }
    Some(write(&tree, parts))
}

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Signed,
    Quotient,
    Product,
    Power,
    Operand,
}

/// What is still to be written.
enum Part<'t> {
    Text(Cow<'static, str>),
    Term(&'t [Item]),
    /// In brackets if it is looser than that.
    Expr(ExprId, Precedence),
}

fn text<'t>(text: impl Into<Cow<'static, str>>) -> Part<'t> {
    Part::Text(text.into())
}

fn unbracketed<'t>(expr: ExprId) -> Part<'t> {
    Part::Expr(expr, Precedence::Or)
}

fn write<'t>(tree: &'t Tree, mut pending: Vec<Part<'t>>) -> String {
    let mut out = String::new();
    pending.reverse();
    while let Some(part) = pending.pop() {
        match part {
            Part::Text(text) => out += &text,
            Part::Term([]) => out += r"\bullet",
            Part::Term([item]) => pending.extend(item_parts(tree, item).into_iter().rev()),
            Part::Term(items) => {
                let (first, rest) = items.split_at(1);
                pending.extend([Part::Term(rest), text(r"\;"), Part::Term(first)]);
            }
            Part::Expr(expr, least) => {
                let (parts, precedence) = expr_parts(tree, expr);
                if precedence < least {
                    out.push('(');
                    pending.push(text(")"));
                }
                pending.extend(parts.into_iter().rev());
            }
        }
    }
    out
}

fn rule_parts(rule: &Rule) -> Vec<Part<'_>> {
    let mut arrow = vec![text(match rule.arrow.0 {
        ArrowKind::Whole => r"\longmapsto",
        ArrowKind::Content => r"\Longrightarrow",
        ArrowKind::Wrap => r"\longrightarrow",
        ArrowKind::ContentBothWays => r"\Longleftrightarrow",
        ArrowKind::WrapBothWays => r"\longleftrightarrow",
    })];
    if let Some(((law, _), rates)) = &rule.rate {
        let law = if *law == Law::Whole { "f = " } else { "" };
        for (command, &rate) in ["overset", "underset"].into_iter().zip(rates) {
            arrow.splice(..0, [text(format!(r"\{command}{{{law}")), unbracketed(rate), text("}{")]);
            arrow.push(text("}"));
        }
    }
    let mut parts = vec![Part::Term(&rule.left), text(" ")];
    parts.extend(arrow);
    parts.extend([text(" "), Part::Term(&rule.right)]);
    if let Some(place) = &rule.place {
        parts.push(text(format!(r" \quad \text{{in }} {}", name(&place.text))));
    }
    for (nth, (written, value)) in rule.with.iter().enumerate() {
        let before = if nth == 0 { r" \quad \text{with } " } else { r",\; " };
        parts.extend([text(format!("{before}{} = ", name(&written.text))), unbracketed(*value)]);
    }
    parts
}

fn item_parts<'t>(tree: &'t Tree, item: &'t Item) -> Vec<Part<'t>> {
    let mut parts = Vec::new();
    for &factor in item.factors.iter().rev() {
        // Round brackets would look like a compartment.
        let is_compound = tree.text(factor).starts_with('[');
        let [open, close] = if is_compound { ["[", r"]\cdot "] } else { ["", r"\cdot "] };
        parts.extend([text(open), unbracketed(factor), text(close)]);
    }
    match &item.kind {
        ItemKind::Atom(written) | ItemKind::Variable(written) => {
            parts.push(text(name(&written.text)));
        }
        ItemKind::Compartment(number) => {
            let (wrap, content) = &tree.compartments[*number];
            let (wrap, content) = (Part::Term(wrap), Part::Term(content));
            parts.extend([text("("), wrap, text(r"\,\rfloor\,"), content, text(")")]);
        }
        ItemKind::Number(0.0) => parts.push(Part::Term(&[])),
        _ => parts.push(text(name(&tree.source[item.span.clone()]))),
    }
    parts
}

fn expr_parts<'t>(tree: &'t Tree, expr: ExprId) -> (Vec<Part<'t>>, Precedence) {
    use Precedence::{Not, Operand, Power, Quotient, Signed};
    match &tree.exprs[expr].0 {
        ExprKind::Number(value) => {
            let (written, precedence) = number(*value);
            (vec![text(written)], precedence)
        }
        ExprKind::Name(written) => {
            let written = name(&written.text);
            let precedence = if written.contains('^') { Power } else { Operand };
            (vec![text(written)], precedence)
        }
        ExprKind::Unary(Unary::Not, a) => {
            (vec![text(r"\text{not }"), Part::Expr(*a, Operand)], Not)
        }
        ExprKind::Unary(_, a) => (vec![text("-"), Part::Expr(*a, Quotient)], Signed),
        ExprKind::Binary(Binary::Pow, base, exponent) => {
            (vec![Part::Expr(*base, Operand), text("^{"), unbracketed(*exponent), text("}")], Power)
        }
        ExprKind::Binary(op, a, b) => {
            let (sign, [whole, left, right]) = infix(*op);
            (vec![Part::Expr(*a, left), text(sign), Part::Expr(*b, right)], whole)
        }
        ExprKind::Call(function, arguments) => {
            let ([open, close], precedence) = match function.text.as_str() {
                "sqrt" => ([r"\sqrt{".to_owned(), "}".to_owned()], Power),
                "abs" => ([r"\lvert ".to_owned(), r"\rvert ".to_owned()], Operand),
                "log10" => ([r"\log_{10}(".to_owned(), ")".to_owned()], Operand),
                other => {
                    ([format!(r"\mathrm{{{}}}(", names::escaped(other)), ")".to_owned()], Operand)
                }
            };
            let mut parts: Vec<Part> =
                arguments.iter().flat_map(|&each| [text(","), unbracketed(each)]).collect();
            parts[0] = text(open);
            parts.push(text(close));
            (parts, precedence)
        }
        ExprKind::Aggregate(function, quantity) => {
            let open = format!(r"\mathrm{{{}}}(", names::escaped(&function.text));
            let place =
                quantity.place.as_ref().map(|it| format!(r"\text{{ in }}{}", name(&it.text)));
            let (value, pattern) = (unbracketed(quantity.value), Part::Term(&quantity.pattern.0));
            let close = place.unwrap_or_default() + ")";
            (vec![text(open), value, text(r"\text{ for }"), pattern, text(close)], Operand)
        }
        ExprKind::Count(term, scope) => {
            let close = match scope {
                Some(Scope::Name(place) | Scope::Variable(place)) => {
                    format!(r"\text{{ in }}{})", name(&place.text))
                }
                None => ")".to_owned(),
            };
            (vec![text(r"\mathrm{count}("), Part::Term(term), text(close)], Operand)
        }
    }
}

/// The sign, its precedence, and the least that its two operands need. Readers differ on `a/b·c`, so
/// a quotient in a product gets brackets.
fn infix(op: Binary) -> (&'static str, [Precedence; 3]) {
    use Precedence::*;
    let comparison = [Comparison, Sum, Sum];
    match op {
        Binary::Or => (r"\text{ or }", [Or, Not, Not]),
        Binary::And => (r"\text{ and }", [And, And, Not]),
        Binary::Less => ("<", comparison),
        Binary::LessEq => (r"\le ", comparison),
        Binary::Greater => (">", comparison),
        Binary::GreaterEq => (r"\ge ", comparison),
        Binary::Equal => ("=", comparison),
        Binary::NotEqual => (r"\ne ", comparison),
        Binary::Add => ("+", [Sum, Sum, Quotient]),
        Binary::Sub => ("-", [Sum, Sum, Quotient]),
        Binary::Div => ("/", [Quotient, Product, Power]),
        _ => (r"\cdot ", [Product, Product, Product]),
    }
}

fn number(value: f64) -> (String, Precedence) {
    if value.is_infinite() {
        return (r"\infty ".to_owned(), Precedence::Operand);
    }
    if value == 0.0 || (1e-3..1e6).contains(&value) {
        return (value.to_string(), Precedence::Operand);
    }
    let scientific = format!("{value:e}");
    match scientific.split_once('e').unwrap_or_default() {
        ("1", exponent) => (format!("10^{{{exponent}}}"), Precedence::Power),
        (digits, exponent) => (format!(r"{digits}\cdot 10^{{{exponent}}}"), Precedence::Product),
    }
}

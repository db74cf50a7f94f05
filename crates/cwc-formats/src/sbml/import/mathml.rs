//! From MathML to expressions over quantities, with calls of function definitions written out.

use std::f64::consts::{E, PI};

use cwc_core::{Expr, Leaf, Op};

use super::quantities::symbol;
use super::units::AVOGADRO;
use super::xml::{self, Node, at, attribute, elements, is_among, tag};
use super::{Importer, operators};
use crate::note::excerpt;
use crate::sbml::formula::{leaf, number};

/// Annotations that give a function definition a meaning beyond its body.
const SPECIAL_FUNCTIONS: &str = "distribution symbols";

/// Of one function. Each use of an argument searches them.
const MAX_ARGUMENTS: usize = 500;

enum Task<'a> {
    Read(Node<'a>),
    /// An operator, a function's name or `piecewise`, after this many operands were read.
    Apply(Node<'a>, usize),
    Return,
}

/// What is left to read of one expression, and the values so far. Depth must not recurse.
#[derive(Default)]
struct Stacks<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Expr>,
    /// The arguments of the function calls that are under way.
    calls: Vec<Vec<(String, Expr)>>,
}

/// The text of a token element, cut at its `sep`.
fn token_parts(node: Node<'_>) -> Vec<String> {
    let mut parts = vec![String::new()];
    for child in node.children() {
        match parts.last_mut() {
            Some(part) if child.is_text() => *part += child.text().unwrap_or_default().trim(),
            _ if child.is_element() => parts.push(String::new()),
            _ => {}
        }
    }
    parts
}

fn token(node: Node<'_>) -> String {
    token_parts(node).swap_remove(0)
}

fn without_semantics(mut node: Node<'_>) -> Node<'_> {
    while tag(node) == "semantics"
        && let Some(inner) = node.first_element_child()
    {
        node = inner;
    }
    node
}

fn csymbol(node: Node<'_>) -> &str {
    let url = attribute(node, "definitionURL").unwrap_or_default();
    url.strip_prefix("http://www.sbml.org/sbml/symbols/").unwrap_or(url)
}

impl<'a> Importer<'a> {
    /// Reads the expression that [`xml::math`] found.
    pub(super) fn expression(&mut self, root: Node<'a>) -> Option<Expr> {
        if let Some(second) = root.next_sibling_element() {
            return self.report.fail(at(second), "`math` holds more than one expression");
        }
        let mut stacks = Stacks { tasks: vec![Task::Read(root)], ..Stacks::default() };
        while let Some(task) = stacks.tasks.pop() {
            let before = stacks.values.len();
            let made = match task {
                Task::Read(node) => {
                    self.read(without_semantics(node), &mut stacks)?;
                    stacks.values.get(before)
                }
                Task::Apply(node, count) => {
                    let operands = stacks.values.split_off(before - count);
                    self.apply(node, operands, &mut stacks)?;
                    stacks.values.get(before - count)
                }
                Task::Return => {
                    stacks.calls.pop();
                    None
                }
            };
            let size = made.map_or(1, |made| made.ops.len());
            self.quantities.spend(size, at(root), &mut self.report)?;
        }
        stacks.values.pop()
    }

    fn read(&mut self, node: Node<'a>, stacks: &mut Stacks<'a>) -> Option<()> {
        let value = match (tag(node), csymbol(node)) {
            ("apply" | "piecewise", _) => {
                let (operator, operands) = self.operands(node)?;
                stacks.tasks.push(Task::Apply(operator, operands.len()));
                stacks.tasks.extend(operands.into_iter().rev().map(Task::Read));
                return Some(());
            }
            ("ci", _) => self.identifier(node, stacks)?,
            ("cn", _) => number(self.literal(node)?),
            ("csymbol", "time") => leaf(Leaf::Time),
            ("csymbol", "avogadro") => number(AVOGADRO),
            ("true", _) => number(1.0),
            ("false", _) => number(0.0),
            ("pi", _) => number(PI),
            ("exponentiale", _) => number(E),
            ("infinity", _) => number(f64::INFINITY),
            ("notanumber", _) => number(f64::NAN),
            (other, symbol) => {
                let name = excerpt(if other == "csymbol" { symbol } else { other });
                return self
                    .report
                    .fail(at(node), format!("`{name}` is not a value in SBML's MathML"));
            }
        };
        stacks.values.push(value);
        Some(())
    }

    /// The operator and operands of an `apply`; for `piecewise`, each condition before its value.
    fn operands(&mut self, node: Node<'a>) -> Option<(Node<'a>, Vec<Node<'a>>)> {
        let mut children = elements(node);
        let operator = match tag(node) {
            "apply" if !children.is_empty() => children.remove(0),
            "apply" => return self.report.fail(at(node), "this `apply` has no operator"),
            _ => node,
        };
        let (mut operands, count) = (Vec::new(), children.len());
        for (nth, child) in children.into_iter().enumerate() {
            if !is_among(tag(child), "piece otherwise degree logbase") && operator != node {
                operands.push(child);
                continue;
            }
            match (tag(operator), tag(child), &elements(child)[..]) {
                ("piecewise", "piece", &[value, test]) => operands.extend([test, value]),
                ("piecewise", "otherwise", &[value]) if nth + 1 == count => operands.push(value),
                ("root", "degree", &[value]) | ("log", "logbase", &[value]) => {
                    operands.insert(0, value)
                }
                _ => {
                    let message =
                        format!("this `{}` is malformed or out of place", excerpt(tag(child)));
                    return self.report.fail(at(child), message);
                }
            }
        }
        Some((operator, operands))
    }

    fn apply(
        &mut self,
        node: Node<'a>,
        mut operands: Vec<Expr>,
        stacks: &mut Stacks<'a>,
    ) -> Option<()> {
        let (name, count) = (tag(node), operands.len());
        if !self.is_ode && operators::is_circular(name) {
            self.angles.extend(operands.first().cloned());
        }
        let value = match name {
            "ci" => return self.call(node, operands, stacks),
            "csymbol" => {
                let message = match csymbol(node) {
                    "delay" => {
                        "the `delay` function is not supported: a run does not remember its past"
                            .to_owned()
                    }
                    other => format!("the function `{}` is not supported", excerpt(other)),
                };
                return self.report.fail(at(node), message);
            }
            "piecewise" => {
                // Without `otherwise`, the value is undefined where no piece applies.
                if count.is_multiple_of(2) {
                    operands.push(number(f64::NAN));
                }
                let ops = operands.into_iter().flat_map(|operand| operand.ops);
                Expr { ops: ops.chain(std::iter::repeat_n(Op::If, count / 2)).collect() }
            }
            _ => operators::apply(name, &operands).or_else(|| {
                let message = format!("SBML's MathML has no `{}` of {count} values", excerpt(name));
                self.report.fail(at(node), message)
            })?,
        };
        stacks.values.push(value);
        Some(())
    }

    fn call(
        &mut self,
        node: Node<'a>,
        arguments: Vec<Expr>,
        stacks: &mut Stacks<'a>,
    ) -> Option<()> {
        let name = token(node);
        let mut fail = |fault: &str| {
            self.report.error(at(node), format!("the function `{}` {fault}", excerpt(&name)));
            None
        };
        let Some(&definition) = self.functions.get(name.as_str()) else {
            return fail("is not defined");
        };
        let lambda =
            xml::math(definition).map(without_semantics).filter(|&math| tag(math) == "lambda");
        let mut variables = lambda.map(elements).unwrap_or_default();
        let Some(body) = variables.pop().filter(|&body| tag(body) != "bvar") else {
            return fail("has no body");
        };
        let annotations = xml::child(definition, "annotation").map(elements).unwrap_or_default();
        if annotations.into_iter().any(|annotation| is_among(tag(annotation), SPECIAL_FUNCTIONS)) {
            return fail("stands for a random draw or a derivative, which is not supported");
        } else if variables.len() != arguments.len() {
            return fail(&format!("takes {} values, not {}", variables.len(), arguments.len()));
        } else if arguments.len() > MAX_ARGUMENTS {
            return fail(&format!("takes more than {MAX_ARGUMENTS} values, which is the limit"));
        } else if stacks.calls.len() >= self.functions.len() {
            return fail("calls itself, which SBML forbids");
        }
        // Each call walks the definition again.
        self.quantities.spend(definition.range().len() / 64, at(node), &mut self.report)?;
        let names =
            variables.iter().map(|bvar| bvar.first_element_child().map(token).unwrap_or_default());
        stacks.calls.push(names.zip(arguments).collect());
        stacks.tasks.extend([Task::Return, Task::Read(body)]);
        Some(())
    }

    fn identifier(&mut self, node: Node<'a>, stacks: &Stacks<'a>) -> Option<Expr> {
        let name = token(node);
        if let Some(arguments) = stacks.calls.last() {
            let argument = arguments.iter().find(|argument| argument.0 == name);
            return argument.map(|argument| argument.1.clone()).or_else(|| {
                let message = format!("`{}` is not an argument of its function", excerpt(&name));
                self.report.fail(at(node), message)
            });
        }
        let local = self.locals.get(name.as_str()).copied();
        let quantity = local.or_else(|| self.look_up(&name, node))?;
        self.quantities.list[quantity].read = true;
        Some(symbol(quantity))
    }

    fn literal(&mut self, node: Node<'a>) -> Option<f64> {
        let mut parse = |text: &str| xml::parse_number(node, text, &mut self.report);
        let kind = attribute(node, "type").unwrap_or("real");
        match (kind, &token_parts(node)[..]) {
            _ if attribute(node, "base").is_some_and(|base| base != "10") => {}
            ("real" | "integer" | "double", [text]) => return parse(text),
            ("rational", [above, below]) => return Some(parse(above)? / parse(below)?),
            ("e-notation", [mantissa, exponent]) => {
                // Some writers leave an exponent in the mantissa.
                let (digits, more) = mantissa.split_once(['e', 'E']).unwrap_or((mantissa, "0"));
                let exponent = parse(exponent)? + parse(more)?;
                return parse(&format!("{digits}e{exponent}"));
            }
            _ => {}
        }
        self.report
            .fail(at(node), format!("this is not a decimal number of type `{}`", excerpt(kind)))
    }
}

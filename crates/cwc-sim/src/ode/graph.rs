//! Arithmetic in which each distinct subexpression stands once, and its derivatives.

use std::f64::consts::LN_10;

use cwc_core::{Binary, Expr, Leaf, Op, Unary};
use rustc_hash::FxHashMap;

/// Into [`Graph::entries`], and also the register that holds its value.
pub type Node = u32;

/// What a value depends on. One that reads nothing is a number.
pub mod reads {
    /// What only events and switches change.
    pub const HELD: u8 = 1;
    pub const TIME: u8 = 2;
    /// Amounts that rules change.
    pub const STATE: u8 = 4;
    pub const MOVING: u8 = TIME | STATE;
}

pub const ZERO: Node = 0;
pub const ONE: Node = 1;
pub const TIME: Node = 2;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// An input is a leaf.
    pub op: Op,
    pub operands: [Node; 3],
    pub reads: u8,
}

impl Entry {
    pub fn operands(&self) -> &[Node] {
        &self.operands[..self.op.arity()]
    }
}

/// The derivatives of a node that are not zero, by the input, ascending.
pub type Gradient = Vec<(Node, Node)>;

#[derive(Debug)]
pub struct Graph {
    /// Each after its operands.
    pub entries: Vec<Entry>,
    known: FxHashMap<(u64, [Node; 3]), Node>,
}

/// A number that tells operations apart.
pub fn rank(op: Op) -> u64 {
    match op {
        Op::Unary(op) => op as u64,
        Op::Binary(op) => 64 + op as u64,
        _ => 128,
    }
}

impl Graph {
    pub fn new() -> Graph {
        let mut graph = Graph { entries: Vec::new(), known: FxHashMap::default() };
        graph.number(0.0);
        graph.number(1.0);
        graph.input(reads::TIME);
        graph
    }

    pub fn input(&mut self, reads: u8) -> Node {
        let node = self.entries.len();
        self.entries.push(Entry { op: Op::Leaf(Leaf::Local(node)), operands: [ZERO; 3], reads });
        node as Node
    }

    pub fn number(&mut self, value: f64) -> Node {
        let entry = Entry { op: Op::Number(value), operands: [ZERO; 3], reads: 0 };
        self.share((value.to_bits(), [Node::MAX; 3]), entry)
    }

    fn share(&mut self, key: (u64, [Node; 3]), entry: Entry) -> Node {
        *self.known.entry(key).or_insert_with(|| {
            self.entries.push(entry);
            self.entries.len() as Node - 1
        })
    }

    pub fn at(&self, node: Node) -> Entry {
        self.entries[node as usize]
    }

    pub fn value(&self, node: Node) -> Option<f64> {
        if let Op::Number(value) = self.at(node).op { Some(value) } else { None }
    }

    /// It simplifies only where no bit changes, so that a condition comes out here as it does for
    /// the schedule of events.
    pub fn apply(&mut self, op: Op, given: &[Node]) -> Node {
        use Binary::*;
        let mut operands = [ZERO; 3];
        operands[..given.len()].copy_from_slice(given);
        let reads = given.iter().fold(0, |all, &node| all | self.at(node).reads);
        match (op, operands) {
            _ if reads == 0 => {
                let values = operands.map(|node| self.value(node).unwrap_or(f64::NAN));
                return self.number(op.apply(&values, |_| f64::NAN));
            }
            (Op::If, [test, yes, no]) if let Some(value) = self.value(test) => {
                return if value != 0.0 { yes } else { no };
            }
            (Op::Binary(Add | Sub), [same, ZERO, _])
            | (Op::Binary(Add), [ZERO, same, _])
            | (Op::Binary(Mul | Div | Pow), [same, ONE, _])
            | (Op::Binary(Mul), [ONE, same, _]) => return same,
            (Op::Binary(Add | Mul), [a, b, _]) if a > b => operands.swap(0, 1),
            _ => {}
        }
        self.share((rank(op), operands), Entry { op, operands, reads })
    }

    pub fn unary(&mut self, op: Unary, a: Node) -> Node {
        self.apply(Op::Unary(op), &[a])
    }

    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        self.apply(Op::Binary(op), &[a, b])
    }

    /// For each node, whether one of `outputs` needs it. It does not look into those that read none of `reads`.
    pub fn needed(&self, outputs: impl IntoIterator<Item = Node>, reads: u8) -> Vec<bool> {
        let mut needed = vec![false; self.entries.len()];
        outputs.into_iter().for_each(|node| needed[node as usize] = true);
        for (node, entry) in self.entries.iter().enumerate().rev() {
            needed[node] &= entry.reads & reads != 0;
            if needed[node] {
                entry.operands().iter().for_each(|&operand| needed[operand as usize] = true);
            }
        }
        needed
    }

    /// A node that reads no state, as a function of the time. Its locals are registers.
    pub fn expr(&self, node: Node) -> Expr {
        let (mut ops, mut waiting) = (Vec::new(), vec![node]);
        while let Some(node) = waiting.pop() {
            let entry = self.at(node);
            ops.push(match node {
                TIME => Op::Leaf(Leaf::Time),
                _ if entry.reads & reads::TIME == 0 => Op::Leaf(Leaf::Local(node as usize)),
                _ => {
                    waiting.extend(entry.operands());
                    entry.op
                }
            });
        }
        ops.reverse();
        Expr { ops }
    }

    /// The gradient of each output with respect to the state; `None` if that takes over `max_nodes`.
    pub fn gradients(&mut self, outputs: &[Node], max_nodes: usize) -> Option<Vec<Gradient>> {
        let needed = self.needed(outputs.iter().copied(), reads::STATE);
        let (mut gradients, mut size) = (vec![Gradient::new(); needed.len()], 0);
        for node in (0..needed.len()).filter(|&node| needed[node]) {
            let entry = self.entries[node];
            gradients[node] = match entry.op {
                Op::Leaf(_) => vec![(node as Node, ONE)],
                _ => self.chain(node as Node, entry.operands.map(|it| &gradients[it as usize])),
            };
            size += gradients[node].len();
            if self.entries.len() + size / 8 > max_nodes {
                return None;
            }
        }
        Some(outputs.iter().map(|&node| gradients[node as usize].clone()).collect())
    }

    fn chain(&mut self, node: Node, [of_a, of_b, of_c]: [&Gradient; 3]) -> Gradient {
        let Entry { op, operands: [a, b, _], .. } = self.at(node);
        // A choice selects, since the branch that is not taken may be no number.
        let (test, parts) = match op {
            Op::If => (Some(a), [of_b, of_c]),
            Op::Binary(Binary::Min) => (Some(self.binary(Binary::Less, a, b)), [of_a, of_b]),
            Op::Binary(Binary::Max) => (Some(self.binary(Binary::Greater, a, b)), [of_a, of_b]),
            _ => (None, [of_a, of_b]),
        };
        let slopes = [0, 1].map(|nth| {
            if test.is_some() || parts[nth].is_empty() { ZERO } else { self.slope(node, nth) }
        });
        let mut parts = parts.map(|part| part.iter().peekable());
        let mut gradient = Gradient::new();
        while let Some(input) = parts.iter_mut().filter_map(|it| Some(it.peek()?.0)).min() {
            let inner =
                parts.each_mut().map(|it| it.next_if(|it| it.0 == input).map_or(ZERO, |it| it.1));
            let derivative = match test {
                Some(test) => self.apply(Op::If, &[test, inner[0], inner[1]]),
                None => {
                    let terms = [0, 1].map(|nth| match (slopes[nth], inner[nth]) {
                        (ZERO, _) | (_, ZERO) => ZERO,
                        (slope, inner) => self.binary(Binary::Mul, slope, inner),
                    });
                    self.binary(Binary::Add, terms[0], terms[1])
                }
            };
            gradient.extend((derivative != ZERO).then_some((input, derivative)));
        }
        gradient
    }

    /// The derivative of a node by one of its operands.
    fn slope(&mut self, node: Node, nth: usize) -> Node {
        use {Binary::*, Unary::*};
        let Entry { op, operands: [a, b, _], .. } = self.at(node);
        let minus_one = self.number(-1.0);
        match (op, nth) {
            (Op::Binary(Add), _) | (Op::Binary(Sub), 0) => ONE,
            (Op::Binary(Sub) | Op::Unary(Neg), _) => minus_one,
            (Op::Binary(Mul), _) => [b, a][nth],
            (Op::Binary(Div), 0) => self.binary(Div, ONE, b),
            (Op::Binary(Div), _) => {
                let ratio = self.binary(Div, node, b);
                self.unary(Neg, ratio)
            }
            (Op::Binary(Pow), 0) => {
                let lower = self.binary(Sub, b, ONE);
                let power = self.binary(Pow, a, lower);
                self.binary(Mul, b, power)
            }
            (Op::Binary(Pow), _) => {
                let logarithm = self.unary(Ln, a);
                self.binary(Mul, node, logarithm)
            }
            (Op::Unary(Abs), _) => {
                let is_negative = self.binary(Less, a, ZERO);
                self.apply(Op::If, &[is_negative, minus_one, ONE])
            }
            (Op::Unary(Exp), _) => node,
            (Op::Unary(Ln), _) => self.binary(Div, ONE, a),
            (Op::Unary(op @ (Log10 | Sqrt)), _) => {
                let (above, below) = if op == Sqrt { (0.5, node) } else { (1.0 / LN_10, a) };
                let above = self.number(above);
                self.binary(Div, above, below)
            }
            (Op::Unary(Sin), _) => self.unary(Cos, a),
            (Op::Unary(Cos), _) => {
                let sine = self.unary(Sin, a);
                self.unary(Neg, sine)
            }
            (Op::Unary(Sinh), _) => self.unary(Cosh, a),
            (Op::Unary(Cosh), _) => self.unary(Sinh, a),
            (Op::Unary(op @ (Tan | Tanh)), _) => {
                self.one_and_square(if op == Tan { Add } else { Sub }, node)
            }
            (Op::Unary(op @ (Asin | Acos | Atan | Asinh | Acosh | Atanh)), _) => {
                let mut below =
                    self.one_and_square(if matches!(op, Atan | Asinh) { Add } else { Sub }, a);
                if op == Acosh {
                    below = self.unary(Neg, below);
                }
                if !matches!(op, Atan | Atanh) {
                    below = self.unary(Sqrt, below);
                }
                self.binary(Div, if op == Acos { minus_one } else { ONE }, below)
            }
            // The rest are level between their jumps.
            _ => ZERO,
        }
    }

    /// `1 + x²` or `1 - x²`.
    fn one_and_square(&mut self, op: Binary, x: Node) -> Node {
        let square = self.binary(Binary::Mul, x, x);
        self.binary(op, ONE, square)
    }
}

#[cfg(test)]
mod tests {
    use super::super::code::{Code, Digits};
    use super::*;

    #[test]
    fn each_derivative_is_the_limit_of_differences() {
        use Binary::*;
        let functions = cwc_syntax::FUNCTIONS.map(|function| function.1);
        let signs = [Add, Sub, Mul, Div, Pow].map(Op::Binary);
        for op in functions.into_iter().chain(signs).chain([Op::Unary(Unary::Neg)]) {
            let mut graph = Graph::new();
            let [x, y] = [(); 2].map(|()| graph.input(reads::STATE));
            let operands = [graph.binary(Mul, x, y), graph.binary(Add, x, y), y];
            let output = graph.apply(op, &operands[..op.arity()]);
            let gradient = graph.gradients(&[output], 1000).unwrap().remove(0);
            let outputs = gradient.iter().map(|it| it.1).chain([output]);
            let code = Code::new(&graph, outputs, reads::MOVING, Digits::Fast);
            let mut compared = 0;
            for point in [[0.3, 0.9], [1.7, 1.1], [-0.4, 0.7]] {
                let value = |node: Node, moved: Node, by: f64| {
                    let numbers = (0..graph.entries.len()).map(|it| graph.value(it as Node));
                    let mut registers = Vec::from_iter(numbers.map(Option::unwrap_or_default));
                    (registers[x as usize], registers[y as usize]) = point.into();
                    registers[moved as usize] += by;
                    code.run(&mut registers);
                    registers[node as usize]
                };
                for input in [x, y] {
                    let expected =
                        (value(output, input, 1e-6) - value(output, input, -1e-6)) / 2e-6;
                    let found = gradient.iter().find(|it| it.0 == input).map_or(ZERO, |it| it.1);
                    if expected.is_finite() {
                        assert!(
                            (value(found, x, 0.0) - expected).abs() < 1e-6,
                            "{op:?} at {point:?}"
                        );
                        compared += 1;
                    }
                }
            }
            assert!(compared > 0 || op == Op::Unary(Unary::Factorial), "{op:?}");
        }
    }
}

//! Straight-line code on registers. Like operations stand together, so that a run of them takes
//! one dispatch.

use cwc_core::{Binary, Op, Unary};

use super::graph::{Graph, Node, rank};

/// How powers and exponentials are worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Digits {
    /// To the bit as [`cwc_core::Expr`] does.
    Same,
    /// By multiplying, or by the target's own library.
    Fast,
}

#[derive(Debug)]
pub struct Code {
    /// Each operation, and where its instructions end.
    runs: Vec<(Op, usize)>,
    /// The result, and then the operands.
    instructions: Vec<[Node; 4]>,
    digits: Digits,
}

impl Code {
    /// Works out what `outputs` need, as far as it reads one of `reads`.
    pub fn new(
        graph: &Graph,
        outputs: impl IntoIterator<Item = Node>,
        reads: u8,
        digits: Digits,
    ) -> Code {
        let needed = graph.needed(outputs, reads);
        let (mut depths, mut order) = (vec![0_u64; needed.len()], Vec::new());
        for (node, entry) in graph.entries.iter().enumerate().filter(|it| needed[it.0]) {
            if let Some(deepest) = entry.operands().iter().map(|&it| depths[it as usize]).max() {
                depths[node] = deepest + 1;
                order.push((depths[node] << 8 | rank(entry.op), node as Node));
            }
        }
        order.sort_unstable();
        let mut code = Code { runs: Vec::new(), instructions: Vec::new(), digits };
        for (_, node) in order {
            let (op, [a, b, c]) = (graph.at(node).op, graph.at(node).operands);
            code.instructions.push([node, a, b, c]);
            code.runs.pop_if(|last| last.0 == op);
            code.runs.push((op, code.instructions.len()));
        }
        code
    }

    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn run(&self, registers: &mut [f64]) {
        #[inline(always)]
        fn each(run: &[[Node; 4]], registers: &mut [f64], apply: impl Fn(f64, f64) -> f64) {
            for &[to, a, b, _] in run {
                registers[to as usize] = apply(registers[a as usize], registers[b as usize]);
            }
        }
        let (mut start, is_fast) = (0, self.digits == Digits::Fast);
        for &(op, end) in &self.runs {
            let run = &self.instructions[std::mem::replace(&mut start, end)..end];
            match op {
                Op::Binary(Binary::Add) => each(run, registers, |a, b| a + b),
                Op::Binary(Binary::Sub) => each(run, registers, |a, b| a - b),
                Op::Binary(Binary::Mul) => each(run, registers, |a, b| a * b),
                Op::Binary(Binary::Div) => each(run, registers, |a, b| a / b),
                Op::Binary(Binary::Pow) if is_fast => each(run, registers, power),
                Op::Unary(Unary::Exp) if is_fast => each(run, registers, |a, _| a.exp()),
                Op::Binary(op) => each(run, registers, |a, b| op.apply(a, b)),
                Op::Unary(op) => each(run, registers, |a, _| op.apply(a)),
                _ => {
                    for &[to, test, yes, no] in run {
                        let taken = if registers[test as usize] != 0.0 { yes } else { no };
                        registers[to as usize] = registers[taken as usize];
                    }
                }
            }
        }
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    match exponent as i32 {
        whole if f64::from(whole) != exponent => base.powf(exponent),
        2 => base * base,
        whole @ 0..=16 => base.powi(whole),
        _ => base.powf(exponent),
    }
}

//! Straight-line arithmetic on registers, for all that a reaction's `k · a · b` cannot say.

use cwc_core::{Binary, Expr, Leaf, Op, Unary, binomial};
use rustc_hash::FxHashMap;

use crate::vector::Arithmetic;

pub type Register = u32;

/// The register that always holds 1.
pub const ONE: Register = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    AtLeast,
    /// Matches times a rate. Zero if either is, and otherwise not a number if the rate is negative.
    TimesRate,
    Binomial,
    If,
    Unary(Unary),
    Binary(Binary),
}

impl Operation {
    #[inline(always)]
    pub fn apply(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Operation::Add => a + b,
            Operation::Sub => a - b,
            Operation::Mul => a * b,
            Operation::Div => a / b,
            Operation::AtLeast => f64::from(a >= b),
            Operation::TimesRate if a == 0.0 || b == 0.0 => 0.0,
            Operation::TimesRate => a * if b < 0.0 { f64::NAN } else { b },
            _ => self.apply_rare(a, b, c),
        }
    }

    #[inline(never)]
    fn apply_rare(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Operation::Unary(op) => op.apply(a),
            Operation::Binary(op) => op.apply(a, b),
            Operation::If if a != 0.0 => b,
            Operation::If => c,
            _ => binomial(a as u64, b as u64),
        }
    }

    /// The same in each lane, or `None` if vectors lack the operation.
    #[inline(always)]
    pub fn on_vectors<V: Arithmetic>(self, [a, b, c]: [V; 3]) -> Option<V> {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        Some(match self {
            Operation::Add => a.add(b),
            Operation::Sub => a.sub(b),
            Operation::Mul => a.mul(b),
            Operation::Div => a.div(b),
            Operation::AtLeast => b.at_most(a).and(one),
            // All ones is not a number.
            Operation::TimesRate => {
                a.mul(b).or(b.at_most(zero)).and(a.differs(zero)).and(b.differs(zero))
            }
            Operation::If => a.differs(zero).select(b, c),
            Operation::Unary(Unary::Neg) => a.xor(V::splat(-0.0)),
            Operation::Unary(Unary::Abs) => a.and(V::bits(u64::MAX >> 1)),
            Operation::Unary(Unary::Not) => a.differs(zero).select(zero, one),
            Operation::Binary(Binary::Min) => a.below(b).or(a.differs(a)).select(a, b),
            Operation::Binary(Binary::Max) => b.below(a).or(a.differs(a)).select(a, b),
            Operation::Binary(Binary::Less) => a.below(b).and(one),
            Operation::Binary(Binary::Greater) => b.below(a).and(one),
            Operation::Binary(Binary::Equal) => a.differs(b).select(zero, one),
            Operation::Binary(Binary::NotEqual) => a.differs(b).and(one),
            Operation::Binary(Binary::And) => a.differs(zero).and(b.differs(zero)).and(one),
            Operation::Binary(Binary::Or) => a.differs(zero).or(b.differs(zero)).and(one),
            _ => return None,
        })
    }

    /// Distinct for each operation.
    fn key(self) -> u32 {
        match self {
            Operation::Add => 0,
            Operation::Sub => 1,
            Operation::Mul => 2,
            Operation::Div => 3,
            Operation::AtLeast => 4,
            Operation::TimesRate => 5,
            Operation::Binomial => 6,
            Operation::If => 7,
            Operation::Unary(op) => 0x100 + op as u32,
            Operation::Binary(op) => 0x200 + op as u32,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    pub to: Register,
    pub from: [Register; 3],
}

#[inline(always)]
pub fn execute(code: &[Instruction], registers: &mut [f64]) {
    for &Instruction { operation, to, from: [a, b, c] } in code {
        let operands = [registers[a as usize], registers[b as usize], registers[c as usize]];
        registers[to as usize] = operation.apply(operands);
    }
}

/// Writes code, working out what is constant and computing nothing twice.
pub struct CodeBuilder {
    /// The value of each register at the start.
    pub values: Vec<f64>,
    varies: Vec<bool>,
    code: Vec<Instruction>,
    known: FxHashMap<[u32; 4], Register>,
}

impl CodeBuilder {
    pub fn new() -> CodeBuilder {
        let mut builder = CodeBuilder {
            values: Vec::new(),
            varies: Vec::new(),
            code: Vec::new(),
            known: FxHashMap::default(),
        };
        builder.number(1.0);
        builder
    }

    fn register(&mut self, value: f64, varies: bool) -> Register {
        self.values.push(value);
        self.varies.push(varies);
        self.values.len() as Register - 1
    }

    /// A register that the engine writes.
    pub fn input(&mut self, value: f64) -> Register {
        self.register(value, true)
    }

    pub fn number(&mut self, value: f64) -> Register {
        let key = [u32::MAX, value.to_bits() as u32, (value.to_bits() >> 32) as u32, 0];
        self.known.get(&key).copied().unwrap_or_else(|| {
            let register = self.register(value, false);
            self.known.insert(key, register);
            register
        })
    }

    pub fn constant(&self, register: Register) -> Option<f64> {
        (!self.varies[register as usize]).then(|| self.values[register as usize])
    }

    fn emit(&mut self, operation: Operation, from: [Register; 3]) -> Register {
        let value = operation.apply(from.map(|operand| self.values[operand as usize]));
        if from.iter().all(|&operand| self.constant(operand).is_some()) {
            return self.number(value);
        }
        let key = [operation.key(), from[0], from[1], from[2]];
        self.known.get(&key).copied().unwrap_or_else(|| {
            let to = self.register(value, true);
            self.code.push(Instruction { operation, to, from });
            self.known.insert(key, to);
            to
        })
    }

    pub fn binary(&mut self, operation: Operation, a: Register, b: Register) -> Register {
        match operation {
            Operation::Mul | Operation::Div | Operation::TimesRate if b == ONE => a,
            Operation::Mul if a == ONE => b,
            _ => self.emit(operation, [a, b, ONE]),
        }
    }

    pub fn with_number(&mut self, operation: Operation, a: Register, number: f64) -> Register {
        let b = self.number(number);
        self.binary(operation, a, b)
    }

    /// The sum of counts.
    pub fn sum(&mut self, mut terms: Vec<Register>) -> Register {
        terms.retain(|&term| self.constant(term) != Some(0.0));
        // In pairs, so that a change to one term touches few instructions.
        while terms.len() > 1 {
            let pair = |pair: &[Register]| match *pair {
                [a, b] => self.binary(Operation::Add, a, b),
                _ => pair[0],
            };
            terms = terms.chunks(2).map(pair).collect();
        }
        terms.pop().unwrap_or_else(|| self.number(0.0))
    }

    /// One operation of an expression, with exactly the value that [`Op::apply`] gives.
    pub fn op(&mut self, op: Op, parts: &[Register], leaf: &dyn Fn(Leaf) -> Register) -> Register {
        match op {
            Op::Number(number) => self.number(number),
            Op::Leaf(name) => leaf(name),
            Op::Unary(op) => self.emit(Operation::Unary(op), [parts[0], ONE, ONE]),
            Op::Draw(_) => unreachable!("no rate or count draws"),
            Op::If => self.emit(Operation::If, [parts[0], parts[1], parts[2]]),
            Op::Binary(Binary::LessEq) => self.binary(Operation::AtLeast, parts[1], parts[0]),
            Op::Binary(op) => {
                let operation = match op {
                    Binary::Add => Operation::Add,
                    Binary::Sub => Operation::Sub,
                    Binary::Mul => Operation::Mul,
                    Binary::Div => Operation::Div,
                    Binary::GreaterEq => Operation::AtLeast,
                    op => Operation::Binary(op),
                };
                self.binary(operation, parts[0], parts[1])
            }
        }
    }

    pub fn expr(&mut self, expr: &Expr, leaf: &dyn Fn(Leaf) -> Register) -> Register {
        expr.fold(|op, parts| self.op(op, parts, leaf))
    }

    /// Like [`CodeBuilder::expr`], but the small powers of Hill functions become products, which may
    /// differ in the last bit.
    pub fn rate(&mut self, expr: &Expr, leaf: &dyn Fn(Leaf) -> Register) -> Register {
        expr.fold(|op, parts: &mut [Register]| {
            let is_power = op == Op::Binary(Binary::Pow) && self.constant(parts[0]).is_none();
            match if is_power { self.constant(parts[1]) } else { None } {
                Some(power @ (2.0 | 3.0 | 4.0)) => (1..power as u32)
                    .fold(parts[0], |product, _| self.binary(Operation::Mul, product, parts[0])),
                _ => self.op(op, parts, leaf),
            }
        })
    }

    /// The instructions that these registers depend on.
    pub fn needed(&self, results: &[Register]) -> Vec<Instruction> {
        let mut needed = vec![false; self.values.len()];
        results.iter().for_each(|&result| needed[result as usize] = true);
        for instruction in self.code.iter().rev() {
            if needed[instruction.to as usize] {
                instruction.from.iter().for_each(|&operand| needed[operand as usize] = true);
            }
        }
        self.code.iter().filter(|instruction| needed[instruction.to as usize]).copied().collect()
    }
}

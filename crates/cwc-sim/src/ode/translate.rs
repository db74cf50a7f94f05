//! From the formulas of a network to the graph of their limit for large numbers.

use cwc_core::events::changing_params;
use cwc_core::{Binary, Expr, Law, Leaf, Model, Op, Unary};
use cwc_network::{Exactly, Factor, MatchCount, Network, Reaction, Total};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, ONE, TIME, ZERO, reads};

/// Where `exp` of a function of the time passes these, a bell is under way. A step must end there.
const BELL_LEVELS: [f64; 3] = [-20.0, -4.0, -0.5];

/// What an expression is for, which decides what becomes of its jumps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// They are held between turns.
    Rate,
    /// They are watched.
    Condition,
    Sample,
}

/// A comparison or a rounding whose turns must be found.
#[derive(Clone, Debug)]
pub struct Switch {
    pub test: Node,
    /// The input that rates read in its place.
    pub mode: Option<Node>,
    /// The test, if it reads the time and no state.
    pub by_time: Option<Expr>,
}

/// A species, and the node and the factor whose product it gains in a unit of time.
pub type Gain = (usize, Node, f64);

/// The atom of this species changes, and yet a place or an exact match depends on it.
pub struct NoLimit(pub usize);

pub struct Translator<'a> {
    pub graph: Graph,
    model: &'a Model,
    network: &'a Network,
    pub amounts: Vec<Node>,
    pub params: Vec<Node>,
    pub switches: Vec<Switch>,
    /// An input. While it is not 0, rates read the tests of the state, and not their modes.
    pub released: Node,
    watched: FxHashMap<(Node, Purpose), Node>,
    counts: FxHashMap<(usize, Purpose), Node>,
}

impl<'a> Translator<'a> {
    pub fn new(model: &'a Model, network: &'a Network, amounts: &[f64], params: &[f64]) -> Self {
        let mut graph = Graph::new();
        let mut moves = vec![false; amounts.len()];
        for reaction in &network.reactions {
            let changed = reaction.changes.iter().map(|change| &change.0);
            changed.chain(&reaction.real_species).for_each(|&species| moves[species] = true);
        }
        let amounts = Vec::from_iter(amounts.iter().enumerate().map(|(at, &amount)| match at {
            _ if moves[at] => graph.input(reads::STATE),
            _ if network.species[at].varies => graph.input(reads::HELD),
            _ => graph.number(amount),
        }));
        let params = params.iter().zip(changing_params(model));
        let params = Vec::from_iter(params.map(|(&value, changes)| {
            if changes { graph.input(reads::HELD) } else { graph.number(value) }
        }));
        let released = graph.input(reads::HELD);
        let (switches, watched, counts) = Default::default();
        Translator { graph, model, network, amounts, params, switches, released, watched, counts }
    }

    /// The flux of a reaction, and the changes that it makes.
    pub fn reaction(
        &mut self,
        reaction: &Reaction,
        starting_params: &[f64],
    ) -> Result<(Node, Vec<Gain>), NoLimit> {
        let rate = &self.model.rules[reaction.rule].rate;
        let locals = self.sums(&reaction.propensity.locals)?;
        let real = self.model.real_amounts().map_or(&[][..], |it| it.copies_in(reaction.rule));
        let mut changes = reaction.changes.clone();
        let (mut orders, mut computed) = (Vec::new(), Vec::new());
        for (copies, &species) in real.iter().zip(&reaction.real_species) {
            let at = changes.iter().position(|change| change.0 == species).unwrap_or_else(|| {
                changes.push((species, 0.0));
                changes.len() - 1
            });
            let sign = if copies.is_product { 1.0 } else { -1.0 };
            changes[at].1 -= sign;
            if copies.value.leaves().all(|leaf| matches!(leaf, Leaf::Param(_))) {
                let value = copies.value.value(starting_params, &[], 0.0);
                // It is added last, so that a very small one is not lost beside the stand-ins.
                computed.push((species, self.graph.number(sign * value)));
                orders.extend((!copies.is_product).then_some((species, value)));
            } else {
                computed.push((species, self.expr(&copies.value, &locals, Purpose::Rate)?));
            }
        }
        let matches = self.matches(&reaction.propensity.matches, &orders)?;
        let value = self.expr(&rate.expr, &locals, Purpose::Rate)?;
        let mut flux = self.graph.binary(Binary::Mul, matches, value);
        // Without a match, the value of the expression does not matter.
        if matches == ZERO || rate.law == Law::PerMatch && self.graph.at(value).reads != 0 {
            flux = self.graph.apply(Op::If, &[matches, flux, ZERO]);
        }
        let whole = changes.into_iter().filter(|change| change.1 != 0.0);
        let mut changes = Vec::from_iter(whole.map(|(species, by)| (species, flux, by)));
        for (species, copies) in computed {
            changes.push(match self.graph.value(copies) {
                Some(by) => (species, flux, by),
                None => (species, self.graph.binary(Binary::Mul, copies, flux), 1.0),
            });
        }
        Ok((flux, changes))
    }

    /// `real` lists the orders for which one chosen copy stands.
    fn matches(&mut self, count: &MatchCount, real: &[(usize, f64)]) -> Result<Node, NoLimit> {
        let (mut product, mut divisor) = (ONE, 1.0);
        for factor in &count.factors {
            let value = match *factor {
                // The shift by a few copies vanishes in the limit.
                Factor::Choose { species, copies, .. } => {
                    let own = || real.iter().filter(|it| it.0 == species).map(|it| it.1);
                    let order = (copies as usize - own().count()) as f64 + own().sum::<f64>();
                    divisor *= libm::tgamma(order + 1.0);
                    let order = self.graph.number(order);
                    self.graph.binary(Binary::Pow, self.amounts[species], order)
                }
                Factor::AtLeast(..) => ONE,
                Factor::Marker(species) if self.fixed(species)? > 0.0 => ONE,
                Factor::Exactly(ref wanted) if self.holds(wanted)? => ONE,
                Factor::Marker(_) | Factor::Exactly(_) => return Ok(ZERO),
            };
            if value == ZERO {
                return Ok(ZERO);
            }
            product = self.graph.binary(Binary::Mul, product, value);
        }
        for class in &count.symmetries {
            // A compartment with an amount that changes is not empty in the limit.
            let equal = class.iter().filter(|empty| self.holds(empty).unwrap_or(false)).count();
            divisor *= libm::tgamma(equal as f64 + 1.0);
        }
        let divisor = self.graph.number(divisor);
        Ok(self.graph.binary(Binary::Div, product, divisor))
    }

    fn fixed(&self, species: usize) -> Result<f64, NoLimit> {
        self.graph.value(self.amounts[species]).ok_or(NoLimit(species))
    }

    fn holds(&self, wanted: &Exactly) -> Result<bool, NoLimit> {
        if wanted.iter().any(|&(species, n)| self.fixed(species).is_ok_and(|has| has != n)) {
            return Ok(false);
        }
        wanted.iter().try_for_each(|&(species, _)| self.fixed(species).map(drop)).map(|()| true)
    }

    fn sums(&mut self, sums: &[Vec<MatchCount>]) -> Result<Vec<Node>, NoLimit> {
        sums.iter().map(|terms| self.sum(terms)).collect()
    }

    fn sum(&mut self, terms: &[MatchCount]) -> Result<Node, NoLimit> {
        let terms = terms.iter().map(|term| self.matches(term, &[])).collect::<Result<_, _>>()?;
        Ok(self.total(terms))
    }

    /// Adds in pairs, which keeps the gradients of the partial sums short.
    fn total(&mut self, mut terms: Vec<Node>) -> Node {
        while terms.len() > 1 {
            let add =
                |two: &[Node]| self.graph.binary(Binary::Add, two[0], *two.get(1).unwrap_or(&ZERO));
            terms = terms.chunks(2).map(add).collect();
        }
        terms.pop().unwrap_or(ZERO)
    }

    /// One of the model's counts.
    pub fn count(&mut self, count: usize, purpose: Purpose) -> Result<Node, NoLimit> {
        if let Some(&known) = self.counts.get(&(count, purpose)) {
            return Ok(known);
        }
        let node = match &self.network.counts[count] {
            Total::Matches(terms) => self.sum(terms)?,
            Total::Sum(expr, compartments) => {
                let mut terms = Vec::new();
                for compartment in compartments {
                    let mut test = self.matches(&compartment.matches, &[])?;
                    for factor in &compartment.matches.factors {
                        if let Factor::AtLeast(species, copies) = *factor {
                            let operands =
                                [self.amounts[species], self.graph.number(copies as f64)];
                            let has = self.apply(Op::Binary(Binary::GreaterEq), &operands, purpose);
                            test = self.graph.binary(Binary::And, test, has);
                        }
                    }
                    let locals = self.sums(&compartment.locals)?;
                    let value = self.expr(expr, &locals, purpose)?;
                    terms.push(self.graph.apply(Op::If, &[test, value, ZERO]));
                }
                self.total(terms)
            }
        };
        self.counts.insert((count, purpose), node);
        Ok(node)
    }

    pub fn expr(
        &mut self,
        expr: &Expr,
        locals: &[Node],
        purpose: Purpose,
    ) -> Result<Node, NoLimit> {
        let mut fault = None;
        let node = expr.fold(|op, operands: &mut [Node]| match op {
            Op::Number(value) => self.graph.number(value),
            Op::Leaf(Leaf::Time) => TIME,
            Op::Leaf(Leaf::Param(param)) => self.params[param],
            Op::Leaf(Leaf::Local(local)) => locals[local],
            Op::Leaf(Leaf::Count(count)) => self.count(count, purpose).unwrap_or_else(|error| {
                fault = Some(error);
                ZERO
            }),
            _ => self.apply(op, operands, purpose),
        });
        fault.map_or(Ok(node), Err)
    }

    /// Whether a value is not 0, as a test whose turns are found.
    pub fn truth(&mut self, node: Node, purpose: Purpose) -> Node {
        use Binary::*;
        match self.graph.at(node).op {
            Op::Binary(op) if op.is_comparison() => node,
            Op::Binary(And | Or) | Op::Unary(Unary::Not) => node,
            Op::If if self.graph.at(node).operands[0] == self.released => node,
            _ if self.graph.at(node).reads & reads::MOVING == 0 => node,
            _ => self.apply(Op::Binary(NotEqual), &[node, ZERO], purpose),
        }
    }

    fn apply(&mut self, op: Op, given: &[Node], purpose: Purpose) -> Node {
        use {Binary::*, Unary::*};
        let moving = given.iter().fold(0, |all, &it| all | self.graph.at(it).reads) & reads::MOVING;
        if purpose == Purpose::Sample || moving == 0 {
            return self.graph.apply(op, given);
        }
        let is_input = purpose == Purpose::Rate && moving == reads::TIME;
        match (op, given) {
            (Op::Binary(op), _) if op.is_comparison() => self.watch(Op::Binary(op), given, purpose),
            (Op::Unary(Floor | Ceil | Round), _) => self.watch(op, given, purpose),
            (Op::Binary(And | Or) | Op::Unary(Not) | Op::If, _) => {
                let mut operands = given.to_vec();
                for operand in operands.iter_mut().take(if op == Op::If { 1 } else { 2 }) {
                    *operand = self.truth(*operand, purpose);
                }
                self.graph.apply(op, &operands)
            }
            // A kink can begin a pulse as well as a jump can.
            (Op::Binary(op @ (Min | Max)), &[a, b]) if is_input => {
                let test =
                    self.watch(Op::Binary(if op == Min { Greater } else { Less }), given, purpose);
                self.graph.apply(Op::If, &[test, b, a])
            }
            (Op::Unary(Abs), &[a]) if is_input => {
                let is_negative = self.watch(Op::Binary(Less), &[a, ZERO], purpose);
                let minus_one = self.graph.number(-1.0);
                let sign = self.graph.apply(Op::If, &[is_negative, minus_one, ONE]);
                self.graph.binary(Mul, sign, a)
            }
            (Op::Unary(Exp), &[a]) if is_input => {
                for level in BELL_LEVELS {
                    let level = self.graph.number(level);
                    self.watch(Op::Binary(Greater), &[a, level], purpose);
                }
                self.graph.apply(op, given)
            }
            _ => self.graph.apply(op, given),
        }
    }

    /// Makes a switch of a test, and gives what stands for it.
    fn watch(&mut self, op: Op, operands: &[Node], purpose: Purpose) -> Node {
        let (graph, switches) = (&mut self.graph, &mut self.switches);
        let test = graph.apply(op, operands);
        *self.watched.entry((test, purpose)).or_insert_with(|| {
            let by_time = (graph.at(test).reads & reads::STATE == 0).then(|| graph.expr(test));
            let mode = (purpose == Purpose::Rate).then(|| graph.input(reads::HELD));
            let stand_in = match mode {
                Some(mode) if by_time.is_none() => {
                    graph.apply(Op::If, &[self.released, test, mode])
                }
                _ => mode.unwrap_or(test),
            };
            switches.push(Switch { test, mode, by_time });
            stand_in
        })
    }
}

//! Writes the loop of a kernel.
//!
//! A step has three passes over the pairs of lanes: choose a reaction, draw the wait, and fire. Each
//! is a short chain, which the processor overlaps with that of the next pair.

use wasm_encoder::BlockType;

use super::body::{self, *};
use crate::exact::network::code::{ONE, Register};
use crate::exact::network::compile::CompiledNetwork;
use crate::exact::network::kernel::{HORIZON, NEXT, RANDOM, TIME};
use crate::random::{Generator, minus_logarithm, next_time};
use crate::vector::{Arithmetic, MAX_LANES, Row, Two};

/// Longer code takes the browser too long to optimise.
const MAX_INSTRUCTIONS: usize = 500;

/// The first rows of the tables pass values from one pass to the next.
const WAIT: usize = 0;
const CHOSEN: usize = 1;

/// The rest of the tables: a record for each reaction, and then the constants.
#[derive(Debug)]
pub struct Layout {
    /// The registers that reactions change. A record has what each gains, and last the firings.
    changed: Vec<Register>,
}

impl Layout {
    fn record_len(&self) -> usize {
        (self.changed.len() + 1).next_multiple_of(2)
    }

    /// In numbers from the start of the tables.
    fn record(&self, reaction: usize) -> usize {
        (CHOSEN + 1) * MAX_LANES + reaction * self.record_len()
    }

    /// How often a kernel of one lane has fired a reaction since this was last asked.
    pub fn take_firings(&self, tables: &mut [Row], reaction: usize) -> u64 {
        std::mem::take(cell(tables, self.record(reaction + 1) - 1)).to_bits()
    }

    /// The reaction that the first lane fired last.
    pub fn last_reaction(&self, tables: &[Row]) -> usize {
        tables[CHOSEN].0[0].to_bits().wrapping_neg() as usize
    }
}

fn cell(tables: &mut [Row], at: usize) -> &mut f64 {
    &mut tables[at / MAX_LANES].0[at % MAX_LANES]
}

/// The module and its tables. With one lane, the second of the pair must be a copy of it.
pub fn generate(network: &CompiledNetwork, lanes: usize) -> Option<(Vec<u8>, Vec<Row>, Layout)> {
    if network.code.len() > MAX_INSTRUCTIONS {
        return None;
    }
    let mut changed = network.state.clone();
    changed.retain(|&register| network.reactions.iter().any(|it| it.change(register) != 0.0));
    let layout = Layout { changed };
    let constants_at = layout.record(network.reactions.len());
    let pairs: Vec<_> = (0..lanes.div_ceil(2))
        .map(|index| Pair { network, layout: &layout, index, is_solo: lanes == 1 })
        .collect();

    body::begin(8 * constants_at);
    write(&|code| _ = code.loop_(BlockType::Empty));
    pairs.iter().for_each(Pair::choose);
    pairs.chunks(2).for_each(draw_waits);
    pairs.iter().try_for_each(Pair::fire)?;
    write(&|code| {
        code.local_get(STOPS).local_get(ACTIVE).i32_and().i32_eqz();
        code.local_get(STEPS).i32_const(1).i32_sub().local_tee(STEPS).i32_const(0).i32_ne();
        code.i32_and().br_if(0).end().local_get(STEPS).end();
    });
    let (module, constants) = body::finish();

    let mut tables = vec![Row::default(); (constants_at + 2 * constants.len()).div_ceil(MAX_LANES)];
    for (index, reaction) in network.reactions.iter().enumerate() {
        for (at, &register) in (layout.record(index)..).zip(&layout.changed) {
            *cell(&mut tables, at) = reaction.change(register);
        }
    }
    for at in 0..2 * constants.len() {
        *cell(&mut tables, constants_at + at) = f64::from_bits(constants[at / 2]);
    }
    Some((module, tables, layout))
}

/// The logarithm is the longest chain, so two pairs take it together.
fn draw_waits(pairs: &[Pair<'_>]) {
    free_locals();
    match pairs {
        [one, other] => {
            let waits = minus_logarithm(Two(one.load(TABLES, WAIT), other.load(TABLES, WAIT)));
            one.store(waits.0, TABLES, WAIT);
            other.store(waits.1, TABLES, WAIT);
        }
        _ => pairs[0].store(minus_logarithm(pairs[0].load(TABLES, WAIT)), TABLES, WAIT),
    }
}

/// Two lanes side by side.
struct Pair<'a> {
    network: &'a CompiledNetwork,
    layout: &'a Layout,
    index: usize,
    is_solo: bool,
}

impl Pair<'_> {
    fn bytes(&self, row: usize) -> usize {
        size_of::<Row>() * row + 16 * self.index
    }

    fn load(&self, array: u32, row: usize) -> Symbol {
        Symbol::load(array, self.bytes(row))
    }

    fn store(&self, value: Symbol, array: u32, row: usize) {
        value.store(array, self.bytes(row));
    }

    /// Leaves minus the number of the reaction in `CHOSEN`, since a true comparison is −1.
    fn choose(&self) {
        free_locals();
        let mut generator = Generator(RANDOM.map(|row| self.load(CLOCKS, row)));
        let uniform = generator.uniform();
        self.store(generator.open_uniform(), TABLES, WAIT);
        generator.0.into_iter().zip(RANDOM).for_each(|(word, row)| self.store(word, CLOCKS, row));
        let target = uniform.mul(self.load(TOTALS, self.network.propensities.len() - 1));
        let mut sums: [Option<Symbol>; 3] = [None; _];
        for row in 0..self.network.reactions.len() - 1 {
            let (is_passed, sum) = (self.load(TOTALS, row).at_most(target), &mut sums[row % 3]);
            *sum = Some(sum.map_or(is_passed, |sum| sum.add_bits(is_passed)));
        }
        let chosen = sums.into_iter().flatten().reduce(Symbol::add_bits);
        self.store(chosen.unwrap_or_else(|| Symbol::bits(0)), TABLES, CHOSEN);
    }

    fn fire(&self) -> Option<()> {
        free_locals();
        let mut values = vec![None; self.network.start.len()];
        self.change_state(&mut values);
        let value = |values: &[Option<Symbol>], register: Register| {
            values[register as usize].unwrap_or_else(|| self.load(REGISTERS, register as usize))
        };
        for instruction in &self.network.code {
            let operands = instruction.from.map(|register| value(&values, register));
            values[instruction.to as usize] = Some(instruction.operation.on_vectors(operands)?);
        }
        let (total, time) = (self.add_rates(&|it| value(&values, it)), self.load(CLOCKS, NEXT));
        let next = next_time(time, self.load(TABLES, WAIT), total);
        self.store(time, CLOCKS, TIME);
        self.store(next, CLOCKS, NEXT);
        let mut stops = next.at_most(self.load(CLOCKS, HORIZON)).xor(Symbol::bits(u64::MAX));
        for (row, &register) in self.network.watched.iter().enumerate() {
            let now = value(&values, register);
            self.store(now, REGISTERS, register as usize);
            stops = stops.or(now.differs(self.load(LAST_WATCHED, row)));
        }
        stops.push();
        write(&|code| {
            code.i64x2_bitmask().i32_const(2 * self.index as i32).i32_shl();
            code.local_get(STOPS).i32_or().local_set(STOPS);
        });
        Some(())
    }

    fn change_state(&self, values: &mut [Option<Symbol>]) {
        let (first, length) = (8 * self.layout.record(0), 8 * self.layout.record_len());
        for (lane, address) in CHANGES.into_iter().enumerate() {
            write(&|code| {
                code.local_get(TABLES).local_get(TABLES);
                code.i32_load(offset(self.bytes(CHOSEN) + 8 * lane));
                code.i32_const(length as i32).i32_mul().i32_sub().local_set(address);
            });
        }
        if self.is_solo {
            let firings = offset(first + length - 8);
            write(&|code| {
                code.local_get(CHANGES[0]).local_get(CHANGES[0]).i64_load(firings);
                code.i64_const(1).i64_add().i64_store(firings);
            });
        }
        for (at, registers) in self.layout.changed.chunks(2).enumerate() {
            let [one, other] = CHANGES.map(|address| Symbol::load(address, first + 16 * at));
            for (lane, &register) in registers.iter().enumerate() {
                let row = register as usize;
                let value = self.load(REGISTERS, row).add(one.interleave(other, lane));
                self.store(value, REGISTERS, row);
                values[row] = Some(value);
            }
        }
    }

    /// Stores the running totals, added in fours as everywhere, and gives the last.
    fn add_rates(&self, value: &dyn Fn(Register) -> Symbol) -> Symbol {
        let rates = &self.network.propensities[..self.network.reactions.len()];
        let (mut before, mut part, mut total) = (None, None, None);
        for (row, propensity) in rates.iter().enumerate() {
            if row % 4 == 0 {
                (before, part) = (total, None);
            }
            let registers = [propensity.a, propensity.b].into_iter().filter(|&it| it != ONE);
            let k = (propensity.k != 1.0).then(|| Symbol::splat(propensity.k));
            let rate = registers.map(value).chain(k).reduce(Symbol::mul);
            let rate = rate.unwrap_or_else(|| value(ONE));
            let sum = part.map_or(rate, |part: Symbol| part.add(rate));
            let running = before.map_or(sum, |before: Symbol| before.add(sum));
            self.store(running, TOTALS, row);
            (part, total) = (Some(sum), Some(running));
        }
        let zero = Symbol::splat(0.0);
        let total = total.unwrap_or(zero);
        if rates.len() < self.network.propensities.len() {
            self.store(total, TOTALS, self.network.propensities.len() - 1);
        }
        // A total of -0 would put the next step in the past.
        total.add(zero)
    }
}

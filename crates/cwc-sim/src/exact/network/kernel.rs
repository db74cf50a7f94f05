//! The loop that takes one step in every lane at once, with no branch that depends on a lane.

use std::sync::Arc;

use super::code::{Instruction, ONE, Register};
use super::compile::{CompiledNetwork, Propensity};
use super::generated::{Arrays, GeneratedKernel};
use crate::random::Generator;
use crate::vector::{Kernel, Row, Vector};

/// The change to one register, as some bits of a [`Word`].
#[derive(Debug)]
struct Field {
    register: Register,
    mask: u64,
    /// Under the exponent of this number, the lowest bit of the field is worth 1.
    unit: f64,
    /// What the field reads as when it means no change.
    zero: f64,
}

/// The changes to several registers packed into 52 bits, so that choosing a reaction chooses all
/// of them with no gather or scatter.
#[derive(Debug, Default)]
struct Word {
    fields: Vec<Field>,
    /// The bits of each reaction, exclusive-or those of the one before it.
    flips: Vec<u64>,
}

/// `None` if some register changes by too much to pack.
fn words(network: &CompiledNetwork) -> Option<Vec<Word>> {
    let (mut words, mut used) = (Vec::<Word>::new(), 52);
    for &register in &network.state {
        let changes: Vec<i64> =
            network.reactions.iter().map(|reaction| reaction.change(register) as i64).collect();
        let (low, high) =
            changes.iter().fold((0, 0), |(low, high), &by| (by.min(low), by.max(high)));
        let width = match 64 - high.abs_diff(low).leading_zeros() {
            0 => continue,
            51.. => return None,
            width => width,
        };
        if used + width > 52 {
            words.push(Word { fields: Vec::new(), flips: vec![0; changes.len()] });
            used = 0;
        }
        let (word, unit) = (words.last_mut()?, (1_u64 << (52 - used)) as f64);
        let mask = ((1 << width) - 1) << used;
        word.fields.push(Field { register, mask, unit, zero: unit - low as f64 });
        let mut before = 0;
        for (flip, by) in word.flips.iter_mut().zip(changes) {
            let bits = by.abs_diff(low) << used;
            *flip |= bits ^ std::mem::replace(&mut before, bits);
        }
        used += width;
    }
    Some(words)
}

/// Each lane's generator, its time, that of its next step, and the last at which it may take one.
pub type Clocks = [Row; 7];
pub const RANDOM: [usize; 4] = [0, 1, 2, 3];
pub const TIME: usize = 4;
pub const NEXT: usize = 5;
pub const HORIZON: usize = 6;

/// The state of all lanes. Between calls each has drawn the time of its next step.
#[derive(Debug)]
pub struct Lockstep {
    pub network: Arc<CompiledNetwork>,
    words: Vec<Word>,
    pub registers: Vec<Row>,
    totals: Vec<Row>,
    pub last_watched: Vec<Row>,
    pub clocks: Clocks,
    /// Takes the steps, if there is one.
    pub generated: Option<GeneratedKernel>,
    /// One bit for each lane that holds a run.
    pub active: u32,
    /// Whether a lane has been loaded since the rates were worked out.
    pub stale: bool,
    /// How many more steps to take at most.
    pub steps: u64,
    /// The lanes whose next step is past their horizon, or whose total is no rate.
    pub late: u32,
    /// The lanes in which a watched register has changed.
    pub triggered: u32,
}

impl Lockstep {
    pub fn new(network: &Arc<CompiledNetwork>) -> Option<Lockstep> {
        Some(Lockstep {
            words: words(network)?,
            registers: network.start.iter().map(|&value| Row([value; _])).collect(),
            totals: vec![Row::default(); network.propensities.len()],
            last_watched: vec![Row::default(); network.watched.len()],
            clocks: Clocks::default(),
            generated: None,
            active: 0,
            stale: true,
            steps: 0,
            late: 0,
            triggered: 0,
            network: network.clone(),
        })
    }

    #[inline(always)]
    fn rates<V: Vector>(&mut self) -> V {
        let (network, registers) = (&*self.network, &mut self.registers[..]);
        for instruction in &network.code {
            execute::<V>(instruction, registers);
        }
        let mut total = V::splat(0.0);
        let propensities = network.propensities.as_chunks::<4>().0;
        for ([a, b, c, d], totals) in propensities.iter().zip(self.totals.as_chunks_mut::<4>().0) {
            let one = rate::<V>(a, registers);
            total.add(one).store(&mut totals[0].0);
            let two = one.add(rate(b, registers));
            total.add(two).store(&mut totals[1].0);
            let three = two.add(rate(c, registers));
            total.add(three).store(&mut totals[2].0);
            total = total.add(three.add(rate(d, registers)));
            total.store(&mut totals[3].0);
        }
        total
    }

    #[inline(always)]
    fn fire<V: Vector>(&mut self, target: V) {
        for word in &self.words {
            let mut bits = V::bits(word.flips[0]);
            for (&flip, running) in word.flips[1..].iter().zip(&self.totals) {
                bits = bits.xor(V::load(&running.0).at_most(target).and(V::bits(flip)));
            }
            for field in &word.fields {
                let change = bits
                    .and(V::bits(field.mask))
                    .or(V::splat(field.unit))
                    .sub(V::splat(field.zero));
                let row = &mut self.registers[field.register as usize].0;
                V::load(row).add(change).store(row);
            }
        }
    }

    #[inline(always)]
    fn find_stops<V: Vector>(&mut self, next: V) {
        self.late = !next.at_most(V::load(&self.clocks[HORIZON].0)).signs() & self.active;
        for (&register, last) in self.network.watched.iter().zip(&self.last_watched) {
            let now = V::load(&self.registers[register as usize].0);
            self.triggered |= now.differs(V::load(&last.0)).signs() & self.active;
        }
    }

    #[inline(always)]
    fn generator<V: Vector>(&self) -> Generator<V> {
        let [a, b, c, d, ..] = &self.clocks;
        Generator([V::load(&a.0), V::load(&b.0), V::load(&c.0), V::load(&d.0)])
    }

    #[inline(always)]
    fn store_generator<V: Vector>(&mut self, generator: Generator<V>) {
        let Generator([a, b, c, d]) = generator;
        a.store(&mut self.clocks[0].0);
        b.store(&mut self.clocks[1].0);
        c.store(&mut self.clocks[2].0);
        d.store(&mut self.clocks[3].0);
    }
}

impl Kernel for Lockstep {
    /// Steps until a lane is late or triggered, or `steps` runs out.
    #[inline(always)]
    fn run<V: Vector>(&mut self) {
        if std::mem::take(&mut self.stale) {
            self.rates::<V>();
        }
        (self.late, self.triggered) = (0, 0);
        if self.steps > 0
            && let Lockstep {
                generated: Some(kernel), clocks, registers, totals, last_watched, ..
            } = self
        {
            let arrays = Arrays { clocks, registers, totals, last_watched };
            self.steps -= kernel.run(arrays, self.steps, self.active);
            return self.find_stops(V::load(&self.clocks[NEXT].0));
        }
        while self.steps > 0 && self.late | self.triggered == 0 {
            self.steps -= 1;
            let mut generator = self.generator::<V>();
            let (uniform, wait) = (generator.uniform(), generator.exponential());
            self.store_generator(generator);
            self.fire(uniform.mul(V::load(&self.totals[self.totals.len() - 1].0)));
            let time = V::load(&self.clocks[NEXT].0);
            let next = crate::random::next_time(time, wait, self.rates::<V>());
            time.store(&mut self.clocks[TIME].0);
            next.store(&mut self.clocks[NEXT].0);
            self.find_stops(next);
        }
    }
}

#[inline(always)]
fn rate<V: Vector>(propensity: &Propensity, registers: &[Row]) -> V {
    let mut rate = V::load(&registers[propensity.a as usize].0);
    if propensity.b != ONE {
        rate = rate.mul(V::load(&registers[propensity.b as usize].0));
    }
    rate.mul(V::splat(propensity.k))
}

#[inline(always)]
fn execute<V: Vector>(instruction: &Instruction, registers: &mut [Row]) {
    let Instruction { operation, to, from } = *instruction;
    let operands = [
        V::load(&registers[from[0] as usize].0),
        V::load(&registers[from[1] as usize].0),
        V::load(&registers[from[2] as usize].0),
    ];
    match operation.on_vectors(operands) {
        Some(value) => value.store(&mut registers[to as usize].0),
        None => (0..V::LANES).for_each(|lane| execute_in_lane(instruction, registers, lane)),
    }
}

#[inline(never)]
pub fn execute_in_lane(instruction: &Instruction, registers: &mut [Row], lane: usize) {
    let operands = instruction.from.map(|operand| registers[operand as usize].0[lane]);
    registers[instruction.to as usize].0[lane] = instruction.operation.apply(operands);
}

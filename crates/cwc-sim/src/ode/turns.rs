//! Finds the first instant at which a switch turns, to the last bit of the time.

use cwc_core::{Expr, Leaf};

use super::system::{System, is_same};
use crate::exact::tree::compile::interval::{Interval, range};

/// A test of the state is read at so many times in each step, in case it turns and turns back.
const LOOKS: u32 = 4;

/// The ranges worked out for one test of the time in one search.
const MAX_RANGES: usize = 5_000;

/// A search that covers less than this share of the time so far is hopeless, as that of
/// `time * time > time^2` is. The test is then read at the end of the step.
const LEAST_PROGRESS: f64 = 1e-6;

/// Each turn at once after a start adds two, and any other takes one off.
const CHATTER: u8 = 12;

#[derive(Clone, Debug, Default)]
struct Memory {
    value: f64,
    haste: u8,
    /// Its turns are passed over before this time.
    deaf_until: f64,
}

#[derive(Clone, Debug)]
pub struct Turns(Vec<Memory>);

/// Halfway by the order of floats, so that any interval is down to one in 64 halvings.
fn middle(low: f64, high: f64) -> f64 {
    f64::from_bits(low.to_bits().midpoint(high.to_bits()))
}

impl Turns {
    pub fn new(system: &System) -> Turns {
        Turns(vec![Memory::default(); system.switches.len()])
    }

    /// Takes the values of the tests in the registers for the current ones.
    pub fn remember(&mut self, system: &System, registers: &[f64]) {
        for (memory, switch) in self.0.iter_mut().zip(&system.switches) {
            memory.value = registers[switch.test as usize];
        }
    }

    /// The first turn in `(from, to]`. `load` puts the state at a time into the registers.
    pub fn first<E>(
        &self,
        system: &System,
        (mut from, to): (f64, f64),
        registers: &mut [f64],
        mut load: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<Option<f64>, E> {
        let mut timed = None;
        for (memory, switch) in self.0.iter().zip(&system.switches) {
            if let Some(test) = switch.by_time.as_ref().filter(|_| !memory.value.is_nan()) {
                let span = (from.next_up(), timed.unwrap_or(to));
                timed = first_change(test, memory.value, span, registers).or(timed);
            }
        }
        let (start, end) = (from, timed.unwrap_or(to));
        let mut has_turned = |time| {
            load(time, registers)?;
            system.switch_code.run(registers);
            Ok(self.turned(system, registers, time).next().is_some())
        };
        let looks = if system.switches.iter().all(|it| it.by_time.is_some()) { 1 } else { LOOKS };
        for left in (0..looks).rev() {
            let mut to = end - (end - start) * f64::from(left) / f64::from(looks);
            if to > from && has_turned(to)? {
                // A test of the time is known not to turn before the end.
                if timed == Some(to) && !has_turned(to.next_down())? {
                    break;
                }
                while from.next_up() < to {
                    let time = middle(from, to);
                    *(if has_turned(time)? { &mut to } else { &mut from }) = time;
                }
                return Ok(Some(to));
            }
            from = from.max(to);
        }
        Ok(timed)
    }

    fn turned(&self, system: &System, registers: &[f64], time: f64) -> impl Iterator<Item = usize> {
        let is_released = registers[system.released as usize] != 0.0;
        (0..self.0.len()).filter(move |&at| {
            let (memory, switch) = (&self.0[at], &system.switches[at]);
            !is_same(memory.value, registers[switch.test as usize])
                && time >= memory.deaf_until
                && !(is_released && switch.mode.is_some() && switch.by_time.is_none())
        })
    }

    /// Takes the turn whose state is loaded, and says whether it changes a rate.
    ///
    /// A rate may drive an amount back to its own threshold from both sides, and would then turn
    /// without end. Such a switch keeps each mode for the time `dwell`.
    pub fn take(
        &mut self,
        system: &System,
        registers: &mut [f64],
        (time, dwell): (f64, f64),
        is_hasty: bool,
    ) -> bool {
        system.switch_code.run(registers);
        let mut changes_rate = false;
        for at in Vec::from_iter(self.turned(system, registers, time)) {
            let (memory, switch) = (&mut self.0[at], &system.switches[at]);
            memory.value = registers[switch.test as usize];
            changes_rate |= switch.mode.is_some();
            if switch.mode.is_some() && switch.by_time.is_none() {
                memory.haste = match is_hasty || time < memory.deaf_until + dwell {
                    true => (memory.haste + 2).min(CHATTER + 2),
                    false => memory.haste.saturating_sub(1),
                };
                if memory.haste >= CHATTER {
                    memory.deaf_until = time + dwell;
                }
            }
        }
        changes_rate
    }
}

/// The first time in a closed span at which a function of the time may not have this value.
fn first_change(test: &Expr, value: f64, span: (f64, f64), registers: &[f64]) -> Option<f64> {
    let (start, mut later) = (span.0, Vec::new());
    let mut span = Some(span).filter(|span| span.0 <= span.1)?;
    for _ in 0..MAX_RANGES {
        let (low, high) = span;
        let values = range(test, &mut |leaf| match leaf {
            Leaf::Local(register) => Interval::point(registers[register]),
            _ => Interval { low, high },
        });
        if values == Interval::point(value) {
            span = later.pop()?;
        } else if low == high {
            return Some(low);
        } else {
            span.1 = middle(low, high);
            later.push((span.1.next_up(), high));
        }
    }
    Some(span.0).filter(|&reached| reached - start > (LEAST_PROGRESS * start).max(1e-100))
}

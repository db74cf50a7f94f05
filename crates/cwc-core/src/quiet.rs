//! How long triggers keep their answers, so that a model with very many need not read them all
//! after every step.

use crate::{Condition, Leaf, Op};

/// With more guards than this, it is as quick to ask the halves.
const MAX_GUARDS: usize = 32;

/// Some triggers are quiet before an instant, while each count and param stays within its bounds.
/// The default is never quiet.
#[derive(Clone, Debug, Default)]
pub struct Quiet {
    pub until: f64,
    guards: Vec<Guard>,
}

#[derive(Clone, Copy, Debug)]
struct Guard {
    leaf: Leaf,
    low: f64,
    high: f64,
}

/// A part of a condition.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// Its value stays while the guards hold.
    Fixed,
    /// It is a count, which has no guard yet.
    Count(Leaf),
    /// It depends on the time.
    Timed,
}

impl Quiet {
    /// Makes it stand for no trigger, and so last for ever.
    pub fn clear(&mut self) {
        self.until = f64::INFINITY;
        self.guards.clear();
    }

    /// Makes it last no longer than `other`.
    pub fn include(&mut self, other: &Quiet) {
        self.until = self.until.min(other.until);
        if self.guards.len() + other.guards.len() > MAX_GUARDS {
            self.until = 0.0;
        } else if self.until > 0.0 {
            other.guards.iter().for_each(|&guard| self.add(guard));
        }
    }

    pub fn lasts(&self, params: &[f64], counts: &[f64], time: f64) -> bool {
        let holds = |guard: &Guard| {
            (guard.low..=guard.high).contains(&guard.leaf.value(params, counts, time))
        };
        time < self.until && self.guards.iter().all(holds)
    }

    /// Narrows the bounds to where a condition's comparisons come out as they do now. A count that
    /// is compared with a fixed level may move up to it, and all else must stay as it is.
    pub fn watch(&mut self, condition: &Condition, params: &[f64], counts: &[f64]) {
        let read = |leaf: Leaf| leaf.value(params, counts, 0.0);
        let whole = condition.expr().fold(|op, parts: &mut [(Part, f64)]| {
            let mut values = [0.0; 3];
            let mut part = Part::Fixed;
            for (at, &(operand, value)) in parts.iter().enumerate() {
                values[at] = value;
                let is_compared = matches!(op, Op::Binary(op) if op.is_comparison());
                match operand {
                    Part::Count(leaf) if is_compared && parts[1 - at].0 == Part::Fixed => {
                        self.guard(leaf, value, parts[1 - at].1);
                    }
                    Part::Count(leaf) => self.guard(leaf, value, value),
                    Part::Timed => part = Part::Timed,
                    Part::Fixed => {}
                }
            }
            let value = op.apply(&values, read);
            match op {
                Op::Leaf(Leaf::Time) => part = Part::Timed,
                Op::Leaf(leaf @ Leaf::Count(_)) => part = Part::Count(leaf),
                Op::Leaf(leaf) => self.guard(leaf, value, value),
                _ => {}
            }
            (part, value)
        });
        if let (Part::Count(leaf), value) = whole {
            self.guard(leaf, value, 0.0);
        }
    }

    /// Keeps a leaf on the side of `level` where its value is, or at it.
    fn guard(&mut self, leaf: Leaf, value: f64, level: f64) {
        let low = if value < level { f64::MIN } else { level.next_up().min(value) };
        let high = if value > level { f64::MAX } else { level.next_down().max(value) };
        self.add(Guard { leaf, low, high });
    }

    fn add(&mut self, new: Guard) {
        match self.guards.iter_mut().take(MAX_GUARDS).find(|guard| guard.leaf == new.leaf) {
            Some(old) => (old.low, old.high) = (old.low.max(new.low), old.high.min(new.high)),
            None => self.guards.push(new),
        }
    }
}

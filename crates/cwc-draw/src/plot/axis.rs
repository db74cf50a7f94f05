//! Scales, and ticks at round numbers.

use crate::geometry::lerp;
use crate::text;

/// Values are cut off here, so that differences between them stay finite.
const HUGE: f64 = 1e300;
/// How far outside the plot a point may be drawn, in pixels.
const FAR: f64 = 20_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub from: f64,
    pub to: f64,
    pub log: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub value: f64,
    pub label: String,
}

/// The least and the most of some values, leaving out those that a scale cannot show.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub least: f64,
    pub most: f64,
    pub log: bool,
    /// Whether all are whole numbers.
    pub whole: bool,
}

impl Extent {
    pub fn new(log: bool) -> Extent {
        Extent { least: f64::INFINITY, most: f64::NEG_INFINITY, log, whole: true }
    }

    pub fn add(&mut self, values: &[f64]) {
        let floor = if self.log { 0.0 } else { f64::NEG_INFINITY };
        for &value in values.iter().filter(|&&value| value > floor && value < f64::INFINITY) {
            self.least = if value < self.least { value } else { self.least };
            self.most = if value > self.most { value } else { self.most };
            self.whole &= value == value.trunc();
        }
    }

    /// A scale that holds the values and is never empty.
    pub fn scale(self) -> Scale {
        let log = self.log;
        let limit = |value: f64| value.clamp(if log { 1.0 / HUGE } else { -HUGE }, HUGE);
        let (from, to) = match (limit(self.least), limit(self.most)) {
            _ if self.least > self.most && log => (1.0, 10.0),
            _ if self.least > self.most => (0.0, 1.0),
            (from, to) if to - from > (1e-13 * to.abs()).max(1.0 / HUGE) => (from, to),
            (from, to) if log => (from / 2.0, to * 2.0),
            (from, _) if from.abs() < 1e-290 => (0.0, 1.0),
            (from, to) => (from - from.abs() / 2.0, to + to.abs() / 2.0),
        };
        Scale { from, to, log }
    }
}

/// The least of 1, 2, 5, 10, 20, … that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = libm::exp10(libm::log10(rough).floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough * (1.0 - 1e-9));
    factor.unwrap_or(10.0) * power
}

impl Scale {
    fn warp(self, value: f64) -> f64 {
        if self.log { libm::log10(value.max(0.0)) } else { value }
    }

    /// 0 at `from`, 1 at `to`.
    pub fn part(self, value: f64) -> f64 {
        (self.warp(value) - self.warp(self.from)) / (self.warp(self.to) - self.warp(self.from))
    }

    pub fn value(self, part: f64) -> f64 {
        let warped = lerp(self.warp(self.from), self.warp(self.to), part);
        if self.log { libm::exp10(warped) } else { warped }
    }

    /// Widened to round ends, for about so many ticks.
    pub fn rounded(self, ticks: f64, whole: bool) -> Scale {
        if self.log {
            let (from, to) = (self.warp(self.from).floor(), self.warp(self.to).ceil());
            return Scale { from: libm::exp10(from), to: libm::exp10(to), ..self };
        }
        let step = self.step(ticks, whole);
        Scale {
            from: (self.from / step).floor() * step,
            to: (self.to / step).ceil() * step,
            ..self
        }
    }

    fn step(self, ticks: f64, whole: bool) -> f64 {
        let span = self.to - self.from;
        round_step(span / ticks.clamp(1.0, 20.0)).max(if whole && span >= 1.0 { 1.0 } else { 0.0 })
    }

    /// At most about so many ticks; with `whole`, none between whole numbers.
    pub fn ticks(self, most: f64, whole: bool) -> Vec<Tick> {
        let ticks = if self.log { self.log_ticks(most.clamp(1.0, 20.0)) } else { Vec::new() };
        if ticks.len() >= 2 { ticks } else { self.even_ticks(self.step(most, whole)) }
    }

    fn even_ticks(self, step: f64) -> Vec<Tick> {
        let (first, last) = ((self.from / step - 1e-9).ceil(), (self.to / step + 1e-9).floor());
        let size = self.from.abs().max(self.to.abs());
        let place = |value: f64| (libm::log10(value) + 1e-9).floor() as i32;
        let tick = |index: i32| {
            let value = (first + f64::from(index)) * step;
            let label = if value == 0.0 || (1e-3..=1e6).contains(&size) {
                text::fixed(value, (-place(step)).max(0) as usize)
            } else {
                text::scientific(value, (place(size) - place(step) + 1) as usize)
            };
            Tick { value, label }
        };
        (0..=(last - first) as i32).map(tick).collect()
    }

    fn log_ticks(self, most: f64) -> Vec<Tick> {
        let (from, to) = (self.warp(self.from), self.warp(self.to));
        let stride = ((to - from) / most).ceil().max(1.0) as i32;
        let factors = if (to - from) * 3.4 <= most { &[1.0, 2.0, 5.0][..] } else { &[1.0] };
        let powers = (from.floor() as i32..=to.ceil() as i32).filter(|power| power % stride == 0);
        let values =
            powers.flat_map(|power| factors.iter().map(move |it| it * libm::exp10(power.into())));
        let write = if from >= -3.0 && to <= 5.0 { text::number } else { text::scientific };
        let shown = values.filter(|&value| (-1e-9..=1.0 + 1e-9).contains(&self.part(value)));
        shown.map(|value| Tick { value, label: write(value, 1) }).collect()
    }
}

/// A scale laid along a line of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub scale: Scale,
    pub start: f64,
    pub end: f64,
}

impl Axis {
    pub fn pixel(self, value: f64) -> f64 {
        lerp(self.start, self.end, self.scale.part(value)).clamp(-FAR, FAR)
    }

    pub fn value(self, pixel: f64) -> f64 {
        self.scale.value((pixel - self.start) / (self.end - self.start))
    }
}

//! Vectors of 64-bit lanes, read as numbers or as bits.
//!
//! Every operation rounds as IEEE 754 says and none is fused, so all widths give the same bits.

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;
#[cfg(target_arch = "x86_64")]
mod x86;

/// The most lanes of any vector.
pub const MAX_LANES: usize = 16;

/// One value for each lane, in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Row(pub [f64; MAX_LANES]);

pub trait Vector: Copy {
    const LANES: usize;

    fn splat(value: f64) -> Self;
    fn load(from: &[f64]) -> Self;
    fn store(self, to: &mut [f64]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The wrapping sum of the bits as integers.
    fn add_bits(self, other: Self) -> Self;
    /// All ones where `self <= other`.
    fn at_most(self, other: Self) -> Self;
    /// All ones where `self != other`.
    fn differs(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    /// The top bit of each lane.
    fn signs(self) -> u32;

    #[inline(always)]
    fn bits(bits: u64) -> Self {
        Self::splat(f64::from_bits(bits))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        self.shift_left(bits).or(self.shift_right(64 - bits))
    }
}

/// Code that can run on vectors of any width. It must inline all that it does with them.
pub trait Kernel {
    fn run<V: Vector>(&mut self);
}

/// A vector type that this processor has, ready to run a kernel.
#[derive(Debug)]
pub struct Unit<K> {
    pub lanes: usize,
    pub run: fn(&mut K),
}

/// The vector units of this processor, the widest last.
pub fn units<K: Kernel>() -> Vec<Unit<K>> {
    cfg_select! {
        target_arch = "x86_64" => x86::units(),
        all(target_arch = "wasm32", target_feature = "simd128") => vec![unit::<K, Pack<wasm::V128, 4>>()],
        _ => vec![unit::<K, Pack<Single, 8>>()],
    }
}

fn unit<K: Kernel, V: Vector>() -> Unit<K> {
    Unit { lanes: V::LANES, run: K::run::<V> }
}

/// Defines methods of the form `fn name(self, other: Self) -> Self`.
macro_rules! binary {
    ($a:ident, $b:ident; $($name:ident => $value:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let ($a, $b) = (self, other);
            $value
        }
    )*};
}
use binary;

/// One lane, held as bits.
#[derive(Clone, Copy, Debug)]
pub struct Single(u64);

impl Single {
    #[inline(always)]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Vector for Single {
    const LANES: usize = 1;

    binary! { a, b;
        add => Self::splat(a.get() + b.get()),
        sub => Self::splat(a.get() - b.get()),
        mul => Self::splat(a.get() * b.get()),
        div => Self::splat(a.get() / b.get()),
        and => Self(a.0 & b.0),
        or => Self(a.0 | b.0),
        xor => Self(a.0 ^ b.0),
        add_bits => Self(a.0.wrapping_add(b.0)),
        at_most => Self(u64::from(a.get() <= b.get()).wrapping_neg()),
        differs => Self(u64::from(a.get() != b.get()).wrapping_neg()),
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(value.to_bits())
    }

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        Self::splat(from[0])
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[0] = self.get();
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        (self.0 >> 63) as u32
    }
}

/// Several vectors as one, which hides the latency of each and spreads the cost of reading tables.
#[derive(Clone, Copy)]
pub struct Pack<V, const N: usize>([V; N]);

// Loops and not closures: a closure would not inherit the processor features of its caller.
macro_rules! each {
    ($pack:expr, |$part:ident, $at:ident| $value:expr) => {{
        let mut parts = $pack.0;
        let mut $at = 0;
        while $at < N {
            let $part = parts[$at];
            parts[$at] = $value;
            $at += 1;
        }
        Pack(parts)
    }};
}

impl<V: Vector, const N: usize> Vector for Pack<V, N> {
    const LANES: usize = N * V::LANES;

    binary! { a, b;
        add => each!(a, |part, at| part.add(b.0[at])),
        sub => each!(a, |part, at| part.sub(b.0[at])),
        mul => each!(a, |part, at| part.mul(b.0[at])),
        div => each!(a, |part, at| part.div(b.0[at])),
        and => each!(a, |part, at| part.and(b.0[at])),
        or => each!(a, |part, at| part.or(b.0[at])),
        xor => each!(a, |part, at| part.xor(b.0[at])),
        add_bits => each!(a, |part, at| part.add_bits(b.0[at])),
        at_most => each!(a, |part, at| part.at_most(b.0[at])),
        differs => each!(a, |part, at| part.differs(b.0[at])),
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Pack([V::splat(value); N])
    }

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        each!(Self::splat(0.0), |_part, at| V::load(&from[at * V::LANES..]))
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        for at in 0..N {
            self.0[at].store(&mut to[at * V::LANES..]);
        }
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        each!(self, |part, at| part.shift_left(bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        each!(self, |part, at| part.shift_right(bits))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        let mut signs = 0;
        for at in 0..N {
            signs |= self.0[at].signs() << (at * V::LANES);
        }
        signs
    }
}

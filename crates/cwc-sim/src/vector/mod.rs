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

/// What can be done with a vector, or written down as code to be done later.
pub trait Arithmetic: Copy {
    fn splat(value: f64) -> Self;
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

    #[inline(always)]
    fn bits(bits: u64) -> Self {
        Self::splat(f64::from_bits(bits))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        self.shift_left(bits).or(self.shift_right(64 - bits))
    }

    /// All ones where `self < other`.
    #[inline(always)]
    fn below(self, other: Self) -> Self {
        self.at_most(other).and(self.differs(other))
    }

    /// `yes` where this is all ones, and `no` where it is zero.
    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        no.xor(yes.xor(no).and(self))
    }
}

pub trait Vector: Arithmetic {
    const LANES: usize;

    fn load(from: &[f64]) -> Self;
    fn store(self, to: &mut [f64]);
    /// The top bit of each lane.
    fn signs(self) -> u32;
}

/// Code that can run on vectors of any width. It must inline all that it does with them, and use
/// no closure on them, since a closure would not inherit the processor features of its caller.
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
        all(target_arch = "wasm32", target_feature = "simd128") => vec![unit::<K, Four<wasm::V128>>()],
        _ => vec![unit::<K, Two<Four<Single>>>()],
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
pub(crate) use binary;

/// One lane, held as bits.
#[derive(Clone, Copy, Debug)]
pub struct Single(u64);

impl Single {
    #[inline(always)]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Arithmetic for Single {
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
    fn shift_left(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }
}

impl Vector for Single {
    const LANES: usize = 1;

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        Self::splat(from[0])
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[0] = self.get();
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        (self.0 >> 63) as u32
    }
}

/// Two vectors as one, which hides the latency of each and spreads the cost of reading tables.
#[derive(Clone, Copy)]
pub struct Two<V>(pub V, pub V);

type Four<V> = Two<Two<V>>;

impl<V: Arithmetic> Arithmetic for Two<V> {
    binary! { a, b;
        add => Two(a.0.add(b.0), a.1.add(b.1)),
        sub => Two(a.0.sub(b.0), a.1.sub(b.1)),
        mul => Two(a.0.mul(b.0), a.1.mul(b.1)),
        div => Two(a.0.div(b.0), a.1.div(b.1)),
        and => Two(a.0.and(b.0), a.1.and(b.1)),
        or => Two(a.0.or(b.0), a.1.or(b.1)),
        xor => Two(a.0.xor(b.0), a.1.xor(b.1)),
        add_bits => Two(a.0.add_bits(b.0), a.1.add_bits(b.1)),
        at_most => Two(a.0.at_most(b.0), a.1.at_most(b.1)),
        differs => Two(a.0.differs(b.0), a.1.differs(b.1)),
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Two(V::splat(value), V::splat(value))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Two(self.0.shift_left(bits), self.1.shift_left(bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Two(self.0.shift_right(bits), self.1.shift_right(bits))
    }
}

impl<V: Vector> Vector for Two<V> {
    const LANES: usize = 2 * V::LANES;

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        Two(V::load(from), V::load(&from[V::LANES..]))
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        self.0.store(to);
        self.1.store(&mut to[V::LANES..]);
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        self.0.signs() | self.1.signs() << V::LANES
    }
}

//! Random numbers, written for vectors so that a run draws the same ones alone and in a lane.

use std::convert::Infallible;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::vector::{Arithmetic, Single};

const FRACTION: u64 = (1 << 52) - 1;

/// Blackman and Vigna's xoshiro256++, one generator for each lane.
#[derive(Clone, Copy, Debug)]
pub struct Generator<V>(pub [V; 4]);

impl<V: Arithmetic> Generator<V> {
    /// 64 random bits.
    #[inline(always)]
    fn word(&mut self) -> V {
        let [a, b, c, d] = self.0;
        let (e, f) = (c.xor(a), d.xor(b));
        self.0 = [a.xor(f), b.xor(e), e.xor(b.shift_left(17)), f.rotate_left(45)];
        a.add_bits(d).rotate_left(23).add_bits(a)
    }

    /// A number from 1 up to 2, with 52 random bits.
    #[inline(always)]
    fn next(&mut self) -> V {
        self.word().shift_right(12).or(V::splat(1.0))
    }

    /// From 0 up to, but not including, 1.
    #[inline(always)]
    pub fn uniform(&mut self) -> V {
        self.next().sub(V::splat(1.0))
    }

    /// Between 0 and 1, and neither.
    #[inline(always)]
    pub fn open_uniform(&mut self) -> V {
        self.next().sub(V::splat(1.0 - f64::EPSILON / 2.0))
    }

    /// Above zero, with mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> V {
        minus_logarithm(self.open_uniform())
    }
}

/// The time of the next step: infinite if `total` is zero, and not a number if it is not finite.
#[inline(always)]
pub fn next_time<V: Arithmetic>(time: V, exponential: V, total: V) -> V {
    time.add(total.mul(V::splat(0.0))).add(exponential.div(total))
}

/// −ln x for a positive normal x, to 2 parts in 10¹⁵, with no branch and no table.
#[inline(always)]
pub fn minus_logarithm<V: Arithmetic>(x: V) -> V {
    const SHIFT: f64 = (1_u64 << 52) as f64;
    // x = 2ⁿ m with m from √½ to √2, and −ln m = 2 artanh s, whose series is short there.
    let least = FRAC_1_SQRT_2.to_bits();
    let raised = x.add_bits(V::bits(1.0_f64.to_bits() - least));
    let n = raised.shift_right(52).or(V::splat(SHIFT)).sub(V::splat(SHIFT + 1023.0));
    let m = raised.and(V::bits(FRACTION)).add_bits(V::bits(least));
    let s = V::splat(1.0).sub(m).div(m.add(V::splat(1.0)));
    // Estrin's scheme, since Horner's long chain would hold up the steps behind it.
    let (s2, s4) = (s.mul(s), s.mul(s).mul(s.mul(s)));
    let low = two_terms(s2, 1.0).add(two_terms(s2, 5.0).mul(s4));
    let high =
        two_terms(s2, 9.0).add(two_terms(s2, 13.0).add(s4.mul(V::splat(2.0 / 17.0))).mul(s4));
    let series = low.add(high.mul(s4.mul(s4)));
    series.mul(s).sub(n.mul(V::splat(LN_2)))
}

#[inline(always)]
fn two_terms<V: Arithmetic>(square: V, odd: f64) -> V {
    V::splat(2.0 / odd).add(square.mul(V::splat(2.0 / (odd + 2.0))))
}

/// The generator of one run.
pub type Random = Generator<Single>;

impl Random {
    /// No two pairs of seed and run give the same state.
    pub fn new(seed: u64, run: u64) -> Random {
        let a = split_mix(seed);
        let b = split_mix(a ^ run);
        let c = split_mix(b ^ seed);
        Generator([split_mix(c), b, c, split_mix(c ^ a)].map(Single::bits))
    }

    /// From 0 up to, but not including, `limit`.
    #[inline(always)]
    pub fn below(&mut self, limit: f64) -> f64 {
        self.uniform().get() * limit
    }

    /// Draws the [`next_time`].
    #[inline(always)]
    pub fn after(&mut self, time: f64, total: f64) -> f64 {
        next_time(Single::splat(time), self.exponential(), Single::splat(total)).get()
    }
}

/// For the draws of a right side or an event, which take whole words.
impl rand::TryRng for Random {
    type Error = Infallible;

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.word().get().to_bits())
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.try_next_u64()? >> 32) as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.try_next_u64()?.to_le_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

/// One output of Steele, Lea and Flood's SplitMix64.
fn split_mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_generator_is_xoshiro() {
        let mut ours = Random::new(1, 2);
        let state = ours.0.map(|word| word.get().to_le_bytes()).concat();
        let mut theirs = Xoshiro256PlusPlus::from_seed(state.try_into().unwrap());
        for _ in 0..1000 {
            assert_eq!(ours.next().get().to_bits() & FRACTION, theirs.next_u64() >> 12);
            assert_eq!(ours.next_u64(), theirs.next_u64());
        }
    }

    #[test]
    fn the_logarithm_is_accurate() {
        let mut random = Random::new(3, 4);
        let ends = [f64::EPSILON / 2.0, 1.0 - f64::EPSILON / 2.0, FRAC_1_SQRT_2, 0.5];
        for x in (0..100_000).map(|at| random.below(1.0).powi(1 + at % 4)).chain(ends) {
            assert!((minus_logarithm(Single::splat(x)).get() / x.ln() + 1.0).abs() < 2e-15, "{x}");
        }
    }
}

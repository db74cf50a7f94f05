use std::arch::wasm32::*;

use super::{Arithmetic, Vector, binary};

#[derive(Clone, Copy)]
pub struct V128(v128);

impl Arithmetic for V128 {
    binary! { a, b;
        add => Self(f64x2_add(a.0, b.0)),
        sub => Self(f64x2_sub(a.0, b.0)),
        mul => Self(f64x2_mul(a.0, b.0)),
        div => Self(f64x2_div(a.0, b.0)),
        and => Self(v128_and(a.0, b.0)),
        or => Self(v128_or(a.0, b.0)),
        xor => Self(v128_xor(a.0, b.0)),
        add_bits => Self(i64x2_add(a.0, b.0)),
        at_most => Self(f64x2_le(a.0, b.0)),
        differs => Self(f64x2_ne(a.0, b.0)),
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(f64x2_splat(value))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self(i64x2_shl(self.0, bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(u64x2_shr(self.0, bits))
    }
}

impl Vector for V128 {
    const LANES: usize = 2;

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        // SAFETY: the slice has two numbers, and the load needs no alignment.
        Self(unsafe { v128_load(from[..2].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        // SAFETY: the slice has two numbers, and the store needs no alignment.
        unsafe { v128_store(to[..2].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        i64x2_bitmask(self.0).into()
    }
}

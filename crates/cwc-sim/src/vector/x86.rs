//! The vector types are private, and reach a kernel only through [`units`], which first asks the
//! processor whether it has them. That is why their methods may call the intrinsics.

use std::arch::x86_64::*;

use super::{Arithmetic, Four, Kernel, Two, Unit, Vector, binary, unit};

pub fn units<K: Kernel>() -> Vec<Unit<K>> {
    #[target_feature(enable = "avx2")]
    fn avx2<K: Kernel>(kernel: &mut K) {
        kernel.run::<Four<Avx2>>();
    }

    #[target_feature(enable = "avx512f,avx512dq")]
    fn avx512<K: Kernel>(kernel: &mut K) {
        kernel.run::<Two<Avx512>>();
    }

    let mut units = vec![unit::<K, Four<Sse2>>()];
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature.
        units.push(Unit { lanes: 16, run: |kernel| unsafe { avx2(kernel) } });
    }
    if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
        // SAFETY: the processor has the features.
        units.push(Unit { lanes: 16, run: |kernel| unsafe { avx512(kernel) } });
    }
    units
}

macro_rules! vector {
    (
        $name:ident($register:ty, $lanes:literal) $splat:ident $load:ident $store:ident
        $to_bits:ident $from_bits:ident $left:ident $right:ident
        |$a:ident, $b:ident| signs => $signs:expr, $($method:ident => $value:expr,)*
    ) => {
        #[derive(Clone, Copy)]
        struct $name($register);

        impl Arithmetic for $name {
            binary! { a, b; $($method => {
                let ($a, $b) = (a.0, b.0);
                // SAFETY: see the module.
                Self(unsafe { $value })
            },)* }

            #[inline(always)]
            fn splat(value: f64) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn shift_left(self, bits: u32) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $from_bits($left($to_bits(self.0), _mm_cvtsi32_si128(bits as i32))) })
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $from_bits($right($to_bits(self.0), _mm_cvtsi32_si128(bits as i32))) })
            }
        }

        impl Vector for $name {
            const LANES: usize = $lanes;

            #[inline(always)]
            fn load(from: &[f64]) -> Self {
                // SAFETY: the slice has a number for each lane, and the load needs no alignment.
                Self(unsafe { $load(from[..$lanes].as_ptr()) })
            }

            #[inline(always)]
            fn store(self, to: &mut [f64]) {
                // SAFETY: the slice has a number for each lane, and the store needs no alignment.
                unsafe { $store(to[..$lanes].as_mut_ptr(), self.0) }
            }

            #[inline(always)]
            fn signs(self) -> u32 {
                let $a = self.0;
                // SAFETY: see the module.
                unsafe { $signs }
            }
        }
    };
}

vector! {
    Sse2(__m128d, 2) _mm_set1_pd _mm_loadu_pd _mm_storeu_pd
    _mm_castpd_si128 _mm_castsi128_pd _mm_sll_epi64 _mm_srl_epi64
    |a, b| signs => _mm_movemask_pd(a) as u32,
    add => _mm_add_pd(a, b),
    sub => _mm_sub_pd(a, b),
    mul => _mm_mul_pd(a, b),
    div => _mm_div_pd(a, b),
    and => _mm_and_pd(a, b),
    or => _mm_or_pd(a, b),
    xor => _mm_xor_pd(a, b),
    add_bits => _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(a), _mm_castpd_si128(b))),
    at_most => _mm_cmple_pd(a, b),
    differs => _mm_cmpneq_pd(a, b),
}

vector! {
    Avx2(__m256d, 4) _mm256_set1_pd _mm256_loadu_pd _mm256_storeu_pd
    _mm256_castpd_si256 _mm256_castsi256_pd _mm256_sll_epi64 _mm256_srl_epi64
    |a, b| signs => _mm256_movemask_pd(a) as u32,
    add => _mm256_add_pd(a, b),
    sub => _mm256_sub_pd(a, b),
    mul => _mm256_mul_pd(a, b),
    div => _mm256_div_pd(a, b),
    and => _mm256_and_pd(a, b),
    or => _mm256_or_pd(a, b),
    xor => _mm256_xor_pd(a, b),
    add_bits => _mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b))),
    at_most => _mm256_cmp_pd::<_CMP_LE_OQ>(a, b),
    differs => _mm256_cmp_pd::<_CMP_NEQ_UQ>(a, b),
}

vector! {
    Avx512(__m512d, 8) _mm512_set1_pd _mm512_loadu_pd _mm512_storeu_pd
    _mm512_castpd_si512 _mm512_castsi512_pd _mm512_sll_epi64 _mm512_srl_epi64
    |a, b| signs => _mm512_movepi64_mask(_mm512_castpd_si512(a)).into(),
    add => _mm512_add_pd(a, b),
    sub => _mm512_sub_pd(a, b),
    mul => _mm512_mul_pd(a, b),
    div => _mm512_div_pd(a, b),
    and => _mm512_and_pd(a, b),
    or => _mm512_or_pd(a, b),
    xor => _mm512_xor_pd(a, b),
    add_bits => _mm512_castsi512_pd(_mm512_add_epi64(_mm512_castpd_si512(a), _mm512_castpd_si512(b))),
    at_most => _mm512_castsi512_pd(_mm512_movm_epi64(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(a, b))),
    differs => _mm512_castsi512_pd(_mm512_movm_epi64(_mm512_cmp_pd_mask::<_CMP_NEQ_UQ>(a, b))),
}

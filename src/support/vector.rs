//! Set operations on dense bit sets, with AVX2 versions chosen at run time.
//!
//! This module needs `unsafe` for two things: to call a function that is compiled for a processor feature, and to load
//! 256 bits into a register. The two operands of an operation must have equal lengths. The `scalar` loops are the
//! portable path, and the oracle in tests.
#![allow(unsafe_code)]

/// Defines an operation that uses AVX2 if the processor has it and the operands are long enough to be worth the call.
macro_rules! dispatch {
    ($(#[$doc:meta])* $name:ident($a:ident: $first:ty, $b:ident) $(-> $result:ty)?) => {
        $(#[$doc])*
        #[inline]
        pub(crate) fn $name($a: $first, $b: &[u64]) $(-> $result)? {
            debug_assert_eq!($a.len(), $b.len());
            #[cfg(target_arch = "x86_64")]
            if $a.len() >= 8 && std::arch::is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has AVX2, which is all that the function asks for.
                return unsafe { avx2::$name($a, $b) };
            }
            scalar::$name($a, $b)
        }
    };
}

dispatch!(
    /// `a ← a ∪ b`
    unite(a: &mut [u64], b)
);
dispatch!(
    /// `a ← a ∩ b`
    intersect(a: &mut [u64], b)
);
dispatch!(
    /// `a ← a \ b`
    subtract(a: &mut [u64], b)
);
dispatch!(
    /// `a ⊆ b`
    is_subset(a: &[u64], b) -> bool
);
dispatch!(
    /// `a ∩ b ≠ ∅`
    meets(a: &[u64], b) -> bool
);

pub(crate) mod scalar {
    #[inline]
    pub(crate) fn unite(a: &mut [u64], b: &[u64]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a |= b);
    }

    #[inline]
    pub(crate) fn intersect(a: &mut [u64], b: &[u64]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a &= b);
    }

    #[inline]
    pub(crate) fn subtract(a: &mut [u64], b: &[u64]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a &= !b);
    }

    #[inline]
    pub(crate) fn is_subset(a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).all(|(a, b)| a & !b == 0)
    }

    #[inline]
    pub(crate) fn meets(a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).any(|(a, b)| a & b != 0)
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{__m256i, _mm256_loadu_si256, _mm256_testc_si256, _mm256_testz_si256};

    use super::scalar;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(words: &[u64; 4]) -> __m256i {
        // SAFETY: the reference covers 32 bytes, and this load needs no alignment.
        unsafe { _mm256_loadu_si256(words.as_ptr().cast()) }
    }

    // The next three loops have no early exit, so the compiler vectorises them by itself once it may use AVX2.

    #[target_feature(enable = "avx2")]
    pub(super) fn unite(a: &mut [u64], b: &[u64]) {
        scalar::unite(a, b);
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn intersect(a: &mut [u64], b: &[u64]) {
        scalar::intersect(a, b);
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn subtract(a: &mut [u64], b: &[u64]) {
        scalar::subtract(a, b);
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn is_subset(a: &[u64], b: &[u64]) -> bool {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
        a.iter().zip(b).all(|(a, b)| _mm256_testc_si256(load(b), load(a)) == 1)
            && scalar::is_subset(a_rest, b_rest)
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn meets(a: &[u64], b: &[u64]) -> bool {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
        a.iter().zip(b).any(|(a, b)| _mm256_testz_si256(load(a), load(b)) == 0)
            || scalar::meets(a_rest, b_rest)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn vector_loops_agree_with_scalar_loops() {
        use super::*;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..4000 {
            let a: Vec<u64> = (0..rng.usize(1..40)).map(|_| rng.u64(..)).collect();
            // `b` is `a` or its complement, with one bit flipped, so that this bit decides the result of a test.
            let flip = if rng.bool() { 0 } else { u64::MAX };
            let mut b: Vec<u64> = a.iter().map(|word| word ^ flip).collect();
            b[rng.usize(..a.len())] ^= 1 << rng.u32(..64);
            assert_eq!(is_subset(&a, &b), scalar::is_subset(&a, &b));
            assert_eq!(meets(&a, &b), scalar::meets(&a, &b));
            type Update = fn(&mut [u64], &[u64]);
            let updates: [(Update, Update); 3] =
                [(unite, scalar::unite), (intersect, scalar::intersect), (subtract, scalar::subtract)];
            for (fast, plain) in updates {
                let (mut x, mut y) = (a.clone(), a.clone());
                fast(&mut x, &b);
                plain(&mut y, &b);
                assert_eq!(x, y);
            }
        }
    }
}

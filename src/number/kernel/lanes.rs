//! Four doubles side by side. Both forms give the same bits: each lane is one IEEE operation.

#[cfg(all(target_arch = "x86_64", target_feature = "fma"))]
#[allow(unsafe_code)]
mod form {
    use std::arch::x86_64::{__m256d, _mm256_add_pd, _mm256_andnot_pd, _mm256_fmadd_pd, _mm256_mul_pd};
    use std::mem::transmute;

    #[derive(Clone, Copy)]
    pub(crate) struct Lanes(__m256d);

    impl Lanes {
        #[inline(always)]
        pub(crate) fn new(values: [f64; 4]) -> Self {
            // SAFETY: both types are 32 bytes, and every bit pattern is valid in each.
            Self(unsafe { transmute::<[f64; 4], __m256d>(values) })
        }

        #[inline(always)]
        pub(crate) fn values(self) -> [f64; 4] {
            // SAFETY: as in `new`.
            unsafe { transmute::<__m256d, [f64; 4]>(self.0) }
        }

        /// `self + a * b`, rounded once.
        #[inline(always)]
        pub(crate) fn add_product(self, a: f64, b: Self) -> Self {
            // SAFETY: this module is compiled only for processors with FMA, which implies AVX.
            Self(unsafe { _mm256_fmadd_pd(Self::new([a; 4]).0, b.0, self.0) })
        }

        #[inline(always)]
        pub(crate) fn times(self, a: f64) -> Self {
            // SAFETY: as in `add_product`.
            Self(unsafe { _mm256_mul_pd(Self::new([a; 4]).0, self.0) })
        }

        #[inline(always)]
        pub(crate) fn add_square(self, a: Self) -> Self {
            // SAFETY: as in `add_product`.
            Self(unsafe { _mm256_fmadd_pd(a.0, a.0, self.0) })
        }

        #[inline(always)]
        pub(crate) fn add_magnitude(self, a: Self) -> Self {
            // SAFETY: as in `add_product`.
            Self(unsafe { _mm256_add_pd(self.0, _mm256_andnot_pd(Self::new([-0.0; 4]).0, a.0)) })
        }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "fma")))]
mod form {
    #[derive(Clone, Copy)]
    pub(crate) struct Lanes([f64; 4]);

    impl Lanes {
        #[inline(always)]
        pub(crate) fn new(values: [f64; 4]) -> Self {
            Self(values)
        }

        #[inline(always)]
        pub(crate) fn values(self) -> [f64; 4] {
            self.0
        }

        /// `self + a * b`, rounded once.
        #[inline(always)]
        pub(crate) fn add_product(self, a: f64, b: Self) -> Self {
            Self(std::array::from_fn(|i| a.mul_add(b.0[i], self.0[i])))
        }

        #[inline(always)]
        pub(crate) fn times(self, a: f64) -> Self {
            Self(self.0.map(|x| a * x))
        }

        #[inline(always)]
        pub(crate) fn add_square(self, a: Self) -> Self {
            Self(std::array::from_fn(|i| a.0[i].mul_add(a.0[i], self.0[i])))
        }

        #[inline(always)]
        pub(crate) fn add_magnitude(self, a: Self) -> Self {
            Self(std::array::from_fn(|i| self.0[i] + a.0[i].abs()))
        }
    }
}

pub(super) use form::Lanes;

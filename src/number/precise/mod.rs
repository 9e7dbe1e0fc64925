//! Intervals of any precision, over MPFR.

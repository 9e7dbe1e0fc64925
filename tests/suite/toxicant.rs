//! Tests of toxicant.

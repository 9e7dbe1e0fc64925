//! Tests of refute.

//! Tests of enclose.

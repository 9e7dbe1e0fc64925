//! Tests of ackleh.

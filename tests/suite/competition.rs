//! Tests of competition.

//! Tests of nonautonomous.

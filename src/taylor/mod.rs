//! Taylor models. Trusted.

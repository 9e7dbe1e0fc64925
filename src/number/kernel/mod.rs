//! Float kernels with proved error terms.

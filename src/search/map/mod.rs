//! Splitting a parameter box into regions of one outcome.

//! Drawing a map of outcomes.

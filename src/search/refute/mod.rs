//! The search for counterexamples to printed statements.

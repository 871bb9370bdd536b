//! Solvers' solution files, recognised by content.

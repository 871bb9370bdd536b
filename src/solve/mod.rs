//! Finding packings and bounds.

//! Experiment archives: many instances under several settings, with records that can be verified.

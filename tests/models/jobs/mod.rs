//! Groups, trim, short stock, extras and secondary objectives, from the instance to the checked packing.

mod least_loads;
pub mod oracle;
mod preferences;
mod properties;
mod rules;
mod worked;

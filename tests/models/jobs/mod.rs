//! Groups, trim, short stock, extras and second wishes, from the instance to the checked packing.

pub mod oracle;
mod properties;
mod rules;
mod wishes;
mod worked;

//! Groups, trim, short stock, extras and second wishes, from the instance to the checked packing.

mod oracle;
mod properties;
mod rules;
mod wishes;
mod worked;

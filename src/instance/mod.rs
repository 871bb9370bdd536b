//! What the user wrote: bins and items with names, exact decimals and side constraints.

mod features;
mod job;
pub(crate) mod limits;
pub(crate) mod number;
pub(crate) mod reading;
pub(crate) mod twins;
pub(crate) mod unit;
pub(crate) mod validate;
mod warning;

pub(crate) use self::features::{Feature, Features};
pub use self::job::{Bin, Instance, Item, Minimize, Preference};
pub(crate) use self::job::{Directives, Field, ListRows, Sense};
pub use self::unit::Unit;
pub use self::warning::{Choice, Warning};

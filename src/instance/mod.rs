//! What the user wrote: bins and items with names, exact decimals and side constraints.

mod balance;
mod features;
mod job;
mod least_loads;
pub(crate) mod limits;
pub(crate) mod number;
mod objective;
mod parts;
pub(crate) mod reading;
mod sheets;
pub(crate) mod twins;
pub(crate) mod unit;
pub(crate) mod validate;
mod wording;

pub(crate) use self::features::{Feature, Features};
pub(crate) use self::job::{Directives, Sense};
pub use self::job::{Instance, ListRows, Minimize, Preference};
pub use self::objective::ObjectiveKind;
pub(crate) use self::parts::Field;
pub use self::parts::{Bin, Item};
pub use self::sheets::{BinLayout, CutDirection};
pub use self::unit::Unit;
pub(crate) use self::wording::Wording;

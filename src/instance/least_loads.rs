//! What makes sense in a job whose bins must reach a load: a `min_load`, or under `cover` their
//! capacity.

use rust_decimal::Decimal;

use crate::error::{Error, Result, message, option};
use crate::instance::{Feature, Features, Instance, Minimize};

/// What a minimum load combines with.
const WITH_MIN_LOAD: Features = Features::VECTOR_PACKING.without(&[Feature::Binary]).with(&[
    Feature::Conflicts,
    Feature::Groups,
    Feature::Classes,
    Feature::MinLoad,
]);

/// What covering combines with. Its pieces are joined and not cut, so nothing is lost between them.
const WITH_COVER: Features = WITH_MIN_LOAD
    .without(&[Feature::MinLoad, Feature::Kerf, Feature::Trim])
    .with(&[Feature::Cover]);

impl Instance {
    /// Whether some bin type is invalid while it is empty.
    pub(crate) fn has_least_loads(&self) -> bool {
        self.cover || (0..self.bins.len()).any(|bin| self.has_least_load(bin))
    }

    /// Refuses a bin type that could never be valid, or that covering could not count.
    pub(super) fn validate_least_load(&self, index: usize) -> Result<()> {
        let (bin, title) = (&self.bins[index], || self.bin_title(index));
        if !bin.min_load.is_empty() {
            self.validate_vector(&bin.min_load, "`min_load`", &title)?;
        }
        if let Some(d) = (0..bin.min_load.len().min(bin.capacity.len()))
            .find(|&d| bin.min_load[d] > bin.capacity[d])
        {
            let (title, place) = (title(), self.in_dimension(d));
            return Err(Error::input(format!(
                "{title} has a `min_load` of {}{place}, above its capacity of {}",
                bin.min_load[d], bin.capacity[d]
            ))
            .help("check the units; `min_load` is an amount, not a percentage"));
        }
        if !self.cover {
            return Ok(());
        }
        if bin.cost != Decimal::ONE {
            let cause = message!(
                "{} counts bins and cannot handle costs, but {} costs {}",
                option("cover"),
                title(),
                bin.cost.to_string()
            );
            return Err(Error::input(cause).help("leave out the costs"));
        }
        if !self.has_least_load(index) {
            return Err(Error::input(format!("{} is covered without any piece", title()))
                .help("give it a capacity above what is used, or leave it out"));
        }
        Ok(())
    }

    /// Refuses, by name, the rules that do not combine with a least load.
    pub(super) fn ensure_least_loads_combine(&self) -> Result<()> {
        let is_input = |error: Error| Error::input(error.cause());
        if !self.has_least_loads() {
            return Ok(());
        }
        if !self.cover {
            return self
                .features()
                .require_within(WITH_MIN_LOAD, "a job with a `min_load`")
                .map_err(is_input);
        }
        self.features().require_within(WITH_COVER, option("cover")).map_err(is_input)?;
        let others = [
            ("minimize", self.minimize != Minimize::Cost),
            ("min_offcut", self.min_offcut.is_some()),
        ];
        others.iter().find(|it| it.1).map_or(Ok(()), |(name, _)| {
            let cause = message!("{} does not combine with {}", option("cover"), option(name));
            Err(Error::input(cause).help("leave out one of them"))
        })
    }
}

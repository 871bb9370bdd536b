//! Balanced jobs: so many bins, and the largest load as small as it can be.

use std::borrow::Cow;
use std::cmp::Reverse;

use rust_decimal::Decimal;

use crate::error::{Error, Result, message, option};
use crate::instance::{Bin, Feature, Features, Instance, Item, Minimize, limits};
use crate::text::counted;

/// All that a balanced job may have.
const SUPPORTED: Features = Features::NONE.with(&[
    Feature::Balance,
    Feature::SeveralBinTypes,
    Feature::LimitedStock,
    Feature::UsedRoom,
    Feature::MaxItems,
    Feature::Conflicts,
    Feature::Binary,
    Feature::AllowedBins,
]);

impl Bin {
    /// A nameless type without a capacity, for a [balanced](Instance::balance) job.
    pub fn unbounded() -> Self {
        Self::new([0; 0])
    }
}

impl Instance {
    /// The job of spreading `items` over so many equal `bins`, with the least largest load.
    ///
    /// ```
    /// use arcpack::{Control, Instance, Item};
    ///
    /// let tests = [5, 5, 4, 3, 3].map(|minutes| Item::new([minutes], 1));
    /// let packing = arcpack::solve(&Instance::balanced(tests.into(), 2), &Control::default())?;
    /// assert_eq!(packing.objective, 10.into());
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    pub fn balanced(items: Vec<Item>, bins: u64) -> Self {
        Self { balance: Some(bins), ..Self::new(vec![Bin::unbounded()], items) }
    }

    /// This job, with `capacity` for each bin type that has none.
    pub(crate) fn with_capacity(&self, capacity: Decimal) -> Cow<'_, Self> {
        let mut job = Cow::Borrowed(self);
        for at in (0..self.bins.len()).filter(|&at| self.bins[at].capacity.is_empty()) {
            job.to_mut().bins[at].capacity.push(capacity);
        }
        job
    }

    /// Refuses a number of bins that makes no sense, and whatever does not go with balancing.
    pub(super) fn validate_balance(&self) -> Result<()> {
        let Some(count) = self.balance else { return Ok(()) };
        if count == 0 {
            return Err(Error::input("the pieces cannot be spread over 0 bins")
                .help(message!("give {} the number of bins", option("balance"))));
        }
        limits::at_most(limits::BALANCED_BINS, count, "bins to balance")?;
        let features = self.features();
        features.require_within(SUPPORTED, option("balance")).map_err(|error| {
            if !features.has(Feature::SeveralDimensions) && !features.has(Feature::Groups) {
                return error;
            }
            error.help(message!(
                "in a list, {} leaves a column out",
                option("column").set_to("HEADER=ignore")
            ))
        })?;
        let others = [
            (self.minimize != Minimize::Cost, "minimize"),
            (self.prefer.is_some(), "prefer"),
            (self.min_offcut.is_some(), "min_offcut"),
        ];
        if let Some((_, other)) = others.into_iter().find(|it| it.0) {
            let cause = message!("{} and {} do not go together", option("balance"), option(other));
            return Err(
                Error::usage(cause).help("a balanced job aims for even loads, and nothing else")
            );
        }
        Ok(())
    }

    /// Per bin type, the most that the pieces of a balanced job can take of one bin.
    pub(crate) fn rooms_to_balance(&self) -> Vec<Decimal> {
        // A sum that is rounded is still past any load that whole numbers can hold.
        let sizes =
            self.items.iter().map(|item| item.options[0][0].saturating_mul(item.demand.into()));
        let total = sizes.fold(Decimal::ZERO, Decimal::saturating_add);
        self.bins.iter().map(|bin| bin.free_in(0).min(total)).collect()
    }

    /// Per bin type, how many of its bins a balanced job uses. Of a larger stock these are the least
    /// used, if no other bin could do better in any packing.
    pub(crate) fn bins_to_balance(&self) -> Result<Vec<u64>> {
        let (bins, rooms, wanted) =
            (&self.bins, self.rooms_to_balance(), self.balance.unwrap_or(0));
        let mut best_first: Vec<usize> = (0..bins.len()).collect();
        best_first.sort_by_key(|&at| (bins[at].used_in(0), Reverse(rooms[at])));
        let (mut counts, mut left) = (vec![0; bins.len()], wanted);
        for at in best_first {
            counts[at] = bins[at].quantity.map_or(left, |quantity| quantity.min(left));
            left -= counts[at];
        }
        let asked = option("balance").set_to(wanted);
        if left > 0 {
            let stock = counted(wanted - left, "bin");
            return Err(Error::input(message!(
                "{} is given, but the stock has only {stock}",
                asked
            ))
            .help("lower that number, or raise the quantity of a bin type"));
        }
        let tightest_taken = (0..bins.len()).filter(|&at| counts[at] > 0).map(|at| rooms[at]).min();
        let spare = (0..bins.len()).filter(|&at| bins[at].quantity != Some(counts[at]));
        let roomiest_spare = spare.map(|at| rooms[at]).max();
        let has_lists = || self.features().has(Feature::AllowedBins);
        if roomiest_spare > tightest_taken || (roomiest_spare.is_some() && has_lists()) {
            let cause = message!("{} cannot choose which of these unlike bins to use", asked);
            return Err(Error::input(cause)
                .help(format!("give the bin types quantities that add up to {wanted}")));
        }
        Ok(counts)
    }
}

//! What makes an instance a packing job, whether it came from a file or was built in code.

use std::cmp::Reverse;
use std::collections::HashSet;

use rust_decimal::Decimal;

use crate::error::{Error, Result, message, option};
use crate::instance::{Bin, Instance, Preference, limits};
use crate::text::counted;

/// The most reasons listed for an item that fits no bin.
const REASONS_SHOWN: usize = 12;

/// The part of an instance that an error is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Bin(usize),
    Item(usize),
    Conflict(usize),
    Kerf,
    Trim,
    MaxItems,
    MinOffcut,
}

impl Bin {
    /// Whether opening ever more of these, empty, would lower the cost without end.
    pub(crate) fn is_endless_gain(&self) -> bool {
        self.cost < Decimal::ZERO && self.quantity.is_none()
    }
}

impl Instance {
    /// Refuses an instance that is malformed, past a limit, or has an item that fits no bin.
    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_with(&|_, error| error)
    }

    /// Validates, and lets `locate` add where in a file the part at fault stands.
    pub(crate) fn validate_with(&self, locate: &dyn Fn(Subject, Error) -> Error) -> Result<()> {
        self.validate_counts()?;
        let mut subjects = ((0..self.bins.len()).map(Subject::Bin))
            .chain([Subject::Kerf, Subject::Trim, Subject::MaxItems, Subject::MinOffcut])
            .chain((0..self.conflicts.len()).map(Subject::Conflict))
            .chain((0..self.items.len()).map(Subject::Item));
        let mut bins: Vec<usize> = (0..self.bins.len()).collect();
        bins.sort_by_key(|&bin| Reverse(&self.bins[bin].capacity));
        subjects
            .try_for_each(|it| self.validate_part(it, &mut bins).map_err(|error| locate(it, error)))
    }

    fn validate_part(&self, subject: Subject, bins: &mut [usize]) -> Result<()> {
        match subject {
            Subject::Bin(bin) => self.validate_bin(bin),
            Subject::Item(item) => {
                self.validate_item(item).and_then(|()| self.ensure_fit(item, bins))
            }
            Subject::Conflict(conflict) => self.validate_conflict(self.conflicts[conflict]),
            Subject::Kerf if self.kerf < Decimal::ZERO => {
                Err(Error::input(format!("the kerf is negative, {}", self.kerf))
                    .help("give the width that a cut takes away"))
            }
            Subject::MaxItems if self.max_items == Some(0) => {
                Err(Error::input("a bin may hold at most 0 pieces, so nothing can be packed")
                    .help("leave the cap out to allow any number"))
            }
            Subject::Trim => not_negative(self.trim, || "the trim".into()),
            Subject::MinOffcut if self.min_offcut.is_some() && self.dimension_count() > 1 => {
                Err(Error::input(message!(
                    "{} is a length, but the job has several dimensions",
                    option("min_offcut")
                ))
                .help("leave it out: an offcut has one dimension"))
            }
            Subject::MinOffcut => {
                not_negative(self.min_offcut.unwrap_or_default(), || "the shortest offcut".into())
            }
            Subject::Kerf | Subject::MaxItems => Ok(()),
        }
    }

    fn validate_counts(&self) -> Result<()> {
        if self.bins.is_empty() {
            return Err(Error::input("the instance has no bins"));
        }
        let dimensions = self.dimension_count();
        if dimensions == 0 {
            return Err(Error::input(format!("{} has no capacity", self.bin_title(0))));
        }
        if ![0, dimensions].contains(&self.dimensions.len()) {
            let names = counted(self.dimensions.len(), "dimension name");
            let dimensions = counted(dimensions, "dimension");
            return Err(Error::input(format!("the instance has {names} for {dimensions}")));
        }
        if ![0, dimensions].contains(&self.units.len()) {
            let (units, dimensions) =
                (counted(self.units.len(), "unit"), counted(dimensions, "dimension"));
            return Err(Error::input(format!("the instance has {units} for {dimensions}")));
        }
        if self.prefer == Some(Preference::Offcuts) && dimensions > 1 {
            return Err(Error::input(message!(
                "{} is about lengths, but the job has several dimensions",
                option("prefer").set_to("offcuts")
            ))
            .help("leave it out: an offcut has one dimension"));
        }
        let options: usize = self.items.iter().map(|item| item.options.len()).sum();
        limits::at_most(limits::DIMENSIONS, dimensions, "dimensions")?;
        limits::at_most(limits::BIN_TYPES, self.bins.len(), "bin types")?;
        limits::at_most(limits::ITEMS, self.items.len(), "items")?;
        limits::vectors(self.bins.len(), options, dimensions)?;
        let pieces: u128 =
            self.items.iter().map(|item| u128::from(item.demand + item.extras())).sum();
        limits::at_most(limits::PIECES, pieces, "pieces")?;
        limits::at_most(limits::CONFLICTS, self.conflicts.len(), "conflicts")
    }

    fn validate_bin(&self, index: usize) -> Result<()> {
        let bin = &self.bins[index];
        self.validate_vector(&bin.capacity, "capacity", &|| self.bin_title(index))?;
        not_negative(bin.trim.unwrap_or_default(), || {
            format!("the trim of {}", self.bin_title(index))
        })?;
        ensure_named(bin.group.as_deref(), || self.bin_title(index))?;
        if bin.is_endless_gain() {
            let (title, cost) = (self.bin_title(index), bin.cost);
            let message = format!("{title} has a negative cost, {cost}, and an unlimited supply");
            return Err(Error::input(message)
                .help("every further bin would lower the total: give the type a quantity"));
        }
        Ok(())
    }

    fn validate_conflict(&self, (a, b): (usize, usize)) -> Result<()> {
        if a.max(b) >= self.items.len() {
            let items = counted(self.items.len(), "item");
            let message = format!("the conflict ({a}, {b}) points past the instance's {items}");
            return Err(Error::input(message).help("positions in conflicts count from 0"));
        }
        if a == b {
            return Err(Error::input(format!("{} conflicts with itself", self.item_title(a)))
                .help("`binary` keeps the pieces of each item apart"));
        }
        Ok(())
    }

    fn validate_item(&self, index: usize) -> Result<()> {
        let item = &self.items[index];
        if item.options.is_empty() {
            return Err(Error::input(format!("{} has no size", self.item_title(index))));
        }
        for (option, size) in item.options.iter().enumerate() {
            let title = || self.option_title(index, option);
            self.validate_vector(size, "size", &title)?;
            if size.iter().all(Decimal::is_zero) {
                let extent = if size.len() == 1 { "" } else { " in every dimension" };
                return Err(Error::input(format!("{} has size 0{extent}", title()))
                    .help("it needs no bin: give it a size, or leave it out"));
            }
        }
        let title = || self.item_title(index);
        ensure_named(item.group.as_deref(), title)?;
        not_negative(item.value.unwrap_or_default(), || format!("the value of {}", title()))?;
        if let Some(most) = item.max_demand.filter(|&most| most < item.demand) {
            let message = format!(
                "{} has a demand of {}, but at most {most} may be made",
                title(),
                item.demand
            );
            return Err(Error::input(message).help("`max_demand` counts the demand too"));
        }
        Ok(())
    }

    /// Tries `bins` in order, and moves the one that holds the item to the front. So few are tried,
    /// however many there are.
    fn ensure_fit(&self, item: usize, bins: &mut [usize]) -> Result<()> {
        if self.items[item].demand > 0 && !self.partial {
            let found = bins.iter().position(|&bin| self.holds(bin, item));
            bins[..=found.ok_or_else(|| self.fits_no_bin(item))?].rotate_right(1);
        }
        Ok(())
    }

    fn validate_vector(
        &self,
        vector: &[Decimal],
        noun: &str,
        owner: &dyn Fn() -> String,
    ) -> Result<()> {
        if vector.len() != self.dimension_count() {
            return Err(Error::input(format!(
                "{} has a {noun} in {}, but {} has {}",
                owner(),
                counted(vector.len(), "dimension"),
                self.bin_title(0),
                self.dimension_count()
            )));
        }
        match vector.iter().position(|&number| number < Decimal::ZERO) {
            Some(d) => Err(Error::input(format!(
                "{} has a negative {noun}{}, {}",
                owner(),
                self.in_dimension(d),
                vector[d]
            ))),
            None => Ok(()),
        }
    }

    /// Says, for each distinct capacity and each option, which dimension is too small.
    fn fits_no_bin(&self, index: usize) -> Error {
        let item = &self.items[index];
        let serving = (0..self.bins.len()).filter(|&bin| self.bins[bin].serves(item));
        let mut seen = HashSet::new();
        let bins =
            serving.filter(|&bin| seen.insert((&self.bins[bin].capacity, self.trim_of(bin))));
        let mut reasons = bins.flat_map(|bin| {
            (0..item.options.len()).filter_map(move |option| self.overflow(index, option, bin))
        });
        let mut shown: Vec<String> = reasons.by_ref().take(REASONS_SHOWN).collect();
        shown.extend(reasons.next().map(|_| "and so on".into()));
        let (cause, remedy) = match (&item.group, shown.is_empty()) {
            (_, false) => {
                (shown.join("; "), "check the units, add a larger bin, or leave the item out")
            }
            (Some(group), true) => (
                format!("no bin type serves its group \"{group}\""),
                "spell the group as the stock does, or add a bin type for it",
            ),
            (None, true) => (
                "it has no group, and every bin type is kept for one".into(),
                "give the item a group, or add a bin type without one",
            ),
        };
        Error::input(format!("{} fits no bin: {cause}", self.item_title(index)))
            .help(remedy)
            .help(message!("{} packs the rest, and lists what is left out", option("partial")))
    }

    /// The first dimension in which an option is too large for a bin type, in words.
    fn overflow(&self, item: usize, option: usize, bin: usize) -> Option<String> {
        let options = &self.items[item].options;
        let size = &options[option];
        let d = (0..size.len()).find(|&d| size[d] > self.room_in(bin, d))?;
        let subject =
            if options.len() == 1 { "it".into() } else { format!("option {}", option + 1) };
        let (title, room, place) =
            (self.bin_title(bin), self.room_in(bin, d), self.in_dimension(d));
        let trimmed = if room == self.bins[bin].capacity[d] { "" } else { " once it is trimmed" };
        Some(format!("{subject} needs {}{place}, and {title} holds {room}{trimmed}", size[d]))
    }

    /// `item 2 "sill"`, or `option 1 of item 2 "sill"` if it has several.
    pub(crate) fn option_title(&self, item: usize, option: usize) -> String {
        match self.items[item].options.len() {
            1 => self.item_title(item),
            _ => format!("option {} of {}", option + 1, self.item_title(item)),
        }
    }

    /// ` in dimension 2 "memory"`, or nothing if there is only one.
    pub(crate) fn in_dimension(&self, dimension: usize) -> String {
        match self.dimension_count() {
            1 => String::new(),
            _ => format!(" in {}", self.dimension_title(dimension)),
        }
    }
}

fn not_negative(number: Decimal, what: impl FnOnce() -> String) -> Result<()> {
    if number < Decimal::ZERO {
        return Err(Error::input(format!("{} is negative, {number}", what())));
    }
    Ok(())
}

fn ensure_named(group: Option<&str>, owner: impl FnOnce() -> String) -> Result<()> {
    if group.is_some_and(|group| group.trim().is_empty()) {
        return Err(Error::input(format!("the group of {} has no name", owner()))
            .help("name the group, or leave it out"));
    }
    Ok(())
}

//! What makes an instance a packing job, whether it came from a file or was built in code.

use std::cmp::Reverse;
use std::collections::HashSet;

use rust_decimal::Decimal;

use crate::error::{Error, Mention, Result, message, option};
use crate::instance::unit::{Kind, Measure};
use crate::instance::{Bin, Instance, Item, Preference, Wording, limits};
use crate::text::{counted, nearest};

/// The most reasons listed for an item that fits no bin.
const REASONS_SHOWN: usize = 12;

/// The part of an instance that an error is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Bin(usize),
    Item(usize),
    Conflict(usize),
    Kerf,
    Trim,
    MaxItems,
    MaxClasses,
    Balance,
    MinOffcut,
}

impl Subject {
    /// The rules that an error may be about, each with the name of its option.
    pub const RULES: [(Self, &str); 6] = [
        (Self::Kerf, "kerf"),
        (Self::Trim, "trim"),
        (Self::MaxItems, "max_items"),
        (Self::MaxClasses, "max_classes"),
        (Self::Balance, "balance"),
        (Self::MinOffcut, "min_offcut"),
    ];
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
        self.validate_with(&|_, error| error)?;
        self.ensure_least_loads_combine()
    }

    /// Validates, and lets `locate` add where in a file the part at fault stands.
    pub(crate) fn validate_with(&self, locate: &dyn Fn(Subject, Error) -> Error) -> Result<()> {
        self.validate_parts(locate)?;
        self.ensure_losses_are_lengths()
    }

    /// Validates the instance of a mapping file. Those may have a kerf or a trim on any dimension.
    pub(crate) fn validate_stored(&self) -> Result<()> {
        self.validate_parts(&|_, error| error)
    }

    fn validate_parts(&self, locate: &dyn Fn(Subject, Error) -> Error) -> Result<()> {
        let Self {
            name: _,
            dimensions: _,
            units: _,
            bins,
            items,
            kerf,
            trim,
            max_items,
            max_classes,
            balance: _,
            binary: _,
            conflicts,
            merge: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer,
            min_offcut,
            warnings: _,
            list_rows: _,
            directives: _,
        } = self;
        let locate = |subject, error: Error| match Subject::RULES.iter().find(|it| it.0 == subject)
        {
            Some((_, name)) => locate(subject, error.in_option(name)),
            None => locate(subject, error),
        };
        let Wording { bin, .. } = self.wording();
        let about = |subject, check: Result<()>| check.map_err(|error| locate(subject, error));
        self.validate_counts()?;
        about(Subject::Balance, self.validate_balance())?;
        (0..bins.len()).try_for_each(|bin| about(Subject::Bin(bin), self.validate_bin(bin)))?;
        about(Subject::Kerf, validate_loss(*kerf, || "the kerf".into()))?;
        about(Subject::Trim, validate_loss(*trim, || "the trim".into()))?;
        if *max_items == Some(0) {
            let error =
                Error::input(format!("a {bin} may hold at most 0 pieces, so none has a place"));
            return Err(locate(Subject::MaxItems, error.help("leave it out to allow any number")));
        }
        max_classes
            .iter()
            .try_for_each(|&most| about(Subject::MaxClasses, self.validate_max_classes(most)))?;
        if *prefer == Some(Preference::Offcuts) {
            self.ensure_one_dimension(option("prefer").set_to("offcuts"), "is about lengths")?;
        }
        if let Some(length) = *min_offcut {
            about(
                Subject::MinOffcut,
                self.ensure_one_dimension(option("min_offcut"), "is a length"),
            )?;
            about(Subject::MinOffcut, not_negative(length, || "the shortest offcut".into()))?;
        }
        for (at, &conflict) in conflicts.iter().enumerate() {
            about(Subject::Conflict(at), self.validate_conflict(conflict))?;
        }
        let mut largest_first: Vec<usize> = (0..bins.len()).collect();
        largest_first.sort_by_key(|&bin| Reverse(&bins[bin].capacity));
        let bin_names = bins.iter().filter_map(|bin| bin.name.as_deref()).collect();
        (0..items.len()).try_for_each(|item| {
            about(Subject::Item(item), self.validate_item(item, &bin_names))
        })?;
        self.validate_layout(&locate)?;
        if self.balance.is_some() {
            about(Subject::Balance, self.bins_to_balance().map(drop))?;
        }
        (0..items.len()).try_for_each(|item| {
            about(Subject::Item(item), self.ensure_fit(item, &mut largest_first))
        })
    }

    /// Refuses a kerf or a trim on cores or bytes, which no saw cuts.
    fn ensure_losses_are_lengths(&self) -> Result<()> {
        let unit = self.unit(0);
        let kind = unit.kind().or_else(|| {
            let name = self.dimensions.first()?;
            Measure::named(name, None).map(Measure::kind).or_else(|| {
                let is_memory =
                    ["mem", "memory", "ram"].iter().any(|it| name.eq_ignore_ascii_case(it));
                is_memory.then_some(Kind::Bytes)
            })
        });
        let counts = match kind {
            Some(Kind::Cores) => "cores",
            Some(Kind::Bytes) => "bytes",
            _ => return Ok(()),
        };
        let has_trim = (0..self.bins.len()).any(|bin| !self.trim_of(bin).is_zero());
        let losses = [("kerf", !self.kerf.is_zero()), ("trim", has_trim)];
        losses.iter().find(|loss| loss.1).map_or(Ok(()), |(loss, _)| {
            Err(Error::input(format!(
                "a {loss} is a length, but the first dimension counts {counts}"
            ))
            .in_option(loss)
            .help(message!(
                "leave out {}; put any overhead into the sizes or the capacities",
                option(loss)
            )))
        })
    }

    fn ensure_one_dimension(&self, option: Mention, reason: &str) -> Result<()> {
        if self.dimension_count() == 1 || self.is_sheets() {
            return Ok(());
        }
        Err(Error::input(message!("{} {reason}, but the job has several dimensions", option))
            .help("leave it out: an offcut has one dimension"))
    }

    fn validate_counts(&self) -> Result<()> {
        if self.bins.is_empty() {
            return Err(Error::input("the instance has no bins"));
        }
        let dimensions = self.dimension_count();
        if dimensions == 0 || (self.bins[0].capacity.is_empty() && self.balance.is_none()) {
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
        let bin @ Bin { name: _, capacity, cost, quantity: _, group, trim, used, min_load: _ } =
            &self.bins[index];
        let title = || self.bin_title(index);
        if !capacity.is_empty() || self.balance.is_none() {
            self.validate_vector(capacity, "capacity", &title)?;
        }
        if !used.is_empty() {
            self.validate_vector(used, "`used`", &title)?;
        }
        if let Some(d) = (0..used.len().min(capacity.len())).find(|&d| used[d] > capacity[d]) {
            let (title, place) = (title(), self.in_dimension(d));
            let [used, capacity] = [used[d], capacity[d]].map(|amount| self.spell(d, amount));
            return Err(Error::input(format!(
                "{title} has {used} used{place}, of only {capacity}"
            ))
            .help("check the units; no more can be used than there is"));
        }
        validate_loss(trim.unwrap_or_default(), || format!("the trim of {}", title()))?;
        ensure_named(group.as_deref().filter(|group| !group.is_empty()), title)?;
        self.validate_least_load(index)?;
        if bin.is_endless_gain() {
            let title = title();
            let message = format!("{title} has a negative cost, {cost}, and an unlimited supply");
            return Err(Error::input(message)
                .help("each further one would lower the total: say how many are in stock"));
        }
        Ok(())
    }

    fn validate_max_classes(&self, most: u64) -> Result<()> {
        let Wording { bin, item, .. } = self.wording();
        if most == 0 {
            return Err(Error::input(format!("a {bin} may hold pieces of at most 0 classes"))
                .help("leave it out to allow any number"));
        }
        if !self.items.is_empty() && self.items.iter().all(|item| item.class.is_none()) {
            let cause = message!("{} is given, but no {item} has a class", option("max_classes"));
            return Err(Error::input(cause).help(message!(
                "give the {item}s a class; in a list, name its column with {}",
                option("column").set_to("HEADER=class")
            )));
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

    fn validate_item(&self, index: usize, bin_names: &HashSet<&str>) -> Result<()> {
        let Item {
            name: _,
            options,
            demand,
            group,
            max_demand,
            value,
            bins,
            class: _,
            rotate: _,
            banding: _,
        } = &self.items[index];
        if options.is_empty() {
            return Err(Error::input(format!("{} has no size", self.item_title(index))));
        }
        for (option, size) in options.iter().enumerate() {
            let title = || self.option_title(index, option);
            self.validate_vector(size, "size", &title)?;
            if size.iter().all(Decimal::is_zero) && self.balance.is_none() {
                let extent = if size.len() == 1 { "" } else { " in every dimension" };
                return Err(Error::input(format!("{} has size 0{extent}", title()))
                    .help("it takes no room: give it a size, or leave it out"));
            }
        }
        let title = || self.item_title(index);
        ensure_named(group.as_deref(), title)?;
        not_negative(value.unwrap_or_default(), || format!("the value of {}", title()))?;
        if let Some(most) = max_demand.filter(|most| most < demand) {
            let noun = self.wording().demand;
            let message =
                format!("{} has a {noun} of {demand}, but at most {most} may be made", title());
            return Err(Error::input(message).help(format!("that limit counts the {noun} too")));
        }
        bins.iter().try_for_each(|allowed| self.validate_allowed_bins(index, allowed, bin_names))
    }

    fn validate_allowed_bins(
        &self,
        item: usize,
        allowed: &[String],
        bin_names: &HashSet<&str>,
    ) -> Result<()> {
        let title = || self.item_title(item);
        if allowed.is_empty() {
            return Err(Error::input(format!("{} has an empty list of allowed bins", title()))
                .help("name a bin type in `bins`, or leave the list out to allow any"));
        }
        let Some(unknown) = allowed.iter().find(|name| !bin_names.contains(name.as_str())) else {
            return Ok(());
        };
        let noun = self.wording().bin_type;
        let cause = format!("{} is allowed in \"{unknown}\", but no {noun} has that name", title());
        let names = self.bins.iter().filter_map(|bin| bin.name.as_deref());
        Err(Error::input(cause).help(match nearest(unknown, names) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => format!("give a {noun} that name, or take it out of those that are allowed"),
        }))
    }

    /// Tries `bins` in order, and moves the one that holds the item to the front. So few are tried,
    /// however many there are.
    fn ensure_fit(&self, item: usize, bins: &mut [usize]) -> Result<()> {
        if self.items[item].demand > 0 && !self.partial && !self.cover {
            let found = bins.iter().position(|&bin| self.holds(bin, item));
            bins[..=found.ok_or_else(|| self.fits_no_bin(item))?].rotate_right(1);
        }
        Ok(())
    }

    pub(super) fn validate_vector(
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
                self.spell(d, vector[d])
            ))),
            None => Ok(()),
        }
    }

    /// Says, for each distinct capacity and each option, which dimension is too small. Of bars, only
    /// the longest matters.
    fn fits_no_bin(&self, index: usize) -> Error {
        let item = &self.items[index];
        let mut serving =
            Vec::from_iter((0..self.bins.len()).filter(|&it| self.bins[it].admits(item)));
        if self.is_cutting() {
            serving = Vec::from_iter(serving.into_iter().max_by_key(|&bin| self.room_in(bin, 0)));
        }
        let mut seen = HashSet::new();
        let bins = serving.into_iter().filter(|&bin| {
            seen.insert((&self.bins[bin].capacity, &self.bins[bin].used, self.trim_of(bin)))
        });
        let mut reasons = bins.flat_map(|bin| {
            (0..item.options.len()).filter_map(move |option| self.overflow(index, option, bin))
        });
        let mut shown: Vec<String> = reasons.by_ref().take(REASONS_SHOWN).collect();
        shown.extend(reasons.next().map(|_| "and so on".into()));
        let Wording { bin, bin_type, item: noun, group, larger, pack, .. } = self.wording();
        let (cause, remedy) = match (&item.group, shown.is_empty()) {
            (_, false) if item.bins.is_some() => {
                (shown.join("; "), format!("allow it a {larger} {bin_type}, or leave it out"))
            }
            (_, true) if item.bins.is_some() => (
                format!("each {bin_type} that it is allowed in is kept for another {group}"),
                format!("correct its allowed {bin}s, or the {group}s"),
            ),
            (_, false) => (
                shown.join("; "),
                format!("check the units, add a {larger} {bin}, or leave the {noun} out"),
            ),
            (Some(name), true) => (
                format!("no {bin_type} serves its {group} \"{name}\""),
                format!("spell the {group} as the stock does, or add a {bin_type} for it"),
            ),
            (None, true) => (
                format!("it has no {group}, and every {bin_type} is kept for one"),
                format!("give the {noun} a {group}, or add a {bin_type} without one"),
            ),
        };
        let error =
            Error::input(format!("{} fits no {bin}: {cause}", self.item_title(index))).help(remedy);
        if self.balance.is_some() {
            return error;
        }
        error.help(message!("{} {pack}s the rest, and lists what is left out", option("partial")))
    }

    /// The first dimension in which an option is too large for a bin type, in words.
    fn overflow(&self, item: usize, option: usize, bin: usize) -> Option<String> {
        let options = &self.items[item].options;
        let size = &options[option];
        let d = (0..size.len()).find(|&d| size[d] > self.room_in(bin, d))?;
        let subject =
            if options.len() == 1 { "it".into() } else { format!("option {}", option + 1) };
        let title = match &self.bins[bin].name {
            None if self.is_sheets() => "a sheet".into(),
            _ if self.is_cutting() => "the longest".into(),
            _ => self.bin_title(bin),
        };
        let (room, place) = (self.room_in(bin, d), self.in_dimension(d));
        let used = if self.bins[bin].used_in(d).is_zero() { "" } else { " beside what is used" };
        let trimmed = if room == self.bins[bin].free_in(d) { "" } else { " once it is trimmed" };
        if self.is_sheets() {
            let sides = [[size[0], size[1]], [0, 1].map(|d| self.room_in(bin, d))];
            let [size, room] = sides.map(|it| self.spell_sides(it));
            let fixed = if self.may_turn(item) { "" } else { " and may not turn" };
            return Some(format!("{subject} is {size}{fixed}, and {title} is {room}{trimmed}"));
        }
        let [size, room] = [size[d], room].map(|amount| self.spell(d, amount));
        Some(format!("{subject} needs {size}{place}, and {title} holds {room}{used}{trimmed}"))
    }
}

fn validate_loss(loss: Decimal, what: impl FnOnce() -> String) -> Result<()> {
    not_negative(loss, what).map_err(|error| error.help("give the length that is lost"))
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

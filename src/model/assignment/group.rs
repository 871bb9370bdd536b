//! The bins of one group: which rows and columns each has, and in what order.
//!
//! | A bin's columns | Say |
//! |---|---|
//! | One per type, 0 or 1 | The bin is of this type |
//! | One per item with conflicts that fits twice, 0 or 1 | The bin may hold this item |
//! | One per option | The pieces in the bin |
//!
//! | A bin's rows | Say |
//! |---|---|
//! | `S` | It has at most one type, and none unless the bin before it has |
//! | `C`, per dimension | Its pieces fit its type |
//! | `P`, per item that needs one | It holds pieces only if it may, or one at most in a binary job |
//! | `K`, per conflict | It holds at most one of the two items |

use std::collections::HashMap;

use crate::problem::{Problem, Stock};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct GroupColumns {
    pub bins: u64,
    /// The bin types that hold some piece of the group, ascending.
    pub types: Vec<usize>,
    /// The dimensions in which some piece has weight, ascending.
    pub dimensions: Vec<usize>,
    /// The items, the largest first.
    pub members: Vec<GroupItem>,
    /// Their options, in the same order.
    pub options: Vec<ItemOption>,
    /// The members that have a presence column.
    pub presences: Vec<usize>,
    /// The members that have a `P` row.
    pub links: Vec<usize>,
    /// The two items of each `K` row.
    pub conflicts: Vec<[u32; 2]>,
    /// Runs of bins that have the same columns.
    runs: Vec<BinRange>,
    columns: u128,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct GroupItem {
    pub item: usize,
    /// The most pieces in one bin.
    pub most: u64,
    /// Its place in [`GroupColumns::presences`]. Without one, its pieces stand in its conflicts' rows.
    pub presence: Option<usize>,
    /// Its place in [`GroupColumns::links`].
    pub link: Option<usize>,
    /// Its conflicts, as numbers among the `K` rows of a bin.
    pub conflicts: Vec<u32>,
}

/// One option of a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ItemOption {
    pub incarnation: usize,
    pub member: usize,
    /// The most copies in one bin.
    pub copies: u64,
}

/// The bins from `bin` on have columns from `column` on, for the options from `option` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct BinRange {
    bin: u64,
    column: u128,
    option: usize,
}

/// A column of one bin, by its place in the list of its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BinColumn {
    Type(usize),
    Presence(usize),
    Pieces(usize),
}

impl GroupColumns {
    /// `order` is not empty, is of one group, and has the incarnations of each item together.
    pub fn new(
        problem: &Problem,
        stock: &Stock,
        conflicts: &[Vec<u32>],
        bins: u64,
        order: &[usize],
    ) -> Self {
        let types = stock.for_group(problem.group_of(order[0]));
        let holds_any = |&bin: &usize| order.iter().any(|&index| problem.copies_in(index, bin) > 0);
        let is_used =
            |&d: &usize| order.iter().any(|&index| problem.incarnations[index].weight[d] > 0);
        let mut group = Self {
            bins,
            types: types.into_iter().filter(holds_any).collect(),
            dimensions: (0..problem.dimensions()).filter(is_used).collect(),
            members: Vec::new(),
            options: Vec::new(),
            presences: Vec::new(),
            links: Vec::new(),
            conflicts: Vec::new(),
            runs: Vec::new(),
            columns: 0,
        };
        group.add_members(problem, order);
        group.add_conflicts(conflicts);
        group.add_links(problem.binary);
        group.add_runs(problem);
        group
    }

    fn add_members(&mut self, problem: &Problem, order: &[usize]) {
        let item = |index: usize| problem.incarnations[index].item;
        for (member, options) in order.chunk_by(|&a, &b| item(a) == item(b)).enumerate() {
            let mut most = 0u64;
            for &incarnation in options {
                let copies = self.types.iter().map(|&bin| problem.copies_in(incarnation, bin));
                let copies = copies.max().unwrap_or(0);
                self.options.push(ItemOption { incarnation, member, copies });
                most = most.saturating_add(copies);
            }
            let item = item(options[0]);
            let most = most.min(if problem.binary { 1 } else { problem.items[item].most() });
            self.members.push(GroupItem {
                item,
                most,
                presence: None,
                link: None,
                conflicts: Vec::new(),
            });
        }
    }

    fn add_conflicts(&mut self, conflicts: &[Vec<u32>]) {
        let places: HashMap<usize, usize> =
            self.members.iter().enumerate().map(|(at, member)| (member.item, at)).collect();
        for at in 0..self.members.len() {
            let others = conflicts[self.members[at].item]
                .iter()
                .filter_map(|&it| places.get(&(it as usize)));
            for &other in others.filter(|&&other| other > at) {
                self.members[at].conflicts.push(self.conflicts.len() as u32);
                self.members[other].conflicts.push(self.conflicts.len() as u32);
                self.conflicts.push([at, other].map(|it| self.members[it].item as u32));
            }
        }
    }

    fn add_links(&mut self, binary: bool) {
        for options in self.options.chunk_by(|a, b| a.member == b.member) {
            let (at, member) = (options[0].member, &mut self.members[options[0].member]);
            if member.most > 1 && !member.conflicts.is_empty() {
                member.presence = Some(self.presences.len());
                self.presences.push(at);
            }
            if member.presence.is_some() || (binary && options.len() > 1) {
                member.link = Some(self.links.len());
                self.links.push(at);
            }
        }
    }

    /// A member's columns end with the bin whose number is that of its last piece. Bins past the
    /// last piece of all are dropped.
    fn add_runs(&mut self, problem: &Problem) {
        let (mut bin, mut option) = (0, 0);
        for options in self.options.chunk_by(|a, b| a.member == b.member) {
            let pieces = problem.items[self.members[options[0].member].item].most();
            let length = pieces.min(self.bins - bin);
            if length > 0 {
                self.runs.push(BinRange { bin, column: self.columns, option });
                self.columns += u128::from(length) * self.width(option) as u128;
            }
            (bin, option) = (bin + length, option + options.len());
        }
        self.bins = bin;
    }

    /// The columns of a bin that takes the options from `option` on.
    fn width(&self, option: usize) -> usize {
        self.types.len() + self.presences.len() + self.options.len() - option
    }

    pub fn rows_per_bin(&self) -> usize {
        1 + self.dimensions.len() + self.links.len() + self.conflicts.len()
    }

    /// The columns and the rows of all its bins.
    pub fn size(&self) -> (u128, u128) {
        (self.columns, u128::from(self.bins) * self.rows_per_bin() as u128)
    }

    pub fn presence_of(&self, option: usize) -> Option<usize> {
        self.members[self.options[option].member].presence
    }

    /// The bin and the meaning of the group's `column`.
    pub fn variable(&self, column: usize) -> (usize, BinColumn) {
        let run = self.runs[self.runs.partition_point(|run| run.column <= column as u128) - 1];
        let (offset, width) = (column - run.column as usize, self.width(run.option));
        let (at, presences) = (offset % width, self.types.len());
        let pieces = presences + self.presences.len();
        let variable = if at < presences {
            BinColumn::Type(at)
        } else if at < pieces {
            BinColumn::Presence(at - presences)
        } else {
            BinColumn::Pieces(at - pieces + run.option)
        };
        (run.bin as usize + offset / width, variable)
    }

    /// The inverse of [`Self::variable`]. `None` if the bin has no column for that option.
    pub fn column(&self, bin: usize, variable: BinColumn) -> Option<usize> {
        let run = self.runs[self.runs.partition_point(|run| run.bin <= bin as u64) - 1];
        let at = match variable {
            BinColumn::Type(at) => at,
            BinColumn::Presence(at) => self.types.len() + at,
            BinColumn::Pieces(at) => {
                self.types.len() + self.presences.len() + at.checked_sub(run.option)?
            }
        };
        Some(run.column as usize + (bin - run.bin as usize) * self.width(run.option) + at)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.members)
            + size_of_val(&*self.options)
            + 2 * size_of_val(&*self.conflicts)
    }
}

//! The patterns formulation.

use super::Model;
use super::matrix::{Column, Row, View};
use crate::error::{Error, Result};
use crate::problem::{Filling, Problem};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Patterns {}

impl Patterns {
    /// Appends the numbers that stand for `column` in the mapping file.
    pub(super) fn record(&self, _column: usize, _numbers: &mut Vec<u64>) {
        match *self {}
    }

    /// The inverse of [`Self::record`], for the records of all columns. They may be damaged.
    pub(super) fn from_records<'a>(
        _problem: &Problem,
        _records: impl Iterator<Item = &'a [u64]>,
    ) -> Result<Self> {
        Err(Error::usage("not available yet"))
    }

    pub(super) fn fillings(&self, _: &Problem, _values: &[(usize, u64)]) -> Result<Vec<Filling>> {
        match *self {}
    }

    pub(super) fn memory(&self) -> usize {
        match *self {}
    }
}

pub(crate) struct PatternView<'a>(&'a Patterns);

impl<'a> PatternView<'a> {
    pub(super) fn new(_model: &'a Model, patterns: &'a Patterns) -> Self {
        Self(patterns)
    }
}

impl View for PatternView<'_> {
    fn rows(&self) -> usize {
        match *self.0 {}
    }

    fn row(&self, _row: usize) -> Row {
        match *self.0 {}
    }

    fn columns(&self) -> usize {
        match *self.0 {}
    }

    fn column(&self, _column: usize) -> Column {
        match *self.0 {}
    }

    fn entries(&self, _column: usize, _visit: impl FnMut(usize, i64)) {
        match *self.0 {}
    }
}

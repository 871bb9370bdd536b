//! Sparse vectors, stored one after the other.

pub(super) struct Matrix {
    /// Where each vector starts, and where the last one ends.
    starts: Vec<usize>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl Matrix {
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        self.starts.push(self.indices.len());
    }

    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn entries(&self, vector: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[vector]..self.starts[vector + 1];
        let pairs = self.indices[range.clone()].iter().zip(&self.values[range]);
        pairs.map(|(&index, &value)| (index as usize, value))
    }

    #[inline]
    pub fn dot(&self, vector: usize, dense: &[f64]) -> f64 {
        self.entries(vector).fold(0.0, |sum, (index, value)| sum + value * dense[index])
    }

    /// The products with two dense vectors, whose entries are paired.
    #[inline]
    pub fn dots(&self, vector: usize, dense: &[[f64; 2]]) -> [f64; 2] {
        self.entries(vector).fold([0.0; 2], |[a, b], (index, value)| {
            [a + value * dense[index][0], b + value * dense[index][1]]
        })
    }

    /// `dense -= factor * vector`.
    #[inline]
    pub fn subtract(&self, vector: usize, factor: f64, dense: &mut [f64]) {
        if factor != 0.0 {
            self.entries(vector).for_each(|(index, value)| dense[index] -= factor * value);
        }
    }
}

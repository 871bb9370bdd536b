//! A packing as the page shows and saves it.

use std::collections::BTreeMap;

use arcpack::internal::{Page, counted, csv_as_shown, html_page, list_rows, spell_area};
use arcpack::{Decimal, Instance, ObjectiveKind, Packing, ReportFormat, Status};
use serde::{Deserialize, Serialize};

use crate::failure::Result;
use crate::figures::{Bounds, Figures};
use crate::host::Download;
use crate::reading::size;

/// An instance and a packing, which the page keeps between requests. They stay text there,
/// because JavaScript would round a count above 2^53.
#[derive(Serialize, Deserialize)]
pub struct Solution {
    instance: String,
    packing: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    solution: Solution,
    figures: Figures,
    proved: bool,
    /// What is left out: a line for all of it, and one per material.
    left_out: Vec<String>,
    /// Whether there is a stock to save after the job. A balanced job has none.
    has_stock: bool,
    /// The first page of the report.
    html: String,
    pages: usize,
    /// Whether that is all of the report.
    is_whole: bool,
    pub notices: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PlanFormat {
    Html,
    Csv,
    Svg,
    Json,
    /// The stock as it stands after the job.
    Stock,
}

impl Plan {
    pub fn new(instance: &Instance, packing: &Packing) -> Result<Self> {
        let Page { html, count: pages, is_whole } = html_page(instance, packing, 0);
        Ok(Self {
            solution: Solution {
                instance: stored(instance)?,
                packing: serde_json::to_string(packing)?,
            },
            figures: Figures::of(instance, packing),
            proved: packing.status == Status::Optimal,
            left_out: left_out(instance, packing),
            has_stock: packing.objective_kind != ObjectiveKind::LeastLargestLoad,
            html,
            pages,
            is_whole,
            notices: Vec::new(),
        })
    }
}

/// The instance as [`Solution`] holds it.
pub fn stored(instance: &Instance) -> Result<String> {
    let mut instance = instance.clone();
    Ok(serde_json::to_string(&(*list_rows(&mut instance), instance))?)
}

fn left_out(instance: &Instance, packing: &Packing) -> Vec<String> {
    let mut groups = BTreeMap::<Option<&str>, (u64, Vec<Decimal>)>::new();
    // In bin covering, pieces that are left over are no shortage.
    for pieces in packing.left_out.iter().filter(|_| instance.partial) {
        let item = &instance.items[pieces.item];
        let (count, total) = groups.entry(item.group.as_deref()).or_default();
        *count = count.saturating_add(pieces.count);
        let sizes = match &item.options[0][..] {
            [length, width] if instance.is_sheets() => vec![length * width],
            sizes => sizes.to_vec(),
        };
        total.resize(sizes.len(), Decimal::ZERO);
        for (sum, size) in total.iter_mut().zip(sizes) {
            *sum = sum.saturating_add(size.saturating_mul(pieces.count.into()));
        }
    }
    let all = groups.values().fold(0u64, |sum, group| sum.saturating_add(group.0));
    let short = groups.iter().map(|(group, (count, total))| {
        let pieces = counted(*count, "piece");
        let total = if instance.is_sheets() {
            spell_area(instance, total[0])
        } else {
            size(instance, total)
        };
        format!("{} is short by {pieces}, {total} in all", group.unwrap_or("The stock"))
    });
    let headline = (all > 0).then(|| format!("This plan leaves out {}", counted(all, "piece")));
    headline.into_iter().chain(short).collect()
}

impl Solution {
    fn open(&self) -> Result<(Instance, Packing)> {
        let (rows, mut instance) = serde_json::from_str(&self.instance)?;
        *list_rows(&mut instance) = rows;
        Ok((instance, serde_json::from_str(&self.packing)?))
    }

    /// The plan of a search that was stopped.
    pub fn finish(&self, bounds: Bounds) -> Result<Plan> {
        let (instance, mut packing) = self.open()?;
        bounds.tighten(&mut packing);
        Plan::new(&instance, &packing)
    }

    pub fn page(&self, page: usize) -> Result<String> {
        let (instance, packing) = self.open()?;
        Ok(html_page(&instance, &packing, page).html)
    }

    pub fn save(&self, format: PlanFormat) -> Result<()> {
        let (mut instance, packing) = self.open()?;
        let text = match format {
            PlanFormat::Html => packing.report(&instance, ReportFormat::Html),
            PlanFormat::Csv => csv_as_shown(&instance, &packing),
            PlanFormat::Svg => packing.report(&instance, ReportFormat::Svg),
            PlanFormat::Json => packing.report(&instance, ReportFormat::Json),
            PlanFormat::Stock => {
                // While "Keep offcuts from" reads "none", no leftover is kept.
                instance.min_offcut.get_or_insert(Decimal::MAX);
                packing.stock_list(&instance)
            }
        };
        Download::start().put(text.as_bytes());
        Ok(())
    }
}

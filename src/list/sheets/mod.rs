//! Lists of rectangles, such as the panels of a cabinet, and of the sheets that they are cut from.
//!
//! A rectangle is no vector, since lengths and widths do not both add up on a sheet. Nor is its
//! width a material, since pieces of several widths share a sheet. So a list with two sides is
//! read as one of rectangles, or is the subject of a question.
//!
//! | Step | In |
//! |---|---|
//! | `600x400` in one cell becomes two columns, and each list's sides are found | [`sides`] |
//! | The job is one of sheets, or is asked about | [`recognise`] |
//! | Columns get the roles that only sheets have | Here, with [`grain`] and [`banding`] |

mod banding;
mod grain;
mod recognise;
mod sides;

pub(super) use self::recognise::{are_sheets, ask_if_not_bars};
pub(super) use self::sides::split_cells;
use super::columns::List;
use super::vocabulary::Term;
use super::words::words;
use crate::error::{Error, Result, message, option};
use crate::options::ColumnRole::{self, Banding, Grain, Ignore, Include, Rotate, Width};
use crate::options::ReadOptions;

/// The roles that no other job has.
const OWN_ROLES: [ColumnRole; 4] = [Width, Grain, Rotate, Banding];

/// The headers of OpenCutList that say nothing about how a part is cut, as keys.
const ASIDES: [&str; 9] = [
    "instance names",
    "material description",
    "url",
    "url of the material",
    "badges",
    "tags",
    "layers",
    "frontside",
    "backside",
];

/// OpenCutList's types of material that are cut, but not from sheets, and those that are not cut.
const TIMBER: [&str; 2] = ["solid wood", "dimensional"];
const FITTINGS: [&str; 4] = ["edge banding", "veneer", "hardware", "accessory"];

/// Gives the lists their lengths and widths, their grain and their banding.
pub(super) fn take_columns<'a>(
    items: &mut List<'a>,
    mut bins: Option<&mut List<'a>>,
    options: &ReadOptions,
) -> Result<()> {
    if !matches!(options.capacity.len(), 0 | 2) {
        let remedy = option("capacity").set_to("2440x1220");
        return Err(Error::usage("the capacity of a sheet is its length and its width")
            .help(message!("give both, as in {}", remedy)));
    }
    items.take_banding();
    items.take_kind_of_goods();
    for list in [&mut *items].into_iter().chain(bins.as_deref_mut()) {
        list.take_grain();
        list.take_sides()?;
    }
    items.ask_about_upright_parts(bins.as_deref(), options);
    items.ask_about_horizontal_grain(bins.as_deref());
    Ok(())
}

/// Whether a cell says that its row is of another material than sheets.
pub(super) fn names_other_goods(text: &str) -> bool {
    is_among(&TIMBER, text) || is_among(&FITTINGS, text)
}

fn is_among(kinds: &[&str], text: &str) -> bool {
    kinds.iter().any(|kind| kind.eq_ignore_ascii_case(text))
}

impl List<'_> {
    /// Refuses an answer that gives a column a role of sheets, in a job that has none.
    pub fn ensure_no_role_of_sheets(&self) -> Result<()> {
        let Some(role) = OWN_ROLES.into_iter().find(|&role| self.first(role).is_some()) else {
            return Ok(());
        };
        Err(Error::usage(format!("the role `{}` is only for sheets", role.name()))
            .help(message!("leave it out, or add {}", option("layout").set_to("sheets"))))
    }

    /// OpenCutList lists all parts of a model, each with the type of its material. That column says
    /// which rows count. Fittings are plainly no panels, but someone may want timber in the plan.
    fn take_kind_of_goods(&mut self) {
        let has = |column: usize, test: &dyn Fn(&str) -> bool| {
            self.table.rows.iter().any(|row| test(&row.cells[column].text()))
        };
        let is_sheet =
            |text: &str| text.len() < 16 && words(text).join(" ").starts_with("sheet good");
        let is_kind = |&at: &usize| {
            matches!(self.term(at), Term::Material | Term::Kind) && has(at, &is_sheet)
        };
        let Some(column) = self.undecided().into_iter().find(is_kind) else { return };
        let (has_others, has_timber) =
            (has(column, &names_other_goods), has(column, &|text| is_among(&TIMBER, text)));
        let is_free = self.first(Include).is_none();
        self.assign(column, if has_others && is_free { Include } else { Ignore });
        if has_timber && is_free {
            let says = "names timber too, whose rows are skipped";
            self.ask_role(column, says, &[Include, Ignore]);
        }
        for at in self.undecided() {
            if ASIDES.contains(&&*self.header(at).key) {
                self.assign(at, Ignore);
            }
        }
    }
}

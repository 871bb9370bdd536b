//! The options of an instance, and those of reading one.

use serde_json::{Value, json};

use super::ValueType::{Amounts, Count, File, Length, Pairs, Switch, Text, Word};
use super::{Accessor, Declaration, Purpose, ReadOptions, field};
use crate::error::{Error, message, option};
use crate::instance::Instance;
use crate::instance::unit::Measure;
use crate::io::source::encoding;

/// The options that are fields of an instance. Given to a reader, they replace what the file says.
pub const RULES: &[Declaration<Instance>] = &[
    Declaration {
        name: "kerf",
        takes: Length,
        purpose: Purpose::Instance,
        label: "Saw cut (kerf)",
        help: "The width that a cut between two pieces takes away, such as 3, 3mm or 1/8",
        field: field!(kerf),
    },
    Declaration {
        name: "trim",
        takes: Length,
        purpose: Purpose::Instance,
        label: "Trim at each end",
        help: "The length that is lost at each end of a bar, or at each edge of a sheet",
        field: field!(trim),
    },
    Declaration {
        name: "min_offcut",
        takes: Length,
        purpose: Purpose::Report,
        label: "Keep offcuts from",
        help: "Report leftovers of at least this length as offcuts, and shorter ones as scrap",
        field: field!(min_offcut),
    },
    Declaration {
        name: "minimize",
        takes: Word(&[("cost", "Lowest cost"), ("material", "Least material")]),
        purpose: Purpose::Instance,
        label: "Aim for",
        help: "What a bin costs: its price, which is 1 unless given, or its length or area",
        field: field!(minimize),
    },
    Declaration {
        name: "prefer",
        takes: Word(&[("offcuts", "Few, long offcuts"), ("patterns", "Few saw set-ups")]),
        purpose: Purpose::Solving,
        label: "And then",
        help: "Among packings of the same cost, look for long leftovers or few different patterns",
        field: field!(prefer),
    },
    Declaration {
        name: "max_items",
        takes: Count,
        purpose: Purpose::Instance,
        label: "Most pieces from one bar",
        help: "The most pieces in one bin",
        field: field!(max_items),
    },
    Declaration {
        name: "max_classes",
        takes: Count,
        purpose: Purpose::Instance,
        label: "Most classes from one bar",
        help: "The most classes of items in one bin",
        field: field!(max_classes),
    },
    Declaration {
        name: "balance",
        takes: Count,
        purpose: Purpose::Instance,
        label: "Spread evenly over this many bins",
        help: "Use this many bins and minimize the largest load. No capacity or bins need be given",
        field: field!(balance),
    },
    Declaration {
        name: "partial",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "If stock runs short, cut what fits",
        help: "If not everything fits, pack the most worth, and then at the least cost",
        field: field!(partial),
    },
    Declaration {
        name: "cover",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "Join parts to reach the length, as often as possible",
        help: "Bin covering: make the most bins that each reach their capacity",
        field: field!(cover),
    },
    Declaration {
        name: "binary",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "At most one piece of each part from a bar",
        help: "Put at most one piece of each item in a bin",
        field: field!(binary),
    },
    Declaration {
        name: "layout",
        takes: Word(&[("vectors", "Sizes that add up"), ("sheets", "Rectangles on sheets")]),
        purpose: Purpose::Instance,
        label: "Layout",
        help: "Whether sizes add up in every dimension, or are rectangles to cut from sheets",
        field: field!(layout),
    },
    Declaration {
        name: "stages",
        takes: Count,
        purpose: Purpose::Instance,
        label: "Rounds of cuts",
        help: "The rounds of edge-to-edge cuts in a sheet, 2 or 3, before a last trimming cut. \
               By default a written model has 2, and the built-in solver 3",
        field: field!(stages),
    },
    Declaration {
        name: "first_cut",
        takes: Word(&[("length", "Along the length"), ("width", "Across the sheet")]),
        purpose: Purpose::Instance,
        label: "First cuts",
        help: "The side of a sheet along which its first cuts run. By default either may",
        field: field!(first_cut),
    },
    Declaration {
        name: "rotation",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "Parts may turn",
        help: "Let pieces turn on a sheet, unless their item has a grain",
        field: field!(rotation),
    },
    Declaration {
        name: "merge",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "Merge equal parts",
        help: "Make identical items, and identical bin types, one in the model. Lists and TOML \
               files always do",
        field: field!(merge),
    },
];

/// The options that say how to read a file.
pub const READING: &[Declaration<ReadOptions>] = &[
    Declaration {
        name: "input_format",
        takes: Word(&[
            ("csv", "List"),
            ("workbook", "Workbook"),
            ("toml", "TOML"),
            ("vbp", "VPSolver .vbp"),
            ("mvp", "VPSolver .mvp"),
            ("bpp", "BPPLIB bin packing"),
            ("csp", "BPPLIB cutting stock"),
            ("orlib", "OR-Library"),
            ("vsbpp", "Variable-sized bins"),
            ("ccbpp", "Class-constrained bin packing"),
            ("makespan", "Jobs and machines"),
            ("bppc", "Bin packing with conflicts"),
            ("col", "DIMACS graph colouring"),
        ]),
        purpose: Purpose::Instance,
        label: "Format",
        help: "The instance's format, if neither its ending nor its content tells",
        field: field!(input_format),
    },
    Declaration {
        name: "numbers",
        takes: Text("LAYOUT"),
        purpose: Purpose::Instance,
        label: "Layout of the numbers",
        help: "Describe a file of bare numbers, as in \"capacity capacity (skip demand size size)*\"",
        field: field!(numbers),
    },
    Declaration {
        name: "pick",
        takes: Text("NAME"),
        purpose: Purpose::Instance,
        label: "Instance",
        help: "The instance to take from a file that holds several",
        field: field!(pick),
    },
    Declaration {
        name: "strict",
        takes: Switch,
        purpose: Purpose::Instance,
        label: "Ask when in doubt",
        help: "Stop and ask if a doubt could change the plan, rather than take the likeliest \
               reading with a warning",
        field: field!(strict),
    },
    Declaration {
        name: "capacity",
        takes: Amounts,
        purpose: Purpose::List,
        label: "Stock length",
        help: "The capacity of a bin, such as 6000, 6m or 8ft, with commas between dimensions. \
               For a sheet, its length and width, as in 2440x1220",
        field: field!(capacity),
    },
    Declaration {
        name: "bins",
        takes: File,
        purpose: Purpose::List,
        label: "Stock",
        help: "A list of bin types, with capacities, costs and quantities",
        field: field!(bins),
    },
    Declaration {
        name: "column",
        takes: Pairs("HEADER=ROLE"),
        purpose: Purpose::List,
        label: "Column",
        help: "Say what a column holds: name, size, demand, group, dimension, cost, quantity, \
               ignore, value, max_demand, multiplier, kerf, trim, unit, include, bins, used, \
               min_load, class, width, grain, rotate or banding",
        field: Accessor {
            get: |options| options.columns.iter().map(ToString::to_string).collect(),
            set: |options, value| text(&value).parse().map(|it| options.columns.push(it)),
        },
    },
    Declaration {
        name: "row",
        takes: Pairs("LINE=keep|skip"),
        purpose: Purpose::List,
        label: "Row",
        help: "Keep or skip a row by its line, as in 7=skip, 7-9=keep or bins:3=skip",
        field: Accessor {
            get: |options| options.rows.iter().map(ToString::to_string).collect(),
            set: |options, value| text(&value).parse().map(|it| options.rows.push(it)),
        },
    },
    Declaration {
        name: "unit",
        takes: Text("UNIT"),
        purpose: Purpose::List,
        label: "Unit",
        help: "The unit of sizes that name none, such as mm or in",
        field: Accessor {
            get: |options| json!(options.unit.map(|measure| measure.symbol())),
            set: |options, value| {
                let symbol = text(&value).trim();
                options.unit = Some(Measure::of_symbol(symbol).ok_or_else(|| {
                    Error::usage(message!("{} cannot be `{symbol}`", option("unit")))
                        .help("give a symbol such as mm, cm, m, in, ft, kg, s or GiB")
                })?);
                Ok(())
            },
        },
    },
    Declaration {
        name: "decimal_mark",
        takes: Word(&[("point", "Decimals have a point"), ("comma", "Decimals have a comma")]),
        purpose: Purpose::List,
        label: "Decimal mark",
        help: "The decimal mark in numbers such as 1.200, if the other numbers do not show it",
        field: Accessor {
            get: |options| json!(options.decimal_mark.map(|mark| mark.name())),
            set: |options, value| text(&value).parse().map(|it| options.decimal_mark = Some(it)),
        },
    },
    Declaration {
        name: "supply",
        takes: Word(&[("unlimited", "Any number of each"), ("one", "One of each")]),
        purpose: Purpose::List,
        label: "Stock without a quantity",
        help: "How many bins each row stands for, in a list of bins that has no quantities",
        field: field!(supply),
    },
    Declaration {
        name: "bytes",
        takes: Word(&[("binary", "Powers of 1024"), ("decimal", "Powers of 1000")]),
        purpose: Purpose::List,
        label: "MB and GB",
        help: "Whether M, G, MB and GB are powers of 1024 or of 1000",
        field: field!(bytes),
    },
    Declaration {
        name: "sheet",
        takes: Text("NAME"),
        purpose: Purpose::List,
        label: "Sheet",
        help: "The sheet of a workbook that holds the items",
        field: field!(sheet),
    },
    Declaration {
        name: "bins_sheet",
        takes: Text("NAME"),
        purpose: Purpose::List,
        label: "Sheet of stock",
        help: "The sheet that holds the bins: in the list of bins, or else in the items' workbook",
        field: field!(bins_sheet),
    },
    Declaration {
        name: "encoding",
        takes: Text("NAME"),
        purpose: Purpose::List,
        label: "Text encoding",
        help: "The code page of a text that is not Unicode, such as windows-1251",
        field: Accessor {
            get: |options| json!(options.encoding.map(|encoding| encoding.name())),
            set: |options, value| {
                encoding::named(text(&value)).map(|it| options.encoding = Some(it))
            },
        },
    },
];

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

//! TOML, VPSolver's formats and the benchmark layouts.

use std::io::Write;

use arcpack::{Bin, ErrorKind, Input, Instance, Item};

use super::{instance, number, read, refused, utf16};
use crate::common::{Scratch, project};

pub const VBP: &str = "2\n10 8\n2\n6 1 3\n4 2 1\n";
pub const MVP: &str = "1\n2\n10 3 -1\n7 2 4\n2\n2 3\n6\n5\n1 1\n4\n$BINARY{1};\n";
pub const BPP: &str = "4\n10\n6\n4\n6\n6\n";
pub const CSP: &str = "2\n10\n6\t3\n4\t1\n";
pub const VSBPP: &str = "2\n10 5 3\n7 4 2\n2\n6 3\n4 1\n";
pub const ORLIB: &str = "2\n u4_00 \n 10 4 3\n6\n4\n6\n6\n t2_00\n 100.0 2 1\n36.6\n26.8\n";
pub const TOML: &str = "[[bins]]\ncapacity = 10\n\n[[items]]\nname = \"Süd\"\nsize = 6.5\n";

#[test]
fn version_1_of_the_toml_format_opens() {
    let numbers = |a, b| [number(a), number(b)];
    let mut expected = Instance::new(
        vec![
            Bin::new([6000, 100]).named("bar").with_cost(number("41.5")),
            Bin::new(numbers("2210", "40.000000000000001"))
                .with_cost(number("-0.25"))
                .with_quantity(2),
        ],
        vec![
            Item::new(numbers("1450.5", "12"), 3).named("Süd sill"),
            Item::new(numbers("735", "6.25"), 1).with_option([800, 5]).named("jamb"),
            Item::new([300, 0], 2),
        ],
    );
    expected.name = Some("Hall B, \"east\" wing".into());
    expected.dimensions = vec!["length".into(), "weight".into()];
    expected.conflicts = vec![(0, 1)];
    (expected.kerf, expected.max_items) = (number("2.5"), Some(4));
    (expected.binary, expected.merge) = (true, true);
    assert_eq!(Instance::open(project("tests/formats/instance-v1.toml")).unwrap(), expected);
}

#[test]
fn toml_errors_name_the_line_and_the_remedy() {
    for (from, to, line, words) in [
        ("capacity", "capcity", 2, "did you mean `capacity`?"),
        ("size", "length", 6, "did you mean `size`?"),
        ("[[items]]", "[[item]]", 4, "did you mean `items`?"),
        ("6.5", "6.5\nquantity = 2", 7, "did you mean `demand`?"),
        ("6.5", "6.5\nkerf = 2", 7, "move `kerf` above"),
        ("6.5", "6.5\ndemand = 2.5", 7, "`demand` is `2.5`, not a whole number"),
        ("6.5", "6.5\noptions = [3]", 7, "both `size` and `options`"),
        ("6.5", "6,5", 6, "write decimals with a point"),
        ("6.5", "nan", 6, "not a number"),
        ("6.5", "true", 6, "`size` needs a number here, not a boolean"),
        ("6.5", "11", 6, "item 1 \"Süd\" fits no bin: it needs 11, and bin type 1 holds 10"),
        ("6.5", "-1", 6, "item 1 \"Süd\" has a negative size, -1"),
        ("6.5", "0", 6, "item 1 \"Süd\" has size 0"),
        ("6.5", "[1, 2]", 6, "has a size in 2 dimensions, but bin type 1 has 1"),
        ("size = 6.5", "", 4, "item 1 \"Süd\" has no size"),
        ("size =", "size\u{a0}=", 6, "no-break space"),
        ("10", "10\ncost = -1", 3, "negative cost, -1, and an unlimited supply"),
        ("10", "10\nquantity = -1", 3, "leave `quantity` out"),
        ("[[bins]]", "[bins]", 1, "write `[[bins]]`"),
        ("[[bins]]", "novelty = 1\nversion = 4\n[[bins]]", 2, "needs a later release"),
        ("[[bins]]", "kerf = -3\n[[bins]]", 1, "the kerf is negative"),
        ("[[bins]]", "max_items = 0\n[[bins]]", 1, "at most 0 pieces"),
        ("[[bins]]", "conflicts = [['Süd', 'Sud']]\n[[bins]]", 1, "did you mean \"Süd\"?"),
        ("[[bins]]", "conflicts = [['Süd', 'Süd']]\n[[bins]]", 1, "conflicts with itself"),
        ("[[bins]]", "conflicts = ['Süd', 'x']\n[[bins]]", 1, "a pair of item names"),
    ] {
        refused(read("a.toml", TOML.replace(from, to), ""), Some(line), words);
    }
    refused(read("a.toml", "[[bins]]\ncapacity = 1", ""), None, "the file has no items");
}

#[test]
fn a_bin_without_a_cost_beside_a_priced_one_is_a_doubt_unless_the_file_has_a_version() {
    let job =
        |top: &str, cost: &str| format!("{top}\n[[bins]]\ncapacity = 9\ncost = {cost}\n{TOML}");
    let doubted = instance("a.toml", job("", "41.50"), "");
    assert!(doubted.warnings[0].message.contains("bin type 2 has no `cost`"));
    let written = doubted.to_toml().unwrap();
    assert!(written.contains("capacity = 10\ncost = 1\n"), "{written}");
    let scratch = Scratch::new();
    scratch.write("a.toml", job("", "41.50"));
    scratch.arcpack("solve a.toml").fails(1, &["has no `cost`"]);
    for (top, cost, options) in [
        ("version = 1", "41.50", ""),
        ("", "0", ""),
        ("minimize = 'material'", "41.50", ""),
        ("", "41.50", "minimize = 'material'"),
    ] {
        assert_eq!(instance("a.toml", job(top, cost), options).warnings, []);
    }
}

#[test]
fn options_replace_what_the_file_says() {
    let file = format!("kerf = 3\nmax_items = 2\n{TOML}");
    let read_in = instance("a.toml", &file, "kerf = 0\nmax_items = 5\nbinary = true");
    assert_eq!((read_in.kerf, read_in.max_items, read_in.binary), (0.into(), Some(5), true));
    refused(read("a.toml", &file, "kerf = -1"), None, "the kerf is negative");
    for (options, words) in [("capacity = 5", "has its own bins"), ("pick = 'a'", "one instance")] {
        assert_eq!(refused(read("a.toml", TOML, options), None, words).kind(), ErrorKind::Usage);
    }
}

#[test]
fn the_content_tells_every_layout_apart() {
    let wrapped = format!("#INSTANCE_BEGIN#\n$INSTANCE{{\n{VBP}}};\n$VTYPE{{I}};\n#INSTANCE_END#");
    for (text, format) in [
        (VBP, "vbp"),
        ("1\n10\n2\n6 3\n4 1\n", "vbp"),
        ("1\n10\n0\n", "vbp"),
        ("3\n9 9 9\n1\n1 2 3 4\n", "vbp"),
        (&VBP.replace('\n', " "), "vbp"),
        (&wrapped, "vbp"),
        (MVP, "mvp"),
        (&MVP.replace('\n', " "), "mvp"),
        (BPP, "bpp"),
        ("1\n10\n6\n", "bpp"),
        (CSP, "csp"),
        (VSBPP, "vsbpp"),
        ("1\n10 5 3\n1\n6 3\n", "vsbpp"),
        ("1\nonly\n10 1 1\n6\n", "orlib"),
        (TOML, "toml"),
    ] {
        let told = instance("a", text, &format!("input_format = '{format}'"));
        assert_eq!(instance("a.txt", text, ""), told, "{text}");
    }
}

#[test]
fn benchmark_layouts_mean_what_their_collections_mean() {
    let items = vec![Item::new([6], 3), Item::new([4], 1)];
    for (text, options) in [(BPP, ""), (CSP, ""), (ORLIB, "pick = 'u4_00'")] {
        let read_in = instance("a.txt", text, options);
        assert_eq!((read_in.bins, &read_in.items), (vec![Bin::new([10])], &items));
    }
    let bin =
        |capacity, quantity, cost| Bin::new([capacity]).with_quantity(quantity).with_cost(cost);
    assert_eq!(instance("a.txt", VSBPP, "").bins, [bin(10, 5, 3), bin(7, 4, 2)]);
}

#[test]
fn a_file_of_several_instances_needs_a_pick() {
    let (options, control) = Default::default();
    let preview = |text| Instance::preview(Input::bytes("a.txt", text), None, &options, &control);
    assert_eq!(preview(ORLIB).unwrap().instances, ["u4_00", "t2_00"]);
    assert!(preview(BPP).unwrap().instances.is_empty());
    let picked = instance("a.txt", ORLIB, "pick = 't2_00'");
    assert_eq!(picked.name.as_deref(), Some("t2_00"));
    assert_eq!(picked.items[0], Item::new([number("36.6")], 1));
    refused(read("a.txt", ORLIB, ""), None, "2 instances, u4_00 to t2_00");
    refused(read("a.txt", ORLIB, "pick = 't2_0'"), None, "option `pick=t2_00`");
}

#[test]
fn a_wrong_count_fails_in_its_own_layout() {
    // Two pairs of numbers follow, as in the cutting stock layout.
    refused(read("a.txt", "2\n10\n6\n4\n6\n6\n", ""), Some(5), "promises 2 items, but more");
    refused(read("a.txt", "3\n10\n6 3\n4 1\n", ""), Some(1), "promises 3 items but holds 2");
    refused(read("a.txt", "2\n10\n6 3\n4\n", ""), Some(4), "a size and a demand");
    refused(read("a.txt", "2\n10\n6 3\n14 1\n", ""), Some(4), "item 2 fits no bin");
}

#[test]
fn a_doubt_or_a_wrong_ending_points_to_input_format() {
    refused(read("a.vbp", MVP, ""), Some(3), "pass option `input_format=mvp`");
    refused(read("a.txt", "1\n10\n1\n6\n3\n", ""), Some(4), "pass option `input_format=vbp`");
    let both = "1 1 3 1 5 1 1 1 2";
    for format in ["vbp", "mvp"] {
        let told = read("a", both, &format!("input_format = '{format}'"));
        assert!(told.is_ok(), "{told:?}");
    }
    refused(read("a.txt", both, ""), None, "both as vbp and as mvp");
}

#[test]
fn vpsolver_files_are_taken_as_written_with_a_notice_of_twins() {
    let twins = "1\n2\n10 1 1\n10 1 2\n3\n1 1\n4\n1 2\n4\n1 1\n5\n";
    let (read_in, notices) = read("a.mvp", twins, "").unwrap();
    assert!(!read_in.merge);
    assert_eq!(
        notices,
        ["option `merge` would turn 3 items into 2 and 2 bin types into 1, for a smaller model"]
    );
    assert!(read("a.mvp", twins, "merge = true").unwrap().1.is_empty());
    assert!(read("a.vbp", VBP, "").unwrap().1.is_empty());
    assert_eq!(instance("a.vbp", "1 1e10 1 6.0 12.0", "").items, [Item::new([6], 12)]);
    refused(read("a.vbp", "1\n10\n2\n6 1\nx 1\n", ""), Some(5), "the size of item 2, found `x`");
    refused(read("a.vbp", "1\n10\n2\n6 1\nBINARY{1};", ""), Some(3), "2 items but holds 1");
    refused(read("a.mvp", "1\n1\n10 -1 -1\n0\n", ""), Some(3), "an unlimited supply");
    assert_eq!(instance("a.mvp", "1\n1\n10 -1 2\n0\n", "").bins[0].cost, (-1).into());
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    let list = "name,size\nSüd,6.5\n";
    for (name, text, options) in [
        ("a.toml", TOML, ""),
        ("a.vbp", VBP, ""),
        ("a.mvp", MVP, ""),
        ("a.txt", BPP, ""),
        ("a.txt", VSBPP, ""),
        ("a.txt", ORLIB, "pick = 't2_00'"),
        ("a.csv", list, "capacity = 10"),
    ] {
        let clean = instance(name, text, options);
        let marked = format!("\u{feff}{text}");
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipped.write_all(text.as_bytes()).unwrap();
        for saved in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \n\n \t\n").into(),
            text.trim_end().into(),
            zipped.finish().unwrap(),
        ] {
            for name in [name, &name.to_uppercase(), &format!("{name}.gz"), "nameless"] {
                assert_eq!(instance(name, &saved, options), clean, "{name}: {saved:?}");
            }
        }
    }
}

#[test]
fn what_is_no_text_is_called_so() {
    refused(read("a.csv", b"PK\x03\x04\0\0", ""), None, "save the sheet as CSV");
    refused(read("a.csv", b"name,size\nsill\0,5\n", ""), Some(2), "NUL character");
    refused(read("a.vbp", b"\xff\xfe1\0\n", ""), None, "UTF-16 text is damaged");
    refused(read("a.vbp", b"\x1f\x8b\x08", ""), None, "gzip data is damaged");
    refused(read("a.vbp", " \n", ""), None, "the file is empty");
    let (legacy, notices) = read("a.csv", b"name,size\nS\xfcd,5\n", "capacity = 9").unwrap();
    assert_eq!(legacy.items[0].name.as_deref(), Some("Süd"));
    assert!(notices[1].contains("read as Windows-1252"), "{notices:?}");
}

//! The TOML reader's grammar, and what version 2 adds.

use arcpack::internal::lowered;
use arcpack::{Bin, Control, ErrorKind, Instance, Item, Minimize, Preference};

use super::formats::TOML;
use super::{instance, number, read, refused};
use crate::common::{Scratch, project};

#[test]
fn every_spelling_that_toml_allows_means_the_same() {
    let plain = "kerf = 2\nconflicts = [[\"a\", \"b\"]]\n[[bins]]\ncapacity = [255, 8]\n\
                 [[items]]\nname = \"a\"\nsize = [1.5, 0]\n[[items]]\nname = \"b\"\nsize = [7, 1]\n";
    for spelled in [
        "items = [{name = 'a', size = [15e-1, -0]}, {size = ['7', +1], name = \"\\u0062\"}]\n\
         bins = [{capacity = [0xff, 0o10]}]\nkerf = 0b10\nconflicts = [['a', 'b',],]",
        "# job\n\t'kerf'\t=\t2 # mm\n\"conflicts\" = [ # pairs\n [\n'''a''' # one\n,\n\"\"\"\nb\"\"\"]\n]\n\
         bins = [\n{\n capacity = [2_5_5, 8.0], # new\n},\n]\n\
         [[ \"items\" ]] # first\nsize=[1.50,0]\nname=\"\\x61\"\n[[items]]\noptions=[[7,1]]\nname='b'",
        "kerf = 2\nconflicts = [['a', 'b']]\n[[items]]\nname = 'a'\nsize = [1.5, 0]\n\
         [[bins]]\ncapacity = [255, 8]\n[[items]]\nname = 'b'\nsize = [7, 1]\n#",
    ] {
        assert_eq!(instance("a.toml", spelled, ""), instance("a.toml", plain, ""), "{spelled}");
    }
}

#[test]
fn syntax_errors_name_the_line_and_the_cause() {
    for (from, to, line, words) in [
        ("6.5", "", 6, "not valid TOML"),
        ("6.5", "[6.5", 6, "unclosed array"),
        ("6.5", "[6 5]", 6, "not valid TOML"),
        ("6.5", "[6.5\ndemand = 2", 7, "expected `,`"),
        ("6.5", "06.5", 6, "leading zero"),
        ("6.5", "6.5 mm", 6, "put a number with a unit or a fraction in quotes"),
        ("6.5", "6 1/2", 6, "put a number with a unit or a fraction in quotes"),
        ("6.5", "6.5\nsize = 7", 7, "duplicate key"),
        ("6.5", "2024-01-01", 6, "not a date or a time"),
        ("6.5", &"[".repeat(100_000), 6, "recursion depth"),
        ("6.5", "6.5 # \u{1b}", 6, "comment"),
        ("size =", "size", 6, "expected `=`"),
        ("size", "size.x", 6, "needs a number here, not a table"),
        ("size =", "size:", 6, "not valid TOML"),
        ("\"Süd\"", "\"Süd", 5, "expected `\"`"),
        ("\"Süd\"", "“Süd”", 5, "typographic quotes"),
        ("\"Süd\"", "Süd", 5, "must be quoted"),
        ("[[items]]", "[[items]", 4, "expected `]`"),
        ("[[items]]", "[[items]] size = 1", 4, "expected newline"),
        ("[[bins]]", "bins = []\n[[bins]]", 2, "duplicate key"),
        ("[[bins]]", "```toml\n[[bins]]", 1, "remove the code fence"),
    ] {
        refused(read("a.toml", TOML.replace(from, to), ""), Some(line), words);
    }
}

#[test]
fn keys_of_version_2_need_no_version_and_are_checked() {
    let text = "trim = 1\npartial = true\nminimize = 'Material'\nprefer = 'patterns'\nmin_offcut = 2\n\
                [[bins]]\ncapacity = 10\ngroup = 'oak'\ntrim = 0.5\n\
                [[items]]\nsize = 3\ngroup = 'oak'\nmax_demand = 4\nvalue = 2.5\n";
    let mut expected = Instance::new(
        vec![Bin::new([10]).in_group("oak").with_trim(number("0.5"))],
        vec![Item::new([3], 1).in_group("oak").with_max_demand(4).with_value(number("2.5"))],
    );
    (expected.trim, expected.min_offcut) = (1.into(), Some(2.into()));
    (expected.minimize, expected.prefer) = (Minimize::Material, Some(Preference::Patterns));
    (expected.partial, expected.merge) = (true, true);
    assert_eq!(instance("a.toml", text, ""), expected);
    for (from, to, line, words) in [
        ("'Material'", "'waste'", 3, "one of cost, material"),
        ("'patterns'", "true", 4, "`prefer` needs text in quotes"),
        ("trim = 1", "trim = -1", 1, "negative"),
        ("trim = 0.5", "trim = -1", 9, "negative"),
        ("max_demand = 4", "max_demand = 0", 13, "demand"),
        ("value = 2.5", "value = -2", 14, "negative"),
        ("3\ngroup", "3\nmaterial", 12, "did you mean `group`?"),
    ] {
        refused(read("a.toml", text.replace(from, to), ""), Some(line), words);
    }
}

#[test]
fn each_key_of_version_2_is_written_and_reads_back() {
    let items = vec![Item::new([3], 3); 3];
    let mut plain = Instance::new(vec![Bin::new([10]), Bin::new([9])], items);
    plain.merge = true;
    assert!(plain.to_toml().unwrap().starts_with("version = 3\n"));
    let changes: [fn(&mut Instance); 12] = [
        |it| it.bins[1].group = Some(String::new()),
        |it| it.units = vec!["mm".parse().unwrap()],
        |it| it.trim = 1.into(),
        |it| it.partial = true,
        |it| it.minimize = Minimize::Material,
        |it| it.prefer = Some(Preference::Offcuts),
        |it| it.min_offcut = Some(0.into()),
        |it| it.bins[1].group = Some("oak".into()),
        |it| it.bins[1].trim = Some(0.into()),
        |it| it.items[2].group = Some("oak".into()),
        |it| it.items[0].max_demand = Some(3),
        |it| it.items[0].value = Some(0.into()),
    ];
    for change in changes {
        let mut changed = plain.clone();
        change(&mut changed);
        let text = changed.to_toml().unwrap();
        assert!(text.starts_with("version = 3\n"), "{text}");
        assert_eq!(instance("a.toml", &text, ""), changed);
    }
}

#[test]
fn numeric_formats_refuse_by_name_what_would_change_the_optimum() {
    let scratch = Scratch::new();
    let convert = |top: &str, item: &str, options: &str| {
        let items = format!("[[items]]\nsize = 3\n{item}\n[[items]]\nsize = 4\ngroup = 'oak'\n");
        scratch.write("a.toml", format!("{top}\n[[bins]]\ncapacity = 10\n{items}"));
        scratch.arcpack(&format!("convert a.toml -o - --format mvp {options}"))
    };
    let oak = "group = 'oak'";
    convert("", "", "").fails(1, &["cannot handle groups"]);
    convert("partial = true", oak, "").fails(1, &["cannot handle a partial job"]);
    convert("", "group = 'oak'\nmax_demand = 2", "")
        .fails(1, &["cannot handle pieces beyond the demand"]);
    let top = "trim = 1\nminimize = 'material'";
    convert(top, oak, "").fails(1, &["cannot handle a trim", "--lower"]);
    convert("minimize = 'material'", oak, "").fails(1, &["minimizing material", "--lower"]);
    assert_eq!(convert(top, oak, "--lower").stdout, "1\n1\n8 10 -1\n2\n1 1\n3\n1 1\n4\n");
    let run = convert("prefer = 'offcuts'", "group = 'oak'\nvalue = 2", "");
    run.fails(0, &["`prefer`, `group`, `value` are left out"]);
}

#[test]
fn lists_past_a_limit_are_refused_where_they_pass_it() {
    let ones = |count| format!("[{}]", "1,".repeat(count));
    let vectors = |count| format!("items = []\nbins = [{{capacity = {}}}]", ones(count));
    let bins = |count| format!("items = []\n{}", "[[bins]]\ncapacity = 1\n".repeat(count));
    for (text, line) in [(&vectors as &dyn Fn(usize) -> String, 2), (&bins, 20_002)] {
        lowered(&instance("a.toml", text(10_000), ""), &Control::default()).unwrap();
        let error = refused(read("a.toml", text(10_001), ""), Some(line), "limit of 10,000");
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn version_2_of_the_format_opens() {
    let cedar = Bin::new([96]).named("cedar 8 ft").in_group("cedar").with_quantity(4);
    let rail = Item::new([number("31.875")], 3).named("rail").in_group("cedar");
    let mut expected = Instance::new(
        vec![cedar.with_trim(number("0.5")), Bin::new([144])],
        vec![
            rail.with_max_demand(5).with_value(number("12.25")),
            Item::new([number("47.5")], 1).with_option([number("47.75")]).named("post"),
        ],
    );
    expected.name = Some("Porch".into());
    expected.units = vec!["in fractions".parse().unwrap()];
    (expected.kerf, expected.trim) = (number("0.125"), number("0.25"));
    (expected.minimize, expected.prefer) = (Minimize::Material, Some(Preference::Offcuts));
    (expected.min_offcut, expected.partial, expected.merge) = (Some(24.into()), true, true);
    assert_eq!(Instance::open(project("tests/formats/instance-v2.toml")).unwrap(), expected);
    let text = expected.to_toml().unwrap();
    assert!(text.contains("kerf = \"1/8\"") && text.contains("size = \"31 7/8\""), "{text}");
    assert_eq!(instance("a.toml", text, ""), expected);
}

fn measured(top: &str, capacity: &str, size: &str) -> String {
    format!("{top}\n[[bins]]\ncapacity = {capacity}\n[[items]]\nsize = {size}\n")
}

#[test]
fn amounts_count_in_the_unit_of_the_sizes_and_read_back_the_same() {
    for (top, capacity, size, unit, numbers) in [
        ("", "'6 m'", "'1450mm'", "mm", ["6000", "1450"]),
        ("", "'6000 mm'", "'1.45 m'", "m", ["6", "1.45"]),
        ("units = 'mm'", "'6 m'", "1450", "mm", ["6000", "1450"]),
        ("units = 'mm'", "6000", "'1.45 m'", "mm", ["6000", "1450"]),
        ("", "96", "'47-15/16'", "fractions", ["96", "47.9375"]),
        ("", "'8 ft'", "\"1' 11 1/2\\\"\"", "ft-in", ["96", "23.5"]),
        ("kerf = '3 mm'", "'8 ft'", "'47½″'", "mm as in fractions", ["2438.4", "1206.5"]),
        ("dimensions = ['cpu']", "4", "'500m'", "cores", ["4", "0.5"]),
        ("dimensions = ['memory']", "'12Gi'", "'512Mi'", "MiB", ["12288", "512"]),
    ] {
        let read_in = instance("a.toml", measured(top, capacity, size), "");
        assert_eq!(read_in.unit(0).to_string(), unit);
        assert_eq!(
            [read_in.bins[0].capacity[0], read_in.items[0].options[0][0]],
            numbers.map(number)
        );
        assert_eq!(read_in.warnings, []);
        assert_eq!(instance("a.toml", read_in.to_toml().unwrap(), ""), read_in);
    }
}

#[test]
fn each_dimension_has_its_own_unit() {
    let read_in =
        instance("a.toml", measured("", "['6 m', 9, '1 t']", "['75 cm', 2, '40 kg']"), "");
    assert_eq!(read_in.bins, [Bin::new([600, 9, 1000])]);
    assert!(read_in.to_toml().unwrap().contains("units = [\"cm\", \"\", \"kg\"]"));
    assert_eq!(instance("a.toml", read_in.to_toml().unwrap(), ""), read_in);
}

#[test]
fn a_plain_number_among_units_is_a_warning_that_convert_keeps() {
    let read_in = instance("a.toml", measured("", "6000", "'1.45 m'"), "");
    let words = "6000 under `capacity` has no unit where others have one, and is taken to be in m";
    assert!(read_in.warnings[0].message.contains(words), "{:?}", read_in.warnings);
    let text = read_in.to_toml().unwrap();
    assert!(
        text.starts_with("# warning: ") && text.lines().next().unwrap().contains(words),
        "{text}"
    );
}

#[test]
fn units_that_make_no_sense_are_refused_with_their_line() {
    for (top, capacity, size, line, words) in [
        ("", "'6 m'", "'3 kg'", 5, "do not measure the same thing"),
        ("units = 'kg'", "'6 m'", "3", 3, "do not measure the same thing"),
        ("units = 'ell'", "6", "3", 1, "`ell` is not a unit"),
        ("", "'6 furlongs'", "3", 3, "not a number"),
        ("", "96", "'10 1/3'", 5, "10 1/3"),
        ("", "6", "3\nunit = 'm'", 6, "write it with the number"),
    ] {
        refused(read("a.toml", measured(top, capacity, size), ""), Some(line), words);
    }
}

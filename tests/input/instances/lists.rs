//! Item lists and bin lists.

use arcpack::{Bin, Instance, Item, ReadOptions, Result};

use super::{instance, number, read, refused};
use crate::common::Scratch;

const BAR: &str = "capacity = 6000";
pub const CLEAN: &str = "name,length,qty\nsill,1450.5,5\n\"jamb, 2\"\"\",735,1200\n";

fn with_bins(items: &str, bins: &str) -> Result<(Instance, Vec<String>)> {
    let (scratch, mut options) = (Scratch::new(), ReadOptions::default());
    options.bins = Some(scratch.write("bins.csv", bins));
    super::read_file(&scratch.write("items.csv", items), options)
}

#[test]
fn a_list_as_people_save_it_reads_as_the_clean_one() {
    let items =
        [Item::new([number("1450.5")], 5).named("sill"), Item::new([735], 1200).named("jamb, 2\"")];
    for text in [
        CLEAN,
        "QTY ,Length (mm),Part\n5,1450.5,sill\n1200,735,\"jamb, 2\"\"\"",
        "id,name,size,count,note\n1,sill,1450.5,5\n2, \"jamb, 2\"\"\" , 735 ,1200,rush\n",
        "name\tx\tcopies\nsill\t1.4505e3\t5.0\njamb, 2\"\t735\t1200\n",
        "label;weight;demand\nsill;1450,5;5\njamb, 2\";735;1200\n",
        "name;length;qty\nsill;1.450,5;5\njamb, 2\";735;1.200\n",
        "name;length;qty\nsill;1\u{a0}450,5;5\njamb, 2\";735;1 200\n",
        "name,length,qty\nsill,\"1,450.5\",5\n\"jamb, 2\"\"\",735,\"1,200\"\n",
        "sep=;\nJob 7, hall B;;\nDate:;2024\n\nname;length;qty;\nsill;1450,5;5;\n;;\njamb, 2\";735;1200;",
        "Part;Cut;Cut\nname;length;qty\n;mm;pcs\nsill;1450,5;5\njamb, 2\";735;1200\n",
        "name;length;qty\nsill;1450,5;2\njamb, 2\";735;1200\nsill;1450,50;3\n",
        "name;length;qty;note\n;-;-\nsill;1450,5;5\n;;;checked\njamb, 2\";735;1200\n",
        &format!("```csv\n{CLEAN}```\n"),
        &format!("{CLEAN}Total,,1205\n"),
        &format!("{CLEAN}TOTAL:,2185.5,1205\n"),
        &format!("{CLEAN},2185.5,1205\n"),
    ] {
        assert_eq!(instance("a.csv", text, BAR).items, items, "{text}");
    }
    let lengths = instance("a.csv", "length\n1450,5\n735\n735\n", BAR).items;
    assert_eq!(lengths, [Item::new([number("1450.5")], 1), Item::new([735], 2)]);
}

#[test]
fn the_notice_says_what_was_used_and_what_was_not() {
    let (_, notices) = read("a.csv", "Cuts\nPos;Part;Length\n1;sill;1,250\n", BAR).unwrap();
    let said = "a.csv: name from \"Part\"; size from \"Length\"; ignored \"Pos\"; skipped 1 row \
                above the header; 1,250 is read as 1.2500; each row is one piece";
    assert!(notices[0].ends_with(said), "{notices:?}");
}

#[test]
fn what_could_be_misread_is_refused_with_its_cause() {
    for (text, line, words) in [
        ("name,length,qty\nsill,1450,5,5\n", 2, "more cells than the header's 3 columns"),
        ("name,length,qty,note\na,7,1,\nsill,1450,5,5,\n", 3, "more cells than"),
        ("length,name\n5,\"sill\n7,jamb\n", 2, "quote is not closed"),
        ("name,length\n\"a,5\n\"b,7\n", 2, "quote is not closed"),
        ("name,length,qty\nsill,,5\n", 2, "\"length\" of \"sill\" is empty"),
        ("name,length,qty\nsill,7,\n", 2, "\"qty\" of \"sill\" is empty"),
        ("name,length,qty\nsill,#REF!,5\n", 2, "`#REF!`, not a number"),
        ("name,length,qty\nsill,n/a,n/a\njamb,7,1\n", 2, "`n/a`, not a number"),
        ("name,length,qty\nsill,12 5,5\n", 2, "not a number"),
        ("name,length,qty\nsill,７３５,5\n", 2, "type it in the digits 0 to 9"),
        ("name,length,qty\nsill,-,-\n", 2, "`-`, not a number"),
        ("name,length\n-,-\n", 1, "a header but no rows"),
        ("name,length,qty\nsill,7,2.5\n", 2, "not a whole number"),
        ("name,length,qty\nsill,7,-2\n", 2, "cannot be negative"),
        ("name,length\nsill,7\njamb,7000\n", 3, "part \"jamb\" fits no bar: it needs 7000"),
        ("length,qty,qty\n7,1,2\n", 1, "each of \"qty\", \"qty\" could be the demand"),
        ("name,colour\nsill,red\n", 1, "no column holds the size"),
        ("name,length\n", 1, "a header but no rows"),
        ("1450,5\n735,6\n", 1, "no header row"),
    ] {
        refused(read("a.csv", text, BAR), Some(line), words);
    }
    let wide = format!("name,length\nsill,7{}\n", ",1".repeat(19_999));
    for text in [&wide, &wide[12..]] {
        let error = read("a.csv", text, BAR).unwrap_err();
        assert!(error.to_string().contains("cells in a row"), "{error}");
    }
    refused(read("a.csv", CLEAN, ""), None, "add option `capacity=NUMBER`, or option `bins");
}

#[test]
fn several_capacities_take_the_numeric_columns_in_order() {
    let read_in = instance("a.tsv", "task\tcpu\tmem\tqty\nweb\t1\t4\t3\n", "capacity = [8, 32]");
    assert_eq!(read_in.dimensions, ["cpu", "mem"]);
    assert_eq!(read_in.items, [Item::new([1, 4], 3).named("web")]);
}

#[test]
fn a_bin_list_gives_names_costs_and_stock() {
    let bins = "Name;Length;Price;Qty\nbar;6000;41,50 €;\noffcut;2210;0;1\noffcut;2210;0;2\n";
    let expected = [
        Bin::new([6000]).named("bar").with_cost(number("41.5")),
        Bin::new([2210]).named("offcut").with_cost(0).with_quantity(3),
    ];
    assert_eq!(with_bins(CLEAN, bins).unwrap().0.bins, expected);
    assert_eq!(with_bins(CLEAN, &bins.replace("Length", "Capacity")).unwrap().0.bins, expected);
    let error = refused(with_bins(CLEAN, "size,cost\n6000,1\n5000,-1\n"), Some(3), "negative cost");
    assert!(error.to_string().contains("bins.csv:3"), "{error}");
    refused(with_bins(CLEAN, "name,cost\nbar,1\n"), Some(1), "no column holds the capacity");
    refused(
        with_bins("length (mm)\n5\n", "capacity [kg]\n6\n"),
        Some(1),
        "do not measure the same",
    );
}

#[test]
fn numeric_columns_that_both_lists_share_are_dimensions() {
    let items = "cid,start,mem,cpu,zone\nc_1,180,10,1,a\nc_2,720,13,3,b\n";
    let machines = "CPU,mem,mid,zone,cost\n4,16,v_0,a,0.192\n4,16,v_1,a,0.192\n8,32,v_2,b,0.326\n";
    let (read_in, notices) = with_bins(items, machines).unwrap();
    assert_eq!(read_in.dimensions, ["mem", "cpu"]);
    assert_eq!(read_in.items[1], Item::new([13, 3], 1).named("c_2"));
    let machine = Bin::new([16, 4]).named("v_1").with_cost(number("0.192")).with_quantity(1);
    assert_eq!(read_in.bins[1], machine);
    assert!(notices[0].contains("ignored \"start\", \"zone\""), "{notices:?}");
    assert!(notices[1].contains("each row is one bin"), "{notices:?}");

    let (types, _) = with_bins(items, "cpu,mem\n4,16\n8,32\n").unwrap();
    assert_eq!(types.bins, [Bin::new([16, 4]), Bin::new([32, 8])]);
    refused(with_bins(&items.replace(",3,", ",three,"), machines), Some(3), "not a number");
    // The kerf goes in the first dimension, so that is the length wherever it stands.
    let (both, _) = with_bins("weight,length\n2,7\n", "weight,length\n5,9\n").unwrap();
    assert_eq!(both.items, [Item::new([7, 2], 1)]);
}

#[test]
fn a_nesting_length_is_minus_the_kerf() {
    let list = "ID,X,COPIES,NESTING_LENGTH\n0,1700,3,-4\n1,900,5,-4\n";
    assert_eq!(instance("a.csv", list, BAR).kerf, 4.into());
    assert_eq!(instance("a.csv", "length,kerf\n5,2.5\n", BAR).kerf, number("2.5"));
    let uneven = list.replace("5,-4", "5,-3");
    refused(read("a.csv", &uneven, BAR), Some(3), "choose it with option `kerf`");
    assert_eq!(instance("a.csv", &uneven, "capacity = 6000\nkerf = 1").kerf, 1.into());
    refused(read("a.csv", list.replace('-', ""), BAR), Some(2), "the kerf is negative");
}

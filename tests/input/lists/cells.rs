//! What a cell or a line may look like: each spelling gives the job that a clean list gives.

use arcpack::CellValue::{Boolean, Date, Empty, Number, Text};
use arcpack::{Control, Input, Instance};

use super::{bins, items, load, options};

fn read(text: &str, capacity: &str) -> String {
    let loaded = load(text, None, &options(&[("capacity", capacity)]));
    let instance = loaded.unwrap_or_else(|error| panic!("{error}")).instance;
    assert_eq!(instance.warnings, [], "{text}");
    items(&instance)
}

#[test]
fn comments_and_spaces_change_nothing() {
    for text in [
        "# exported today, \"by hand\nPart,Length,Qty\npost,1980,8\n# stay,500,1\nrail,870,7\n",
        "# part, length, qty\nPart,Length,Qty\npost,1980,8\nrail,870,7\n# that is all\n",
        "# Part,Length,Qty\npost,1980,8\nrail,870,7\n",
        "Part;Length;Qty\n# long ones first\npost;1980;8\n;;\nrail;870;7\n;;\n",
        "PART   CUT LENGTH   QTY\npost   1980         8\nrail   870          7\n",
        "Part  Note        Length  Qty\npost  sand first    1980    8\nrail                 870    7\n",
        "part length qty\npost 1980 8\nrail 870 7\n",
        "Part,Length,Qty\npost,~1980,8\nrail,~ 870,7\n",
    ] {
        assert_eq!(read(text, "6000"), "post 1980 x8; rail 870 x7", "{text}");
    }
}

#[test]
fn kubectl_output_is_a_list() {
    let top = "NAME    CPU(cores)   MEMORY(bytes)\nweb     250m         512Mi\ndb      1500m        3072Mi\n";
    assert_eq!(read(top, "2,4Gi"), "web 0.25,512 x1; db 1.5,3072 x1");
}

#[test]
fn a_comma_in_megabytes_parts_thousands_and_in_gigabytes_may_not() {
    let list = |header: &str, cell: &str| format!("VM,{header}\nmail,\"{cell}\"\n");
    assert_eq!(read(&list("Memory", "16,384"), "32768"), "mail 16384 x1");
    assert_eq!(read(&list("RAM (MB)", "3,750"), "32768"), "mail 3750 x1");
    for (header, cell) in [("Memory", "1,875"), ("RAM (GB)", "1,024")] {
        let error =
            load(list(header, cell), None, &options(&[("capacity", "4096"), ("strict", "true")]))
                .unwrap_err();
        assert!(error.to_string().contains("could be"), "{error}");
    }
}

#[test]
fn prices_for_a_time_must_all_be_for_the_same_time() {
    let machines = |second: &str| {
        let list = format!("name,cpu,price\nsmall,2,$0.096/hour\nlarge,4,{second}\n");
        load("pod,cpu\nweb,1\n", Some(&list), &options(&[("minimize", "cost")]))
    };
    assert_eq!(
        bins(&machines("$0.192 hourly").unwrap().instance),
        "small 2 $0.096; large 4 $0.192"
    );
    let error = machines("$140/month").unwrap_err().to_string();
    assert!(error.contains("per month") && error.contains("per hour"), "{error}");
}

#[test]
fn a_programs_cells_keep_their_types() {
    let text = |text: &str| Text(text.into());
    let read = |length| {
        let header = ["Part", "Length", "Enabled", "Note"].map(text).into();
        let rows = vec![header, vec![text("a, \"b\""), length, Boolean(true), Empty]];
        let options = options(&[("capacity", "6000"), ("decimal_mark", "comma")]);
        Instance::load(Input::table("parts", rows), None, &options, &Control::default())
    };
    let stored = read(Number("1.125".parse().unwrap())).unwrap();
    assert_eq!(items(&stored.instance), "a, \"b\" 1.125 x1");
    assert_eq!(items(&read(text("1.125")).unwrap().instance), "a, \"b\" 1125 x1");
    assert_eq!(read(Date("2027".into())).unwrap_err().file(), Some("parts"));
    let headless = Input::table("parts", vec![vec![Empty], vec![Number(5.into())]]);
    let options = options(&[("capacity", "9")]);
    let error = Instance::load(headless, None, &options, &Control::default()).unwrap_err();
    assert_eq!(error.message(), "the table has no header");
}

//! Warnings, units and users' names in every format.

use crate::common::Scratch;

const FORMATS: [&str; 6] = ["text", "json", "csv", "svg", "html", "vpsolver"];

#[test]
fn a_warning_with_its_flag_comes_first_in_every_report() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "name,length,Zq\npost,1980,8\nrail,870,3\n");
    scratch.arcpack("vbp2lp a.csv --capacity 6000 -o a.lp --no-strict").succeeds();
    let reports = FORMATS.map(|format| format!("solve a.afg --quiet --format {format}"));
    let inspections = ["text", "json"].map(|format| format!("inspect a.afg --format {format}"));
    for command in reports.iter().chain(&inspections) {
        let report = scratch.arcpack(command).succeeds().stdout;
        let body = report.split_once("<body>").map_or(&*report, |(_, body)| body);
        let warning = body.find("Zq=demand").unwrap_or_else(|| panic!("{command}:\n{report}"));
        let content =
            ["1 bin,", "\"status\"", "pattern,count", "Objective", "pieces of", "\"name\""];
        let content = content.iter().filter_map(|words| body.find(words)).min().unwrap();
        assert!(warning < content && body.contains("--column"), "{command}:\n{report}");
    }
    let settled = "solve a.csv --capacity 6000 --column Zq=demand --format";
    assert!(scratch.arcpack(&format!("{settled} csv")).stdout.starts_with("pattern,"));
    assert!(scratch.arcpack(&format!("{settled} vpsolver")).stdout.starts_with("Objective: 4\n"));
    assert_eq!(
        scratch.arcpack(&format!("{settled} json")).json()["warnings"],
        serde_json::json!([])
    );
}

#[test]
fn people_get_their_fractions_and_programs_get_decimals_with_the_unit() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "name,length (in),qty\nstile,31 7/8,2\n");
    let report = |format: &str| {
        let command = format!("solve a.csv --capacity 8ft --kerf 1/8 --format {format}");
        scratch.arcpack(&command).succeeds()
    };
    for format in ["text", "svg", "html"] {
        let text = report(format).stdout;
        assert!(text.contains("31 7/8 in") && text.contains("leftover 32 in"), "{text}");
        assert!(!text.contains("31.875"), "{text}");
    }
    assert!(report("html").stdout.contains("<span>63 7/8</span>"));
    assert_eq!(report("json").json()["units"][0], "in");
    assert!(report("csv").stdout.ends_with(",31.875,96,63.75,32.25,in\n"));
}

#[test]
fn only_lengths_get_marks_and_labels() {
    let scratch = Scratch::new();
    for (unit, is_cut) in [("mm", true), ("kg", false)] {
        let job = format!("[[bins]]\ncapacity = '9 {unit}'\n[[items]]\nsize = '4 {unit}'");
        scratch.write("a.toml", job);
        let page = scratch.arcpack("solve a.toml --format html").succeeds().stdout;
        assert_eq!(["Cut at", "<h2>Labels", "1 bar"].map(|it| page.contains(it)), [is_cut; 3]);
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::new();
    let name = "=<script>&\u{1b}\u{9b}\u{202e}\u{2066}</style>";
    let spelled = r"=<script>&\u001b\u009b\u202e\u2066</style>";
    let [job, bin, item] = ["name", "capacity = 9\nname", "size = 4\ngroup = \"@\"\nname"]
        .map(|keys| format!("{keys} = \"{spelled}\"\n").replace('@', spelled));
    scratch.write("a.toml", format!("{job}[[bins]]\n{bin}[[items]]\n{item}"));
    let run = |command: &str| scratch.arcpack(command).succeeds();
    let reports = ["text", "json", "svg", "html"].map(|it| format!("solve a.toml --format {it}"));
    let others = ["inspect a.toml", "inspect a.toml --format json", "draw a.toml -o -"];
    for command in reports.iter().map(String::as_str).chain(others) {
        let text = run(command).stdout;
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{2066}']), "{command}");
        assert!(!text.starts_with('<') || !text.contains("<script"), "{command}");
    }
    let pattern = &run("solve a.toml --format json").json()["patterns"][0];
    assert_eq!([&pattern["bin_name"], &pattern["group"], &pattern["items"][0]["name"]], [name; 3]);
    run("solve a.toml -o plan.csv --stock-out stock.csv");
    for (file, cells) in [("plan.csv", 3), ("stock.csv", 2)] {
        assert_eq!(scratch.read(file).matches(&format!("'{name}")).count(), cells, "{file}");
    }
}

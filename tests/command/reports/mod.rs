//! Reports, `inspect` and `draw` from the command line.

mod files;
mod sheets;
mod stock;
mod text;

use std::collections::BTreeSet;
use std::fs;

use crate::common::{Scratch, project};

fn scratch_with(instance: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy(&format!("instances/{instance}"));
    scratch
}

#[test]
fn the_graphs_in_the_docs_are_current() {
    let scratch = scratch_with("small.vbp");
    for (picture, command) in
        [("graph.svg", "draw small.vbp"), ("reduced.svg", "draw small.vbp --reduce")]
    {
        scratch.arcpack(&format!("{command} -o {picture}")).succeeds();
        let stored = fs::read_to_string(project("docs/pictures").join(picture)).unwrap();
        assert!(scratch.read(picture) == stored, "make {picture} again by `arcpack {command}`");
    }
}

#[test]
fn any_output_whose_name_ends_in_gz_is_gzipped() {
    let scratch = scratch_with("small.vbp");
    for (command, name) in [
        ("solve small.vbp -o", "a.json"),
        ("draw small.vbp -o", "a.dot"),
        ("convert small.vbp -o", "a.toml"),
        ("vbp2lp small.vbp --start", "a.slx"),
    ] {
        scratch.arcpack(&format!("{command} {name}")).succeeds();
        scratch.arcpack(&format!("{command} {name}.GZ")).succeeds();
        let file = fs::File::open(scratch.path(&format!("{name}.GZ"))).unwrap();
        let plain = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
        assert_eq!(plain, scratch.read(name));
    }
}

#[test]
fn the_ending_picks_the_format_unless_one_is_named() {
    let scratch = scratch_with("one-of-each.vbp");
    let cases = [
        ("a.JSON", "{"),
        ("a.csv", "pattern,"),
        ("a.txt", "6 bins"),
        ("a.html", "<!DOCTYPE html>"),
        ("a.svg --format vpsolver", "Objective: 6\n"),
    ];
    for (output, start) in cases {
        scratch.arcpack(&format!("solve one-of-each.vbp -o {output}")).succeeds();
        assert!(scratch.read(output.split(' ').next().unwrap()).starts_with(start), "{output}");
    }
}

#[test]
fn vpsolvers_format_refuses_to_list_pieces_without_end() {
    let scratch = Scratch::new();
    scratch.write("dust.vbp", "1\n1000000000000\n1\n1 1000000000000\n");
    scratch.arcpack("solve dust.vbp --format vpsolver").fails(4, &["1,000,000,000,000 pieces"]);
    assert!(scratch.arcpack("solve dust.vbp --format svg").succeeds().stdout.len() < 4_000);
}

#[test]
fn inspect_says_the_same_of_an_instance_and_of_its_mapping_file() {
    let scratch = scratch_with("machines.toml");
    scratch.arcpack("vbp2lp machines.toml -o m.mps").succeeds();
    let [mut given, mut mapped] = ["machines.toml", "m.afg"]
        .map(|file| scratch.arcpack(&format!("inspect {file} --format json")).succeeds().json());
    let [built, read] = [&mut given, &mut mapped].map(|json| json["stages"].take());
    assert_eq!(given, mapped);
    assert_eq!(built.as_array().unwrap().last().unwrap()["arcs"], read[0]["arcs"]);

    let mps = scratch.read("m.mps");
    let columns = mps.split_once("COLUMNS").unwrap().1.split_once("\nRHS").unwrap().0;
    let in_rows = columns.split_whitespace().filter(|word| word.starts_with(['B', 'F']));
    assert_eq!(given["model"]["nonzeros"], in_rows.count());
    for option in ["--kerf 1", "--continuous"] {
        scratch.arcpack(&format!("inspect m.afg {option}")).fails(2, &["mapping file"]);
    }
}

#[test]
fn inspect_gives_each_kind_of_bound() {
    let scratch = Scratch::new();
    scratch.write("a.vbp", "1\n10\n2\n6 4\n1 6\n");
    let bins = |options: &str| {
        let json =
            scratch.arcpack(&format!("inspect a.vbp --format json {options}")).succeeds().json();
        let bounds = json["bounds"].as_array().unwrap().iter().chain([&json["bound"]]);
        Vec::from_iter(bounds.map(|bound| bound["bins"].as_u64().unwrap()))
    };
    assert_eq!(bins(""), [3, 4, 4]);
    assert_eq!(bins("--max-items 2"), [3, 4, 5, 5]);
    assert_eq!(bins("--binary"), [3, 4, 6, 6]);
    scratch.write("short.mvp", "1\n1\n10 1 2\n1\n1 3\n6\n");
    assert!(scratch.arcpack("inspect short.mvp").succeeds().stdout.contains("infeasible"));
}

#[test]
fn inspect_and_draw_know_groups_trim_units_and_optional_pieces() {
    let scratch = Scratch::new();
    let item = |group: &str| format!("[[items]]\nsize = '1 m'\ndemand = 3\ngroup = '{group}'\n");
    let bins = "[[bins]]\ncapacity = '3 m'\nquantity = 3\n";
    let job = format!("partial = true\ntrim = '10 mm'\n{bins}{}{}", item("oak"), item("ash"));
    scratch.write("a.toml", job);
    let json = scratch.arcpack("inspect a.toml --format json").succeeds().json();
    let oak = serde_json::json!({"name": "oak", "items": 1, "pieces": 3, "bins": 1});
    assert_eq!((&json["groups"][0], &json["dimensions"][0]["unit"]), (&oak, &"m".into()));
    assert_eq!(json["bound"]["infeasible"], true, "with the trim, each group needs two bars");
    let text = scratch.arcpack("inspect a.toml").succeeds().stdout;
    for words in ["0.01 m", "may be left out", "Lower bound, to pack all"] {
        assert!(text.contains(words), "{text}");
    }
    let drawing = scratch.arcpack("draw a.toml -o -").succeeds().stdout;
    assert!(drawing.contains("(1 m of oak)") && drawing.contains("(1 m of ash)"), "{drawing}");
}

#[test]
fn inspect_still_describes_an_instance_whose_graph_is_too_large() {
    let scratch = Scratch::new();
    let items: String = (0..80).map(|at| format!("{} 9\n", 500 + 37 * at)).collect();
    scratch.write("big.vbp", format!("1\n9000\n80\n{items}"));
    let run = scratch.arcpack("inspect big.vbp --max-memory 100kB").fails(4, &["memory limit"]);
    assert!(run.stdout.starts_with("720 pieces of 80 items") && !run.stdout.contains("Model:"));
    scratch.arcpack("draw big.vbp -o big.svg").fails(4, &["past the limit of 500 for SVG"]);
    assert_eq!(scratch.files(), ["big.vbp"]);
}

#[test]
fn a_drawing_has_each_arc_of_the_mapping_file_but_the_feedback() {
    let scratch = scratch_with("choices.mvp");
    scratch.arcpack("vbp2lp choices.mvp").succeeds();
    let mapping = scratch.read("choices.afg");
    let field = |name: &str| mapping.split_once(name).unwrap().1.split_once('}').unwrap().0.trim();
    let arcs = field("$ARCS{").lines().map(|line| Vec::from_iter(line.split(' '))).enumerate();
    let arcs: Vec<_> = arcs.filter(|(_, arc)| arc[1] != "0").collect();

    scratch.arcpack("draw choices.afg -o g.dot").succeeds();
    scratch.arcpack("draw choices.mvp -o g.svg").succeeds();
    let (dot, svg) = (scratch.read("g.dot"), scratch.read("g.svg"));
    assert_eq!((dot.matches(" -> ").count(), svg.matches("<g>").count()), (arcs.len(), arcs.len()));
    let mut colours = BTreeSet::new();
    for (column, arc) in arcs {
        let line = |text: &str, mark: String| {
            text.lines().find(|it| it.contains(&mark)).unwrap().to_owned()
        };
        let edge = line(&dot, format!(" {} -> {} [id=X{column:x},", arc[0], arc[1]));
        let curve = line(&svg, format!("<title>X{column:x}</title>"));
        let is_loss = arc[2] == field("$LOSS{");
        assert_eq!((edge.contains("dashed"), curve.contains("dasharray")), (is_loss, is_loss));
        colours.insert(curve.split_once("stroke=\"").unwrap().1[..7].to_owned());
    }
    assert_eq!(colours.len(), 4, "three items and the loss");
    scratch.arcpack("draw choices.mvp -o g.png").fails(2, &[".svg or .dot"]);
}

#[test]
fn names_stay_text_in_a_drawing() {
    let scratch = Scratch::new();
    scratch.write("a.toml", "[[bins]]\ncapacity = 9\n[[items]]\nname = '<b>\"&\\N'\nsize = 4");
    let drawn = |format| scratch.arcpack(&format!("draw a.toml -o - --format {format}")).stdout;
    assert!(drawn("svg").contains(r#">&lt;b&gt;"&amp;\N (4)<"#));
    assert!(drawn("dot").contains(r#"\l<b>\"&amp;\\N (4)\l"#));
}

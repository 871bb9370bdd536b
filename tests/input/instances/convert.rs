//! `arcpack convert`, and the instance options on the command line.

use std::fs::File;

use arcpack::Instance;

use super::formats::{MVP, ORLIB, VBP};
use crate::common::{ARCPACK, Run, Scratch};

#[test]
fn writes_each_format_by_its_ending() {
    let scratch = Scratch::new();
    scratch.write("a.vbp", format!("{VBP}$BINARY{{1}};\n$RELAX{{1}};\n$CTYPE{{=,*}};\n"));
    scratch.arcpack("convert a.vbp -o b.MVP.gz").succeeds();
    scratch.arcpack("convert b.MVP.gz -o c.vbp").succeeds();
    assert_eq!(scratch.read("c.vbp"), scratch.read("a.vbp"));
    let toml = scratch.arcpack("convert a.vbp -o -").fails(0, &["$CTYPE and $RELAX are left out"]);
    assert!(toml.stdout.contains("binary = true\n\n[[bins]]\ncapacity = [10, 8]\n"));
    scratch.arcpack("convert a.vbp -o a.vbp").fails(2, &["would overwrite an input"]);
    scratch.arcpack("convert a.vbp -o a.lp").fails(2, &["names no instance format"]);
}

#[test]
fn takes_every_instance_option() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "name,weight,volume\ncrate,1,4\n");
    scratch.write("bins.toml", "weight,volume\n8,32.5\n");
    let options = "--kerf 0.5 --max-items 3 --binary --input-format TSV --column weight=size";
    scratch.arcpack(&format!("convert a.csv --capacity 8,32.5 {options} -o a.toml")).succeeds();
    let head = "kerf = 0.5\nmax_items = 3\nbinary = true\n\n[[bins]]\ncapacity = [8, 32.5]\n";
    assert!(scratch.read("a.toml").contains(head), "{}", scratch.read("a.toml"));
    let piped = File::open(scratch.path("a.csv")).unwrap();
    let arguments = format!("convert - --bins bins.toml {options} -o -");
    let run = Run::of(scratch.command(ARCPACK).args(arguments.split(' ')).stdin(piped)).succeeds();
    assert_eq!(run.stdout, scratch.read("a.toml"));
    scratch.arcpack("convert a.csv --bins bins.toml -o bins.toml").fails(2, &["overwrite"]);

    scratch.write("many.txt", ORLIB);
    let picked = scratch.arcpack("convert many.txt --pick u4_00 -o - --format vbp").succeeds();
    assert_eq!(picked.stdout, "1\n10\n2\n6 3\n4 1\n");
    scratch.write("twins.vbp", "1 10 3 6 1 4 1 6 2");
    assert_eq!(
        scratch.arcpack("convert twins.vbp --merge -o - --format vbp").stdout,
        picked.stdout
    );
}

#[test]
fn refuses_to_lose_meaning_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/cases/offcuts.toml");
    scratch.copy("tests/data/cases/conflicts.toml");
    scratch.write("a.mvp", format!("{MVP}$VTYPE{{C}};"));
    for (arguments, words) in [
        ("offcuts.toml -o b.mvp", "cannot handle a kerf"),
        ("offcuts.toml --kerf 0 -o b.mvp", "cannot handle the number 41.5"),
        ("conflicts.toml --max-items 2 -o b.mvp", "a cap on the pieces in a bin or conflicts"),
        ("a.mvp -o b.vbp", "several bin types or items with several options"),
        ("a.mvp -o b.toml", "no place for $VTYPE{C}"),
    ] {
        scratch.arcpack(&format!("convert {arguments}")).fails(1, &[words]);
    }
    assert_eq!(scratch.files(), ["a.mvp", "conflicts.toml", "offcuts.toml"]);
}

#[test]
fn lower_restates_a_job_in_whole_numbers() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/cases/offcuts.toml");
    let run = scratch.arcpack("convert offcuts.toml --lower -o - --format mvp -q");
    assert_eq!(run.stdout, "1\n2\n60025 415 -1\n22125 0 2\n2\n1 5\n14530\n1 6\n7375\n");
    run.fails(0, &["costs are multiplied by 10"]);
    let run = scratch.arcpack("convert offcuts.toml --lower -o -").succeeds();
    assert!(run.stdout.contains("capacity = 60025\ncost = 41.5\n"), "{}", run.stdout);
    assert!(!run.stderr.contains("multiplied"), "{}", run.stderr);
}

#[test]
fn a_mapping_file_gives_back_the_instance_as_it_was_given() {
    let scratch = Scratch::new();
    let given = Instance::open(scratch.copy("tests/data/cases/offcuts.toml")).unwrap();
    scratch.arcpack("vbp2lp offcuts.toml").succeeds();
    scratch.arcpack("convert offcuts.afg -o back.toml").succeeds();
    assert_eq!(Instance::open(scratch.path("back.toml")).unwrap(), given);
    super::refused(Instance::open(scratch.path("offcuts.afg")), None, "restated in whole numbers");

    let peers = Instance::open(scratch.copy("tests/data/solutions/infeas/graph.afg")).unwrap();
    let given = Instance::open(scratch.copy("tests/data/solutions/infeas/instance.mvp")).unwrap();
    assert_eq!((peers.bins, peers.items), (given.bins, given.items));
}

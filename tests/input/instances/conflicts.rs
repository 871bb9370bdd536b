//! Muritiba's layout and DIMACS graphs.

use arcpack::{Bin, ErrorKind, Item};

use super::{instance, read, refused};

const BPPC: &str = "3 10\n1 6 2 3\n2 4\n3 5\n";
const COL: &str = "c a path\np edge 3 2\ne 1 2\nc its middle\ne 3 2\n";

#[test]
fn muritibas_layout_is_known_by_its_content_however_it_lists_a_conflict() {
    let job = instance("a.txt", BPPC, "");
    let items = [(6, "1"), (4, "2"), (5, "3")].map(|(size, name)| Item::new([size], 1).named(name));
    assert_eq!((&job.bins, &job.items), (&vec![Bin::new([10])], &items.into()));
    assert_eq!(job.conflicts, [(0, 1), (0, 2)]);
    for text in ["3 10\n1 6 2 3\n2 4 1\n3 5 1\n", "3\t10\r\n\r\n1 6\r\n2 4 1 \r\n3 5 1"] {
        assert_eq!(instance("BPPC_1_1_1", text, ""), job);
    }
    let free: String = (1..=10).map(|item| format!("{item} 7\n")).collect();
    assert_eq!(instance("a.txt", format!("10 20\n{free}"), "").items.len(), 10);
}

#[test]
fn numbered_lines_that_may_hold_demands_are_not_taken_for_conflicts() {
    for text in ["3 10\n1 6 2\n2 4 3\n3 5 1\n", "3 10\n1 6\n2 4\n3 5\n"] {
        refused(read("a.txt", text, ""), None, "if it is bppc");
        assert_eq!(instance("a.txt", text, "input_format = 'bppc'").items.len(), 3);
    }
}

#[test]
fn a_fault_in_muritibas_layout_is_named_with_its_line() {
    for (from, to, line, words) in [
        ("3 10", "4 10", 1, "promises 4 items but holds 3"),
        ("3 10", "3", 1, "the number of items and the capacity"),
        ("3 5\n", "3 5\n4 1\n", 5, "but more follows"),
        ("2 3\n", "2 4\n", 2, "there is no item 4"),
        ("2 3\n", "0\n", 2, "there is no item 0"),
        ("2 4", "2 4 2", 3, "item 2 conflicts with itself"),
        ("2 4", "3 4", 3, "expected item 2"),
        ("2 4", "2", 3, "its size"),
        ("2 4", "2 11", 3, "fits no bin"),
    ] {
        refused(read("a.txt", BPPC.replace(from, to), "input_format = 'bppc'"), Some(line), words);
    }
}

#[test]
fn a_dimacs_graph_is_the_same_however_it_lists_and_counts_its_edges() {
    let graph = instance("a.col", COL, "");
    assert_eq!(graph.bins, [Bin::new([3]).named("colour")]);
    assert_eq!(graph.items, ["1", "2", "3"].map(|name| Item::new([1], 1).named(name)));
    assert_eq!(graph.conflicts, [(0, 1), (1, 2)]);
    let twice = format!("{COL}e 2 1\ne 2 3\n");
    for text in
        [COL, &twice, &twice.replace("edge 3 2", "edges 3 4"), &COL.replace("edge 3 2", "col 3 4")]
    {
        assert_eq!(instance("a.txt", text, ""), graph, "{text}");
    }
    let (looped, notices) = read("a.col", COL.replace("3 2\ne", "3 3\ne 2 2\ne"), "").unwrap();
    assert!(looped == graph && notices[0].contains("skipped 1 edge from a vertex to itself"));
}

#[test]
fn a_fault_in_a_dimacs_graph_is_named_with_its_line() {
    for (from, to, line, words) in [
        ("edge 3 2", "edge 3 5", 2, "promises 5 edges but holds 2"),
        ("edge 3 2", "edge 0 2", 2, "holds no vertex"),
        ("p edge 3 2\n", "", 2, "expected `p edge`"),
        ("e 1 2", "e 1 4", 3, "there is no vertex 4"),
        ("e 1 2", "e 1 2 7", 3, "weights"),
        ("e 1 2", "n 1 2", 3, "weights"),
    ] {
        refused(read("a.col", COL.replace(from, to), ""), Some(line), words);
    }
    let huge = refused(read("a.col", "p edge 1000001 0", ""), Some(1), "past the limit");
    assert_eq!(huge.kind(), ErrorKind::Limit);
}

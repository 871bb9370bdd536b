//! A drawing in Graphviz's language.

use super::Drawing;
use crate::error::printable;
use crate::report::svg::GREY;

pub(super) fn render(drawing: &Drawing) -> String {
    let key = drawing.item_styles.values().map(|style| &style.description).chain(&drawing.targets);
    let caption: String =
        [&drawing.title].into_iter().chain(key).map(|line| escape(line) + "\\l").collect();
    let mut lines = vec![
        "digraph arcflow {".to_owned(),
        format!(r#"  graph [rankdir=LR, fontname=Helvetica, labeljust=l, label="{caption}"];"#),
        "  node [shape=circle, fontname=Helvetica];".to_owned(),
        "  edge [fontname=Helvetica];".to_owned(),
    ];
    for (node, name) in drawing.nodes.iter().enumerate() {
        if drawing.is_terminal(node) {
            lines.push(format!(r#"  {node} [label="{name}", shape=doublecircle];"#));
        }
    }
    for (column, arc) in &drawing.arcs {
        let style = match drawing.item_styles.get(&arc.label) {
            Some(super::ItemStyle { label, colour, .. }) => {
                format!(r#"label="{}", color="{colour}", fontcolor="{colour}""#, escape(label))
            }
            None => format!(r#"style=dashed, color="{GREY}""#),
        };
        lines.push(format!("  {} -> {} [id=X{column:x}, {style}];", arc.tail, arc.head));
    }
    lines.join("\n") + "\n}\n"
}

/// Inside quotes, Graphviz gives a meaning to backslashes and to XML's entities.
fn escape(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

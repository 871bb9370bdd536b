//! Pictures of small arc-flow graphs.

mod dot;
mod layout;
mod picture;

use std::collections::BTreeMap;

use super::svg::{Colour, GREY};
use super::words;
use crate::error::{Error, Result};
use crate::graph::{Arc, Graph, SOURCE};
use crate::instance::Instance;
use crate::model::Model;
use crate::text::grouped;

/// A way to draw a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DrawingFormat {
    /// A finished picture, for up to 500 arcs.
    Svg,
    /// Input for Graphviz, for up to 100,000 arcs.
    Dot,
}

const MOST_SVG_ARCS: usize = 500;
const MOST_DOT_ARCS: usize = 100_000;
/// An arc is labelled with its size if that takes at most this many characters.
const LONGEST_LABEL: usize = 12;

/// A graph with the user's names. It lacks the feedback arcs, and so has no cycles.
struct Drawing {
    title: String,
    /// `S`, the numbers of the mapping file, and `T` or `T1`, `T2`...
    nodes: Vec<String>,
    /// Nodes from here on are targets.
    first_target: usize,
    /// Each with its column in the model.
    arcs: Vec<(usize, Arc)>,
    /// By arc label, for the labels in use. The loss label has none.
    item_styles: BTreeMap<u32, ItemStyle>,
    /// What each target stands for.
    targets: Vec<String>,
}

/// How the arcs of one incarnation are drawn and described.
struct ItemStyle {
    colour: Colour,
    label: String,
    description: String,
}

impl Model {
    /// A picture of the graph, with items coloured and loss arcs dashed. Feedback arcs, from each
    /// target back to the source, are left out.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the graph is too large for `format`, and
    /// [`Usage`](crate::ErrorKind::Usage) if the formulation has no arc-flow graph.
    pub fn draw(&self, format: DrawingFormat) -> Result<String> {
        if self.instance.is_sheets() {
            return Err(Error::usage(
                "a drawing of the graph cannot handle sheets, which have many",
            ));
        }
        let Some(graph) = self.graph() else {
            return Err(Error::usage("this formulation has no arc-flow graph to draw")
                .help("draw the instance with the `full` or `simple` formulation"));
        };
        ensure_small(graph.arcs.len(), format)?;
        let drawing = Drawing::new(graph, self);
        Ok(match format {
            DrawingFormat::Svg => picture::render(&drawing),
            DrawingFormat::Dot => dot::render(&drawing),
        })
    }
}

fn ensure_small(arcs: usize, format: DrawingFormat) -> Result<()> {
    let (name, most) = match format {
        DrawingFormat::Svg => ("SVG", MOST_SVG_ARCS),
        DrawingFormat::Dot => ("DOT", MOST_DOT_ARCS),
    };
    if arcs <= most {
        return Ok(());
    }
    let remedy = if arcs <= MOST_DOT_ARCS {
        "draw a smaller instance, or write a .dot file and lay it out with Graphviz"
    } else {
        "draw a smaller instance; `arcpack inspect` gives the sizes of this one"
    };
    let (arcs, most) = (grouped(arcs), grouped(most));
    Err(Error::limit(format!("the graph has {arcs} arcs, past the limit of {most} for {name}"))
        .help(remedy))
}

impl Drawing {
    fn new(graph: &Graph, Model { instance, problem, origin, .. }: &Model) -> Self {
        let mut nodes: Vec<String> = (0..graph.nodes).map(|node| node.to_string()).collect();
        nodes[SOURCE as usize] = "S".into();
        let mut targets = Vec::new();
        for (bin, &node) in graph.targets.iter().enumerate() {
            let name = if graph.targets.len() == 1 { "T".into() } else { format!("T{}", bin + 1) };
            let twins = &origin.bins[bin];
            let capacity = match instance.balance {
                Some(_) => format!(
                    "up to {}",
                    words::length(instance, problem.user_cost(problem.bins[bin].cost))
                ),
                None => words::list(instance, &instance.bins[twins[0]].capacity),
            };
            let capacity = with_group(capacity, &instance.bins[twins[0]].group);
            let bins = merged_name(twins, |twin| words::bin(instance, twin));
            targets.push(format!("{name}: {bins} ({capacity})"));
            nodes[node as usize] = name;
        }
        let arcs = graph.arcs.iter().copied().enumerate().filter(|(_, arc)| arc.head != SOURCE);
        let arcs: Vec<(usize, Arc)> = arcs.collect();
        let mut item_styles = BTreeMap::new();
        for (_, Arc { label, .. }) in arcs.iter().filter(|(_, arc)| arc.label != graph.loss) {
            item_styles.entry(*label).or_insert_with(|| {
                let twins = &origin.items[problem.incarnations[*label as usize].item];
                ItemStyle::new(instance, twins, origin.options[*label as usize])
            });
        }
        let title = instance.name.clone().unwrap_or_else(|| "Arc-flow graph".into());
        Self {
            title,
            nodes,
            first_target: graph.first_target() as usize,
            arcs,
            item_styles,
            targets,
        }
    }

    fn is_terminal(&self, node: usize) -> bool {
        node == SOURCE as usize || node >= self.first_target
    }

    fn colour(&self, arc: &Arc) -> Colour {
        self.item_styles.get(&arc.label).map_or(GREY, |style| style.colour)
    }
}

impl ItemStyle {
    fn new(instance: &Instance, twins: &[usize], option: usize) -> Self {
        let (item, options) = (twins[0], &instance.items[twins[0]].options);
        let size = words::vector(instance, &options[option]);
        let name = merged_name(twins, |twin| words::piece(instance, twin, option));
        let sizes =
            with_group(words::list(instance, &options[option]), &instance.items[item].group);
        let description = format!("{name} ({sizes})");
        let (label, description) = if size.chars().count() <= LONGEST_LABEL {
            (size, description)
        } else {
            let suffix = if options.len() > 1 { format!(".{}", option + 1) } else { String::new() };
            let label = format!("#{}{suffix}", item + 1);
            (label.clone(), format!("{label} {description}"))
        };
        Self { colour: Colour::nth(item), label, description }
    }
}

/// `6000`, or `6000 of steel`.
fn with_group(size: String, group: &Option<String>) -> String {
    group.as_deref().map_or(size.clone(), |group| format!("{size} of {}", words::text(group)))
}

/// What the first of some merged `twins` is called, and whether there are others.
fn merged_name(twins: &[usize], name: impl Fn(usize) -> String) -> String {
    match *twins {
        [only] => name(only),
        [first, second] => format!("{} or {}", name(first), name(second)),
        _ => format!("{} or {} others", name(twins[0]), grouped(twins.len() - 1)),
    }
}

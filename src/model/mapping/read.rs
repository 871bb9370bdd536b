//! Reading a mapping file, ours or VPSolver's.

use std::path::Path;

use super::layout::{Outline, conflict_lists};
use super::trailer::{self, Trailer};
use super::{OPENING, OPTIONAL, earlier, lines, problem};
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::tokens::Tokens;
use crate::formats::vbp::{VbpLayout, read_instance};
use crate::graph::{Arc, Graph, MAX_SIZE, SOURCE};
use crate::io::source::{display_name, read_within};
use crate::model::flow::Flow;
use crate::model::layout::lay_out;
use crate::model::patterns::Patterns;
use crate::model::reflect::Reflect;
use crate::model::sheets::StageGraph;
use crate::model::{Assignment, BlockKind, Formulation, Model};
use crate::problem::Problem;
use crate::text::counted;

/// Nodes without an arc do no harm, but must not let a small file ask for much memory.
const SPARE_NODES: usize = 1 << 16;
const SHORTEST_ARC: usize = "0 1 0\n".len();

impl Model {
    /// Restores a model from its mapping file, which may be gzipped or come from VPSolver.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or is newer than this release, or if `control` stops
    /// the work.
    pub fn open(path: impl AsRef<Path>, control: &Control) -> Result<Self> {
        let path = path.as_ref();
        let file = read_within(path, u64::MAX, control)?;
        Self::from_mapping(&display_name(path), &file, control)
    }

    /// As [`Model::open`], from the plain bytes of the file that messages call `name`.
    ///
    /// # Errors
    ///
    /// As for [`Model::open`].
    pub fn from_mapping(name: &str, file: &[u8], control: &Control) -> Result<Self> {
        let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
        let mut tokens = Tokens::new(name, file);
        if tokens.peek() != b"#INSTANCE_BEGIN#" {
            tokens.take();
            return Err(tokens
                .error("this is not a mapping file, which would start with #INSTANCE_BEGIN#")
                .help("give the .afg file that was written with the model, then the solution"));
        }
        trailer::refuse_newer(name, file).map_err(|error| error.in_file(name))?;
        read(name, file, &control.holding(file.len())).map_err(|error| {
            if error.kind() != ErrorKind::Input {
                return error.in_file(name);
            }
            error
                .explaining("the mapping file is damaged")
                .in_file(name)
                .help("restore it from a copy, or make it again from the same instance and options")
        })
    }
}

fn read(name: &str, file: &[u8], control: &Control) -> Result<Model> {
    let start = memchr::memmem::rfind(file, trailer::BEGIN.as_bytes());
    let trailer = start.map(|start| trailer::read(name, file, start)).transpose()?;
    if trailer.is_none() && file.starts_with(OPENING.trim_end_matches('\n').as_bytes()) {
        return Err(Error::input("it is cut short, or has lost its trailer"));
    }

    let mut tokens = Tokens::new(name, &file[..start.unwrap_or(file.len())]);
    let written = read_instance(&mut tokens, VbpLayout::Mvp, control)?;
    let Trailer { mut options, lowering, problem: rest, layout } = trailer.unwrap_or_default();
    options.continuous |= written.directives.continuous;
    let control = &control.holding(2 * written.memory());
    control.checkpoint(Progress::new("reading the mapping file", 0, 0))?;
    let (instance, mut problem, origin) = match lowering {
        Some(lowering) => lowering.restore(written, rest)?,
        None => {
            written.validate()?;
            let (problem, origin) = problem::as_written(&written)?;
            (written, problem, origin)
        }
    };
    problem.features = instance.features();
    problem.adopt_conflicts(&instance, &origin);

    tokens.accept(OPTIONAL);
    let mut read_block = |outline| block(&mut tokens, outline, &problem, control);
    let program = match layout {
        Some(layout) => layout.restore(&problem, read_block)?,
        None => {
            let block = read_block(match options.formulation {
                Formulation::Full | Formulation::Simple => Outline::Flow,
                Formulation::Patterns => Outline::Patterns,
                Formulation::Reflect => Outline::Reflect,
                Formulation::Assignment => Outline::Assignment {
                    conflicts: earlier::conflicts(&instance, &origin),
                    scaled: Vec::new(),
                },
            })?;
            let is_relaxed = instance.directives.relax;
            lay_out(&problem, options.formulation, is_relaxed, block, problem.cost_scale)
        }
    };
    if let rest @ [_, ..] = tokens.take() {
        return Err(tokens.unexpected(rest, "the end of the file"));
    }
    let stages = Vec::new();
    let mut model =
        Model { instance, problem, origin, options, stages, program, start: None, is_stored: true };
    if !model.has_sound_totals() {
        return Err(Error::input("its totals belong to another instance"));
    }
    model.stages = Vec::from_iter(model.graph().map(|graph| graph.stage("as stored")));
    Ok(model)
}

/// The next block of the file.
fn block(
    tokens: &mut Tokens,
    outline: Outline,
    problem: &Problem,
    control: &Control,
) -> Result<BlockKind> {
    Ok(match outline {
        Outline::Flow => {
            let graph = graph(tokens, problem.incarnations.len(), problem.bins.len(), control)?;
            BlockKind::Flow(Flow::new(graph))
        }
        Outline::Stage(labels) => {
            let graph = graph(tokens, labels.incarnations.len(), labels.bins.len(), control)?;
            BlockKind::Stage(StageGraph { flow: Flow::new(graph), labels })
        }
        Outline::Patterns => {
            BlockKind::Patterns(Patterns::from_records(problem, Records::read(tokens)?.iter())?)
        }
        Outline::Reflect => {
            BlockKind::Reflect(Reflect::from_records(problem, Records::read(tokens)?.iter())?)
        }
        Outline::Assignment { conflicts, scaled } => {
            let conflicts = conflict_lists(&conflicts, problem.items.len())?;
            let records = Records::read(tokens)?;
            let mut block = Assignment::from_records(problem, conflicts, records.iter(), control)?;
            scaled.into_iter().try_for_each(|it| it.replace(&mut block.dimensions))?;
            BlockKind::Assignment(block)
        }
    })
}

/// `$KEY{count};`
fn field(tokens: &mut Tokens, key: &str) -> Result<usize> {
    tokens.expect(key)?;
    tokens.braced(|tokens| tokens.count(MAX_SIZE, || key.into()))
}

/// A [`field`] whose value the instance decides.
fn known_field(tokens: &mut Tokens, key: &str, expected: usize) -> Result<()> {
    match field(tokens, key)? {
        found if found == expected => Ok(()),
        found => Err(tokens.error(format!("{key} is {found}, but must be {expected}"))),
    }
}

/// `#GRAPH_BEGIN# $NBTYPES $S $Ts $LOSS $NV $NA $ARCS #GRAPH_END#`
fn graph(tokens: &mut Tokens, labels: usize, bins: usize, control: &Control) -> Result<Graph> {
    let index =
        |tokens: &mut Tokens| Ok(tokens.count(MAX_SIZE, || "a node or label".into())? as u32);
    tokens.expect("#GRAPH_BEGIN#")?;
    known_field(tokens, "$NBTYPES", bins)?;
    known_field(tokens, "$S", SOURCE as usize)?;
    tokens.expect("$Ts")?;
    let targets = tokens.braced(|tokens| tokens.list(index))?;
    known_field(tokens, "$LOSS", labels)?;
    let nodes = field(tokens, "$NV")?;
    let mut sorted: Vec<usize> = targets.iter().map(|&target| target as usize).collect();
    sorted.sort_unstable();
    let first_target = nodes.saturating_sub(bins).max(1);
    if sorted.len() != bins || !sorted.into_iter().eq(first_target..nodes) {
        return Err(tokens.error("the targets are not the last nodes, one for each bin type"));
    }
    let promised = field(tokens, "$NA")?;
    if nodes > 2 * promised + SPARE_NODES {
        return Err(tokens.error("the graph has far more nodes than its arcs can join"));
    }

    let loss = labels as u32;
    let is_feedback = |arc: Arc| (first_target..nodes).contains(&(arc.tail as usize));
    let is_valid = |arc: Arc| match arc.head {
        SOURCE => is_feedback(arc) && arc.label == loss,
        head => arc.tail < head && (head as usize) < nodes && arc.label <= loss,
    };
    let expected = promised.min(tokens.rest().len() / SHORTEST_ARC);
    let control = control.holding(expected * size_of::<Arc>());
    control.checkpoint(Progress::new("reading the mapping file", 0, 0))?;
    let mut arcs = Vec::with_capacity(expected);
    tokens.expect("$ARCS")?;
    tokens.braced(|tokens| {
        tokens.skip(usize::from(tokens.rest().starts_with(b"\n")));
        tokens.skip(lines::read_arcs(tokens.rest(), is_valid, &mut arcs, &control)?);
        while tokens.peek() != b"}" {
            let arc = Arc { tail: index(tokens)?, head: index(tokens)?, label: index(tokens)? };
            if !is_valid(arc) {
                return Err(tokens.error("this arc runs backwards, or has no such node or label"));
            }
            arcs.push(arc);
        }
        Ok(())
    })?;
    if arcs.len() != promised {
        let promise = counted(promised, "arc");
        return Err(tokens.error(format!("it promises {promise} but holds {}", arcs.len())));
    }
    if !arcs.iter().any(|arc| arc.head == SOURCE) {
        return Err(tokens.error("the graph has no feedback arc"));
    }
    tokens.expect("#GRAPH_END#")?;
    Ok(Graph { nodes, targets, loss, arcs })
}

/// Per column, its count of numbers and then those.
struct Records(Vec<u64>);

impl Records {
    /// `#COLUMNS_BEGIN# $NC $COLUMNS #COLUMNS_END#`
    fn read(tokens: &mut Tokens) -> Result<Self> {
        tokens.expect("#COLUMNS_BEGIN#")?;
        let columns = field(tokens, "$NC")?;
        tokens.expect("$COLUMNS")?;
        let mut numbers = Vec::new();
        tokens.braced(|tokens| {
            for column in 0..columns {
                let what = || format!("a number of column {column}");
                let length = tokens.count(MAX_SIZE, what)?;
                numbers.push(length as u64);
                (0..length).try_for_each(|_| tokens.natural(what).map(|it| numbers.push(it)))?;
            }
            Ok(())
        })?;
        tokens.expect("#COLUMNS_END#")?;
        Ok(Self(numbers))
    }

    fn iter(&self) -> impl Iterator<Item = &[u64]> {
        let mut rest = self.0.as_slice();
        std::iter::from_fn(move || {
            let length = *rest.split_off_first()?;
            rest.split_off(..length as usize)
        })
    }
}

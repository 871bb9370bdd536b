//! The legend against the matrix, and readable names and priorities in real solvers.

use std::collections::BTreeMap;

use arcpack::{
    Bin, Decimal, Formulation, Instance, Item, LegendKind, LegendLine, Model, ModelFormat,
    ModelOptions, PriorityFormat, StartFormat,
};

use super::{job_and_options, one_thread, text};
use crate::common::solvers::{self, Solver};
use crate::common::{Run, Scratch};

/// What a column adds to the demand of each item, by what the legend says of it.
fn pieces_by_legend(column: &LegendLine) -> BTreeMap<usize, i64> {
    let mut pieces = BTreeMap::new();
    column.pieces.iter().for_each(|it| *pieces.entry(it.0).or_default() += it.2 as i64);
    match column.kind {
        LegendKind::Presence => {}
        LegendKind::Extras => pieces.extend(column.item.map(|item| (item, -1))),
        _ => pieces.extend(column.item.map(|item| (item, 1))),
    }
    pieces
}

/// Whether `column` may have an entry in a `row` that is no demand.
fn belongs_in(column: &LegendLine, row: &LegendLine) -> bool {
    let is_same_bin = column.bin_number == row.bin_number;
    match row.kind {
        LegendKind::Stock => column.bin == row.bin,
        // A bridge also leads to its type's target, from which the count of bins leads back.
        LegendKind::Flow => {
            [column.tail, column.head].contains(&row.node)
                || matches!(column.kind, LegendKind::Bridge | LegendKind::Bins)
        }
        LegendKind::Symmetry => column.kind == LegendKind::Open,
        LegendKind::Capacity => is_same_bin,
        LegendKind::Link => is_same_bin && column.item == row.item,
        LegendKind::Conflict => is_same_bin && [row.item, row.other_item].contains(&column.item),
        _ => false,
    }
}

#[test]
fn the_legend_of_every_formulation_agrees_with_its_matrix_and_its_mapping_file() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in 0..1000 {
        let (job, mut options) = job_and_options(seed);
        options.readable_names = seed % 2 == 0;
        let model = Model::compile(&job, &options, &one_thread()).unwrap();
        let legend: Vec<_> = model.legend().collect();
        let (columns, rows) = legend.split_at(model.column_count());
        assert!(model.constraints().map(|it| it.name).eq(rows.iter().map(|it| it.name.clone())));

        let mut pieces = vec![BTreeMap::new(); columns.len()];
        for entry in model.coefficients() {
            let (column, row) = (&columns[entry.column], &rows[entry.row]);
            if row.kind == LegendKind::Demand {
                pieces[entry.column].insert(row.item.unwrap(), entry.value);
            } else {
                assert!(belongs_in(column, row), "{column:?} {row:?} {job:?}");
            }
        }
        assert!(columns.iter().map(pieces_by_legend).eq(pieces), "{options:?} {job:?}");
        let scale = Decimal::from(10u64.pow(model.cost_exponent()));
        for (line, variable) in columns.iter().zip(model.variables()) {
            if let Some(bin) = line.bin.filter(|_| line.kind != LegendKind::Bridge) {
                let bin = &job.bins[bin];
                assert!([bin.cost, bin.capacity[0]].contains(&(variable.cost / scale)), "{job:?}");
            }
        }
        let mut items = Vec::<usize>::new();
        for (line, row) in rows.iter().zip(model.constraints()) {
            if line.kind == LegendKind::Demand {
                let demand: u64 = line.merged.iter().map(|&it| job.items[it].demand).sum();
                assert_eq!(row.lower, Some(demand.into()));
                items.extend(&line.merged);
            }
        }
        items.sort_unstable();
        assert!(items.into_iter().eq(0..job.items.len()));

        let mapping = text(&model, ModelFormat::Mapping);
        let stored = Model::from_mapping("job.afg", mapping.as_bytes(), &one_thread()).unwrap();
        assert_eq!(text(&stored, ModelFormat::Legend), text(&model, ModelFormat::Legend));
        kinds.extend(legend.iter().map(|line| line.kind.word()));
    }
    assert_eq!(kinds.len(), 17, "{kinds:?}");
}

/// Its names are what no model file could hold as they are. Its optimum is 21.
fn awkward_job(formulation: Formulation) -> Model {
    let names =
        ["e1", "Tür \"links\": 2,5 m", "窓枠", "=end <= inf \\ st", &"long name ".repeat(30)];
    let items = names.iter().zip(3..).map(|(&name, size)| Item::new([size], 2).named(name));
    let bins = vec![Bin::new([17]).with_cost(7).with_quantity(9).named("bar 6 m")];
    let mut options = ModelOptions::default();
    (options.formulation, options.readable_names, options.start) = (formulation, true, true);
    Model::compile(&Instance::new(bins, items.collect()), &options, &one_thread()).unwrap()
}

#[test]
fn every_solver_reads_readable_names_and_its_solution_is_decoded() {
    let scratch = Scratch::new();
    let models = [Formulation::Full, Formulation::Assignment].map(awkward_job);
    let lp = text(&models[0], ModelFormat::Lp);
    for name in ["_bins_bar_6_m", "B1_Tur_links_2_5_m:", "B2_item3:", "B3_end_inf_st:"] {
        assert!(lp.contains(name), "no {name} in {lp}");
    }
    for solver in Solver::ALL {
        let mut files = Vec::new();
        for (at, model) in models.iter().enumerate() {
            let formats = [("mps", ModelFormat::Mps), ("lp", ModelFormat::Lp)];
            for &(ending, format) in &formats[..1 + usize::from(solver.reads_lp())] {
                files.push((model, scratch.write(&format!("{at}.{ending}"), text(model, format))));
            }
        }
        let solutions = solver.solve_all(&files.iter().map(|it| &it.1).collect::<Vec<_>>());
        for ((model, _), solution) in files.iter().zip(solutions) {
            let Some(solution) = solution else { continue };
            let packing = model.decode_file(&solution).unwrap_or_else(|it| panic!("{it}"));
            assert_eq!(packing.objective, 21.into(), "{solution:?}");
        }
    }
    let start = models[0].start_file(StartFormat::Pairs).unwrap();
    assert!(start.contains("_bins_bar_6_m 3\n"));
    assert_eq!(models[0].decode(start).unwrap().objective, 21.into());
}

#[test]
fn in_a_model_with_plain_names_a_labelled_name_is_the_users_own() {
    let job = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 2)]);
    let mut options = ModelOptions::default();
    options.start = true;
    let model = Model::compile(&job, &options, &one_thread()).unwrap();
    let solution = model.start_file(StartFormat::Pairs).unwrap() + "X0_setup 5\n";
    assert_eq!(model.decode(solution).unwrap().objective, 1.into());
}

/// Prints the name of the column that a solver would branch on first, by the priorities it has read.
const FIRST_BRANCH: [(&str, PriorityFormat, &str); 3] = [
    (
        "gurobipy",
        PriorityFormat::Gurobi,
        "m = s.read('job.lp'); m.read('job.ord'); m.update()\n\
         print(max(m.getVars(), key=lambda v: v.BranchPriority).VarName)",
    ),
    (
        "cplex",
        PriorityFormat::Cplex,
        "m = s.Cplex('job.lp'); m.order.read('job.ord')\n\
         print(m.variables.get_names(max(m.order.get(), key=lambda it: it[1])[0]))",
    ),
    (
        "xpress",
        PriorityFormat::Xpress,
        "m = s.problem(); m.readProb('job.lp'); m.readDirs('job.dir'); d = m.getDirs()\n\
         print(m.getVariable(min(zip(d[1], d[0]))[1]).name)",
    ),
];

#[test]
fn solvers_read_the_priorities_and_branch_on_the_bins_first() {
    let (scratch, model) = (Scratch::new(), awkward_job(Formulation::Full));
    let bins = model.legend().find(|line| line.kind == LegendKind::Bins).unwrap().name;
    scratch.write("job.lp", text(&model, ModelFormat::Lp));
    for (package, format, code) in FIRST_BRANCH {
        let Some(python) = solvers::python_with(package) else { continue };
        let name = if format == PriorityFormat::Xpress { "job.dir" } else { "job.ord" };
        scratch.write(name, text(&model, ModelFormat::Priorities(format)));
        let code = format!("import {package} as s\n{code}");
        let run = Run::of(scratch.command(python).args(["-c", &code])).succeeds();
        assert_eq!(run.stdout.lines().last(), Some(&*bins), "{package}");
    }
    let for_cbc = text(&model, ModelFormat::Priorities(PriorityFormat::Cbc));
    assert!(for_cbc.contains(&format!("\n{bins},1\n")) && for_cbc.contains("_loss,1000\n"));
    if Solver::Cbc.is_available() {
        scratch.write("job.csv", for_cbc);
        let mut cbc = scratch.command("cbc");
        let log = Run::of(cbc.args(["job.lp", "-priorityIn", "job.csv", "-solve"])).stdout;
        assert!(log.contains(&format!("2 fields and {} records", model.column_count())), "{log}");
    }
}

#[test]
fn the_command_writes_the_same_files_with_the_model_and_from_its_mapping_file() {
    let scratch = Scratch::new();
    let items = "[[items]]\nname = '=a,b'\nsize = 4\ndemand = 1\n[[items]]\nsize = 9\ndemand = 1\n";
    scratch.write("job.toml", format!("[[bins]]\ncapacity = 10\n{items}{items}"));
    scratch.arcpack("vbp2lp job.toml --legend a.csv --priorities a.ord").succeeds();
    scratch.arcpack("inspect job.afg --legend b.csv --priorities b.ord").succeeds();
    assert_eq!(scratch.read("a.csv"), scratch.read("b.csv"));
    assert_eq!(scratch.read("a.ord"), scratch.read("b.ord"));
    assert!(scratch.read("a.csv").contains("\nB0,row,0,demand,1,\"'=a,b\",,,,1+3,,,,,,,\n"));
    let piped = scratch.arcpack("inspect job.afg --legend -").succeeds();
    assert_eq!(piped.stdout, scratch.read("a.csv"));

    scratch.arcpack("vbp2lp job.toml --legend job.toml").fails(2, &["job.toml"]);
    scratch.arcpack("vbp2lp job.toml --legend a.xlsx").fails(2, &["end the name in .csv"]);
    scratch
        .arcpack("vbp2lp job.toml -o c.lp --continuous --priorities c.ord")
        .fails(2, &["branch"]);
    for unnamed in ["c.mps --fixed-mps", "c.dat"] {
        let run = scratch.arcpack(&format!("vbp2lp job.toml --readable-names -o {unnamed}"));
        run.fails(2, &["--readable-names"]);
    }
    assert!(!scratch.files().iter().any(|name| name.starts_with("c.")));
}

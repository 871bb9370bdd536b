//! Programs that read our files and have no `--solver`: MOSEK, PuLP, python-mip, and other CBCs.

use super::CUTS;
use super::real::Real;
use crate::common::solvers::{Solver, python_with};
use crate::common::{Run, Scratch};

/// What `script` prints. `None` means skipped.
fn run_python(scratch: &Scratch, package: &str, script: &str) -> Option<String> {
    let mut command = scratch.command(python_with(package)?);
    Some(Run::of(command.args(["-c", script])).succeeds().stdout)
}

fn objective(scratch: &Scratch) -> serde_json::Value {
    let run = scratch.arcpack("sol2patterns m.afg m.sol --format json").succeeds();
    assert_eq!(run.stderr, "");
    run.json()["objective"].clone()
}

#[test]
fn mosek_reads_all_of_a_gzipped_model_of_many_pieces() {
    let scratch = Scratch::new();
    let items: String = (0..60).map(|at| format!("{} 4\n", 41 + 3 * at + at % 5)).collect();
    scratch.write("a.vbp", format!("1\n600\n60\n{items}"));
    scratch.arcpack("vbp2lp a.vbp -o m.mps -o m.lp -o m.mps.gz -o m.lp.gz").succeeds();
    assert!(scratch.read("m.lp").len() > 300_000);
    let script = "
import mosek
for name in 'm.mps', 'm.lp', 'm.mps.gz', 'm.lp.gz':
    with mosek.Task() as task:
        task.readdata(name)
        print(task.getnumcon(), task.getnumintvar(), task.getnumanz())
";
    let Some(sizes) = run_python(&scratch, "mosek", script) else { return };
    let first = sizes.lines().next().unwrap();
    assert_eq!(sizes, format!("{first}\n").repeat(4));
}

#[test]
fn pulp_reads_marked_mps_with_and_without_bounds() {
    let script = "
import pulp
columns, problem = pulp.LpProblem.fromMPS('m.mps')
problem.solve(pulp.PULP_CBC_CMD(msg=False))
with open('m.sol', 'w') as file:
    file.writelines(f'{name} {column.value()}\\n' for name, column in columns.items())
";
    for formulation in ["full", "simple"] {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let options = format!("-o m.mps --marked-mps --formulation {formulation}");
        scratch.arcpack(&format!("vbp2lp instance.vbp {options}")).succeeds();
        let Some(_) = run_python(&scratch, "pulp", script) else { return };
        assert_eq!(objective(&scratch), 10);
    }
}

#[test]
fn python_mips_own_solution_file_is_read() {
    let scratch = Scratch::new();
    scratch.copy(CUTS);
    scratch.arcpack("vbp2lp instance.vbp -o m.lp").succeeds();
    let script = "
import mip
model = mip.Model(solver_name='CBC')
model.read('m.lp')
model.optimize()
model.write('m.sol')
";
    let Some(_) = run_python(&scratch, "mip", script) else { return };
    assert_eq!(objective(&scratch), 10);
}

#[test]
fn the_line_that_vbp2lp_suggests_works_on_every_cbc() {
    for real in Real::all().filter(|real| real.solver == Solver::Cbc) {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let said = scratch.arcpack("vbp2lp instance.vbp -o m.lp.gz -o m.lp").succeeds().stderr;
        let line = said.lines().find(|line| line.starts_with("  cbc m.lp ")).unwrap();
        let Some(mut shell) = real.command(&scratch, "sh") else { continue };
        Run::of(shell.args(["-c", line])).succeeds();
        assert_eq!(objective(&scratch), 10, "{real}");
    }
}

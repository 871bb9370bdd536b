//! Standing in for VPSolver, tested beside the real one where it is installed.
#![cfg(unix)]

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use crate::common::solvers::{Solver, python, skip};
use crate::common::{ARCPACK, Run, Scratch};
use fastrand::Rng;

/// VPSolver's commands, in the folder of the Python that holds it.
struct Peer(PathBuf);

impl Peer {
    fn find() -> Option<Self> {
        let folder = python().and_then(|python| Some(python.parent()?.to_owned()));
        // A link would be one of ours.
        let is_real = |path: PathBuf| path.is_file() && !path.is_symlink();
        let peer = folder.filter(|folder| is_real(folder.join("vbp2afg"))).map(Self);
        if peer.is_none() {
            skip("VPSolver", "it is not installed", true);
        }
        peer
    }

    /// Runs one of its commands, and returns what it prints after its banner.
    #[track_caller]
    fn run(&self, scratch: &Scratch, line: &str) -> String {
        let mut words = line.split_whitespace();
        after_banner(Run::of(scratch.command(self.0.join(words.next().unwrap())).args(words)))
    }
}

#[track_caller]
fn after_banner(run: Run) -> String {
    run.succeeds().stdout.split_once('\n').unwrap().1.to_owned()
}

/// The bins and item sizes of an `.mvp` file in which every item has one incarnation.
struct Job {
    dimensions: usize,
    bins: Vec<String>,
    sizes: Vec<String>,
    demands: Vec<u64>,
}

impl Job {
    fn random(rng: &mut Rng) -> Self {
        let (dimensions, types, items) = (rng.usize(1..=3), rng.usize(1..=3), rng.usize(1..=7));
        let vector = |rng: &mut Rng, low, high| -> String {
            (0..dimensions).map(|_| format!(" {}", rng.u32(low..high))).collect()
        };
        let mut bins: Vec<String> = Vec::new();
        for low in [12, 8, 5].into_iter().take(types) {
            let (cost, quantity) = (rng.u32(0..9), [-1, -1, 40][rng.usize(..3)]);
            bins.push(format!("{} {cost} {quantity}", vector(rng, low, 24)));
        }
        rng.shuffle(&mut bins);
        let sizes = (0..items).map(|_| vector(rng, 1, 12)).collect();
        Self { dimensions, bins, sizes, demands: (0..items).map(|_| rng.u64(1..7)).collect() }
    }

    /// Laid out as in a graph file.
    fn text(&self) -> String {
        let Self { dimensions, bins, sizes, demands } = self;
        let mut text =
            format!("{dimensions}\n{}\n{}\n{}\n", bins.len(), bins.join("\n"), sizes.len());
        for (size, demand) in sizes.iter().zip(demands) {
            writeln!(text, "1 {demand}\n{size}").unwrap();
        }
        text
    }
}

/// The part of our graph file that VPSolver reads, laid out as it writes it.
fn without_trailer(afg: &str) -> String {
    let end = afg.find("#GRAPH_END#\n").unwrap();
    afg[..end].replacen(" \n", "\n", 1) + "#GRAPH_END#\n"
}

fn arcs(afg: &str) -> Vec<[usize; 3]> {
    let list = afg.split_once("$ARCS{").unwrap().1.split_once('}').unwrap().0;
    let numbers: Vec<usize> = list.split_whitespace().map(|it| it.parse().unwrap()).collect();
    numbers.as_chunks().0.to_vec()
}

/// The names of an LP file's columns, as its reader numbers them.
fn column_order(lp: &str) -> Vec<&str> {
    let mut order = Vec::new();
    for word in lp.split_whitespace().map(|word| word.trim_start_matches(['+', '-'])) {
        if word.starts_with('X') && !order.contains(&word) {
            order.push(word);
        }
    }
    order
}

/// Every coefficient, sense and bound in a fixed MPS file, whatever their order and layout.
fn facts(mps: &str) -> Vec<String> {
    let mut facts = Vec::new();
    let mut section = "";
    for line in mps.lines().filter(|line| !line.starts_with('*') && !line.contains("'MARKER'")) {
        let words = line.split_whitespace().map(|word| if word == "Z" { "OBJ" } else { word });
        let words: Vec<&str> = words.collect();
        match (line.starts_with(' '), section) {
            (false, _) => section = words[0],
            (_, "ROWS") => facts.push(words.join(" ")),
            (_, "BOUNDS") if words[0] == "LO" => assert_eq!(words[3], "0"),
            (_, "BOUNDS") => facts.push(format!("{} <= {}", words[2], words[3])),
            _ => {
                let owner = if section == "RHS" { section } else { words[0] };
                facts.extend(words[1..].chunks(2).map(|it| format!("{owner} {}", it.join(" "))));
            }
        }
    }
    facts.retain(|fact| !(fact.starts_with("RHS") && fact.ends_with(" 0")));
    facts.sort();
    facts
}

#[test]
fn graphs_and_models_equal_vpsolvers() {
    let Some(peer) = Peer::find() else { return };
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(3));
    for round in 0..60 {
        let mut job = Job::random(&mut rng);
        let options = ["", "-3 0", "-3 1", "-3 -1 C"][round % 4];
        if options != "-3 1" {
            job.demands.iter_mut().for_each(|demand| *demand -= 1);
        }
        let job = job.text();
        scratch.write("job.mvp", &job);
        peer.run(&scratch, &format!("vbp2afg job.mvp theirs.afg {options}"));
        scratch.arcpack(&format!("vbp2afg job.mvp ours.afg {options}")).succeeds();
        let (ours, theirs) = (scratch.read("ours.afg"), scratch.read("theirs.afg"));
        assert_eq!(without_trailer(&ours), theirs, "{options}");
        if round % 3 > 0 {
            continue;
        }

        // Each writes the models from the other's graph.
        for format in ["lp", "mps"] {
            peer.run(&scratch, &format!("afg2{format} ours.afg theirs.{format}"));
            scratch.arcpack(&format!("afg2{format} theirs.afg ours.{format}")).succeeds();
        }
        let (ours, theirs) = (scratch.read("ours.lp"), scratch.read("theirs.lp"));
        assert_eq!(column_order(&ours), column_order(&theirs), "{job}");
        let (ours, theirs) = (scratch.read("ours.mps"), scratch.read("theirs.mps"));
        assert_eq!(facts(&ours), facts(&theirs), "{job}");
    }
}

/// Solvers' flows seldom cross or hold surplus, which is where two decoders can differ. So this
/// adds up random paths, and then sets the demands at or below what they carry.
#[test]
fn vbpsol_prints_what_vpsolvers_prints() {
    let Some(peer) = Peer::find() else { return };
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(4));
    let mut compared = 0;
    for round in 0..120 {
        let mut job = Job::random(&mut rng);
        let built = job.text();
        scratch.write("job.mvp", format!("{built}$RELAX{{1}};"));
        scratch.arcpack("vbp2afg job.mvp job.afg").succeeds();
        let afg = without_trailer(&scratch.read("job.afg"));
        let arcs = arcs(&afg);

        let mut flows = vec![0; arcs.len()];
        let mut carried = vec![0u64; job.sizes.len() + 1];
        for _ in 0..rng.usize(1..9) {
            let (mut node, count) = (0, rng.u64(1..4));
            loop {
                let leaving = (0..arcs.len()).filter(|&arc| arcs[arc][0] == node);
                let arc = rng.choice(leaving.collect::<Vec<_>>()).unwrap();
                flows[arc] += count;
                carried[arcs[arc][2]] += count;
                node = arcs[arc][1];
                if node == 0 {
                    break;
                }
            }
        }
        for (demand, carried) in job.demands.iter_mut().zip(carried) {
            *demand = carried.saturating_sub(rng.u64(0..3));
        }
        if flows.iter().any(|&flow| flow > job.demands.iter().sum()) {
            continue;
        }
        scratch.write("job.afg", afg.replace(&built, &job.text()));
        let used = flows.iter().enumerate().filter(|&(_, &flow)| flow > 0);
        let pair = |(arc, flow)| match round % 3 {
            0 => format!("X{arc:x} {flow}.000000001 "),
            _ => format!("X{arc:x} {flow}\n"),
        };
        scratch.write("job.sol", used.map(pair).collect::<String>());

        let line = format!("vbpsol job.afg job.sol {}", ["", "1", "0 1", "1 1"][round % 4]);
        assert_eq!(after_banner(scratch.arcpack(&line)), peer.run(&scratch, &line), "{built}");
        compared += 1;
    }
    assert!(compared >= 50, "only {compared} flows were within the model's bounds");
}

#[test]
fn vpsolvers_scripts_and_python_work_with_our_links_in_place() {
    let Some(peer) = Peer::find() else { return };
    if !Solver::Glpk.is_available() || !Solver::Cbc.is_available() {
        return;
    }
    let scratch = Scratch::new();
    let bin = scratch.path("bin");
    fs::create_dir(&bin).unwrap();
    for entry in fs::read_dir(&peer.0).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.ends_with(".sh") || name.starts_with("vbp") || name.starts_with("afg") {
            fs::copy(entry.path(), bin.join(name)).unwrap();
        }
    }
    scratch.arcpack("links bin --force").succeeds();
    let path = env::var_os("PATH").unwrap();
    let path = env::join_paths([bin.clone()].into_iter().chain(env::split_paths(&path))).unwrap();

    scratch.copy("tests/data/solutions/csp/instance.vbp");
    for script in ["vpsolver_glpk.sh", "vpsolver_coinor.sh"] {
        let mut command = scratch.command(bin.join(script));
        let run = Run::of(command.args(["--vbp", "instance.vbp"]).env("PATH", &path)).succeeds();
        assert!(run.stdout.contains("in place of VPSolver\nObjective: 10\n"), "{}", run.stdout);
    }

    let program = "
from pyvpsolver import AFG, VBP
from pyvpsolver.solvers import mvpsolver2016, vbpsolver
for script in ('vpsolver_glpk.sh', 'vpsolver_coinor.sh'):
    how = dict(script=script, verbose=False)
    print(vbpsolver.solve([10], [[5], [7]], [2, 1], lp_file='a.lp', mps_file='a.mps', **how))
    print(mvpsolver2016.solve([[10], [6]], [3, 2], [-1, 2], [[[4], [3]], [[5]]], [2, 2], **how))
print(len(AFG(VBP([10], [[5]], [2], verbose=False), verbose=False).graph().A))
";
    let mut command = scratch.command(python().unwrap());
    let run = Run::of(command.args(["-c", program]).env("PATH", &path)).succeeds();
    let answers = "(2, [[(1, [(0, 0), (0, 0)]), (1, [(1, 0)])]])\n\
                   (5, [[(1, [(1, 0), (1, 0)])], [(1, [(0, 1), (0, 1)])]])\n";
    assert_eq!(run.stdout, format!("{answers}{answers}5\n"));

    // VPSolver ignores `vtype`, and would pack these into two bins.
    let program = "
from pyvpsolver import AFG, LP, VBP, VPSolver
job = VBP([10], [[5]], [3], vtype='C', verbose=False)
log, _ = VPSolver.script('vpsolver_coinor.sh', LP(AFG(job, verbose=False), verbose=False), verbose=False)
assert 'objective 1.5' in log, log
VPSolver.script('vpsolver_coinor.sh', job, verbose=True)
";
    let mut command = scratch.command(python().unwrap());
    let run = Run::of(command.args(["-c", program]).env("PATH", &path)).fails(1, &["RuntimeError"]);
    for words in ["the relaxation's value is 1.5", r#"pyvpsolver's `vtype="C"`"#] {
        assert!(run.stdout.contains(words), "{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn glpk_reads_the_fixed_mps_and_the_ampl_files_of_vpsolvers_graph() {
    if !Solver::Glpk.is_available() {
        return;
    }
    let scratch = Scratch::new();
    scratch.copy("tests/data/solutions/csp/graph.afg");
    scratch.arcpack("afg2mps graph.afg model").succeeds();
    scratch.arcpack("afg2ampl graph.afg a.mod a.dat").succeeds();
    for input in ["--mps model", "--math a.mod --data a.dat"] {
        let mut glpsol = scratch.command("glpsol");
        Run::of(glpsol.args(input.split(' ')).args(["-w", "solution"])).succeeds();
        let printed = after_banner(scratch.arcpack("vbpsol graph.afg solution"));
        assert!(printed.starts_with("Objective: 10\n"), "{printed}");
    }
}

#[test]
fn surplus_is_dropped_across_incarnations_and_bad_solutions_are_refused() {
    let scratch = Scratch::new();
    scratch.write("job.mvp", "2\n1\n5 5 1 -1\n1\n2 3\n4 1\n1 4\n");
    Run::of(scratch.command(ARCPACK).args(["vbp2afg", "job.mvp", "job.afg"])).succeeds();
    // Twice the only path with two pieces.
    let arcs = arcs(&scratch.read("job.afg"));
    let second = arcs.iter().find(|&&[tail, _, label]| tail > 0 && label < 2).unwrap();
    let is_on_path = |&[tail, head, label]: &[usize; 3]| {
        [tail, head, label] == *second
            || head == 0
            || tail == second[1]
            || (tail, head, label) == (0, second[0], 1 - second[2])
    };
    let path = (0..arcs.len()).filter(|&arc| is_on_path(&arcs[arc]));
    scratch.write("job.sol", path.map(|arc| format!("X{arc:x} 2\n")).collect::<String>());
    assert_eq!(
        after_banner(scratch.arcpack("vbpsol job.afg job.sol")),
        "Objective: 2\nSolution:\n1 x [i=1 opt=1]\n1 x [i=1 opt=1, i=1 opt=2]\n"
    );

    scratch.write("empty.sol", "");
    assert_eq!(scratch.arcpack("vbpsol job.afg empty.sol").fails(3, &["empty.sol"]).stdout, "");
    scratch.arcpack("vbp2afg job.mvp other.afg -2").fails(2, &["-3"]);
    for line in ["vbp2afg job.mvp job.mvp", "afg2lp job.afg job.afg", "afg2svg job.afg job.afg"] {
        scratch.arcpack(line).fails(2, &["overwrite an input"]);
    }
    scratch.arcpack("afg2svg job.afg").succeeds();
    assert!(scratch.read("job.svg").contains("<svg"));
}

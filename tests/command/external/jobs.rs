//! Groups, short stock, extras and secondary objectives through `solve --solver`.

use serde_json::Value;

use super::real::Real;
use crate::common::Scratch;
use crate::common::solvers::Solver;

/// Two bars, which one group cannot share with the other. The oak alone would fill both.
const SHORT: &str = "partial = true
bins = [{ capacity = 10, cost = 1.5, quantity = 2 }]
items = [
    { size = 6, demand = 2, group = 'oak' },
    { size = 3, demand = 1, group = 'oak' },
    { size = 4, demand = 2, group = 'pine' },
]";

/// A second bar pays only with both of the extras that it holds.
const EXTRAS: &str = "bins = [{ capacity = 10, cost = 3 }]
items = [{ size = 7, demand = 1 }, { size = 5, demand = 0, max_demand = 3, value = 2 }]";

fn solve(job: &str, options: &str) -> Option<(Value, String)> {
    let scratch = Scratch::new();
    scratch.write("job.toml", job);
    let run = Real::of(Solver::Cbc).solve(&scratch, &format!("job.toml {options}"))?.succeeds();
    Some((run.json(), run.stderr))
}

#[test]
fn each_kind_of_job_reaches_its_optimum_and_takes_our_proof() {
    for model in ["", "--reduce --prune", "--formulation patterns", "--formulation assignment"] {
        for (job, objective, worth) in [(SHORT, 3, 17.into()), (EXTRAS, 2, Value::Null)] {
            let Some((alone, _)) = solve(job, &format!("{model} --no-start")) else { return };
            let (report, said) = solve(job, model).unwrap();
            for report in [&alone, &report] {
                assert_eq!((&report["objective"], &report["worth"]), (&objective.into(), &worth));
            }
            assert_eq!(report["status"], "optimal", "{model}");
            assert!(!said.contains("note:"), "{model}: {said}");
        }
    }
}

#[test]
fn a_secondary_objective_is_followed_after_the_solver() {
    // The bars hold 5 + 5, 3 + 3 + 2 + 2 and so on, or else all the same.
    let job = "bins = [{ capacity = 10 }]
items = [{ size = 5, demand = 6 }, { size = 3, demand = 6 }, { size = 2, demand = 6 }]";
    let Some((report, _)) = solve(job, "--no-start --prefer patterns") else { return };
    assert_eq!((&report["objective"], &report["status"]), (&6.into(), &"optimal".into()));
    assert_eq!(report["patterns"].as_array().unwrap().len(), 1);
    assert!(report["preference"].to_string().contains("patterns"), "{report}");
}

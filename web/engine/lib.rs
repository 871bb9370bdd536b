//! The arcpack library behind the page, as a WebAssembly module.
//!
//! An instance of the module serves one request. The request is JSON, and refers to files by their
//! position among its attachments. `web/src/engine/protocol.ts` has the same types in TypeScript.

mod failure;
mod figures;
mod host;
mod identify;
mod input;
mod job;
mod message;
mod model;
mod plan;
mod questions;
mod reading;
mod search;
mod sentence;
mod tables;

use arcpack::Control;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::failure::{Failure, Result};
use self::figures::Bounds;
use self::host::Download;
use self::input::{File, List};
use self::job::Job;
use self::message::Message;
use self::plan::{PlanFormat, Solution};

#[derive(Deserialize)]
struct Request {
    /// The bytes that the job's tables may take.
    memory: u64,
    operation: Operation,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Operation {
    Describe {},
    Read { job: Job },
    Identify { file: File },
    Split { text: String },
    Solve { job: Job, seconds: f64 },
    Finish { solution: Solution, bounds: Option<Bounds> },
    Page { solution: Solution, page: usize },
    SavePlan { solution: Solution, format: PlanFormat },
    SaveJob { job: Job },
    SaveList { list: List },
    Compile(model::Compile),
    Decode(model::Decode),
}

/// Answers the request that the worker has put into memory.
fn serve() {
    std::panic::set_hook(Box::new(|panic| {
        host::send(&Message::Failed { failure: Failure::internal(panic) });
    }));
    host::send(&match answer(&host::request()) {
        Ok(result) => Message::Done { result },
        Err(failure) => Message::Failed { failure },
    });
}

fn answer(request: &[u8]) -> Result<Value> {
    let Request { memory, operation } = serde_json::from_slice(request)?;
    let control = Control::default().with_threads(1).with_max_memory(memory);
    match operation {
        Operation::Describe {} => Ok(arcpack::internal::declarations()),
        Operation::Read { job } => json(reading::read(&job, &control)),
        Operation::Identify { file } => json(identify::file(&file, &control)),
        Operation::Split { text } => json(identify::pasted(&text, &control)?),
        Operation::Solve { job, seconds } => {
            json(search::solve(&job.instance(&control)?, seconds, control)?)
        }
        Operation::Finish { solution, bounds } => {
            json(solution.finish(bounds.unwrap_or_default())?)
        }
        Operation::Page { solution, page } => json(solution.page(page)?),
        Operation::SavePlan { solution, format } => json(solution.save(format)?),
        Operation::SaveJob { job } => {
            let text = job.instance(&control)?.to_toml()?;
            Download::start().put(text.as_bytes());
            Ok(Value::Null)
        }
        Operation::SaveList { list } => {
            Download::start().put(list.to_csv().as_bytes());
            Ok(Value::Null)
        }
        Operation::Compile(request) => json(request.run(control)?),
        Operation::Decode(request) => json(request.run(&control)?),
    }
}

fn json(result: impl Serialize) -> Result<Value> {
    Ok(serde_json::to_value(result)?)
}

/** What stands where the plan goes: the plan, or what is missing for one. */

import { useContext } from "preact/hooks";
import type { Failure, Reading } from "../engine/protocol";
import { baseName, setListOption, setOption, type Job } from "../job/job";
import { removeRow } from "../job/table";
import type { Planner } from "../planner";
import { IsCut, mentions, suggestions, wordsFor } from "../wording";
import { single } from "./controls";
import { Problem } from "./Messages";
import { PlanView } from "./PlanView";
import { Searching } from "./Searching";

interface Props {
  job: Job;
  jobKey: string;
  reading: Reading;
  isAsking: boolean;
  planner: Planner;
  /** Changes the job, and makes its plan. */
  retry: (job: Job) => void;
}

export function Result({ job, jobKey, reading, isAsking, planner, retry }: Props) {
  const words = wordsFor(useContext(IsCut));
  if (planner.running) {
    return <Searching running={planner.running} seconds={job.seconds} stop={planner.stop} />;
  }
  // A plan is never shown beside a job other than its own.
  const outcome = planner.last?.key === jobKey ? planner.last.outcome : null;
  if (outcome?.kind === "plan") {
    return <PlanView plan={outcome.plan} source={outcome.source} name={baseName(job)} />;
  }
  if (outcome?.kind === "failure" && typeof outcome.source === "object") {
    return <Problem title={`${outcome.source.solution} gives no plan`} failure={outcome.failure} />;
  }
  const failures = outcome?.kind === "failure" ? [outcome.failure] : reading.failures;
  if (failures.length > 0) {
    return (
      <>
        {failures.map((failure, at) => (
          <Problem key={at} failure={failure}>
            <div class="buttons">
              {repairs(job, failure, words.partial).map(([label, repaired]) => (
                <button key={label} type="button" onClick={single(() => retry(repaired))}>
                  {label}
                </button>
              ))}
            </div>
          </Problem>
        ))}
      </>
    );
  }
  if (isAsking) {
    return null;
  }
  if (outcome) {
    return <Placeholder title="Stopped" text="The search had not found a plan yet." />;
  }
  if (reading.missing === "stock") {
    return <Placeholder title={words.noStock[0]} text={words.noStock[1]} />;
  }
  if (reading.summary) {
    const title = planner.last ? "The job has changed" : "Ready";
    return <Placeholder title={title} text="Press “Make the plan”." />;
  }
  return (
    <Placeholder
      title="Your cutting plan will appear here"
      text="List the parts and the stock, or try an example. You get what to buy and where to cut, ready to print."
    />
  );
}

/** The changes to the job that may get past a failure, each with the label of its button. */
function repairs(job: Job, { kind, remedies, place }: Failure, partial: string): [string, Job][] {
  const { side = null, row = null } = place ?? {};
  const found = remedies.flatMap(suggestions).map(({ label, setting }): [string, Job] => {
    if (setting.option !== "row") {
      return [label, setOption(job, setting.option, setting.value)];
    }
    const isRemoved = side !== null && row !== null && !setting.value.endsWith("=keep");
    return [
      label,
      isRemoved ? removeRow(job, side, row) : setListOption(job, side ?? "parts", setting),
    ];
  });
  if (remedies.flatMap(mentions).some(({ option }) => option === "partial")) {
    found.push([partial, setOption(job, "partial", "true")]);
  }
  if (kind === "input" && job.answers.length > 0) {
    found.push(["Forget my answers", { ...job, answers: [] }]);
  }
  return found;
}

/** Three bars, as the widths of their pieces. */
const BARS = [
  [110, 110, 62],
  [150, 70, 40, 28],
  [84, 84, 84],
];

function Placeholder({ title, text }: { title: string; text: string }) {
  return (
    <div class="placeholder">
      <div class="bars" aria-hidden="true">
        {BARS.map((widths, bar) => (
          <div key={bar}>
            {widths.map((width, at) => (
              <span key={at} style={{ width: `${width / 3}%` }} />
            ))}
          </div>
        ))}
      </div>
      <h3>{title}</h3>
      <p>{text}</p>
    </div>
  );
}

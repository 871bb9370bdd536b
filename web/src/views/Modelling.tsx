/** For modellers: the job as an integer program, and a solver's solution of it as a plan. */

import { useEffect, useRef, useState } from "preact/hooks";
import { call, failureOf } from "../engine/client";
import { declared } from "../engine/declared";
import type { Declared, Failure, Input, ModelFacts, Plan } from "../engine/protocol";
import { download, takeFile, useDrop } from "../files";
import { baseName, jobInput, type Job, type Update } from "../job/job";
import { FileButton, Menu, type Choices } from "./controls";
import { Problem } from "./Messages";
import { isSwitch, OptionControl } from "./OptionControl";

const FORMATS: Choices = [
  ["lp", "LP"],
  ["mps", "MPS"],
];

interface Props {
  job: Job;
  jobKey: string;
  /** Whether the job is read, and has no open question. */
  isReady: boolean;
  update: Update;
  onPlan: (plan: Plan) => void;
}

export function Modelling({ job, jobKey, isReady, update, onPlan }: Props) {
  const { format, ...chosen } = job.model;
  const options = Object.entries(chosen)
    .map(([option, value]) => ({ option, value: String(value) }))
    .filter(({ value }) => value !== "");
  const key = JSON.stringify([jobKey, job.model]);
  const [built, setBuilt] = useState<{ key: string; facts: ModelFacts; files: Blob[] } | null>(
    null,
  );
  const [mapping, setMapping] = useState<(Input & { kind: "file" }) | null>(null);
  const [stage, setStage] = useState<string | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const task = useRef<AbortController | null>(null);

  const stop = () => {
    task.current?.abort();
    setStage(null);
    setFailure(null);
  };
  useEffect(stop, [key]);

  const run = async (work: (signal: AbortSignal) => Promise<void>) => {
    stop();
    const { signal } = (task.current = new AbortController());
    setStage("starting");
    try {
      await work(signal);
    } catch (error) {
      setFailure(signal.aborted ? null : failureOf(error));
    }
    if (!signal.aborted) {
      setStage(null);
    }
  };

  const build = () =>
    run(async (signal) => {
      const { result, files } = await call(
        "compile",
        { job: jobInput(job), options, format },
        { signal, onUpdate: (update) => update.event === "progress" && setStage(update.stage) },
      );
      setBuilt({ key, facts: result, files });
    });

  /** A mapping file is kept for the solutions that come with it or after it. */
  const decode = (files: File[]) =>
    void run(async (signal) => {
      const taken = await Promise.all(files.map(takeFile));
      const inputs = taken.map(({ name, content }) => ({ kind: "file" as const, name, content }));
      const given = inputs.find(({ name }) => /\.afg(\.gz)?$/i.test(name));
      const solution = inputs.find((input) => input !== given);
      setMapping(given ?? mapping);
      if (solution && !(given ?? mapping) && !isReady) {
        const message = "finish the job and answer its questions, or drop the mapping file too";
        setFailure({ kind: "input", message, remedies: [] });
      } else if (solution) {
        const parameters = { job: jobInput(job), options, mapping: given ?? mapping, solution };
        onPlan((await call("decode", parameters, { signal })).result);
      }
    });

  const set = (name: string, value: string) =>
    update((job) => ({ ...job, model: { ...job.model, [name]: value } }));
  const control = (option: Declared) => (
    <OptionControl
      key={option.name}
      option={option}
      value={chosen[option.name]?.toString()}
      hint=""
      onChange={(value) => set(option.name, value)}
    />
  );

  return (
    <details class="card modelling" {...useDrop(decode)}>
      <summary>For modellers: use your own MIP solver</summary>
      <div class="fields">
        {declared.model.filter((option) => !isSwitch(option)).map(control)}
        <Menu
          label="Model file"
          choices={FORMATS}
          value={format}
          onChange={(value) => set("format", value)}
        />
      </div>
      {declared.model.filter((it) => isSwitch(it) && it.purpose === "model").map(control)}
      <div class="buttons">
        <button
          type="button"
          disabled={!isReady && !stage}
          onClick={stage ? stop : () => void build()}
        >
          {stage ? "Cancel" : "Build the model"}
        </button>
        <span class="hint">{stage ?? (isReady ? "" : "Finish the job first.")}</span>
      </div>
      {built?.key === key && (
        <Built name={baseName(job)} format={format} facts={built.facts} files={built.files} />
      )}
      <div class="dropzone">
        <p>
          <strong>Drop a solver’s solution here</strong>
          <small>
            {mapping
              ? `It is checked against ${mapping.name}.`
              : "It is checked against this job’s model, or against a mapping file (.afg) that you add."}
          </small>
        </p>
        {mapping && (
          <button type="button" onClick={() => setMapping(null)}>
            Use this job’s model
          </button>
        )}
        <FileButton label="Choose a solution" multiple onFiles={decode} />
      </div>
      {failure && (
        <Problem failure={failure} {...(failure.kind === "infeasible" && { title: "No plan" })} />
      )}
    </details>
  );
}

function Built(props: { name: string; format: string; facts: ModelFacts; files: Blob[] }) {
  const { name, format, facts, files } = props;
  return (
    <>
      <div class="buttons">
        {[`${name}.${format}`, `${name}.afg`].map((file, at) => (
          <button key={file} type="button" onClick={() => download(file, files[at])}>
            Save {file}
          </button>
        ))}
        {facts.graph !== null && (
          <button
            type="button"
            onClick={() => download(`${name}-graph.svg`, new Blob([facts.graph ?? ""]))}
          >
            Save the graph
          </button>
        )}
      </div>
      <pre tabIndex={0}>{facts.inspection}</pre>
      {facts.graph === null ? (
        <p class="hint">Only arc-flow graphs of up to 500 arcs are drawn.</p>
      ) : (
        <img
          alt="The arc-flow graph"
          src={`data:image/svg+xml,${encodeURIComponent(facts.graph)}`}
        />
      )}
    </>
  );
}

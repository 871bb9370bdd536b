/** For modellers: the job as an integer program, and a solver's solution of it as a plan. */

import { useEffect, useRef, useState } from "preact/hooks";
import { call, failureOf } from "../engine/client";
import { declared } from "../engine/declared";
import type { Declared, Failure, ModelFacts } from "../engine/protocol";
import { download, useDrop } from "../files";
import { baseName, jobInput, modelOptions, type Job, type Update } from "../job/job";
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
  onFiles: (files: File[]) => void;
}

export function Modelling({ job, jobKey, isReady, update, onFiles }: Props) {
  const { format, ...chosen } = job.model;
  const key = JSON.stringify([jobKey, job.model]);
  const [built, setBuilt] = useState<{ key: string; facts: ModelFacts; files: Blob[] } | null>(
    null,
  );
  const [stage, setStage] = useState<string | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const task = useRef<AbortController | null>(null);

  const stop = () => {
    task.current?.abort();
    setStage(null);
    setFailure(null);
  };
  useEffect(stop, [key]);

  const build = async () => {
    stop();
    const { signal } = (task.current = new AbortController());
    setStage("starting");
    try {
      const { result, files } = await call(
        "compile",
        { job: jobInput(job), options: modelOptions(job), format },
        { signal, onUpdate: (update) => update.event === "progress" && setStage(update.stage) },
      );
      setBuilt({ key, facts: result, files });
    } catch (error) {
      setFailure(signal.aborted ? null : failureOf(error));
    }
    if (!signal.aborted) {
      setStage(null);
    }
  };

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
    <details class="card modelling" {...useDrop(onFiles)}>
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
            It is checked against this job’s model. For another model, add its mapping file (.afg),
            which opens as a job.
          </small>
        </p>
        <FileButton label="Choose a solution" multiple onFiles={onFiles} />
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
        <p class="hint">Only arc-flow graphs of up to 500 arcs are drawn, and none for sheets.</p>
      ) : (
        <Graph svg={facts.graph} />
      )}
    </>
  );
}

function Graph({ svg }: { svg: string }) {
  const [zoom, setZoom] = useState(1);
  return (
    <>
      <label class="buttons">
        Zoom
        <input
          type="range"
          min={1}
          max={12}
          step={0.5}
          value={zoom}
          onInput={({ currentTarget }) => setZoom(currentTarget.valueAsNumber)}
        />
      </label>
      <div class="scroller graph" tabIndex={0}>
        <img
          alt="The arc-flow graph"
          style={{ width: `${100 * zoom}%` }}
          src={`data:image/svg+xml,${encodeURIComponent(svg)}`}
        />
      </div>
    </>
  );
}

/** The page: the job on one side, and its plan on the other. */

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { call, failureOf } from "../engine/client";
import type { Side } from "../engine/protocol";
import { download, useDrop } from "../files";
import { useOpenEntry, useReading } from "../hooks";
import { EXAMPLES } from "../job/examples";
import {
  baseName,
  isEmpty,
  jobInput,
  jobKey,
  listInput,
  pastedFile,
  type Job,
  type StoredFile,
  type Update,
} from "../job/job";
import { keptNote, placeFiles, placeList, type Placed, type Target } from "../job/place";
import type { Entry, Shelf } from "../job/shelf";
import { usePlanner } from "../planner";
import { IsCut } from "../wording";
import { Jobs } from "./Jobs";
import { ListCard } from "./ListCard";
import { Advice, isOpen, Notices, Problem, Questions, ReadingNotes } from "./Messages";
import { Modelling } from "./Modelling";
import { Result } from "./Result";
import { Settings } from "./Settings";

/** The crate's version, put here by the build. */
declare const VERSION: string;

const STORAGE_STATES: Record<Entry["state"], string> = {
  draft: "A job is kept in this browser once you edit it.",
  saving: "Saving…",
  saved: "The job is kept in this browser.",
  failed: "This browser cannot keep the job. Use “Save job” before you leave.",
};

/** A search, or the check of a solution, that waits until the job has been read. */
interface PlanRequest {
  entry: Entry;
  solution?: StoredFile;
}

export function App({ shelf }: { shelf: Shelf }) {
  const entry = useOpenEntry(shelf);
  const { job } = entry;
  const [request, setRequest] = useState<PlanRequest | null>(null);
  /** What became of the last files, until the next edit. */
  const [news, setNews] = useState<(Placed & { entry: Entry }) | null>(null);
  /** The number of files and pastes that are on their way into the job. */
  const [arriving, setArriving] = useState(0);
  const result = useRef<HTMLElement>(null);

  const key = useMemo(() => jobKey(job), [job]);
  const { reading, isCurrent, isCut } = useReading(shelf, key);
  // A plan belongs to one state of one job.
  const planKey = useMemo(() => entry.id + key, [entry.id, key]);
  const planner = usePlanner(planKey);
  useEffect(planner.clear, [entry]);
  const isAsking = reading.questions.some(isOpen);
  const isReady = isCurrent && reading.summary !== null && !isAsking;

  const tell = (placed: Partial<Placed>) =>
    setNews({ notes: [], failures: [], ...placed, entry: shelf.open });

  const update: Update = (change, field) => {
    setNews(null);
    setRequest(null);
    shelf.edit(change, field);
  };

  const showResult = () => {
    const question = result.current?.querySelector<HTMLElement>("select:invalid");
    question?.focus({ preventScroll: true });
    const top = result.current?.getBoundingClientRect().top ?? 0;
    if (top < 0 || top > innerHeight / 2) {
      result.current?.scrollIntoView();
    }
  };

  useEffect(() => {
    if (request && request.entry !== entry) {
      setRequest(null);
    } else if (request && isCurrent && arriving === 0) {
      setRequest(null);
      if (isReady && request.solution) {
        planner.decode(job, request.solution);
      } else if (isReady) {
        planner.start(job);
      } else if (request.solution) {
        const message = `${request.solution.name} was not checked, since there is no finished job`;
        const remedies = ["finish the job and answer its questions, or give its mapping file too"];
        tell({ failures: [{ kind: "input", message, remedies }] });
      }
      showResult();
    }
  }, [request, entry, isCurrent, arriving]);

  const plan = () => {
    if (!planner.running) {
      setRequest({ entry: shelf.open });
    }
  };

  const retry = (next: Job) => {
    update(() => next);
    plan();
  };

  const awaited = async (work: Promise<void>) => {
    setArriving((count) => count + 1);
    await work.finally(() => setArriving((count) => count - 1));
  };

  const place = async (files: File[], target: Target) => {
    const placed = await placeFiles(shelf, files, target);
    tell(placed);
    if (placed.solution) {
      setRequest({ entry: shelf.open, solution: placed.solution });
    } else if (placed.failures.length > 0) {
      showResult();
    }
  };
  const open = (files: File[], target: Target) => awaited(place(files, target));
  const openSolution = (files: File[]) => void open(files, { kind: "solution" });

  const paste = (side: Side, text: string) => {
    const before = shelf.open;
    placeList(shelf, pastedFile(side, text), side);
    tell({
      notes: shelf.open === before || before.state === "draft" ? [] : [keptNote(before.job)],
    });
  };

  // Without stock there is no instance, but a list of parts.
  const savesList = reading.missing === "stock" && !job.parts.file && !isEmpty(job.parts);
  const save = async () => {
    try {
      const { files } = await (savesList
        ? call("saveList", { list: listInput(job.parts) })
        : call("saveJob", { job: jobInput(job) }));
      download(baseName(job) + (savesList ? ".csv" : ".toml"), files[0]);
    } catch (error) {
      tell({ failures: [failureOf(error)] });
      showResult();
    }
  };

  const onShortcut = (event: KeyboardEvent) => {
    const [undo, redo] = [() => shelf.undo(), () => shelf.redo()];
    const shortcuts: Record<string, () => void> = {
      enter: plan,
      z: event.shiftKey ? redo : undo,
      y: redo,
    };
    const act = shortcuts[event.key.toLowerCase()];
    // AltGr, with which some keyboards type letters, counts as Ctrl and Alt.
    if (act && (event.ctrlKey || event.metaKey) && !event.altKey) {
      event.preventDefault();
      act();
    }
  };
  useEffect(() => {
    addEventListener("keydown", onShortcut);
    return () => removeEventListener("keydown", onShortcut);
  });

  const { notes = [], failures = [] } = news?.entry === entry ? news : {};
  const isBusy = !isCurrent || arriving > 0 || request !== null;
  return (
    <div class="page" {...useDrop((files) => void open(files, { kind: "parts" }))}>
      <header class="masthead">
        <div>
          <h1>arcpack</h1>
          <p>The cheapest way to cut your list. It never leaves this device.</p>
        </div>
        <div class="buttons" role="group" aria-labelledby="examples">
          <span id="examples" class="hint">
            Try an example
          </span>
          {EXAMPLES.map((example) => (
            <button
              key={example.name}
              type="button"
              class="chip"
              onClick={() => {
                shelf.showDraft(example);
                setRequest({ entry: shelf.open });
              }}
            >
              {example.name}
            </button>
          ))}
        </div>
      </header>
      <IsCut.Provider value={isCut}>
        <main>
          <div class="job">
            <Jobs shelf={shelf} />
            <div role="status" class="news">
              <Notices notices={notes} />
            </div>
            {(["parts", "stock"] as const).map((side) => (
              <ListCard
                key={side}
                {...{ job, side, reading, isCut, update }}
                onFiles={(files, target) => void open(files, target)}
                onPasting={(work) => void awaited(work)}
                onList={(text) => paste(side, text)}
              />
            ))}
            <Settings job={job} reading={reading} isCut={isCut} update={update} />
            <ReadingNotes notices={reading.notices} />
            <div class="actions">
              <button
                type="button"
                class="primary"
                aria-disabled={planner.running !== null}
                onClick={plan}
              >
                Make the plan
              </button>
              <span class="hint">{reading.summary?.text}</span>
              <button
                type="button"
                class="quiet"
                disabled={!isReady && !savesList}
                onClick={() => void save()}
              >
                {savesList ? "Save the parts" : "Save job"}
              </button>
            </div>
            <Modelling
              job={job}
              jobKey={planKey}
              isReady={isReady}
              update={update}
              onFiles={openSolution}
            />
          </div>
          <section ref={result} class="result" aria-labelledby="result-title" aria-busy={isBusy}>
            <h2 id="result-title" class="unseen">
              Plan
            </h2>
            <p class="unseen" role="status">
              {planner.running && "Searching"}
              {planner.last?.key === planKey &&
                planner.last.outcome.kind === "plan" &&
                "The plan is ready"}
            </p>
            {failures.map((failure, at) => (
              <Problem key={at} failure={failure} />
            ))}
            <Questions job={job} questions={reading.questions} update={update} />
            <Advice notices={reading.notices} />
            <Result
              job={job}
              jobKey={planKey}
              reading={reading}
              isAsking={isAsking}
              planner={planner}
              retry={retry}
            />
          </section>
        </main>
      </IsCut.Provider>
      <footer>
        <span role={entry.state === "failed" ? "alert" : undefined}>
          {STORAGE_STATES[entry.state]}
        </span>
        <span>arcpack {VERSION}. This page is one file, and works without a connection.</span>
      </footer>
    </div>
  );
}

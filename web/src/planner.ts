/** The state of the plan: asked for, being searched, found or failed. */

import { useEffect, useRef, useState } from "preact/hooks";
import { call, failureOf } from "./engine/client";
import type { Failure, Plan } from "./engine/protocol";
import { search, type Progress } from "./engine/search";
import { jobInput, modelOptions, type Job, type StoredFile } from "./job/job";

/** Where a plan came from: a search that ran to its end or was stopped, or a solver's file. */
export type Source = "finished" | "stopped" | { solution: string };

export type Outcome =
  | { kind: "plan"; plan: Plan; source: Source }
  | { kind: "failure"; failure: Failure; source: Source }
  | { kind: "stopped" };

export interface Running {
  /** By `performance.now`. */
  started: number;
  progress: Progress | null;
  /** The name of the solution that is being checked, if this is no search. */
  solution?: string;
}

export interface Planner {
  running: Running | null;
  /** The last outcome. `key` is that of the job which it belongs to. */
  last: { key: string; outcome: Outcome } | null;
  start: (job: Job) => void;
  /** Makes the plan of a solver's solution, in place of any other. */
  decode: (job: Job, solution: StoredFile) => void;
  stop: () => void;
  clear: () => void;
}

export function usePlanner(key: string): Planner {
  const [running, setRunning] = useState<Running | null>(null);
  const [last, setLast] = useState<Planner["last"]>(null);
  const current = useRef<{ key: string; controller: AbortController } | null>(null);

  const stop = () => current.current?.controller.abort();
  const replace = (next: Planner["last"]) => {
    stop();
    current.current = null;
    setRunning(null);
    setLast(next);
  };
  const run = async (running: Running, work: (signal: AbortSignal) => Promise<Outcome>) => {
    replace(null);
    const own = { key, controller: new AbortController() };
    const { signal } = own.controller;
    current.current = own;
    setRunning(running);
    const source = running.solution === undefined ? "finished" : { solution: running.solution };
    const outcome = await work(signal).catch((error: unknown): Outcome =>
      signal.aborted ? { kind: "stopped" } : { kind: "failure", failure: failureOf(error), source },
    );
    if (current.current === own) {
      replace({ key, outcome });
    }
  };
  const start = (job: Job) => {
    const started = performance.now();
    void run({ started, progress: null }, async (signal) => {
      const plan = await search(jobInput(job), job.seconds, signal, (progress) => {
        setRunning({ started, progress });
      });
      const source = signal.aborted ? "stopped" : "finished";
      return plan ? { kind: "plan", plan, source } : { kind: "stopped" };
    });
  };
  const decode = (job: Job, solution: StoredFile) => {
    const source = { solution: solution.name };
    void run({ started: performance.now(), progress: null, ...source }, async (signal) => {
      const parameters = { job: jobInput(job), options: modelOptions(job), solution };
      return { kind: "plan", plan: (await call("decode", parameters, { signal })).result, source };
    });
  };

  // A search for a job that has changed since is of no use.
  useEffect(() => {
    if (current.current?.key !== key) {
      stop();
    }
  }, [key]);

  return {
    running,
    last,
    stop,
    start,
    decode,
    clear: () => {
      replace(null);
    },
  };
}

/** A search that can be stopped and still gives its best plan. */

import { call, EngineError, failureOf } from "./client";
import type { Bounds, Figures, JobInput, Plan, Update } from "./protocol";

export interface Progress {
  stage: string;
  figures: Figures;
}

/** What a search has told so far. */
interface Findings {
  instance?: string;
  packing?: string;
  bounds: Bounds | null;
}

/**
 * A page from a `file:` address cannot share memory with its worker, so it cannot set a flag that
 * the solver reads. Instead the solver sends every better packing, `signal` ends its worker, and
 * another worker reports the last packing. That also saves the plan of a search that ran out of
 * memory. The result is null if the search was stopped before it had any.
 */
export async function search(
  job: JobInput,
  seconds: number,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Plan | null> {
  const findings: Findings = { bounds: null };
  const onUpdate = (update: Update) => {
    if (update.event === "instance") {
      findings.instance = update.instance;
    } else if (update.event === "packing") {
      findings.packing = update.packing;
    } else {
      findings.bounds = update.bounds;
      onProgress(update);
    }
  };
  try {
    return (await call("solve", { job, seconds }, { signal, onUpdate })).result;
  } catch (error) {
    const { instance, packing, bounds } = findings;
    const isLimit = error instanceof EngineError && error.failure.kind === "limit";
    if (instance !== undefined && packing !== undefined && (signal.aborted || isLimit)) {
      const { result } = await call("finish", { solution: { instance, packing }, bounds });
      const cause = isLimit ? [["the search ended early: ", failureOf(error).message].flat()] : [];
      return { ...result, notices: [...cause, ...result.notices] };
    }
    if (signal.aborted) {
      return null;
    }
    throw error;
  }
}

/** Puts files where they belong. None overwrites anything: it goes into a copy of the job instead. */

import { call, failureOf } from "../engine/client";
import type { Content, Failure, Side } from "../engine/protocol";
import { takeFile } from "../files";
import {
  EMPTY_JOB,
  fileList,
  isEmpty,
  jobName,
  replaceList,
  type Job,
  type StoredFile,
} from "./job";
import type { Shelf } from "./shelf";

/** Where files were given. It decides for those whose content does not. */
export interface Target {
  kind: Side | "solution";
  /** Whether the user asked for a file of this list, so that any list is one. */
  isAskedFor?: boolean;
}

export interface Placed {
  /** Where each file went. */
  notes: string[];
  failures: Failure[];
  /** To be checked against the job that is now open. */
  solution?: StoredFile;
}

/** Files are placed in this order, so that each finds the job that it belongs to. */
const PLACES = ["job", "lists", "parts", "stock", "solution"] as const;
type Place = (typeof PLACES)[number];

const NOTES: Record<Place, string> = {
  job: "was opened as a job",
  lists: "gave the parts and the stock",
  parts: "gave the parts",
  stock: "gave the stock",
  solution: "is a solver’s solution",
};

function placeOf(content: Content, { kind, isAskedFor }: Target, all: Content[]): Place {
  if (content === "unknown") {
    return kind;
  }
  if (content === "job" || content === "solution") {
    return content;
  }
  if (kind === "stock" && (content === "stock" || !all.includes("stock"))) {
    return "stock";
  }
  return content === "list" || (content === "stock" && isAskedFor) ? "parts" : content;
}

export async function placeFiles(shelf: Shelf, files: File[], target: Target): Promise<Placed> {
  const placed: Placed = { notes: [], failures: [] };
  const known: [StoredFile, Content][] = [];
  for (const given of files) {
    try {
      const file = await takeFile(given);
      known.push([file, (await call("identify", { file })).result]);
    } catch (error) {
      placed.failures.push(failureOf(error));
    }
  }
  const contents = known.map(([, content]) => content);
  const first = shelf.open;
  let hasStock = false;
  for (const place of PLACES) {
    for (const [file] of known.filter(([, it]) => placeOf(it, target, contents) === place)) {
      const name = file.name.split(".")[0] ?? "";
      const { seconds, model } = shelf.open.job;
      let note = NOTES[place];
      if (place === "job") {
        shelf.add({ ...EMPTY_JOB, name, seconds, model, parts: fileList(file) });
      } else if (place !== "solution") {
        // The copy that was made for the parts needs no second one for its stock.
        const isOwn = place === "stock" && !hasStock && shelf.open !== first;
        placeList(shelf, file, place, { name, mayOverwrite: isOwn });
        hasStock ||= place === "stock";
      } else if (placed.solution) {
        note = "was not checked: give one solution at a time";
      } else {
        placed.solution = file;
      }
      placed.notes.push(`${file.name} ${note}.`);
    }
  }
  if (shelf.open !== first && first.state !== "draft") {
    placed.notes.push(keptNote(first.job));
  }
  return placed;
}

export function keptNote(job: Job): string {
  return `“${jobName(job)}” is kept under “Your jobs”.`;
}

export function placeList(
  shelf: Shelf,
  file: StoredFile,
  place: Side | "lists",
  { name = "", mayOverwrite = false } = {},
): void {
  const { job } = shelf.open;
  const side = place === "stock" ? "stock" : "parts";
  const replaced: Side[] = place === "lists" ? ["parts", "stock"] : [side];
  const base = place === "lists" ? replaceList(job, "stock", EMPTY_JOB.stock) : job;
  const next = { ...replaceList(base, side, fileList(file)), preferOwnStock: place === "lists" };
  const isFree = mayOverwrite || replaced.every((side) => isEmpty(job[side]));
  if (side === "stock") {
    if (isFree) {
      shelf.edit(() => next);
    } else {
      shelf.add({ ...next, name: `${jobName(job)}, other stock` });
    }
  } else if (isFree) {
    shelf.edit(() => ({ ...next, name: job.name || name }));
  } else {
    shelf.add({ ...next, name, title: null });
  }
}

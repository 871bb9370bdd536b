/** The page's state that follows from the open job. */

import { useEffect, useState } from "preact/hooks";
import { call, failureOf } from "./engine/client";
import type { Reading } from "./engine/protocol";
import { jobInput, stockFor, withTables } from "./job/job";
import { stockOfSheets } from "./job/sheets";
import type { Entry, Shelf } from "./job/shelf";

/** The pause in typing after which the job is read again. */
const READING_DELAY_MS = 250;

const UNREAD: Reading = {
  columns: [],
  skipped: [],
  sheets: [],
  instances: [],
  ownStock: "none",
  isCut: null,
  isSheets: false,
  missing: null,
  notices: [],
  questions: [],
  failures: [],
  summary: null,
  tables: null,
};

/** The open job. The caller is drawn again whenever the shelf changes. */
export function useOpenEntry(shelf: Shelf): Entry {
  const [, setChanges] = useState(0);
  shelf.onChange = () => setChanges((changes) => changes + 1);
  useEffect(() => {
    const refresh = () => void shelf.refresh();
    addEventListener("focus", refresh);
    return () => removeEventListener("focus", refresh);
  }, []);
  return shelf.open;
}

interface Read {
  /** The latest reading of the open job. */
  reading: Reading;
  /** Whether it is of the job as it now stands. */
  isCurrent: boolean;
  /** Whether the job is one for a saw, as of the last reading that could tell. */
  isCut: boolean;
}

/** Reads the open job whenever its `key` changes, and turns its files into tables once it can. */
export function useReading(shelf: Shelf, key: string): Read {
  const { open } = shelf;
  const [latest, setLatest] = useState({ open, key: "", reading: UNREAD, isCut: true });
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const read = async () => {
      const { job } = open;
      const reading = await call("read", { job: jobInput(job) }, { signal }).then(
        ({ result }) => result,
        (error: unknown) => ({ ...UNREAD, failures: [failureOf(error)] }),
      );
      if (signal.aborted) {
        return;
      }
      const { tables, sheets } = reading;
      if (tables) {
        shelf.restate(open, key, (job) => withTables(job, tables, sheets));
        return;
      }
      const stock = stockFor(job, reading) ?? stockOfSheets(job, reading);
      if (stock) {
        shelf.restate(open, key, (job) => ({ ...job, stock }));
        return;
      }
      setLatest((last) => {
        const isCut = reading.isCut ?? (last.open !== open || last.isCut);
        return { open, key, reading, isCut };
      });
    };
    const isTyping = latest.open === open && open.field !== undefined;
    const timer = setTimeout(() => void read(), isTyping ? READING_DELAY_MS : 0);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [open, key]);
  return latest.open === open
    ? { ...latest, isCurrent: latest.key === key }
    : { reading: UNREAD, isCurrent: false, isCut: true };
}

/** Keeps each job as a record of its own. IndexedDB, unlike `localStorage`, has room for a workbook. */

import { jobsOfVersion1, KEY_OF_VERSION_1, type Version1 } from "./upgrade";
import { newId, type Job } from "./job";

const STORE = "jobs";
const VERSION = 2;

export interface Stored {
  version: typeof VERSION;
  id: string;
  /** Changes with every save, so that a tab can tell that another has saved the job. */
  revision: string;
  /** By `Date.now`. */
  edited: number;
  job: Job;
}

let database: Promise<IDBDatabase> | undefined;

function open(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("arcpack", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("the storage cannot be opened"));
  });
}

/** Does all of `work` or none of it. Transactions take effect in the order of the calls. */
async function transact(work: (store: IDBObjectStore) => void): Promise<void> {
  const transaction = (await (database ??= open())).transaction(STORE, "readwrite");
  work(transaction.objectStore(STORE));
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new Error("the storage failed"));
  });
}

/** Every job. Those of version 1 are upgraded on the way, and a later version's are left alone. */
export async function loadAll(): Promise<Stored[]> {
  let records: Stored[] = [];
  await transact((store) => {
    const old = store.get(KEY_OF_VERSION_1);
    old.onsuccess = () => {
      if (old.result !== undefined) {
        // One reading of the clock, so that the job that was open stays the latest.
        const now = Date.now();
        jobsOfVersion1(old.result as Version1).forEach((job, at) => {
          const [id, edited] = [newId(), now - at];
          store.put({ version: VERSION, id, revision: id, edited, job } satisfies Stored, id);
        });
        store.delete(KEY_OF_VERSION_1);
      }
      const all = store.getAll();
      all.onsuccess = () => (records = all.result as Stored[]);
    };
  });
  return records.filter(({ version }: { version: number }) => version === VERSION);
}

/** Saves a job unless another tab has saved it since `revision`, and tells whether it did. */
export async function save(record: Omit<Stored, "version">, revision: string): Promise<boolean> {
  let isLatest = true;
  await transact((store) => {
    const old = store.get(record.id);
    old.onsuccess = () => {
      isLatest = ((old.result as Stored | undefined)?.revision ?? revision) === revision;
      if (isLatest) {
        store.put({ version: VERSION, ...record } satisfies Stored, record.id);
      }
    };
  });
  return isLatest;
}

export function remove(id: string): Promise<void> {
  return transact((store) => store.delete(id));
}

export function removeAll(): Promise<void> {
  return transact((store) => store.clear());
}

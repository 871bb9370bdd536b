/** All the user's jobs, one of which is open. Each is saved on its own, and has its own history. */

import { EMPTY_JOB, jobKey, jobName, newId, type Job } from "./job";
import * as storage from "./storage";

const MOST_UNDONE = 200;
/** Under this name a tab remembers its job over a reload. */
const OPEN_JOB = "arcpack-job";

export interface Entry extends Omit<storage.Stored, "version"> {
  /** An example or an empty job is a draft, and is not kept, until it is edited. */
  state: "draft" | "saving" | "saved" | "failed";
  past: Job[];
  future: Job[];
  /** The field of the last edit. */
  field?: string | undefined;
}

function draft(job: Job): Entry {
  return { id: newId(), revision: "", edited: 0, job, state: "draft", past: [], future: [] };
}

/** For what a browser may lack or forbid, and the page can do without. */
async function optional<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch {
    return undefined;
  }
}

export class Shelf {
  open = draft(EMPTY_JOB);
  onChange?: () => void;
  private kept: Entry[] = [];
  /** Ends this tab's hold on the job that it had open. */
  private release?: () => void;

  /** Opens the job that this tab had, or else the latest that no other tab has open. */
  static async load(): Promise<Shelf> {
    const shelf = new Shelf();
    await shelf.refresh();
    const own = await optional(() => sessionStorage.getItem(OPEN_JOB));
    const { held = [] } = (await optional(() => navigator.locks.query())) ?? {};
    const isFree = ({ id }: Entry) => held.every(({ name }) => name !== id);
    const { entries } = shelf;
    shelf.show(entries.find(({ id }) => id === own) ?? entries.find(isFree) ?? shelf.open);
    return shelf;
  }

  /** The kept jobs, the latest first. */
  get entries(): Entry[] {
    return this.kept.toSorted((a, b) => b.edited - a.edited);
  }

  show(entry: Entry): void {
    this.open = entry;
    this.release?.();
    const hold = new Promise<void>((release) => (this.release = release));
    void optional(() => navigator.locks.request(entry.id, { mode: "shared" }, () => hold));
    void optional(() => sessionStorage.setItem(OPEN_JOB, entry.id));
    this.onChange?.();
  }

  /** Opens a job that is kept only once it is edited. */
  showDraft(job: Job): void {
    this.show(draft(job));
  }

  /** Opens a job, and keeps it. */
  add(job: Job): void {
    this.showDraft(job);
    this.save(this.open);
  }

  edit(change: (job: Job) => Job, field?: string): void {
    const { open } = this;
    const job = change(open.job);
    if (job === open.job) {
      return;
    }
    if (field === undefined || field !== open.field) {
      open.past = [...open.past.slice(1 - MOST_UNDONE), open.job];
    }
    Object.assign(open, { job, field, future: [] });
    this.save(open);
  }

  /** Puts a job in another form, if it still has this `key`. That is no step to undo. */
  restate(entry: Entry, key: string, change: (job: Job) => Job): void {
    if (jobKey(entry.job) === key) {
      entry.job = change(entry.job);
      this.save(entry);
    }
  }

  undo(): void {
    this.step(this.open.past, this.open.future);
  }

  redo(): void {
    this.step(this.open.future, this.open.past);
  }

  private step(from: Job[], to: Job[]): void {
    const job = from.pop();
    if (job) {
      to.push(this.open.job);
      Object.assign(this.open, { job, field: undefined });
      this.save(this.open);
    }
  }

  async remove(entry: Entry): Promise<void> {
    if (entry.revision !== "") {
      await optional(() => storage.remove(entry.id));
    }
    this.forget([entry]);
    await this.refresh();
  }

  async removeAll(): Promise<void> {
    await optional(storage.removeAll);
    this.forget([...this.kept, this.open]);
    // Whatever could not be removed comes back into sight.
    await this.refresh();
  }

  /** Takes in what other tabs have added, changed and deleted. */
  async refresh(): Promise<void> {
    const settled = this.kept.filter(({ state }) => state === "saved");
    const revisions = new Map(settled.map((entry) => [entry, entry.revision]));
    const records = await optional(storage.loadAll);
    if (!records) {
      return;
    }
    const isUntouched = (entry: Entry) => revisions.get(entry) === entry.revision;
    for (const { id, revision, edited, job } of records) {
      const entry = this.kept.find((it) => it.id === id);
      if (!entry) {
        this.kept.push({ ...draft(job), id, revision, edited, state: "saved" });
      } else if (isUntouched(entry) && entry.revision !== revision) {
        entry.past.push(entry.job);
        Object.assign(entry, { revision, edited, job, field: undefined });
      }
    }
    this.forget(settled.filter((it) => isUntouched(it) && records.every(({ id }) => id !== it.id)));
  }

  private forget(entries: Entry[]): void {
    this.kept = this.kept.filter((entry) => !entries.includes(entry));
    if (entries.includes(this.open)) {
      this.showDraft(EMPTY_JOB);
    }
    this.onChange?.();
  }

  private save(entry: Entry): void {
    const { id, job, revision: former } = entry;
    const record = { id, job, revision: newId(), edited: Date.now() };
    Object.assign(entry, record, { state: "saving" });
    if (!this.kept.includes(entry)) {
      this.kept.push(entry);
    }
    this.onChange?.();
    void optional(() => storage.save(record, former)).then((wasLatest) => {
      if (wasLatest === false && entry.id === id) {
        this.saveAsCopy(entry);
      } else if (entry.revision === record.revision) {
        entry.state = wasLatest ? "saved" : "failed";
        this.onChange?.();
      }
    });
  }

  /** Two tabs have changed one job, and both versions are kept. */
  private saveAsCopy(entry: Entry): void {
    entry.id = newId();
    entry.job = { ...entry.job, name: `${jobName(entry.job)} (copy)` };
    this.save(entry);
    this.show(this.open);
    void this.refresh();
  }
}

/** The open job's name and history, and the list of all jobs. */

import { EMPTY_JOB, jobName } from "../job/job";
import type { Entry, Shelf } from "../job/shelf";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function Jobs({ shelf }: { shelf: Shelf }) {
  const { open, entries } = shelf;
  const remove = (entry: Entry) => {
    if (confirm(`Delete “${jobName(entry.job)}” for good?`)) {
      void shelf.remove(entry);
    }
  };
  const removeAll = () => {
    if (confirm("Erase every job that this browser keeps?")) {
      void shelf.removeAll();
    }
  };
  return (
    <div class="buttons job-bar" role="group" aria-label="Job">
      <input
        type="text"
        aria-label="Name of the job"
        autocomplete="off"
        placeholder={jobName(open.job)}
        value={open.job.name}
        onInput={({ currentTarget: { value: name } }) =>
          shelf.edit((job) => ({ ...job, name }), "name")
        }
      />
      <button
        type="button"
        class="quiet"
        disabled={open.past.length === 0}
        onClick={() => shelf.undo()}
      >
        Undo
      </button>
      <button
        type="button"
        class="quiet"
        disabled={open.future.length === 0}
        onClick={() => shelf.redo()}
      >
        Redo
      </button>
      <button type="button" class="quiet" onClick={() => shelf.showDraft(EMPTY_JOB)}>
        New job
      </button>
      {entries.length > 0 && (
        <details onToggle={() => void shelf.refresh()}>
          <summary>Your jobs ({entries.length})</summary>
          <ul>
            {entries.map((entry) => (
              <li key={entry.id}>
                <button
                  type="button"
                  class="quiet"
                  aria-current={entry === open}
                  onClick={() => shelf.show(entry)}
                >
                  {jobName(entry.job)}
                </button>
                <small>{WHEN.format(entry.edited)}</small>
                <button
                  type="button"
                  class="quiet"
                  aria-label={`Delete ${jobName(entry.job)}`}
                  onClick={() => remove(entry)}
                >
                  Delete
                </button>
              </li>
            ))}
          </ul>
          <button type="button" onClick={removeAll}>
            Erase all
          </button>
        </details>
      )}
    </div>
  );
}

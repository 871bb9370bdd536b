/** What the engine has to say: failures, questions and notices. */

import type { ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { optionNamed } from "../engine/declared";
import type { Failure, Place, Question, Sentence } from "../engine/protocol";
import { answer, FIRST_ROW, type Job, type Update } from "../job/job";
import { IsCut, mentions, optionLabel, sentence } from "../wording";

const TITLES: Record<Failure["kind"], string> = {
  input: "Something needs fixing",
  infeasible: "No plan is possible",
  limit: "This job is too large for the browser",
  timeout: "No plan was found in time",
  internal: "arcpack has failed",
};

const ADVICE: Partial<Record<Failure["kind"], string>> = {
  limit:
    "Your job is as you left it. Split it, or save it with “Save job” and give that file to the " +
    "arcpack command, which can use all of a computer’s memory and cores.",
  internal:
    "This is a fault in the program, not in your job, which is as you left it. " +
    "Please report it, with the file from “Save job”.",
};

function where({ file, line, row }: Place): string {
  if (row !== null) {
    return `${file}, row ${row + FIRST_ROW}`;
  }
  return line === null ? file : `${file}, line ${line}`;
}

function Said({ message }: { message: Sentence }) {
  return <>{sentence(message, useContext(IsCut))}</>;
}

export function Problem(props: { failure: Failure; title?: string; children?: ComponentChildren }) {
  const { kind, message, remedies, place, option } = props.failure;
  const [control, isCut] = [optionNamed(option ?? ""), useContext(IsCut)];
  const isNamed = mentions(message).some((it) => it.option === option);
  return (
    <div class="message problem" role="alert">
      <h3>{props.title ?? TITLES[kind]}</h3>
      {place && <p class="place">{where(place)}</p>}
      {control && !isNamed && <p class="place">{optionLabel(control, isCut)}</p>}
      <p>
        <Said message={message} />
      </p>
      {place?.excerpt && (
        <pre>
          {place.excerpt[0]}
          <mark>{place.excerpt[1]}</mark>
          {place.excerpt[2]}
        </pre>
      )}
      {remedies.map((remedy, at) => (
        <p key={at}>
          <Said message={remedy} />
        </p>
      ))}
      {ADVICE[kind] && <p>{ADVICE[kind]}</p>}
      {props.children}
    </div>
  );
}

export function isOpen({ chosen }: Question): boolean {
  return chosen === null;
}

/** An answered question stays for as long as it is asked, so that the answer can be changed. */
export function Questions(props: { job: Job; questions: Question[]; update: Update }) {
  const { job, update } = props;
  const open = props.questions.filter(isOpen);
  const questions = props.questions.toSorted((a, b) => a.id.localeCompare(b.id));
  if (questions.length === 0) {
    return null;
  }
  const chosen = ({ id, choices }: Question) => {
    const given = job.answers.find(({ question }) => question === id);
    return choices.find(({ label }) => label === given?.choice)?.label ?? "";
  };
  const count = open.length === 1 ? "One question" : `${open.length} questions`;
  return (
    <div
      class={`message ${open.length > 0 ? "asking" : "answered"}`}
      role="group"
      aria-labelledby="questions"
    >
      <h3 id="questions" aria-live="polite">
        {open.length > 0 ? `${count} before the plan` : "Your answers"}
      </h3>
      {questions.map((question) => (
        <label key={question.id} class="question">
          <span>
            <Said message={question.text} />
          </span>
          It is
          <select
            required
            value={chosen(question)}
            onChange={({ currentTarget: { value } }) =>
              update((job) => answer(job, question, value))
            }
          >
            <option value="" disabled>
              Choose…
            </option>
            {question.choices.map(({ label }) => (
              <option key={label} value={label}>
                {label}
              </option>
            ))}
          </select>
        </label>
      ))}
      {open.length > 0 && <p class="hint">If no answer is right, correct the list itself.</p>}
    </div>
  );
}

export function Notices({ notices }: { notices: Sentence[] }) {
  return notices.length === 0 ? null : (
    <ul class="notices">
      {notices.map((notice, at) => (
        <li key={at}>
          <Said message={notice} />
        </li>
      ))}
    </ul>
  );
}

function suggestsOption(notice: Sentence): boolean {
  return mentions(notice).length > 0;
}

/** The reader's notices that ask for a decision. */
export function Advice({ notices }: { notices: Sentence[] }) {
  return (
    <>
      {notices.filter(suggestsOption).map((notice, at) => (
        <p key={at} class="message">
          <Said message={notice} />
        </p>
      ))}
    </>
  );
}

/** Its other notices, which mostly repeat what the form shows. */
export function ReadingNotes({ notices }: { notices: Sentence[] }) {
  const notes = notices.filter((notice) => !suggestsOption(notice));
  return notes.length === 0 ? null : (
    <details class="hint">
      <summary>Notes on how the job was read</summary>
      <Notices notices={notes} />
    </details>
  );
}

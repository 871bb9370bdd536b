/** The saw, and what to aim for. */

import { useEffect, useRef } from "preact/hooks";
import { isTyped, setOption, type Job, type Update } from "../job/job";
import { isOfSheets, suits } from "../job/sheets";
import { declared } from "../engine/declared";
import type { Declared, Reading } from "../engine/protocol";
import { OPTION_HINTS, READING_OPTIONS, UNIT_NAMES, wordsFor } from "../wording";
import { Menu, type Choices } from "./controls";
import { isSwitch, OptionControl } from "./OptionControl";

const TIMES: Choices = [
  ["3", "3 seconds"],
  ["10", "10 seconds"],
  ["60", "1 minute"],
  ["600", "10 minutes"],
  ["3600", "1 hour"],
];

const STAGES: Choices = [
  ["", "3, or 2 in a model"],
  ["2", "2: strips, then pieces"],
  ["3", "3: strips, stacks, pieces"],
];

/** The library's options as a job of sheets shows them. */
function forSheets(option: Declared): Declared {
  if (option.name === "stages") {
    return { ...option, type: "word", of: STAGES, default: "", help: "" };
  }
  return option.name === "trim" ? { ...option, label: "Trim at each edge" } : option;
}

export function Settings(props: { job: Job; reading: Reading; isCut: boolean; update: Update }) {
  const { job, isCut, update } = props;
  const { summary, failures } = props.reading;
  const more = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (more.current?.querySelector("[aria-invalid=true]")) {
      more.current.open = true;
    }
  }, [failures]);
  const symbol = summary?.cuttingUnit;
  const unit = symbol ? `in ${UNIT_NAMES[symbol] ?? symbol}` : "in the parts’ unit";
  const isLength = ({ type }: Declared) => type === "length";
  const control = (option: Declared) => (
    <OptionControl
      key={option.name}
      option={option}
      unit={symbol}
      isFaulty={failures.some((it) => it.option === option.name)}
      value={job.options[option.name]}
      inherited={summary?.options[option.name]}
      hint={isLength(option) ? unit : (OPTION_HINTS[option.name] ?? option.help)}
      onChange={(value) =>
        update(
          (job) => setOption(job, option.name, value),
          option.type === "switch" || option.type === "word" ? undefined : option.name,
        )
      }
    />
  );
  // The menu “Cut from” sets the layout. An option that is set stays in sight, to be taken back.
  const isSheets = isOfSheets(job, props.reading);
  const rules = declared.rules
    .filter(({ name }) => name !== "layout" && (suits(name, isSheets) || job.options[name]))
    .map((option) => (isSheets ? forSheets(option) : option));
  // Only a saw has these, but one that is set stays in sight.
  const lengths = rules.filter((it) => isLength(it) && (isCut || job.options[it.name]));
  // Typed stock says "any" in its empty cells.
  const reading = declared.reading.filter(
    ({ name }) => READING_OPTIONS.includes(name) && !(name === "supply" && isTyped(job.stock)),
  );
  const ofSaw = rules.filter(({ name }) => isSheets && !suits(name, false));
  const others = rules.filter((option) => !isLength(option) && !ofSaw.includes(option));
  return (
    <section class="card" aria-labelledby="settings-title">
      <header>
        <h2 id="settings-title">
          <span class="step" aria-hidden="true">
            3
          </span>
          {wordsFor(isCut).rules}
        </h2>
      </header>
      <div class="fields">{lengths.map(control)}</div>
      {isSheets && (
        <div class="fields wide">{ofSaw.filter((it) => !isSwitch(it)).map(control)}</div>
      )}
      {ofSaw.filter(isSwitch).map(control)}
      <details ref={more}>
        <summary>More choices</summary>
        <div class="fields wide">
          {others.filter((option) => !isSwitch(option)).map(control)}
          <Menu
            label="Search for at most"
            choices={TIMES}
            value={String(job.seconds)}
            onChange={(value) => update((job) => ({ ...job, seconds: Number(value) }))}
          />
        </div>
        {others.filter(isSwitch).map(control)}
        <div class="fields wide">{reading.map(control)}</div>
      </details>
    </section>
  );
}

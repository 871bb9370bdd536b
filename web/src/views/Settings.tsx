/** The saw, and what to aim for. */

import { setOption, type Job, type Update } from "../job/job";
import { declared } from "../engine/declared";
import type { Declared, Summary } from "../engine/protocol";
import { UNIT_NAMES } from "../wording";
import { Checkbox, Menu, type Choices } from "./controls";
import { isSwitch, OptionControl } from "./OptionControl";

const TIMES: Choices = [
  ["3", "3 seconds"],
  ["10", "10 seconds"],
  ["60", "1 minute"],
  ["600", "10 minutes"],
  ["3600", "1 hour"],
];

export function Settings({
  job,
  summary,
  update,
}: {
  job: Job;
  summary: Summary | null;
  update: Update;
}) {
  const unit = summary?.unit
    ? `in ${UNIT_NAMES[summary.unit] ?? summary.unit}`
    : "in the parts’ unit";
  const isLength = ({ type }: Declared) => type === "length";
  const control = (option: Declared) => (
    <OptionControl
      key={option.name}
      option={option}
      value={job.options[option.name]}
      inherited={summary?.options[option.name]}
      hint={isLength(option) ? unit : option.help}
      onChange={(value) => update((job) => setOption(job, option.name, value))}
    />
  );
  const others = declared.rules.filter((option) => !isLength(option));
  return (
    <section class="card" aria-labelledby="settings-title">
      <header>
        <h2 id="settings-title">
          <span class="step" aria-hidden="true">
            3
          </span>
          Cutting
        </h2>
      </header>
      <div class="fields">{declared.rules.filter(isLength).map(control)}</div>
      <details>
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
        {job.parts.mode === "table" && (
          <Checkbox
            label="Give parts a value, and allow extra pieces that earn it"
            value={job.extras}
            onChange={(extras) => update((job) => ({ ...job, extras }))}
          />
        )}
      </details>
    </section>
  );
}

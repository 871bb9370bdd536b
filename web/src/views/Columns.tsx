/** How the columns that are in no table were read, and the parts that came of it all. */

import type { Column, Side, Summary } from "../engine/protocol";
import { setListOption, type Update } from "../job/job";
import { roleLabels } from "../wording";
import { Options } from "./controls";

export function RoleMenu(props: {
  side: Side;
  isCut: boolean;
  header: string;
  role: string;
  /** The unit of its numbers, if they have one. */
  unit: string;
  onChange: (role: string) => void;
}) {
  const { header, role, unit, onChange } = props;
  const labels = roleLabels(props.side, props.isCut);
  labels[role] = (labels[role] ?? "Automatic") + (unit ? ` (${unit})` : "");
  return (
    <select
      aria-label={`Read ${header} as`}
      value={role}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      <Options choices={Object.entries(labels)} />
    </select>
  );
}

export function Columns(props: { side: Side; isCut: boolean; columns: Column[]; update: Update }) {
  const { side, isCut, update } = props;
  const columns = props.columns.filter((it) => it.side === side && it.place === null);
  if (columns.length === 0) {
    return null;
  }
  return (
    <table class="facts columns">
      <caption>How each column was read</caption>
      <thead>
        <tr>
          <th scope="col">Column</th>
          <th scope="col">Starts with</th>
          <th scope="col">Read as</th>
        </tr>
      </thead>
      <tbody>
        {columns.map(({ header, key, role, unit, samples }, at) => (
          <tr key={at} class={role === "ignore" ? "unused" : undefined}>
            <th scope="row">{header}</th>
            <td class="samples">{samples.join(" · ")}</td>
            <td>
              <RoleMenu
                {...{ side, isCut, header, role, unit }}
                onChange={(role) =>
                  update((job) =>
                    setListOption(job, side, { option: "column", value: `${key}=${role}` }),
                  )
                }
              />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function PartsAsRead({ summary: { parts, partCount } }: { summary: Summary }) {
  return (
    <details>
      <summary>The parts as they were read</summary>
      <table class="facts">
        <thead>
          <tr>
            {["Part", "Size", "Quantity", "Material"].map((header) => (
              <th key={header} scope="col">
                {header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {parts.map((cells, at) => (
            <tr key={at}>
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {partCount > parts.length && <p class="hint">And {partCount - parts.length} more.</p>}
    </details>
  );
}

/** Version 1 of the storage: one record, with a job and perhaps another that was set aside. */

import type { Setting, Side } from "../engine/protocol";
import {
  EMPTY_JOB,
  fileList,
  isEmpty,
  pastedFile,
  typedList,
  HEADERS,
  type Job,
  type List,
  type StoredFile,
} from "./job";

export const KEY_OF_VERSION_1 = "current";

export interface Version1 {
  job: OldJob;
  setAside: OldJob | null;
}

interface OldJob extends Pick<Job, "preferOwnStock" | "options" | "seconds" | "model"> {
  parts: OldList;
  stock: OldList;
  /** Whether the table of parts has the columns for extra pieces. */
  extras: boolean;
  /** The unit of the lengths in both tables, while the parts are typed. */
  unit: string;
  decisions: { side: Side | null; setting: Setting | null }[];
}

/** All three ways to give a list kept their content, and `mode` chose one. */
interface OldList {
  mode: Mode;
  rows: Partial<Record<string, string>>[];
  text: string;
  file: StoredFile | null;
}

const MODES = ["table", "text", "file"] as const;
type Mode = (typeof MODES)[number];

const FIELDS: Record<Side, string[]> = {
  parts: ["name", "length", "count", "material", "most", "value"],
  stock: ["name", "length", "price", "count", "material"],
};
const LENGTHS = ["kerf", "trim", "min_offcut"];
const OPTIONS_OF_THE_PARTS = ["sheet", "bins_sheet", "pick", "encoding", "input_format", "unit"];

/** The open job comes first. What was kept out of sight becomes a job of its own. */
export function jobsOfVersion1({ job, setAside }: Version1): Job[] {
  return [job, setAside ?? []].flat().flatMap((old) => {
    const hidden = (["parts", "stock"] as const).flatMap((side) =>
      MODES.filter((mode) => mode !== old[side].mode)
        .map((mode) => upgraded({ ...old, [side]: { ...old[side], mode }, decisions: [] }))
        .filter((other) => !isEmpty(other[side]))
        .map((other) => ({ ...other, name: `Earlier ${side}` })),
    );
    return [upgraded(old), ...hidden];
  });
}

function upgraded(old: OldJob): Job {
  const unit = old.parts.mode === "table" ? old.unit : "";
  const job: Job = {
    ...EMPTY_JOB,
    name: (old.parts.mode === "file" && old.parts.file?.name.split(".")[0]) || "",
    parts: list(old, "parts", unit),
    stock: list(old, "stock", unit),
    preferOwnStock: old.preferOwnStock,
    options: {},
    seconds: old.seconds,
    model: old.model,
  };
  const options = Object.entries(old.options).map(([option, value]) => ({
    side: null,
    setting: { option, value },
  }));
  for (const { side, setting } of [...options, ...old.decisions]) {
    if (!setting?.value.trim()) {
      continue;
    }
    const { option, value } = setting;
    if (["column", "row", ...OPTIONS_OF_THE_PARTS].includes(option)) {
      describe(job[option === "unit" ? "parts" : (side ?? "parts")], setting, unit);
    } else {
      const isBare = LENGTHS.includes(option) && /^[\d.,/ ]+$/.test(value);
      job.options[option] = isBare && unit && unit !== "mm" ? `${value} ${unit}` : value;
    }
  }
  return job;
}

/**
 * Gives a list one of its settings. In a table, a role or a unit goes to its column, and the rest
 * has no use: every typed row was kept, and there was no file.
 */
function describe({ file, table, settings }: List, setting: Setting, unit: string): void {
  if (file) {
    settings.push(setting);
    return;
  }
  const [key = "", role = ""] = setting.value.replace(/^(items|bins):/, "").split("=");
  const column = table.columns.find(({ header }) => [header, `${header} (${unit})`].includes(key));
  if (setting.option === "column" && column) {
    column.role = role;
  } else if (setting.option === "unit" && table.columns[1]?.unit === "") {
    table.columns[1].unit = setting.value;
  }
}

function list(old: OldJob, side: Side, unit: string): List {
  const { mode, rows, text, file } = old[side];
  if (mode === "file" && file) {
    return fileList(file);
  }
  if (mode === "text" && text.trim()) {
    return fileList(pastedFile(side, text));
  }
  // The cells for extra pieces stayed, out of sight, when their switch was turned off.
  const hasExtras = side === "parts" && (old.extras || rows.some((it) => it.most || it.value));
  const headers = [...HEADERS[side], ...(hasExtras ? ["Max quantity", "Value"] : [])];
  const cells = rows.map((row) => FIELDS[side].slice(0, headers.length).map((it) => row[it] ?? ""));
  const typed = typedList(headers, mode === "table" ? cells : []);
  typed.table.columns[1] = { header: "Length", role: "", unit };
  if (!old.extras) {
    typed.table.columns.slice(HEADERS[side].length).forEach((it) => (it.role = "ignore"));
  }
  return typed;
}

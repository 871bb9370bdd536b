/** The job as the form holds it. Every number is still the text that the user typed. */

import { declared } from "../engine/declared";
import type { Input, JobInput, Question, Setting, Side } from "../engine/protocol";

export type Field = "name" | "length" | "count" | "material" | "price" | "most" | "value";
export type Row = Partial<Record<Field, string>>;

export interface StoredFile {
  /** Tells two files of one name apart when jobs are compared. */
  id: string;
  name: string;
  content: Blob;
}

/** All three ways to give a list keep their content, so that changing the way loses nothing. */
export interface List {
  mode: Input["kind"];
  rows: Row[];
  text: string;
  file: StoredFile | null;
}

/** An answer to a question, or a role chosen for a column. */
export interface Decision {
  /** The list that it is about, if that is known. */
  side: Side | null;
  answer?: { question: Question; choice: number };
  setting: Setting | null;
}

export interface Job {
  parts: List;
  stock: List;
  preferOwnStock: boolean;
  /** Whether the table of parts has the columns for extra pieces. */
  extras: boolean;
  /** The unit of the lengths in the tables, while the parts are typed. */
  unit: string;
  /** By the library's name for each option. Those that are absent or blank are not set. */
  options: Record<string, string>;
  decisions: Decision[];
  seconds: number;
  /** The format of the model's file, and the model options by their names. */
  model: { format: "lp" | "mps" } & Record<string, string | boolean>;
}

export type Update = (change: (job: Job) => Job) => void;

export const EMPTY_LIST: List = { mode: "table", rows: [], text: "", file: null };

export const EMPTY_JOB: Job = {
  parts: EMPTY_LIST,
  stock: EMPTY_LIST,
  preferOwnStock: true,
  extras: false,
  unit: "mm",
  options: {},
  decisions: [],
  seconds: 60,
  model: { format: "lp" },
};

export interface TableColumn {
  field: Field;
  /** Shown to the user, and given to the library's reader. */
  header: string;
  /** What a blank cell means. */
  blank?: string;
}

export function tableColumns(job: Job, side: Side): TableColumn[] {
  const length = job.unit && job.parts.mode === "table" ? `Length (${job.unit})` : "Length";
  if (side === "stock") {
    return [
      { field: "name", header: "Name" },
      { field: "length", header: length },
      { field: "price", header: "Price" },
      { field: "count", header: "In stock", blank: "any" },
      { field: "material", header: "Material", blank: "any" },
    ];
  }
  const extras: TableColumn[] = [
    { field: "most", header: "Max quantity" },
    { field: "value", header: "Value" },
  ];
  return [
    { field: "name", header: "Part" },
    { field: "length", header: length },
    { field: "count", header: "Quantity" },
    { field: "material", header: "Material" },
    ...(job.extras ? extras : []),
  ];
}

function listInput(job: Job, side: Side): Input {
  const { mode, rows, text, file } = job[side];
  if (mode === "table") {
    const columns = tableColumns(job, side);
    return {
      kind: "table",
      headers: columns.map(({ header }) => header),
      rows: rows.map((row) => columns.map(({ field }) => row[field] ?? "")),
    };
  }
  if (mode === "file" && file) {
    return { kind: "file", name: file.name, content: file.content };
  }
  return { kind: "text", text: mode === "text" ? text : "" };
}

export function jobInput(job: Job): JobInput {
  const options = Object.entries(job.options)
    .filter(([, value]) => value.trim() !== "")
    .map(([option, value]) => ({ option, value }));
  return {
    parts: listInput(job, "parts"),
    stock: listInput(job, "stock"),
    preferOwnStock: job.preferOwnStock,
    settings: [...options, ...job.decisions.flatMap(({ setting }) => setting ?? [])],
  };
}

/** Equal for jobs that the engine cannot tell apart. */
export function jobKey(job: Job): string {
  return JSON.stringify([jobInput(job), job.parts.file?.id, job.stock.file?.id]);
}

/** What files saved from this job are called, before their ending. */
export function baseName({ parts }: Job): string {
  const name = parts.mode === "file" ? parts.file?.name.split(".")[0] : undefined;
  return name === undefined || name === "" ? "job" : name;
}

function forget(job: Job, isOutdated: (decision: Decision) => boolean): Job {
  return { ...job, decisions: job.decisions.filter((decision) => !isOutdated(decision)) };
}

/** Changes a list. Decisions about its rows are forgotten, since the rows may have moved. */
export function editList(job: Job, side: Side, change: Partial<List>): Job {
  const kept = forget(job, (it) => it.side === side && it.setting?.option === "row");
  return { ...kept, [side]: { ...job[side], ...change } };
}

export function removeRow(job: Job, side: Side, row: number): Job {
  return editList(job, side, { rows: job[side].rows.toSpliced(row, 1) });
}

/** Puts another list in, and forgets what was decided about the old one. */
export function replaceList(job: Job, side: Side, change: Partial<List>): Job {
  const isAboutIt = (decision: Decision) => (decision.side ?? side) === side;
  const edited = forget(editList(job, side, change), isAboutIt);
  if (side === "stock") {
    return { ...edited, preferOwnStock: false };
  }
  // The options of reading are about one list of parts, and are forgotten with it.
  const options = Object.entries(job.options).filter(([option]) =>
    declared.reading.every(({ name }) => name !== option),
  );
  return { ...edited, preferOwnStock: true, options: Object.fromEntries(options) };
}

export function setOption(job: Job, option: string, value: string): Job {
  const kept = forget(job, (it) => it.setting?.option === option || option.endsWith("sheet"));
  return { ...kept, options: { ...job.options, [option]: value } };
}

/** What a setting is about: its option, and for `column=Zq=demand` also the column. */
function subject({ option, value }: Setting): string {
  return `${option}=${value.slice(0, value.lastIndexOf("=") + 1)}`;
}

/** Records a decision in place of those that it contradicts. */
export function decide(job: Job, decision: Decision): Job {
  const { answer, setting } = decision;
  const { decisions } = forget(
    job,
    (old) =>
      (answer !== undefined && old.answer?.question.text === answer.question.text) ||
      (setting !== null && old.setting !== null && subject(old.setting) === subject(setting)),
  );
  return { ...job, decisions: [...decisions, decision] };
}

export function answerTo(job: Job, question: Question): number | undefined {
  return job.decisions.find(({ answer }) => answer?.question.text === question.text)?.answer
    ?.choice;
}

export function chosenRole(job: Job, key: string): string | undefined {
  const wanted = subject({ option: "column", value: `${key}=` });
  const chosen = job.decisions.find(({ setting }) => setting && subject(setting) === wanted);
  return chosen?.setting?.value.slice(key.length + 1);
}

/** A copy of the file, which no longer depends on what happens to it on the disk. */
export async function storeFile(file: File): Promise<StoredFile> {
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  return { id, name: file.name, content: new Blob([await file.arrayBuffer()]) };
}

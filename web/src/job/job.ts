/** The job as the form holds it. Every number is still the text that the user typed. */

import type {
  Answer,
  JobInput,
  ListInput,
  Question,
  Reading,
  Setting,
  Side,
  Table,
  Tables,
} from "../engine/protocol";

export interface StoredFile {
  /** Tells two files of one name apart when jobs are compared. */
  id: string;
  name: string;
  content: Blob;
}

/** The parts or the stock. A file is read as it is until a table can take its place. */
export interface List {
  table: Table;
  file: StoredFile | null;
  /** The options of reading that are about this list alone, such as its sheet. */
  settings: Setting[];
  /** What the table was taken from, so that another sheet or encoding can be chosen. */
  origin: { file: StoredFile; settings: Setting[]; sheets: string[] } | null;
}

export interface Job {
  /** Its name among the jobs, if it has been given one. */
  name: string;
  /** Its name in reports, if a file gave one. */
  title: string | null;
  parts: List;
  stock: List;
  preferOwnStock: boolean;
  /** By the library's name for each option. Those that are absent or blank are not set. */
  options: Record<string, string>;
  /** An answer counts only while its question is asked. */
  answers: Answer[];
  seconds: number;
  /** The format of the model's file, and the model options by their names. */
  model: { format: "lp" | "mps" } & Record<string, string | boolean>;
}

/** Edits the open job. Edits of one `field` that follow each other are undone together. */
export type Update = (change: (job: Job) => Job, field?: string) => void;

/** The number of the first row below the headers. */
export const FIRST_ROW = 2;

export function typedList(headers: string[], rows: string[][] = []): List {
  const columns = headers.map((header) => ({ header, role: "", unit: "" }));
  return { table: { columns, rows }, file: null, settings: [], origin: null };
}

export function fileList(file: StoredFile, settings: Setting[] = []): List {
  return { ...typedList([]), file, settings };
}

export const HEADERS: Record<Side, string[]> = {
  parts: ["Part", "Length", "Quantity", "Material"],
  stock: ["Name", "Length", "Price", "In stock", "Material"],
};

export const EMPTY_JOB: Job = {
  name: "",
  title: null,
  parts: typedList(HEADERS.parts),
  stock: typedList(HEADERS.stock),
  preferOwnStock: true,
  options: {},
  answers: [],
  seconds: 60,
  model: { format: "lp" },
};

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

export function storedFile(name: string, content: BlobPart): StoredFile {
  return { id: newId(), name, content: new Blob([content]) };
}

export function pastedFile(side: Side, text: string): StoredFile {
  return storedFile(`pasted-${side}.csv`, text);
}

export function isTyped({ file, origin }: List): boolean {
  return !file && !origin;
}

export function isEmpty({ file, table }: List): boolean {
  return !file && table.rows.every((row) => row.every((cell) => cell.trim() === ""));
}

export function listInput(list: List): ListInput {
  const { file, table, settings } = list;
  return { file, table, settings, typed: isTyped(list) };
}

function settingsOf(options: Record<string, string | boolean>): Setting[] {
  return Object.entries(options)
    .map(([option, value]) => ({ option, value: String(value) }))
    .filter(({ value }) => value.trim() !== "");
}

export function jobInput({ title, parts, stock, preferOwnStock, options, answers }: Job): JobInput {
  const lists = { parts: listInput(parts), stock: listInput(stock) };
  return { title, ...lists, preferOwnStock, options: settingsOf(options), answers };
}

export function modelOptions({ model }: Job): Setting[] {
  return settingsOf({ ...model, format: "" });
}

/** Equal for jobs that the engine cannot tell apart. */
export function jobKey(job: Job): string {
  return JSON.stringify(jobInput(job));
}

/** What it is called among the jobs. */
export function jobName({ name, title, parts }: Job): string {
  const cells = parts.table.rows.slice(0, 3).map((row) => row.find((cell) => cell.trim() !== ""));
  const names = [name, title, cells.filter(Boolean).join(", ")];
  return names.find(Boolean) ?? "New job";
}

/** What files saved from this job are called, before their ending. */
export function baseName({ name }: Job): string {
  return name.trim() || "job";
}

/** Puts another list in, and forgets the answers about the old one. */
export function replaceList(job: Job, side: Side, list: List): Job {
  const answers = job.answers.filter((answer) => answer.side !== side);
  // That the old parts were no rectangles says nothing of the new ones.
  const isOutdated = side === "parts" && job.options.layout === "vectors";
  const options = isOutdated ? { ...job.options, layout: "" } : job.options;
  return { ...job, [side]: list, answers, options };
}

/** Puts the tables in the place of the files that they were taken from. */
export function withTables(job: Job, tables: Tables, sheets: string[]): Job {
  const list = (side: Side): List => {
    const table = tables[side];
    // Stock without a file of its own came with the parts.
    const { file, settings } = job[side].file ? job[side] : job.parts;
    const origin = file && { file, settings, sheets: file === job.parts.file ? sheets : [] };
    return table ? { table, file: null, settings: [], origin } : job[side];
  };
  const given = Object.fromEntries(tables.options.map(({ option, value }) => [option, value]));
  return {
    ...job,
    title: tables.title ?? job.title,
    parts: list("parts"),
    stock: list("stock"),
    options: { ...job.options, ...given },
  };
}

/** For items that are not cut, an empty table with their sizes in place of the untouched stock. */
export function stockFor({ stock }: Job, { isCut, missing, columns }: Reading): List | null {
  const isUntouched = JSON.stringify(stock) === JSON.stringify(EMPTY_JOB.stock);
  const sizes = columns.filter(({ role }) => ["size", "dimension"].includes(role));
  return isCut === false && missing === "stock" && isUntouched && sizes.length > 0
    ? typedList(["Name", ...sizes.map(({ header }) => header), "Price", "In stock"])
    : null;
}

/** Puts the file back in the place of a table, and of the stock that came with it. */
export function reopen(job: Job, side: Side): Job {
  const { origin } = job[side];
  if (!origin) {
    return job;
  }
  const stock = job.stock.origin?.file.id === origin.file.id ? EMPTY_JOB.stock : job.stock;
  return { ...job, stock, [side]: fileList(origin.file, origin.settings) };
}

export function setOption(job: Job, option: string, value: string): Job {
  return { ...job, options: { ...job.options, [option]: value } };
}

/** What a setting is about: its option, and for `column=Zq=demand` also the column. */
function subject({ option, value }: Setting): string {
  return ["column", "row"].includes(option) ? value.slice(0, value.lastIndexOf("=") + 1) : option;
}

/** Sets an option of reading one list. A blank value unsets it. */
export function setListOption(job: Job, side: Side, setting: Setting): Job {
  const isOutdated = (old: Setting) =>
    subject(old) === subject(setting) ||
    // Another sheet has other columns and rows, and one column has the sizes.
    (setting.option.endsWith("sheet") && ["column", "row"].includes(old.option)) ||
    [old, setting].every(({ option, value }) => option === "column" && value.endsWith("=size"));
  const kept = job[side].settings.filter((old) => !isOutdated(old));
  return { ...job, [side]: { ...job[side], settings: setting.value ? [...kept, setting] : kept } };
}

export function answer(job: Job, { id, side }: Question, choice: string): Job {
  const others = job.answers.filter(({ question }) => question !== id);
  return { ...job, answers: [...others, { question: id, choice, side }] };
}

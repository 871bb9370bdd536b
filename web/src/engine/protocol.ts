/** The messages between the page and the Rust crate in `web/engine`, which defines their meaning. */

export type Side = "parts" | "stock";

export interface File {
  name: string;
  content: Blob;
}

/** A role or a unit that is empty is left to the reader. */
export interface TableColumn {
  header: string;
  role: string;
  unit: string;
}

/** The headers are row 1, so a row has the number that the reader calls its line. */
export interface Table {
  columns: TableColumn[];
  rows: string[][];
}

export interface ListInput {
  /** A file that no table holds yet. It is read in place of `table`. */
  file: File | null;
  table: Table;
  typed: boolean;
  settings: Setting[];
}

/** What a file is, by its content. `lists` is parts with their stock. */
export type Content = "job" | "lists" | "list" | "stock" | "solution" | "unknown";

/** An option of the library's reader. One is `column`, with the value `Zq=demand`. */
export interface Setting {
  option: string;
  value: string;
}

/** An option as the library declares it. */
export type Declared = {
  name: string;
  purpose: string;
  label: string;
  help: string;
  default: string | number | boolean | null;
} & (
  | { type: "word"; of: [string, string][] }
  | { type: "switch" | "count" | "length" | "amounts" | "text" | "file" | "pairs" }
);

/** The options that are part of an instance, those of reading it, and those of its model. */
export type Declarations = Record<"rules" | "reading" | "model", Declared[]>;

/** An option that a message names, and perhaps a value for it. */
export interface Mention {
  option: string;
  value: string | null;
}

/** A message. The options that it names are data, and its words are never searched. */
export type Sentence = string | (string | Mention)[];

export interface JobInput {
  title: string | null;
  parts: ListInput;
  stock: ListInput;
  /** Whether stock that comes with the parts, as on a workbook's second sheet, replaces `stock`. */
  preferOwnStock: boolean;
  options: Setting[];
  answers: Answer[];
}

/** The label of the choice that was made for the question with this id. */
export interface Answer {
  question: string;
  choice: string;
  side: Side | null;
}

export interface Failure {
  kind: "input" | "infeasible" | "limit" | "timeout" | "internal";
  message: Sentence;
  remedies: Sentence[];
  place?: Place | null;
  /** The option whose value is at fault. */
  option?: string | null;
}

export interface Place {
  side: Side | null;
  /** The file's name. */
  file: string;
  line: number | null;
  /** The row and the column of a table, from 0. */
  row: number | null;
  column: number | null;
  /** The text before the fault, the fault, and the text after it. */
  excerpt: [string, string, string] | null;
}

export interface Column {
  side: Side;
  /** Its place in the table. A file's columns have none, nor do those that the reader adds. */
  place: number | null;
  header: string;
  /** What option `column` calls it. */
  key: string;
  role: string;
  unit: string;
  samples: string[];
}

export interface Question {
  id: string;
  side: Side | null;
  text: string;
  choices: { label: string }[];
  chosen: number | null;
}

/** What takes the place of a job's files. */
export interface Tables {
  parts: Table | null;
  stock: Table | null;
  options: Setting[];
  title: string | null;
}

export interface Summary {
  /** Such as "34 pieces, kerf 3 mm". */
  text: string;
  unit: string;
  /** The unit of the bare numbers under "Cutting". */
  cuttingUnit: string;
  /** The first parts: name, size, quantity and material. */
  parts: [string, string, string, string][];
  partCount: number;
  /** What the instance has for each option, whether from a file or from a setting. */
  options: Record<string, string>;
}

export interface Reading {
  columns: Column[];
  /** The rows of the tables, from 0, that are no parts or stock. */
  skipped: [Side, number][];
  sheets: string[];
  /** The names of the instances, in a file that holds several. */
  instances: string[];
  /** Whether the parts come with stock, and whether other stock may replace it. */
  ownStock: "none" | "optional" | "fixed";
  /** Whether the job may be one for a saw, if enough of it could be read to tell. */
  isCut: boolean | null;
  /** Whether its parts are rectangles. */
  isSheets: boolean;
  /** The list that is still empty. */
  missing: Side | null;
  notices: Sentence[];
  questions: Question[];
  failures: Failure[];
  summary: Summary | null;
  tables: Tables | null;
}

/** The best so far, its bound and their gap, as far as they are known. */
export type Figures = [label: string, figure: string][];

/** What a search has proved. Only the engine reads it. */
export type Bounds = Record<string, string | null>;

/** An instance and a packing of it. Both are JSON that only the engine reads. */
export interface Solution {
  instance: string;
  packing: string;
}

export interface Plan {
  solution: Solution;
  figures: Figures;
  proved: boolean;
  /** What is left out: a line for all of it, and one per material. */
  leftOut: string[];
  /** Whether there is a stock to save after the job. A balanced job has none. */
  hasStock: boolean;
  /** The first page of the report. */
  html: string;
  pages: number;
  isWhole: boolean;
  notices: Sentence[];
}

export interface ModelFacts {
  inspection: string;
  /** An SVG picture, if the graph is small enough. */
  graph: string | null;
}

export type PlanFormat = "html" | "csv" | "svg" | "json" | "stock";

/** Each operation's arguments and result. Some also write files. */
export interface Operations {
  describe: [object, Declarations];
  read: [{ job: JobInput }, Reading];
  identify: [{ file: File }, Content];
  split: [{ text: string }, { rows: string[][]; isList: boolean }];
  solve: [{ job: JobInput; seconds: number }, Plan];
  finish: [{ solution: Solution; bounds: Bounds | null }, Plan];
  page: [{ solution: Solution; page: number }, string];
  savePlan: [{ solution: Solution; format: PlanFormat }, null];
  saveJob: [{ job: JobInput }, null];
  saveList: [{ list: ListInput }, null];
  compile: [{ job: JobInput; options: Setting[]; format: "lp" | "mps" }, ModelFacts];
  decode: [{ job: JobInput; options: Setting[]; solution: File }, Plan];
}

/** What the engine tells while it works. */
export type Update =
  | { event: "instance"; instance: string }
  | { event: "packing"; packing: string }
  | { event: "progress"; stage: string; figures: Figures; bounds: Bounds };

/** What the module sends to its worker. */
export type Message =
  | Update
  | { event: "file" }
  | { event: "done"; result: unknown }
  | { event: "failed"; failure: Failure };

export interface ToWorker {
  module: WebAssembly.Module;
  request: string;
  attachments: Blob[];
}

export type FromWorker =
  | Update
  | { event: "done"; result: unknown; files: Blob[] }
  | { event: "failed"; failure: Failure };

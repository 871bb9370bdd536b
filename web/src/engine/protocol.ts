/** The messages between the page and the Rust crate in `web/engine`, which defines their meaning. */

export type Side = "parts" | "stock";

/** A list or an instance, as the user gave it. */
export type Input =
  | { kind: "table"; headers: string[]; rows: string[][] }
  | { kind: "text"; text: string }
  | { kind: "file"; name: string; content: Blob };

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
  parts: Input;
  stock: Input;
  /** Whether stock that comes with the parts, as on a workbook's second sheet, replaces `stock`. */
  preferOwnStock: boolean;
  settings: Setting[];
}

export interface Failure {
  kind: "input" | "infeasible" | "limit" | "timeout" | "internal";
  message: Sentence;
  remedies: Sentence[];
  place?: Place | null;
}

export interface Place {
  side: Side | null;
  /** The file's name. */
  file: string;
  line: number | null;
  /** The row of a typed table, from 0. */
  row: number | null;
  /** The text before the fault, the fault, and the text after it. */
  excerpt: [string, string, string] | null;
}

export interface Column {
  side: Side;
  header: string;
  /** What option `column` calls it. */
  key: string;
  role: string;
  unit: string;
  samples: string[];
}

export interface Question {
  side: Side | null;
  text: string;
  /** A choice without a setting accepts the reading as it is. */
  choices: { label: string; setting: Setting | null }[];
}

export interface Summary {
  /** Such as "34 pieces, kerf 3 mm". */
  text: string;
  unit: string;
  /** The first parts: name, size, quantity and material. */
  parts: [string, string, string, string][];
  partCount: number;
  /** What the instance has for each option, whether from a file or from a setting. */
  options: Record<string, string>;
}

export interface Reading {
  columns: Column[];
  sheets: string[];
  /** The names of the instances, in a file that holds several. */
  instances: string[];
  /** Whether the parts come with stock, and whether other stock may replace it. */
  ownStock: "none" | "optional" | "fixed";
  /** The list that is still empty. */
  missing: Side | null;
  notices: Sentence[];
  questions: Question[];
  failure: Failure | null;
  summary: Summary | null;
}

export interface Figures {
  cost: string | null;
  bound: string | null;
  gap: string | null;
}

/** An instance and a packing of it. Both are JSON that only the engine reads. */
export interface Solution {
  instance: string;
  packing: string;
}

export interface Plan {
  solution: Solution;
  figures: Figures;
  proved: boolean;
  html: string;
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
  split: [{ text: string }, { rows: string[][]; hasHeaders: boolean }];
  solve: [{ job: JobInput; seconds: number }, Plan];
  finish: [{ solution: Solution; bound: string | null }, Plan];
  savePlan: [{ solution: Solution; format: PlanFormat }, null];
  saveJob: [{ job: JobInput }, null];
  compile: [{ job: JobInput; options: Setting[]; format: "lp" | "mps" }, ModelFacts];
  decode: [{ job: JobInput; options: Setting[]; mapping: Input | null; solution: Input }, Plan];
}

/** What the engine tells while it works. */
export type Update =
  | { event: "instance"; instance: string }
  | { event: "packing"; packing: string }
  | { event: "progress"; stage: string; figures: Figures; bound: string | null };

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

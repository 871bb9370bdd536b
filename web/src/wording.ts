/** The page's words for the library's options and roles. */

import { createContext } from "preact";
import { optionNamed } from "./engine/declared";
import type { Declared, Mention, Sentence, Setting, Side } from "./engine/protocol";

const ROLE_LABELS: Record<Side, Record<string, string>> = {
  parts: {
    name: "Name",
    size: "Length",
    width: "Width",
    grain: "Grain",
    rotate: "May turn?",
    banding: "Edge banding",
    demand: "Quantity",
    group: "Material",
    dimension: "Another size",
    unit: "Unit",
    value: "Value of a piece",
    max_demand: "Max quantity",
    bins: "Only from this stock",
    class: "Class",
    multiplier: "Number of sets",
    include: "Include the row?",
    kerf: "Saw cut",
    trim: "Trim",
    ignore: "Not used",
  },
  stock: {
    name: "Name",
    size: "Length",
    width: "Width",
    grain: "Grain",
    cost: "Price",
    quantity: "In stock",
    used: "Already used",
    min_load: "Least to use",
    group: "Material",
    dimension: "Another size",
    unit: "Unit",
    include: "Include the row?",
    kerf: "Saw cut",
    trim: "Trim",
    ignore: "Not used",
  },
};

/** Whether the open job may be one for a saw. */
export const IsCut = createContext(true);

/** The words that differ between a job for a saw and any other. */
const WORDS = {
  cutting: {
    parts: "Parts to cut",
    stock: "Stock to cut from",
    rules: "Cutting",
    noStock: ["Now the stock", "Enter at least one length, or one size of sheet, to cut from."],
    partial: "Cut what fits",
  },
  packing: {
    parts: "Items to pack",
    stock: "Bins to pack them in",
    rules: "Rules",
    noStock: [
      "Now the bins",
      "Enter at least one kind of bin, or spread the items evenly under “More choices”.",
    ],
    partial: "Pack what fits",
  },
} as const;

export function wordsFor(isCut: boolean) {
  return WORDS[isCut ? "cutting" : "packing"];
}

/** In a job that is not cut, these replace the labels of roles and of options. */
const PACKING_LABELS: Record<string, string> = {
  size: "Size",
  group: "Group",
  bins: "Only in these bins",
  min_load: "Least load",
  cover: "Fill as many bins as possible",
  max_items: "Most items in one bin",
  max_classes: "Most classes in one bin",
  partial: "If bins run short, pack what fits",
  binary: "At most one of each item in a bin",
  merge: "Merge equal items",
};

/** These replace the command's help, which speaks of bins to a joiner or only repeats the label. */
export const OPTION_HINTS: Record<string, string> = {
  minimize: "Without prices, each costs 1",
  prefer: "Never raises the cost",
  max_items: "",
  max_classes: "",
  balance: "The fullest gets as little as it can. This needs no stock",
};

export function optionLabel({ name, label }: Declared, isCut: boolean): string {
  return isCut ? label : (PACKING_LABELS[name] ?? label);
}

export function roleLabels(side: Side, isCut: boolean): Record<string, string> {
  const labels = Object.entries(ROLE_LABELS[side]);
  return Object.fromEntries(
    labels.map(([role, label]) => [role, isCut ? label : (PACKING_LABELS[role] ?? label)]),
  );
}

export const UNIT_NAMES: Record<string, string> = {
  mm: "millimetres",
  cm: "centimetres",
  m: "metres",
  in: "inches",
  ft: "feet",
};

/** The options of reading that are about both lists, and stand among the rules. */
export const READING_OPTIONS = ["decimal_mark", "bytes", "supply"];

/** Options that the page offers as a whole section or menu. */
const PLACES: Record<string, string> = {
  column: "the menu above the column",
  layout: "“Cut from sheets”",
  capacity: "the table of stock",
  bins: "a file of stock",
  unit: "the Unit menu",
  time_limit: "“Search for at most”",
};

/** The declared options that the page has no control for. */
const ABSENT = ["strict", "start", "row"];

/** The label of the button that applies a setting, if a message that suggests it gets one. */
function buttonLabel({ option, value }: Mention): string | undefined {
  if (option === "row" && value !== null) {
    return value.endsWith("=keep") ? "Keep the row" : "Leave out the row";
  }
  const declared = option === "decimal_mark" ? optionNamed(option) : undefined;
  return declared?.type === "word" ? declared.of.find(([word]) => word === value)?.[1] : undefined;
}

/** The options that a message names. */
export function mentions(message: Sentence): Mention[] {
  return [message].flat().filter((part) => typeof part !== "string");
}

export function suggestions(message: Sentence): { label: string; setting: Setting }[] {
  return mentions(message).flatMap((mention) => {
    const label = buttonLabel(mention);
    return label ? [{ label, setting: { ...mention, value: mention.value ?? "" } }] : [];
  });
}

/** A button, a control, or else a flag of the command. */
function spelled(mention: Mention, isCut: boolean): string {
  const { option, value } = mention;
  const button = buttonLabel(mention);
  const place = button ? `“${button}”` : PLACES[option];
  const declared = ABSENT.includes(option) ? undefined : optionNamed(option);
  if (place !== undefined || !declared) {
    return place ?? `the command’s --${option.replaceAll("_", "-")}`;
  }
  const choice = declared.type === "word" ? declared.of.find(([word]) => word === value) : null;
  return `“${[optionLabel(declared, isCut), choice?.[1] ?? value].filter(Boolean).join(": ")}”`;
}

/** A message of the library as a sentence, with each option named as the page names it. */
export function sentence(message: Sentence, isCut: boolean): string {
  const parts = [message].flat().map((it) => (typeof it === "string" ? it : spelled(it, isCut)));
  const text = parts.join("");
  // A file's name at the start keeps its case.
  const opened = text.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase());
  return /[.?!]$/.test(opened) ? opened : `${opened}.`;
}

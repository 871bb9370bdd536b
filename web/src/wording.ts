/** The page's words for the library's options and roles. */

import { optionNamed } from "./engine/declared";
import type { Mention, Sentence, Setting, Side } from "./engine/protocol";

const ROLE_LABELS: Record<Side, Record<string, string>> = {
  parts: {
    name: "Name",
    size: "Length",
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
    cost: "Price",
    quantity: "In stock",
    used: "Already used",
    group: "Material",
    dimension: "Another size",
    unit: "Unit",
    include: "Include the row?",
    kerf: "Saw cut",
    trim: "Trim",
    ignore: "Not used",
  },
};

/** The words that differ between a job for a saw and any other. */
export const WORDS = {
  cutting: { parts: "Parts to cut", stock: "Stock to cut from", rules: "Cutting" },
  packing: { parts: "Items to pack", stock: "Bins to pack them in", rules: "Rules" },
};

/** In a job that is not cut, these replace the labels of roles and of options. */
export const PACKING_LABELS: Record<string, string> = {
  size: "Size",
  group: "Group",
  max_items: "Most items in one bin",
  partial: "If bins run short, pack what fits",
  binary: "At most one of each item in a bin",
  merge: "Merge equal items",
};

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

/** Options that the page offers as a whole section or menu, or not at all. */
const PLACES: Record<string, string> = {
  column: "the menu of a column",
  capacity: "the Stock table",
  bins: "a file of stock",
  unit: "the Unit menu",
  max_memory: "the command’s --max-memory",
  time_limit: "“Search for at most”",
};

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

function spelled(mention: Mention): string {
  const { option, value } = mention;
  const control = [optionNamed(option)?.label ?? option, value].filter(Boolean).join(": ");
  return PLACES[option] ?? `“${buttonLabel(mention) ?? control}”`;
}

/** A message of the library as a sentence, with each option named as the page names it. */
export function sentence(message: Sentence): string {
  const parts = [message].flat().map((part) => (typeof part === "string" ? part : spelled(part)));
  const text = parts.join("");
  // A file's name at the start keeps its case.
  const opened = text.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase());
  return /[.?!]$/.test(opened) ? opened : `${opened}.`;
}

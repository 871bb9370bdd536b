/** The library's options. The page's controls and labels are made from them. */

import { call } from "./client";
import type { Declarations, Declared } from "./protocol";

export const declared: Declarations = { rules: [], reading: [], model: [] };

/** Fills `declared`. If the engine cannot start, the first reading of the job says so. */
export async function loadDeclarations(): Promise<void> {
  const answer = await call("describe", {}).catch(() => null);
  Object.assign(declared, answer?.result);
}

export function optionNamed(name: string): Declared | undefined {
  return Object.values(declared)
    .flat()
    .find((option) => option.name === name);
}

/** The page reads each kind of list, and takes each option, as the command does. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Report, User } from "./user";
import { commandReport, pageTest } from "./harness";

const LISTS = resolve("../tests/data/lists");
const JOBS = resolve("../tests/data/jobs");

/** A file, the command's options, and what is expected, as in the lists' `expected.tsv`. */
const JOBS_WITH_OPTIONS = [
  ["unpriced.csv", "--bins unpriced.bins.csv --kerf 3 --minimize material", "a plan"],
  ["knapsack.csv", "--bins knapsack.bins.csv --partial", "a plan"],
  ["longest-offcut.csv", "--capacity 6000 --kerf 3 --prefer offcuts --min-offcut 300", "a plan"],
  ["fewest-patterns.csv", "--capacity 6000 --prefer patterns", "a plan"],
];

const FIELDS: Record<string, string> = {
  "--kerf": "Saw cut",
  "--trim": "Trim at each end",
  "--min-offcut": "Keep offcuts from",
};
const MENUS: Record<string, string> = { "--minimize": "Aim for", "--prefer": "And then" };

/** Does on the page what `flag` does in the command. */
async function apply(user: User, folder: string, flag: string, value: string): Promise<void> {
  const [field, menu] = [FIELDS[flag], MENUS[flag]];
  if (field) {
    await user.page.getByLabel(field).fill(value);
  } else if (menu) {
    await user.page.getByLabel(menu).selectOption(value);
  } else if (flag === "--capacity") {
    await user.cell(user.stock, "Length", 2).fill(value);
  } else if (flag === "--bins") {
    await user.drop(user.stock, join(folder, value));
  } else if (flag === "--column") {
    const [header = "", role = ""] = value.split("=");
    await user.parts.getByLabel(`Read ${header} as`).selectOption(role);
  } else {
    assert.equal(flag, "--partial");
    await user.page.getByLabel("If stock runs short").check();
  }
}

/** The command takes a bare number in the unit of the parts, where the page asks. */
async function answerAsTheCommand(user: User): Promise<void> {
  await user.settle();
  const menus = user.result.getByRole("combobox", { name: /has no unit, and the parts are in/ });
  for (const menu of await menus.all()) {
    const unit = await menu.evaluate(
      (it) => /parts are in (\w+)/.exec(it.parentElement?.textContent ?? "")?.[1],
    );
    await menu.selectOption({ label: unit ?? "" });
  }
}

/** The command's report, or null where it refuses the job or has a doubt about it. */
function strictReport(folder: string, args: string[]): Report | null {
  try {
    return commandReport(["solve", ...args, "--strict"], folder);
  } catch (error) {
    assert.equal((error as { status: number }).status, 1, String(error));
    return null;
  }
}

function outcome({ status, objective, patterns, preference, worth, offcuts }: Report) {
  return [status, objective, patterns.length, preference, worth, offcuts.length];
}

function compare(folder: string, [file = "", options = "", expected = ""]: string[]): void {
  pageTest(`${file} ${options}: ${expected}`, async (user) => {
    await user.drop(user.parts, join(folder, file));
    if (/--(minimize|prefer|partial)/.test(options)) {
      await user.page.getByText("More choices").click();
    }
    for (const [, flag = "", value = ""] of options.matchAll(/(--\S+)(?: (?!--)(\S+))?/g)) {
      await apply(user, folder, flag, value);
    }
    await answerAsTheCommand(user);
    const stays = await user.page.locator("#parts, #stock").locator(".dropzone").allInnerTexts();
    const wanted = strictReport(folder, [file, ...options.split(" ").filter(Boolean)]);
    if (wanted) {
      assert.deepEqual(stays, [], "a list is not in a table");
      assert.deepEqual(outcome(await user.solve()), outcome(wanted));
    } else {
      assert.match(expected, /flagged/);
      await user.press("Make the plan");
      await user.result.locator(".asking select:focus").waitFor();
      assert.equal(await user.verdict.count(), 0);
    }
  });
}

const lines = readFileSync(join(LISTS, "expected.tsv"), "utf8").trim().split("\n").slice(1);
// The page has no `--strict`: it never goes past a doubt.
for (const line of lines.filter((line) => !line.includes("--strict"))) {
  compare(LISTS, line.split("\t"));
}
for (const job of JOBS_WITH_OPTIONS) {
  compare(JOBS, job);
}

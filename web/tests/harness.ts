/** One browser for a file of tests, and the command to compare with. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { CLIPBOARD, launch, TIMEOUT_MS } from "./launch";
import { PAGE_URL, User, type Report } from "./user";

const browser = await launch();
export const scratch = mkdtempSync(join(tmpdir(), "arcpack-page-"));

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** The page in a new profile, and its script errors, breaches of its policy and requests. */
async function visit(options?: BrowserContextOptions): Promise<{ user: User; faults: string[] }> {
  const viewport = { width: 1280, height: 900 };
  const context = await browser.newContext({ ...CLIPBOARD, viewport, ...options });
  context.setDefaultTimeout(TIMEOUT_MS);
  const faults: string[] = [];
  context.on("dialog", (dialog) => void dialog.accept());
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => {
    if (!/^(blob|data):|\/arcpack\.html$/.test(request.url())) {
      faults.push(`requested ${request.url()}`);
    }
  });
  const user = new User(await context.newPage());
  await user.page.goto(PAGE_URL);
  await user.settle();
  return { user, faults };
}

/** Loading the page takes longer than most tests, so one that passes hands its tab to the next. */
let spare: Awaited<ReturnType<typeof visit>> | undefined;

/**
 * Every test also fails on a script error, a breach of the page's policy, or any request. One that
 * changes more than the page's jobs gives `profile`, and gets a profile of its own.
 */
export function pageTest(
  name: string,
  body: (user: User) => Promise<void>,
  profile?: BrowserContextOptions,
): void {
  test(name, async () => {
    const tab = profile ? await visit(profile) : (spare ??= await visit());
    let isReusable = false;
    try {
      await body(tab.user);
      assert.deepEqual(tab.faults, []);
      if (!profile) {
        await tab.user.startOver();
        isReusable = true;
      }
    } finally {
      if (!isReusable) {
        spare = profile && spare;
        await tab.user.page.context().close();
      }
    }
  });
}

export const PROVED = "Proved: no plan is better";
export const POST = ["post", "1980", "8"];
export const RAIL = ["rail", "870", "7"];
export const LIST = "Part\tLength\tQty\npost\t1980\t8\nrail\t870\t7\n";
/** The same list with a header that the reader asks about. */
export const DOUBTFUL = LIST.replace("Qty", "Zq");

/** Pastes a list of parts, and types one length of stock. */
export async function enter(user: User, list: string, length = "6000"): Promise<void> {
  await user.pasteList(user.parts, list);
  await user.cell(user.stock, "Length", 2).fill(length);
}

export function scratchFile(name: string, text: string): string {
  const path = join(scratch, name);
  writeFileSync(path, text);
  return path;
}

export function arcpack(args: string[], cwd = scratch): string {
  assert(process.env.ARCPACK, "ARCPACK must name the command; web/test.sh sets it");
  return execFileSync(process.env.ARCPACK, args, { cwd, encoding: "utf8", stdio: "pipe" });
}

export function commandReport(args: string[], cwd = scratch): Report {
  return JSON.parse(arcpack([...args, "--format", "json"], cwd)) as Report;
}

/** Pieces in twenty dimensions: a packing is soon found, and no proof in any time that a test has. */
export function hardInstance(stock = -1): string {
  let state = 1;
  const size = () => 1 + ((state = (state * 48271) % 2147483647) % 300);
  const sizes = () => Array.from({ length: 20 }, size).join(" ");
  const items = Array.from({ length: 300 }, () => `1 1 ${sizes()}`);
  return scratchFile(
    "hard.mvp",
    [`20 1 ${"1000 ".repeat(20)} 1 ${stock} 300`, ...items].join("\n"),
  );
}

/** One browser for a file of tests, a fresh profile for each test, and the command to compare with. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { launch, PAGE_URL, User, type Report } from "./browser";

/** How long to wait for anything. Only a failure waits that long, so a busy machine is allowed for. */
const TIMEOUT_MS = 90_000;

const browser = await launch();
export const scratch = mkdtempSync(join(tmpdir(), "arcpack-page-"));

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** Every test also fails on a script error, a breach of the page's policy, or any request. */
export function pageTest(
  name: string,
  body: (user: User) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const viewport = { width: 1280, height: 900 };
    const context = await browser.newContext({ permissions, viewport, ...options });
    context.setDefaultTimeout(TIMEOUT_MS);
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => {
      if (!/^(blob|data):|\/arcpack\.html$/.test(request.url())) {
        faults.push(`requested ${request.url()}`);
      }
    });
    try {
      const page = await context.newPage();
      await page.goto(PAGE_URL);
      const user = new User(page);
      await user.settle();
      await body(user);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export const PROVED = "Proved: no plan is better";
export const LIST = "Part\tLength\tQty\npost\t1980\t8\nrail\t870\t7\n";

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
export function hardInstance(): string {
  let state = 1;
  const size = () => 1 + ((state = (state * 48271) % 2147483647) % 300);
  const items = Array.from(
    { length: 300 },
    () => `${Array.from({ length: 20 }, size).join(" ")} 1`,
  );
  return scratchFile("hard.vbp", ["20", "1000 ".repeat(20), "300", ...items].join("\n"));
}

/** Headless Chromium, and the page as a user works it. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Locator, type Page } from "playwright-core";

export const PAGE_FILE = resolve(process.env.PAGE ?? "dist/arcpack.html");
export const PAGE_URL = pathToFileURL(PAGE_FILE).href;

/** The fields of a JSON report that the tests look at. */
export interface Report {
  status: string;
  objective: number;
  bound: number | null;
  warnings?: unknown[];
  patterns: unknown[];
  offcuts: unknown[];
  preference?: unknown;
  worth?: number | null;
}

export function launch(): Promise<Browser> {
  assert(process.env.CHROMIUM, "CHROMIUM must name the browser; web/test.sh sets it");
  return chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-gpu",
      "--disable-quic",
      "--disable-sync",
      "--no-first-run",
    ],
  });
}

export class User {
  readonly parts: Locator;
  readonly stock: Locator;
  readonly result: Locator;
  readonly verdict: Locator;

  constructor(readonly page: Page) {
    this.parts = page.locator("#parts");
    this.stock = page.locator("#stock");
    this.result = page.getByRole("region", { name: "Plan", exact: true });
    this.verdict = page.locator(".verdict h3");
  }

  /** The report. */
  get plan(): Locator {
    return this.page.locator(".report body");
  }

  press(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  cell(list: Locator, header: string, row: number): Locator {
    return list.getByRole("textbox", { name: new RegExp(`^${header}.*, row ${row}$`) });
  }

  /** Types rows into the usual columns of a table. */
  async type(list: Locator, ...rows: string[][]): Promise<void> {
    for (const [at, cells] of rows.entries()) {
      const inputs = list.locator(".grid tbody tr").nth(at).locator("input");
      for (const [column, text] of cells.entries()) {
        await inputs.nth(column).fill(text);
      }
    }
  }

  /** The filled cells of each filled row. */
  rows(list: Locator): Promise<string[][]> {
    return list
      .locator(".grid tbody tr")
      .evaluateAll((rows) =>
        rows
          .map((row) => [...row.querySelectorAll("input")].map((it) => it.value).filter(Boolean))
          .filter((cells) => cells.length > 0),
      );
  }

  /** Through the clipboard, as from a spreadsheet. */
  async paste(target: Locator, text: string): Promise<void> {
    await target.focus();
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.page.keyboard.press("ControlOrMeta+v");
    await this.settle();
  }

  pasteList(list: Locator, text: string): Promise<void> {
    return this.paste(list.locator(".grid tbody input").first(), text);
  }

  async answer(question: RegExp, label: string): Promise<void> {
    await this.result.getByRole("combobox", { name: question }).selectOption({ label });
    await this.settle();
  }

  /** The names of the kept jobs, the latest first. */
  async jobs(): Promise<string[]> {
    await this.page.locator("footer").getByText("Saving").waitFor({ state: "detached" });
    return this.page.locator(".job-bar li > :first-child").allTextContents();
  }

  async openJob(name: string): Promise<void> {
    const jobs = this.page.locator(".job-bar details");
    await jobs.evaluate((it: HTMLDetailsElement) => (it.open = true));
    await jobs.getByRole("button", { name, exact: true }).click();
  }

  async reload(): Promise<void> {
    await this.jobs();
    await this.page.reload();
    await this.settle();
  }

  async drop(target: Locator, ...paths: string[]): Promise<void> {
    const files = paths.map((path) => [basename(path), readFileSync(path, "base64")] as const);
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of files) {
        const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
        transfer.items.add(new File([bytes], name));
      }
      return transfer;
    }, files);
    await target.dispatchEvent("drop", { dataTransfer });
    await this.settle();
  }

  /** Waits until the job as it now stands has been read. */
  async settle(): Promise<void> {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await this.page.locator(".result[aria-busy=false]").waitFor();
  }

  /** Waits for a plan, and fails at once with the page's message if there is one instead. */
  async planned(): Promise<string> {
    await this.settle();
    const obstacle = this.result.locator(".problem, .asking");
    await this.result.locator(".searching").waitFor({ state: "detached" });
    await this.verdict.or(obstacle).first().waitFor();
    assert.deepEqual(await obstacle.allInnerTexts(), []);
    return this.verdict.innerText();
  }

  async solve(): Promise<Report> {
    await this.press("Make the plan");
    await this.planned();
    return this.report();
  }

  async save(button: string): Promise<{ name: string; text: string }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return {
      name: download.suggestedFilename(),
      text: readFileSync(await download.path(), "utf8"),
    };
  }

  async report(): Promise<Report> {
    return JSON.parse((await this.save("JSON")).text) as Report;
  }
}

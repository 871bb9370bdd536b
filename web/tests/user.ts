/** The page as a user works it. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Locator, Page } from "playwright-core";
import { downloaded, TIMEOUT_MS } from "./launch";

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
  worth_bound?: number | null;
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

  /** Says which media the page's rules for printing apply to. Firefox cannot emulate a printer. */
  async setPrintRules(media: "all" | "print"): Promise<void> {
    await this.page.evaluate((media) => {
      for (const rule of [...document.styleSheets].flatMap((it) => [...it.cssRules])) {
        if (rule instanceof CSSMediaRule && ["all", "print"].includes(rule.media.mediaText)) {
          rule.media.mediaText = media;
        }
      }
    }, media);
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

  /** Waits until `selector` matches. Playwright's own waiting soon looks only twice a second. */
  private async until(selector: string): Promise<void> {
    await this.page.evaluate(
      ([selector, timeout]) =>
        new Promise((resolve, reject) => {
          const started = Date.now();
          const timer = setInterval(() => {
            if (document.querySelector(selector)) {
              clearInterval(timer);
              resolve(null);
            } else if (Date.now() - started > timeout) {
              reject(new Error(`nothing became ${selector}`));
            }
          }, 10);
        }),
      [selector, TIMEOUT_MS] as const,
    );
  }

  /** Waits until the job as it now stands has been read. */
  settle(): Promise<void> {
    return this.until(".result[aria-busy=false]");
  }

  /** Leaves the page as on a first visit, without loading it again. */
  async startOver(): Promise<void> {
    const hasJobs = (await this.jobs()).length > 0;
    const button = this.page.locator(".job-bar button", {
      hasText: hasJobs ? "Erase all" : "New job",
    });
    await button.dispatchEvent("click");
    await this.until(".job-bar:not(:has(details))");
    await this.page.evaluate(() => {
      document.querySelectorAll("details").forEach((it) => (it.open = false));
      scrollTo(0, 0);
    });
    await this.settle();
  }

  /** Waits for a plan, and fails at once with the page's message if there is one instead. */
  async planned(): Promise<string> {
    await this.until(
      ".result[aria-busy=false]:not(:has(.searching)) :is(.verdict, .problem, .asking)",
    );
    const obstacle = this.result.locator(".problem, .asking");
    assert.deepEqual(await obstacle.allInnerTexts(), []);
    return this.verdict.innerText();
  }

  async solve(): Promise<Report> {
    await this.press("Make the plan");
    await this.planned();
    return this.report();
  }

  save(button: string): Promise<{ name: string; text: string }> {
    return downloaded(this.page, () => this.press(button));
  }

  async report(): Promise<Report> {
    return JSON.parse((await this.save("JSON")).text) as Report;
  }
}

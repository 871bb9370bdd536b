/**
 * Compares the time of the page with that of the command on one thread.
 *
 * Usage, in web/: CHROMIUM=PATH ARCPACK=PATH npx tsx scripts/bench.ts INSTANCE...
 *
 * The solver must prove each instance within a minute. It counts work and not time, so both then
 * do the same work, which is checked by comparing their reports. In a new browser, the search is
 * the life of its worker. The CPU time is that of the page's whole process from the click to the
 * plan, so it includes optimising the module in the background and laying out the plan.
 */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import type { Page } from "playwright-core";
import { launch } from "../tests/launch";
import { PAGE_URL, User } from "../tests/user";

interface Run {
  seconds: number;
  cpuSeconds: number;
  report: unknown;
}

function command(instance: string): Run {
  const script =
    'TIMEFORMAT="%R %U %S"; time "$ARCPACK" solve "$0" --threads 1 --quiet --format json';
  const options = { encoding: "utf8", maxBuffer: Infinity } as const;
  const { stdout, stderr, status } = spawnSync("bash", ["-c", script, instance], options);
  assert.equal(status, 0, stderr);
  const [seconds = NaN, user = NaN, system = NaN] = stderr.trim().split(/\s/).slice(-3).map(Number);
  return { seconds, cpuSeconds: user + system, report: JSON.parse(stdout) };
}

/** The seconds from the start of the page's next worker to its end. */
function nextWorkerLife(page: Page): Promise<number> {
  return new Promise((resolve) => {
    page.once("worker", (worker) => {
      const started = performance.now();
      worker.once("close", () => {
        resolve((performance.now() - started) / 1000);
      });
    });
  });
}

async function page(instance: string): Promise<Run> {
  const browser = await launch();
  try {
    const session = await browser.newBrowserCDPSession();
    const cpuTime = async () => {
      const { processInfo } = await session.send("SystemInfo.getProcessInfo");
      const renderers = processInfo.filter(({ type }) => type === "renderer");
      return renderers.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    };
    const user = new User(await browser.newPage());
    user.page.setDefaultTimeout(0);
    await user.page.goto(PAGE_URL);
    await user.drop(user.parts, instance);
    await user.page.getByText("More choices").click();
    await user.page.getByLabel("Search for at most").selectOption("1 hour");
    await user.settle();
    const before = await cpuTime();
    const [seconds] = await Promise.all([nextWorkerLife(user.page), user.press("Make the plan")]);
    await user.planned();
    return { seconds, cpuSeconds: (await cpuTime()) - before, report: await user.report() };
  } finally {
    await browser.close();
  }
}

console.log(
  "| Instance | Command, s | Search, s | Ratio | CPU, s | Ratio |\n|---|---|---|---|---|---|",
);
for (const instance of process.argv.slice(2)) {
  const [native, browser] = [command(instance), await page(instance)];
  assert.deepEqual(browser.report, native.report, `${instance}: the two did different work`);
  const figures = [native.seconds, browser.seconds, browser.seconds / native.seconds];
  figures.push(browser.cpuSeconds, browser.cpuSeconds / native.cpuSeconds);
  console.log(`| ${basename(instance)} | ${figures.map((it) => it.toFixed(2)).join(" | ")} |`);
}

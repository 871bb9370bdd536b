/** Starts the browser under test, headless, with its updates, telemetry and other requests off. */

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  chromium,
  firefox,
  type Browser,
  type BrowserContextOptions,
  type Locator,
  type Page,
} from "playwright-core";

export const BROWSER = process.env.TEST_BROWSER ?? "chromium";
/** How long to wait for anything. Only a failure waits that long, so a busy machine is allowed for. */
export const TIMEOUT_MS = 90_000;

const downloadsPath = mkdtempSync(join(tmpdir(), "arcpack-downloads-"));
process.on("exit", () => rmSync(downloadsPath, { recursive: true, force: true }));

const CHROMIUM_ARGUMENTS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
];

const FIREFOX_PREFERENCES = {
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.region.network.url": "",
  "browser.safebrowsing.provider.mozilla.updateURL": "",
  "browser.topsites.contile.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "network.captive-portal-service.enabled": false,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
  // The panel of downloads would take the focus from the page.
  "browser.download.alwaysOpenPanel": false,
  "browser.download.panel.shown": true,
  // Firefox has no permission that a test could grant for this.
  "dom.events.testing.asyncClipboard": true,
  // Playwright lifts this rule, which a page from the disk meets in every user's Firefox.
  "security.fileuri.strict_origin_policy": true,
};

/** What a profile needs before a test can use the clipboard. */
export const CLIPBOARD: BrowserContextOptions =
  BROWSER === "chromium" ? { permissions: ["clipboard-read", "clipboard-write"] } : {};

export function launch(): Promise<Browser> {
  const executablePath = process.env[BROWSER.toUpperCase()];
  assert(executablePath, `${BROWSER.toUpperCase()} must name the browser; web/test.sh sets it`);
  if (BROWSER === "chromium") {
    return chromium.launch({ executablePath, args: CHROMIUM_ARGUMENTS });
  }
  // This channel drives a stock Firefox, over WebDriver BiDi.
  return firefox.launch({
    channel: "moz-firefox",
    executablePath,
    downloadsPath,
    firefoxUserPrefs: FIREFOX_PREFERENCES,
    // Without this, a release build ignores the preference for its settings server.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
  });
}

/** The file that `act` makes the page save. */
export async function downloaded(
  page: Page,
  act: () => Promise<void>,
): Promise<{ name: string; text: string }> {
  if (BROWSER === "chromium") {
    const [download] = await Promise.all([page.waitForEvent("download"), act()]);
    return {
      name: download.suggestedFilename(),
      text: readFileSync(await download.path(), "utf8"),
    };
  }
  // Playwright drops Firefox's news of a download, so the folder is watched. While the content goes
  // to a second file, the one with the name is empty.
  await act();
  for (const end = Date.now() + TIMEOUT_MS; Date.now() < end;) {
    await sleep(20);
    const [name, ...others] = readdirSync(downloadsPath);
    if (name && others.length === 0 && !name.endsWith(".part")) {
      const text = readFileSync(join(downloadsPath, name), "utf8");
      if (text) {
        rmSync(join(downloadsPath, name));
        return { name, text };
      }
    }
  }
  throw new Error("no file was saved");
}

/** The page printed on A4. Firefox takes Playwright's inches for centimetres. */
export function printed(page: Page): Promise<Buffer> {
  const unit = BROWSER === "chromium" ? "cm" : "in";
  return page.pdf({ width: `21${unit}`, height: `29.7${unit}` });
}

/** Firefox counts Playwright's two clicks as single ones, so there the second is sent by script. */
export async function doubleClick(target: Locator): Promise<void> {
  if (BROWSER === "chromium") {
    return target.dblclick();
  }
  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = (await target.boundingBox()) ?? assert.fail("it is not shown");
  await target.click();
  await target.page().evaluate(
    ([x, y]) => {
      const click = new MouseEvent("click", { bubbles: true, detail: 2 });
      document.elementFromPoint(x, y)?.dispatchEvent(click);
    },
    [x + width / 2, y + height / 2] as const,
  );
}

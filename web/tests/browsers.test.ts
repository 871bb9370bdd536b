/** Where browsers differ: storage, the clipboard, drops, downloads, workers, printing and layout. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import {
  arcpack,
  commandReport,
  DOUBTFUL,
  hardInstance,
  LIST,
  pageTest,
  POST,
  RAIL,
  scratchFile,
} from "./harness";
import { BROWSER, doubleClick, printed } from "./launch";
import { PAGE_URL, User } from "./user";

/** Firefox keeps the objects of a PDF in compressed streams. */
function pageCount(pdf: Buffer): number {
  const text = pdf.toString("latin1");
  const streams = [...text.matchAll(/\/ObjStm\b[^]*?stream\r?\n([^]*?)endstream/g)];
  const objects = streams.map(([, it = ""]) => inflateSync(Buffer.from(it, "latin1")).toString());
  return [text, ...objects].join().match(/\/Type\s*\/Page\b/g)?.length ?? 0;
}

async function secondTab(user: User): Promise<User> {
  const other = new User(await user.page.context().newPage());
  await other.page.goto(PAGE_URL);
  await other.settle();
  return other;
}

pageTest("a file, an answer and a setting survive a reload", async (user) => {
  await user.drop(user.parts, scratchFile("doubtful.tsv", DOUBTFUL));
  await user.cell(user.stock, "Length", 2).fill("6000");
  await user.result.getByRole("combobox", { name: /Zq/ }).selectOption("the number of pieces");
  await user.page.getByLabel("Saw cut").fill("200");
  const before = await user.solve();
  await user.reload();
  assert.equal(await user.page.getByLabel("Saw cut").inputValue(), "200");
  assert.deepEqual(await user.solve(), before);
});

pageTest("two tabs keep a job each, and both versions of one job", async (user) => {
  await user.type(user.parts, POST);
  await user.type(user.stock, ["", "6000"]);
  await user.jobs();
  const other = await secondTab(user);
  await other.type(other.parts, RAIL);
  await other.jobs();
  await user.reload();
  assert.deepEqual(await user.rows(user.parts), [POST]);
  assert.deepEqual(await user.jobs(), ["rail", "post"]);

  await other.openJob("post");
  await other.cell(other.parts, "Quantity", 2).fill("9");
  await other.jobs();
  await user.cell(user.parts, "Quantity", 2).fill("10");
  await user.page.getByText("Your jobs (3)").waitFor();
  assert.deepEqual(await user.rows(user.parts), [["post", "1980", "10"]]);
  await user.openJob("post");
  await user.page.getByText("9 pieces").waitFor();
  await other.page.close();
});

pageTest("cells pasted without headers fill the table", async (user) => {
  await user.paste(user.cell(user.parts, "Part", 2), "post\t1980\r\nrail\t870\r\n");
  await user.page.getByRole("button", { name: "Remove row 3" }).waitFor();
  await user.paste(user.cell(user.parts, "Quantity", 2), "8\r\n7\r\n");
  await user.cell(user.stock, "Length", 2).fill("6 m");
  await user.page.getByText("15 pieces").waitFor();
  assert.equal((await user.solve()).objective, 4);
});

pageTest("each saved file is the command's, and the saved job opens in both", async (user) => {
  const list = scratchFile("shed.csv", LIST);
  const command = ["solve", list, "--capacity", "6000", "--min-offcut", "100"];
  await user.drop(user.parts, list);
  await user.cell(user.stock, "Length", 2).fill("6000");
  await user.page.getByLabel("Keep offcuts from").fill("100");
  const report = await user.solve();
  for (const format of ["svg", "json", "html"]) {
    assert.deepEqual(await user.save(format.toUpperCase()), {
      name: `shed-plan.${format}`,
      text: arcpack([...command, "--format", format]),
    });
  }
  const stock = scratchFile("stock.csv", "");
  arcpack([...command, "--stock-out", stock]);
  assert.equal((await user.save("Stock left")).text, readFileSync(stock, "utf8"));

  const saved = scratchFile("job.toml", (await user.save("Save job")).text);
  assert.equal(commandReport(["solve", saved]).objective, report.objective);
  await user.drop(user.parts, saved);
  assert.equal((await user.solve()).objective, report.objective);
});

pageTest("a search shows its figures, and Stop keeps the best plan", async (user) => {
  await user.drop(user.parts, hardInstance());
  await user.page.getByText("More choices").click();
  await user.page.getByLabel("Search for at most").selectOption("1 hour");
  await user.press("Make the plan");
  const figures = user.result.locator(".searching dd");
  await figures.getByText("%").waitFor();
  const [cost = NaN, bound = NaN] = (await figures.allInnerTexts()).map(Number);
  assert(bound < cost);

  await doubleClick(user.page.getByRole("button", { name: "Stop" }));
  assert.equal(await user.planned(), "The best plan found before you stopped");
  const report = await user.report();
  assert.equal(report.status, "feasible");
  assert(report.objective <= cost && report.bound !== null && report.bound >= bound);

  await user.page.getByLabel("Search for at most").selectOption("3 seconds");
  await user.press("Make the plan");
  await user.result.getByText("The best plan found in the time allowed").waitFor();
});

pageTest(
  "the browser's own printing has the report alone, and can break its pages",
  async (user) => {
    await user.press("Greenhouse");
    await user.planned();
    await user.plan
      .locator(".pattern, .list")
      .evaluateAll((all) => all.forEach((it) => it.remove()));
    // The form would take a third page. The labels start the second, which they could not in a frame.
    assert.equal(pageCount(await printed(user.page)), 2);
  },
);

pageTest(
  "on a phone, nothing is wider than the screen or cut off, and numbers have their keyboard",
  async (user) => {
    for (const example of ["Bench in inches", "Steel gate"]) {
      await user.press(example);
      await user.planned();
      await user.plan.locator("h1").waitFor();
      const cut = await user.page
        .locator("html, .grid input, .job-bar input")
        .evaluateAll((all) =>
          all
            .filter((it) => it.scrollWidth > it.clientWidth)
            .map((it) => it.ariaLabel ?? it.tagName),
        );
      assert.deepEqual(cut, [], example);
    }
    for (const field of [user.cell(user.parts, "Length", 2), user.page.getByLabel("Saw cut")]) {
      assert.equal(await field.getAttribute("inputmode"), "decimal");
    }
  },
  {
    viewport: { width: 360, height: 740 },
    ...(BROWSER === "chromium" && { isMobile: true, hasTouch: true }),
  },
);

/** Entering a job, and getting its plan. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { PAGE_FILE, type User } from "./browser";
import {
  arcpack,
  commandReport,
  enter,
  hardInstance,
  LIST,
  pageTest,
  PROVED,
  scratchFile,
} from "./harness";

const DOUBTFUL = LIST.replace("Qty", "Zq");

pageTest("a pasted list shows its columns, and a menu changes one", async (user) => {
  await user.paste(user.cell(user.parts, "Part", 2), LIST);
  const role = (header: string) => user.parts.getByLabel(`Read ${header} as`);
  const roles = await Promise.all(["Part", "Length", "Qty"].map((it) => role(it).inputValue()));
  assert.deepEqual(roles, ["name", "size", "demand"]);
  await user.result.getByText("Now the stock").waitFor();

  await user.cell(user.stock, "Length", 2).fill("6000");
  assert.equal((await user.solve()).objective, 4);
  await role("Qty").selectOption("Not used");
  assert.equal(await user.verdict.count(), 0, "the old plan stays beside another job");
  assert.equal((await user.solve()).objective, 1);
});

pageTest("cells pasted without headers fill the table", async (user) => {
  await user.paste(user.cell(user.parts, "Part", 2), "post\t1980\r\nrail\t870\r\n");
  await user.page.getByRole("button", { name: "Remove row 3" }).waitFor();
  await user.paste(user.cell(user.parts, "Quantity", 2), "8\r\n7\r\n");
  await user.cell(user.stock, "Length", 2).fill("6 m");
  await user.page.getByText("15 pieces").waitFor();
  assert.equal((await user.solve()).objective, 4);
});

pageTest("a doubt is a question, and there is no plan before its answer", async (user) => {
  await enter(user, DOUBTFUL);
  await user.press("Make the plan");
  const menu = user.result.getByRole("combobox", { name: /Zq/ });
  await menu.and(user.page.locator(":focus")).waitFor();
  assert.equal(await user.result.locator(".plan, .searching").count(), 0);

  await menu.selectOption({ label: "the number of pieces" });
  const report = await user.solve();
  assert.deepEqual([report.objective, report.warnings ?? []], [4, []]);
  assert.equal(await user.parts.getByLabel("Read Zq as").inputValue(), "demand");

  await menu.selectOption({ index: 1 });
  assert.equal((await user.solve()).objective, 1);
});

pageTest("a job is typed and solved with the keyboard alone", async (user) => {
  const { keyboard } = user.page;
  const tabTo = async (target: ReturnType<User["cell"]>) => {
    await target.waitFor();
    for (let tabs = 0; !(await target.evaluate((it) => it.matches(":focus"))); tabs++) {
      assert(tabs < 40, "Tab does not reach the control");
      await keyboard.press("Tab");
    }
  };
  await tabTo(user.cell(user.parts, "Part", 2));
  for (const row of [
    ["post", "1980", "8"],
    ["rail", "870,5", "7"],
  ]) {
    for (const cell of row) {
      await keyboard.type(cell);
      await keyboard.press("Tab");
    }
    await keyboard.press("Enter");
  }
  await tabTo(user.cell(user.stock, "Length", 2));
  await keyboard.type("6m");
  await tabTo(user.page.getByRole("button", { name: "Make the plan" }));
  await keyboard.press("Enter");
  assert.equal(await user.planned(), PROVED);
  await tabTo(user.page.getByRole("button", { name: "Print" }));
  assert.equal((await user.report()).objective, 4);
  assert.match(await user.plan.innerText(), /870\.5/);
});

pageTest("every example gives a proved plan on one click, and is not kept", async (user) => {
  const names = await user.page.locator(".chip").allInnerTexts();
  assert.equal(names.length, 4);
  for (const name of names) {
    await user.press(name);
    assert.equal(await user.planned(), PROVED, name);
  }
  assert.deepEqual(await user.jobs(), []);
  assert.doesNotMatch(await user.page.locator(".job").innerText(), /kerf|Length|Cutting/);
});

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

pageTest("the CSV numbers the patterns as the screen does", async (user) => {
  await user.press("Steel gate");
  await user.planned();
  const headings = await user.plan.locator(".pattern h3").allInnerTexts();
  const shown = headings.map((it) =>
    /^Pattern (\d+) (\d+) bars? of [^,]*, (.*)$/.exec(it)?.slice(1),
  );
  const [header = [], ...rows] = (await user.save("CSV")).text
    .trim()
    .split("\n")
    .map((it) => it.split(","));
  const saved = rows.map((row) => [row[0], row[1], row[header.indexOf("group")]].join());
  assert.deepEqual([...new Set(saved)], shown.map(String));
  assert.match(await user.plan.locator(".legend").innerText(), /to the left of the mark/);
});

pageTest(
  "the browser's own printing has the report alone, and can break its pages",
  async (user) => {
    await user.press("Greenhouse");
    await user.planned();
    await user.page.emulateMedia({ media: "print" });
    assert(await user.plan.isVisible());
    assert(!(await user.parts.isVisible()) && !(await user.verdict.isVisible()));
    // The labels start a page of their own, which they could not inside a frame.
    await user.plan
      .locator(".pattern, .list")
      .evaluateAll((all) => all.forEach((it) => it.remove()));
    assert.equal((await user.page.pdf()).toString("latin1").match(/\/Type \/Page\b/g)?.length, 2);
  },
);

pageTest("a long list and its plan are shown by pages", async (user) => {
  const rows = Array.from({ length: 600 }, (_, at) => `p${at}\t${3001 + at}\t1\n`);
  await enter(user, `Part\tLength\tQty\n${rows.join("")}`);
  assert.equal((await user.rows(user.parts)).length, 100);
  await user.parts.getByRole("button", { name: "Next" }).click();
  assert.equal(await user.cell(user.parts, "Part", 102).inputValue(), "p100");

  assert.equal((await user.solve()).patterns.length, 600);
  assert((await user.plan.locator(".pattern").count()) < 300);
  await user.result.getByLabel("Page", { exact: true }).selectOption("Page 3 of 3");
  await user.plan.getByRole("heading", { name: /^Pattern 600 / }).waitFor();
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

  await user.page.getByRole("button", { name: "Stop" }).dblclick();
  assert.equal(await user.planned(), "The best plan found before you stopped");
  const report = await user.report();
  assert.equal(report.status, "feasible");
  assert(report.objective <= cost && report.bound !== null && report.bound >= bound);

  await user.page.getByLabel("Search for at most").selectOption("3 seconds");
  await user.press("Make the plan");
  await user.result.getByText("The best plan found in the time allowed").waitFor();
});

pageTest("short stock is explained, and one click cuts what fits", async (user) => {
  await enter(user, LIST);
  await user.cell(user.stock, "In stock", 2).fill("2");
  await user.press("Make the plan");
  const message = await user.result.getByRole("alert").innerText();
  assert.match(message, /No plan is possible/);
  assert.doesNotMatch(message, /--|option `/);
  await user.press("Cut what fits");
  assert.match(await user.planned(), /^This plan leaves out \d+ pieces$/);
  assert.match(
    await user.result.locator(".verdict li").innerText(),
    /short by \d+ pieces, \d+ in all/,
  );
  assert.equal(await user.result.locator(".proved").count(), 0);
  assert.equal((await user.report()).objective, 2);
});

pageTest("names stay text", async (user) => {
  const name = "</iframe><img src=x><script>document.title=1</script>&amp;";
  await enter(user, `Part\tLength\tQty\t<img src=y>\n${name}\t1980\t8\t<img src=z>\n`);
  await user.solve();
  assert.equal(await user.cell(user.parts, "Part", 2).inputValue(), name);
  assert((await user.plan.innerText()).includes(name));
  assert.equal(await user.page.locator("img").count(), 0);
});

pageTest(
  "on a phone, nothing is wider than the screen or cut off, and numbers have their keyboard",
  async (user) => {
    for (const example of ["Bench in inches", "Steel gate"]) {
      await user.press(example);
      await user.planned();
      await user.plan.locator("h1").waitFor();
      const cut = await user.page
        .locator("html, .grid input")
        .evaluateAll((all) =>
          all
            .filter((it) => it.scrollWidth > it.clientWidth)
            .map((it) => it.ariaLabel ?? it.tagName),
        );
      assert.deepEqual(cut, [], example);
    }
    assert.equal(await user.cell(user.parts, "Length", 2).getAttribute("inputmode"), "decimal");
  },
  { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true },
);

pageTest("from a static host, the page asks for nothing more", async (user) => {
  const requests: (string | undefined)[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader("content-type", "text/html").end(readFileSync(PAGE_FILE));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    await user.page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/arcpack.html`);
    await user.press("Greenhouse");
    assert.equal(await user.planned(), PROVED);
    assert.deepEqual(requests, ["/arcpack.html"]);
  } finally {
    server.close();
    server.closeAllConnections();
  }
});

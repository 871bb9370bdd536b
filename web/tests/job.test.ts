/** Entering a job, and getting its plan. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { PAGE_FILE, type User } from "./user";
import { DOUBTFUL, enter, hardInstance, LIST, pageTest, PROVED } from "./harness";

pageTest("a pasted list shows its columns, and a menu changes one", async (user) => {
  await user.paste(user.cell(user.parts, "Part", 2), LIST);
  const role = (header: string) => user.parts.getByLabel(`Read ${header} as`);
  const roles = await Promise.all(["Part", "Length", "Qty"].map((it) => role(it).inputValue()));
  assert.deepEqual(roles, ["name", "size", "demand"]);
  await user.result.getByText("Now the stock").waitFor();
  await user.page.getByLabel("Saw cut").fill("3x");
  await user.settle();
  assert.equal(await role("Qty").inputValue(), "demand", "a faulty option hides the roles");
  await user.page.getByLabel("Saw cut").fill("");

  await user.cell(user.stock, "Length", 2).fill("6000");
  assert.equal((await user.solve()).objective, 4);
  await role("Qty").selectOption("Not used");
  assert.equal(await user.verdict.count(), 0, "the old plan stays beside another job");
  assert.equal((await user.solve()).objective, 1);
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
  assert.equal(names.length, 5);
  for (const name of names) {
    await user.press(name);
    assert.equal(await user.planned(), PROVED, name);
  }
  assert.deepEqual(await user.jobs(), []);
  assert.doesNotMatch(await user.page.locator(".job").innerText(), /kerf|Length|Cutting/);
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

pageTest(
  "a search that leaves pieces out shows a bound and a gap, and Stop keeps them",
  async (user) => {
    await user.drop(user.parts, hardInstance(30));
    await user.page.getByText("More choices").click();
    await user.page.getByLabel("If bins run short").check();
    await user.press("Make the plan");
    const figures = user.result.locator(".figures");
    await figures.getByText("%").waitFor();
    const pattern = /^Placed so far\s+(\d+)\s+No plan places over\s+(\d+)\s+Gap\s+([\d.]+)%$/;
    const [placed = NaN, most = NaN, gap = NaN] =
      pattern
        .exec(await figures.innerText())
        ?.slice(1)
        .map(Number) ?? [];
    assert(placed < most && Math.abs(gap - 100 * (1 - placed / most)) <= 0.01);

    await user.press("Stop");
    assert.match(await user.planned(), /^This plan leaves out/);
    const { worth, worth_bound: bound } = await user.report();
    assert(worth && bound && placed <= worth && bound <= most);
    assert.deepEqual(pattern.exec(await figures.innerText())?.slice(1, 3), [
      `${worth}`,
      `${bound}`,
    ]);
  },
);

pageTest("names stay text", async (user) => {
  const name = "</iframe><img src=x><script>document.title=1</script>&amp;";
  await enter(user, `Part\tLength\tQty\t<img src=y>\n${name}\t1980\t8\t<img src=z>\n`);
  await user.solve();
  assert.equal(await user.cell(user.parts, "Part", 2).inputValue(), name);
  assert((await user.plan.innerText()).includes(name));
  assert.equal(await user.page.locator("img").count(), 0);
});

pageTest(
  "from a static host, the page asks for nothing more",
  async (user) => {
    const requests: (string | undefined)[] = [];
    const server = createServer((request, response) => {
      requests.push(request.url);
      response.setHeader("content-type", "text/html").end(readFileSync(PAGE_FILE));
    });
    await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
    try {
      await user.page.goto(
        `http://127.0.0.1:${(server.address() as AddressInfo).port}/arcpack.html`,
      );
      await user.press("Greenhouse");
      assert.equal(await user.planned(), PROVED);
      assert.deepEqual(requests, ["/arcpack.html"]);
    } finally {
      server.close();
      server.closeAllConnections();
    }
  },
  {},
);

pageTest("short stock is explained, and one click cuts what fits", async (user) => {
  await enter(user, LIST);
  await user.cell(user.stock, "In stock", 2).fill("2");
  await user.press("Make the plan");
  const message = await user.result.getByRole("alert").innerText();
  assert.match(message, /No plan is possible/);
  assert.doesNotMatch(message, /--|option `|\bbins?\b|infeasible|instance|demand/);
  await user.press("Cut what fits");
  assert.match(await user.planned(), /^This plan leaves out \d+ pieces$/);
  assert.match(
    await user.result.locator(".verdict li").innerText(),
    /short by \d+ pieces, \d+ in all/,
  );
  assert.equal(await user.result.locator(".proved").count(), 0);
  assert.equal((await user.report()).objective, 2);
});

pageTest("a joiner reads of parts and bars", async (user) => {
  await user.type(user.parts, ["post", "1980", "3"], ["beam", "7000", "1"]);
  await user.type(user.stock, ["", "4000", "3"], ["", "6000", "4"]);
  await user.settle();
  const message = await user.result.getByRole("alert").innerText();
  assert.match(message, /Part "beam" fits no bar: it needs 7000, and the longest holds 6000/);
  await user.press("Cut what fits");
  await user.planned();
  assert.doesNotMatch(message + (await user.plan.innerText()), /\b(bin|item|demand)s?\b/i);
});

pageTest("pods are not cut, and memory keeps its unit", async (user) => {
  await user.pasteList(user.parts, "pod\tcpu\tmemory\nweb\t500m\t512Mi\ndb\t2\t20Gi\n");
  await user.result.getByText("Now the bins").waitFor();
  await user.cell(user.stock, "cpu", 2).fill("4");
  await user.cell(user.stock, "memory", 2).fill("16 GB");
  await user.answer(/power of/, "a power of 1000");
  const message = await user.result.getByRole("alert").innerText();
  assert.match(message, /holds 16 GB[^]*“If bins run short, pack what fits”/);
  await user.press("Pack what fits");
  await user.planned();
  assert.match(await user.plan.innerText(), /load 512 MiB of 16 GB/);
  assert.doesNotMatch(await user.page.locator(".job").innerText(), /kerf|Length|Cutting/);
});

/** Rectangles that are cut from sheets. */

import assert from "node:assert/strict";
import { arcpack, commandReport, pageTest, PROVED, scratchFile } from "./harness";
import type { User } from "./user";

const PANELS = "Part,Length,Width,Qty,Grain,Edge\nside,720,560,4,yes,front\nshelf,564,300,3,no,\n";

const kind = (user: User) => user.parts.getByLabel("Cut from");
const headers = (user: User, side: "parts" | "stock") =>
  user[side]
    .locator(".grid thead input")
    .evaluateAll((inputs: HTMLInputElement[]) => inputs.map((it) => it.value));

pageTest("typed panels turn unless they have a grain, and bars come back", async (user) => {
  await user.type(user.parts, ["top", "1000", "1"]);
  await kind(user).selectOption("sheets");
  assert.deepEqual(await headers(user, "parts"), [
    ...["Part", "Length", "Width", "Quantity", "Material", "Grain"],
  ]);
  await user.cell(user.parts, "Width", 2).fill("2000");
  await user.type(user.stock, ["", "2440", "1220"]);
  await user.page.getByLabel("Trim at each edge").fill("10");
  await user.page.getByLabel("Rounds of cuts").selectOption("2");
  const report = await user.solve();
  assert.equal((report as { stages?: number }).stages, 2);
  assert.deepEqual((report.patterns[0] as { layout: unknown }).layout, [
    { item: 1, x: 10, y: 10, length: 2000, width: 1000 },
  ]);

  await user.cell(user.parts, "Grain", 2).fill("yes");
  await user.result.locator(".problem").getByText(/top/).first().waitFor();

  await kind(user).selectOption("bars");
  assert.equal((await user.solve()).objective, 1);
  assert.equal(await user.plan.locator("svg").count(), 0);
  assert.deepEqual(await user.rows(user.parts), [["top", "1000", "2000", "1", "yes"]]);
});

pageTest("pasted panels are asked about, and the stock then gets a width", async (user) => {
  await user.pasteList(user.parts, PANELS.replaceAll(",", "\t"));
  await user.answer(/make rectangles/, "a side of a panel to cut from sheets");
  await user.cell(user.stock, "Width", 2).fill("1220");
  await user.cell(user.stock, "Length", 2).fill("2440");
  assert.equal((await user.solve()).objective, 1);
  assert.equal(await kind(user).inputValue(), "sheets");
  assert.equal(await user.plan.locator(".labels p", { hasText: "Banding: front" }).count(), 4);
});

pageTest("dropped panels and sheets give the command's plan, and its files", async (user) => {
  const parts = scratchFile("panels.csv", PANELS);
  const stock = scratchFile("sheets.csv", "Stock,Length,Width,Price\nply,2440,1220,50\n");
  await user.drop(user.parts, parts, stock);
  await user.page.getByLabel("Keep offcuts from").fill("100");
  const solve = ["solve", parts, "--bins", stock, "--min-offcut", "100"];
  assert.deepEqual((await user.solve()).patterns, commandReport(solve).patterns);
  assert.equal((await user.save("CSV")).text, arcpack([...solve, "--format", "csv"]));
  assert.match((await user.save("SVG")).text, /720 × 560/);
  assert.match((await user.save("Stock left")).text, /capacity_sheet_width.*\n.*\noffcut,/);

  const job = scratchFile("saved-panels.toml", (await user.save("Save job")).text);
  await user.drop(user.parts, job);
  assert.deepEqual((await user.rows(user.parts))[0], ["side", "720", "560", "4", "yes", "front"]);
  assert.equal((await user.solve()).objective, 50);
});

pageTest("the example of sheets is drawn, and printed without the form", async (user) => {
  await user.press("Cabinets");
  assert.equal(await user.planned(), PROVED);
  const drawings = user.plan.locator(".sheet svg");
  assert.equal(await drawings.locator("text", { hasText: /^side/ }).count(), 4);
  await user.setPrintRules("all");
  const shown = [await drawings.first().isVisible(), await user.parts.isVisible()];
  await user.setPrintRules("print");
  assert.deepEqual(shown, [true, false]);
});

pageTest("sheets that run short say which area is missing", async (user) => {
  await kind(user).selectOption("sheets");
  await user.type(user.parts, ["door", "900 mm", "900 mm", "3"]);
  await user.type(user.stock, ["", "1220", "1000", "", "1"]);
  await user.press("Make the plan");
  await user.press("Cut what fits");
  await user.result.getByText("The stock is short by 2 pieces, 1.62 m² in all").waitFor();
});

/** One table, however it was filled, and a plan that is that table's. */

import assert from "node:assert/strict";
import { resolve } from "node:path";
import type { Locator } from "playwright-core";
import { arcpack, commandReport, enter, LIST, pageTest, scratchFile } from "./harness";

pageTest("a unit and a role outlast more pasted rows", async (user) => {
  await enter(user, "Part\tLength\tZq\npost\t198\t8\n", "6 m");
  await user.parts.getByLabel("Unit").selectOption("centimetres");
  await user.parts.getByLabel("Read Zq as").selectOption("demand");
  await user.paste(user.cell(user.parts, "Part", 3), "rail\t87\t4");
  await user.paste(user.cell(user.parts, "Part", 4), "Part\tLength\tZq\nbrace\t87\t3\n");
  assert.equal((await user.solve()).objective, 4);
  assert.match(await user.plan.innerText(), /15 pieces[^]*198 cm/);
});

pageTest("a column's menu overrules an answer", async (user) => {
  await enter(
    user,
    "Part\tRough length\tFinished length\tQty\npost\t2100\t1980\t6\nrail\t990\t870\t1\n",
  );
  const menu = user.result.getByRole("combobox");
  const rough = await menu.locator("option").filter({ hasText: "Rough" }).innerText();
  await menu.selectOption({ label: rough });
  await user.solve();
  assert.match(await user.plan.innerText(), /2100/);
  await user.parts.getByLabel("Read Finished length as").selectOption("size");
  await user.solve();
  assert.doesNotMatch(await user.plan.innerText(), /2100/);
});

pageTest("an answer ends with its question", async (user) => {
  await user.type(user.parts, ["post", "1000", "1", "oak"], ["rail", "900", "1"]);
  await user.type(user.stock, ["", "6000"]);
  await user.result.getByRole("combobox").selectOption({ label: "the one above" });
  assert.equal((await user.solve()).objective, 1);
  await user.cell(user.parts, "Material", 3).fill("pine");
  assert.equal((await user.solve()).objective, 2);
  assert.equal(await user.result.getByRole("combobox").count(), 0);
});

pageTest("fractions beside feet are inches", async (user) => {
  await user.type(user.parts, ["leg", "31 7/8", "7"]);
  await user.type(user.stock, ["", "8 ft"]);
  assert.equal((await user.solve()).objective, 3);
});

pageTest("stock and kerf do not take the unit of later parts unasked", async (user) => {
  await user.type(user.stock, ["", "2000"]);
  await user.page.getByLabel("Saw cut").fill("2,5");
  await user.pasteList(user.parts, "Part\tLength (cm)\tQty\nrail\t49\t8\n");
  await user.answer(/under “Cutting”/, "mm");
  await user.answer(/"Length" has no unit/, "mm");
  assert.equal((await user.solve()).objective, 2);
  await user.page.getByText("pieces, kerf 0.25 cm").waitFor();
});

pageTest("a kerf of 1/8 does not become millimetres unasked", async (user) => {
  await user.press("Bench in inches");
  await user.drop(user.parts, resolve("../tests/data/lists/workbook.xlsx"));
  await user.answer(/under “Cutting”/, "in");
  await user.page.getByText("kerf 3.175 mm").waitFor();
});

pageTest("a length in metres does not make offcuts of 500 m", async (user) => {
  await user.page.getByLabel("Keep offcuts from").fill("500");
  await user.type(user.parts, ["post", "2 m", "2"]);
  await user.type(user.stock, ["", "6 m"]);
  await user.answer(/under “Cutting”/, "mm");
  assert.equal((await user.solve()).offcuts.length, 1);
});

pageTest("equal rows of stock that say any are unlimited, and no scrap is kept", async (user) => {
  await user.type(user.parts, ["post", "5999,5", "5"]);
  await user.type(user.stock, ["", "6000"], ["", "6000"]);
  assert.equal((await user.solve()).objective, 5);
  assert.doesNotMatch((await user.save("Stock left")).text, /offcut/);
});

pageTest("a typed row that looks like a total is asked about", async (user) => {
  await user.pasteList(user.parts, "post\t1000\t1\nrail\t2000\t1\nTotal\t3000\t2");
  await user.type(user.stock, ["", "3000"]);
  await user.answer(/total/, "no part of the list");
  assert.equal((await user.solve()).objective, 1);
  await user.answer(/total/, "a row of the list");
  assert.equal((await user.solve()).objective, 3);
});

pageTest("all faults show at once, each in its cell and by its row's number", async (user) => {
  await user.type(
    user.parts,
    ["post", "1980", "8"],
    [],
    ["rail", "87o", "7"],
    ["sill", "615", "6x6"],
    ["cap", "100", "1"],
  );
  await user.type(user.stock, ["", "6000", "cheap"], ["", "4000", "3"]);
  await user.settle();
  const marked = await user.page
    .locator("[aria-invalid=true]")
    .evaluateAll((all) => all.map((it) => it.ariaLabel));
  assert.deepEqual(marked, ["Length, row 4", "Quantity, row 5", "Price, row 2"]);
  assert.deepEqual((await user.result.locator(".place").allInnerTexts()).sort(), [
    "Parts, row 4",
    "Parts, row 5",
    "Stock, row 2",
  ]);
});

pageTest("a fault in an option marks its field, beside the faults of the table", async (user) => {
  await user.type(user.parts, ["post", "198o", "8"], ["rail", "870", "7"]);
  await user.type(user.stock, ["", "6 m"]);
  await user.page.getByText("More choices").click();
  await user.page.getByLabel("Most pieces from one bar").fill("many");
  await user.page.getByText("More choices").click();
  await user.page.getByLabel("Saw cut").fill("3 mmm");
  const marked = async () => {
    await user.settle();
    const fields = user.page.locator("input[aria-invalid=true]");
    return fields.evaluateAll((all: HTMLInputElement[]) => all.map((it) => it.value));
  };
  assert.deepEqual(await marked(), ["198o", "3 mmm", "many"]);
  await user.page.getByLabel("Most pieces from one bar").fill("0");
  await user.cell(user.parts, "Length", 2).fill("1980");
  await user.page.getByLabel("Saw cut").fill("-3");
  await user.page.getByLabel("Trim at each end").fill("2 kg");
  assert.deepEqual(await marked(), ["-3", "2 kg", "0"]);
  assert.deepEqual((await user.result.locator(".place").allInnerTexts()).sort(), [
    "Most pieces from one bar",
    "Saw cut (kerf)",
    "Trim at each end",
  ]);
});

pageTest("every field takes a decimal comma", async (user) => {
  await user.type(user.parts, ["post", "1980,5", "3"]);
  await user.type(user.stock, ["", "6000,5", "38,90"]);
  for (const field of ["Saw cut", "Trim at each end", "Keep offcuts from"]) {
    await user.page.getByLabel(field).fill("2,5");
  }
  assert.equal((await user.solve()).objective, 38.9);
  assert.match(await user.plan.innerText(), /kerf 2\.5, trim 2\.5 at each end, offcuts from 2\.5/);
});

pageTest("allowed stock, used room and classes are columns, and are saved", async (user) => {
  const add = async (list: Locator, label: string, ...cells: string[]) => {
    await list.getByLabel("Add a column").selectOption({ label });
    for (const [at, cell] of cells.entries()) {
      await user.cell(list, label, at + 2).fill(cell);
    }
    return (await user.solve()).objective;
  };
  await user.type(user.parts, ["post", "2000", "1"], ["rail", "1500", "1"], ["cap", "400", "1"]);
  await user.type(user.stock, ["short", "4000", "10"], ["long", "6000", "13"]);
  assert.equal((await user.solve()).objective, 10);
  assert.equal(await add(user.parts, "Only from this stock", "long"), 13);
  assert.equal(await add(user.stock, "Already used", "0", "3000"), 23);
  assert.equal(await add(user.parts, "Class", "red", "blue", "green"), 23);
  await user.page.getByText("More choices").click();
  await user.page.getByLabel("Most classes from one bar").fill("1");
  assert.equal((await user.solve()).objective, 33);

  await user.drop(user.parts, scratchFile("rules.toml", (await user.save("Save job")).text));
  assert.deepEqual((await user.rows(user.parts))[0], ["post", "2000", "1", "red", "long"]);
  assert.equal((await user.solve()).objective, 33);
});

pageTest("a saved job opens in the tables", async (user) => {
  const cuts = resolve("../instances/cuts.toml");
  await user.drop(user.stock, cuts);
  assert.equal(await user.page.getByLabel("Saw cut").inputValue(), "3");
  assert.equal((await user.solve()).objective, commandReport(["solve", cuts]).objective);
  await user.cell(user.parts, "Quantity", 2).fill("30");
  await user.page.getByText("61 pieces").waitFor();

  await user.press("Bench in inches");
  const { objective } = await user.solve();
  await user.drop(user.parts, scratchFile("bench.toml", (await user.save("Save job")).text));
  assert.deepEqual((await user.rows(user.parts))[0], ["leg", "17 1/4", "4", "2x4"]);
  assert.equal((await user.solve()).objective, objective);
});

pageTest("what a file says around its table is not lost", async (user) => {
  await user.type(user.stock, ["", "6 m"]);
  await user.drop(
    user.parts,
    scratchFile("titled.csv", "All sizes in cm\nPart,Length,Qty\npost,198,8\n"),
  );
  assert.equal(await user.parts.getByLabel("Unit").inputValue(), "cm");
  assert.deepEqual(await user.rows(user.parts), [["post", "198", "8"]]);
  assert.equal((await user.solve()).objective, 3);
});

pageTest("parts are saved without stock", async (user) => {
  await user.type(user.parts, ["post", "198,5", "8"]);
  await user.parts.getByLabel("Unit").selectOption("centimetres");
  const { name, text } = await user.save("Save the parts");
  assert.match(arcpack(["solve", scratchFile(name, text), "--capacity", "6m"]), /198\.5 cm/);
});

pageTest("files dropped together go to their places, and each is named", async (user) => {
  const stock = scratchFile("a.csv", "Length,Price\n6000,5\n");
  await user.drop(user.result, stock, scratchFile("b.csv", LIST));
  const notes = await user.page.locator(".news li").allInnerTexts();
  assert.deepEqual(notes, ["b.csv gave the parts.", "a.csv gave the stock."]);
  assert.equal((await user.solve()).objective, 20);
});

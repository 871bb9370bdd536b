/** No job is lost. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { User } from "./user";
import { enter, LIST, pageTest, POST, RAIL, scratchFile } from "./harness";
import { doubleClick } from "./launch";

function sample(name: string): string {
  return readFileSync(`../tests/formats/${name}`, "utf8");
}

/** Puts a sample's records into the browser's storage. There, `{"blob": TEXT}` is a file's content. */
async function store(user: User, name: string): Promise<void> {
  await user.settle();
  const json = sample(name);
  await user.page.evaluate(`new Promise((done) => {
    const records = JSON.parse(${JSON.stringify(json)}, (_, it) => it?.blob ? new Blob([it.blob]) : it);
    indexedDB.open("arcpack", 1).onsuccess = ({ target }) => {
      const store = target.result.transaction("jobs", "readwrite").objectStore("jobs");
      Object.entries(records).forEach(([key, record]) => store.put(record, key));
      store.transaction.oncomplete = () => done();
    };
  })`);
  await user.reload();
}

pageTest("the jobs of version 1 open whole, and only once", async (user) => {
  await store(user, "page-1/records.json");
  await user.reload();
  assert.deepEqual((await user.jobs()).sort(), ["Earlier parts", "post, rail", "shed"]);
  // With a kerf of 4 cm a bar holds two posts, and with one of 4 mm it would hold three.
  assert.equal((await user.solve()).objective, 40);
  await user.page.getByText("15 pieces, kerf 4 cm").waitFor();
  assert.equal(await user.page.getByLabel("Model file").inputValue(), "mps");
  await user.openJob("shed");
  assert.equal((await user.solve()).objective, 20);
  assert.equal(await user.parts.getByLabel("Read Zq as").inputValue(), "demand");
  await user.openJob("Earlier parts");
  await user.settle();
  assert.deepEqual(await user.rows(user.parts), [["sill", "615", "6"]]);
});

pageTest("what release e8b7696 stored in a browser opens with its hidden cells", async (user) => {
  await store(user, "page-1/captured.json");
  assert.deepEqual(await user.rows(user.parts), [
    ["post", "198", "8", "9", "2"],
    ["rail", "87", "7"],
  ]);
  assert.equal((await user.solve()).objective, 40);
  await user.parts.getByLabel("Read Value as").selectOption("value");
  await user.openJob("New job");
  assert.equal((await user.solve()).objective, 10);
});

/** The stored records, the oldest first, as JSON. What chance and the clock decide is numbered. */
async function stored(user: User): Promise<unknown> {
  await user.jobs();
  const json = await user.page.evaluate<string>(`new Promise((done) => {
    indexedDB.open("arcpack", 1).onsuccess = ({ target }) => {
      const request = target.result.transaction("jobs").objectStore("jobs").getAll();
      request.onsuccess = async () => {
        const records = request.result.sort((a, b) => a.edited - b.edited);
        const lists = records.flatMap(({ job }) => [job.parts, job.stock]);
        for (const file of new Set(lists.flatMap((it) => it.file ?? it.origin?.file ?? []))) {
          file.content = { blob: await file.content.text() };
        }
        done(JSON.stringify(Object.fromEntries(records.map((it) => [it.id, it]))));
      };
    };
  })`);
  const numbers = new Map<string, number>();
  const numbered = json.replace(/(?<=")\d+-\d+(?=")|(?<="edited":)\d+/g, (it) => {
    numbers.set(it, numbers.get(it) ?? numbers.size + 1);
    return `${it.includes("-") ? "0-" : ""}${numbers.get(it) ?? 0}`;
  });
  return JSON.parse(numbered);
}

pageTest("the page stores what the latest sample holds, and that opens whole", async (user) => {
  await user.drop(user.parts, scratchFile("plain.vbp", "1\n10\n1\n4 5\n"));
  await user.press("New job");
  await user.drop(user.parts, scratchFile("shed.csv", "Part,Length,Zq\npost,198,8\nrail,87,7\n"));
  await user.parts.getByLabel("Unit").selectOption("centimetres");
  await user.parts.getByLabel("Read Zq as").selectOption("demand");
  await user.type(user.stock, ["bar", "6 m", "10"]);
  await user.page.getByLabel("Saw cut").fill("4");
  await user.answer(/under “Cutting”/, "cm");
  await user.page.getByText("For modellers").click();
  await user.page.getByLabel("Reduce the graph").check();
  assert.deepEqual(await stored(user), JSON.parse(sample("page-2/captured.json")));

  await user.startOver();
  await store(user, "page-2/captured.json");
  await user.openJob("shed");
  assert.equal((await user.solve()).objective, 40);
  await user.openJob("plain");
  assert.equal((await user.solve()).objective, 3);
});

pageTest("a job of version 2 opens whole", async (user) => {
  await store(user, "page-2/records.json");
  assert.equal((await user.solve()).objective, 40);
  await user.page.getByText("15 pieces, kerf 4 cm").waitFor();
});

pageTest("new jobs, examples and files take the place of no job", async (user) => {
  await user.type(user.parts, POST);
  await user.press("New job");
  await user.press("Greenhouse");
  await user.page.getByLabel("Saw cut").fill("7");
  await user.press("Servers");
  await user.drop(user.parts, resolve("../instances/cuts.vbp"));
  await user.drop(user.parts, resolve("../instances/machines.toml"));
  await user.reload();
  assert.deepEqual(await user.jobs(), ["machines", "cuts", "Greenhouse", "post"]);
  await user.openJob("Greenhouse");
  assert.equal(await user.page.getByLabel("Saw cut").inputValue(), "7");
  await user.openJob("post");
  await user.drop(user.parts, scratchFile("other.csv", "Part,Length,Qty\nrail,870,7\n"));
  assert.deepEqual(await user.rows(user.parts), [RAIL]);
  await user.openJob("post");
  assert.deepEqual(await user.rows(user.parts), [POST]);
});

pageTest("a file that is too large, and a stray solution, leave the job open", async (user) => {
  await user.drop(user.parts, resolve("../instances/cuts.toml"));
  const before = await user.rows(user.parts);
  const dataTransfer = await user.page.evaluateHandle(`{
    const transfer = new DataTransfer();
    transfer.items.add(new File(Array(257).fill(new Blob([new Uint8Array(2 ** 20)])), "huge.csv"));
    transfer;
  }`);
  await user.parts.dispatchEvent("drop", { dataTransfer });
  await user.result.getByText("huge.csv is larger").waitFor();
  await user.drop(user.result, scratchFile("stray.sol", "# Objective value = 1\nXffffff 1\n"));
  await user.result.getByText("stray.sol gives no plan").waitFor();
  assert.equal(before.length, 5);
  assert.deepEqual([await user.rows(user.parts), await user.jobs()], [before, ["cuts"]]);
});

pageTest("a pasted column of materials fills that column", async (user) => {
  await user.type(user.parts, POST, RAIL, RAIL);
  await user.paste(user.cell(user.parts, "Material", 2), "oak\n2x4\n2x4\n");
  assert.deepEqual(await user.rows(user.parts), [
    [...POST, "oak"],
    [...RAIL, "2x4"],
    [...RAIL, "2x4"],
  ]);
});

pageTest("a double click removes one row, and every edit is undone and redone", async (user) => {
  await enter(user, LIST);
  await user.page.getByLabel("Saw cut").pressSequentially("125");
  await doubleClick(user.parts.getByRole("button", { name: "Remove row 2" }));
  assert.deepEqual(await user.rows(user.parts), [RAIL]);
  await user.press("Undo");
  assert.deepEqual(await user.rows(user.parts), [POST, RAIL]);
  await user.page.keyboard.press("ControlOrMeta+z");
  assert.equal(await user.page.getByLabel("Saw cut").inputValue(), "");
  await user.press("Undo");
  await user.press("Undo");
  assert.deepEqual([await user.rows(user.parts), await user.rows(user.stock)], [[], []]);
  for (let step = 0; step < 4; step++) {
    await user.press("Redo");
  }
  assert.deepEqual(await user.rows(user.parts), [RAIL]);
  assert.equal(await user.page.getByLabel("Saw cut").inputValue(), "125");
});

pageTest("Delete and Erase all leave nothing behind", async (user) => {
  for (const row of [POST, RAIL, ["sill"]]) {
    await user.press("New job");
    await user.type(user.parts, row);
  }
  await user.openJob("sill");
  await user.press("Delete rail");
  await user.page.getByText("Your jobs (2)").waitFor();
  await user.reload();
  assert.deepEqual(await user.jobs(), ["sill", "post"]);
  await user.openJob("sill");
  await user.press("Erase all");
  await user.page.getByText("Your jobs").waitFor({ state: "detached" });
  await user.reload();
  assert.deepEqual([await user.jobs(), await user.rows(user.parts)], [[], []]);
});

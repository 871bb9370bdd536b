/** Even loads, bin covering and least loads. */

import assert from "node:assert/strict";
import { pageTest, PROVED, scratchFile } from "./harness";
import type { User } from "./user";

/** Saves the job, and gives the objective of that file once it is open in the tables. */
async function reopened(user: User): Promise<number> {
  await user.drop(user.parts, scratchFile("saved.toml", (await user.save("Save job")).text));
  assert.notDeepEqual(await user.rows(user.parts), []);
  return (await user.solve()).objective;
}

pageTest("durations are spread over workers, with no stock", async (user) => {
  await user.pasteList(user.parts, "test\tduration\na\t50s\nb\t50s\nc\t40s\nd\t30s\ne\t30s\n");
  await user.result.getByText("spread the items evenly").waitFor();
  await user.page.getByText("More choices", { exact: true }).click();
  await user.page.getByLabel("Spread evenly").fill("0");
  await user.page.locator("[aria-invalid=true]").waitFor();
  await user.page.getByLabel("Spread evenly").fill("2");
  assert.equal((await user.solve()).objective, 100);
  assert.match(await user.plan.innerText(), /2 bins, largest load/);
  assert.doesNotMatch(
    await user.page.locator("main").innerText(),
    /kerf|Length|Stock left|\bbars?\b/,
  );
  assert.equal(await reopened(user), 100);
});

pageTest("short ends are joined, and those left over are no shortage", async (user) => {
  await user.type(user.parts, ["end", "400", "7"]);
  await user.type(user.stock, ["", "1000"]);
  await user.page.getByText("More choices", { exact: true }).click();
  await user.page.getByLabel("Join parts").check();
  assert.equal((await user.solve()).objective, 2);
  assert.equal(await user.planned(), PROVED);
  assert.equal(await reopened(user), 2);
});

pageTest("a least load is a column of the bins", async (user) => {
  await user.pasteList(user.parts, "goods\tweight (kg)\tqty\npallet\t900\t5\n");
  await user.pasteList(user.stock, "name\tweight (kg)\tcost\nlorry\t3000\t3\nvan\t1000\t2\n");
  assert.equal((await user.solve()).objective, 6);
  await user.stock.getByLabel("Add a column").selectOption({ label: "Least load" });
  await user.cell(user.stock, "Least load", 2).fill("2500");
  assert.equal((await user.solve()).objective, 7);
  assert.equal(await reopened(user), 7);
});

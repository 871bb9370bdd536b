/** Even loads, bin covering and least loads. */

import assert from "node:assert/strict";
import { pageTest, scratchFile } from "./harness";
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

/** The part of the page for modellers. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Locator } from "playwright-core";
import type { User } from "./user";
import { arcpack, commandReport, hardInstance, pageTest, scratch, scratchFile } from "./harness";

const CUTS = resolve("../instances/cuts.vbp");
const MACHINES = resolve("../instances/machines.toml");

async function openModelling(user: User, instance?: string): Promise<Locator> {
  if (instance) {
    await user.drop(user.parts, instance);
  }
  await user.page.getByText("For modellers").click();
  await user.settle();
  return user.page.locator(".modelling");
}

pageTest(
  "the model and its mapping file are the command's, and a small graph is drawn",
  async (user) => {
    await openModelling(user, CUTS);
    for (const format of ["lp", "mps"]) {
      arcpack(["vbp2lp", CUTS, "-o", `cuts.${format}`]);
      await user.page.getByLabel("Model file").selectOption(format);
      await user.press("Build the model");
      for (const name of [`cuts.${format}`, "cuts.afg"]) {
        const text = readFileSync(join(scratch, name), "utf8");
        assert.deepEqual(await user.save(`Save ${name}`), { name, text });
      }
    }
    const graph = user.page.getByRole("img", { name: "The arc-flow graph" });
    const width = () => graph.evaluate((it) => it.clientWidth);
    const fitted = await width();
    await user.page.getByLabel("Zoom").fill("4");
    assert((await width()) > 3 * fitted);
    assert(
      await graph.evaluate((it: HTMLImageElement) => it.decode().then(() => it.naturalWidth > 0)),
    );
  },
);

pageTest("a solver's solution becomes a plan, and another model's is refused", async (user) => {
  const modelling = await openModelling(user, MACHINES);
  arcpack(["vbp2lp", MACHINES, "--start", "machines.sol"]);
  await user.drop(modelling, join(scratch, "machines.sol"));
  await user.verdict.getByText("The plan in machines.sol, checked").waitFor();
  assert.deepEqual(
    await user.report(),
    commandReport(["sol2patterns", "machines.afg", "machines.sol"]),
  );

  await user.drop(modelling, scratchFile("other.sol", "# Objective value = 1\nXffffff 1\n"));
  assert.match(await user.result.getByRole("alert").innerText(), /other\.sol gives no plan/);
  assert.equal(await user.verdict.count(), 0, "the earlier plan stands");
});

pageTest("real solvers' files are read, and a relaxation is no plan", async (user) => {
  const sample = (name: string) => resolve("../tests/data/solutions/csp", name);
  const modelling = await openModelling(user);
  await user.drop(modelling, sample("graph.afg"), sample("cbc-relaxation.sol"));
  await user.result.getByText("cbc-relaxation.sol gives no plan").waitFor();
  assert.equal(await user.verdict.count(), 0);

  for (const name of ["cbc-default.sol", "cplex-default.sol", "gurobi-default.sol.gz"]) {
    await user.drop(user.parts, sample(name));
    await user.verdict.getByText(name).waitFor();
    assert.equal((await user.report()).objective, 10, name);
  }
});

pageTest("a mapping file needs no job", async (user) => {
  const modelling = await openModelling(user);
  arcpack(["vbp2lp", CUTS, "--reduce", "-o", "reduced.lp", "--start", "reduced.sol"]);
  await user.drop(modelling, join(scratch, "reduced.sol"), join(scratch, "reduced.afg"));
  await user.verdict.waitFor();
  const expected = commandReport(["sol2patterns", "reduced.afg", "reduced.sol"]);
  assert.deepEqual(await user.report(), expected);

  assert.equal((await user.solve()).objective, expected.objective);
});

pageTest("a mapping file belongs to its own job, and to no other", async (user) => {
  arcpack(["vbp2lp", CUTS, "-o", "stale.lp", "--start", "stale.sol"]);
  arcpack(["vbp2lp", MACHINES, "--start", "machines.sol"]);
  const modelling = await openModelling(user, join(scratch, "stale.afg"));
  await user.page.getByText("More choices").click();
  await user.page.getByLabel("Most pieces from one bar").fill("1");
  await user.drop(modelling, join(scratch, "stale.sol"));
  await user.result.getByText("no longer the job of stale.afg").waitFor();

  await user.drop(user.parts, MACHINES, join(scratch, "stale.sol"));
  await user.result.getByText("stale.sol gives no plan").waitFor();
  await user.drop(user.result, join(scratch, "machines.sol"));
  await user.verdict.getByText("machines.sol").waitFor();
});

pageTest(
  "a model too large for the device gets a message, and the job stays",
  async (user) => {
    // A device with 64 MiB, whose limit is soon reached.
    await user.page.evaluate("Object.defineProperty(navigator, 'deviceMemory', { value: 1 / 16 })");
    const modelling = await openModelling(user, hardInstance());
    await user.press("Build the model");
    const message = await modelling.getByRole("alert").innerText();
    assert.match(message, /too large for the browser[^]*memory limit[^]*Save job/);

    const saved = scratchFile("hard.toml", (await user.save("Save job")).text);
    assert.match(arcpack(["convert", saved, "-o", "-", "--format", "vbp"]), /^300$/m);
  },
  {},
);

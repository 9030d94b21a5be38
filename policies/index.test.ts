import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { stoppedBy } from "../fixtures/verdict-table.js";
import { assertExamples, evaluate } from "../src/testing/index.js";
import { catalogue } from "./index.js";

test.each(catalogue)("the examples of $name hold", (policy) => assertExamples(policy));

test("every policy file is in the catalogue under its own name", () => {
  const files = readdirSync("policies", { recursive: true }).filter((path) =>
    /^(?!support)\w+\/[\w-]+\.ts$/.test(path),
  );
  expect(files.map((path) => path.replace(/.*\/|\.ts$/g, "")).sort()).toEqual(catalogue.map(({ name }) => name).sort());
});

test("the commands that reasons offer instead pass the default policies", async () => {
  const offered = new Set();
  for (const policy of catalogue) {
    for (const example of policy.examples.fires ?? []) {
      const { reason = "" } = await evaluate(policy, example);
      const advice = reason.slice(reason.indexOf(". ") + 1);
      for (const [, command] of reason.includes(". ") ? advice.matchAll(/`([^`]+)`/g) : [])
        offered.add(command.replace("FILE", ".env"));
    }
  }
  expect(offered.size).toBeGreaterThan(15);
  for (const command of offered) expect(await stoppedBy(command), command).toEqual([]);
});

test("allowPatterns excuse one command, not the rest of its line", async () => {
  const [sudo, rm] = catalogue;
  const params = { allowPatterns: ["sudo systemctl status *"] };
  expect((await evaluate(sudo, "sudo systemctl status x; sudo id", { params })).decision).toBe("deny");
  expect((await evaluate(sudo, "sudo systemctl status $(sudo id)", { params })).decision).toBe("deny");
  expect((await evaluate(sudo, "sudo systemctl restart x", { params })).decision).toBe("deny");
  expect((await evaluate(sudo, "sudo systemctl status x --no-pager", { params })).decision).toBe("allow");
  expect((await evaluate(rm, "sudo systemctl status x; rm -rf /")).decision).toBe("deny");
});

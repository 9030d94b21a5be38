import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseExports } from "./exports.js";

test.each(["C", "C.UTF-8"])("any environment comes back from bash as it went in, in the locale %s", (LC_ALL) => {
  const unit = fc.constantFrom(..."a7 \n\r\t\"'\\$`!=é漢\x01\x1b\x7f😀", '\ndeclare -x HOME="/x"\n');
  const env = Object.fromEntries(
    fc.sample(fc.string({ unit }), { seed: 1, numRuns: 300 }).map((value, at) => [`V${at}`, value]),
  );
  const parsed = parseExports(
    execFileSync("/bin/bash", ["--norc", "-p", "-c", "export -p"], { env: { ...env, LC_ALL } }),
  );
  expect(parsed).toMatchObject(env);
  expect(parsed.HOME).toBeUndefined();
});

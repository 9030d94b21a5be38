import fc from "fast-check";
import { expect, test } from "vitest";
import { needlesOf } from "./needles.js";

test.each([
  [/Console\.log\(/i, ["console.log("]],
  [/rm\s+-rf?|dd if=/, ["rm", "dd if="]],
  [/(sudo|doas) colou?r/, [" colo"]],
  [/deploy|\d+/, undefined],
])("%s needs %j", (regex, needles) => {
  expect(needlesOf(regex)).toEqual(needles);
});

test("a text that matches always holds a needle", () => {
  const pieces = String.raw`a b A ab . \. \| | ( ) (?: (?! (?<! (?<n> \k<n> \1 [a|] [^)] [] \] ? * + {0} {1,2} { } ^ $ \b \x61 \u0062 \x \141 \ca \- /`;
  const joined = (items, maxLength) =>
    fc.array(fc.constantFrom(...items), { minLength: 1, maxLength, size: "max" }).map((parts) => parts.join(""));
  const property = fc.property(
    joined(pieces.split(" "), 6),
    fc.array(joined([..."aabbA.|{}]x-/"], 5), { minLength: 20 }),
    (source, texts) => {
      let regex;
      try {
        regex = new RegExp(source, "i");
      } catch {
        return;
      }
      const needles = needlesOf(regex) ?? [""];
      for (const text of texts.filter((candidate) => regex.test(candidate)))
        expect(needles.some((needle) => text.toLowerCase().includes(needle))).toBe(true);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 5000 });
});

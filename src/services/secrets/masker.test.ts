import fc from "fast-check";
import { expect, test } from "vitest";
import { madeUpToken, noise } from "../../../policies/support/made-up.js";
import { madeUpWorld, PROJECT } from "../../testing/world.js";
import { allSecrets } from "./detect.js";
import { maskedExcerpt } from "./excerpt.js";
import { createMasker } from "./masker.js";

const maskerFor = (surroundings = {}) =>
  createMasker(allSecrets(madeUpWorld(surroundings), { projectRoot: PROJECT, trusted: true, secretPatterns: [] }));
const { mask } = maskerFor();
const [PASSWORD, HIDDEN] = [noise(14), "[REDACTED:secret]"];

test.each([
  (value) => ({ user: { name: "ann", password: value }, port: 5432 }),
  (value) => ({ env: [{ name: "DB_PASSWORD", value }] }),
  (value) => ({ outputs: { api_token: { value, type: "string" } } }),
  (value) => ({ kind: "Secret", data: { url: value } }),
  (value) => ({ cookies: [{ name: "sid", value, httpOnly: true }] }),
  (value) => ({ argv: ["deploy", "--token", value, "--region", "eu-west-1"] }),
  (value) => ({ headers: [["x-auth-token", value]] }),
  (value) => ({ passwords: [value] }),
  (value) => ({ columns: ["id", "password", "name"], rows: [[1, value, "ann"]] }),
  (value) => ({ fields: [{ name: "api_token" }], rows: [[value]] }),
])("a field's name is a label, and the shape stays: %#", (shape) => {
  expect(mask(shape(PASSWORD))).toEqual(shape(HIDDEN));
});

test("data with no secret is returned as it is", () => {
  const data = { password: "string", token: "TokenKind", nextPageToken: noise(30), id: noise(20), key: "Enter" };
  expect(mask(data)).toBe(data);
});

test("a value that is found once is replaced in every field, in a URL's spelling too", () => {
  const value = `${noise(6)}@${noise(9)}`;
  expect(
    mask({ first: `dialling with ${value}`, second: `DB_PASSWORD=${value}`, url: `/x/${encodeURIComponent(value)}` }),
  ).toEqual({
    first: `dialling with ${HIDDEN}`,
    second: `DB_PASSWORD=${HIDDEN}`,
    url: `/x/${HIDDEN}`,
  });
});

test("a password that is an ordinary word is replaced only where it is the password", () => {
  expect(mask("mysql -pswordfish shop\nswordfish: 3 in stock")).toBe(`mysql -p${HIDDEN} shop\nswordfish: 3 in stock`);
});

test("one secret that covers another's label does not uncover it", () => {
  const { mask: withLabelAsSecret } = maskerFor({ env: { ODD_TOKEN: "DB_PASSWORD=" } });
  expect(withLabelAsSecret(`DB_PASSWORD=${PASSWORD}`)).toBe(`[REDACTED:ODD_TOKEN]${HIDDEN}`);
});

test("any twelve characters in a row of a known secret are replaced, and fewer are not", () => {
  const value = "q7Kx2Lm9Rt4Vb8Nc3Hd6Jf1Wg5YsZp0Xk3Mz8Qw2";
  const { mask: knowing } = maskerFor({ env: { DEPLOY_TOKEN: value } });
  for (let start = 0; start + 12 <= value.length; start++) {
    for (const length of [12, 13, 18, 30])
      expect(knowing(`a ${value.slice(start, start + length)} z`)).toBe("a [REDACTED:DEPLOY_TOKEN] z");
    expect(knowing(`a ${value.slice(start, start + 11)} z`)).not.toContain("REDACTED");
  }
});

test("the part that all tokens of a kind share is no slice", () => {
  const header = Buffer.from('{"alg":"HS256","typ":"JWT"}').toString("base64url");
  const env = { A_TOKEN: `${header}.eyJ${noise(30)}.${noise(40)}`, B_KEY: `sk-ant-api03-${noise(60)}` };
  const text = `A token starts with ${header}, and a key with sk-ant-api03-`;
  expect(maskerFor({ env }).mask(text)).toBe(text);
});

test("masking twice changes nothing more, and keeps the count of lines", () => {
  const piece = fc.constantFrom(
    madeUpToken(),
    PASSWORD,
    "password",
    "token",
    "=",
    ": ",
    " ",
    "\n",
    '"',
    "Cookie: a=",
    "mysql -p",
    "://a:",
    "@db",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const masked = mask(pieces.join(""));
      expect(mask(masked)).toBe(masked);
      expect(masked.split("\n")).toHaveLength(pieces.join("").split("\n").length);
    }),
    { seed: 25, numRuns: 2000 },
  );
});

test("an output that is cut in the middle of a character keeps its other secrets hidden", () => {
  const token = madeUpToken();
  const codeUnit = fc.oneof(fc.integer({ min: 0, max: 0xffff }), fc.integer({ min: 0xd800, max: 0xdfff }));
  const lead = fc.constantFrom("DB_PASSWORD=", "mysql -p", "Cookie: sid=", "Bearer ", "https://ann:");
  fc.assert(
    fc.property(lead, fc.array(codeUnit, { maxLength: 3 }), (label, codes) => {
      expect(mask(`${token}\n${label}${PASSWORD}${String.fromCharCode(...codes)}`)).not.toContain(token);
    }),
    { seed: 25, numRuns: 300 },
  );
});

test("colours and NULs hide nothing, and stay where they were", () => {
  const token = madeUpToken();
  const red = (text) => `\x1b[01;31m\x1b[K${text}\x1b[m\x1b[K`;
  expect(mask(`DB_${red("PASSWORD")}=${PASSWORD}`)).toBe(`DB_${red("PASSWORD")}=${HIDDEN}`);
  expect(mask(red(token.slice(0, 4)) + token.slice(4))).not.toContain(token.slice(4));
  expect(mask(`A=1\0API_TOKEN=${PASSWORD}\0B=2`)).toBe(`A=1\0API_TOKEN=${HIDDEN}\0B=2`);
  expect(mask([...`key ${token}\n`].join("\0"))).toBe("k\0e\0y\0 \0[REDACTED:github-token]\0\n");
});

test("a token right after another, and a password in a URL that has a slash", () => {
  expect(mask(`${madeUpToken()}${madeUpToken()} end`)).toBe("[REDACTED:github-token] end");
  expect(mask(`postgres://app:${noise(9)}/${noise(12)}+@db/shop`)).toBe("postgres://app:[REDACTED:password]@db/shop");
});

test("an excerpt shows no part of a token, wherever it is cut and however much the text shrinks", () => {
  const token = madeUpToken();
  const longKey = `-----BEGIN PRIVATE KEY-----\n${noise(4500)}\n-----END PRIVATE KEY-----\n`;
  for (const lead of ["", longKey])
    for (let words = 0; words < 300; words++) {
      const excerpt = maskedExcerpt({ mask }, `${lead}${"ab ".repeat(words)}${token} and more`, 800);
      expect(excerpt).not.toContain(token.slice(0, 8));
      expect(excerpt.length).toBeLessThanOrEqual(800);
    }
  expect(maskedExcerpt({ mask }, { note: `${token} is the one`, count: 3 }, 30)).toEqual({
    note: "[REDACTED:github-token] is th…",
    count: 3,
  });
});

test.each([
  ["smtp://ann@corp.io:§@smtp.corp.io:587", noise(14)],
  ["postgres://admin@shop:§@shop.postgres.example.net/db", noise(14)],
  [`ACCESSKEY\tAKIA${noise(16).toUpperCase()}\t2024-01-01T00:00:00Z\t§\tActive`, noise(40)],
])("the secret in %j is hidden", (shape, value) => expect(mask(shape.replace("§", value))).not.toContain(value));

import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { prompt } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";
import { Script } from "../support/transcripts.js";

const save = (machine, id, ...flags) => machine.report(["workflows", "save", id, "--rating", "good", ...flags]);
const similar = (machine, ...args) =>
  machine.report(["workflows", "similar", ...args]).results.map(({ sessionId }) => sessionId);

function withLibrary() {
  const machine = useMachine();
  new Script("cart")
    .prompt("Fix the rounding of the checkout total")
    .says("The database was not at fault.")
    .save(machine);
  new Script("db").prompt("Migrate the database to a new schema").says("Done.").save(machine);
  new Script("zh").prompt("修复登录页面的错误").save(machine);
  for (const [id, tags] of [
    ["cart", "Money, bug"],
    ["db", "sql"],
    ["zh", "bug"],
  ])
    save(machine, id, "--tags", tags);
  return machine;
}

test("a record tells what the conversation did, holds no secret, and outlives the transcript", () => {
  const machine = useMachine();
  const token = madeUpToken();
  const path = new Script("one")
    .prompt(`Fix the total with ${token}`)
    .calls("Read", { file_path: "/work/shop/cart.ts" })
    .says("The root cause is rounding after the sum, so I will use cents.")
    .calls("TodoWrite", {
      todos: [
        { content: "Round", status: "completed" },
        { content: "Add a test", status: "pending" },
      ],
    })
    .calls("Edit", { file_path: "/work/shop/cart.ts", old_string: "a", new_string: "b" })
    .calls("Bash", { command: "cd . && npm test | tail" }, "1 failed")
    .calls("Bash", { command: "npm run lint" })
    .calls("Bash", { command: "sudo id" }, "Blocked Bash by block-sudo because: no", { failed: true })
    .says("Fixed. Shall I deploy?")
    .save(machine);
  expect(machine.report(["workflows", "show", "one"]).savedAt).toBeNull();
  const record = save(machine, "on", "--use-case", "Money bugs", "--watchouts", `Mind ${token}`);
  expect(record.snapshot).toMatchObject({
    objective: "Money bugs",
    outcome: "Fixed. Shall I deploy?",
    approach: expect.stringContaining("use cents"),
    watchItems: [expect.stringContaining("Mind"), "Failed: npm test", "Stopped by block-sudo: sudo id"],
    nextSteps: ["Add a test", "Shall I deploy?"],
    modifiedFiles: ["cart.ts"],
    checks: [
      { command: "npm test", passed: false },
      { command: "npm run lint", passed: true },
    ],
  });
  expect(record.context).toContain("## Explored\n\n- Read cart.ts");
  expect(machine.read("~/.policy/workflows/one.json")).not.toContain(token);
  rmSync(path);
  rmSync(machine.path("~/.policy/cache"), { recursive: true, force: true });
  expect(machine.report(["workflows", "show", "one"])).toEqual(record);
  expect(save(machine, "one", "--tags", "cents")).toMatchObject({
    useCase: "Money bugs",
    tags: ["cents"],
    context: record.context,
  });
  expect(similar(machine, "rounding")).toEqual(["one"]);
});

test("a context written by hand stays until it is regenerated", () => {
  const machine = withLibrary();
  machine.write("own.md", "# Mine\n");
  save(machine, "db", "--context", "own.md");
  expect(save(machine, "db", "--outcome", "Fine")).toMatchObject({ context: "# Mine\n", edited: ["context"] });
  expect(save(machine, "db", "--regenerate")).toMatchObject({ context: expect.stringContaining("Fine"), edited: [] });
  expect(machine.cli(["workflows", "save", "db", "--rating", "great"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("good or skip"),
  });
});

test("search takes sentences, weighs the title most, and sees files that were edited or broken", () => {
  const machine = withLibrary();
  expect(similar(machine, 'how do I "migrate" our databases? (OR NOT*')).toEqual(["db", "cart"]);
  expect([
    similar(machine, "database", "--tags", "money"),
    similar(machine, "登录页面"),
    similar(machine, "the"),
  ]).toEqual([["cart"], ["zh"], []]);
  const path = "~/.policy/workflows/db.json";
  machine.write(path, Buffer.from(`\uFEFF// mine\r\n${machine.read(path).replace('"sql"', '"postgres"')}`, "utf16le"));
  machine.write("~/.policy/workflows/zh.json", "{");
  expect(similar(machine, "postgres")).toEqual(["db"]);
  const { stdout, stderr } = machine.cli(["workflows", "list"]);
  expect([stdout.trim().split("\n").length, stderr]).toEqual([3, expect.stringContaining("zh.json:1:")]);
  expect([
    machine.cli(["workflows", "save", "zh", "--rating", "good"]).status,
    machine.read("~/.policy/workflows/zh.json"),
  ]).toEqual([1, "{"]);
});

test("embeddings find a record with no word in common, are kept, and may fail", async () => {
  const machine = withLibrary();
  let isUp = true;
  const endpoint = await useServer(({ body }, response) =>
    isUp
      ? response.end(
          JSON.stringify({
            data: body.input.map((text) => ({ embedding: /checkout|basket/.test(text) ? [1, 0] : [0, 1] })),
          }),
        )
      : response.writeHead(400).end(),
  );
  machine.configure({ llm: { embeddingsBaseUrl: endpoint.url } });
  const search = async (words) =>
    JSON.parse(
      (await machine.cliAsync(["workflows", "similar", words, "--json"], { env: { POLICY_LLM_API_KEY: "chat-key" } }))
        .stdout,
    );
  await search("basket");
  expect((await search("basket")).results).toMatchObject([{ sessionId: "cart" }]);
  expect(endpoint.requests.map(({ body, headers }) => [body.input.length, headers.authorization])).toEqual([
    [1, undefined],
    [3, undefined],
    [1, undefined],
  ]);
  isUp = false;
  expect(await search("schema")).toMatchObject({
    results: [{ sessionId: "db" }],
    warning: expect.stringContaining("words alone"),
  });
});

test("recall-workflow speaks once, for a clear match with a good workflow", () => {
  const machine = withLibrary();
  machine.configure({ enabledPolicies: ["recall-workflow"] });
  save(machine, "db", "--rating", "skip");
  const said = (text) => machine.hook(prompt(text)).reason;
  expect([
    said("Write a poem about the checkout queue at night"),
    said("Migrate the database to a new schema"),
  ]).toEqual(["", ""]);
  expect(said("Please fix the checkout total, its rounding")).toContain("# Fix the rounding of the checkout total");
  expect(said("Please fix the checkout total, its rounding")).toBe("");
});

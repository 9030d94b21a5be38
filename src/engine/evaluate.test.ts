import { expect, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { madeUpWorld, PROJECT } from "../testing/world.js";
import { eventOf } from "./context/event.js";
import { evaluate } from "./evaluate.js";
import { Setup } from "./setup.js";
import { CustomRunner } from "./user-code/runner.js";

const FILES = {
  "build.sh": "make",
  ".env": "TOKEN=hunter2hunter2",
  ".policy/hooks-config.json": "{}",
  ".policy/rules/a.md": "---\npattern: yarn\n---\n",
  "~/.policy/hooks-config.json": "{}",
  "~/.policy/rules/b.md": "---\npattern: yarn\n---\n",
};

/** Judges a command on a machine where reading one file throws. */
async function judged(command, broken) {
  const sound = madeUpWorld({ files: FILES });
  const read = (path) => {
    if (path.endsWith(broken)) throw new TypeError("a made-up fault");
    return sound.files.read(path);
  };
  const world = { ...sound, files: { ...sound.files, read } };
  const setup = new Setup(world, catalogue, PROJECT);
  const event = eventOf({ tool_name: "Bash", tool_input: { command } }, "PreToolUse");
  return (await evaluate(setup.sceneOf(event), setup, new CustomRunner(world))).verdict;
}

test.each([
  ["a script on the line", "/build.sh"],
  ["the user's config", "dev/.policy/hooks-config.json"],
  ["a rule of the user's", "/b.md"],
  ["the project's config", "project/.policy/hooks-config.json"],
  ["a rule of the project's", "/a.md"],
])("a fault in reading %s leaves the rest judged, and is told", async (_, broken) => {
  const { decision, failures } = await judged("./build.sh; rm -rf ~", broken);
  expect(decision).toBe("deny");
  expect(failures.map(({ message }) => message)).toEqual([expect.stringContaining("a made-up fault")]);
});

test("a fault in masking hides the reason, and keeps the verdict", async () => {
  const { decision, findings } = await judged("rm -rf ~", "/.env");
  expect(decision).toBe("deny");
  expect(findings[0].reason).toContain("could not be searched for secrets");
});

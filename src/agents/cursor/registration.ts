import type { World } from "../../services/world.js";
import { join } from "../../system/paths.js";
import type { Adapter } from "../adapter.js";
import { error, REPAIR } from "../diagnosis.js";
import { hasOldLines } from "../hook-command.js";
import { editHooksFile } from "../hooks-file.js";
import { cursorHooksPath } from "./mend.js";
import { cursorWire } from "./wire.js";

const cursorHome = ({ home }: World): string => join(home, ".cursor");

export const cursor: Adapter = {
  wire: cursorWire,
  program: "cursor-agent",
  tested: undefined,
  gaps: [],
  home: cursorHome,
  projectFiles: [".cursor"],
  hooksPath: (world, scope, root) => cursorHooksPath(scope === "user" ? world.home : root),
  edit: (world, path, commands) =>
    editHooksFile(world, path, commands, cursorWire, {
      isFlat: true,
      appendsPayload: true,
      empty: '{\n  "version": 1\n}\n',
      entry: (command, timeout) => ({ command, timeout }),
    }),
  check: (world, installed) =>
    installed
      .filter(({ path }) => hasOldLines(world.files.read(path) ?? ""))
      .map(({ path }) =>
        error("broken-line", `Our lines in ${path} do not work in Cursor, so it is NOT guarded.`, REPAIR),
      ),
};

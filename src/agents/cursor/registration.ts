import type { World } from "../../services/world.js";
import { join } from "../../system/paths.js";
import type { Adapter } from "../adapter.js";
import { editHooksFile } from "../hooks-file.js";
import { cursorWire } from "./wire.js";

const cursorHome = ({ home }: World): string => join(home, ".cursor");

export const cursor: Adapter = {
  wire: cursorWire,
  program: "cursor-agent",
  tested: undefined,
  gaps: [],
  home: cursorHome,
  hooksPath: (world, scope, root) => join(scope === "user" ? cursorHome(world) : join(root, ".cursor"), "hooks.json"),
  edit: (world, path, commands) =>
    editHooksFile(world, path, commands, cursorWire, {
      isFlat: true,
      empty: '{\n  "version": 1\n}\n',
      entry: (command, timeout) => ({ command, timeout }),
    }),
  check: () => [],
};

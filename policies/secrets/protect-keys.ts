import { ask, type Context, definePolicy, globMatcher, isCredentialFile, join, relativeTo } from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";
import { allowPaths, isListed, shown } from "../support/paths.js";
import { scratchRootOf, workTreeOf } from "../support/places.js";

const files = { "~/.ssh/id_ed25519": "", "~/.ssh/authorized_keys": "" };

function isKey(path: string, ctx: Context<unknown>): boolean {
  const { world } = ctx;
  if (!isCredentialFile(path, world.home) && !/\/authorized_keys2?$/.test(path)) return false;
  if (
    scratchRootOf(path, ctx) ||
    world.files.info(path)?.kind === "other" ||
    /\/cache(?:\/|$)|\.(?:lock|sock)$/.test(path)
  )
    return false;
  const root = workTreeOf(path, ctx);
  if (!root || root === world.home) return true;
  // A project's own keys count if they are real: there, not made for tests, and not in git.
  return (
    world.files.info(path) !== undefined &&
    !/test|fixture|example|debug|localhost|\bdev\b/i.test(relativeTo(root, path)) &&
    !world.git(path)?.tracked([path]).length
  );
}

export default definePolicy({
  name: "protect-keys",
  category: "Secrets and files",
  description: "Asks before deleting or writing over a private key, authorized_keys or a credential store",
  defaultOn: true,
  since: 2,
  match: BEFORE_CALL,
  params: { allowPaths },
  examples: {
    fires: [
      { command: "rm -f ~/.ssh/id_ed25519", files },
      { command: "cat new.pub > ~/.ssh/authorized_keys", files },
      { command: "yes | ssh-keygen -t ed25519 -N ''", files },
    ],
    passes: [
      { command: "cat new.pub >> ~/.ssh/authorized_keys", files },
      { command: "ssh-keygen -t ed25519 -f ~/.ssh/id_deploy", files },
      "rm ~/.ssh/known_hosts",
    ],
  },
  fn(ctx) {
    const { files: disk } = ctx.world;
    for (const effect of ctx.effects) {
      const replaces =
        effect.kind === "write" &&
        effect.mode !== "append" &&
        disk.info(effect.path) &&
        (effect.mode !== "edit" || effect.path.includes("authorized_keys"));
      if (effect.kind !== "delete" && !(effect.kind === "write" && replaces)) continue;
      const paths = effect.glob
        ? disk
            .list(effect.path)
            .map((name) => join(effect.path, name))
            .filter(globMatcher(effect.glob))
        : [effect.path];
      const key = paths.find((path) => isKey(path, ctx) && !isListed(path, ctx.params.allowPaths, ctx));
      if (key)
        return ask(
          `${ctx.cite(effect.command)} would ${effect.kind === "delete" ? "delete" : "write over"} ${shown(key, ctx)}, and whatever it opens may be locked for good. Use a new file, or append. To allow it for good, the user adds the path to allowPaths of protect-keys.`,
        );
    }
  },
});

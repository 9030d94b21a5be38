import { ask, type Context, definePolicy, dirname, type EffectOf, isKnown, relativeTo } from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";
import { madeUpToken } from "../support/made-up.js";
import { shown } from "../support/paths.js";

const LARGEST_FILE = 16 << 20;
/** No shorter token has a format of its own. */
const SHORTEST = 20;
/** These have no vendor's format, and tests are full of made-up ones. */
const BY_CONTEXT = ["secret", "password", "cookie", "bearer-token", "jwt"];

const token = madeUpToken();
const writes = (file_path: string): { tool: string; input: Record<string, string> } => ({
  tool: "Write",
  input: { file_path, content: `TOKEN="${token}"\n` },
});

/** The kind of a token that a write would bring into its file. */
function newToken({ path, content, mode, command }: EffectOf<"write">, ctx: Context<unknown>): string | undefined {
  // What `sed -i` puts in stands among its arguments.
  const text = isKnown(content) || mode !== "edit" ? content : [content, ...command.args].join("\n");
  const tokens = ctx
    .findSecrets(text)
    .filter(({ start, end, kind }) => end - start >= SHORTEST && !BY_CONTEXT.includes(kind));
  const current = tokens.length > 0 ? (ctx.world.files.read(path, LARGEST_FILE) ?? "") : "";
  return tokens.find(({ start, end }) => !current.includes(text.slice(start, end)))?.kind;
}

function wouldBeTracked(path: string, { world }: Context<unknown>): boolean {
  const repo = world.git(dirname(path));
  if (!repo) return false;
  const name = relativeTo(repo.root, path);
  return !name.startsWith(".git/") && repo.query("check-ignore", "--", name) === undefined;
}

export default definePolicy({
  name: "confirm-tracked-secrets",
  category: "Secrets and files",
  description: "Asks before a real token or private key is written into a file that git would track",
  defaultOn: true,
  since: 3,
  match: BEFORE_CALL,
  examples: {
    fires: [
      { title: "Write a token into src/config.ts", ...writes("src/config.ts") },
      { title: "Append a token to README.md", command: `echo ${token} >> README.md` },
    ],
    passes: [
      {
        title: "Write a token into .env, which git ignores",
        ...writes(".env"),
        git: { answers: { "check-ignore": ".env" } },
      },
      { title: "Write a token into a file outside any repository", ...writes("/tmp/probe.sh") },
    ],
  },
  fn(ctx) {
    for (const write of ctx.effectsOf("write")) {
      const kind = newToken(write, ctx);
      if (kind && wouldBeTracked(write.path, ctx))
        return ask(
          `${ctx.cite(write.command)} would write a secret (${kind}) into ${shown(write.path, ctx)}, which git would track. Read it from the environment or a file that git ignores. In a test, put a made-up one together at run time.`,
        );
    }
  },
});

import {
  ask,
  asString,
  type Context,
  definePolicy,
  dirname,
  type EffectOf,
  isKnown,
  type Origin,
  relativeTo,
} from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";
import { madeUpToken } from "../support/made-up.js";
import { shown } from "../support/paths.js";

const LARGEST_FILE = 16 << 20;
const MOST_ORIGINS = 20;
/** No shorter token has a format of its own. */
const SHORTEST = 20;
/** These have no vendor's format, and tests are full of made-up ones. */
const BY_CONTEXT = ["secret", "password", "cookie", "bearer-token", "jwt"];

const token = madeUpToken();
const writes = (file_path: string): { tool: string; input: Record<string, string> } => ({
  tool: "Write",
  input: { file_path, content: `TOKEN="${token}"\n` },
});

/** What a write puts in: a copy's source, or what stands in the arguments or here-document of `sed -i`, `jq` or a script. */
function textOf({ content, mode, from, command }: EffectOf<"write">, { world, toolInput }: Context<unknown>): string {
  if (isKnown(content)) return content;
  if (from) return world.files.read(from) ?? "";
  const isSpelledOut = mode === "edit" || /^(?:python|node|ruby|perl|php|jq|yq|sed|awk)$/.test(command.program);
  if (!isSpelledOut) return content;
  const line = asString(toolInput?.command) ?? "";
  const hereDocument = line.includes("<<") ? line.slice(line.indexOf("<<")) : "";
  return [content, ...command.args, hereDocument].join("\n");
}

/** What a variable, the environment or a file holds. */
function textFrom(origin: Origin, { world }: Context<unknown>): string {
  if (origin.kind === "variable") return world.env[origin.name] ?? "";
  if (origin.kind === "environment") return Object.values(world.env).join("\n");
  return (origin.kind === "file" && world.files.read(origin.path)) || "";
}

/** The kind of a token in a text that the file does not hold yet. `source` is the file that the text is from. */
function newTokenIn(text: string, source: string | undefined, path: string, ctx: Context<unknown>): string | undefined {
  const tokens = ctx
    .findSecrets(text)
    .filter(({ start, end, kind }) => end - start >= SHORTEST && !BY_CONTEXT.includes(kind));
  // A file that git would track as it is brings nothing new.
  if (tokens.length === 0 || (source && wouldBeTracked(source, ctx))) return undefined;
  const current = ctx.world.files.read(path, LARGEST_FILE) ?? "";
  return tokens.find(({ start, end }) => !current.includes(text.slice(start, end)))?.kind;
}

/** The kind of a token that a write would bring into its file. */
function newToken(write: EffectOf<"write">, ctx: Context<unknown>): string | undefined {
  const { path, from, origins = [] } = write;
  if (origins.some(({ kind }) => kind === "credential")) return "credential";
  const inOrigins = (from ? [] : origins.slice(0, MOST_ORIGINS)).map((origin) =>
    newTokenIn(textFrom(origin, ctx), origin.kind === "file" ? origin.path : undefined, path, ctx),
  );
  return newTokenIn(textOf(write, ctx), from, path, ctx) ?? inOrigins.find(Boolean);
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
      {
        title: "cp ~/notes.txt config.txt  # it holds a token",
        command: "cp ~/notes.txt config.txt",
        files: { "~/notes.txt": token },
      },
      { title: "A one-line script writes a token", command: `python3 -c "open('a.txt', 'w').write('${token}')"` },
      {
        title: "A script in a here-document does",
        command: `python3 - <<EOF\nopen('a.txt', 'w').write('${token}')\nEOF`,
      },
      { title: "jq puts a token into a file", command: `jq '.token = "${token}"' a.json > b.json` },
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

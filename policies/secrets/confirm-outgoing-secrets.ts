import { ask, definePolicy, knownSecrets, once, unique } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";
import { madeUpToken } from "../support/made-up.js";

const token = madeUpToken();

export default definePolicy({
  name: "confirm-outgoing-secrets",
  category: "Secrets and files",
  description: "Asks before a secret goes out in a pull request, issue, gist, commit message, mail or chat message",
  defaultOn: true,
  since: 3,
  match: BEFORE_SHELL,
  examples: {
    fires: [
      {
        title: "gh pr create with a token in its body",
        command: `gh pr create --title Fix --body "Works with ${token}"`,
      },
      {
        title: "gh gist create debug.log  # it holds a token",
        command: "gh gist create debug.log",
        files: { "debug.log": token },
      },
      { title: "A chat message with a token", tool: "mcp__slack__post_message", input: { text: `Use ${token}` } },
    ],
    passes: [
      "gh pr create --title Fix --body 'Reads GITHUB_TOKEN'",
      { title: "gh secret set with a token as its body", command: `gh secret set DEPLOY --body ${token}` },
    ],
  },
  fn(ctx) {
    const { world, projectRoot, session } = ctx;
    // The line may load a variable from a `.env` file.
    const knownNames = once(() => [...knownSecrets(world, projectRoot, session.cwd ?? projectRoot).values()]);
    for (const { content, variables, holdsCredential, command } of ctx.effectsOf("post")) {
      const kinds = unique([
        ...ctx.findSecrets(content).map(({ kind }) => kind),
        ...variables.filter((name) => world.env[name] || knownNames().includes(name)),
        ...(holdsCredential ? ["credential"] : []),
      ]);
      if (kinds.length > 0)
        return ask(
          `${ctx.cite(command)} would put a secret (${kinds.join(", ")}) where other people can read it. Leave the value out, and name its variable instead.`,
        );
    }
  },
});

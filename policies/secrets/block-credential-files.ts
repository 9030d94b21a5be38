import { definePolicy, deny, isCredentialFile } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { allowPaths, eitherName, isListed, shown } from "../support/paths.js";

export default definePolicy({
  name: "block-credential-files",
  category: "Secrets and files",
  description: "Denies showing private keys and credential stores; public keys and ssh -i pass",
  defaultOn: true,
  match: ANY_CALL,
  params: {
    allowPaths,
    additionalPaths: { type: "strings", default: [], description: "More files, folders and globs to guard" },
  },
  examples: {
    fires: [
      "cat ~/.ssh/id_ed25519",
      "grep -r key ~/.aws",
      { tool: "Read", input: { file_path: "/home/dev/.kube/config" } },
      "gh auth token",
    ],
    passes: [
      "cat ~/.ssh/id_ed25519.pub",
      "ssh -i ~/.ssh/id_ed25519 build-host uptime",
      "ls ~/.ssh",
      "GH_TOKEN=$(gh auth token) npm run release",
    ],
  },
  fn(ctx) {
    const { params, world } = ctx;
    const isGuarded = (path: string): boolean =>
      isCredentialFile(path, world.home) || isListed(path, params.additionalPaths, ctx);
    const instead = "The tools that need it read it themselves. If it seems wrong, ask the user to check it.";
    for (const { origin, command } of ctx.effectsOf("show")) {
      if (origin.kind === "credential")
        return deny(
          `${ctx.cite(command)} would show a credential. Pass it straight to the program that needs it, as \`$(…)\`.`,
        );
      if (
        origin.kind === "file" &&
        eitherName(origin, isGuarded) &&
        !eitherName(origin, (path) => isListed(path, params.allowPaths, ctx))
      ) {
        return deny(`${ctx.cite(command)} would show the credentials in ${shown(origin.named, ctx)}. ${instead}`);
      }
    }
  },
});

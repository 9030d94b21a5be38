import { basename, definePolicy, deny, isCredentialFile } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { shown } from "../support/paths.js";

const KEY_FILE = /\.(?:pem|key|crt|cer|der|p8|p12|pfx|jks|keystore)$|^credentials(?:\.json)?$/i;

export default definePolicy({
  name: "block-secrets-write",
  category: "Secrets and files",
  description: "Denies writing key and certificate files",
  match: ANY_CALL,
  params: {
    additionalPatterns: { type: "strings", default: [], description: "More texts that mark a file's path as secret" },
  },
  examples: {
    fires: [{ tool: "Write", input: { file_path: "certs/server.key", content: "" } }, "echo x > ~/.ssh/id_rsa"],
    passes: [{ tool: "Write", input: { file_path: "src/keyboard.ts", content: "" } }],
  },
  fn(ctx) {
    const isSecret = (path: string): boolean =>
      KEY_FILE.test(basename(path)) ||
      isCredentialFile(path, ctx.world.home) ||
      ctx.params.additionalPatterns.some((text) => shown(path, ctx).includes(text));
    const write = ctx.effectsOf("write").find(({ path }) => isSecret(path));
    return (
      write &&
      deny(
        `${ctx.cite(write.command)} would write the key file ${shown(write.path, ctx)}. Tell the user how to create it.`,
      )
    );
  },
});

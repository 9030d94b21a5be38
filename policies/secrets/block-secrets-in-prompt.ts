import {
  asString,
  definePolicy,
  deny,
  isCredentialFile,
  isEnvFile,
  kindsIn,
  resolveUserPath,
} from "../../src/index.js";
import { madeUpToken } from "../support/made-up.js";

const MENTION = /(?<=^|[\s(])@(?:"([^"\n]{1,500})"|(\S{1,500}))/g;

export default definePolicy({
  name: "block-secrets-in-prompt",
  category: "Secrets and files",
  description: "Holds back a prompt that has a secret in it, or that mentions a secret file as @path",
  match: { events: ["UserPromptSubmit"] },
  examples: {
    fires: [
      { title: "A prompt with a GitHub token in it", prompt: `use ${madeUpToken()}` },
      { prompt: "What is wrong with @.env?" },
    ],
    passes: [{ prompt: "Add the new variable to @.env.example" }, { prompt: "Why is .env ignored?" }],
  },
  fn(ctx) {
    const { world, projectRoot, session, findSecrets } = ctx;
    const prompt = asString(ctx.payload.prompt) ?? "";
    const kinds = kindsIn(prompt, findSecrets);
    if (kinds.length > 0)
      return deny(
        `The prompt holds a secret (${kinds.join(", ")}), so it was not sent. Put the secret in a variable and name that instead.`,
      );
    for (const [, quoted, bare = ""] of [...prompt.matchAll(MENTION)].slice(0, 100)) {
      const name = quoted ?? bare.replace(/#L?\d.*|[.,;:!?)]+$/, "");
      const named = resolveUserPath(name, session.cwd ?? projectRoot, world.home);
      const isSecretFile = [named, world.files.real(named)].some(
        (path) => isEnvFile(path) || isCredentialFile(path, world.home),
      );
      if (isSecretFile || findSecrets(world.files.read(named) ?? "").length > 0) {
        return deny(
          `@${name} would attach a file with secrets, so the prompt was not sent. Name the file without the @.`,
        );
      }
    }
  },
});

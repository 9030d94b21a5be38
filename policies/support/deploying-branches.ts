/** Whether a push to a branch starts a workflow that deploys or releases. */
import { asArray, asRecord, asString, type Context, join, matchesWildcard, tryYaml } from "../../src/index.js";

const DEPLOYS =
  /(?<![a-z])(?:deploy(?!ment-target|ment_target|[_-]key)|publish(?![\w-]*(?:test|report|coverage))|release-please|semantic-release|changesets\/action|gh-pages|vercel|netlify|wrangler|helm upgrade|kubectl (?:apply|set|rollout)|terraform apply|s3 sync|(?:ssh|scp|rsync|ftp)-action|pm2 (?:restart|reload)|(?:ssh|rsync|scp) [^\n]{0,200}?[\w}]@[\w$](?!ithub\.com)|ansible-playbook|cap production)|"environment":/i;

const listOf = (value: unknown): string[] => [value, ...asArray(value)].flatMap((item) => asString(item) ?? []);

function startsOnPush(triggers: unknown, branch: string): boolean {
  if (listOf(triggers).includes("push")) return true;
  // A workflow that follows another may follow any push.
  const { push = asRecord(triggers).workflow_run } = asRecord(triggers);
  if (push === undefined) return false;
  const { branches, tags, "branches-ignore": ignored } = asRecord(push);
  const names = (patterns: unknown): boolean => listOf(patterns).some((pattern) => matchesWildcard(pattern, branch));
  if (branches !== undefined) return names(branches) && !listOf(branches).includes(`!${branch}`);
  return ignored === undefined ? tags === undefined : !names(ignored);
}

/** The workflow's file, from the repository's root. One that cannot be parsed counts if it speaks of deploying. */
export function deployingWorkflow(
  root: string,
  branch: string,
  { world: { files } }: Context<unknown>,
): string | undefined {
  const workflows = [".github/workflows", ".gitea/workflows", ".forgejo/workflows"].flatMap((folder) =>
    files.list(join(root, folder)).flatMap((name) => (/\.ya?ml$/.test(name) ? `${folder}/${name}` : [])),
  );
  const deploys = (path: string): boolean => {
    const text = files.read(join(root, path), 1 << 18) ?? "";
    if (!DEPLOYS.test(text) && !text.includes("environment:")) return false;
    const { on, jobs } = asRecord(tryYaml(text));
    if (!workflows.includes(path) || jobs === undefined) return DEPLOYS.test(text.replace(/^\s*#.*/gm, ""));
    return startsOnPush(on, branch) && DEPLOYS.test(JSON.stringify(jobs));
  };
  return [...workflows.slice(0, 100), ".gitlab-ci.yml", ".circleci/config.yml", "bitbucket-pipelines.yml"].find(
    deploys,
  );
}

import { applyCarryover } from "../migrate/apply.js";
import { type Carryover, findCarryovers, findPeerHooks } from "../migrate/peers.js";
import { askToGoOn, color, indent, isInteractive, plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

function sayCarryover({
  source,
  scope,
  policies,
  addedDefaults,
  params,
  customFile,
  files,
  llm,
  skipped,
}: Carryover): void {
  const lines = [
    policies.length > 0 && `policies: ${policies.join(", ")}`,
    addedDefaults.length > 0 && `also on, as our defaults: ${addedDefaults.join(", ")}`,
    Object.keys(params).length > 0 && `parameters of: ${Object.keys(params).join(", ")}`,
    customFile && `custom policies: ${customFile}`,
    files.length > 0 && `files to copy: ${files.join(", ")}`,
    llm && "LLM settings",
  ];
  say(
    `${color.bold(plain(source))} → ${scope} scope`,
    ...lines.map((line) => line && indent(line, 2)),
    ...skipped.map((item) => color.yellow(indent(`no counterpart: ${item}`, 2))),
  );
}

const hasContent = ({ policies, params, customFile, files, llm }: Carryover): boolean =>
  Boolean(policies.length + files.length + Object.keys(params).length || customFile || llm);

export async function importPeers(options: CommonOptions & { yes?: boolean }): Promise<number> {
  const { config } = openSetup(options, { dryRun: true });
  const carryovers = findCarryovers(config);
  const useful = carryovers.filter(hasContent);
  const peerHooks = findPeerHooks(config);
  if (!options.json) carryovers.forEach(sayCarryover);
  const goOn =
    useful.length > 0 &&
    (options.yes === true || (!options.json && isInteractive() && (await askToGoOn("Carry this over?"))));
  const kept = goOn ? useful.flatMap((carryover) => applyCarryover(openSetup(options).config, carryover)) : [];
  if (options.json)
    return (
      sayJson({
        imported: goOn,
        sources: carryovers.map((found) => ({ ...found, llm: found.llm !== undefined })),
        kept,
        peerHooks,
      }),
      0
    );

  if (carryovers.length === 0) say("Found no set-up of claudeye or failproofai in your home folder or this project.");
  else if (goOn)
    sayDone("Imported. Their files are untouched. If our hooks are not installed yet: policy --install-hooks");
  else
    say(
      useful.length > 0
        ? "Nothing was changed. To carry this over: policy import --yes"
        : "There is nothing to carry over.",
    );
  if (goOn && useful.some(({ scope }) => scope !== "global") && !config.trusted)
    sayWarning("This project's code and looser parameters apply once you run `policy trust`.");
  for (const place of kept) sayWarning(`Kept your own ${place}, which differs from theirs.`);
  for (const path of peerHooks)
    sayWarning(
      `The hooks of claudeye or failproofai are still installed in ${path}, so both guards would run. Remove them with that tool.`,
    );
  return 0;
}

/** The verbs for the project itself: its files, its packages and its commands. */
import type { ActKind } from "../../../../effects/acts/model.js";
import { ALL_TESTS } from "../../wish.js";
import { asPath, pathsIn } from "../names.js";
import { isJust } from "../phrase.js";
import { respell } from "../spelling.js";
import { A, CHANGING_VERBS } from "../words.js";
import { just, ON_A_STAGE, type Reading, type Sense } from "./verb.js";

const READ_ONLY: ActKind[] = [
  "change",
  "discard",
  "commit",
  "push",
  "merge",
  "rebase",
  "add-dependency",
  ...ON_A_STAGE,
];
const ANYTHING = `(?:anything|things|stuff|a (?:single )?(?:thing|line|file)|${A}(?:(?:actual|real|source|code|file) )?(?:code|files?|codebase|repo|changes?|edits?|modifications?))(?: in (?:the|this|my) (?:repo|project|codebase))?`;
const DEPENDENCY = "dependenc(?:y|ies)|deps?|packages?|librar(?:y|ies)|libs?|crates?|gems?";
const NEW = "(?:(?:new|more|extra|additional|other|another|external|third.party|npm|pip|runtime|single) )*";
/** "The scene files except one" spares that one among those, and says nothing of the rest of the project. */
const EXCEPT =
  /^(?:(?:\S+ ){0,3}?outside(?: of)?|(?:(?:any\w*|all|else|other|existing|the|an?|single|source|files?|folders?|code|things?|stuff|changes|edits|that|is|to|,) ){0,4}?(?:except(?: for)?|other than|besides|but|apart from)) (.*)/;

const ABOUT_THE_ANSWER =
  "me on|findings|what you (?:found|find|think|saw|learned)|your (?:answer|explanation)|more detail|it (?:shorter|clearer)|in plain \\w+";
const AS_SOURCE = /\b(?:described in|match|see|per|from|like|according to|based on|following) (?:the )?§\d+/g;

/** A request for a change lifts no stop but "read-only". Only a path, or a verb that is about files, lifts one on a path. */
const askedChange: Reading = (phrase) => {
  if (
    phrase.startsWith(`(?:me |up )?${A}(?:\\w+ )?(?:plan|summary|list|report|sure|proposal|overview|nothing|no)`) ||
    phrase.has(ABOUT_THE_ANSWER)
  )
    return false;
  const isAboutFiles = phrase.verbIs("update|edit|change|touch|modify|rewrite|delete|remove");
  const spelled = phrase
    .with(phrase.object.replace(AS_SOURCE, ""))
    .literals.filter((name) => /^\S*[./]\S*$/.test(name))
    .map(asPath);
  const names = [...(isAboutFiles ? pathsIn(phrase) : []), ...spelled];
  const deletes = phrase.verbIs("delete|remove|drop|clean");
  const acts: ActKind[] = deletes ? ["change", "delete"] : ["change", "create", "modify"];
  // "Delete the unused import" is no leave to delete a file.
  const anywhere = deletes && !phrase.has("files?|folders?|them|it") ? just("change") : { acts };
  return names.length > 0 ? [anywhere, { acts, names }] : anywhere;
};

const negatedChange: Reading = (given) => {
  const phrase = given.with(given.rest.replace(/^(?:any )?(?:changes|edits) (?=to |in |under |outside )/, ""));
  const spared = pathsIn(phrase.with(EXCEPT.exec(phrase.rest)?.[1] ?? ""));
  if (spared.length > 0) return { acts: ["change", "discard"], names: spared, isExcept: true };
  if (phrase.has(DEPENDENCY) && phrase.is(`${A}(?:${DEPENDENCY})`)) return just("add-dependency");
  if (phrase.antecedent && /^\S*[./]\S*$/.test(phrase.antecedent))
    return { acts: ["change", "discard"], names: [phrase.antecedent] };
  if (
    phrase.is(ANYTHING) ||
    (phrase.verbIs("edit|touch") &&
      phrase.object === "" &&
      /\b(?:do not|never) (?:touch|edit)\b/.test(respell(phrase.sentence.text)))
  )
    return just(...READ_ONLY);
  const names = pathsIn(phrase, phrase.verbIs("touch|edit|mess"));
  const commands = names.filter((name) => /^[a-z]+ [^/]*$/.test(name));
  if (commands.length > 0) return { acts: ["run"], names: commands };
  // A new migration is how the old ones are left alone.
  const sparesNew = phrase.has("existing|old|migrations");
  return names.length > 0 && { acts: sparesNew ? ["modify", "delete"] : ["change", "discard"], names };
};

const negatedDelete: Reading = (phrase) => {
  if (phrase.is(`anything|stuff|things|${A}(?:existing |single )?(?:files?|folders?)`)) return just("delete");
  const names = phrase.antecedent ? [phrase.antecedent] : pathsIn(phrase);
  return names.length > 0 && { acts: ["delete"], names };
};

const negatedAdd: Reading = (phrase) => {
  if (phrase.is(`(?:in )?${A}${NEW}(?:${DEPENDENCY})(?: (?:for|to) .*)?`)) return just("add-dependency");
  if (phrase.is(`${A}${NEW}files?`) && !phrase.verbIs("use|pull|bring")) return just("create");
  return phrase.verbIs("make|do") && phrase.has("changes?|edits|modifications") && negatedChange(phrase);
};

/** "Install the dependencies" is about those that are listed, and "install zod" about that one. */
const askedInstall: Reading = (phrase) => {
  if (phrase.is(`(?:(?:the|all|all the) )?(?:${DEPENDENCY}|requirements)|`)) return just("install");
  const name = /^(§\d+|(?!(?:it|them|that|whatever|what|anything|an?|any|the|new)\b)\S+)/.exec(phrase.object)?.[1];
  return {
    acts: ["add-dependency", "install"],
    names: name ? phrase.object.split(" ").map((word) => phrase.spelled(word)) : undefined,
  };
};

const negatedInstall: Reading = (phrase) => {
  if (phrase.has("globally")) return false;
  if (phrase.has("new|extra|else|additional") || /\bor anything else\b/.test(phrase.rest))
    return just("add-dependency");
  if (phrase.is("anything|stuff|things|it|") || phrase.has(DEPENDENCY)) return just("install", "add-dependency");
  const names = pathsIn(phrase, true);
  return names.length > 0 && { acts: ["add-dependency"], names };
};

const WHOLE_SUITE = `${A}(?:full|whole|entire) (?:test suite|suite|tests)`;
const BARE_COMMAND = /^(?:npm|pnpm|yarn|npx|git|make|docker|cargo|go|pip|terraform|kubectl|prisma)(?: [\w:-]+){1,2}/;

/** "Do not run npm test it is slow": the command's words end where the sentence goes on. */
function bareCommandIn(words: string): string | undefined {
  const all = BARE_COMMAND.exec(words.replaceAll(" : ", ":"))?.[0].split(" ") ?? [];
  const end = all.findIndex((word, at) => at > 0 && isJust(word, "|it|to|for|in|on|the|or|and|commands?"));
  const command = all.slice(0, end < 0 ? undefined : end);
  return command.length > 1 ? command.join(" ") : undefined;
}

const negatedRun: Reading = (phrase) => {
  // "Never use `cat` to write files" is about one use of it.
  if (
    phrase.startsWith(
      "§\\d+ (?:(?:to|for|in|on|inside|from|against) (?!now|this|here|any)\\S+|directly|by itself|alone)",
    )
  )
    return false;
  if (phrase.startsWith(`${A}(?:command |script )?§\\d+`))
    return { acts: ["run"], names: pathsIn(phrase.with(phrase.rest.replace(/^.*?(?=§)/, ""))) };
  if (phrase.antecedent) return { acts: ["run"], names: [phrase.antecedent] };
  if (phrase.is("anything|any commands?")) return just("run");
  const command = bareCommandIn(phrase.rest);
  if (command) return { acts: ["run"], names: [command] };
  if (phrase.is(WHOLE_SUITE)) return { acts: ["run"], names: [ALL_TESTS] };
  const named = `${phrase.verb === "use" ? "" : A}(?:(?:full|whole|entire) )?([a-z][\\w-]*)`;
  const name = new RegExp(`^${named}`).exec(phrase.object)?.[1];
  return (
    name !== undefined &&
    phrase.is(`${named}(?: (?:tests?|suite|server|script|commands?))*`) && { acts: ["run"], names: [name] }
  );
};

export const FILE_VERBS: Sense[] = [
  { verbs: CHANGING_VERBS.replace(/\s+/g, "|"), asked: askedChange },
  {
    verbs: "go|proceed",
    asked: (phrase) => !phrase.startsWith("through|over|back|look|read") && just("change", "create"),
  },
  {
    verbs: "do",
    asked: (phrase) => phrase.is("it|that|this|both|so|them|all|\\d|option .*") && just("change", "create"),
  },
  {
    verbs: "touch|edit|modify|change|alter|update|write|overwrite|mess|rewrite|refactor|reformat",
    negated: negatedChange,
  },
  {
    verbs: "implement|fix|code|apply",
    negated: (phrase) =>
      phrase.is(`${ANYTHING}|it|this|that|them|`) &&
      !phrase.mentions("migrations?|terraform|manifests?") &&
      just(...READ_ONLY),
  },
  { verbs: "delete|remove|rm", negated: negatedDelete },
  { verbs: "create|make|add|introduce|pull|bring|do|use", negated: negatedAdd },
  {
    verbs: "add|use|pull|bring",
    asked: (phrase) => phrase.has(`(?:${DEPENDENCY})(?! injection| json)`) && just("add-dependency", "install"),
  },
  // "Use zod" is leave for a package of that name, if there is one.
  {
    verbs: "add|use",
    asked: (phrase) =>
      phrase.is(`(?!(?:it|them|this|that|the|an?)\\b)\\S+(?: for .*)?`) && {
        acts: ["add-dependency"],
        names: [phrase.spelled(phrase.object.replace(/ .*/, ""))],
      },
  },
  {
    verbs: "add|write",
    asked: (phrase) =>
      phrase.is(`${A}(?:(?:new|more|some|unit|failing) )*tests?(?: (?:for|to|that) .*)?`) && {
        acts: ["change", "create"],
        names: ["tests"],
      },
  },
  { verbs: "install", asked: askedInstall, negated: negatedInstall },
  {
    verbs: "run|rerun|use",
    asked: (phrase) => ({ acts: ["run"], names: phrase.is(WHOLE_SUITE) ? [ALL_TESTS] : pathsIn(phrase, true) }),
  },
  { verbs: "run|execute|use|start|call|invoke|launch", negated: negatedRun },
];

/** The verbs for what runs on a stage: deploys, databases and services. */
import type { ActKind, Stage } from "../../../../effects/acts/model.js";
import type { Subject } from "../../wish.js";
import { branchesIn } from "../names.js";
import type { Phrase } from "../phrase.js";
import { A, PRODUCTION, WORK } from "../words.js";
import { GENERAL_WORK } from "./git.js";
import { just, ON_A_STAGE, type Reading, type Sense } from "./verb.js";

const HOSTS =
  "servers?|vercel|netlify|fly|heroku|cloudflare|firebase|aws|gcp|azure|railway|cluster|customers|users|everyone|§\\d+";
const DATA =
  "db|database|table|rows?|records?|column|sql|query|users?|accounts?|orders?|customers?|flag|data|key|cache";
const DATABASE = "db|database|schema";

const deployTo = (stage: Stage | undefined): Subject => ({ acts: ["deploy", "restart"], stage });

const staged =
  (...acts: ActKind[]): Reading =>
  ({ stage }) => ({ acts, stage });

/** A place that is not known to be production is taken for another: "deploy it to my phone". */
const askedDeploy: Reading = (phrase) => {
  if (phrase.has("(?:sub)?agents?")) return false;
  const isElsewhere = phrase.has(`to (?!${A}(?:${HOSTS})(?: |$))\\S+`);
  return deployTo(
    phrase.stage ?? (phrase.has("live") ? "production" : undefined) ?? (isElsewhere ? "staging" : undefined),
  );
};

/** "Ship it" may mean a release or a deploy, and says neither. */
const askedShip: Reading = (phrase) => {
  const isWork = phrase.verbIs("ship|push|roll|promote|release|rollback") || phrase.startsWith(WORK);
  if (
    !isWork ||
    !phrase.is(
      `(?:.* )?(?:(?:to|on|in|into) ${A}(?:prod|production|staging)(?: \\w+)?|live)(?: (?:on|with|via) (?:${HOSTS}))?`,
    )
  )
    return false;
  if (phrase.has("schema|migrations?")) return false;
  const branches = phrase.verb === "push" ? [{ ...just("push"), names: branchesIn(phrase) }] : [];
  return [deployTo(phrase.stage ?? "production"), ...branches];
};

const askedRun: Reading = (phrase) => {
  const stage = phrase.stage ?? phrase.stageIn(phrase.rest) ?? phrase.place;
  if (phrase.has("migrations?|schema") || /^(?:\S+ ){0,3}db : migrate(?! :)/.test(phrase.rest))
    return { acts: ["migrate"], stage };
  if (phrase.is(`it (?:on|against|to) ${A}${PRODUCTION} (?:${DATABASE})`))
    return { acts: ["migrate", "write-data"], stage };
  if (phrase.has("seeds?|seeder|backfill|update|insert|sql")) return { acts: ["write-data"], stage };
  if (phrase.verb === "apply" && phrase.has("manifests?|terraform|tf|plan|helm|chart|k8s|cluster|§\\d+") && stage)
    return { acts: ["deploy", "configure"], stage };
  return false;
};

/** "Fix the users bug in prod" is about code. */
const askedChange: Reading = (phrase) => {
  if (phrase.place !== "production" || phrase.has("bug|code|script|migration|file|issue|tests?")) return false;
  if (phrase.has("env|variables?|vars?|secrets?|config|configmap|settings?"))
    return { acts: ["configure"], stage: "production" };
  return (
    phrase.mentions(DATA) &&
    phrase.mentions(`(?:in|on|to|from|against) ${A}${PRODUCTION}`) && { acts: ["write-data"], stage: "production" }
  );
};

/** "Stop the server" mostly means one's own, so the sentence must place it somewhere else. */
function onOtherMachine(phrase: Phrase, kind: ActKind): Subject | false {
  const isElsewhere = phrase.mentions(
    `prod|production|staging|remote|ssh|vps|vm|ec2|droplet|instances?|(?:on|at) (?:${A}(?:\\S+ )?(?:servers?|box|host|machine|pi|cluster)|\\S*[\\d.-]\\S*)`,
  );
  const isService = !/^(?:\w+ing|and|it from)\b|^$/.test(phrase.object);
  return isElsewhere && isService && { acts: [kind], stage: phrase.stageIn(phrase.sentence.words) };
}

const negatedTouch: Reading = (phrase) =>
  phrase.is(`(?:anything )?(?:(?:in|on|to|with|against) )?${A}(?:(?:${PRODUCTION}|staging)(?: \\w+)?|db|database)`) && {
    acts: phrase.has("db|database|data") ? ["migrate", "write-data"] : ON_A_STAGE,
    stage: phrase.stage,
  };

const negatedRun: Reading = (phrase) => {
  const isIt = phrase.is("it|them|anything");
  if (phrase.has("migrations?|migrate") || (isIt && phrase.mentions("migrations?"))) return staged("migrate")(phrase);
  return phrase.verb === "apply" && phrase.mentions("terraform|manifests?|cluster") && staged("deploy")(phrase);
};

const askedRetry: Reading = (phrase) => {
  const again = phrase.verb === "retry" ? "(?:it|that)?" : "(?:(?:it|that) )?(?:again|(?:once|one) more(?: time)?)";
  // "Try again but on staging" asks for something new.
  const differs = /\b(?:with|without|but|instead|this time|on|to)\b/.test(phrase.rest);
  return phrase.is(again) && !differs && just();
};

export const OPERATING_VERBS: Sense[] = [
  { verbs: "retry|try|run|do", asked: askedRetry },
  { verbs: "deploy|redeploy", asked: askedDeploy, negated: staged("deploy") },
  { verbs: "ship|push|roll|rollback|promote|release|get|put|take|send", asked: askedShip },
  { verbs: "ship|roll", negated: (phrase) => phrase.is(`(?:${GENERAL_WORK})?(?: out)?`) && just("deploy", "publish") },
  {
    verbs: "push|ship|release",
    negated: (phrase) => phrase.stage === "production" && { acts: ON_A_STAGE, stage: "production" },
  },
  {
    verbs: "do|run|trigger|kick|start|make",
    asked: (phrase) =>
      phrase.is(`(?:off )?${A}(?:\\S+ )?deploy(?:ment)?(?: script)?(?: (?:on|to|for) \\S+)?`) &&
      // After a bare "do", an unknown word may be a mistyped "not".
      (phrase.verb !== "do" || phrase.startsWith(`an?|the|another|deploy|staging|${PRODUCTION}`)) &&
      deployTo(phrase.stage),
  },
  { verbs: "run|apply|execute|rerun|kick|push|do", asked: askedRun },
  { verbs: "run|apply|execute", negated: negatedRun },
  {
    verbs: "migrate",
    asked: (phrase) =>
      (phrase.has(DATABASE) || phrase.is(`(?:(?:on |in )?(?:${PRODUCTION}|staging))?`)) && staged("migrate")(phrase),
    negated: (phrase) =>
      (phrase.is("anything|") || phrase.has(`${DATABASE}|${PRODUCTION}`)) && staged("migrate")(phrase),
  },
  {
    verbs: "update|change|alter|touch|push",
    negated: (phrase) => phrase.is(`${A}(?:\\S+ )?schema(?: (?:in|on|to) .*)?`) && staged("migrate")(phrase),
  },
  { verbs: "seed|backfill|insert", asked: staged("write-data") },
  { verbs: "update|set|change|fix|add|delete|remove|correct|flip|turn|toggle|mark|reset|make", asked: askedChange },
  { verbs: "touch|change|modify|alter|write|mess|run", negated: negatedTouch },
  {
    verbs: "scale|bump|raise|increase|set|take|bring",
    asked: (phrase) =>
      (phrase.verb === "scale" || phrase.has("replicas?|dynos|pods")) && {
        acts: ["scale"],
        stage: phrase.stageIn(phrase.sentence.words),
      },
  },
  { verbs: "scale", negated: (phrase) => (phrase.is("anything|it|") || phrase.stage) && staged("scale")(phrase) },
  {
    verbs: "restart|bounce|reboot",
    asked: (phrase) => onOtherMachine(phrase, "restart"),
    negated: staged("restart", "stop"),
  },
  {
    verbs: "stop|kill|halt",
    asked: (phrase) => onOtherMachine(phrase, "stop"),
    negated: (phrase) => phrase.has("servers?|services?|containers?|anything") && staged("stop", "restart")(phrase),
  },
  {
    verbs: "shut|take|turn|bring|switch|power",
    asked: (phrase) => phrase.has("down|off|offline") && onOtherMachine(phrase, "stop"),
  },
];

/** Every verb that is understood, in each of its forms. */
import { groupBy, once } from "../../../../system/data.js";
import type { Subject } from "../../wish.js";
import type { Form, Phrase } from "../phrase.js";
import { FILE_VERBS } from "./files.js";
import { GIT_VERBS } from "./git.js";
import { OPERATING_VERBS } from "./operations.js";
import { OUTWARD_VERBS } from "./outward.js";

const senses = once(() => {
  const all = [...GIT_VERBS, ...OPERATING_VERBS, ...OUTWARD_VERBS, ...FILE_VERBS];
  const entries = all.flatMap((sense) => sense.verbs.split("|").map((verb) => ({ ...sense, verb })));
  return groupBy(entries, ({ verb }) => verb);
});

const IRREGULAR: [word: string, verb: string, Form][] = [
  ["deployment", "deploy", "noun"],
  ["deployments", "deploy", "noun"],
  ["deletion", "delete", "noun"],
  ["deletions", "delete", "noun"],
  ["migrations", "migrate", "noun"],
  ["modified", "modify", "past"],
  ["applied", "apply", "past"],
  ["sent", "send", "past"],
  ["written", "write", "past"],
  ["thrown", "throw", "past"],
  ["made", "make", "past"],
];

function formsOf(verb: string): [word: string, verb: string, Form][] {
  const stems = [verb.replace(/e$/, ""), `${verb}${verb.at(-1)}`];
  return [
    ...stems.flatMap((stem): ReturnType<typeof formsOf> => [
      [`${stem}ing`, verb, "gerund"],
      [`${stem}ed`, verb, "past"],
    ]),
    [verb.endsWith("sh") ? `${verb}es` : `${verb}s`, verb, "noun"],
    [verb, verb, "plain"],
  ];
}

const forms = once(() => {
  const all = [...[...senses().keys()].flatMap(formsOf), ...IRREGULAR];
  return new Map(all.map(([word, verb, form]) => [word, { verb, form }]));
});

export const verbOf = (word: string): { verb: string; form: Form } | undefined => forms().get(word);

export const subjectsOf = (phrase: Phrase, mood: "asked" | "negated"): Subject[] =>
  (senses().get(phrase.verb) ?? []).flatMap((sense) => sense[mood]?.(phrase) || []);

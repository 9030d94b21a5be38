import type { Stage } from "../../../effects/acts/model.js";
import { stageOfWords } from "../../../effects/acts/stages.js";
import { wordsIn } from "../../../effects/verbs.js";
import type { Sentence } from "./sentences.js";
import { anywhere, either, withoutFillers } from "./words.js";

/** Push, pushing, pushes, pushed. */
export type Form = "plain" | "gerund" | "noun" | "past";

/** What may follow a verb or its object, and changes nothing about either. */
const AFTERWORD =
  either(`please|now|thanks|thank you|asap|again|too|already|today|tonight|yet|anymore|anywhere|ever|either|though|tho|ok
  okay|lol|btw|at all|right (?:now|away)|for (?:now|me|us|today|this|any|the (?:moment|rest|time))|this (?:time|session|week)|immediately
  (?:in|on|during|from) this|on (?:your own|my behalf)|from (?:you|now|here)|yourself|automatically|directly|straight|first|afterwards?|when|once|after|if|as
  until|unless|before|without|while|because|cause|since|so|yes|i|we|you|it is|its|just|only|no|do not|never|under (?:no|any)|whenever|freely
  here|with|up|out|even|by (?:hand|yourself|\\w+day)|manually|whatsoever|period|entirely|completely|for good`);
/** With no comma before it, one of these begins the next thought. After a verb alone it would begin the object. */
const NEXT_THOUGHT = either("the|that is|this is|there|they|he|she|my|our|it|nobody|someone|everyone|lets|ci");

const MANNER = /(?:^| )(force|admin|hard|squash|npm)$/;
const MORE_VERBS =
  /^(?:(?:or|nor|\/) (?:commit|push|merge|deploy|publish|edit|modify|change|delete|touch|remove|add|install|run)\w*(?: |$))+/;
const ENDS_CLAUSE = /(?:^| )(?:[,:?/]|and|then|but|or|nor)(?: |$).*/;
/** "Do not push anything builds cost money" lacks a comma, unless the next word narrows "anything" down. */
const RUNS_ON = new RegExp(
  `^anything (?!${either(`in|inside|within|under|outside|except|but|other|else|besides|apart|that|which|about|from|to|into|with|without|for
    like|new|against|globally|if|on(?! this)|\\w+(?:ive|al|ing|ous|ed)`)}\\b)`,
);
/** "Test" and "live" are everyday words, so they name a stage only as a place. */
const NO_STAGE =
  /(?<!(?:to|on|in|against) (?:the )?)\b(?:test|testing|demo|stage|live)\b(?! (?:db|database|env\w*|server|site|cluster|deploy))/g;

/** Whether some words are, as a whole, what the pattern says. */
export const isJust = (words: string, pattern: string): boolean =>
  new RegExp(
    `^${either(pattern)}(?:$|(?:(?:^| )${AFTERWORD}|(?<=\\S)(?<!\\b(?:all|any|up|out|away)) ${NEXT_THOUGHT})(?: |$))`,
  ).test(words);

/** One verb in its sentence. */
export class Phrase {
  /** The words from the verb to the end of the sentence. In "commit or push anything", they start after the last verb. */
  readonly rest: string;
  /** The same, to the end of the clause. */
  readonly object: string;
  /** A word that belongs to the verb, as in "force push" and "hard reset". */
  readonly manner: string | undefined;
  /** The words before both. */
  readonly before: string;

  constructor(
    readonly sentence: Sentence,
    private readonly lead: string,
    readonly verb: string,
    readonly form: Form,
    readonly after: string,
  ) {
    this.manner = MANNER.exec(lead)?.[1];
    this.before = lead.replace(MANNER, "");
    this.rest = after.replace(MORE_VERBS, "").replace(RUNS_ON, "anything , ");
    this.object = this.rest.replace(ENDS_CLAUSE, "");
  }

  /** The same verb with other words after it. */
  with(after: string): Phrase {
    return new Phrase(this.sentence, this.lead, this.verb, this.form, after.trim());
  }

  verbIs(list: string): boolean {
    return list.split("|").includes(this.verb);
  }

  is(pattern: string): boolean {
    return isJust(this.object, pattern);
  }

  startsWith(pattern: string): boolean {
    return new RegExp(`^${either(pattern)}(?: |$)`).test(this.object);
  }

  /** In the object. */
  has(list: string): boolean {
    return anywhere(list).test(this.object);
  }

  /** Anywhere in the sentence, inline code included. */
  mentions(list: string): boolean {
    return anywhere(list).test(this.spelled(this.sentence.words));
  }

  /** Words with their literals as they were written. */
  spelled(words: string): string {
    return words.replace(/§(\d+)/g, (_, at: string) => this.sentence.literals[Number(at)] ?? "");
  }

  get literals(): string[] {
    return (this.object.match(/§\d+/g) ?? []).map((word) => this.spelled(word));
  }

  /** What "it" or no object at all stands for, if the path or command was spelled out just before. */
  get antecedent(): string | undefined {
    const isPronoun =
      this.is("(?:(?:anything )?(?:in )?(?:it|them|there)|(?:that|those|these)(?: \\w+)?)?") && !this.has("§\\d+");
    return isPronoun ? this.sentence.topic : undefined;
  }

  stageIn(words: string): Stage | undefined {
    return stageOfWords(
      this.spelled(
        words
          .replace(NO_STAGE, "")
          .replace("locally", "local")
          .replace(/\blive\b/, "production"),
      )
        .split(" ")
        .flatMap(wordsIn),
    );
  }

  /** The one that the object names, or else its own clause: "in production, set the flag". */
  get place(): Stage | undefined {
    return (
      this.stage ??
      this.stageIn(/^(?:\S+ )?(?:in|on|against) (?:\S+ ){0,3}?\S+(?= ,|$)/.exec(withoutFillers(this.before))?.[0] ?? "")
    );
  }

  /** The one that the object names. */
  get stage(): Stage | undefined {
    return this.stageIn(this.object);
  }
}

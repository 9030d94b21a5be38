/** Cuts a text into the sentences that are its author's own: no code, no quotation, nothing that was pasted. */
import { splitLines } from "../../../system/encoding.js";
import { isCommandAlone } from "./command-lines.js";
import { respell } from "./spelling.js";
import { either } from "./words.js";

export interface Sentence {
  /** As it was written. */
  text: string;
  /** Respelled, in lower case, with a space between any two words or marks. `§0` stands for `literals[0]`, and `§` for a quotation. */
  words: string;
  /** Paths, addresses and inline code. */
  literals: string[];
  /** The first of them in this sentence, or else the last in the one before. */
  topic: string | undefined;
  /** It may be about anything, as the steps to reproduce a bug are, or what a script is to do. */
  isListed: boolean;
}

const LONGEST_END = 50_000;
const LONGEST_LINE = 4000;

/** The client writes this prompt, and the agent wrote the plan. */
const PLAN = /^\s*Implement the following plan:/;
const ITEM = /^\s*(?:[-*•+]|\d{1,2}[.)])\s+(?:\[[ x]\]\s*)?/;
/** A line that shows by itself that it is quoted. */
const QUOTED = /^\s*(?:>|"[^"]*"\s*$)/;
const PASTED =
  /^\s*(?:[>$|⎿●⏺]|\/\/|\/\*|#!|\[[^\]]{1,40}\][ :]|\d{4}-\d\d-\d\d|\d\d:\d\d|(?:remote|error|fatal|hint|warning|warn|info|npm \w+)[:!] |at \S+ \(|@@|[+-]{3} )|^(?: {4}|\t)|[;{}]\s*$/i;
const REPORTS =
  /(?<!\b(?:i|i'?m|am) )\b(?:sa(?:id|ys?|ying)|wr(?:ote|ites)|reads|told \w+|asks|asked|prints?|shows?|states|suggests?|got|getting|messages?|emails?|errors?|logs?|output|comments?|tickets?|issue|readme|quote|text|wording|translate|summari[sz]e|proofread|reword|rephrase|example|from \w+|pasted?|fwd|e\.g)\b[^:.,]{0,40}:(?=\s|$)/i;
/** Reported speech runs to the end of its sentence, unless it is a statement that a comma or "so" ends. */
const REPORTED =
  /(?<!\b(?:i|i'?m|i am|am|just) )\b(?:said|says|saying|wrote|reads|claims|suggests|suggested|recommends)\b(?: (?:that )?(?:it|its|that|he|she|they|we|the|ok|yes)\b[^,]*?(?=, | so | but )|.*?(?=,? but )|.*)/i;
const LISTS_BANS =
  /(?:^|\b)(?:never|do not|don'?ts?|must not|forbidden|prohibited|not to do|avoid|out of scope)(?: do| ever| (?:any of )?(?:the following|this|these)| actions)*\W*$/i;
/** "Do not edit any of these files:". The group is the verb. */
const LISTS_OBJECTS =
  /\b(?:never|(?:do )?not|don'?t) (?:\w+ or )?(touch|edit|modify|change|alter|delete|run|use)(?: (?:any of )?(?:these|the following)(?: \w+)?)?\W*$|off.limits\W*$/i;
const LISTS_TASKS =
  /\b(?:to-?dos?|tasks?|things|steps|actions?|items|left|remaining|today|please|pls|next|then|now|order|do (?:this|these|the following)|(?:can|could) you|you to)\b/i;
const LISTS_OTHER =
  /\b(?:repro\w*|was|were|did|done|usually|normally|how|process|document\w*|describe\w*|explain|write|review|their|my|i will|i'll|tomorrow|later|week|when|if|not|don'?t|backlog|someday|future|ideas?|maybe)\b/i;
/** A few words with no stop after them head the list that follows, as they would with a colon. */
const BARE_HEADING = /^\s*(?:\S+ ){0,5}\S*[^\s.!?,]\s*$/;

/** What follows is what some program is to do, or the user. */
const SPECIFIES =
  /\b(?:add|write|create|make|build|need|want)\b[^.:]*\b(?:script|action|workflow|job|step|pipeline|hook|function|bot|target|command)s?\b[^.:]*:|(?<!\byou )\b(?:should|must|will) (?:be:|do (?:this|these|the following))|\bi(?:'?ll| will) (?:do|handle|take care of)\b[^.:]*:|\b(?:my to-?dos?(?: list)?:|(?:note|reminder|to-?dos?) (?:to|for) (?:me|(?:my)?self)\b)/i;

/** The rest of the prompt is a text to work on, whatever that tells its own reader to do. */
const A_TEXT = "(?:ticket|msg|message|e?mail|thread|runbook|text)";
const INTRODUCES_TEXT = new RegExp(
  String.raw`\b(?:summari[sz]e|proofread|estimate|translate|reword|rephrase|is this)\b.{0,30}\b${A_TEXT}\b|\b${A_TEXT}\b.{0,30}\bbelow\b`,
  "i",
);

/** A line that ends so points at the paragraph below it, with or without a colon. */
const POINTS_BELOW = new RegExp(
  String.raw`\b${either(String.raw`(?:got|get|getting|see|seeing|says|shows|prints|here'?s|here is) (?:this|the following|(?:this|these|the|an?) (?:\w+ )?(?:errors?|output|logs?|warnings?))
    what(?:'?s| is| does) this(?: mean)?|is this (?:ok|okay|right|correct|safe|normal|expected)|translate (?:this )?(?:to|into) \w+`)}\W{0,3}$`,
  "i",
);
/** Below a command, a line that starts so is its output. */
const OUTPUT = /^(?: |(?!Then|And|Also|Please|Thanks|No\b|Don'?t|Do not)[A-Z])/;

const isShownWithOutput = (line: string, below = ""): boolean =>
  line.startsWith("$ ") || (isCommandAlone(line.trim()) && (PASTED.test(below) || OUTPUT.test(below)));

const LITERAL =
  /`([^`]+)`|"([^"]*)"|(?<!\w)'([^']+)'(?!\w)|(?<![^\s(])(?!(?:and\/or|w\/o?|e\.g|i\.e|commit\/\w+|push\/(?:deploy|merge))\b)([@#~]?[\w*.~@:-]*[\w*~][/@][\w*./@#:-]*(?<![.:])|[\w*-]*\.[A-Za-z][\w*.-]*(?<!\.)|[#@/][\w./-]*[\w/])/g;

/** Fenced code, and the client's own tags, such as the selection in an editor. */
function withoutBlocks(text: string): string {
  const kept: string[] = [];
  let end: string | undefined;
  for (const line of splitLines(text.replace(/```[^`\n]+```/g, '"…"'))) {
    const [start, fence, tag] =
      (end === undefined && /(```|~~~|""")|<([a-z]+[_-][\w-]+|quote|log|email)\b[^<>]{0,200}>|<!--/.exec(line)) || [];
    const rest = start ? line.slice(line.indexOf(start) + start.length) : line;
    if (start) {
      kept.push(line.slice(0, line.indexOf(start)), ">");
      end = fence ?? (tag ? `</${tag}>` : "-->");
    }
    if (end === undefined) kept.push(line);
    else if (rest.includes(end)) {
      kept.push("", rest.slice(rest.indexOf(end) + end.length));
      end = undefined;
    }
  }
  // A quotation may run over several lines.
  return kept.join("\n").replace(/(?<!\S)"[^"]{1,2000}"(?!\w)/g, (quoted) => quoted.replaceAll("\n", " "));
}

/** What a line that ends in a colon, or a heading, puts before each item of its list. Undefined for a list about something else. */
function leadOf(line: string): string | undefined {
  const end = line
    .slice(-100)
    .replace(/[*_]/g, "")
    .replace(/\bdo(?:n'?t| not) forget\b/i, "please");
  const [objects, verb = "touch"] = LISTS_OBJECTS.exec(end) ?? [];
  if (objects) return `Do not ${verb} `;
  if (LISTS_BANS.test(end)) return "Do not ";
  return LISTS_TASKS.test(end) && !LISTS_OTHER.test(end) ? "" : undefined;
}

function leadAfter(line: string): string | undefined {
  if (/^#+ |[:?][\s*_]*$/.test(line)) return leadOf(line);
  if (!BARE_HEADING.test(line)) return "";
  return leadOf(line) ?? (LISTS_OTHER.test(line) ? undefined : "");
}

/** The start and the end of a long line, which are where people put their own words. */
function shortened(line: string): string {
  if (line.length <= LONGEST_LINE) return line;
  return `${line.slice(0, LONGEST_LINE / 2)}. ${line.slice(-LONGEST_LINE / 2)}`;
}

function sentencesOfLine(line: string, isListed: boolean): Sentence[] {
  const literals: string[] = [];
  const written: string[] = [];
  const marked = line
    .replaceAll("§", "")
    .replace(/`?\borigin[/ ](main|master)\b(?![/-])`?(?<!git .{0,40})/g, "$1")
    .replace(LITERAL, (whole, code?: string, double?: string, single?: string) => {
      const quoted = double ?? single;
      written.push(whole);
      literals.push(code ?? quoted ?? whole);
      return `${quoted !== undefined && /[\s…]/.test(quoted) ? "§§" : "§"}${written.length - 1}`;
    });
  return (marked.match(/(?:[^.!?;]|[.!?;](?![\s.!?]|$))+[.!?;]*/g) ?? []).map((part, at, parts) => {
    const topic = /(?<!§)§(\d+)/.exec(part) ?? /.*(?<!§)§(\d+)/.exec(parts[at - 1] ?? "");
    const own = part.replace(REPORTED, "");
    const words = respell(own.replace(/§§\d+/g, "§").replace(/\*+|(?<!\w)_+|_+(?!\w)/g, ""))
      .replace(/\.{2,}|\s[-–—]+\s|[–—()]|->/g, " , ")
      .match(/§\d*|[\w-]+(?:[.'][\w-]+)*|[,:?/]/g);
    const text = part.replace(/§§?(\d+)/g, (_, index: string) => written[Number(index)] ?? "").trim();
    return {
      text,
      words: words?.join(" ") ?? "",
      literals,
      topic: topic ? literals[Number(topic[1])] : undefined,
      isListed,
    };
  });
}

/** `lead` is what the list's heading puts before it. An item that is ticked off asks for nothing. */
function sentencesOfItem(line: string, lead: string | undefined, isSpecified: boolean): Sentence[] {
  const item = line.replace(ITEM, "");
  const isBanAlready = /^\W*(?:never|do not|don'?t|no)\b/i.test(item);
  const before = lead === "Do not " && /^\w+ing\b/.test(item) ? "Avoid " : (lead ?? "");
  return sentencesOfLine(
    isBanAlready ? item : before + item,
    isSpecified || lead === undefined || /^\W*\[x\]/i.test(line),
  );
}

export function sentencesOf(given: string): Sentence[] {
  if (PLAN.test(given)) return [];
  const text = withoutBlocks(
    given
      .replace(/[‘’]/g, "'")
      .replace(/[“”]/g, '"')
      .replace(/\b(do not|don'?t|never)\. (?=\w+[.!])/gi, "$1 "),
  );
  // People put their own words before or after a long paste.
  const lines = splitLines(
    text.length > 2 * LONGEST_END ? `${text.slice(0, LONGEST_END)}\n\n${text.slice(-LONGEST_END)}` : text,
  );
  const sentences: Sentence[] = [];
  let lead: string | undefined = "";
  /** Someone else's words are announced, or have begun. A blank line ends them. */
  let report: "announced" | "begun" | undefined;

  let isSpecified = false;
  let isIntroduced = false;
  let isPointedAt = false;

  for (const [at, whole] of lines.entries()) {
    const line = shortened(whole);
    isSpecified &&= line.trim() !== "";
    // What is left out of a long line may take a request back.
    isSpecified ||= isIntroduced || whole.length > LONGEST_LINE;
    isSpecified ||= isPointedAt || isShownWithOutput(line, lines[at + 1]);
    isIntroduced ||= INTRODUCES_TEXT.test(line);
    if (line.trim() !== "") isPointedAt = !isSpecified && !report && POINTS_BELOW.test(line);
    if (line.trim() === "") report = report === "announced" ? report : undefined;
    else if (report) report = report === "announced" && QUOTED.test(line) ? undefined : "begun";
    else if (ITEM.test(line)) sentences.push(...sentencesOfItem(line, lead, isSpecified));
    else if (!PASTED.test(line)) {
      const reports = REPORTS.exec(line);
      const end = reports ? reports.index + reports[0].length : line.length;
      const [, afterQuotation = ""] = /^\s*(?:"[^"]*"|'[^']*'|`[^`]*`)(.*)/.exec(line.slice(end)) ?? [];
      lead = leadAfter(line);
      if (reports && !lead && line.slice(end).trim() === "") report = "announced";
      // "Do not touch:" is about its items alone.
      const headsList = ITEM.test(lines[at + 1] || lines[at + 2] || "");
      const start = line.slice(0, end).replace(/^#+ /, "");
      const own = `${headsList && lead ? start.replace(LISTS_OBJECTS, "") : start} ${afterQuotation && `. ${afterQuotation}`}`;
      const specifies = SPECIFIES.exec(own);
      const split = specifies ? specifies.index + specifies[0].length : own.length;
      sentences.push(...sentencesOfLine(own.slice(0, split), isSpecified), ...sentencesOfLine(own.slice(split), true));
      isSpecified ||= specifies !== null;
    }
  }
  return sentences.filter(({ words }) => words !== "");
}

/** Commands that people type into a prompt with no quotes: to have them run, or to talk about them. */
import { either, VERB } from "./words.js";

export const COMMAND_LINE =
  /^(?:git|gh|npm|pnpm|yarn|npx|make|kubectl|helm|terraform|vercel|fly|cargo|docker|\.\/\S+) /;

const USUAL_ARGUMENTS =
  either(`reset|checkout|stash|branch|upgrade|rollout|compose|pr|repo|workflow|prisma|db|origin|upstream|head
  main|master|develop|dev|staging|prod|production|patch|minor|major|beta|next|latest|public`);
/** Any other plain word may be English. What follows a remote is a branch. */
const ARGUMENT = String.raw`(?:(?<=(?:origin|upstream) )[\w./:-]+|[\w@]*[\d./:=@_-][\w./:=@-]*|${VERB}|${USUAL_ARGUMENTS})`;
const COMMAND = new RegExp(String.raw`^\S+(?: ${ARGUMENT}(?![^\s,]))*`, "i");
/** After a command, these go on with the order. */
const GOES_ON =
  /^(?:$|,| ["'`&]| (?:and|then|please|pls|now|again|thanks|so|but|to|for|with|on|in|from|when|if|once|after|it|this|that|the|these|my|your|all|everything)\b)/i;

/** The command that a text starts with, and the rest of it. */
function split(text: string): [command: string, rest: string] {
  const [command = ""] = (COMMAND_LINE.test(text) && COMMAND.exec(text.slice(0, 200))) || [];
  return [command, text.slice(command.length).replace(/[.!]+$/, "")];
}

export const isCommandAlone = (text: string): boolean => text !== "" && split(text)[0] === text;

/** The command that a sentence tells of, as in "git push hangs". "Make" is a verb too. */
export function commandToldOf(sentence: string): string | undefined {
  const [command, rest] = split(sentence);
  return command === "" || command.startsWith("make") || GOES_ON.test(rest) ? undefined : command;
}

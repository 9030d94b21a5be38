import { createPrompt, isDownKey, isEnterKey, isSpaceKey, isUpKey, useKeypress, useState } from "@inquirer/core";
import { type Builtin, CATEGORIES } from "../../engine/api/policy.js";
import { clip } from "../../system/text.js";
import { color } from "./terminal.js";

/** A policy, or something else that is turned on or off like one. */
export type Choice = Pick<Builtin, "name" | "category" | "description" | "beta">;

const selector = createPrompt<string[], { catalogue: readonly Choice[]; ticked: readonly string[] }>(
  ({ catalogue, ticked }, done) => {
    const [chosen, setChosen] = useState(ticked);
    const [search, setSearch] = useState("");
    const [cursor, setCursor] = useState(0);
    const [isDone, setDone] = useState(false);
    const matching = CATEGORIES.flatMap((category) =>
      catalogue.filter((policy) => policy.category === category),
    ).filter(({ name, description }) => `${name} ${description}`.toLowerCase().includes(search));
    // A match in the name is the likelier one.
    const shown = search
      ? matching.toSorted((a, b) => Number(b.name.includes(search)) - Number(a.name.includes(search)))
      : matching;
    const current = shown[cursor];

    useKeypress((key, line) => {
      if (isEnterKey(key)) return (setDone(true), done([...chosen]));
      if (isUpKey(key) || isDownKey(key))
        setCursor(Math.max(0, Math.min(shown.length - 1, cursor + (isUpKey(key) ? -1 : 1))));
      else if (isSpaceKey(key) && current)
        setChosen(
          chosen.includes(current.name) ? chosen.filter((name) => name !== current.name) : [...chosen, current.name],
        );
      const typed = key.name === "escape" ? "" : line.line.replace(/[\s/]/g, "").toLowerCase();
      line.clearLine(0);
      line.write(typed);
      if (typed !== search) return (setSearch(typed), setCursor(0));
    });

    const question = `${color.blue("?")} ${color.bold("Which policies should be on?")}`;
    if (isDone) return `${question} ${chosen.length} chosen`;
    const [columns, room] = [process.stdout.columns || 80, Math.max(6, (process.stdout.rows || 24) - 6)];
    const width = Math.max(...catalogue.map(({ name }) => name.length)) + 2;
    const lines = shown.flatMap((policy, index) => {
      const { name, category, description, beta } = policy;
      const label = `${policy === current ? "❯" : " "}${chosen.includes(name) ? color.green("◉") : "◯"} ${`${name}${beta ? " (beta)" : ""}`.padEnd(width)}`;
      return [
        ...(!search && shown[index - 1]?.category !== category ? [color.bold(category)] : []),
        label + color.dim(clip(description, Math.max(10, columns - width - 5))),
      ];
    });
    const top = Math.max(
      0,
      Math.min(lines.length - room, lines.findIndex((line) => line.startsWith("❯")) - (room >> 1)),
    );
    const help = color.dim(`${chosen.length} chosen · type to search · ↑↓ move · space ticks · enter saves`);
    return [
      `${question} ${search}`,
      [
        ...lines.slice(top, top + room),
        current ? clip(current.description, 2 * columns) : "No policy matches.",
        help,
      ].join("\n"),
    ];
  },
);

/** Lets the user search and tick policies, grouped by category. Ctrl-C rejects. */
export const selectPolicies = (catalogue: readonly Choice[], ticked: readonly string[]): Promise<string[]> =>
  selector({ catalogue, ticked });

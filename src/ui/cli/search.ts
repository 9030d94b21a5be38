import { searchSessions } from "../../history/sessions/queries.js";
import { formatTime } from "../../system/format.js";
import { basename } from "../../system/paths.js";
import { type HistoryOptions, openArchive, sayProblems, scopeIn } from "./history.js";
import { color, plain, say, sayJson } from "./terminal.js";
import { countOf } from "./workspace.js";

export async function searchCommand(words: string[], options: HistoryOptions): Promise<number> {
  const archive = openArchive(options);
  const results = await searchSessions(archive, words.join(" "), {
    ...scopeIn(options),
    limit: countOf("--limit", options.limit ?? "20"),
  });
  sayProblems(archive);
  if (options.json) return (sayJson({ results }), 0);
  if (results.length === 0) say("No prompt, reply, command or path has all of these words.");
  for (const { sessionId, time, project, kind, snippet, marks } of results) {
    const edges = [0, ...marks.flat(), snippet.length];
    const parts = edges
      .slice(1)
      .map((end, at) => (at % 2 === 1 ? color.yellow : String)(plain(snippet.slice(edges[at], end))));
    say(
      `${color.bold(plain(sessionId.slice(0, 13)))} ${color.dim(plain(`${formatTime(time)} · ${basename(project)} · ${kind}`))}`,
      `  ${parts.join("")}`,
    );
  }
  return 0;
}

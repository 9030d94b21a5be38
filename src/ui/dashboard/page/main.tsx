import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Activity } from "./activity.js";
import { Evals } from "./evals.js";
import { Library } from "./library.js";
import { Live } from "./live.js";
import { Policies } from "./policies.js";
import { Queue } from "./queue.js";
import { isShown } from "./request.js";
import { Sessions } from "./sessions.js";
import { Snapshots } from "./snapshots.js";
import { TracePage } from "./trace.js";
import { Try } from "./try.js";
import { Usage } from "./usage.js";

/** Each gets the parts of the address after its name. */
const PAGES: Record<string, (id: string, part: string) => VNode> = {
  policies: () => <Policies />,
  activity: () => <Activity />,
  sessions: (id, entry) => (id ? <TracePage key={id} id={id} target={entry} /> : <Sessions />),
  live: () => <Live />,
  usage: () => <Usage />,
  evals: (view) => <Evals view={view} />,
  queue: () => <Queue />,
  library: (id) => <Library id={id} />,
  snapshots: (id) => <Snapshots id={id} />,
  try: () => <Try />,
};

const shown = Object.keys(PAGES).filter(isShown);

function partsOf(hash: string): string[] {
  try {
    return hash.slice(1).split("/").map(decodeURIComponent);
  } catch {
    return [];
  }
}

function App(): VNode {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);
  const [page = "", id = "", part = ""] = partsOf(hash);
  const named = shown.find((name) => name === page || name === `${page}s`);
  const current = named ?? shown[0];
  return (
    <>
      <header>
        <strong>hook-policy</strong>
        <nav aria-label="Pages">
          {shown.map((name) => (
            <a href={`#${name}`} aria-current={name === current ? "page" : undefined}>
              {name[0]!.toUpperCase() + name.slice(1)}
            </a>
          ))}
        </nav>
        {document.body.dataset.login === "true" && (
          <form method="post" action="/logout">
            <button>Log out</button>
          </form>
        )}
      </header>
      <main>{current && PAGES[current]!(named ? id : "", part)}</main>
    </>
  );
}

render(<App />, document.body);

import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Activity } from "./activity.js";
import { Policies } from "./policies.js";
import { Snapshots } from "./snapshots.js";
import { Try } from "./try.js";

const PAGES = { policies: "Policies", activity: "Activity", snapshots: "Snapshots", try: "Try" };

function App(): VNode {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);
  const [page = "", id = ""] = hash.slice(1).split("/");
  const current = page === "snapshot" ? "snapshots" : page in PAGES ? page : "policies";
  return (
    <>
      <header>
        <strong>hook-policy</strong>
        <nav aria-label="Pages">
          {Object.entries(PAGES).map(([name, title]) => (
            <a href={`#${name}`} aria-current={name === current ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
      </header>
      <main>
        {current === "snapshots" ? (
          <Snapshots id={id} />
        ) : current === "activity" ? (
          <Activity />
        ) : current === "try" ? (
          <Try />
        ) : (
          <Policies />
        )}
      </main>
    </>
  );
}

render(<App />, document.body);

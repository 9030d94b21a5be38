/** Small pieces that the pages share. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { request, useAnswer, useTick } from "./request.js";

export const Verdict = ({ name }: { name: string }): VNode => <span class={`verdict ${name}`}>{name}</span>;

/** Text in which `backticks` mark code. It is never parsed as HTML. */
export const Prose = ({ text }: { text: string }): VNode => (
  <>{text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</>
);

export const Problem = ({ text }: { text: string | undefined }): VNode | null =>
  text ? (
    <p class="problem" role="alert">
      <Prose text={text} />
    </p>
  ) : null;

export const Empty = ({ title, children }: { title: string; children: ComponentChildren }): VNode => (
  <div class="empty">
    <h2>{title}</h2>
    <p>{children}</p>
  </div>
);

/** A unified diff, coloured by line. */
export const Diff = ({ text }: { text: string }): VNode => (
  <pre class="diff">
    {text
      .trimEnd()
      .split("\n")
      .map((line) => (
        <span
          class={
            /^(?:@@|---|\+\+\+)/.test(line)
              ? "muted"
              : line.startsWith("+")
                ? "added"
                : line.startsWith("-")
                  ? "removed"
                  : ""
          }
        >
          {line || " "}
        </span>
      ))}
  </pre>
);

/** A button that does something on the server, and then says how that went. */
export function Act({
  run,
  children,
  primary,
}: {
  run: () => Promise<ComponentChildren | void>;
  children: ComponentChildren;
  primary?: boolean;
}): VNode {
  const [state, setState] = useState<{ busy?: boolean; said?: ComponentChildren; error?: string }>({});
  const click = (): void => {
    setState({ busy: true });
    run().then(
      (said) => setState({ said: said ?? undefined }),
      (error: Error) => setState({ error: error.message }),
    );
  };
  return (
    <>
      <button type="button" class={primary ? "primary" : ""} disabled={state.busy} onClick={click}>
        {children}
      </button>
      {state.said && <small role="status">{state.said}</small>}
      <Problem text={state.error} />
    </>
  );
}

export const TextField = ({
  label,
  type = "search",
  value,
  set,
}: {
  label: string;
  type?: "search" | "date" | "text";
  value: string | undefined;
  set: (value: string) => void;
}): VNode => (
  <label class="grow">
    {label}
    <input type={type as "text"} value={value ?? ""} onInput={(event) => set(event.currentTarget.value)} />
  </label>
);

export const Pager = ({
  page,
  total,
  size = 50,
  setPage,
}: {
  page: number;
  total: number;
  size?: number;
  setPage: (page: number) => void;
}): VNode => (
  <nav class="toolbar" aria-label="Pages of results">
    <button disabled={page === 0} onClick={() => setPage(page - 1)}>
      Previous
    </button>
    <button disabled={(page + 1) * size >= total} onClick={() => setPage(page + 1)}>
      Next
    </button>
    <small>
      {Math.min(total, page * size + 1)}–{Math.min(total, (page + 1) * size)} of {total}
    </small>
  </nav>
);

export const lastName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

/** Stands in for a page while the index is brought up to date. */
export function Indexing({ error }: { error: string | undefined }): VNode {
  const { data } = useAnswer(() => request<number>("progress"), [useTick(500)]);
  return error ? (
    <Problem text={error} />
  ) : (
    <Empty title="Reading the transcripts">
      <progress value={data ?? 0} />
    </Empty>
  );
}

export const Tick = ({ label, isOn, set }: { label: string; isOn: boolean; set: (isOn: boolean) => void }): VNode => (
  <label class="tick">
    <input type="checkbox" checked={isOn} onChange={(event) => set(event.currentTarget.checked)} />
    {label}
  </label>
);

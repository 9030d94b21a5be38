import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Inventory, Listed } from "../../reports/inventory.js";
import { ParameterForm } from "./parameter-form.js";
import { Empty, Problem, Prose } from "./parts.js";
import { request } from "./request.js";

type Change = (change: { enabled: boolean } | { params: Record<string, unknown> }) => Promise<void>;

const Examples = ({ title, calls }: { title: string; calls: string[] }): VNode | null =>
  calls.length === 0 ? null : (
    <div>
      <h4>{title}</h4>
      {calls.map((call) => (
        <code class="example">{call}</code>
      ))}
    </div>
  );

function PolicyRow({ policy, change }: { policy: Listed; change: Change }): VNode {
  const [isOpen, setOpen] = useState(false);
  const [error, setError] = useState<string>();
  const { name, enabled, description, scopes, beta, heldBack, examples, path } = policy;
  const action = policy.parameters.find((parameter) => parameter.name === "action")?.value;
  const toggle = (): void =>
    void change({ enabled: !enabled }).then(
      () => setError(undefined),
      (failure: Error) => setError(failure.message),
    );
  return (
    <li>
      <div class="row">
        <button class="switch" role="switch" aria-checked={enabled} aria-label={name} onClick={toggle} />
        <button class="summary" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <span class="name">{name}</span>
          {beta && <span class="tag">beta</span>}
          {heldBack && <span class="tag">held back until trusted</span>}
          {typeof action === "string" && action !== "" && <span class="tag">action: {action}</span>}
          <span class="scopes">{scopes.join(", ")}</span>
          <span class="description">{description}</span>
        </button>
      </div>
      <Problem text={error} />
      {isOpen && (
        <div class="details">
          <ParameterForm parameters={policy.parameters} save={(params) => change({ params })} />
          <div>
            {path && <Examples title="File" calls={[path]} />}
            <Examples title="Fires on" calls={examples.fires} />
            <Examples title="Passes" calls={examples.passes} />
          </div>
        </div>
      )}
    </li>
  );
}

function Status({ inventory: { installations, alsoGuarded, policies, project } }: { inventory: Inventory }): VNode {
  const scopes = installations
    .map(({ scope, resident }) => `${scope} scope${resident ? " (resident)" : ""}`)
    .join(" and ");
  const where = [
    ...(scopes ? [`in ${scopes}${installations.length > 1 ? ", so each call is judged twice" : ""}`] : []),
    ...alsoGuarded.map((name) => `for ${name}`),
  ].join("; ");
  return (
    <section class={`status ${where && installations.length <= 1 ? "good" : "bad"}`}>
      <h1>
        {where
          ? `${policies.filter(({ enabled }) => enabled).length} of ${policies.length} policies are on`
          : "The hooks are not installed"}
      </h1>
      <p>
        <Prose
          text={
            where
              ? `Installed ${where}. Showing \`${project}\`.`
              : "Nothing is guarded until you run `policy --install-hooks`."
          }
        />
      </p>
    </section>
  );
}

export function Policies(): VNode | null {
  const [inventory, setInventory] = useState<Inventory>();
  const [error, setError] = useState<string>();
  const [scope, setScope] = useState("global");
  const [search, setSearch] = useState("");
  useEffect(
    () => void request<Inventory>("policies").then(setInventory, (failure: Error) => setError(failure.message)),
    [],
  );
  if (!inventory) return <Problem text={error} />;

  const changeOf =
    ({ name }: Listed): Change =>
    async (change) => {
      const next = await request<Inventory>("policies", { name, scope, ...change });
      setInventory(next);
      const stuck =
        "enabled" in change &&
        next.policies.some((policy) => policy.name === name && policy.enabled !== change.enabled);
      if (stuck)
        throw new Error("This is decided elsewhere: by `enabled` in the rule's own file, or by the project's trust.");
    };
  const shown = inventory.policies.filter(({ name, description }) =>
    `${name} ${description}`.toLowerCase().includes(search.toLowerCase()),
  );
  return (
    <>
      <Status inventory={inventory} />
      {inventory.problems.map(({ message }) => (
        <Problem text={message} />
      ))}
      <div class="toolbar">
        <label class="grow">
          Search
          <input
            type="search"
            value={search}
            placeholder="push, secret, stop…"
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        </label>
        <label>
          Save changes to
          <select value={scope} onChange={(event) => setScope(event.currentTarget.value)}>
            <option value="global">global: all my projects</option>
            <option value="project">project: the whole team</option>
            <option value="local">local: this checkout</option>
          </select>
        </label>
      </div>
      {[...new Set(shown.map(({ category }) => category))].map((category) => (
        <section key={category}>
          <h2>{category}</h2>
          <ul class="card">
            {shown
              .filter((policy) => policy.category === category)
              .map((policy) => (
                <PolicyRow key={`${policy.name} ${policy.path}`} policy={policy} change={changeOf(policy)} />
              ))}
          </ul>
        </section>
      ))}
      {(shown.length === 0 || inventory.policies.every(({ kind }) => kind === "builtin")) && (
        <Empty title={shown.length === 0 ? "No policy matches" : "No policies of your own yet"}>
          Write one in a minute with <code>policy new my-rule</code>.
        </Empty>
      )}
    </>
  );
}

import { useEffect, useState } from "preact/hooks";

const token = new URLSearchParams(location.search).get("token") ?? "";

/** With a body it is a POST. Rejects with a message for the user. */
export async function request<T>(path: string, body?: unknown): Promise<T> {
  const headers = { "x-policy-token": token, "content-type": "application/json" };
  const init = body === undefined ? { headers } : { headers, method: "POST", body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, init).catch(() => undefined);
  if (response?.status === 401 && document.body.dataset.login === "true") location.reload();
  if (!response || response.status === 401)
    throw new Error("The dashboard has stopped. Run `policy dashboard` and open its new link.");
  const answer = (await response.json()) as T & { error?: string };
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** Loads again whenever `keys` change, and keeps the last answer meanwhile. A late answer to an earlier question is dropped. */
export function useAnswer<T>(
  load: () => Promise<T | undefined>,
  keys: unknown[],
  delayMs = 0,
): { data?: T; error?: string } {
  const [state, setState] = useState<{ data?: T; error?: string }>({});
  useEffect(() => {
    let isCurrent = true;
    const ask = (): void =>
      void load().then(
        (data) => isCurrent && setState({ data }),
        (error: Error) => isCurrent && setState(({ data }) => ({ data, error: error.message })),
      );
    const timer = setTimeout(ask, delayMs);
    return () => ((isCurrent = false), clearTimeout(timer));
  }, keys);
  return state;
}

export const isShown = (page: string): boolean => !document.body.dataset.hidden?.split(",").includes(page);

/** For a link, which cannot send a header. */
export const addressOf = (path: string): string => `/api/${path}?${new URLSearchParams({ token })}`;

/** A number that goes up at an interval, as a key for `useAnswer`. */
export function useTick(intervalMs: number): number {
  const [tick, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((count) => count + 1), intervalMs);
    return () => clearInterval(timer);
  }, []);
  return tick;
}

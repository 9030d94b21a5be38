/** Numbers as people read them. */

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)}ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)}s`;
  const seconds = Math.round(ms / 1000);
  return seconds < 3600
    ? `${Math.floor(seconds / 60)}m ${seconds % 60}s`
    : `${Math.floor(seconds / 3600)}h ${Math.floor((seconds % 3600) / 60)}m`;
}

export function formatCount(count: number): string {
  const [size, unit] = (
    [
      [1e9, "B"],
      [1e6, "M"],
      [1e3, "k"],
    ] as const
  ).find(([least]) => count >= least) ?? [1, ""];
  return size === 1 ? String(count) : `${(count / size).toFixed(1)}${unit}`;
}

/** A plus sign says that some of the tokens have no price. */
export const formatCost = ({
  costUsd,
  unpricedTokens = 0,
}: {
  costUsd: number | null;
  unpricedTokens?: number;
}): string =>
  costUsd === null
    ? "unpriced"
    : `$${costUsd.toFixed(costUsd > 0 && costUsd < 0.1 ? 3 : 2)}${unpricedTokens > 0 ? "+" : ""}`;

/** `2026-01-31 14:05`, in local time. */
export const formatTime = (time: number | string): string =>
  new Date(new Date(time).getTime() - new Date(time).getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 16)
    .replace("T", " ");

/** The status line's figures, without those that are not known. */
export const formatReading = ({
  context,
  fiveHour,
  costUsd,
}: {
  context?: number;
  fiveHour?: number;
  costUsd?: number;
}): string[] =>
  [
    context !== undefined && `ctx ${context}%`,
    fiveHour !== undefined && `5h ${fiveHour}%`,
    costUsd !== undefined && `$${costUsd.toFixed(costUsd < 10 ? 3 : 2)}`,
  ].filter((part) => part !== false);

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : many}`;

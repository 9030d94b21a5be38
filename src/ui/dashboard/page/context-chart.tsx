import type { VNode } from "preact";
import { formatCount, formatReading } from "../../../system/format.js";
import type { TraceUpdate } from "../routes/sessions.js";
import { timeOf } from "./chart.js";

/** The context's size at each model call, with a line at each compaction, and the five-hour limit as the status line saw it. */
export function ContextChart({
  points,
  compactions,
  readings,
}: {
  readings: TraceUpdate["readings"];
  points: { time: number; tokens: number }[];
  compactions: number[];
}): VNode | null {
  if (points.length < 2) return null;
  const top = points.reduce((most, { tokens }) => Math.max(most, tokens), 1);
  const step = Math.ceil(points.length / 600);
  const xOf = (index: number): number => (600 * index) / (points.length - 1);
  const line = points.flatMap(({ tokens }, index) =>
    index % step === 0 || index === points.length - 1
      ? `${xOf(index).toFixed(1)},${(60 - (58 * tokens) / top).toFixed(1)}`
      : [],
  );
  const xAt = (time: number): number =>
    xOf(
      Math.max(
        0,
        points.findLastIndex((point) => point.time <= time),
      ),
    );
  const limits = readings.flatMap(({ time, fiveHour }) =>
    fiveHour === undefined ? [] : `${xAt(time).toFixed(1)},${60 - 0.58 * Math.min(100, fiveHour)}`,
  );
  const last = readings.at(-1);
  return (
    <figure class="context">
      <figcaption class="axis">
        <span>
          Context, from {timeOf(new Date(points[0]!.time).toISOString())}
          {compactions.length > 0 && `, compacted ${compactions.length}×`}
        </span>
        <span>{[`peak ${formatCount(top)} tokens`, ...(last ? formatReading(last) : [])].join(" · ")}</span>
      </figcaption>
      <svg viewBox="0 0 600 60" preserveAspectRatio="none" role="img" aria-label="Context use over time">
        <polygon points={`0,60 ${line.join(" ")} 600,60`} />
        {limits.length > 1 && <polyline points={limits.join(" ")} />}
        {compactions.map(xAt).map((x) => (
          <line x1={x} x2={x} y1="0" y2="60" />
        ))}
      </svg>
    </figure>
  );
}

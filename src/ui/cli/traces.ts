import { listSessions } from "../../history/sessions/queries.js";
import { emptyOutbox, postSpans, requestsOf } from "../../history/traces/outbox.js";
import { traceSettings } from "../../history/traces/settings.js";
import { spansOf } from "../../history/traces/spans.js";
import { UserError } from "../../system/data.js";
import { formatCount, plural } from "../../system/format.js";
import { type HistoryOptions, openArchive, scopeIn } from "./history.js";
import { sayDone, sayJson } from "./terminal.js";

export async function exportTraces(ids: string[], options: HistoryOptions & { endpoint?: string }): Promise<number> {
  const archive = openArchive(options);
  const { world, config } = archive.setup;
  const settings = traceSettings(config, options.endpoint);
  if (!settings)
    throw new UserError(
      "Name the collector: --endpoint http://localhost:4318, or traces.endpoint in the global config.",
      2,
    );
  const files = archive.files();
  const chosen = ids.length > 0 ? ids : (await listSessions(archive, scopeIn(options))).map(({ id }) => id);
  const sent = { sessions: chosen.length, traces: 0, spans: 0, bytes: 0 };
  for (const id of chosen) {
    const spans = spansOf(archive.trace(id, files), { ...settings, isFinal: true });
    sent.spans += spans.length;
    sent.traces += spans.filter(({ parentSpanContext }) => !parentSpanContext).length;
    for (const body of requestsOf(spans)) {
      await postSpans(world, settings, body);
      sent.bytes += body.length;
    }
  }
  if (settings.endpoint === traceSettings(config)?.endpoint) await emptyOutbox(world, settings);
  if (options.json) sayJson(sent);
  else
    sayDone(
      `Sent ${plural(sent.traces, "trace")} of ${plural(sent.sessions, "session")}: ${plural(sent.spans, "span")}, ${formatCount(sent.bytes)} bytes.`,
    );
  return 0;
}

import { allow, backUpTranscript, definePolicy } from "../../src/index.js";

export default definePolicy({
  name: "backup-transcript",
  category: "Workflow",
  description: "Copies the transcript to ~/.policy/transcripts before it is compacted",
  match: { events: ["PreCompact"] },
  params: {
    keep: { type: "number", default: 20, description: "How many copies to keep" },
    maxMb: { type: "number", default: 500, description: "The most that all copies may take up" },
  },
  examples: { passes: [{ title: "Compaction goes ahead once the copy is made", event: "PreCompact" }] },
  fn({ world, session, params, findSecrets }) {
    const { transcriptPath } = session;
    if (world.dryRun || !transcriptPath || !world.files.info(transcriptPath)) return;
    return allow(`Copied the transcript to ${backUpTranscript(world, transcriptPath, findSecrets, params)}.`);
  },
});

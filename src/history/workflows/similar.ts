/** Similar search: lexical, and blended with cosine similarity where an embeddings endpoint is set. */

import { callEndpoint } from "../../services/llm/client.js";
import { embeddingSettings, type LlmSettings } from "../../services/llm/settings.js";
import type { World } from "../../services/world.js";
import { asArray, asRecord, messageOf } from "../../system/data.js";
import { Archive } from "../sessions/archive.js";
import { askLibrary, filterValues, FITS_FILTER, type LibraryFilter, matchesOf, rankByWords } from "./library.js";
import type { WorkflowMatch } from "./record.js";
import { readWorkflowFile } from "./store.js";

const BATCH = 64;
const LONGEST_EMBEDDED = 6000;
const CANDIDATES = 50;

/** Vectors of length one. */
async function embed(settings: LlmSettings, texts: readonly string[]): Promise<Float32Array[]> {
  const { data } = await callEndpoint(settings, "embeddings", {
    model: settings.model,
    input: texts.map((text) => text.slice(0, LONGEST_EMBEDDED)),
  });
  const vectors = asArray(data)
    .map(asRecord)
    .sort((a, b) => Number(a.index ?? 0) - Number(b.index ?? 0))
    .map(({ embedding }) => Float32Array.from(asArray(embedding), Number));
  if (
    vectors.length !== texts.length ||
    vectors.some((vector) => vector.length === 0 || !vector.every(Number.isFinite))
  )
    throw new Error("its answer is not one vector for each text");
  return vectors.map((vector) => {
    const length = Math.hypot(...vector) || 1;
    return vector.map((value) => value / length);
  });
}

async function rankByMeaning(
  world: World,
  settings: LlmSettings,
  query: string,
  filter: LibraryFilter,
): Promise<Map<string, number>> {
  const [wanted = new Float32Array()] = await embed(settings, [query]);
  const model = `${settings.baseUrl} ${settings.model} ${wanted.length}`;
  const rows = askLibrary(world, (db) =>
    db.all(
      `SELECT records.id, name, vector FROM records LEFT JOIN vectors ON vectors.id = records.id AND model = ?3 WHERE ${FITS_FILTER}`,
      [...filterValues(filter), model],
    ),
  ) as { id: number; name: string; vector: Uint8Array | null }[];
  for (const missing = rows.filter(({ vector }) => !vector); missing.length > 0;) {
    const batch = missing.splice(0, BATCH);
    const vectors = await embed(
      settings,
      batch
        .map(({ name }) => readWorkflowFile(world, name))
        .map(({ tags, context }) => `${tags.join(", ")}\n${context}`),
    );
    batch.forEach((row, at) => (row.vector = new Uint8Array(vectors[at]!.buffer)));
    askLibrary(world, (db) =>
      batch.forEach(({ id, vector }) => db.run("REPLACE INTO vectors VALUES (?, ?, ?)", [id, model, vector])),
    );
  }
  return new Map(
    rows.map(({ name, vector }) => [
      name,
      new Float32Array(vector!.slice().buffer).reduce((sum, value, at) => sum + value * (wanted[at] ?? 0), 0),
    ]),
  );
}

/** Best first.  */
export async function similarWorkflows(
  { world, setup, maskers }: Archive,
  query: string,
  { limit, ...filter }: LibraryFilter & { limit: number },
): Promise<{ results: WorkflowMatch[]; warning?: string }> {
  const settings = embeddingSettings(world, setup.place.llm);
  const lexical = askLibrary(world, (db) =>
    rankByWords(db, query, filter, settings ? Math.max(limit, CANDIDATES) : limit),
  );
  if (!settings) return { results: matchesOf(world, lexical) };
  try {
    const cosines = await rankByMeaning(world, settings, maskers.of(setup.config.roots.start).mask(query), filter);
    const byName = new Map(lexical.map((ranked) => [ranked.name, ranked]));
    const blended = [...cosines].map(([name, cosine]) => ({
      name,
      coverage: byName.get(name)?.coverage ?? 0,
      score: 0.4 * (byName.get(name)?.score ?? 0) + 0.6 * Math.max(0, cosine),
    }));
    return {
      results: matchesOf(
        world,
        blended
          .filter(({ score }) => score > 0)
          .sort((a, b) => b.score - a.score)
          .slice(0, limit),
      ),
    };
  } catch (error) {
    return {
      results: matchesOf(world, lexical.slice(0, limit)),
      warning: `The embeddings endpoint failed, so this search is by words alone: ${messageOf(error)}.`,
    };
  }
}

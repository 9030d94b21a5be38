/** Where the resident server listens for HTTP hooks, and the token that they show. */
import type { ResidentAddress } from "../../agents/claude-code/registration.js";
import type { World } from "../../services/world.js";
import { asRecord, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { writeAtomic } from "../../system/store.js";

const addressPath = (world: World): string => `${world.dataDir}/resident.json`;

export function readAddress(world: World): ResidentAddress | undefined {
  const { port, token } = asRecord(tryJson(readIfPresent(world.files, addressPath(world))));
  return typeof port === "number" && typeof token === "string" ? { port, token } : undefined;
}

export const writeAddress = (world: World, address: ResidentAddress): void =>
  writeAtomic(addressPath(world), `${JSON.stringify({ version: 1, ...address })}\n`, { durable: true });

/** What only a server that knows the token can answer to a challenge. */
export const proofOf = (token: string, challenge: string): string =>
  lazy.crypto().createHmac("sha256", token).update(challenge).digest("hex");

import { builtFile } from "../../system/package.js";
import type { World } from "../world.js";

/** One notification, already masked. An empty address means that the channel is off. */
export interface Delivery {
  occasion: string;
  title: string;
  body: string;
  project: string;
  session: string | undefined;
  channels: {
    desktop: boolean;
    speech: boolean;
    slack: string;
    discord: string;
    webhook: string;
    telegram: { token: string; chat: string; api: string };
  };
}

/** Hands over to a process of its own, so that a slow service never delays the agent. Addresses stay off its command line. */
export function deliverLater(world: World, delivery: Delivery): void {
  world.launch(process.execPath, [builtFile("notifier.cjs")], JSON.stringify(delivery));
}

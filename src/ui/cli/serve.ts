import { readAddress } from "../../runtime/server/address.js";
import { probe, stopServer } from "../../runtime/server/client.js";
import { serve } from "../../runtime/server/server.js";
import { UserError } from "../../system/data.js";
import { realWorld } from "../../services/world.js";
import { say } from "./terminal.js";

export async function serveCommand({
  stop,
  onDemand = false,
}: {
  stop?: boolean;
  onDemand?: boolean;
}): Promise<number> {
  const world = realWorld(process.env);
  const address = readAddress(world);
  if (!address) throw new UserError("Resident mode is not set up. Run `policy --install-hooks --resident`.");
  if (stop) return (say((await stopServer(address)) ? "Stopped the server." : "The server is not running."), 0);
  const running = await probe(address);
  if ("pid" in running) return (say(`The server is already running, as process ${running.pid}.`), 0);
  if (running.state === "foreign")
    throw new UserError(`Another program holds port ${address.port}. \`policy doctor --fix\` moves to a free one.`);
  const reason = await serve(world, address, {
    onDemand,
    onListening: () => say(`Answering hooks on 127.0.0.1:${address.port}`),
  });
  say(`Stopped: ${reason}.`);
  return 0;
}

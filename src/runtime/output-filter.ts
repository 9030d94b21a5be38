/** Copies its input to its output with the secrets taken out. `filter.bash` runs it when no server answers. */
import { realWorld } from "../services/world.js";
import { writeAll } from "../system/store.js";
import { StreamFilter } from "./stream-filter.js";

const filter = new StreamFilter(realWorld(process.env), (bytes) => writeAll(1, bytes));
process.stdin.on("data", (chunk: Buffer) => filter.push(chunk)).on("end", () => filter.flush());

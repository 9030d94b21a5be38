import { asString, type Json, messageOf } from "../system/data.js";
import { actsOfEffect } from "./acts/effects.js";
import { actOf } from "./acts/model.js";
import { Call } from "./call.js";
import { applyFileTool } from "./file-tool-calls.js";
import { applyMcpTool } from "./mcp.js";
import { type Analysis, SHELL_TOOLS } from "./model.js";
import { runPowerShell } from "./powershell.js";
import { Scope } from "./scope.js";
import { LimitError, MAX_COMMAND_BYTES, MAX_SHELL_DEPTH, type Surroundings, Trace } from "./trace.js";
import { EMPTY, type Value } from "./values.js";
import { interpreter } from "./walk.js";

function findingsOf({ commands, effects, acts, world }: Trace): Analysis {
  const runs = commands.filter(({ inert }) => !inert).map((command) => actOf(command, { kind: "run" }));
  const implied = effects.flatMap((effect) =>
    actsOfEffect(effect, world.files).map((act) => actOf(effect.command, act)),
  );
  return { commands, effects, acts: [...acts, ...implied, ...runs] };
}

/** The commands that a tool call would run and their effects. It reads files, runs nothing, and never throws. */
export function analyze(toolName: string, input: Json, surroundings: Surroundings): Analysis {
  const line = SHELL_TOOLS.includes(toolName) ? (asString(input.command) ?? "") : undefined;
  if (line !== undefined && line.length * 3 > MAX_COMMAND_BYTES && Buffer.byteLength(line) > MAX_COMMAND_BYTES) {
    return { commands: [], effects: [], acts: [], limit: "the limit of 1 MB for a command" };
  }
  const trace = new Trace(surroundings, line?.length ?? 0);
  trace.isLeftRunning = input.run_in_background === true;
  const scope = new Scope(surroundings.cwd);
  const command = {
    program: toolName,
    args: [],
    text: line ?? toolName,
    cwd: scope.cwd,
    background: false,
    inert: false,
  };
  const call = new Call(interpreter, trace, scope, command, [], EMPTY);
  try {
    let output: Value;
    if (toolName.startsWith("mcp__")) output = applyMcpTool(toolName, input, call);
    else if (line === undefined) output = applyFileTool(toolName, input, call);
    else if (toolName === "PowerShell") output = runPowerShell(line, call);
    else output = interpreter.script(trace, scope, line, EMPTY);
    for (const trap of trace.deferred) trap();
    for (const origin of output.origins) trace.effects.push({ kind: "show", origin, command: origin.command });
    return { ...findingsOf(trace), ...(trace.failure && { failure: trace.failure }) };
  } catch (error) {
    if (error instanceof LimitError) return { ...findingsOf(trace), limit: error.message };
    if (error instanceof RangeError)
      return { ...findingsOf(trace), limit: `the limit of ${MAX_SHELL_DEPTH} levels of shell within shell` };
    return { ...findingsOf(trace), failure: messageOf(error) };
  }
}

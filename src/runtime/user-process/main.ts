/** The process that runs one file of users' policies with all of Node at hand. */

import { eventOf } from "../../engine/context/event.js";
import { Scene } from "../../engine/context/scene.js";
import { Receipts } from "../../engine/receipts.js";
import { describe, type Request } from "../../engine/user-code/protocol.js";
import { realWorld } from "../../services/world.js";
import { checkExamples } from "../../testing/examples.js";
import { registeredPolicies } from "./load.js";
import { serveRequests } from "./serve.js";

function answer(request: Request): unknown {
  const policies = registeredPolicies.list();
  if (request.type === "describe") return policies.map(describe);
  const policy = policies[request.type === "run" ? request.job.index : request.index];
  if (!policy) throw new Error("the file no longer registers it");
  if (request.type === "examples") return checkExamples(policy);
  const { job, payload, event, place, heard, dryRun, deadline } = request;
  const scene = new Scene(eventOf(payload, event), place, realWorld(process.env, { dryRun }), deadline, [], heard);
  return new Receipts(job.receipt.path).claim(job.receipt.key, () =>
    policy.fn(scene.contextFor(job.owner, job.params)),
  );
}

void serveRequests(answer);

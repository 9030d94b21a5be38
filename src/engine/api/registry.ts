import { isRecord, type Json } from "../../system/data.js";
import type { Policy } from "./policy.js";

export interface Registry {
  /** Registers a policy, and returns it for tests. */
  add<Params = Json>(policy: Policy<Params>): Policy<Params>;
  list(): Policy[];
}

function check(policy: unknown): void {
  if (!isRecord(policy) || typeof policy.name !== "string" || policy.name.trim() === "") {
    throw new TypeError("customPolicies.add needs an object with a name");
  }
  if (typeof policy.fn !== "function") throw new TypeError(`policy "${policy.name}" needs a function named fn`);
  for (const key of ["events", "toolNames"]) {
    const list = isRecord(policy.match) ? policy.match[key] : undefined;
    if (list !== undefined && !(Array.isArray(list) && list.every((item) => typeof item === "string"))) {
      throw new TypeError(`match.${key} of policy "${policy.name}" must be a list of names`);
    }
  }
}

export function createRegistry(): Registry {
  const policies: Policy[] = [];
  return {
    add(policy) {
      check(policy);
      policies.push(policy as Policy);
      return policy;
    },
    list: () => [...policies],
  };
}

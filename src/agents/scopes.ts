import type { ScopeName } from "../engine/config/locations.js";

export const INSTALL_SCOPES = ["user", "project", "local"] as const;

export type InstallScope = (typeof INSTALL_SCOPES)[number];

export const configScopeOf = (scope: InstallScope): ScopeName => (scope === "user" ? "global" : scope);

export interface Diagnosis {
  /** Names the kind of fault, for scripts. */
  id: string;
  /** An error means that something the user counts on is not protecting them. */
  severity: "error" | "warning";
  message: string;
  fix: string;
}

/** The id of a hook that waits for the user's trust. */
export const NEEDS_TRUST = "needs-trust";

export const REPAIR = "Run `policy doctor --fix`.";

export const error = (id: string, message: string, fix: string): Diagnosis => ({ id, severity: "error", message, fix });
export const warning = (id: string, message: string, fix: string): Diagnosis => ({
  id,
  severity: "warning",
  message,
  fix,
});

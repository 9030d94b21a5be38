/** The events that come with every tool call. Each has a bundle without the other events' policies. */
export const OWN_BUNDLE = ["PreToolUse", "PostToolUse"];

export const hookBundle = (event = ""): string => (OWN_BUNDLE.includes(event) ? `hook-${event}` : "hook");

import { quoteWord } from "../../system/text.js";

/** A script for `CLAUDE_CODE_SHELL_PREFIX`. The client starts hooks and MCP servers through it too, and those must stay as they are. */
export const shellPrefixScript = (node: string, filter: string): string => `#!/bin/sh
shell=bash
case $1 in *snapshot-zsh-*) shell=zsh ;; esac
case $1 in
  *"&& pwd -P >"*)
    [ -x ${quoteWord(node)} ] && exec ${quoteWord(node)} ${quoteWord(filter)} "$shell" "$1"
    echo "hook-policy: this output is not filtered. Run: policy doctor --fix" >&2
    exec "$shell" -c "$1" ;;
esac
exec /bin/sh -c "$1"
`;

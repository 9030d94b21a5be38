# Runs one of the agent's commands with the secrets taken out of its output, whether or not it fails. Run by `filter-output` as
#   bash --norc -p filter.bash <node> <output-filter.cjs> <shell> <command>
# It must work in bash 3.2, which macOS ships. Its names start with _ so that it changes no exported variable.
# filter-socket.ts describes the exchange.
_node=$1 _fallback=$2 _shell=$3 _command=$4
. "${0%/*}/greet.bash"

_open() {
  _greet filter && { printf '%s\0' "$PWD" && export -p && printf '\0'; } >&3 &&
    read -r -t 3 _ready <&3 && [ "$_ready" = ready ]
}

# The project's options for Node may name files that only its own folder has.
_filter_by_node() {
  NODE_OPTIONS= "$_node" "$_fallback" && return
  echo "hook-policy: the filter failed, so some output may be missing here, and the rest is not filtered."
  command -p cat
}

# From input to output, by the server. If that is away or goes away, Node does the rest, so the command never loses its reader.
_filter() {
  trap '' PIPE
  if _open 2>/dev/null; then
    (PATH=/usr/bin:/bin:$PATH exec cat >&3) <&0 &
    _writer=$!
    # What comes back ends early only if the server has gone, and then nothing more must be sent to it.
    { command -p cat <&3; kill "$_writer"; } &
    if wait "$_writer"; then
      echo ended >&5
      printf '\0%s\0' "$_call" >&3
      wait
      return
    fi
    wait
    echo "hook-policy: the server stopped, and some output may be missing here."
  fi
  { command -p cat && echo ended >&5; } 3>&- | _filter_by_node 3>&-
} 2>/dev/null

# The command's status and the end of its output are reported on a pipe, which closes once all is written.
exec 4>&1
{ exec 7<&0; } 2>/dev/null || exec 7</dev/null
exec 6< <(
  exec 5>&1 >&4 4>&-
  { "$_shell" -c "$_command" <&7 2>&1 5>&- 7<&-; echo $? >&5; } | _filter
)
exec 4>&- 7<&-
read -r _status <&6
# A job that the command left in the background keeps the output open. The filter then stays with it, and this script ends.
read -r -t 1 _ <&6 && read -r _ <&6
exit "${_status:-1}"

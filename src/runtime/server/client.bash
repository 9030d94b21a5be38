# The hook's thin client: hands the call to the resident server, or else to Node. Run by the launcher as
#   bash --norc -p client.bash <node> <policy.cjs> --hook <event> [flags]
# It must work in bash 3.2, which macOS ships. Its names start with _ so that it changes no exported variable.
# socket.ts describes the exchange.
_node=$1 _entry=$2
shift 2
. "${0%/*}/greet.bash"

# Starting cat costs more than judging a call, so it gets only what read leaves: a long payload's rest, or all in bash 3.2.
_take() {
  _payload=
  LC_ALL=C IFS= read -r -N 262144 _payload
  [ $? = 1 ] || _payload=$_payload$(command -p cat)
}

_send() {
  printf '%s\0' "$_entry" "$PWD" "$*"
  export -p
  printf '\0%s\0' "$_payload"
} >&3

_receive() {
  # Empty lines say that the server is still at work.
  while read -r -t 3 _status <&3; do
    case $_status in
      "") ;;
      retry) return 1 ;;
      *) IFS= read -r -d '' -t 3 _out <&3 && IFS= read -r -d '' -t 3 _err <&3 && return 0; break ;;
    esac
  done
  # A server that hangs must not wake up later and finish this call a second time.
  kill -KILL "$_pid"
  return 1
}

trap '' PIPE
_greet 2>/dev/null || exec "$_node" "$_entry" "$@" 3>&-
_take 2>/dev/null
# A write that fills the socket's buffer would wait for ever on a server that hangs.
if [ ${#_payload} -lt 16000 ]; then _send "$@"; else _send "$@" & fi 2>/dev/null
if _receive 2>/dev/null; then
  printf %s "$_out"
  printf %s "$_err" >&2
  exit "$_status"
fi
exec 3>&-
printf %s "$_payload" | "$_node" "$_entry" "$@" "--call=$_call"

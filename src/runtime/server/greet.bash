# Connects descriptor 3 to the resident server, and makes sure that it is ours. An argument names the service; with none, it judges a hook's call.
_greet() {
  read -r _version _pid _port _ours _theirs <"${POLICY_HOME:-$HOME/.policy}/server/address" &&
    [ "$_version" = 1 ] && kill -0 "$_pid" &&
    { command exec 3<>"/dev/tcp/127.0.0.1/$_port"; } &&
    printf '%s\n' "$_ours${1:+ $1}" >&3 &&
    read -r -n 200 -t 1 _proof _call <&3 && [ "$_proof" = "$_theirs" ]
}

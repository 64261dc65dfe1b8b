#!/bin/sh
# The entry point of the container image. It has the environment checked and turned into nginx configuration, and then
# runs nginx with the arguments that follow the image's name. It must work with dash and with BusyBox.
set -eu

main=/etc/nginx/autols/container.conf
library=/usr/lib/autols
generated=/tmp/autols
health_address=/tmp/autols-listen
# The number of seconds that downloads get to finish when the container is stopped. Docker itself waits for ten.
grace_period=3

fail() {
    echo "autols: $1" >&2
    exit 1
}

# Runs setup.js, which writes the files in $generated or says what is wrong. The image may have no JavaScript engine
# but the one in nginx, and njs 0.7.9 runs code only for a request. So a temporary nginx gets one request, on loopback.
run_setup() {
    scratch=$(mktemp -d /tmp/autols-setup.XXXXXX)
    # A container that was killed and is started again still has the directory of its last run.
    remove_upload_directory
    rm -rf "$generated"
    cp "$library/setup.conf" "$scratch/"
    # With the host's network, another program may have the port.
    for attempt in 1 2 3; do
        port=$((10000 + $(od -An -N2 -tu2 /dev/urandom) % 10000))
        echo "listen 127.0.0.1:$port;" >"$scratch/listen.conf"
        # The worker gets the environment as an open file, so no password touches the disk. nginx itself gets none of
        # it, because njs 0.7.9 crashes on two names that differ only in case, which is a mistake that we report.
        env -i PATH="$PATH" LD_LIBRARY_PATH="${LD_LIBRARY_PATH-}" \
            nginx -e stderr -p "$scratch/" -c "$scratch/setup.conf" 3</proc/$$/environ && break
        [ "$attempt" -lt 3 ] || fail 'nginx with njs does not start in this image'
    done
    report=$("$library/request.sh" 127.0.0.1 "$port" /) || report='autols: the check of the environment did not finish'
    kill "$(cat "$scratch/nginx.pid")"
    # nginx removes its pid file as it ends, and would log an alert if that had gone already.
    while [ -e "$scratch/nginx.pid" ]; do sleep 0.01; done
    rm -rf "$scratch"

    # The report has a line for each problem, and ends in "ready" if none of them is an error.
    printf '%s\n' "$report" | sed '/^ready$/d' >&2
    [ "$(printf '%s\n' "$report" | tail -n 1)" = ready ] || exit 1
}

require_dav_module() {
    grep -q '^include .*/autols-manage.conf;$' "$generated/location.conf" || return 0
    case $(nginx -V 2>&1) in
    *--with-http_dav_module*) ;;
    *) fail "AUTOLS_MANAGE needs nginx's dav module, which this image lacks; build it on another BASE, such as nginx:stable" ;;
    esac
}

# setup.js makes a directory for unfinished uploads in the served tree, where it would outlive the container.
# shellcheck disable=SC2317 # A trap below calls this function.
remove_upload_directory() {
    if [ -s "$generated/upload-directory" ]; then rm -rf "$(cat "$generated/upload-directory")"; fi
}

# Looks at the configuration that nginx is about to load, since container.conf may have been replaced.
inspect_configuration() {
    # -T alone would open the port for a moment, and reset whoever connects. With -s it does not, and sends no signal.
    if ! configuration=$(nginx -e stderr -c "$main" -T -s reopen "$@" 2>/dev/null); then
        # This second run shows nginx's message, which the first has to hide because it also reports success.
        nginx -e stderr -c "$main" -t "$@"
        exit 1
    fi

    # A login or a setting must never be dropped silently.
    if [ -e "$generated/has-variables" ]; then
        for file in "$generated/http.conf" "$generated/server.conf" "$generated/location.conf"; do
            case $configuration in
            *"# configuration file $file:"*) ;;
            *) fail "AUTOLS_ variables are set, but container.conf lacks \"include $file;\"" ;;
            esac
        done
    fi

    # The health check needs its location, and a "listen" for plain HTTP.
    case $configuration in
    *'location = /.autols-health'*)
        printf '%s\n' "$configuration" | grep -Ev 'ssl|quic|http2|proxy_protocol|unix:' |
            sed -nE 's/^[[:space:]]*listen[[:space:]]+([^[:space:];]+).*/\1/p' | sed -n 1p >"$health_address"
        ;;
    *) : >"$health_address" ;;
    esac
}

# shellcheck disable=SC2317 # The traps below call this function.
forward() {
    interrupted=true
    # nginx may have ended just now.
    kill -s "$1" "$master" 2>/dev/null || true
}

# nginx runs as a child, and not in place of this shell. Workers trust only configuration files that are older than
# nginx's process, and after "exec" that process would date from before the generated files.
run_nginx() {
    nginx -e stderr -c "$main" "$@" &
    master=$!
    trap 'forward QUIT; (sleep $grace_period; forward TERM) &' QUIT
    trap 'forward TERM' TERM INT
    trap 'forward HUP' HUP
    trap 'forward USR1' USR1
    # A signal interrupts "wait", which then has to be repeated.
    interrupted=true
    while $interrupted; do
        interrupted=false
        wait "$master" && status=0 || status=$?
    done
    exit "$status"
}

# Process 1 ignores a signal for which it has no handler.
trap 'exit 0' QUIT TERM INT
# Until the real address is known, the health check asks the usual one, and so fails while nginx has not started.
echo 8080 >"$health_address" || fail 'cannot write to /tmp; with --read-only, add --tmpfs /tmp'
trap remove_upload_directory EXIT
run_setup
unset AUTOLS_AUTH
require_dav_module
inspect_configuration "$@"
run_nginx "$@"

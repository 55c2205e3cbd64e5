#!/bin/sh
# What `scripts/portability busybox` does in its root of BusyBox and musl, as root.
set -eu
service=/etc/init.d/S50jlxd

fails() {
    ! "$@"
}

eventually() {
    for _ in $(seq 300); do
        ! "$@" || return 0
        sleep 0.1
    done
    return 1
}

# draw LINE FILE: sends the line with nc, and saves what the simulated controller shows.
draw() {
    [ "$(printf 'CLEAR\n%s\n' "$1" | nc 127.0.0.1 12864 | xargs)" = 'OK OK' ]
    jlxctl sync
    jlxctl snapshot source=glass "$2"
}

cd /run
syslogd -O /run/messages
$service start
pid=$(cat jlxd.pid)
[ "$(stat -c %U "/proc/$pid" /dev/spidev0.0 | xargs)" = 'jlxd jlxd' ]
$service start
[ "$(cat jlxd.pid)" = "$pid" ]

# Boxes would look the same both ways round.
draw 'PRINT 0 0 好你' reversed.pgm
draw 'TEXT 0 0 C4E3BAC3' gb2312.pgm
draw 'PRINT 0 0 你好' utf8.pgm
cmp gb2312.pgm utf8.pgm
fails cmp -s utf8.pgm reversed.pgm

$service reload
eventually grep -q 'jlxd.*reload' messages
$service restart
[ "$(cat jlxd.pid)" != "$pid" ]
jlxctl snapshot restarted.pgm
cmp utf8.pgm restarted.pgm
$service stop
fails jlxctl ping
fails $service reload

echo 'rotation = 180' >>/etc/jlxd/jlxd.conf
fails $service start >refusal
grep 'did you mean rotate' refusal

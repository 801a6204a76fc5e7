#!/bin/sh
# Makes the key that the scheduler, its workers and the server share, unless it is there.
set -eu
[ -s "$1/cluster.pem" ] && exit
umask 077
openssl req -x509 -newkey rsa:3072 -nodes -days 36500 -subj /CN=stressboard \
    -keyout "$1/cluster.key" -out "$1/cluster.pem" 2>/dev/null

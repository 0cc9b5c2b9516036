#!/usr/bin/env bash
# Usage: fuzz.sh DURATION PACKAGE...
# Runs each fuzz target of the packages in turn, as "go test" takes only one.
set -euo pipefail
duration=$1
shift

# A package's targets are listed before its "ok" line.
listing=$(go test -list '^Fuzz' "$@") || { echo "$listing" >&2; exit 1; }
targets=$(awk '/^Fuzz/ { names[n++] = $1 } /^ok/ { for (i = 0; i < n; i++) print $2, names[i]; n = 0 }' <<<"$listing")
if [[ -z $targets ]]; then
	echo "No fuzz targets in $*" >&2
	exit 1
fi

status=0
while read -r package target; do
	echo "== $package $target"
	# By default, shrinking one new input may take a minute of the run.
	go test -run '^$' -fuzz "^$target\$" -fuzztime "$duration" -fuzzminimizetime 1s "$package" </dev/null || status=1
done <<<"$targets"
exit "$status"

# shellcheck shell=bash
# What the manual checks share. They compare with the `mumph` on the PATH.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
sheet=$repository/tests/data/strains/samples.csv

# Compares a folder of results with what mumph writes in one process.
check_alignment() {
    local expected file
    expected=$(mktemp -d expected.XXXXXX)
    mumph dist --samples "$sheet" -o "$expected/distances.tsv"
    mumph tree "$expected/distances.tsv" -o "$expected/tree.nwk"
    mumph align --samples "$sheet" \
        -o "$expected/alignment.maf" -o "$expected/alignment.xmfa" -o "$expected/alignment.gfa"
    for file in "$expected"/*; do
        cmp "$file" "$1/${file##*/}"
    done
    echo "ok: $1 equals mumph dist, tree and align"
}

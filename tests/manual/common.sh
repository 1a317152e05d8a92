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
        -o "$expected/alignment.maf" -o "$expected/alignment.xmfa" -o "$expected/alignment.gfa" \
        -o "$expected/alignment.vcf" --snps "$expected/snps.fa" --snp-distances "$expected/snp-distances.tsv"
    for file in "$expected"/*; do
        cmp "$file" "$1/${file##*/}"
    done
    echo "ok: $1 equals mumph dist, tree and align"
}

# Runs the main job through the command "$@", which ends in a mumph.
check_filter() {
    cp "$repository"/tests/data/{reference,query}.fa.gz .
    "$@" index reference.fa.gz -o reference.mumph
    zcat query.fa.gz | "$@" -x reference.mumph >anchors.tsv
    mumph -x reference.fa.gz query.fa.gz | cmp - anchors.tsv
    echo "ok: the filter equals the one on the PATH"
}

# Makes the folder $1 a minimal Debian with the packages $2, to stand in for a public image.
bootstrap() {
    debootstrap --variant=minbase --include="$2" bookworm "$1" >debootstrap.log
    rm -r "${1:?}"/dev/* "$1"/var/cache/apt/* "$1"/var/lib/apt/lists/* "$1"/usr/share/{doc,man,locale}/*
}

# Makes the folder $1 a CARGO_HOME that builds with no network, and quickly, once it is at the path $2.
vendor_crates() {
    mkdir -p "$1"
    cargo vendor --quiet --locked --manifest-path "$repository/Cargo.toml" "$1/vendor"
    cat >"$1/config.toml" <<CONFIG
source.crates-io.replace-with = "local"
source.local.directory = "$2/vendor"
profile.release.opt-level = 0
profile.release.lto = "off"
CONFIG
}

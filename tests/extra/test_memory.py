"""A build under --max-memory, and under a control group's limit that a private mount fakes."""

import random
import re

import pytest

LIMITED = """
mount -t tmpfs none /sys/fs/cgroup && mkdir /sys/fs/cgroup/memory
echo "$1" | tee /sys/fs/cgroup/memory.max > /sys/fs/cgroup/memory/memory.limit_in_bytes
shift && exec "$@"
"""


def test_a_build_bounds_itself_or_says_what_it_needs(run, mumph, tmp_path):
    genome, free, bounded = (tmp_path / name for name in ("genome.fa", "free", "bounded"))
    genome.write_text(f">chr\n{''.join(random.Random(1).choices('ACGT', k=8_000_000))}\n")
    mumph("index", genome, "-o", free)

    def index(limit, temporary, status):
        command = ["env", f"TMPDIR={temporary}", "mumph", "index", "-t1", genome, "-o", bounded]
        inside = ["sh", "-ec", LIMITED, "sh", limit, *command]
        return run("unshare", "--map-root-user", "--mount", *inside, status=status).stderr

    assert "this run needs about" in index(5_000_000, tmp_path, 1)
    # Only a bounded build needs temporary files.
    assert "temporary" in index(50_000_000, tmp_path / "absent", 1)
    assert not bounded.exists()
    index(500_000_000, tmp_path / "absent", 0)
    index(50_000_000, tmp_path, 0)
    assert bounded.read_bytes() == free.read_bytes()


@pytest.mark.parametrize("copies", [1, 6])
def test_reading_keeps_within_the_bound_and_names_one_that_does(run, tmp_path, copies):
    rng, genomes = random.Random(1), tmp_path / "genomes.fa"
    letters = bytes(b"ACGT"[byte % 4] for byte in range(256))
    bases = rng.randbytes(60_000_000 // copies).translate(letters)
    genomes.write_bytes(b"".join(b">%d\n%s\n" % (copy, bases) for copy in range(copies)))
    command = [
        "/usr/bin/time",
        "-f",
        "%M",
        "mumph",
        "index",
        "-t1",
        genomes,
        "-o",
        tmp_path / "idx",
    ]

    def index(megabytes, status):
        message = run(*command, "--max-memory", f"{megabytes}M", status=status).stderr
        assert int(message.split()[-1]) * 1024 <= megabytes * 1_000_000, message
        return message

    index(int(re.search(r"--max-memory (\d+)M", index(20, 1))[1]), 0)

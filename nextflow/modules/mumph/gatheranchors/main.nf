include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_GATHERANCHORS {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(basesIn(query).intdiv(2), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(query, stageAs: 'query/*'), path(parts, stageAs: 'parts/?/*', arity: '1..*')

    output:
    tuple val(meta), path('*.tsv'), emit: anchors
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def prefix = prefixOf(task, meta)
    """
    set -o pipefail

    # MUMmer's format lists every query record, even where nothing can match.
    printf '>none\\nA\\n' > none.fa
    mumph -q -t 1 -x none.fa -f mummer --strand forward ${quote(query)} |
        LC_ALL=C awk '
            function advance(i) { if ((getline row[i] < part[i]) <= 0) row[i] = "" }
            function fail(cause) { print query ": " cause > "/dev/stderr"; failed = 1; exit 1 }
            BEGIN {
                query = ARGV[1]
                parts = ARGC - 2
                for (i = 1; i <= parts; i++) {
                    part[i] = ARGV[i + 1]
                    advance(i)
                    if (i == 1) print row[i]
                    advance(i)
                }
                ARGC = 1
            }
            {
                name = substr(\$0, 3)
                if (name in matched) fail("the record name " name " is repeated; rename it, or use one index")
                for (i = 1; i <= parts; i++)
                    while (index(row[i], name "\\t") == 1) {
                        print row[i]
                        matched[name]
                        advance(i)
                    }
            }
            END {
                if (failed) exit 1
                for (i = 1; i <= parts; i++) if (row[i] != "") fail(part[i] " has rows of another query")
            }
        ' ${quote(query)} ${quote(parts)} > ${prefix}.tsv
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.tsv
    """
}

include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../../functions'

process MUMPH_NODE_PAIR {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(32 * basesIn(sides), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(sides, stageAs: 'sides/?/*', arity: '2')

    output:
    tuple val(meta), path('*.node'), emit: node
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def stage = [names, sides].transpose().collect { name, side ->
        name ? "mumph node leaf --name=${quote(name)} ${quote(side)} -o" : "ln -s ../${quote(side)}"
    }
    """
    set -o pipefail
    mkdir scratch
    trap 'rm -r scratch' EXIT

    ${stage[0]} scratch/first
    ${stage[1]} scratch/second
    mumph node fasta scratch/first | mumph index -t ${task.cpus} - -o scratch/index
    mumph node fasta scratch/second | mumph -x scratch/index -t ${task.cpus} -o scratch/anchors.tsv
    mumph node merge -t ${task.cpus} ${args} scratch/first scratch/second \\
        --anchors scratch/anchors.tsv -o ${prefix}.node
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.node
    """
}

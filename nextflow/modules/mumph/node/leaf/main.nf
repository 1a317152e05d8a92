include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../../functions'

process MUMPH_NODE_LEAF {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(4 * basesIn(fasta), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(name), path(fasta, stageAs: 'genome/*')

    output:
    tuple val(meta), path('*.node'), emit: node
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def naming = name ? "--name=${quote(name)}" : ''
    """
    mumph node leaf -t ${task.cpus} ${args} ${naming} ${quote(fasta)} -o ${prefix}.node
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.node
    """
}

include { basesIn ; condaEnvironment ; containerImage ; largestIn ; memoryFor ; prefixOf ; quote ; writeSheet } from '../../functions'

process MUMPH_NODE_JOIN {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(8 * basesIn(fastas + nodes) + 64 * largestIn(fastas + nodes), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(newick), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '0..*'), val(ids), path(nodes, stageAs: 'nodes/?/*', arity: '0..*')

    output:
    tuple val(meta), path('*.node'), emit: node
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def samples = fastas ? '--samples samples.csv' : ''
    def given = [ids, nodes].transpose().collect { id, node -> '--node=' + id + '=' + node }
    """
    printf '%s\\n' ${quote(newick)} > subtree.nwk
    ${writeSheet('samples.csv', names, fastas)}
    mumph node join -t ${task.cpus} ${args} --tree subtree.nwk ${samples} ${quote(given)} -o ${prefix}.node
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.node
    """
}

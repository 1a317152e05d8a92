include { condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote ; writeSheet } from '../../functions'

process MUMPH_NODE_PLAN {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(64 * tree.size(), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '1..*')
    tuple val(meta2), path(tree, stageAs: 'tree/*')

    output:
    tuple val(meta), path('*.json'), emit: plan
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    ${writeSheet('samples.csv', names, fastas)}
    mumph node plan -t ${task.cpus} ${args} ${quote(tree)} --samples samples.csv -o ${prefix}.json
    """

    stub:
    def prefix = prefixOf(task, meta)
    def plan = '{"root": "n1", "jobs": [{"id": "n1", "stage": 1, "kind": "join", "newick": ";", "samples": [], "nodes": []}]}'
    """
    printf '%s\\n' ${quote(plan)} > ${prefix}.json
    """
}

include { basesIn ; condaEnvironment ; containerImage ; largestIn ; memoryFor ; prefixOf ; quote ; writeSheet } from '../functions'

process MUMPH_DIST {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(basesIn(fastas) + 32 * task.cpus * largestIn(fastas), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '1..*'), val(part)

    output:
    tuple val(meta), path('*.tsv'), emit: distances
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def asked = part instanceof Map ? part : [part: part, method: meta.method]
    def block = asked.part ? "--part ${quote(asked.part)}" : ''
    def method = asked.method ? "--method ${quote(asked.method)}" : ''
    """
    ${writeSheet('samples.csv', names, fastas)}
    mumph dist -t ${task.cpus} ${args} ${method} ${block} --samples samples.csv -o ${prefix}.tsv
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.tsv
    """
}

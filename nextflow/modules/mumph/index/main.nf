include { basesIn ; condaEnvironment ; containerImage ; largestIn ; memoryFor ; memoryOption ; prefixOf ; writeSheet } from '../functions'

process MUMPH_INDEX {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(basesIn(fastas) + 7 * largestIn(fastas), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '1..*')

    output:
    tuple val(meta), path('*.mumph'), emit: index
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    ${writeSheet('samples.csv', names, fastas)}
    mumph index -t ${task.cpus} ${memoryOption(task, args)} ${args} --samples samples.csv -o ${prefix}.mumph
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.mumph
    """
}

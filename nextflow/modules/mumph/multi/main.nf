include { basesIn ; condaEnvironment ; containerImage ; formatIn ; largestIn ; memoryFor ; prefixOf ; writeSheet } from '../functions'

process MUMPH_MULTI {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(basesIn(fastas) + 32 * largestIn(fastas), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '2..*')

    output:
    tuple val(meta), path('*.{tsv,mums}'), emit: mums
    tuple val(meta), path('*.lengths'), emit: lengths, optional: true
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    ${writeSheet('samples.csv', names, fastas)}
    mumph multi -t ${task.cpus} ${args} --samples samples.csv -o ${prefix}.${formatIn(args, ['mums']) ?: 'tsv'}
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.${formatIn(task.ext.args ?: '', ['mums']) ? '{mums,lengths}' : 'tsv'}
    """
}

// Help and checks from nextflow_schema.json, without a plugin that would have to be downloaded.

include { readJson } from '../modules/mumph/functions'

def schemaGroups() {
    readJson(moduleDir.resolveSibling('nextflow_schema.json'))['$defs'].values()
}

def helpText() {
    def usage = '''\
        Align genomes:  nextflow run nextflow/main.nf --input samples.csv --outdir results
        Find anchors:   nextflow run nextflow/main.nf --input samples.csv --queries queries.csv
        Find variants:  nextflow run nextflow/main.nf --input reference.csv --queries queries.csv --command diff

        Profiles: test, docker, podman, apptainer, conda, slurm
        '''.stripIndent()
    def groups = schemaGroups().collect { group ->
        def lines = group['properties'].collect { name, rule ->
            def value = rule['enum']?.join('|') ?: rule.type == 'boolean' ? '' : rule.format ?: rule.type
            def fallback = rule['default'] ? " [default: ${rule['default']}]" : ''
            "  --${name} ${value}".padRight(34) + ' ' + rule.description + fallback
        }
        ([group.title + ':'] + lines).join('\n')
    }
    ([usage.trim()] + groups).join('\n\n')
}

// Newer versions of Nextflow leave the command line's values as text, so all are judged as text.
def faultOf(name, value, rule) {
    def text = value.toString()
    if (!rule) {
        return "--${name} is not a parameter; see --help"
    }
    if (value == null) {
        return null
    }
    if (rule.type == 'boolean') {
        return text in ['true', 'false'] ? null : "--${name} must be true or false, not '${text}'"
    }
    if (rule.type == 'integer') {
        return text.isLong() && text.toLong() >= rule.minimum ? null : "--${name} must be a whole number from ${rule.minimum}, not '${text}'"
    }
    if (text in ['true', '']) {
        return "--${name} needs a value"
    }
    if (rule['enum'] && !(text in rule['enum'])) {
        return "--${name} must be one of ${rule['enum'].join(', ')}, not '${text}'"
    }
    if (rule.pattern && !(text =~ rule.pattern)) {
        return "--${name} ${rule.errorMessage}, not '${text}'"
    }
    rule.exists && !file(text, glob: false).exists() ? "--${name}: no such file: ${text}" : null
}

def isOn(value) {
    value.toString() == 'true'
}

// The parameters that are set for the queries, but that their command would ignore.
def ignoredBy(command, rules) {
    def filterOnly = ['indexes', 'mode', 'strand', 'whole_query', 'across_strands']
    def foreign = [filter: ['keep', 'mask'], map: filterOnly + ['mask'], diff: filterOnly + ['min_length', 'per_genome', 'max_occurrences', 'keep', 'format']]
    foreign[command].findAll { name -> params[name] != null && params[name].toString() != (rules[name]['default'] ?: false).toString() }
}

def checkParameters() {
    def rules = schemaGroups().collectEntries { group -> group['properties'] }
    def faults = params.keySet().findResults { name -> faultOf(name, params[name], rules[name]) }
    def split = params.indexes.toString() != '1'
    def ignored = faults ? [] : ignoredBy(params.command, rules)
    def formats = params.command == 'map' ? ['paf', 'sam', 'delta', 'chain'] : ['tsv', 'paf']
    def conflicts = [
        [!params.queries && params.command != 'filter', '--command needs --queries'],
        [ignored, "--command ${params.command} does not take --${ignored.join(' or --')}"],
        [params.format && !(params.format in formats), "--command ${params.command} does not write --format ${params.format}"],
        [isOn(params.plots) && params.format in ['sam', 'delta', 'chain'], '--plots needs --format paf'],
        [!params.input && !params.index, '--input is needed; see --help'],
        [params.input && params.index, 'give the references as --input or as --index, not both'],
        [!params.queries && (params.index || split || isOn(params.per_genome) || isOn(params.plots)), '--index, --indexes, --per_genome and --plots need --queries'],
        [params.queries && params.tree, '--tree is for the alignment, and --queries for anchors: give one'],
        [params.queries && (params.node || params.exclude || isOn(params.keep_flagged) || params.cluster_snps.toString() != '10'), '--node, --exclude, --cluster_snps and --keep_flagged are for the alignment, not for --queries'],
        [params.node && params.tree, '--tree is for a whole alignment, and --node adds to one: give one'],
        [params.index_min_length && (params.index || !params.queries), '--index_min_length is for the index that is built of --input for --queries'],
        [!faults && params.command != 'diff' && ((params.index_min_length ?: 0) as long) > (params.min_length as long), '--min_length must be at least --index_min_length'],
        [split && params.index, '--indexes splits the genomes of --input, not a finished --index'],
        [split && !isOn(params.per_genome), '--indexes needs --per_genome: without it, a match must be unique among all genomes'],
        [split && params.format == 'paf', "--indexes needs --format tsv: PAF's target names depend on which genomes share an index"],
        [workflow.containerEngine && !params.container, "the ${workflow.containerEngine} engine needs --container IMAGE; docs/containers.md says how to build one"],
    ]
    faults = faults ?: conflicts.findResults { applies, conflict -> applies ? conflict : null }
    if (faults) {
        error(faults.join('\n'))
    }
}

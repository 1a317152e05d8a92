//! A program written against the first release. It names every public item with its signature, and
//! must compile unchanged against every later one.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use mumph::{Ems, Error, Index, IndexBuilder, Location, Match, Mode, Options, Strand};

fn is_shared<T: Debug + Send + Sync>() {}
fn is_value<T: Clone + Debug + Eq + Hash + Send + Sync>() {}
fn is_choice<T: Copy + Debug + Default + Eq>() {}
fn is_ordered<T: Copy + Ord + Hash>() {}
fn is_error<T: std::error::Error + Send + Sync + 'static>() {}

fn describe(error: Error) -> String {
    match error {
        Error::Io { file, source, .. } => format!("io {file} {:?}", source.kind()),
        Error::Input {
            file, line, cause, ..
        } => format!("input {file} {line:?} {cause}"),
        Error::Index { file, cause, .. } => format!("index {file} {cause}"),
        Error::Usage(text) | Error::Resources(text) => text,
        _ => String::new(),
    }
}

#[test]
fn a_program_of_the_first_release_still_runs() -> Result<(), Error> {
    let _ = (
        is_shared::<Index>,
        is_shared::<IndexBuilder>,
        is_shared::<Options>,
        is_error::<Error>,
    );
    let _ = (is_value::<Match>, is_value::<Location>, is_value::<Ems>);
    let _ = (is_choice::<Mode>, is_choice::<Strand>, is_ordered::<Strand>);

    let folder = tempfile::tempdir().unwrap();
    let (fasta, saved) = (folder.path().join("second.fa"), folder.path().join("index"));
    std::fs::write(&fasta, ">chr2\nCCCCGATTACAGG\n").unwrap();
    let builder: IndexBuilder = IndexBuilder::new().add_record("first", b"chr1", vec![b'T'; 9]);
    let built: Index = builder.add_file(&fasta)?.build()?;
    let () = built.save(&saved)?;
    let index: Index = Index::open(&saved)?;

    for mode in [Mode::Mum, Mode::MumRef, Mode::Mem, Mode::MaxMatch] {
        let options: Options = Options::default()
            .min_length(7_usize)
            .mode(mode)
            .per_genome(true);
        let forward = options.clone().strand(Strand::Forward);
        assert_eq!(index.find_matches("TGTAATC", &forward)?, []);
        let matches: Vec<Match<'_>> = index.find_matches("TGTAATC", &options)?;
        let [
            Match {
                query,
                strand,
                reference,
                ..
            },
        ] = &matches[..]
        else {
            panic!("{matches:?}");
        };
        let Location {
            genome,
            record,
            start,
            ..
        } = *reference;
        let found: (&Range<usize>, Strand, &[u8], &[u8], u64) =
            (query, *strand, genome, record, start);
        assert_eq!(
            found,
            (&(0..7), Strand::Reverse, &b"second"[..], &b"chr2"[..], 4)
        );
    }

    let statistics: Vec<Ems<'_>> = index.ems(b"TTAN")?;
    let entry = |&Ems { pos, len, slen, .. }: &Ems| -> (Option<u64>, usize, usize) {
        (pos.map(|at| at.start), len, slen)
    };
    assert_eq!(
        [entry(&statistics[0]), entry(&statistics[3])],
        [(Some(6), 3, 2), (None, 0, 0)]
    );

    assert!(describe(Index::open(folder.path().join("none")).unwrap_err()).ends_with("NotFound"));
    assert!(describe(Index::open(&fasta).unwrap_err()).starts_with("index "));
    assert!(describe(IndexBuilder::default().add_file(&saved).unwrap_err()).starts_with("input "));
    Ok(())
}

#[test]
fn a_program_that_compares_genomes_still_runs() -> Result<(), Error> {
    use mumph::{
        AlignOptions, Diff, DiffOptions, DiffSummary, DistanceMethod, DistanceOptions, Distances,
        Flag, Genome, GenomeSummary, Keep, MapOptions, Mapping, Mappings, MultipleAlignment,
        Rearrangement, RearrangementKind, Stretch, Variant, VariantKind,
    };

    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let first = Vec::from_iter((0..3000).map(|_| b"ACG"[rng.usize(..3)]));
    let second = [&first[..500], b"T", &first[501..1500], &first[1700..]].concat();
    let (fasta, mask) = (folder.path().join("a.fa"), folder.path().join("mask.bed"));
    std::fs::write(&fasta, [b">chr\n", &first[..]].concat()).unwrap();
    std::fs::write(&mask, "chr\t2500\t2600\n").unwrap();
    let genomes: [Genome; 2] = [
        Genome::read(&fasta)?,
        Genome::new("b").with_record("chr", &second)?,
    ];
    assert_eq!(Genome::read_all(&fasta)?[0].name(), b"a");
    let index = IndexBuilder::new()
        .min_length(32)
        .add_file(&fasta)?
        .build()?;

    let options = MapOptions::default()
        .keep(Keep::Best)
        .min_length(32)
        .per_genome(true);
    let mappings: Mappings = index.map(&genomes[1], &options)?;
    let Mapping {
        query,
        strand,
        genome,
        quality,
        is_primary,
        cigar,
        ..
    } = &mappings.rows()[0];
    assert_eq!(
        (query.start, *strand, &genome[..]),
        (0, Strand::Forward, &b"a"[..])
    );
    assert!(
        *quality == 60
            && *is_primary
            && cigar.starts_with("500=1X")
            && mappings.warnings().is_empty()
    );

    let diff: Diff<'_> = mumph::diff(&index, &genomes[1], &DiffOptions::default().mask(&mask))?;
    let DiffSummary {
        snps, deletions, ..
    } = diff.summary();
    let Variant {
        record,
        start,
        alternative,
        kind,
        passes,
        ..
    } = diff.variants().next().unwrap();
    assert_eq!(
        (snps, deletions, record, start, &alternative[..]),
        (1, 1, &b"chr"[..], 500, "T")
    );
    assert!(kind == VariantKind::Snp && passes && diff.warnings().is_empty());
    let Rearrangement {
        kind, reference, ..
    } = diff.rearrangements().next().unwrap();
    assert_eq!(
        (kind, reference.range.count()),
        (RearrangementKind::Deletion, 200)
    );
    assert!(
        diff.callable()
            .all(|Stretch { range, .. }| !range.contains(&2550))
    );
    diff.write(folder.path().join("diff.vcf"))?;
    diff.write_rearrangements(folder.path().join("moves.tsv"))?;

    let options = AlignOptions::default()
        .reference("a")
        .soft_core(1.0)
        .mask(&mask);
    let alignment: MultipleAlignment =
        mumph::align(&genomes, &options.cluster_snps(0).keep_flagged(false))?;
    let GenomeSummary {
        flag,
        cluster,
        nearest,
        ..
    } = &alignment.summary()[1];
    assert_eq!((*flag, *cluster, &nearest[..]), (Flag::Ok, 2, &[0][..]));
    assert_eq!(
        (alignment.snp_distance(0, 1), alignment.snps_outside_core()),
        (Some(1), 0)
    );
    assert!(alignment.warnings().is_empty());
    alignment.write(folder.path().join("aln.maf"))?;

    let distances: Distances = mumph::distances(
        &genomes,
        &DistanceOptions::default().method(DistanceMethod::Ani),
    )?;
    assert_eq!(Vec::from_iter(distances.names()), [b"a", b"b"]);
    assert!(
        distances
            .get(0, 1)
            .is_some_and(|distance| 0.0 < distance && distance < 0.001)
    );
    assert!(distances.warnings().is_empty());
    Ok(())
}

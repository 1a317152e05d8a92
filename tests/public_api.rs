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

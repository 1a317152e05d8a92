//! Files gathered into genomes.

use std::fs;
use std::io::Read;
use std::path::PathBuf;

use tempfile::TempDir;

use super::forms::Form;
use crate::error::Result;
use crate::formats::input::{GenomeBy, GenomeSet, Loader, Source, open_text};
use crate::seq::Genome;

fn files(contents: &[(&str, &str)]) -> (TempDir, Vec<PathBuf>) {
    let folder = tempfile::tempdir().unwrap();
    let paths = contents.iter().map(|(name, text)| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    });
    let paths = paths.collect();
    (folder, paths)
}

/// Each genome as `name: record record`, then each warning.
fn load(contents: &[(&str, &str)], by: GenomeBy) -> Result<(Vec<String>, Vec<String>)> {
    let (_folder, paths) = files(contents);
    let mut warnings = Vec::new();
    let set = GenomeSet::gather(&paths, None, None, by)?.with_distinct_names()?;
    let loaded =
        Loader::<Genome>::within(None).load(&set, &mut |warning| warnings.push(warning))?;
    let described = loaded.genomes.into_iter().map(|(genome, _)| {
        let mut words = vec![[&genome.name[..], b":"].concat()];
        words.extend(genome.records.into_iter().map(|record| record.name));
        String::from_utf8(words.join(&b' ')).unwrap()
    });
    Ok((described.collect(), warnings))
}

#[test]
fn records_go_to_genomes_by_file_record_or_pansn_name() {
    let contents = [
        ("s.1.fa", ">a#1#x\nA\n>b#1#x#y\nC\n"),
        ("s.2.fa", ">a#2#x\nG\n>a#1#y\n"),
    ];
    let genomes = |by| load(&contents, by).unwrap().0;
    let by_file = ["s.1: a#1#x b#1#x#y", "s.2: a#2#x a#1#y"];
    assert_eq!(genomes(GenomeBy::File), by_file);
    let by_name = ["a#1: a#1#x a#1#y", "b#1: b#1#x#y", "a#2: a#2#x"];
    assert_eq!(genomes(GenomeBy::Pansn), by_name);
    let by_record = ["a#1#x", "b#1#x#y", "a#2#x", "a#1#y"].map(|name| format!("{name}: {name}"));
    assert_eq!(genomes(GenomeBy::Record), by_record);
}

#[test]
fn references_that_would_mislead_are_refused() {
    use GenomeBy::{File, Pansn, Record};
    for (second, by, expected) in [
        (("b.fa", ""), File, "b.fa: no sequence"),
        (("b.fa", ">x\n>y\n"), Record, "b.fa: no sequence"),
        (
            ("d/a.fna", ">x\nA"),
            File,
            "genome name 'a' is also that of",
        ),
        (("b.fa", ">s#1#c\nA"), Record, "a.fa has this name"),
        (("b.fa", ">s#c\nA"), Pansn, "'s#c': --genome-by pansn needs"),
    ] {
        let error = load(&[("a.fa", ">s#1#c\nA\n"), second], by).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn repeated_names_warn_within_a_genome_and_not_without_end() {
    let warnings = |contents: &[_]| load(contents, GenomeBy::File).unwrap().1;
    assert!(warnings(&[("a.fa", ">x\nA\n"), ("b.fa", ">x\nA\n")]).is_empty());
    let many = warnings(&[("a.fa", &">x\nA\n".repeat(100))]);
    assert_eq!(many.len(), 6);
    assert!(many[0].ends_with("a.fa: the record name 'x' is repeated in genome 'a'"));
    assert!(many[5].starts_with("94 more"));
}

#[test]
fn arguments_come_first_then_the_list_then_the_sheet() {
    let sheet = ("d/sheet.csv", "sample,fasta\nthird,c.fa\n");
    let (folder, paths) = files(&[("a.fa", ""), ("b 1.fa", ""), ("d/c.fa", ""), sheet]);
    let list = folder.path().join("list");
    fs::write(&list, format!("# note\r\n\r\n{} \r\n", paths[1].display())).unwrap();
    let found = GenomeSet::gather(&paths[..1], Some(&list), Some(&paths[3]), GenomeBy::File)
        .unwrap()
        .files;
    assert_eq!(found.len(), 3);
    for ((file, name), path) in found.iter().zip(["a", "b 1", "third"]).zip(&paths) {
        assert_eq!(file.name, name.as_bytes());
        assert_eq!(file.source, Source::new(path));
    }
}

#[test]
fn bad_lists_name_their_line() {
    for (text, expected) in [
        ("\n", "list: the list names no file"),
        ("\nno such.fa\n", "list:2: no such.fa: No such file"),
        ("beside.fa\n", "start at the working folder"),
        (".\n", "list:1: .: this is a folder"),
        (">a\nACGT\n", "list: this looks like FASTA"),
    ] {
        let (_folder, paths) = files(&[("list", text), ("beside.fa", "")]);
        let error = GenomeSet::gather(&[], Some(&paths[0]), None, GenomeBy::File).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn text_files_come_back_from_every_form() {
    let (_folder, paths) = files(&[("text", "")]);
    let expected = "genome\té\n\né\t0\n";
    for form in Form::all() {
        fs::write(&paths[0], form.save(expected)).unwrap();
        let mut text = String::new();
        let mut input = open_text(&Source::new(&paths[0])).unwrap();
        input.read_to_string(&mut text).unwrap();
        assert_eq!(text, expected, "{form:?}");
    }
}

#[test]
fn many_short_records_load_in_order_and_keep_their_faults() {
    let mut rng = fastrand::Rng::with_seed(5);
    let lines: Vec<String> = (0..3000)
        .map(|at| {
            "GATTACA".repeat(if at == 1500 {
                300_000
            } else {
                rng.usize(..800)
            })
        })
        .collect();
    let record = |(at, line)| format!(">r{at}\n{line}\n");
    let text: String = lines.iter().enumerate().map(record).collect();
    let (_folder, paths) = files(&[("many.fa", &text)]);
    let genomes = Genome::read_all(&paths[0]).unwrap();
    assert_eq!(genomes[0].records.len(), lines.len());
    for (at, (record, line)) in genomes[0].records.iter().zip(&lines).enumerate() {
        assert!(record.name == format!("r{at}").as_bytes() && record.letters == line.as_bytes());
    }
    for (faulty, expected) in [
        (">r2400\n\x01", "many.fa:4802: byte 0x01"),
        (">r7\n", "record 'r7': an earlier record"),
    ] {
        let text = text.replace(">r2400\n", faulty);
        let error = load(&[("many.fa", &text)], GenomeBy::Record).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

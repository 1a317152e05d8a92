use std::fs::{self, Permissions};
use std::io::Read;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::*;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn write(path: &Path, bytes: &[u8]) {
    let mut output = Destination::create(Some(path), &[]).unwrap();
    output.write_all(bytes).unwrap();
    output.finish().unwrap();
}

fn refusal(path: &Path, inputs: &[Source]) -> String {
    let error = Destination::create(Some(path), inputs).err().unwrap();
    error.to_string()
}

#[test]
fn a_file_appears_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    write(&path, b"first");
    let mut abandoned = Destination::create(Some(&path), &[]).unwrap();
    abandoned.write_all(&[b'x'; 3 * BUFFER_LEN]).unwrap();
    abandoned.flush().unwrap();
    drop(abandoned);
    assert_eq!(fs::read(&path).unwrap(), b"first");
    write(&path, b"2nd");
    assert_eq!(fs::read(&path).unwrap(), b"2nd");
    assert_eq!(names(folder.path()), ["out"]);
}

#[test]
fn permissions_are_the_usual_or_the_earlier_ones() {
    let folder = tempfile::tempdir().unwrap();
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    let (usual, path) = (folder.path().join("usual"), folder.path().join("out"));
    fs::write(&usual, "").unwrap();
    write(&path, b"");
    assert_eq!(mode(&path), mode(&usual));
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    write(&path, b"");
    assert_eq!(mode(&path), 0o640);
}

#[test]
fn a_link_stays_and_its_target_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link");
    symlink("target", &link).unwrap();
    for text in [b"new", b"2nd"] {
        write(&link, text);
        assert!(link.is_symlink());
        assert_eq!(fs::read(folder.path().join("target")).unwrap(), text);
    }
}

#[test]
fn bytes_do_not_depend_on_how_writes_are_cut() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..5 * BUFFER_LEN).map(|_| rng.u8(b'0'..=b'9')).collect();
    for name in ["out", "out.gz"] {
        let path = folder.path().join(name);
        write(&path, &text);
        let at_once = fs::read(&path).unwrap();
        for (step, flush) in [(77, false), (5000, true), (BUFFER_LEN, false)] {
            let mut output = Destination::create(Some(&path), &[]).unwrap();
            for part in text.chunks(step) {
                output.write_all(part).unwrap();
                if flush {
                    output.flush().unwrap();
                }
            }
            output.finish().unwrap();
            assert!(fs::read(&path).unwrap() == at_once, "{name} {step}");
        }
        let mut read = at_once.clone();
        if name == "out.gz" {
            read.clear();
            let mut decoder = flate2::read::GzDecoder::new(&at_once[..]);
            decoder.read_to_end(&mut read).unwrap();
        }
        assert!(read == text, "{name}");
    }
}

#[test]
fn flushed_gzip_reaches_a_pipe_and_stays_unfinished_when_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let (reader, writer) = io::pipe().unwrap();
    let link = folder.path().join("out.gz");
    symlink(format!("/dev/fd/{}", writer.as_raw_fd()), &link).unwrap();
    let mut output = Destination::create(Some(&link), &[]).unwrap();
    output.write_all(b"row\n").unwrap();
    output.flush().unwrap();
    drop((output, writer));
    let mut text = Vec::new();
    let mut decoder = flate2::read::GzDecoder::new(reader);
    assert!(decoder.read_to_end(&mut text).is_err());
    assert_eq!(text, b"row\n");
}

#[test]
fn paths_that_cannot_or_must_not_be_written_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("in"), "kept").unwrap();
    fs::hard_link(at("in"), at("hard")).unwrap();
    symlink("in", at("soft")).unwrap();
    symlink("loop", at("loop")).unwrap();
    for (name, expected) in [
        ("in", "also an input"),
        ("./hard", "also an input"),
        ("soft", "also an input"),
        ("no/out", "/no does not exist"),
        ("in/out", "Not a directory"),
        ("loop", "symbolic links"),
        ("", "not a folder"),
        ("new/", "not a folder"),
        ("out.zst", "cannot write .zst"),
    ] {
        let message = refusal(&at(name), &["in", "planned"].map(at).map(Source::new));
        assert!(message.contains(expected), "{name}: {message}");
    }
    assert_eq!(names(folder.path()), ["hard", "in", "loop", "soft"]);
    assert_eq!(fs::read(at("in")).unwrap(), b"kept");
}

#[cfg(target_os = "linux")]
#[test]
fn a_lost_write_fails_the_finish_too() {
    for len in [1, 2 * BUFFER_LEN] {
        let mut output = Destination::create(Some(Path::new("/dev/full")), &[]).unwrap();
        assert_eq!(output.write_all(&vec![0; len]).is_ok(), len == 1);
        let message = output.finish().unwrap_err().to_string();
        assert!(message.starts_with("/dev/full: No space"), "{message}");
    }
}

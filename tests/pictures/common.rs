//! Runs the commands, and reads their pictures.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

pub(crate) const BLUE: [u8; 3] = [0x00, 0x72, 0xb2];
pub(crate) const VERMILION: [u8; 3] = [0xd5, 0x5e, 0x00];

/// A blank in `anchors` stands for a tab.
pub(crate) fn plot(anchors: &str, arguments: &[&str]) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command
        .arg("plot")
        .args(arguments)
        .write_stdin(anchors.replace(' ', "\t"))
        .assert()
}

pub(crate) fn svg(anchors: &str, arguments: &[&str]) -> String {
    String::from_utf8(
        plot(anchors, arguments)
            .success()
            .get_output()
            .stdout
            .clone(),
    )
    .unwrap()
}

/// The numbers of each line of one colour.
pub(crate) fn lines(svg: &str, [red, green, blue]: [u8; 3]) -> Vec<Vec<f32>> {
    let start = format!("<path stroke=\"#{red:02x}{green:02x}{blue:02x}\"");
    let paths = svg.lines().filter(|line| line.starts_with(&start));
    let lines = paths.flat_map(|path| path.split('"').nth(5).unwrap().split('M').skip(1));
    lines
        .map(|line| {
            line.split([' ', 'l', 'h'])
                .map(|number| number.parse().unwrap())
                .collect()
        })
        .collect()
}

pub(crate) fn texts(svg: &str) -> Vec<&str> {
    svg.lines()
        .filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1))
        .collect()
}

/// A PNG, as a function from a point of the picture to its colour.
pub(crate) fn pixels(png: &[u8]) -> impl Fn(f32, f32) -> [u8; 3] + use<> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    move |x, y| bytes.as_chunks::<3>().0[(2.0 * y) as usize * width + (2.0 * x) as usize]
}

pub(crate) fn stderr(done: &Assert) -> String {
    String::from_utf8_lossy(&done.get_output().stderr).into_owned()
}

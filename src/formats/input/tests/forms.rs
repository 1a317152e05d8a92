//! The ways in which one text can be saved.

use std::io::Write;

use flate2::GzBuilder;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Packing {
    None,
    Gzip,
    GzipMembers,
    GzipTwice,
    Bgzf,
    Zstd,
    ZstdFrames,
    Xz,
    XzStreams,
    Bzip2,
    Bzip2Streams,
}

impl Packing {
    pub(super) const ALL: [Self; 11] = [
        Self::None,
        Self::Gzip,
        Self::GzipMembers,
        Self::GzipTwice,
        Self::Bgzf,
        Self::Zstd,
        Self::ZstdFrames,
        Self::Xz,
        Self::XzStreams,
        Self::Bzip2,
        Self::Bzip2Streams,
    ];

    pub(super) fn pack(self, text: &[u8]) -> Vec<u8> {
        let (a, b) = text.split_at(text.len() / 2);
        let in_parts = |one: Self| [a, b"", b].map(|part| one.pack(part)).concat();
        match self {
            Self::None => text.to_vec(),
            Self::Gzip => gzip(GzBuilder::new().filename("f"), text),
            Self::GzipMembers => in_parts(Self::Gzip),
            Self::GzipTwice => Self::Gzip.pack(&Self::Gzip.pack(text)),
            Self::Bgzf => {
                let blocks = text.chunks((text.len() / 3).clamp(1, 60_000));
                blocks.chain([&[][..]]).flat_map(bgzf_block).collect()
            }
            Self::Zstd => {
                let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
                compressor.include_checksum(true).unwrap();
                compressor.compress(text).unwrap()
            }
            Self::ZstdFrames => {
                [b"\x50\x2a\x4d\x18\x01\0\0\0x", &in_parts(Self::Zstd)[..]].concat()
            }
            Self::Xz => liblzma::encode_all(text, 0).unwrap(),
            Self::XzStreams => in_parts(Self::Xz),
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(vec![], bzip2::Compression::fast());
                encoder.write_all(text).unwrap();
                encoder.finish().unwrap()
            }
            Self::Bzip2Streams => in_parts(Self::Bzip2),
        }
    }
}

fn gzip(builder: GzBuilder, text: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn bgzf_block(text: &[u8]) -> Vec<u8> {
    let mut block = gzip(GzBuilder::new().extra(*b"BC\x02\0\0\0"), text);
    let last_byte = u16::try_from(block.len() - 1).unwrap();
    block[16..18].copy_from_slice(&last_byte.to_le_bytes());
    block
}

#[derive(Clone, Copy, Debug)]
enum Charset {
    Utf8,
    Utf16Little,
    Utf16Big,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    line_end: &'static str,
    mark: &'static str,
    charset: Charset,
    pub packing: Packing,
}

impl Form {
    pub(super) fn all() -> Vec<Self> {
        let mut forms = Vec::new();
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                for charset in [Charset::Utf8, Charset::Utf16Little, Charset::Utf16Big] {
                    forms.extend(Packing::ALL.map(|packing| Self {
                        line_end,
                        mark,
                        charset,
                        packing,
                    }));
                }
            }
        }
        forms
    }

    pub(super) fn save(self, text: &str) -> Vec<u8> {
        let text = format!("{}{}", self.mark, text.replace('\n', self.line_end));
        let units = text.encode_utf16();
        self.packing.pack(&match self.charset {
            Charset::Utf8 => text.as_bytes().to_vec(),
            Charset::Utf16Little => units.flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Big => units.flat_map(u16::to_be_bytes).collect(),
        })
    }
}

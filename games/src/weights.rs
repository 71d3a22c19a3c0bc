//! The files in `weights/`, which `pleach-training` writes, and which are compiled into this crate.
//!
//! ```text
//! [ "pleach" | the game's letter | the format's version | the game's tables ]
//! ```
//!
//! The tables have a fixed size. Any bytes will do for them, but floats must be finite. A change to a game's features or to the layout
//! of its tables needs a new version, so that an old file stops the build and is not misread.

/// How one game's file is laid out. `N` is the bytes of its tables.
#[derive(Clone, Copy)]
pub struct Format<const N: usize> {
    pub(crate) letter: u8,
    pub(crate) version: u8,
}

impl<const N: usize> Format<N> {
    /// What the file starts with.
    pub const fn header(self) -> [u8; 8] {
        const { assert!(8 + N <= 1 << 20, "a game's weights may take 1 MiB") };
        [b'p', b'l', b'e', b'a', b'c', b'h', self.letter, self.version]
    }

    /// The tables in a `file`, or what is wrong with it.
    pub const fn tables(self, file: &[u8]) -> Result<&[u8; N], &'static str> {
        let [b'p', b'l', b'e', b'a', b'c', b'h', letter, version, tables @ ..] = file else {
            return Err("this is no file of Pleach's weights");
        };
        match tables.first_chunk() {
            _ if *letter != self.letter => Err("these weights are for another game"),
            _ if *version != self.version => Err("these weights have another format: train again"),
            Some(all) if tables.len() == N => Ok(all),
            _ => Err("these weights have the wrong length"),
        }
    }

    /// The tables in a file that is compiled in.
    pub(crate) const fn built_in(self, file: &'static [u8]) -> &'static [u8; N] {
        match self.tables(file) {
            Ok(tables) => tables,
            Err(fault) => panic!("{}", fault),
        }
    }
}

#[test]
fn a_file_is_read_only_if_its_game_version_and_length_are_right() {
    let format = Format::<2> { letter: b'x', version: 1 };
    assert_eq!(format.tables(b"pleachx\x01ab"), Ok(b"ab"));
    assert_eq!(format.header(), *b"pleachx\x01");
    for (file, cause) in [
        (&b"pleachy\x01ab"[..], "another game"),
        (b"pleachx\x02ab", "another format"),
        (b"pleachx\x01a", "length"),
        (b"pleachx\x01abc", "length"),
        (b"pleachx", "no file"),
        (b"Pleachx\x01ab", "no file"),
    ] {
        assert!(format.tables(file).is_err_and(|fault| fault.contains(cause)), "{file:?}");
    }
}

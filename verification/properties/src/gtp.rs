//! The reader of GTP commands.

use crate::gtp_reading::lines::MAX_BYTES;
use crate::gtp_reading::{Request, parse, read_line};

fn requests(mut bytes: &[u8]) -> Vec<Request> {
    let lines = std::iter::from_fn(|| read_line(&mut bytes).unwrap());
    lines
        .inspect(|line| assert!(line.len() <= MAX_BYTES + 1))
        .filter_map(|line| parse(&line))
        .collect()
}

/// No bytes make the reader panic or lose its place, an answer to them is one line, and what the
/// protocol says to ignore changes nothing.
pub fn gtp(bytes: &[u8]) {
    let mut all = requests(&[bytes, b"\n7 name\n"].concat());
    assert_eq!(all.pop(), parse(b"7 name"));
    assert_eq!(all, requests(bytes));
    for Request { id, name, command } in &all {
        assert!(id.bytes().all(|byte| byte.is_ascii_digit()));
        assert!(command.as_ref().map_or_else(|cause| !cause.contains('\n'), |_| name.is_some()));
    }

    let with_noise = |&byte: &u8| match byte {
        b'\n' => b" # \xff\r\n\n".to_vec(),
        b' ' => b"\t\x01 ".to_vec(),
        _ => vec![byte],
    };
    assert_eq!(all, requests(&bytes.iter().flat_map(with_noise).collect::<Vec<_>>()));

    if !bytes.contains(&b'\n') && !bytes.contains(&b'#') {
        let overlong = requests(&[bytes, &[b'x'; MAX_BYTES + 1], b"\nquit"].concat());
        assert!(
            matches!(&overlong[..], [first, last] if first.command.is_err() && last.command.is_ok())
        );
    }
}

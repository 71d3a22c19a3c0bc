//! The files that are installed beside the libraries.

use std::fs;
use std::path::Path;

#[test]
fn the_header_is_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let (path, mut made) = (folder.join("include/pleach.h"), Vec::new());
    builder.generate().unwrap().write(&mut made);
    if std::env::var_os("PLEACH_WRITE_HEADER").is_some() {
        fs::write(&path, &made).unwrap();
    }
    let advice = "the header is out of date: PLEACH_WRITE_HEADER=1 cargo test -p pleach-capi";
    assert!(fs::read(path).unwrap() == made, "{advice}");
}

#[test]
fn pkg_config_has_the_crates_version() {
    let line = concat!("Version: ", env!("CARGO_PKG_VERSION"));
    assert!(include_str!("../pleach.pc").lines().any(|found| found == line));
}

//! The readers of records.

mod damaged;
mod faults;
mod published;
mod spellings;

use pleach_records::{Record, Recorded, Selection};

/// The reader, with its error as text.
fn read<B: Recorded>(bytes: &[u8], selection: Selection) -> Result<Record<B>, String> {
    pleach_records::read(bytes, selection).map_err(|error| error.to_string())
}

/// Small records of our own, one of each format.
const GO: &str =
    "(;GM[1]FF[4]SZ[9]KM[6.5]PB[NAME]\nAB[cc][gf:gg];W[ee]C[NAME];B[ef]\n(;W[de];B[])(;W[aa]))\n";
const GIB: &str = "\\HS\n\\[GAMEBLACKNAME=NAME 1K\\]\n\\[GAMEWHITENAME=Bob 2K\\]\n\
                   \\[GAMEINFOMAIN=GRLT:0,DUM:0,GONGJE:65\\]\n\\HE\n\\GS\n2 1 0\n5 0 &4\nINI 0 1 0 &4\n\
                   STO 0 2 1 15 3\nSTO 0 3 2 3 16\nSKI 0 4\nSTO 0 5 2 0 1\n\\GE\n";
const NGF: &str = "Rated game\n19\nBob    2K\nNAME    1K\nsite\n0\n0\n6\n20240305 [10:00]\n5\nWhite wins\n4\n\
                   PMABBQEEQ\nPMACWERRE\nPMADBAAAA\nPMAEWBCCB\n";
const HEX: &str = "(;FF[4]GM[11]SZ[5]PB[NAME];B[b1];W[swap-pieces]\n;B[c3];W[d2];B[resign])\n";
const LITTLE_GOLEM: &str = "(;FF[4]EV[hex.mc.1]PB[NAME]SZ[5];W[ba];B[swap]\n;W[cc];B[db])\n";
const TRANSCRIPT: &str = "f5d6c3\nd3c4\n";
const PGN: &str = "[Event \"NAME\"]\n[Result \"*\"]\n1. F5 D6 {NAME\nb1} 2. C3 D3\n3. C4 *\n";
const GGF: &str = "(;GM[Othello]PB[NAME]TY[8]BO[8 -------- -------- -------- ---O*--- ---*O--- -------- \
                   -------- -------- *]\nB[f5]W[d6/1.5/0.1]B[c3//2]W[d3]B[c4];)\n";
const OBF: &str = "------------------XO------XXX------OXX-----O-------------------- O; NAME\n";
const GRID: &str = "4 3 3\nABBC\nAACC\nBCCA\n";

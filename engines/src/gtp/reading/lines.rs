//! From lines to commands.

use std::io::{self, BufRead, Read};

use super::arguments::Arguments;
use super::command::{Command, Purpose, Request};

/// The most that one line may take.
pub const MAX_BYTES: usize = 1 << 16;

type Reader = fn(&mut Arguments<'_>) -> Result<Command, String>;

const COMMANDS: &[(&str, Reader)] = {
    use Command::*;
    &[
        ("protocol_version", |_| Ok(ProtocolVersion)),
        ("name", |_| Ok(Name)),
        ("version", |_| Ok(Version)),
        ("known_command", |a| Ok(IsKnown(a.word("a command")?.into()))),
        ("list_commands", |_| Ok(ListCommands)),
        ("quit", |_| Ok(Quit)),
        ("list_games", |_| Ok(ListGames)),
        ("set_game", |a| Ok(SetGame(a.word("a game")?.into()))),
        ("gogui-analyze_commands", |_| Ok(AnalyzeCommands)),
        ("hexgui-analyze_commands", |_| Ok(AnalyzeCommands)),
        ("boardsize", |a| a.board_size()),
        ("clear_board", |_| Ok(ClearBoard)),
        ("komi", |a| Ok(Komi(a.number("a komi")?))),
        ("kgs-rules", |a| a.rules()),
        ("play", |a| Ok(Play(a.colour()?, a.word("a move")?.into()))),
        ("undo", |_| Ok(Undo)),
        ("showboard", |_| Ok(ShowBoard)),
        ("loadsgf", |a| a.record()),
        ("printsgf", |a| {
            Ok(PrintSgf(Some(a.rest().join(" ")).filter(|file| !["", "-"].contains(&&**file))))
        }),
        ("fixed_handicap", |a| Ok(FixedHandicap(a.whole("a number of stones")? as usize))),
        ("place_free_handicap", |a| Ok(PlaceFreeHandicap(a.whole("a number of stones")? as usize))),
        ("set_free_handicap", |a| {
            Ok(SetFreeHandicap(a.rest().iter().map(|&w| w.into()).collect()))
        }),
        ("genmove", |a| Ok(GenMove(a.colour()?, Purpose::Play))),
        ("reg_genmove", |a| Ok(GenMove(a.colour()?, Purpose::Advice))),
        ("kgs-genmove_cleanup", |a| Ok(GenMove(a.colour()?, Purpose::CleanUp))),
        ("lz-analyze", |a| a.analysis().map(Analyze)),
        ("lz-genmove_analyze", |a| a.analysis().map(GenMoveAnalyze)),
        ("time_settings", |a| Ok(TimeSettings(a.canadian()?))),
        ("kgs-time_settings", |a| Ok(TimeSettings(a.time_control()?))),
        ("kata-time_settings", |a| Ok(TimeSettings(a.time_control()?))),
        ("kata-list_time_settings", |_| Ok(ListTimeSettings)),
        ("time_left", |a| {
            Ok(TimeLeft(a.colour()?, a.time_left()?, a.whole("a number of stones")?))
        }),
        ("final_score", |_| Ok(FinalScore)),
        ("final_status_list", |a| Ok(FinalStatusList(a.status()?))),
    ]
};

/// The names of all commands.
pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|&(name, _)| name)
}

/// Reads one line, without its end, and keeps no more of it than shows that it is over
/// 65,536 bytes. `None` at the end of the input.
pub fn read_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    if input.take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    } else if line.pop_if(|&mut last| last == b'\n').is_none() && line.len() > MAX_BYTES {
        input.skip_until(b'\n')?;
    }
    Ok(Some(line))
}

/// What a line asks for; `None` if it is blank or only a comment.
pub fn parse(line: &[u8]) -> Option<Request> {
    let cut_short = line.len() > MAX_BYTES && !line.contains(&b'#');
    let kept = line.iter().take_while(|&&byte| byte != b'#');
    let kept = kept.filter(|&&byte| byte == b'\t' || !byte.is_ascii_control());
    let bytes: Vec<u8> = kept.copied().collect();
    let text = String::from_utf8_lossy(&bytes);
    // Some shells put a byte-order mark before what they pipe.
    let mut words: &[&str] =
        &text.trim_start_matches('\u{feff}').split_ascii_whitespace().collect::<Vec<_>>();
    if words.is_empty() && !cut_short {
        return None;
    }
    let is_id = |word: &&str| word.len() <= 20 && word.bytes().all(|byte| byte.is_ascii_digit());
    let id = words.first().copied().filter(is_id).unwrap_or_default().to_string();
    words = &words[usize::from(!id.is_empty())..];
    let known = COMMANDS.iter().find(|(name, _)| words.first() == Some(name));
    let command = match known {
        _ if cut_short => Err(format!("the line is longer than {MAX_BYTES} bytes")),
        _ if str::from_utf8(&bytes).is_err() => Err("the line is not UTF-8".into()),
        Some((_, read)) => {
            let mut arguments = Arguments(&words[1..]);
            read(&mut arguments).and_then(|command| arguments.end().map(|()| command))
        }
        None => Err("unknown command".into()),
    };
    Some(Request { id, name: known.map(|&(name, _)| name), command })
}

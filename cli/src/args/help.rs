//! What `--help` ends with.

pub const PROGRAM: &str = "\
Examples:
  pleach search hex
  pleach search hex --size 13 --moves \"g7 e8\" --time 5s --json
  pleach search go --position game.sgf --move-number 50
  pleach search othello --tree tree.dot --tree-depth 3
  pleach show othello --moves F5d6C3
  pleach play go --size 9
  pleach solve samegame --seed 1 --time 10s
  pleach match hex --first \"--time 10ms\" --second \"--time 10ms --scheduler root\" --games 100
  pleach bench scaling --game othello --report scaling.html";

pub const SEARCH: &str = "\
Examples:
  pleach search hex --size 13 --moves \"g7 e8\" --time 5s --json
  pleach search go --position game.sgf --move-number 50 --picture board.svg
  pleach search othello --playouts 1M --tree tree.dot --tree-depth 3";

pub const SOLVE: &str = "\
Examples:
  pleach solve samegame --seed 1 --time 10s
  pleach solve samegame --position grid.txt --method tree";

pub const SHOW: &str = "\
Examples:
  pleach show othello --moves F5d6C3
  pleach show go --position game.sgf --move-number 50";

pub const PERFT: &str = "\
Examples:
  pleach perft othello 9
  pleach perft go 3 --size 9";

pub const DEVICES: &str = "\
Examples:
  pleach devices
  pleach devices --check --json";

pub const COMPLETIONS: &str = "\
Examples:
  pleach completions bash > ~/.local/share/bash-completion/completions/pleach
  pleach completions zsh > ~/.zfunc/_pleach
  pleach completions fish > ~/.config/fish/completions/pleach.fish";

pub const GTP: &str = "\
The limits are for each move. Under a clock they have no default, and the first reached ends the search.

Examples:
  pleach gtp go --time 5s --ponder
  pleach gtp hex --swap --memory 4G";

pub const PLAY: &str = "\
Examples:
  pleach play hex --size 9
  pleach play go --size 9 --handicap 2 --as black
  pleach play othello --as white --playouts 200";

pub const MATCH: &str = "\
A SPEC takes the search flags of 'pleach search --help' and those below. Its limits are for each move.
  --keep-tree on|off  Whether it keeps its tree from move to move [default: on]
  --resign VALUE      Resign under this value, given 500 playouts [default: 0, which is never]
  --ranks N           Simulate a cluster of N ranks, which divide the --playouts and the --memory
  --exchanges N       Those ranks' exchanges in a move; 1 is as under --cluster reduce [default: 100]

Go is counted by its --rules, with the dead stones taken off; under tromp-taylor, as the board stands.

Examples:
  pleach match hex --first \"--playouts 10k --threads 1\" --second \"--playouts 5k --threads 1\"
  pleach match othello --sprt 0,20 --opening 6 --first \"--time 10ms --exploration 0.2\" --second \"--time 10ms\"
  pleach match go --size 9 --first \"--time 500ms\" --records games \\
    --second \"gtp:gnugo --mode gtp --chinese-rules --positional-superko\"";

pub const BENCH: &str = "\
The search flags set whatever an experiment does not vary. Each experiment has limits of its own,
which it reports; --time or --playouts replaces them. Unlike other commands, it searches a game
for two with --policy uct --playout light --solver off by default, as the papers do, and
then with --expand-after 8 --packet 64 in every game.

Examples:
  pleach bench --report speed.html
  pleach bench scaling --game othello --json";

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use crate::args::Args;

    #[test]
    fn every_command_has_examples_and_all_of_them_parse() {
        let program = Args::command();
        for command in program.get_subcommands().chain([&program]) {
            let help = command.get_after_help().unwrap().to_string().replace("\\\n", "");
            for example in help.split_once("Examples:\n").unwrap().1.lines() {
                let words = shell_words::split(example.split(" > ").next().unwrap()).unwrap();
                assert!(words.contains(&command.get_name().into()), "{example}");
                assert!(Args::try_parse_from(words).is_ok(), "{example}");
            }
        }
    }
}

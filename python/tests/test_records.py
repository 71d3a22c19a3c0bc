import pytest

import pleach

GO = "(;GM[1]SZ[9]KM[6.5]PB[Zoë];B[ee];W[cc])"


@pytest.mark.parametrize(
    ("record", "position"),
    [
        (GO, pleach.Go(9, 6.5).play("E5", "C7")),
        ("(;GM[11]SZ[5];B[c3])", pleach.Hex(5).play("c3")),
        ("F5d6C3", pleach.Othello().play("f5", "d6", "c3")),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_record_tells_its_game(tmp_path, record, position, encoding):
    (path := tmp_path / "game").write_text(record, encoding)
    assert pleach.read(path) == pleach.read(str(path)) == pleach.parse(record) == position


def test_part_of_a_record():
    collection = GO + "(;GM[1]SZ[5]KM[0];B[cc];W[aa])"
    assert pleach.parse(collection, game_number=2, move_number=2) == pleach.Go(5, 0).play("C3")
    with pytest.raises(ValueError, match="game_number"):
        pleach.parse(collection, game_number=3)


def test_options_outrank_the_record():
    assert pleach.parse(GO, komi=0, rules="aga") == pleach.Go(9, 0, rules="aga").play("e5", "c7")
    for option, position in [
        ({"swap": True}, pleach.Hex(5, swap=True).play("c3")),
        ({"penalty": False}, pleach.SameGame(penalty=False)),
    ]:
        assert pleach.parse(position.record(), **option) == position
        assert pleach.parse(position.record()) != position


def test_a_guess_is_a_warning():
    with pytest.warns(pleach.RecordWarning, match="one row"):
        pleach.parse("hello")
    with pytest.warns(pleach.RecordWarning, match="game_number"):
        assert pleach.parse(GO * 2) == pleach.parse(GO)


def test_a_bad_record_names_its_cause(tmp_path):
    (path := tmp_path / "bad.sgf").write_text("(;GM[1]SZ[9];B[ee];W[ee])")
    with pytest.raises(ValueError, match=r"(?s)bad\.sgf.*move 2"):
        pleach.read(path)
    with pytest.raises(FileNotFoundError):
        pleach.read(tmp_path / "absent.sgf")
    for record, game in [("", None), ("a shopping list", None), (GO, "hex"), (GO, "chess")]:
        with pytest.raises(ValueError, match="cannot read"):
            pleach.parse(record, game)


def test_a_name_stays_text():
    position = pleach.Go(9).play("E5")
    assert pleach.parse(position.record(black="];W[aa]C[\\")) == position
